"""The examples, dressed as European wagon lists: the default scenario, and a small depot."""

import csv
import datetime
import io
import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle, groupby, islice
from typing import NamedTuple

from railpull._generate.scenarios import generate, stream
from railpull._model.names import check_digit

_SEED = 0
_LIST_DATE = datetime.date(2026, 3, 2)
_COLUMNS = ("track", "position", "car", "type", "length (m)", "since", "hold", "reason", "remark")
_OWN_COLUMNS = ("Owner", "Inspection")
_OWNERS = ("Agrivale Wagons", "Chemwick Leasing", "Ferrowick Rail", "Norvale Cargo", "Quarrywick")
_HELD_CARS = 8
_CAPACITY = 36
_REASONS = ("waits for wheelsets", "owner has not approved the repair", "kept for an inspection")
_REMARKS = ("handbrake stiff", "brake cut out", "step bent, do not ride", "door does not lock")
_REMARKED_CARS = 24
_TRAIN = (("Eanos", 9), ("Sgns", 4), ("Shimmns", 8), ("Habbiins", 3), ("Eanos", 2), ("Zacns", 4))
_COUNTRIES = (80, 80, 80, 80, 81, 51, 54, 85, 87)


class WagonClass(NamedTuple):
    """`series` is digits 5 to 8 of the number. The first of them follows from the class letter."""

    name: str
    series: str
    length: float
    bogies: bool = True


# The commonest first.
_CLASSES = (
    WagonClass("Eanos", "5377", 15.74),
    WagonClass("Shimmns", "4674", 12.04),
    WagonClass("Sgns", "4556", 19.74),
    WagonClass("Habbiins", "2741", 23.26),
    WagonClass("Zacns", "7929", 17.0),
    WagonClass("Res", "3936", 19.9),
    WagonClass("Eaos", "5360", 14.04),
    WagonClass("Hbbillns", "2458", 15.5, bogies=False),
    WagonClass("Falns", "6650", 12.54),
    WagonClass("Tads", "0819", 19.04),
    WagonClass("Sggmrss", "4961", 29.59),
    WagonClass("Sggrss", "4975", 26.7),
    WagonClass("Sdggmrss", "4992", 34.2),
    WagonClass("Laaers", "4363", 31.0, bogies=False),
    WagonClass("Rils", "3540", 19.9),
    WagonClass("Rs", "3900", 19.9),
    WagonClass("Remms", "3948", 14.04),
    WagonClass("Roos", "3525", 19.9),
    WagonClass("Samms", "4860", 16.4),
    WagonClass("Snps", "4723", 20.84),
    WagonClass("Tagnpps", "0764", 15.4),
    WagonClass("Tamns", "0806", 15.74),
    WagonClass("Tds", "0735", 9.64, bogies=False),
    WagonClass("Fcs", "6450", 9.64, bogies=False),
    WagonClass("Facns", "6940", 16.0),
    WagonClass("Uacns", "9326", 14.04),
    WagonClass("Zags", "7915", 18.0),
    WagonClass("Zaes", "7880", 14.4),
    WagonClass("Ks", "3300", 13.86, bogies=False),
    WagonClass("Lgs", "4425", 13.86, bogies=False),
    WagonClass("Gbs", "1500", 14.02, bogies=False),
    WagonClass("Hbis", "2250", 14.22, bogies=False),
    WagonClass("Es", "5520", 10.0, bogies=False),
    WagonClass("Ealos", "5928", 14.04),
)

_DEPOT_TRACKS = (
    ("track", "length (m)", "storage", "temporary", "via", "area"),
    ("S-1", 190, "yes", "yes", "", ""),
    ("S-2", 190, "yes", "yes", "", ""),
    ("S-3", 160, "yes", "yes", "", ""),
    ("Ready", 160, "no", "yes", "", ""),
    ("Wash", 55, "no", "no", "", ""),
    ("Gate", 70, "no", "yes", "", ""),
    ("Shed 1", 70, "no", "no", "Gate", "Works"),
    ("Shed 2", 70, "no", "no", "Gate", "Works"),
)
# Each car has its class, and may have a destination and a rank in the shift.
_DEPOT_CARS = {
    "S-1": "Sgns, Eanos, Eanos, Shimmns, Eanos, Habbiins, Eanos, Eanos",
    "S-2": "Shimmns, Zacns, Zacns, Res, Shimmns, Shimmns, Zacns, Sgns",
    "S-3": "Habbiins:Shed 2:1, Res, Res, Sgns, Sgns",
    "Wash": "Zacns:Shed 2:2, Zacns:Shed 2:2",
    "Shed 1": "Eanos:Ready, Eanos:Ready, Shimmns:S-3, Eanos",
    "Shed 2": "Sgns:Ready, Res:Ready, Zacns:Ready",
}
_DEPOT_TYPES = (("Eanos", 3, "Shed 1"), ("Zacns", 2, "Wash"))


