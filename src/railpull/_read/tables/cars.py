"""Turns the entries of a track into cars."""

import functools
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from railpull._model.messages import Message, Option
from railpull._model.names import car_key, matching, name_key
from railpull._model.yard import Car, Notice, Track
from railpull._read.tables.car_rows import ListEntry
from railpull._read.tables.headers import FLAGS, NOTES, WantedColumns
from railpull._read.tables.lineup import Lineup, usual_spelling
from railpull._read.tables.notices import Notices
from railpull._read.values.car_numbers import (
    ROUNDED,
    check_digit_doubt,
    is_rounded,
)
from railpull._read.values.dates import read_dates
from railpull._read.values.lengths import (
    UNKNOWN_UNIT,
    converted,
    header_unit,
    parse_length,
    unknown_unit,
)
from railpull._read.vocabulary import means, parse_flag, role_name

_NO_FLAG = (
    '"{cell}" under {title} is neither yes nor no. Correct it, or ignore the column with {off}.'
)
_STATUS = " If it is a status, give {column}, and name the words that hold a car with {words}."


class HoldWords:
    """The user's own words for "held", such as a status "Out of Service".

    They count in the hold column, in remarks, and in any column that has no role.
    """

    def __init__(self, words: Sequence[str], cars: Iterable[ListEntry]) -> None:
        cars = cars if words else ()
        keys = {name_key(entry.at(at)) for entry in cars for at in _columns(entry)} - {""}
        matches = {word: matching(word, keys) for word in words}
        self._keys = set().union(*matches.values())
        self.warnings = [
            Notice(
                "idle word", Message("{option} matches no cell.", option=Option("hold-words", word))
            )
            for word, found in matches.items()
            if not found
        ]

    def said_of(self, entry: ListEntry) -> str:
        """The word that holds this car, or nothing."""
        cells = map(entry.at, _columns(entry)) if self._keys else ()
        return next((cell for cell in cells if self.has(cell)), "")

    def has(self, cell: str) -> bool:
        return name_key(cell) in self._keys


def _columns(entry: ListEntry) -> list[int]:
    return [*entry.table.columns.get("hold", ()), *entry.table.free_columns()]


