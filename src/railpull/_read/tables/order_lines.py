"""Makes order lines and named cars of the rows of an order."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from railpull._model.messages import Message, Option
from railpull._model.names import car_key, name_key
from railpull._model.yard import Yard, places
from railpull._read.cells.grid import Row, is_error, merged_columns, quoted
from railpull._read.leftovers.destinations import UnusedDestinations
from railpull._read.leftovers.error_cells import errors_in
from railpull._read.tables.car_rows import car_number, cell_at, joined
from railpull._read.tables.headers import Table, Wanted, tables_of
from railpull._read.tables.notices import Notices
from railpull._read.values.car_numbers import ROUNDED, is_rounded, looks_like_car_number
from railpull._read.values.numbers import parse_number, parse_quantity
from railpull._read.values.yes_no import parse_flag
from railpull._read.vocabulary import means, mentions, role_of

_ROLES = ("type", "quantity", "car", "take", "to")
_PLACE = re.compile(r"(?!.*(?:\d[./]\d\d?[./]\d|[^\W\d]{5})).+/\d+")  # TRACK/POSITION
_SMALL = re.compile(r"\d{1,3}")
_TYPED_LINES = (
    re.compile(r"(?P<count>-?\d{1,4}) ?(?:[x×|] | |\|)(?P<type>[^\d ].*)"),
    re.compile(r"(?P<type>.*?\S)(?: ?[=:|] ?| [x×] ?| )(?P<count>-?\d{1,3})"),
)


class Line(NamedTuple):
    type: str
    quantity: int
    to: str = ""


class NamedCar(NamedTuple):
    number: str
    to: str


def order_header(row: Row, chosen: Mapping[str, str]) -> list[Table]:
    """The user's choice of headers may be meant for the yard list only, so it is only tried."""
    for required in (("type", "quantity"), ("car",)):
        for roles in (("type", "quantity", "car"), ("quantity",), ()) if chosen else ((),):
            own = {role: chosen[role] for role in roles if chosen.get(role)}
            to = {"to": chosen["to"]} if "to" in chosen else {}
            for named in (own | to, own) if to else (own,):
                if tables := tables_of(row, Wanted(_ROLES, required, named)):
                    return tables
    return []


