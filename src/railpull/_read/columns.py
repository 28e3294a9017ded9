"""Finds the cars that meet conditions on the columns of their list."""

import datetime
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from railpull._model.conditions import Condition
from railpull._model.errors import InputError, screenful
from railpull._model.messages import Message
from railpull._model.names import (
    car_key,
    first_few,
    format_number,
    matching_values,
    name_key,
    natural_key,
    suggestion,
)
from railpull._model.yard import CAR_FIELDS, Car, Notice, Place, Track, Yard, places_on
from railpull._read.values.dates import looks_like_date, read_dates
from railpull._read.values.numbers import could_be_thousands, parse_number
from railpull._read.vocabulary import means, role_of

Cell = Callable[[Car, Place], Any]

_TODAY = re.compile(r"today\s*(?:([+-])\s*(\d{1,5}))?", re.IGNORECASE)
_DECIMAL_MARK = re.compile(r"[.,](?=(?:\d{1,2}|\d{4,})(?![\d.,]))")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ROLES: dict[str, Cell] = {
    "track": lambda _, place: place.track,
    "position": lambda _, place: place.position,
    **{field.column: lambda car, _, name=field.name: getattr(car, name) for field in CAR_FIELDS},
}


def own_headers(yard: Yard) -> list[str]:
    """Returns the headers of the list's own columns, which are those that have no role."""
    listed = yard.reading.other_columns if yard.reading else ()
    return list(dict.fromkeys((*listed, *_headers_on(yard.all_tracks))))


def _headers_on(tracks: Iterable[Track]) -> dict[str, None]:
    return {header: None for track in tracks for car in track.cars for header, _ in car.other}


def cell_text(value: Any) -> str:
    """Returns a cell's value as a list would show it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return format_number(value)
    return "" if value is None else str(value)


class Columns:
    """The columns of a yard's list, for the cars on `tracks`. By default those are the open ones.

    `tracks` may include a train. `today` is the day that the word "today" stands for.
    """

    def __init__(
        self, yard: Yard, today: datetime.date, tracks: Iterable[Track] | None = None
    ) -> None:
        self._yard, self._today = yard, today
        self._tracks = yard.tracks if tracks is None else tuple(tracks)
        self._cars: dict[Place, Car] = {}
        for track in self._tracks:
            self._cars.update(zip(places_on(track), track.cars, strict=True))
        own = set(map(id, yard.all_tracks))
        arriving = [track for track in self._tracks if id(track) not in own]
        self._spellings = _headers_on(arriving) | dict.fromkeys(own_headers(yard))
        self._headers = {name_key(header): header for header in self._spellings}
        self._cells: dict[str, dict[Place, Any]] = {}
        self._met: dict[Condition, frozenset[Place]] = {}

    def select(self, conditions: Iterable[Condition]) -> frozenset[Place]:
        """Returns the cars that meet all of the conditions."""
        return frozenset(self._cars).intersection(*map(self.meeting, conditions))

    def meeting(self, condition: Condition) -> frozenset[Place]:
        if condition not in self._met:
            self._met[condition] = frozenset(self._meeting(condition))
        return self._met[condition]

    def slips(self, condition: Condition, *, is_required: bool) -> Iterator[Notice]:
        """Warns of a value that no car has, if it is near one that a car has.

        If cars are `required` to meet the condition and none does, it names the column's values.
        """
        if condition.sign in _COMPARISONS:
            return
        header, cells = self.header(condition.column), set(self.cells(condition.column).values())
        texts = sorted(set(map(cell_text, cells)) - {""}, key=natural_key)
        parts = [] if condition.value in texts else condition.value.split("|")
        for part in filter(None, map(str.strip, parts)):
            if _equal_values(cells, part, header):
                continue
            advice = "" if "*" in part or header == "car" else suggestion(part, texts, cutoff=0.75)
            if not advice and is_required and texts and not self.meeting(condition):
                advice = f" The column has {first_few(texts)}."
            if advice:
                yield Notice("condition", f"in {condition}, no car has the value {part}.{advice}")

    def ascending(self, column: str) -> list[str]:
        """Returns a column's distinct cells: numbers, dates and then other text, each in order."""
        texts = set(map(cell_text, self.cells(column).values())) - {""}
        dates = self._dates(set(filter(looks_like_date, texts)))[0]
        numbers = _numbers(texts - dates.keys())[0]
        others = sorted(texts - dates.keys() - numbers.keys(), key=natural_key)
        return [
            *sorted(numbers, key=numbers.__getitem__),
            *sorted(dates, key=dates.__getitem__),
            *others,
        ]

    def header(self, column: str, asked_by: object = "") -> str:
        """Returns a column's header as the list spells it, or its role. It must exist."""
        if header := self._headers.get(key := name_key(column)):
            return header
        roles = self._yard.reading.columns if self._yard.reading else {}
        role = next((role for role, title in roles.items() if name_key(title) == key), None)
        for name in (key, role, (found := role_of(column)) and found[0]):
            if name in _ROLES:
                return name
        known = [*self._headers.values(), *_ROLES]
        said = 'The list has no column "{column}"' + (", as {asked} asks." if asked_by else ".")
        remedy = suggestion(column, known) or f" Its columns are {first_few(known, 20)}."
        raise InputError(Message(said, column=column, asked=asked_by) + remedy)

    def cells(self, column: str, asked_by: object = "") -> dict[Place, Any]:
        """Returns each car's value. It is text, unless the column has a role."""
        header = self.header(column, asked_by)
        if header not in self._cells:
            self._cells[header] = self._read_cells(header)
        return self._cells[header]

    def _read_cells(self, header: str) -> dict[Place, Any]:
        key = name_key(header)
        if key not in self._headers:
            return {place: _ROLES[header](car, place) for place, car in self._cars.items()}
        titles = {title for title in self._spellings if name_key(title) == key}
        cells = dict.fromkeys(self._cars, "")
        for place, car in self._cars.items():
            for title, cell in car.other:
                if title in titles:
                    cells[place] = cell
                    break
        return cells

    def comparable(self, condition: Condition) -> tuple[dict[Place, Any], Any]:
        """Returns the cells that are not blank, and the condition's value, as numbers or dates."""
        cells = self.cells(condition.column, condition)
        cells = {place: cell for place, cell in cells.items() if cell_text(cell).strip()}
        texts = {cell for cell in cells.values() if isinstance(cell, str)}
        if _TODAY.fullmatch(condition.value) or looks_like_date(condition.value):
            kind, (values, faults) = datetime.date, self._dates({*texts, condition.value})
        else:
            kind, (values, faults) = float, _numbers({*texts, condition.value})  # type: ignore[assignment]
        if condition.value not in values:
            said = "{condition}: {fault} Compare with a number, a date or today+DAYS."
            fault = faults.get(condition.value, "the value is missing.")
            raise InputError(Message(said, condition=condition, fault=fault))
        read = {place: values.get(cell, cell) for place, cell in cells.items()}
        wanted = (float, int) if kind is float else (kind,)  # type: ignore[comparison-overlap]
        if odd := [place for place, value in read.items() if type(value) not in wanted]:
            raise InputError(screenful([self._odd(p, cells[p], condition, faults) for p in odd]))
        return read, values[condition.value]

    def _meeting(self, condition: Condition) -> Iterable[Place]:
        if compare := _COMPARISONS.get(condition.sign):
            values, limit = self.comparable(condition)
            return (place for place, value in values.items() if compare(value, limit))
        cells, is_wanted = self.cells(condition.column, condition), condition.sign == "="
        if _TODAY.fullmatch(condition.value) and condition.value not in cells.values():
            said = "{condition}: today is a date only beside <, <=, > or >=. Use one of those."
            raise InputError(Message(said, condition=condition))
        equal = _equal_values(set(cells.values()), condition.value, self.header(condition.column))
        return [place for place, cell in cells.items() if (cell in equal) == is_wanted]

    def _dates(self, texts: set[str]) -> tuple[dict[str, Any], Mapping[str, str]]:
        order = self._yard.reading.settings.get("date-order") if self._yard.reading else None
        relative = {
            text: self._today + datetime.timedelta(int(f"{found[1] or '+'}{found[2] or 0}"))
            for text in texts
            if (found := _TODAY.fullmatch(text))
        }
        dates, faults = read_dates(texts - relative.keys(), order)
        return {**dates, **relative}, faults

    def _odd(self, place: Place, cell: Any, condition: Condition, faults: Mapping[str, str]) -> str:
        fault = faults.get(cell, f'"{cell_text(cell)}" is of another kind than the value.')
        said = "Car {car}, column {column}: {fault} It cannot be compared, as {condition} asks. "
        said += "Correct the cell, or leave it blank."
        facts = {"car": self._cars[place].id or str(place), "column": condition.column}
        return Message(said, **facts, fault=fault, condition=condition)


