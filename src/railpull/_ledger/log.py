"""Reads and extends the log, within one transaction."""

import datetime
import functools
import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from railpull._ledger.detect import damaged
from railpull._ledger.entry import Change, Entry
from railpull._ledger.schema import checksum, is_intact, packed, unpacked
from railpull._ledger.state import (
    Parts,
    State,
    all_tracks,
    parts_of,
    spliced,
    splices_between,
    state_of,
)
from railpull._model.errors import InputError
from railpull._model.names import name_key, strip_controls
from railpull._model.yard import Reading, Yard, type_counts

_ENTRIES = """SELECT *, EXISTS (SELECT 1 FROM entries WHERE undoes = entry.number) AS undone
    FROM entries AS entry"""


class Present(NamedTuple):
    """`types` has each type ever seen, with the entry that brought it. No undo shortens it."""

    revision: int
    types: dict[str, int]
    parts: Parts
    state: State


class Log:
    def __init__(self, db: sqlite3.Connection, name: str) -> None:
        self.db, self.name = db, name

    def value(self, query: str, *arguments: object) -> Any:
        """The first value that a query gives, or None."""
        row = self.db.execute(query, arguments).fetchone()
        return row and row[0]

    @functools.cached_property
    def revision(self) -> int:
        return self.value("SELECT max(number) FROM entries") or 0

    @functools.cached_property
    def present(self) -> Present:
        blob = self.value("SELECT state FROM present")
        present = Present(0, {}, parts_of(State()), State()) if blob is None else _present(blob)
        if present.revision != self.revision:
            raise damaged(self.name)
        return present

    def state(self, after: int | None = None) -> State:
        """Now, or after an entry. The past is reached by taking back each entry since."""
        if after is None or after == self.revision:
            return self.present.state
        query = "SELECT way_back FROM entries WHERE number > ? ORDER BY number DESC"
        parts, ways_back = self.present.parts, self.db.execute(query, (after,)).fetchall()
        if len(ways_back) != self.revision - after:
            raise damaged(self.name)
        for (way_back,) in ways_back:
            parts = spliced(parts, unpacked(way_back))
        return state_of(parts)

    def parts_before(self) -> Iterator[tuple[int, Parts]]:
        """The number of each entry, the last first, with the state that it met."""
        query = "SELECT number, way_back FROM entries ORDER BY number DESC"
        parts = self.present.parts
        for number, way_back in self.db.execute(query).fetchall():
            parts = spliced(parts, unpacked(way_back))
            yield number, parts

    def yard(self, after: int | None = None) -> Yard:
        """With the number of its entry, which a plan that is made on it will carry."""
        number = self.revision if after is None else self.entry(after).number
        reading = Reading(self.name, "ledger", entry=number)
        return replace(self.state(after).yard, reading=reading)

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
        """The number of the last such entry that is not taken back, or 0."""
        query = "SELECT number FROM in_force WHERE kind LIKE ? ORDER BY number DESC LIMIT 1"
        return self.value(query, kind) or 0

    def all_entries(self) -> list[Entry]:
        if len(entries := self.entries()) != self.present.revision:
            raise damaged(self.name)
        return entries

    def document(self, number: int) -> dict[str, Any] | None:
        blob = self.value("SELECT document FROM entries WHERE number = ?", number)
        return None if blob is None else dict(unpacked(blob))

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
        }
        row["checksum"] = checksum(row)
        slots = ", ".join(f":{column}" for column in row)
        self.db.execute(f"INSERT INTO entries ({', '.join(row)}) VALUES ({slots})", row)
        types = _with_new_types(before.types, change.state.yard, number)
        present = packed({"revision": number, "types": types, "parts": parts})
        self.db.execute("DELETE FROM present")
        self.db.execute("INSERT INTO present VALUES (?)", (present,))
        return replace(self.entries("number = ?", [number])[0], warnings=change.warnings)


@functools.lru_cache(4)
def _present(blob: bytes) -> Present:
    """Cached by content, so a server builds the cars of an unchanged yard once."""
    stored = unpacked(blob)
    return Present(stored["revision"], stored["types"], stored["parts"], state_of(stored["parts"]))


def _with_new_types(known: dict[str, int], yard: Yard, entry: int) -> dict[str, int]:
    keys = set(map(name_key, known))
    return known | {k: entry for k in type_counts(all_tracks(yard)) if name_key(k) not in keys}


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
