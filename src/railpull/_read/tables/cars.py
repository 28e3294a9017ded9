"""Turns the entries of a track into cars."""

import datetime
import functools
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from railpull._model.fields import Field
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, matching, name_key
from railpull._model.yard import CAR_FIELDS, Car, Notice, Track
from railpull._read.tables.car_rows import ListEntry
from railpull._read.tables.headers import NOTES, WantedColumns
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
from railpull._read.values.numbers import parse_number
from railpull._read.vocabulary import means, parse_flag, role_name

_NO_FLAG = '"{cell}" under {title} is neither yes nor no. Correct it, or {remedy}.'
_OPTIONAL_FIELDS = [field for field in CAR_FIELDS if field.column not in ("car", "type")]
_STATUS = " If it is a status, give {column}, and name the words that hold a car with {words}."


class _Columns(NamedTuple):
    """The optional fields for which a table has a column, and its columns that have no role."""

    fields: list[Field]
    others: list[tuple[int, str]]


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
        # A closed track is not checked, so its dates have no say in how the others are read.
        self._dates = functools.cache(
            lambda role, closed: read_dates(
                (entry.get(role) for entry in (everyone if closed else in_use)), date_order
            )
        )
        self._measure = functools.cache(_measure)
        lengths = [length for entry in in_use if (length := self._length(entry))]
        units = Counter(unit for _, unit in lengths if unit)
        unnamed = "" if lengths else "m"
        self.length_unit = max(sorted(units), key=units.__getitem__, default=unnamed)
        self._rows: dict[str, int] = {}
        self._columns: dict[int, _Columns] = {}  # by the table's id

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
        """An unreadable value stays unset. Its fault is `deferred` until a rule needs it."""
        table = entry.table
        if (columns := self._columns.get(id(table))) is None:
            fields = [field for field in _OPTIONAL_FIELDS if field.column in table.columns]
            columns = self._columns[id(table)] = _Columns(fields, list(table.others().items()))
        values: dict[str, Any] = {}
        for field in columns.fields:
            value = self._value(field, entry, notices)
            if type(value) is Notice:
                deferred.append(value)
            elif value is not None:
                values[field.name] = value
        if word := self._hold_words.said_of(entry):
            values |= {"hold": True, "reason": values.get("reason") or word}
        number = "" if means("unknown", entry.car) or not entry.car.strip("?") else entry.car
        other = entry.texts.titled(entry.cells, columns.others) if columns.others else ()
        return Car(self._types[entry.type], number, other=other, **values)

    def _value(self, field: Field, entry: ListEntry, notices: Notices) -> Any:
        """Returns the entry's value for a field, None for a blank, or a Notice of what is wrong."""
        role = field.column
        if role in entry.table.clashes:
            return Notice(role, notices.grid.place + ": " + entry.table.clash(role))
        if field.kind is bool:
            return self._flag(entry, role, notices)
        if role in NOTES:
            return "; ".join(filter(None, entry.flags(role)))
        if not (cell := entry.get(role)):
            return None
        if field.kind is datetime.date:
            return self._date(cell, role, entry, notices)
        if role == "length":
            measured = self._measure(cell, entry.table.title(role))
            return (
                converted(*measured, self.length_unit)
                if measured
                else _length_fault(cell, entry, notices)
            )
        if role == "unit":
            return None if means("no", cell) else self._units[cell]
        return cell if field.kind is str else _number(cell, field, entry, notices)

    def _date(self, cell: str, role: str, entry: ListEntry, notices: Notices) -> Any:
        dates = self._dates(role, False)
        if cell not in dates.read and entry.track in self._lineup.closed:
            dates = self._dates(role, True)
        return dates.read.get(cell) or notices.notice(role, entry.row, dates.faults[cell])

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
                remedy = Message("ignore the column with {off}", off=Option("column", f"{role}="))
                message = Message(
                    _NO_FLAG + _STATUS if role == "hold" else _NO_FLAG,
                    cell=cell,
                    title=title,
                    # For a train, that option would switch off the yard list's column too.
                    remedy="rename the column" if notices.of_train else remedy,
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


def _number(cell: str, field: Field, entry: ListEntry, notices: Notices) -> float | None:
    found = parse_number(cell)
    if found and (field.kind is float or found[0].is_integer()):
        return found[0] if field.kind is float else int(found[0])
    fault = f'"{cell}" under {entry.table.title(field.column)} is no number, and is ignored.'
    notices.warn("no number", entry.row, fault)
    return None
