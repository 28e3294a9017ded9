"""Reads an order: types with quantities, car numbers, or both."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from railpull._model.errors import InputError
from railpull._model.names import car_key, name_key, some
from railpull._model.order import Order, add_up
from railpull._model.reading import Notice
from railpull._model.yard import Yard
from railpull._read import limits
from railpull._read.book import open_book, sheets_to_try
from railpull._read.columns import Table, Wanted, parse_columns, tables_of
from railpull._read.entry import car_number, cell_at
from railpull._read.findings import Findings
from railpull._read.grid import Grid, Row, quoted
from railpull._read.settings import Flags
from railpull._read.source import Readable, load
from railpull._read.values import ROUNDED, could_be_thousands, is_rounded, parse_number
from railpull._read.vocabulary import mentions, role_of

_ROLES = ("type", "quantity", "car")
_CAR = re.compile(r"(?:\D*\d){6}.*|[A-Za-z]{2,4} ?\d{3,6}|.+/\d+")
_PROSE = re.compile(r"\d[./]\d\d?[./]\d|\d{4}-\d\d-\d\d|[^\W\d]{5}")
_TYPED_LINES = (
    re.compile(r"(?P<count>-?\d{1,4}) ?(?:[x×] | )(?P<type>\D.*)"),
    re.compile(r"(?P<type>.*?\S)(?: ?[=:] ?| [x×] ?| )(?P<count>-?\d{1,3})"),
)


def read_order(
    file: Readable,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    yard: Yard | None = None,
) -> Order:
    """The order in a file of any kind that `read_yard` takes, with or without a header.

    `columns` names headers by role: type, quantity, car. If the `yard` is given, its types and
    car numbers settle what would otherwise be guessed, such as the encoding.
    """
    chosen = {role: name for role, name in parse_columns(columns).items() if role in _ROLES}
    types = {car.type for t in (*yard.tracks, *yard.closed) for car in t.cars} if yard else set()
    book = open_book(load(file), encoding, [*Wanted((), (), chosen).words(), *types])
    warnings = list(book.warnings)
    names = sheets_to_try(book, sheet, "--order-sheet")
    found = [
        (name, grid, _header(grid, chosen)) for name in names for grid in [book.sheets[name]()]
    ]
    ranked = [entry for entry in found if entry[2] and "quantity" in entry[2][1][0].columns]
    yard_sheet = yard.reading.sheet if yard and yard.reading else None
    name, grid, header = (ranked or [entry for entry in found if entry[0] != yard_sheet] or found)[
        0
    ]
    if len(names) > 1:
        others = some([other for other in names if other != name])
        message = f"{book.file}: the order is read from {name}. There is also {others}."
        warnings.append(Notice("several sheets", f"{message} See --order-sheet."))
    if grid.height > limits.SHEET_ROWS:
        raise limits.too_many_rows(grid.place, limits.SHEET_ROWS)

    reader = _Lines(Findings(grid), types, yard)
    if header:
        reader.under_header(*header)
    else:
        reader.without_header()
    reader.findings.refuse_if_faulty()
    if not reader.lines and not reader.named:
        raise InputError(f"{grid.place} orders nothing. Write a type and a quantity on each row.")
    warnings += reader.findings.warnings
    return Order(add_up(reader.lines), tuple(reader.named.values()), warnings=tuple(warnings))


def whole_order(
    file: Readable | None, yard: Yard, flags: Flags, more: Mapping[str, int] | None = None
) -> Order | None:
    """The order file, the --want lines and `more`, added up. None if there are none of these."""
    lines = [*parse_wants(flags.get("want", ())), *(more or {}).items()]
    if file is None:
        return Order(add_up(lines)) if lines else None
    columns = parse_columns(flags.get("column"))
    order = read_order(file, columns=columns, sheet=flags.get("order-sheet"), yard=yard)
    return replace(order, quantities=add_up([*order.quantities.items(), *lines]))


def parse_wants(wants: Iterable[str]) -> list[tuple[str, int]]:
    """Order lines from TYPE=N."""
    lines = []
    for want in wants:
        kind, _, count = want.rpartition("=")
        quantity = parse_quantity(count.strip())
        if not kind.strip() or quantity is None:
            raise InputError(
                f"--want {want}: write TYPE=N with a whole number of 0 or more, as in Eanos=9."
            )
        lines.append((kind, quantity))
    return lines


def parse_quantity(text: str) -> int | None:
    found = parse_number(text.removeprefix("x").removeprefix("×").strip())
    if not found or could_be_thousands(text) or found[1] in ("%", "+", "?"):
        return None
    return int(found[0]) if found[0].is_integer() and 0 <= found[0] <= 1e9 else None


def _header(grid: Grid, chosen: dict[str, str]) -> tuple[int, list[Table]] | None:
    """The user's choice of headers may be meant for the yard list only, so it is tried first."""
    for number, row in islice(grid.rows(), 300):
        for required in (("type", "quantity"), ("car",)):
            for choice in (chosen, {"quantity": chosen.get("quantity", "")}, {}):
                wanted = Wanted(_ROLES, required, {k: v for k, v in choice.items() if v})
                if tables := tables_of(row, wanted):
                    return number, tables
    return None


