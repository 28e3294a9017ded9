"""Makes order lines and named cars of the rows of an order."""

import re
from typing import NamedTuple

from railpull._model.conditions import Condition
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, name_key
from railpull._model.order import ANY_TYPE, OrderLine
from railpull._model.yard import Yard, places
from railpull._read.cells.grid import Row, is_error, merged_columns, quoted
from railpull._read.tables.car_rows import car_number, cell_at, joined
from railpull._read.tables.headers import Table
from railpull._read.tables.notices import Notices
from railpull._read.tables.order_columns import OrderColumns
from railpull._read.values.car_numbers import ROUNDED, is_rounded, looks_like_car_number
from railpull._read.values.numbers import parse_number, parse_quantity
from railpull._read.vocabulary import means, mentions, parse_flag, role_of
from railpull._read.warnings.cells import errors_in

_PLACE = re.compile(r"(?!.*(?:\d[./]\d\d?[./]\d|[^\W\d]{5})).+/\d+")  # TRACK/POSITION
_SMALL = re.compile(r"\d{1,3}")
_TYPED_LINES = (
    re.compile(r"(?P<count>-?\d{1,4}) ?(?:[x×|] | |\|)(?P<type>[^\d ].*)"),
    re.compile(r"(?P<type>.*?\S)(?: ?[=:|] ?| [x×] ?| )(?P<count>-?\d{1,3})"),
)


class _Terms(NamedTuple):
    """What a row says of its cars, besides which and how many they are."""

    to: str = ""
    rank: int | None = None
    where: tuple[Condition, ...] = ()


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