class OrderLines:
    def __init__(
        self, notices: Notices, chosen: Mapping[str, str], yard: Yard | None, *, headed: bool
    ) -> None:
        self.lines: list[Line] = []
        self.named: dict[str, NamedCar] = {}  # by the normal form of the number
        self._to = ""  # the destination of the row that is being read
        self._unused = UnusedDestinations(yard)
        self._notices = notices
        cars = [car for _, _, car in places((*yard.tracks, *yard.closed))] if yard else []
        self._types = {name_key(car.type) for car in cars} - {""}
        self._type_of = {car_key(car.id): name_key(car.type) for car in cars if car.id}
        everything = ((at, row, _filled(row)) for at, row in notices.grid.rows())
        rows = [
            (at, row, cells) for at, row, cells in everything if cells or any(map(is_error, row))
        ]
        self._one_column = all(len(cells) == 1 for _, _, cells in rows)
        tables: list[Table] = []
        for number, row, cells in rows:
            ordered = len(self.lines) + len(self.named)
            if (tables or not headed) and self._has_errors(number, row, tables):
                continue
            if headed and (header := order_header(row, chosen)) and not self._is_line(cells):
                tables = header
                for role in tables[0].clashes.keys() - {"car"}:
                    notices.fault(number, tables[0].clash(role))
            elif not tables and cells:
                self._free_row(number, row, cells, above_header=headed)
            elif not tables:
                continue
            elif any(map(parse_number, beyond := _filled(row[len(tables[0].header) :]))):
                notices.fault(number, f"{quoted(beyond)} has no header. Add one, or remove it.")
            else:
                for table in tables:
                    self._table_row(number, row, table)
            if len(self.lines) + len(self.named) > ordered:
                self._check_looks(number, row)
        self._unused.warn(notices)

    def _has_errors(self, number: int, row: Row, tables: list[Table]) -> bool:
        """An error in a remark is only worth a warning."""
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

    def _check_looks(self, number: int, row: Row) -> None:
        looks = self._notices.grid.looks
        struck = any((number, at) in looks.struck_cells for at in range(len(row)))
        if struck or number in looks.hidden_rows:
            how = "struck through" if struck else "hidden"
            message = f"{quoted(row)} is {how}, but is ordered. If it is cancelled, delete the row."
            self._notices.warn(how, number, message)

    def _table_row(self, number: int, row: Row, table: Table) -> None:
        columns, merged = table.columns, merged_columns(row)
        kind, count = (joined(row, columns.get(role, ())) for role in ("type", "quantity"))
        car, to = car_number(row, table), joined(row, columns.get("to", ()))
        self._to = self._to if means("ditto", to) else to
        self._unused.see_row(number, row, table)
        if not kind and name_key(car) in self._types:
            kind, car = car, ""
        elif not car and not count and self._is_car(kind):
            kind, car = "", kind
        if self._is_total(kind or next(iter(_filled(row[table.start : table.stop])), "")):
            return
        if car and not self._names_a_car(number, car, kind, table):
            car = ""
        elif car:
            refused = "take" in columns and not parse_flag(joined(row, columns["take"][:1]))
            if not refused and parse_quantity(count) != 0:
                self._name(number, car)
        if count and merged.intersection(columns["quantity"]):
            if merged.isdisjoint(columns.get("type", ())) and kind and not car:
                self._notices.fault(number, f"{kind} shares a quantity. For any mix, write A|B.")
        elif kind and count:
            self._line(number, kind, count)
        elif kind and not car:
            self._no_quantity(number, kind)
        elif count and not car:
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

    def _free_row(self, number: int, row: Row, cells: list[str], *, above_header: bool) -> None:
        if len(cells) == 1 and car_key(cells[0]) in self._type_of:
            self._name(number, cells[0])
            return
        cells = (len(cells) == 1 and self._typed(cells[0])) or cells
        cars = [cell for cell in cells if self._is_car(cell)]
        counts = [cell for cell in cells if parse_number(cell) and cell not in cars]
        known = [cell for cell in cells if name_key(cell) in self._types]
        if (not known and any(map(self._is_total, cells[:2]))) or all(map(role_of, cells)):
            return
        # A car may have its type beside it. Above a header, other words make the row a title.
        beside = len(cells) - len(cars)
        if merged_columns(row):
            self._notices.fault(number, "cells are merged. Split them, or add a header.")
        elif cars and not counts and beside <= bool(known or not above_header):
            for car in cars:
                self._name(number, car)
        elif above_header and not known:
            if counts and len(cells) == 2:
                self._notices.warn("title", number, f"{quoted(cells)} is read as a title.")
        elif len(cells) == 2 and len(counts) == 1 and not cars:
            self._line(number, cells[1 - cells.index(counts[0])], counts[0])
        elif len(cells) == 2 and not cars and (counts or self.lines):
            self._line(number, cells[0], cells[1])
        elif counts == cells[1:2] != [] and not cars and known in ([], cells[:1]):
            self._line(number, cells[0], cells[1])  # and a remark
            self._unused.see_remarks(number, cells[2:])
        elif len(cells) == 1 and known:
            self._no_quantity(number, cells[0])
        elif self.lines or self.named or known:
            self._notices.fault(
                number,
                f"{quoted(cells)} is neither a type with a quantity nor a car number. Correct "
                "it, or put the headers type and quantity above the right columns.",
            )
        else:
            self._notices.warn("title", number, f"{quoted(cells)} is read as a title.")

    def _typed(self, line: str) -> list[str] | None:
        """The type and quantity in a line such as "9 Eanos", but not in a title like "Week 52"."""
        found = next(filter(None, (form.fullmatch(line) for form in _TYPED_LINES)), None)
        if not found or name_key(line) in self._types or (self._is_car(line) and "=" not in line):
            return None
        plausible = self._one_column or name_key(found["type"]) in self._types
        return [found["type"], found["count"]] if plausible else None

    def _is_line(self, cells: list[str]) -> bool:
        """A remark such as "wagon" does not make a row a header."""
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


def _filled(row: Row) -> list[str]:
    return list(filter(None, (cell_at(row, at) for at in range(len(row)))))
