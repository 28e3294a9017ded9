"""Reads an order: types with quantities, car numbers, or both."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice

from railpull._model.errors import InputError
from railpull._model.names import some
from railpull._model.order import Order, add_up
from railpull._model.reading import Notice
from railpull._model.yard import Yard
from railpull._read.cells import limits
from railpull._read.cells.formats import open_book, sheets_to_try
from railpull._read.cells.grid import Grid
from railpull._read.cells.source import Readable, load
from railpull._read.settings import Flags
from railpull._read.tables.headers import HEADER_ROWS, Table, parse_columns
from railpull._read.tables.notices import Notices
from railpull._read.tables.order_lines import OrderLines, order_header
from railpull._read.values.numbers import parse_quantity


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
    source, chosen = load(file), parse_columns(columns)
    types = {car.type for t in (*yard.tracks, *yard.closed) for car in t.cars} if yard else set()
    book = open_book(source, encoding, [*chosen.values(), *types])
    if book.separator == "|" and not _first_header(book.sheets[""](), chosen):
        book = open_book(source, encoding, types, separators="\t;,")  # as in Eanos|Eaos,5
    grids = {name: book.sheets[name]() for name in sheets_to_try(book, sheet, "--order-sheet")}
    headers = {name: _first_header(grid, chosen) for name, grid in grids.items()}

    def likeness(name: str) -> tuple[bool, bool, bool]:
        header = headers[name]
        is_yard = bool(yard and yard.reading and yard.reading.sheet == name)
        return bool(header and "quantity" in header[0].columns), not is_yard, bool(header)

    name = max(grids, key=likeness)
    if grids[name].height > limits.SHEET_ROWS:
        raise limits.too_many_rows(grids[name].place, limits.SHEET_ROWS)
    notices = Notices(grids[name])
    read = OrderLines(notices, chosen, yard, headed=bool(headers[name]))
    notices.refuse_if_faulty()
    if not read.lines and not read.named:
        raise InputError(f"{grids[name].place} orders nothing. Write a type and a quantity a row.")
    warnings = [*book.warnings, *notices.warnings]
    if sheet is None and name and (len(grids) > 1 or book.format == "json"):
        others = some([other for other in grids if other != name])
        message = f"{book.file}: the order is read from {name} alone."
        message += f" There is also {others}: see --order-sheet." * bool(others)
        warnings.append(Notice("several sheets", message))
    return Order(add_up(read.lines), tuple(read.named.values()), warnings=tuple(warnings))


def _first_header(grid: Grid, chosen: Mapping[str, str]) -> list[Table]:
    found = (order_header(row, chosen) for _, row in islice(grid.rows(), HEADER_ROWS))
    return next(filter(None, found), [])


def whole_order(
    file: Readable | None, yard: Yard, flags: Flags, more: Mapping[str, float] | None = None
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
