"""An entry of the log, and the change that is to become one."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from railpull._ledger.state import State
from railpull._model.fields import record_of
from railpull._model.names import car_key, first_few, format_number
from railpull._model.yard import CAR_FIELDS, Car, Notice, Place, Yard, car_record

CAR_GROUPS = {  # the keys under which an entry's details list cars, with their titles
    "came": "Came",
    "gone": "Left the yard",
    "stayed": "Ordered, but stayed",
    "moved": "Moved",
    "changed": "Changed",
}
WORK_KINDS = ("pull", "shift", "arrival")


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
    listed: Yard | None = None  # the list of an import as it was read, which is not stored


Noted = dict[str, Any]  # a car as an entry's details list it


def noted(car: Car, place: Place, **more: object) -> Noted:
    """Returns the car with its place, but without the list's own columns."""
    record = record_of(car, CAR_FIELDS)
    return {"id": car.id, "type": car.type, **record, **place._asdict(), **more}


def noted_as_gone(car: Car, place: Place, **more: object) -> Noted:
    """Returns the car with its own columns too, since the yard no longer has them."""
    return {**noted(car, place, **more), **car_record(car)}


def noted_as_changed(old: Car, new: Car, place: Place) -> Noted:
    """Returns the car with the former value of all that differs, under "was".

    Of the list's own columns, "other" has only the cells that differ, both here and in "was".
    """
    was, cells = {}, {}
    if old != new:
        before, now = (record_of(car, CAR_FIELDS) for car in (old, new))
        was = {key: before.get(key) for key in before | now if before.get(key) != now.get(key)}
    if old.other != new.other:
        before, now = dict(old.other), dict(new.other)
        if headers := [key for key in before | now if before.get(key, "") != now.get(key, "")]:
            was["other"] = [[header, before.get(header, "")] for header in headers]
            cells["other"] = [[header, now.get(header, "")] for header in headers]
    return noted(new, place, **cells, was=was)


def changes_of(car: Mapping[str, Any]) -> list[str]:
    """Words each value of a changed car that differs, as in "type Res, was Eanos"."""
    was, cells = dict(car.get("was", {})), dict(car.get("other", ()))
    changes = [(header, cells[header], old) for header, old in was.pop("other", ())]
    changes[:0] = [(field_name(key), car.get(key), old) for key, old in was.items()]
    return [f"{name} {shown(now)}, was {shown(old)}" for name, now, old in changes]


def field_name(key: str) -> str:
    """Returns what the log and the flags call a field of a car."""
    return "number" if key == "id" else key


def place_of(car: Mapping[str, Any]) -> Place:
    return Place(car["track"], car["position"])


def labels(cars: Iterable[Mapping[str, Any]]) -> list[str]:
    return [car["id"] or str(place_of(car)) for car in cars]


def future_dates(cars: Iterable[Mapping[str, Any]], day: datetime.date) -> tuple[Notice, ...]:
    """Warns of days of arrival after `day`. A slip in the year would hide a long wait."""
    if not (early := [car for car in cars if car.get("since", "") > day.isoformat()]):
        return ()
    said = f"the day of arrival is after {day} for {first_few(labels(early))}. Check the date."
    return (Notice("future date", said),)


def shown(value: object) -> str:
    """Returns one of a car's values in words."""
    if isinstance(value, float):
        return format_number(value)
    return "yes" if value is True else str(value or "none")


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
