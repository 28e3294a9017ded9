"""Makes order lines and named cars of the rows of an order."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from railpull._model.messages import Message, Option
from railpull._model.names import car_key, name_key
from railpull._model.yard import Yard, places
from railpull._read.cells.grid import Row, is_error, merged_columns, quoted
from railpull._read.tables.car_rows import car_number, cell_at, joined
from railpull._read.tables.headers import Table, WantedColumns, tables_of
from railpull._read.tables.notices import Notices
from railpull._read.values.car_numbers import ROUNDED, is_rounded, looks_like_car_number
from railpull._read.values.numbers import parse_number, parse_quantity
from railpull._read.vocabulary import means, mentions, parse_flag, role_name, role_of, roles_in
from railpull._read.warnings.cells import errors_in

_ROLES = ("type", "quantity", "car", "take", "to")
_PLACE = re.compile(r"(?!.*(?:\d[./]\d\d?[./]\d|[^\W\d]{5})).+/\d+")  # TRACK/POSITION
_SMALL = re.compile(r"\d{1,3}")
_TYPED_LINES = (
    re.compile(r"(?P<count>-?\d{1,4}) ?(?:[x×|] | |\|)(?P<type>[^\d ].*)"),
    re.compile(r"(?P<type>.*?\S)(?: ?[=:|] ?| [x×] ?| )(?P<count>-?\d{1,3})"),
)
_COLUMN = (
    'the column {title} is not used, so "{value}" is no destination. If it says where the cars '
    "go, call it to, or give {option}."
)
_CELL = '"{value}" is not used. If the cars go there, add the headers type, quantity and to.'


class Line(NamedTuple):
    type: str
    quantity: int
    to: str = ""


class NamedCar(NamedTuple):
    number: str
    to: str


class _FreeRow(NamedTuple):
    """The cells of a row under no header, and those that are cars, numbers or the yard's types."""

    cells: list[str]
    cars: list[str]
    counts: list[str]
    types: list[str]

    def names_cars(self, above_header: bool) -> bool:
        """A car may have its type beside it. Above a header, other words make the row a title."""
        most_words = 0 if above_header and not self.types else 1
        return (
            bool(self.cars) and not self.counts and len(self.cells) - len(self.cars) <= most_words
        )

    def type_and_quantity(self, after_lines: bool) -> tuple[str, str] | None:
        cells, counts = self.cells, self.counts
        if self.cars or len(cells) < 2:
            return None
        if len(cells) > 2:  # the rest are remarks
            fits = counts == cells[1:2] and self.types in ([], cells[:1])
            return (cells[0], cells[1]) if fits else None
        if counts == cells[:1]:
            return cells[1], cells[0]
        return (cells[0], cells[1]) if counts or after_lines else None


def order_header(row: Row, chosen: Mapping[str, str]) -> list[Table]:
    """Returns the tables under a header. Chosen headers that it lacks may be the yard list's."""
    for required in (("type", "quantity"), ("car",)):
        for roles in (("type", "quantity", "car"), ("quantity",), ()) if chosen else ((),):
            own = {role: chosen[role] for role in roles if chosen.get(role)}
            to = {"to": chosen["to"]} if "to" in chosen else {}
            for named in (own | to, own) if to else (own,):
                if tables := tables_of(row, WantedColumns(_ROLES, required, named)):
                    return tables
    return []


