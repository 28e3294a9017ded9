"""How long the cars of a yard have waited, and how full its tracks are. Closed tracks count."""

import statistics
from typing import Any, NamedTuple

from railpull._model.rules import Rules, days_waited, is_overdue, today
from railpull._model.yard import Track, Yard, places

_LONGEST_WAITERS = 10


class Waiter(NamedTuple):
    id: str
    type: str
    track: str
    position: int
    days: int
    overdue: bool
    held: bool
    closed: bool


class TypeWaiting(NamedTuple):
    """Of the cars of one type that have a date."""

    type: str
    cars: int
    median_days: float
    longest_days: int
    overdue: int


class Fill(NamedTuple):
    """`percent` is of the tighter limit, and None if none can be measured."""

    track: str
    closed: bool
    cars: int
    capacity: int | None
    cars_length: float | None
    length: float | None
    percent: int | None


def waiters(yard: Yard, rules: Rules) -> list[Waiter]:
    """The cars that have a date, the longest waiter first."""
    found = [
        Waiter(car.id, car.type, track.name, at, days, is_overdue(car, rules), car.hold, closed)
        for closed, tracks in ((False, yard.tracks), (True, yard.closed))
        for track, at, car in places(tracks)
        if (days := days_waited(car, rules)) is not None
    ]
    return sorted(found, key=lambda waiter: -waiter.days)


def longest(cars: list[Waiter]) -> list[Waiter]:
    return cars[:_LONGEST_WAITERS]


def by_type(cars: list[Waiter]) -> list[TypeWaiting]:
    """The type with the longest waiter first."""
    alike: dict[str, list[Waiter]] = {}
    for car in cars:
        alike.setdefault(car.type, []).append(car)
    return [
        TypeWaiting(
            kind,
            len(own),
            statistics.median(car.days for car in own),
            max(car.days for car in own),
            sum(car.overdue for car in own),
        )
        for kind, own in alike.items()
    ]


def fills(yard: Yard) -> list[Fill]:
    open_ = [_fill(track, closed=False) for track in yard.tracks]
    return open_ + [_fill(track, closed=True) for track in yard.closed]


def stock_document(yard: Yard, rules: Rules) -> dict[str, Any]:
    cars = waiters(yard, rules)
    waiting = {
        "today": today(rules).isoformat(),
        "max_wait": rules.max_wait,
        "overdue": sum(car.overdue for car in cars),
        "by_type": [kind._asdict() for kind in by_type(cars)],
        "longest": [car._asdict() for car in longest(cars)],
    }
    return {"waiting": waiting, "fill": [fill._asdict() for fill in fills(yard)]}


def _fill(track: Track, *, closed: bool) -> Fill:
    lengths = [car.length or 0 for car in track.cars]
    used = round(sum(lengths), 2) if all(lengths) else None
    shares = [
        taken / limit if limit else 1
        for taken, limit in ((len(track.cars), track.capacity), (used, track.length))
        if taken is not None and limit is not None
    ]
    percent = round(100 * max(shares)) if shares else None
    return Fill(track.name, closed, len(track.cars), track.capacity, used, track.length, percent)