class _Lines:
    def __init__(self, findings: Findings, types: set[str], yard: Yard | None) -> None:
        self.findings = findings
        self.lines: list[tuple[str, int]] = []
        self.named: dict[str, str] = {}  # as typed, by normal form
        self._types = set(map(name_key, types))
        self._numbers = {car_key(car.id) for car in yard.cars if car.id} if yard else set()

    def under_header(self, header: int, tables: list[Table]) -> None:
        for role in tables[0].clashes.keys() - {"car"}:
            self.findings.fault(header, tables[0].clash(role))
        for number, row in self.findings.grid.rows():
            for table in tables if number > header else ():
                self._row(number, row, table)

    def _row(self, number: int, row: Row, table: Table) -> None:
        kind, count = (
            " ".join(filter(None, (cell_at(row, at) for at in table.columns.get(role, ()))))
            for role in ("type", "quantity")
        )
        car = car_number(row, table)
        if "quantity" in table.columns:
            # Beside quantities, "ID" or "Number" may well just count the lines.
            car = car if self._is_car(car) else ""
        cells = [cell_at(row, at) for at in range(table.start, table.stop)]
        if cells == [cell_at(table.header, at) for at in range(table.start, table.stop)]:
            return
        if self._is_total(cells) and not self._is_car(car) and name_key(kind) not in self._types:
            return
        if car:
            self._name(number, car)
        if kind and count:
            self._line(number, kind, count)
        elif self._is_car(kind) and not car:
            self._name(number, kind)
        elif kind and not car:
            self._no_quantity(number, kind)
        elif count and not car:
            self.findings.fault(number, f"the quantity {count} has no type. Name the type.")

    def without_header(self) -> None:
        for number, cells in self._filled_rows():
            counts = [cell for cell in cells if parse_number(cell) and not self._is_car(cell)]
            cars = [cell for cell in cells if self._is_car(cell)]
            if len(cells) == 1 and car_key(cells[0]) in self._numbers:
                cars, counts = cells, []
            elif len(cells) == 1 and not cars:
                cells = self._typed(cells[0]) or cells
                counts = cells[1:]
            if self._is_total(cells) or all(map(role_of, cells)):
                continue
            if len(cells) == 2 and len(counts) == 1 and not cars:
                self._line(number, cells[1 - cells.index(counts[0])], counts[0])
            elif len(cells) == 2 and not cars and (counts or self.lines):
                self._line(number, cells[0], cells[1])
            elif cars and not counts and len(cells) - len(cars) <= 1:
                for car in cars:
                    self._name(number, car)
            elif len(cells) == 1 and name_key(cells[0]) in self._types:
                self._no_quantity(number, cells[0])
            elif self.lines or self.named or any(name_key(c) in self._types for c in cells):
                self.findings.fault(
                    number,
                    f"{quoted(cells)} is neither a type with a quantity nor a car number. Correct "
                    "it, or put the headers type and quantity above the right columns.",
                )
            else:
                self.findings.warn("title", number, f"{quoted(cells)} is read as a title.")

    def _filled_rows(self) -> Iterator[tuple[int, list[str]]]:
        for number, row in self.findings.grid.rows():
            if cells := list(filter(None, (cell_at(row, at) for at in range(len(row))))):
                yield number, cells

    def _typed(self, line: str) -> list[str] | None:
        """The type and quantity in a line such as "9 Eanos" or "Eanos: 9"."""
        found = next(filter(None, (form.fullmatch(line) for form in _TYPED_LINES)), None)
        if not found or name_key(line) in self._types:
            return None
        return [found["type"], found["count"]]

    def _is_car(self, cell: str) -> bool:
        if name_key(cell) in self._types:
            return False
        if not cell.isdecimal() and car_key(cell) in self._numbers:
            return True
        return bool(_CAR.fullmatch(cell) and not _PROSE.search(cell)) or is_rounded(cell)

    def _is_total(self, cells: Sequence[str]) -> bool:
        first = next((cell for cell in cells if cell and not cell.isdecimal()), "")
        return name_key(first) not in self._types and mentions("total", first)

    def _line(self, number: int, kind: str, count: str) -> None:
        quantity = parse_quantity(count)
        if quantity is None:
            fault = f'the quantity of {kind} is "{count}". Write a whole number of 0 or more.'
            self.findings.fault(number, fault)
        else:
            self.lines.append((kind, quantity))

    def _no_quantity(self, number: int, kind: str) -> None:
        if name_key(kind) in self._types or (not self._types and " " not in kind):
            self.findings.fault(number, f"{kind} has no quantity. Write one, or 0.")
        else:
            self.findings.warn("no quantity", number, f'"{kind}" has no quantity, and is ignored.')

    def _name(self, number: int, car: str) -> None:
        if is_rounded(car):
            self.findings.fault(number, ROUNDED.format(car))
        if car_key(car) in self.named:
            self.findings.warn("named twice", number, f"car {car} is named again, and counts once.")
        self.named.setdefault(car_key(car), car)