class OrderLines:
    def __init__(
        self, notices: Notices, chosen: Mapping[str, str], yard: Yard | None, *, headed: bool
    ) -> None:
        self.lines: list[Line] = []
        self.named: dict[str, NamedCar] = {}  # by the normal form of the number
        self._notices, self._chosen, self._headed = notices, chosen, headed
        self._tables: list[Table] = []  # under the last header
        self._to = ""  # the destination of the row that is being read
        self._unused = UnusedDestinations(yard)
        cars = [car for _, _, car in places((*yard.tracks, *yard.closed))] if yard else []
        self._types = {name_key(car.type) for car in cars} - {""}
        self._type_of = {car_key(car.id): name_key(car.type) for car in cars if car.id}
        rows = [
            (at, row) for at, row in notices.grid.rows() if _filled(row) or any(map(is_error, row))
        ]
        self._one_column = all(len(_filled(row)) == 1 for _, row in rows)
        for number, row in rows:
            ordered = len(self.lines) + len(self.named)
            self._read_row(number, row)
            if len(self.lines) + len(self.named) > ordered:
                self._check_styling(number, row)
        self._unused.warn(notices)

    def _read_row(self, number: int, row: Row) -> None:
        tables, cells = self._tables, _filled(row)
        if (tables or not self._headed) and self._has_errors(number, row, tables):
            return
        if (
            self._headed
            and (header := order_header(row, self._chosen))
            and not self._is_line(cells)
        ):
            self._tables = header
            for role in header[0].clashes.keys() - {"car"}:
                self._notices.fault(number, header[0].clash(role))
        elif not tables:
            self._free_row(number, row, cells)
        elif any(map(parse_number, beyond := _filled(row[len(tables[0].header) :]))):
            self._notices.fault(number, f"{quoted(beyond)} has no header. Add one, or remove it.")
        else:
            for table in tables:
                self._table_row(number, row, table)

    def _has_errors(self, number: int, row: Row, tables: list[Table]) -> bool:
        """Reports the row's error cells, and says whether they spoil it. A remark does not."""
        notices = self._notices
        errors = errors_in(number, row, tables or [Table([], 0, 0, {}, {})])
        for cell in errors:
            if cell.role or not tables:
                notices.fault(number, f"{cell.described(notices.grid)}. {cell.remedy}")
            else:
                notices.warn(
                    "error cell", number, f"{cell.described(notices.grid)}. It is not used."
                )
        return any(cell.role or not tables for cell in errors)

    def _check_styling(self, number: int, row: Row) -> None:
        styling = self._notices.grid.styling
        struck = any((number, at) in styling.struck_cells for at in range(len(row)))
        if struck or number in styling.hidden_rows:
            how = "struck through" if struck else "hidden"
            message = f"{quoted(row)} is {how}, but is ordered. If it is cancelled, delete the row."
            self._notices.warn(how, number, message)

    def _table_row(self, number: int, row: Row, table: Table) -> None:
        kind, count, to = (
            joined(row, table.columns.get(r, ())) for r in ("type", "quantity", "to")
        )
        car = car_number(row, table)
        self._to = self._to if means("ditto", to) else to
        self._unused.see_row(number, row, table)
        if not kind and name_key(car) in self._types:
            kind, car = car, ""
        elif not car and not count and self._is_car(kind):
            kind, car = "", kind
        if self._is_total(kind or next(iter(_filled(row[table.start : table.stop])), "")):
            return
        is_named = bool(car) and self._names_a_car(number, car, kind, table)
        if is_named and not _is_declined(row, table, count):
            self._name(number, car)
        merged = merged_columns(row)
        if count and merged.intersection(table.columns["quantity"]):
            if merged.isdisjoint(table.columns.get("type", ())) and kind and not is_named:
                self._notices.fault(number, f"{kind} shares a quantity. For any mix, write A|B.")
        else:
            self._type_and_quantity(number, kind, count, is_named)

    def _type_and_quantity(self, number: int, kind: str, count: str, is_named: bool) -> None:
        if kind and count:
            self._line(number, kind, count)
        elif kind and not is_named:
            self._no_quantity(number, kind)
        elif count and not is_named:
            self._notices.fault(number, f"the quantity {count} has no type. Name the type.")

    def _names_a_car(self, number: int, cell: str, kind: str, table: Table) -> bool:
        """A small number under "ID", "Number" or "Wagen" may count the lines, or the cars."""
        if not (kind and _SMALL.fullmatch(cell)):
            return True
        if "quantity" not in table.columns and self._type_of.get(cell) != name_key(kind):
            self._notices.fault(
                number,
                f"{cell} under {table.title('car')} is not the number of a {kind} in the yard. "
                + Message(
                    "If it is the quantity, give {option}.",
                    option=Option("column", f"quantity={table.title('car')}"),
                ),
            )
        return "quantity" not in table.columns

    def _free_row(self, number: int, row: Row, cells: list[str]) -> None:
        """Reads a row that has no header above it, by what its cells look like."""
        if len(cells) == 1 and car_key(cells[0]) in self._type_of:
            self._name(number, cells[0])
            return
        free = self._classified(cells)
        if all(map(role_of, free.cells)) or (
            not free.types and any(map(self._is_total, free.cells[:2]))
        ):
            return
        if merged_columns(row):
            self._notices.fault(number, "cells are merged. Split them, or add a header.")
        elif free.names_cars(above_header=self._headed):
            for car in free.cars:
                self._name(number, car)
        elif self._headed and not free.types:
            if free.counts and len(free.cells) == 2:
                self._notices.warn("title", number, f"{quoted(free.cells)} is read as a title.")
        elif line := free.type_and_quantity(after_lines=bool(self.lines)):
            self._line(number, *line)
            self._unused.see_remarks(number, free.cells[2:])
        else:
            self._odd_row(number, free)

    def _classified(self, cells: list[str]) -> _FreeRow:
        cells = (len(cells) == 1 and self._typed(cells[0])) or cells
        cars = list(filter(self._is_car, cells))
        counts = [cell for cell in cells if parse_number(cell) and cell not in cars]
        return _FreeRow(cells, cars, counts, [c for c in cells if name_key(c) in self._types])

    def _odd_row(self, number: int, free: _FreeRow) -> None:
        if len(free.cells) == 1 and free.types:
            self._no_quantity(number, free.cells[0])
        elif self.lines or self.named or free.types:
            self._notices.fault(
                number,
                f"{quoted(free.cells)} is neither a type with a quantity nor a car number. Correct "
                "it, or put the headers type and quantity above the right columns.",
            )
        else:
            self._notices.warn("title", number, f"{quoted(free.cells)} is read as a title.")

    def _typed(self, line: str) -> list[str] | None:
        """The type and quantity in a line such as "9 Eanos", but not in a title like "Week 52"."""
        found = next(filter(None, (form.fullmatch(line) for form in _TYPED_LINES)), None)
        if not found or name_key(line) in self._types or (self._is_car(line) and "=" not in line):
            return None
        plausible = self._one_column or name_key(found["type"]) in self._types
        return [found["type"], found["count"]] if plausible else None

    def _is_line(self, cells: list[str]) -> bool:
        """Whether the row has a number or a car, and so is no header even if it says "wagon"."""
        return any(cell.isdecimal() or self._is_car(cell) for cell in cells)

    def _is_car(self, cell: str) -> bool:
        if name_key(cell) in self._types or "|" in cell:
            return False
        if not cell.isdecimal() and car_key(cell) in self._type_of:
            return True
        return looks_like_car_number(cell) or bool(_PLACE.fullmatch(cell)) or is_rounded(cell)

    def _is_total(self, cell: str) -> bool:
        return name_key(cell) not in self._types and mentions("total", cell)

    def _line(self, number: int, kind: str, count: str) -> None:
        quantity = parse_quantity(count)
        if quantity is None:
            fault = f'the quantity of {kind} is "{count}". Write a whole number of 0 or more.'
            self._notices.fault(number, fault)
        else:
            self.lines.append(Line(kind, quantity, self._to))

    def _no_quantity(self, number: int, kind: str) -> None:
        if name_key(kind) in self._types or (not self._types and " " not in kind):
            self._notices.fault(number, f"{kind} has no quantity. Write one, or 0.")
        else:
            self._notices.warn("no quantity", number, f'"{kind}" has no quantity, and is ignored.')

    def _name(self, number: int, car: str) -> None:
        if is_rounded(car):
            self._notices.fault(number, ROUNDED.format(car))
        first = self.named.get(car_key(car))
        if first and name_key(first.to) != name_key(self._to):
            self._notices.fault(number, f"car {car} is named again, for another track. Keep one.")
        elif first:
            self._notices.warn("named twice", number, f"car {car} is named again, and counts once.")
        self.named.setdefault(car_key(car), NamedCar(car, self._to))


