"""The first yard, the orders and the trains of one year. They are the same for every policy."""

import datetime
import random
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from railpull._generate.scenarios import GAMMA, draw_cars, draw_order, generate, line_up, stream
from railpull._model.yard import Car, Track, Yard
from railpull._study.own_yard import can_be_ordered, orderable
from railpull._study.year.setting import CAPACITY, FIRST_DAY, YearSetting


class Traffic(NamedTuple):
    """One day's. The order is pulled first, and then the train is parked."""

    date: datetime.date
    order: dict[str, int]
    train: list[Car]


def first_yard(setting: YearSetting, year: int) -> Yard:
    if setting.yard is not None:
        return setting.yard
    rows, _ = generate(seed=setting.seed, instance=year)
    return Yard(
        Track(name, [Car(str(kind), since=FIRST_DAY) for kind in row], capacity=CAPACITY)
        for name, row in enumerate(rows, 1)
    )


def traffic(setting: YearSetting, year: int, yard: Yard) -> Iterator[Traffic]:
    """Orders are drawn from the stock of each type, which does not depend on which cars left."""
    stock, size = Counter(orderable(yard)), setting.order_size
    orders = stream(setting.seed, year, "orders")
    arrivals = _arrivals(setting, stream(setting.seed, year, "arrivals"))
    for day in filter(setting.is_worked, range(1, setting.days + 1)):
        date = FIRST_DAY + datetime.timedelta(day)
        order = draw_order(list(stock.elements()), size, orders)
        train = [Car(car.type, length=car.length, since=date) for car in islice(arrivals, size)]
        stock.subtract(order)
        stock.update(car.type for car in train)
        yield Traffic(date, order, train)


def _arrivals(setting: YearSetting, rng: random.Random) -> Iterator[Car]:
    """An endless row of cars with the yard's mix of types, and its runs of like cars."""
    while setting.yard is None:
        row = line_up(draw_cars(setting.cars, rng), "default", GAMMA, rng)
        cars = {kind: Car(str(kind)) for kind in set(row)}
        yield from (cars[kind] for kind in row)
    tracks = [list(filter(can_be_ordered, track.cars)) for track in setting.yard.tracks]
    while True:
        for track in rng.sample(tracks, len(tracks)):
            yield from track