def _equal_values(cells: set[Any], value: str, column: str) -> set[Any]:
    """Returns those of a column's values that `=` accepts."""
    parts = [part.strip() for part in value.split("|")]
    texts = set(matching_values(value, map(cell_text, cells)))
    if column == "car":
        keys = set(map(car_key, parts))
        texts |= {cell for cell in cells if car_key(cell) in keys}
    if any(isinstance(cell, bool) for cell in cells):
        texts |= {word for word in ("yes", "no") for part in parts if means(word, part)}
    blank = {None, "", False} if "" in parts else set()
    return {cell for cell in cells if cell_text(cell) in texts} | blank


def _numbers(texts: set[str]) -> tuple[dict[str, Any], Mapping[str, str]]:
    """Reads a column of numbers. One such as 1,250 is read only if others show the decimal mark."""
    marks = {mark for text in texts for mark in _DECIMAL_MARK.findall(text)}
    values, faults = {}, {}
    for text in texts:
        if (found := parse_number(text, large=not marks & set(text))) is None:
            faults[text] = f'"{text}" is not a number.'
        elif could_be_thousands(text) and len(marks) != 1:
            faults[text] = f'"{text}" may have a decimal mark or a mark for thousands.'
        else:
            values[text] = found[0]
    return values, faults


def printed_columns(yard: Yard, columns: Sequence[str]) -> list[str]:
    """Returns the headers of columns that are to be shown, as the list spells them."""
    known = Columns(yard, datetime.date.min, ())
    return list(dict.fromkeys(map(known.header, columns)))


def shown_cell(car: Car, place: Place, header: str) -> str:
    """Returns a car's cell as text, for a header that `printed_columns` gave."""
    own = (cell for title, cell in car.other if name_key(title) == name_key(header))
    return next(own, cell_text(_ROLES[header](car, place)) if header in _ROLES else "")