def _is_declined(row: Row, table: Table, count: str) -> bool:
    """Whether a row names a car, but does not order it."""
    unmarked = "take" in table.columns and not parse_flag(joined(row, table.columns["take"][:1]))
    return unmarked or parse_quantity(count) == 0


def _filled(row: Row) -> list[str]:
    return list(filter(None, (cell_at(row, at) for at in range(len(row)))))


class UnusedDestinations:
    """Warns of the cells of an order that seem to say where cars go, but were not read so."""

    def __init__(self, yard: Yard | None) -> None:
        self._yard = yard
        self._tracks = {name_key(t.name) for t in (*yard.tracks, *yard.closed)} if yard else set()
        self._first: dict[str, tuple[int, str]] = {}  # the first such cell under each header

    def see_row(self, number: int, row: Row, table: Table) -> None:
        for column, title in table.others().items() if "to" not in table.columns else ():
            cell = cell_at(row, column)
            if cell and title not in self._first and self._leads_away(title, cell, table):
                self._first[title] = number, cell

    def see_remarks(self, number: int, cells: list[str]) -> None:
        for cell in filter(self._is_workplace, cells):
            self._first.setdefault("", (number, cell))

    def warn(self, notices: Notices) -> None:
        for title, (number, cell) in self._first.items():
            option = Option("column", f"to={title}")
            message = Message(_COLUMN if title else _CELL, title=title, value=cell, option=option)
            notices.warn("column not used", number, message)

    def _leads_away(self, title: str, cell: str, table: Table) -> bool:
        if role_name(title) == "to" or name_key(cell) in self._tracks:
            return False  # the user has switched it off, or it says where a car stands now
        roles = roles_in(title)
        if "track" in roles and "car" in table.columns and not self._yard:
            return False
        if "since" in roles or not any(map(str.isalnum, cell)):
            return False
        named = "track" in roles or ("to" in roles and len(title.split()) < 3)
        return named or mentions("workplace", title) or self._is_workplace(cell)

    def _is_workplace(self, cell: str) -> bool:
        short = len(cell.split()) <= 3
        return short and mentions("workplace", cell) and name_key(cell) not in self._tracks