def example_files() -> dict[str, bytes]:
    """750 cars on 25 tracks, an order for 30 of them, and a train of 30 more. Always the same."""
    tracks, order = generate("default", seed=_SEED)
    kinds = sorted({kind for track in tracks for kind in track})
    classes = dict(zip(kinds, _CLASSES[: len(kinds)], strict=True))
    rng = stream(_SEED, 0, "example")
    numbers = {kind: _numbers(wagon, rng) for kind, wagon in classes.items()}
    rows: list[dict[str, object]] = []
    for name, track in enumerate(tracks, 1):
        for position, (kind, since) in enumerate(zip(track, _arrivals(track, rng), strict=True), 1):
            wagon = classes[kind]
            number, length = next(numbers[kind]), f"{wagon.length:.2f}"
            cells = (f"S-{name}", position, number, wagon.name, length, since, "", "", "")
            rows.append(dict(zip(_COLUMNS, cells, strict=True)))
    plentiful = {wagon.name for wagon in _CLASSES[:5]}  # so that holds cannot starve the order
    held = rng.sample([row for row in rows if row["type"] in plentiful], _HELD_CARS)
    for row, reason in zip(held, cycle(_REASONS)):
        row.update(hold="yes", reason=reason)
    for row, remark in zip(rng.sample(rows, _REMARKED_CARS), cycle(_REMARKS)):
        row.update(remark=remark)
    room = [(f"S-{name}", _CAPACITY) for name in range(1, len(tracks) + 1)]
    lines = [(classes[kind].name, quantity) for kind, quantity in order.items()]
    own_cells = _own_cells(stream(_SEED, 0, "owners"))
    cars = [(*row.values(), *next(own_cells)) for row in rows]
    train = [(*car, *next(own_cells)) for car in _train(classes, numbers)]
    return {
        "yard.csv": plain_csv([(*_COLUMNS, *_OWN_COLUMNS), *cars]),
        "order.csv": plain_csv([("type", "quantity"), *lines]),
        "tracks.csv": plain_csv([("track", "capacity"), *room]),
        "train.csv": plain_csv([("car", "type", "length (m)", *_OWN_COLUMNS), *train]),
    }


def depot_files() -> dict[str, bytes]:
    """Returns a depot of 30 cars with two sheds and a wash, and the order for one shift."""
    rng = stream(_SEED, 0, "depot")
    classes = {wagon.name: wagon for wagon in _CLASSES[:6]}
    numbers = {name: _numbers(wagon, rng) for name, wagon in classes.items()}
    yard: list[Sequence[object]] = [("track", "position", "car", "type", "length (m)")]
    order: list[Sequence[object]] = [("car", "type", "quantity", "to", "rank")]
    for track, cars in _DEPOT_CARS.items():
        for position, car in enumerate(cars.split(", "), 1):
            kind, to, rank, *_ = (*car.split(":"), "", "")
            number = next(numbers[kind])
            yard.append((track, position, number, kind, f"{classes[kind].length:.2f}"))
            if to:
                order.append((number, "", "", to, rank))
    order += [("", kind, quantity, to, "") for kind, quantity, to in _DEPOT_TYPES]
    tables = {"yard.csv": yard, "tracks.csv": _DEPOT_TRACKS, "shift.csv": order}
    return {name: plain_csv(rows) for name, rows in tables.items()}


def _own_cells(rng: random.Random) -> Iterator[tuple[str, datetime.date]]:
    """Yields each car's owner and the day of its next inspection. Owners come in runs."""
    while True:
        owner = rng.choice(_OWNERS)
        for _ in range(rng.randint(1, 6)):
            yield owner, _LIST_DATE + datetime.timedelta(rng.randint(-20, 4 * 365))


def _train(
    classes: dict[int, WagonClass], numbers: dict[int, Iterator[str]]
) -> Iterator[tuple[str, str, str]]:
    """With the numbers that the yard has not used."""
    kinds = {wagon.name: kind for kind, wagon in classes.items()}
    for name, count in _TRAIN:
        for number in islice(numbers[kinds[name]], count):
            yield number, name, f"{classes[kinds[name]].length:.2f}"


def _numbers(wagon: WagonClass, rng: random.Random) -> Iterator[str]:
    """Different car numbers from the class's series."""
    for serial in rng.sample(range(1000), 1000):
        regime = rng.choice((31, 31, 33, 37) if wagon.bogies else (21, 21, 23))
        country = rng.choice(_COUNTRIES)
        check = check_digit(f"{regime}{country}{wagon.series}{serial:03}")
        yield f"{regime} {country} {wagon.series} {serial:03}-{check}"


def _arrivals(track: list[int], rng: random.Random) -> Iterator[datetime.date]:
    """Like cars came in one train. Tracks are filled from the head, so the oldest stand deepest."""
    day = _LIST_DATE
    for _, run in groupby(track):
        day -= datetime.timedelta(rng.randint(1, 21))
        yield from (day for _ in run)


def plain_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """With no byte order mark and no needless quotes, since people and scripts read these."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()
