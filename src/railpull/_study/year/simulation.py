"""Runs a yard under one policy: through a simulated year, or through a ledger's history."""

import datetime
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from railpull._generate.scenarios import GAMMA, draw_cars, draw_order, generate, line_up, stream
from railpull._model.names import name_key
from railpull._model.outcome import with_cars
from railpull._model.rules import Rules
from railpull._model.work import Plan
from railpull._model.yard import Car, Track, Yard
from railpull._study.setting import can_be_ordered, orderable
from railpull._study.year.history import History, PastParking, PastPull
from railpull._study.year.policies import Arrival, Policy
from railpull._study.year.setting import CAPACITY, FIRST_DAY, YearSetting
from railpull._study.year.tally import Tally


class SimulatedDay(NamedTuple):
    """The work of one day, and the `yard` in the evening."""

    date: datetime.date
    plan: Plan
    arrival: Arrival
    yard: Yard


def days_of(setting: YearSetting, year: int, policy: Policy) -> Iterator[SimulatedDay]:
    yard = first_yard(setting, year)
    for date, order, train in _traffic(setting, year, yard):
        rules = policy.rules_on(date, setting.rules)
        plan = policy.pull(yard, order, setting.costs, rules, setting.time_limit)
        yard = yard.after(plan)
        arrival = policy.park(yard, train, rules)
        yard = yard.after(arrival.parking)
        yield SimulatedDay(date, plan, arrival, yard)


def simulated(setting: YearSetting, year: int, policy: Policy) -> Tally:
    tally = Tally()
    for day in days_of(setting, year, policy):
        tally.add_solve(day.plan, policy)
        if (day.date - FIRST_DAY).days > setting.warm_up:
            tally.add_plan(day.plan, day.date)
            tally.add_arrival(day.arrival)
    tally.close(day.yard.cars, day.date)
    return tally


def first_yard(setting: YearSetting, year: int) -> Yard:
    if setting.yard is not None:
        return setting.yard
    rows, _ = generate(seed=setting.seed, instance=year)
    return Yard(
        Track(name, [Car(str(kind), since=FIRST_DAY) for kind in row], capacity=CAPACITY)
        for name, row in enumerate(rows, 1)
    )


def _traffic(
    setting: YearSetting, year: int, yard: Yard
) -> Iterator[tuple[datetime.date, dict[str, int], list[Car]]]:
    """Yields the date, the order and the train of each day. They are the same for every policy.

    Orders are drawn from the stock of each type, which does not depend on which cars left.
    """
    stock, size = Counter(orderable(yard)), setting.order_size
    orders = stream(setting.seed, year, "orders")
    arrivals = _arrivals(setting, stream(setting.seed, year, "arrivals"))
    for day in filter(setting.is_worked, range(1, setting.days + 1)):
        date = FIRST_DAY + datetime.timedelta(day)
        order = draw_order(list(stock.elements()), size, orders)
        train = [Car(car.type, length=car.length, since=date) for car in islice(arrivals, size)]
        stock.subtract(order)
        stock.update(car.type for car in train)
        yield date, order, train


def _arrivals(setting: YearSetting, rng: random.Random) -> Iterator[Car]:
    """Yields cars without end, with the yard's mix of types and its runs of like cars."""
    while setting.yard is None:
        row = line_up(draw_cars(setting.cars, rng), "default", GAMMA, rng)
        cars = {kind: Car(str(kind)) for kind in set(row)}
        yield from (cars[kind] for kind in row)
    tracks = [list(filter(can_be_ordered, track.cars)) for track in setting.yard.tracks]
    while True:
        for track in rng.sample(tracks, len(tracks)):
            yield from track


def replayed(history: History, policy: Policy, time_limit: float | None) -> Tally:
    yard, tally = history.yard, Tally()
    for event in history.events:
        if isinstance(event, PastPull):
            rules = policy.rules_on(event.day, _for_cars_in(yard, event.rules))
            plan = policy.pull(yard, event.order, event.costs, rules, time_limit)
            tally.add_solve(plan, policy)
            tally.add_plan(plan, event.day)
            yard = yard.after(plan)
        elif isinstance(event, PastParking):
            arrival = policy.park(yard, event.cars, policy.rules_on(event.day, event.rules))
            tally.add_arrival(arrival)
            yard = yard.after(arrival.parking)
        else:  # no work was recorded for these cars, so none is counted
            yard = _without(yard, event.gone)
            if event.came:
                yard = yard.after(policy.park(yard, event.came, Rules()).parking)
    tally.close(yard.cars, history.days[-1])
    return tally


def _for_cars_in(yard: Yard, rules: Rules) -> Rules:
    """Drops the holds of cars that the policy has sent already."""
    present = {car.id for car in yard.cars}
    return replace(rules, hold=tuple(number for number in rules.hold if number in present))


def _without(yard: Yard, gone: Sequence[Car]) -> Yard:
    """Removes these cars. For one that the policy has sent, its like with the nearest date goes."""
    staying = {car.id: car for car in yard.cars}
    for sent in [car for car in gone if not staying.pop(car.id, None)]:
        alike = [car for car in staying.values() if name_key(car.type) == name_key(sent.type)]
        del staying[min(alike, key=lambda car: abs(_day(car) - _day(sent))).id]
    rows = {track.name: [car for car in track.cars if car.id in staying] for track in yard.tracks}
    return with_cars(yard, rows)


def _day(car: Car) -> int:
    return car.since.toordinal() if car.since else 0