class CarReader:
    """Makes cars of entries. Spellings, units and the order in dates are settled per column."""

    def __init__(
        self,
        lineup: Lineup,
        notices: Notices,
        wanted: WantedColumns,
        date_order: str | None,
        hold_words: Sequence[str],
    ) -> None:
        self._lineup, self._notices = lineup, notices
        everyone = [entry for row in lineup.cars.values() for entry in row]
        in_use = [entry for entry in everyone if entry.track not in lineup.closed]
        self._hold_words = HoldWords(hold_words, everyone)
        notices.warnings += self._hold_words.warnings
        # A column that the user picked for their words is a status, and has other words too.
        self._is_status = bool(hold_words and wanted.chosen.get("hold"))
        self._types = usual_spelling(entry.type for entry in everyone)
        self._units = usual_spelling(entry.get("unit") for entry in everyone)
        self._dates = read_dates((entry.get("since") for entry in in_use), date_order)
        # A closed track is not checked, so its dates have no say in how the others are read.
        cells = (entry.get("since") for entry in everyone)
        self._all_dates = read_dates(cells, date_order) if lineup.closed else self._dates
        self._measure = functools.cache(_measure)
        lengths = [length for entry in in_use if (length := self._length(entry))]
        units = Counter(unit for _, unit in lengths if unit)
        unnamed = "" if lengths else "m"
        self.length_unit = max(sorted(units), key=units.__getitem__, default=unnamed)
        self._rows: dict[str, int] = {}
        self._other_titles: dict[int, list[tuple[int, str]]] = {}  # by the table's id

    def track(self, name: str, *, warn_of_types: bool) -> Track:
        closed = name in self._lineup.closed
        notices = Notices(self._notices.grid) if closed else self._notices
        deferred: list[Notice] = []
        cars = []
        for entry in self._lineup.cars[name]:
            cars.append(car := self._car(entry, notices, deferred))
            if car.id and not closed:
                self._check_number(entry, car.id)
            if not car.type and warn_of_types:
                what = f"{entry.label} {notices.on(name)} has no type"
                notices.warn("no type", entry.row, f"{what}. It keeps its place, and is not sent.")
        return Track(name, tuple(cars), _faults=tuple(deferred))

    def _car(self, entry: ListEntry, notices: Notices, deferred: list[Notice]) -> Car:
        columns, length, since, unit = entry.table.columns, None, None, ""
        if "length" in columns:
            if measured := self._length(entry):
                length = converted(*measured, self.length_unit)
            elif cell := entry.get("length"):
                deferred.append(_length_fault(cell, entry, notices))
        if "since" in columns:
            since = self._dates.read.get(cell := entry.get("since"))
            if entry.track in self._lineup.closed:
                since = since or self._all_dates.read.get(cell)
            if cell in self._dates.faults:
                deferred.append(notices.notice("since", entry.row, self._dates.faults[cell]))
        for role in entry.table.clashes.keys() & {"length", "since"}:
            deferred.append(Notice(role, notices.grid.place + ": " + entry.table.clash(role)))
            length, since = (None, since) if role == "length" else (length, None)
        if "unit" in columns and not means("no", entry.get("unit")):
            unit = self._units[entry.get("unit")]
        flags: dict[str, Any] = {
            role: self._flag(entry, role, notices) for role in FLAGS if role in columns
        }
        number = "" if means("unknown", entry.car) or not entry.car.strip("?") else entry.car
        for role in NOTES:
            if role in columns:
                flags[role] = "; ".join(filter(None, entry.flags(role)))
        if word := self._hold_words.said_of(entry):
            flags |= {"hold": True, "reason": flags.get("reason") or word}
        kind, other = self._types[entry.type], self._other(entry)
        return Car(kind, number, length=length, since=since, unit=unit, other=other, **flags)

    def _other(self, entry: ListEntry) -> tuple[tuple[str, str], ...]:
        if (titles := self._other_titles.get(id(entry.table))) is None:
            titles = self._other_titles[id(entry.table)] = list(entry.table.others().items())
        if not titles:
            return ()
        return entry.texts.titled(entry.cells, titles)

    def _length(self, entry: ListEntry) -> tuple[float, str] | None:
        cell = entry.get("length")
        return self._measure(cell, entry.table.title("length")) if cell else None

    def _check_number(self, entry: ListEntry, number: str) -> None:
        notices, key = self._notices, car_key(number)
        if is_rounded(number):
            notices.fault(entry.row, ROUNDED.format(number))
            return
        if key in self._rows:
            rows = sorted((self._rows[key], entry.row))
            fault = f"car {number} is listed twice. Remove the wrong one, or correct its number."
            notices.faults.append(Notice("fault", notices.grid.at(*rows) + ": " + fault, rows[0]))
        self._rows.setdefault(key, entry.row)
        if doubt := check_digit_doubt(number):
            notices.warn("check digit", entry.row, doubt)

    def _flag(self, entry: ListEntry, role: str, notices: Notices) -> bool:
        marked, title = False, entry.table.title(role)
        for column in entry.table.columns[role]:
            flag = parse_flag(cell := entry.at(column))
            if role == "hold" and flag is not None and _says_released(entry.table.header[column]):
                flag = bool(cell) and not flag
            if flag is None and role == "hold":
                is_held = means("held", cell) or self._hold_words.has(cell)
                flag = is_held or (False if self._is_status else None)
            if flag is None:
                message = Message(
                    _NO_FLAG + _STATUS if role == "hold" else _NO_FLAG,
                    cell=cell,
                    title=title,
                    off=Option("column", f"{role}="),
                    column=Option("column", f"hold={title}"),
                    words=Option("hold-words"),
                )
                notices.fault(entry.row, message)
            marked = marked or bool(flag)
        return marked


@functools.lru_cache(64)
def _says_released(title: str) -> bool:
    return role_name(title, "status") == "released"


def _measure(cell: str, title: str) -> tuple[float, str] | None:
    length = parse_length(cell, header_unit(title))
    return None if length and not length[1] and unknown_unit(title) else length


def _length_fault(cell: str, entry: ListEntry, notices: Notices) -> Notice:
    if unit := unknown_unit(title := entry.table.title("length")):
        return Notice("length", notices.grid.place + ": " + UNKNOWN_UNIT.format(unit, title))
    fault = f'"{cell}" is not a length. Write it like 15.7 or 15.7 m.'
    return notices.notice("length", entry.row, fault)
