"""Reads and extends the log, within one transaction."""

import datetime
import functools
import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from railpull._ledger.detect import damaged
from railpull._ledger.entry import Change, Entry
from railpull._ledger.schema import checksum, index_gone_cars, is_intact, packed, unpacked
from railpull._ledger.state import (
    CARS_ON,
    Parts,
    State,
    parts_of,
    spliced,
    splices_between,
    state_of,
)
from railpull._model.errors import InputError
from railpull._model.names import car_key, name_key, strip_controls
from railpull._model.yard import Car, Yard, car_of, type_counts

_ENTRIES = """SELECT *, EXISTS (SELECT 1 FROM entries WHERE undoes = entry.number) AS undone
    FROM entries AS entry"""


class Present(NamedTuple):
    """`types` has each type ever seen, with the entry that brought it. No undo shortens it."""

    revision: int
    types: dict[str, int]
    parts: Parts
    state: State


class Log:
    """The tables of one ledger. `name` stands for its file in messages."""

    def __init__(self, db: sqlite3.Connection, name: str) -> None:
        self.db, self.name = db, name

    def value(self, query: str, *arguments: object) -> Any:
        """Returns the first value that a query gives, or None."""
        row = self.db.execute(query, arguments).fetchone()
        return row and row[0]

    @functools.cached_property
    def revision(self) -> int:
        return self.value("SELECT max(number) FROM entries") or 0

    def mark(self, after: int | None = None) -> str:
        """Returns a word for the present state, or that after an entry, which no other state has.

        It begins with the entry's number. An entry of version 1 has its checksum for a token.
        """
        number = self.revision if after is None else after
        query = "SELECT coalesce(token, printf('%08x', checksum)) FROM entries WHERE number = ?"
        return f"{number}-{self.value(query, number) or ''}"

    @functools.cached_property
    def present(self) -> Present:
        blob = self.value("SELECT state FROM present")
        present = Present(0, {}, parts_of(State()), State()) if blob is None else _present(blob)
        if present.revision != self.revision:
            raise damaged(self.name)
        return present

    def state(self, after: int | None = None) -> State:
        """Returns the present state, or that after an entry, by taking back each entry since."""
        if after is None or after == self.revision:
            return self.present.state
        parts = next((parts for number, parts in self.parts_before() if number == after + 1), None)
        if parts is None:
            raise damaged(self.name)
        state = self.present.state if parts == self.present.parts else state_of(parts)
        # No entry takes back the debts that were carried over from version 1.
        return replace(state, owed=tuple(debt for debt in state.owed if debt.entry <= after))

    def parts_before(self) -> Iterator[tuple[int, Parts]]:
        """Yields the number of each entry, the last first, with the state that it met."""
        rows = self.db.execute("SELECT number, way_back FROM entries ORDER BY number DESC")
        parts = self.present.parts
        for expected, (number, way_back) in zip(range(self.revision, 0, -1), rows, strict=False):
            if number != expected:
                raise damaged(self.name)
            parts = spliced(parts, unpacked(way_back))
            yield number, parts

    def yard(self, after: int | None = None) -> Yard:
        """Returns the yard with the number of its entry, which work that is made on it carries."""
        number = self.revision if after is None else self.entry(after).number
        return self.state(after).yard_as_read(self.name, number)

    def entry(self, number: int) -> Entry:
        if not isinstance(number, int) or not 1 <= number <= self.revision:
            raise InputError(
                f"{self.name} has no entry {number!r}. Give a number from 1 to {self.revision}."
            )
        if not (found := self.entries("number = ?", [number])):
            raise damaged(self.name)
        return found[0]

    def entries(self, condition: str = "1", arguments: Sequence[object] = ()) -> list[Entry]:
        query = f"{_ENTRIES} WHERE {condition} ORDER BY number"
        rows = self.db.execute(query, arguments).fetchall()
        if not all(map(is_intact, rows)):
            raise damaged(self.name)
        return list(map(_entry, rows))

    def last_in_force(self, kind: str = "%") -> int:
        """Returns the number of the last such entry that is not taken back, or 0."""
        query = "SELECT number FROM in_force WHERE kind LIKE ? ORDER BY number DESC LIMIT 1"
        return self.value(query, kind) or 0

    def in_force_since(self, day: datetime.date) -> list[Entry]:
        """Returns the entries in force whose day is this or a later one, the oldest first."""
        condition = "number IN (SELECT number FROM in_force WHERE day >= ?)"
        return self.entries(condition, [day.isoformat()])

    def first_day(self) -> datetime.date:
        return datetime.date.fromisoformat(self.value("SELECT day FROM entries WHERE number = 1"))

    def all_entries(self) -> list[Entry]:
        if len(entries := self.entries()) != self.present.revision:
            raise damaged(self.name)
        return entries

    def document(self, number: int) -> dict[str, Any] | None:
        blob = self.value("SELECT document FROM entries WHERE number = ?", number)
        return None if blob is None else dict(unpacked(blob))

    def open_sheets(self) -> dict[int, int]:
        """Returns the number of each open sheet, with that of the entry which printed it."""
        query = """SELECT sheet, number FROM entries AS entry WHERE sheet IS NOT NULL
            AND NOT EXISTS (SELECT 1 FROM entries WHERE undoes = entry.number)
            GROUP BY sheet HAVING count(*) = 1 ORDER BY sheet"""
        return dict(map(tuple, self.db.execute(query).fetchall()))

    def answered(self, request: str | None) -> Entry | None:
        """Returns the entry that a write with this key has made."""
        return next(iter(self.entries("request = ?", [request])), None) if request else None

    def left_in(self, number: str) -> Entry | None:
        """Returns the last entry in force in which the car of this number left the yard."""
        query = """SELECT max(entry) FROM gone WHERE car = ?
            AND NOT EXISTS (SELECT 1 FROM entries WHERE undoes = gone.entry)"""
        return self.entry(found) if (found := self.value(query, car_key(number))) else None

    def whereabouts(self, number: str) -> str:
        """Says when the car of this number last left the yard. It is blank if it never did."""
        if (entry := self.left_in(number)) is None:
            return ""
        car = next(car for car in entry.details["gone"] if car_key(car["id"]) == car_key(number))
        when = f"on {entry.day}, for {car['to']}" if car.get("to") else f"on {entry.day}"
        return f"Car {number} is not in the yard. It left {when}, in entry {entry.number}."

    def former_cars(self, numbers: Iterable[str]) -> dict[str, Car]:
        """Returns those of the cars that have been in the yard, as they left it, by `car_key`.

        They are read from the way back, which had their own columns in version 1 too.
        """
        left = {car_key(number): self.left_in(number) for number in numbers if number}
        cars: dict[str, Car] = {}
        for entry in filter(None, dict.fromkeys(left.values())):
            way_back = self.value("SELECT way_back FROM entries WHERE number = ?", entry.number)
            rows = (items for part, _, _, items in unpacked(way_back) if part.startswith(CARS_ON))
            records = {car_key(record.get("id", "")): record for row in rows for record in row}
            cars |= {key: car_of(one) for key, one in records.items() if left.get(key) == entry}
        return cars

    @property
    def backup_folder(self) -> str | None:
        folder: str | None = self.value("SELECT CAST(folder AS TEXT) FROM backups")
        return folder

    def set_backup_folder(self, folder: str | None) -> None:
        self.db.execute("DELETE FROM backups")
        if folder is not None:
            self.db.execute("INSERT INTO backups VALUES (?)", [folder])

    def append(self, change: Change, request: str | None) -> Entry:
        before, parts = self.present, parts_of(change.state)
        number, now = before.revision + 1, datetime.datetime.now().astimezone()
        row = {
            "number": number,
            "time": now.isoformat(timespec="seconds"),
            "day": (change.day or now.date()).isoformat(),
            "kind": change.kind,
            "summary": strip_controls(change.summary),
            "undoes": change.details.get("undoes"),
            "sheet": change.details.get("sheet"),
            "request": request,
            "fingerprint": change.fingerprint,
            "details": packed(change.details),
            "way_back": packed(splices_between(parts, before.parts)),
            "document": change.document and packed(change.document),
            "token": os.urandom(8).hex(),
        }
        row["checksum"] = checksum(row)
        slots = ", ".join(f":{column}" for column in row)
        self.db.execute(f"INSERT INTO entries ({', '.join(row)}) VALUES ({slots})", row)
        index_gone_cars(self.db, number, change.details)
        types = _with_new_types(before.types, change.state.yard, number)
        present = packed({"revision": number, "types": types, "parts": parts})
        self.db.execute("DELETE FROM present")
        self.db.execute("INSERT INTO present VALUES (?)", (present,))
        return replace(self.entries("number = ?", [number])[0], warnings=change.warnings)


@functools.lru_cache(4)
def _present(blob: bytes) -> Present:
    """Unpacks the present state. The cache lets a server build an unchanged yard only once."""
    stored = unpacked(blob)
    return Present(stored["revision"], stored["types"], stored["parts"], state_of(stored["parts"]))


def _with_new_types(known: dict[str, int], yard: Yard, entry: int) -> dict[str, int]:
    keys = set(map(name_key, known))
    return known | {k: entry for k in type_counts(yard.all_tracks) if name_key(k) not in keys}


def _entry(row: sqlite3.Row) -> Entry:
    return Entry(
        number=row["number"],
        time=datetime.datetime.fromisoformat(row["time"]),
        day=datetime.date.fromisoformat(row["day"]),
        kind=row["kind"],
        summary=row["summary"],
        undone=bool(row["undone"]),
        details=unpacked(row["details"]),
    )