class OrderReader:
    """Reads the rows of an order into `lines`, with or without a header."""

    def __init__(
        self, notices: Notices, columns: OrderColumns, yard: Yard | None, *, headed: bool
    ) -> None:
        self.lines: list[OrderLine] = []
        self._named: dict[str, OrderLine] = {}  # by the normal form of the number
        self._notices, self._columns, self._headed = notices, columns, headed
        self._tables: list[Table] = []  # under the last header
        self._terms = _Terms()  # of the row that is being read
        cars = [car for _, _, car in places(yard.all_tracks)] if yard else []
        self._types = {name_key(car.type) for car in cars} - {""}
        self._type_of = {car_key(car.id): name_key(car.type) for car in cars if car.id}
        rows = [
            (at, row) for at, row in notices.grid.rows() if _filled(row) or any(map(is_error, row))
        ]
        self._one_column = all(len(_filled(row)) == 1 for _, row in rows)
        for number, row in rows:
            ordered = len(self.lines)
            self._read_row(number, row)
            if len(self.lines) > ordered:
                self._check_styling(number, row)
        columns.report(notices)

    def _read_row(self, number: int, row: Row) -> None:
        tables, cells = self._tables, _filled(row)
        if (tables or not self._headed) and self._has_errors(number, row, tables):
            return
        if self._headed and (header := self._columns.header(row)) and not self._is_line(cells):
            self._tables = header
            for role in header[0].clashes.keys() - {"car"}:
                self._notices.fault(number, header[0].clash(role))
        elif not tables:
            self._free_row(number, row, cells)
        elif any(map(parse_number, beyond := _filled(row[len(tables[0].header) :]))):
            self._notices.fault(number, f"{quoted(beyond)} has no header. Add one, or remove it.")
        else:
            for table in tables:
                ordered = len(self.lines)
                self._table_row(number, row, table)
                line = self.lines[-1] if len(self.lines) > ordered else None
                self._columns.see_row(number, row, table, line)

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
        kind, count = (joined(row, table.columns.get(role, ())) for role in ("type", "quantity"))
        car = car_number(row, table)
        if not kind and name_key(car) in self._types:
            kind, car = car, ""
        elif not car and not count and self._is_car(kind):
            kind, car = "", kind
        if self._is_total(kind or next(iter(_filled(row[table.start : table.stop])), "")):
            return
        self._terms = self._terms_of(number, row, table)
        is_named = bool(car) and self._names_a_car(number, car, kind, table)
        if is_named and not _is_declined(row, table, count):
            self._name(number, car)
        merged = merged_columns(row)
        if count and merged.intersection(table.columns["quantity"]):
            if merged.isdisjoint(table.columns.get("type", ())) and kind and not is_named:
                self._notices.fault(number, f"{kind} shares a quantity. For any mix, write A|B.")
        else:
            self._type_and_quantity(number, kind, count, is_named)

    def _terms_of(self, number: int, row: Row, table: Table) -> _Terms:
        """Reads the destination, rank and conditions. A ditto mark repeats the row above."""
        above, cells = self._terms, {at: cell_at(row, at) for at in table.columns.get("where", ())}
        to, rank = (joined(row, table.columns.get(role, ())) for role in ("to", "rank"))
        ranked = above.rank if means("ditto", rank) else parse_quantity(rank.rstrip("."))
        if rank and ranked is None and not means("ditto", rank):
            fault = f'the rank is "{rank}". Write a whole number of 0 or more, or leave it blank.'
            self._notices.fault(number, fault)
        where: list[Condition] = []
        for at, cell in cells.items():
            header = self._columns.list_header(table.header[at])
            if means("ditto", cell):
                where += [condition for condition in above.where if condition.column == header]
            elif cell:
                where.append(Condition(header, "=", cell))
        return _Terms(above.to if means("ditto", to) else to, ranked, tuple(where))

    def _type_and_quantity(self, number: int, kind: str, count: str, is_named: bool) -> None:
        if kind and count:
            self._line(number, kind, count)
        elif kind and not is_named:
            self._no_quantity(number, kind)
        elif count and self._terms.where and not is_named:
            self._line(number, ANY_TYPE, count)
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
            words = [cell for cell in free.cells if cell not in (*free.cars, *free.types)]
            self._columns.see_remarks(number, words, free.cars[0])
        elif self._headed and not free.types:
            self._columns.see_title(number, free.cells)
            if free.counts and len(free.cells) == 2:
                self._notices.warn("title", number, f"{quoted(free.cells)} is read as a title.")
        elif line := free.type_and_quantity(after_lines=len(self.lines) > len(self._named)):
            self._line(number, *line)
            self._columns.see_remarks(number, free.cells[2:])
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
        elif self.lines or free.types:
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
            to, rank, where = self._terms
            self.lines.append(OrderLine(kind, quantity, to, rank=rank, where=where))

    def _no_quantity(self, number: int, kind: str) -> None:
        if name_key(kind) in self._types or (not self._types and " " not in kind):
            self._notices.fault(number, f"{kind} has no quantity. Write one, or 0.")
        else:
            self._notices.warn("no quantity", number, f'"{kind}" has no quantity, and is ignored.')

    def _name(self, number: int, car: str) -> None:
        """A named car goes whatever its row says in the list's own columns."""
        if is_rounded(car):
            self._notices.fault(number, ROUNDED.format(car))
        line = OrderLine(to=self._terms.to, car=car, rank=self._terms.rank)
        first = self._named.setdefault(car_key(car), line)
        if first is line:
            self.lines.append(line)
        elif name_key(first.to) != name_key(line.to):
            self._notices.fault(number, f"car {car} is named again, for another track. Keep one.")
        elif first.rank != line.rank:
            self._notices.fault(number, f"car {car} is named again, with another rank. Keep one.")
        else:
            self._notices.warn("named twice", number, f"car {car} is named again, and counts once.")


def _is_declined(row: Row, table: Table, count: str) -> bool:
    """Whether a row names a car, but does not order it."""
    unmarked = "take" in table.columns and not parse_flag(joined(row, table.columns["take"][:1]))
    return unmarked or parse_quantity(count) == 0


def _filled(row: Row) -> list[str]:
    return list(filter(None, (cell_at(row, at) for at in range(len(row)))))
