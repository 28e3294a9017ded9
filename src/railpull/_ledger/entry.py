"""An entry of the log, and the change that is to become one."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from railpull._ledger.state import State
from railpull._model.names import car_key, first_few, format_number
from railpull._model.yard import Car, Notice, Place, car_of, car_record

CAR_GROUPS = {  # the keys under which an entry's details list cars, with their titles
    "came": "Came",
    "gone": "Left the yard",
    "stayed": "Ordered, but stayed",
    "moved": "Moved",
    "changed": "Changed",
}


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One change in a ledger's log. `time` is when it was recorded, and `day` when it was done.

    `details` has the facts behind the `summary`, as JSON values. `undone` says that a later entry
    took this one back. `warnings` are not kept: only the call that makes an entry gives them.
    """

    number: int
    time: datetime.datetime
    day: datetime.date
    kind: str
    summary: str
    undone: bool = False
    details: Mapping[str, Any] = field(default_factory=dict, repr=False, hash=False)
    warnings: tuple[Notice, ...] = field(default=(), compare=False, repr=False)

    def __str__(self) -> str:
        return f"Entry {self.number}: {self.summary}"


@dataclass(frozen=True)
class Change:
    """The state that a write leads to, and what the log is to say of it."""

    state: State
    kind: str
    summary: str
    details: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[Notice, ...] = ()
    day: datetime.date | None = None
    document: Mapping[str, Any] | None = None
    fingerprint: str | None = None


def noted(car: Car, place: Place, **more: object) -> dict[str, Any]:
    """A car as an entry's details list it."""
    record = {key: value for key, value in car_record(car).items() if key != "other"}
    return {"id": car.id, "type": car.type, **record, **place._asdict(), **more}


def labels(cars: Iterable[Mapping[str, Any]]) -> list[str]:
    return [car["id"] or f"{car['track']}/{car['position']}" for car in cars]


def future_dates(cars: Iterable[Mapping[str, Any]], day: datetime.date) -> tuple[Notice, ...]:
    """With a slip in the year, a car would not be overdue for a long time."""
    if not (early := [car for car in cars if car.get("since", "") > day.isoformat()]):
        return ()
    said = f"the day of arrival is after {day} for {first_few(labels(early))}. Check the date."
    return (Notice("future date", said),)


def former_values(old: Car, new: Car) -> dict[str, Any]:
    """Those that have changed, but for the columns with no role."""
    if old == new:
        return {}
    before, now = (car_record(replace(car, other=())) for car in (old, new))
    return {key: before.get(key) for key in {**before, **now} if before.get(key) != now.get(key)}


def shown(value: object) -> str:
    """One of a car's values, in words."""
    if isinstance(value, float):
        return format_number(value)
    return "yes" if value is True else str(value or "none")


def cars_in(entry: Entry, key: str) -> list[Car]:
    """The cars that an entry lists as "came", "gone" or "stayed"."""
    return [
        car_of({name: value for name, value in record.items() if name not in Place._fields})
        for record in entry.details.get(key, ())
    ]


def is_about(entry: Entry, number: str) -> bool:
    lists = (entry.details.get(key, ()) for key in CAR_GROUPS)
    numbers = (
        n for cars in lists for car in cars for n in (car["id"], car.get("was", {}).get("id"))
    )
    return car_key(number) in map(car_key, filter(None, numbers))


def entry_document(entry: Entry) -> dict[str, Any]:
    return {
        "number": entry.number,
        "time": entry.time.isoformat(),
        "day": entry.day.isoformat(),
        "kind": entry.kind,
        "summary": entry.summary,
        "undone": entry.undone,
        **entry.details,
    }
