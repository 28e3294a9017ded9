"""Writes an arriving car as the list writes its other cars."""

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, islice, pairwise
from typing import Any

from railpull._model.errors import InputError
from railpull._model.fields import Field
from railpull._model.names import european_digits, format_number
from railpull._model.yard import CAR_FIELDS, Car
from railpull._read.cells.grid import text
from railpull._read.tables.car_rows import GROUPS, ListEntry
from railpull._read.tables.headers import NOTES
from railpull._read.values.lengths import converted, header_unit, parse_length, unknown_unit
from railpull._read.vocabulary import (
    may_name_track,
    mentions,
    parse_flag,
    role_name,
    roles_in,
    word_key,
)
from railpull._rewrite.edit import Cell, Written
from railpull._rewrite.listing import Listing

_NUMBER = re.compile(r"(0|[1-9][0-9]{0,14})(\.[0-9]*[1-9])?")  # that a spreadsheet shows unchanged
_DAYS = [
    *(mark.join(("%Y", "%m", "%d")) for mark in ("-", "/", ".", "")),
    *(
        mark.join((*order, year))
        for mark in "./-"
        for order in (("%d", "%m"), ("%m", "%d"))
        for year in ("%Y", "%y")
    ),
]
_SAMPLES = 200


class RowWriter:
    """Fills in rows of the table in which `model` stands."""

    def __init__(self, listing: Listing, model: ListEntry) -> None:
        self._listing, self._model = listing, model
        yard = listing.inventory.yard
        self._length_unit = yard.length_unit
        self._known = [
            (entry, car)
            for track in yard.all_tracks
            if track.name in listing.cars
            for entry, car in zip(listing.head_first(track.name), track.cars, strict=True)
        ]

    def fitted(self, car: Car) -> Car:
        """Returns the car without what the table has no column for. A mark may not be lost."""
        lacking = self._fields_with_no_column(car)
        for field in lacking:
            if field.kind is bool or field.name == "unit":
                raise InputError(
                    f"{self._listing.inventory.grid.place}: there is no {field.column} column, "
                    f"which arriving car {car.id or car.type} needs. "
                    f"Add one, headed {field.column}."
                )
        return replace(car, **{field.name: field.default for field in lacking})

    def left_out(self, car: Car) -> list[str]:
        """Returns the roles and headers of the car's values that the table has no column for.

        The day of arrival is not among them. Every car has one, so it would be named each day.
        """
        roles = [
            field.column for field in self._fields_with_no_column(car) if field.name != "since"
        ]
        return roles + [
            title for title, _ in car.other if word_key(title) not in self._other_columns()
        ]

    def values(self, car: Car) -> dict[int, Written]:
        """Returns the cells of a `fitted` car, by column of the file."""
        columns = self._other_columns()
        others = {columns[word_key(t)]: cell for t, cell in car.other if word_key(t) in columns}
        written = {column: self._typed(cell, column) for column, cell in others.items()}
        for field in CAR_FIELDS:
            written |= self._cells_of(field, getattr(car, field.name))
        return written

    def location(self, neighbours: Sequence[ListEntry]) -> dict[int, Written]:
        """Returns the cells in which all the track's cars say where it is, such as Station."""
        listing, written = self._listing, {}
        for column, title in self._model.table.others().items():
            is_place = may_name_track(title) or "yard" in roles_in(title)
            if is_place and not mentions("elsewhere", title):
                cells = list(filter(None, (listing.cell(entry, column) for entry in neighbours)))
                if len(set(map(listing.text, cells))) == 1:
                    written[cells[0].column] = Written(listing.value(cells[0]))
        return written

    def position(self, position: str) -> dict[int, Written]:
        cells = self.spread("position", position).items()
        return {column: cell._replace(is_position=True) for column, cell in cells}

    def spread(self, role: str, cell: str) -> dict[int, Written]:
        """Gives each of the role's columns a word if that comes out even, or else the first all."""
        own = self._columns(role)
        columns = self._columns("mark") + own if role == "car" else own
        words = _groups_of_number(cell, len(columns)) if role == "car" else cell.split()
        parts = zip(columns, words, strict=True) if len(words) == len(columns) else None
        return {c: self._typed(part, c) for c, part in parts or zip(own, [cell], strict=False)}

    def _fields_with_no_column(self, car: Car) -> list[Field]:
        given = (field for field in CAR_FIELDS if getattr(car, field.name) != field.default)
        return [field for field in given if not self._has_column(field)]

    def _has_column(self, field: Field) -> bool:
        """A column of lengths is of no use if its unit is not known."""
        if not self._columns(field.column):
            return False
        return field.name != "length" or not unknown_unit(self._model.table.title("length"))

    def _cells_of(self, field: Field, value: Any) -> dict[int, Written]:
        if not (columns := self._columns(field.column)):
            return {}
        if field.kind is bool:
            return {columns[0]: self._flag(field, value)}
        if value == field.default:
            return {}
        if field.kind is datetime.date:
            return {columns[0]: self._day(field, value)}
        if field.name == "length":
            return {columns[0]: self._length(value)}
        if field.column in NOTES:
            return {columns[0]: Written(value)}
        return self.spread(field.column, value if field.kind is str else format_number(value))

    def _columns(self, role: str) -> list[int]:
        return [cell.column for cell in self._listing.cells(self._model, role)]

    def _other_columns(self) -> dict[str, int]:
        others = self._model.table.others().items()
        cells = ((title, self._listing.cell(self._model, at)) for at, title in others)
        return {word_key(title): cell.column for title, cell in cells if cell}

    def _samples(self, role: str) -> Iterator[tuple[Cell, Any, Car]]:
        """Yields the cells of this role that are not empty, with their values and cars."""
        for entry, car in self._known:
            for cell in self._listing.cells(entry, role)[:1]:
                if text(value := self._listing.value(cell)):
                    yield cell, value, car

    def _typed(self, cell: str, column: int) -> Written:
        """Writes a date where the column has dates, and digits as a number unless it has text."""
        listing = self._listing
        cells = [Cell(listing.row(entry), column) for entry in listing.entries[:_SAMPLES]]
        values = list(map(listing.value, cells))
        for like, value in zip(cells, values, strict=True):
            if isinstance(value, datetime.date):  # whose format would turn a number into a date
                return Written(day, like) if (day := _iso_day(cell)) else Written(cell)
        if {type(value) for value in values if text(value)} == {str} or not _NUMBER.fullmatch(cell):
            return Written(cell)
        return Written(float(cell) if "." in cell else int(cell))

    def _flag(self, field: Field, is_set: bool) -> Written:
        """Uses the list's own word for yes or no. A mark is always written, if only as a blank."""
        table = self._model.table
        header = table.header[table.columns[field.column][0]]
        yes_frees = field.name == "hold" and role_name(header, "status") == "released"
        words = [
            value
            for _, value, car in self._samples(field.column)
            if getattr(car, field.name) == is_set
            and (is_set or parse_flag(text(value)) is yes_frees)
        ]
        if words and (is_set or 2 * len(words) >= len(self._known)):
            return Written(Counter(words).most_common(1)[0][0])
        if not is_set:
            return Written("")
        return Written("no" if yes_frees else "yes")

    def _length(self, length: float) -> Written:
        hundred = parse_length("100", header_unit(self._model.table.title("length")))
        assert hundred
        size, unit = hundred[0] / 100, hundred[1]
        cell = format_number(converted(length, self._length_unit, unit) / size)
        texts = [value for _, value, _ in self._samples("length") if isinstance(value, str)]
        if any("," in value for value in texts):
            cell = cell.replace(".", ",")
        if not unit and any(not value.rstrip()[-1].isdigit() for value in texts):
            cell = f"{cell} {self._length_unit}".strip()
        return self._typed(cell, self._columns("length")[0])

    def _day(self, field: Field, day: datetime.date) -> Written:
        known: list[tuple[str, datetime.date]] = []
        dated = (sample for sample in self._samples(field.column) if getattr(sample[2], field.name))
        for cell, value, car in islice(dated, _SAMPLES):
            if isinstance(value, datetime.date):
                return Written(day, cell)
            known.append((text(value), getattr(car, field.name)))
        return Written(day.strftime(_form_of_days(known)))


def _iso_day(cell: str) -> datetime.date | None:
    """Returns the day only if it reads back as the same text, as 2026-03-31 does."""
    try:
        day = datetime.date.fromisoformat(cell)
    except ValueError:
        return None
    return day if day.isoformat() == cell else None


def _groups_of_number(number: str, cells: int) -> list[str]:
    """A form has a European number in groups of digits, or a cell for each digit."""
    digits = european_digits(number)
    widths = next((own for own in (*GROUPS, (1,) * 12) if len(own) == cells), None)
    if not (digits and widths):
        return number.split()
    return [digits[start:stop] for start, stop in pairwise([0, *accumulate(widths)])]


def _form_of_days(known: Sequence[tuple[str, datetime.date]]) -> str:
    """Returns the format of most of these days, or else year first, which is never misread."""

    def digits(cell: str) -> str:
        return re.sub(r"\b0", "", cell.partition(" ")[0])

    return max(_DAYS, key=lambda form: sum(digits(d.strftime(form)) == digits(c) for c, d in known))
