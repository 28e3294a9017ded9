"""Reads an order: types with quantities, car numbers, or both."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import islice
from typing import Any

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import first_few, name_key
from railpull._model.order import Order, OrderLine, combined
from railpull._model.yard import Notice, Yard
from railpull._read.cells import limits
from railpull._read.cells.formats import grids_to_try, open_book
from railpull._read.cells.grid import Grid
from railpull._read.cells.source import Readable, load
from railpull._read.own_documents import refuse_crew_sheet, refuse_parked_cars, refuse_saved_plan
from railpull._read.settings import Flags
from railpull._read.tables.headers import HEADER_ROWS, Table, parse_columns
from railpull._read.tables.notices import Notices
from railpull._read.tables.order_lines import Line, NamedCar, OrderLines, order_header
from railpull._read.values.numbers import parse_quantity

_QUANTITY_AND_COLON = re.compile(r"=([^=:]*):")


def read_order(
    file: Readable,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    yard: Yard | None = None,
) -> Order:
    """The order in a file of any kind that `read_yard` takes, with or without a header.

    `columns` names headers by role: type, quantity, car, to. If the `yard` is given, its types and
    car numbers settle what would otherwise be guessed, such as the encoding.
    """
    source, chosen = load(file), parse_columns(columns)
    refuse_crew_sheet(source)
    types = {car.type for t in (*yard.tracks, *yard.closed) for car in t.cars} if yard else set()
    book = open_book(source, encoding, [*chosen.values(), *types])
    refuse_saved_plan(book, "an order")
    if book.separator == "|" and not _first_header(book.sheets[""](), chosen):
        book = open_book(source, encoding, types, separators="\t;,")  # as in Eanos|Eaos,5
    grids = grids_to_try(book, sheet, "order-sheet")
    refuse_parked_cars(book, grids.values())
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
        raise InputError(grids[name].place + " orders nothing. Write a type and a quantity a row.")
    warnings = [*book.warnings, *notices.warnings]
    if sheet is None and name and (len(grids) > 1 or book.format == "json"):
        others = first_few([other for other in grids if other != name])
        message = f"{book.file}: the order is read from {name} alone."
        if others:
            also = " There is also {others}: see {option}."
            message += Message(also, others=others, option=Option("order-sheet"))
        warnings.append(Notice("several sheets", message))
    return replace(_order(read.lines, list(read.named.values())), warnings=tuple(warnings))


def _first_header(grid: Grid, chosen: Mapping[str, str]) -> list[Table]:
    found = (order_header(row, chosen) for _, row in islice(grid.rows(), HEADER_ROWS))
    return next(filter(None, found), [])


def whole_order(
    file: Readable | None, yard: Yard, flags: Flags, more: Mapping[str, Any] | None = None
) -> Order | None:
    """The order file, the --want lines and `more`, added up. None if there are none of these."""
    wants = parse_wants(flags.get("want", ()), yard)
    orders = [wants, Order(more or {})]
    if file is None:
        return combined(orders) if wants.quantities or more else None
    columns = parse_columns(flags.get("column"))
    order = read_order(file, columns=columns, sheet=flags.get("order-sheet"), yard=yard)
    return combined([order, *orders])


def parse_wants(wants: Iterable[str], yard: Yard | None = None) -> Order:
    """The order in lines such as TYPE=N and TYPE=N:DESTINATION."""
    kinds = {car.type for t in (*yard.tracks, *yard.closed) for car in t.cars} if yard else ()
    types = set(map(name_key, kinds))
    return _order([_want(want, types) for want in wants])


def _want(want: str, types: Set[str]) -> Line:
    """A type and a destination may both hold = and :, so the yard's types decide where to cut."""
    cuts = [
        (want[: at.start()], at[1], want[at.end() :]) for at in _QUANTITY_AND_COLON.finditer(want)
    ]
    kind, _, count = want.rpartition("=")
    cuts.append((kind, count, ""))
    lines = [
        Line(kind, quantity, to.strip())
        for kind, count, to in cuts
        if kind.strip() and (quantity := parse_quantity(count.strip())) is not None
    ]
    if not lines:
        said = "{option}: write TYPE=N with a whole number of 0 or more, as in Eanos=9. "
        said += 'A destination follows a colon, as in "Eanos=9:Hall 1".'
        raise InputError(Message(said, option=Option("want", want)))
    return next((line for line in lines if name_key(line.type) in types), lines[0])


def _order(lines: Sequence[Line], named: Sequence[NamedCar] = ()) -> Order:
    by_type = [OrderLine(line.type, line.quantity, line.to) for line in lines]
    return Order.of([*by_type, *(OrderLine(to=car.to, car=car.number) for car in named)])
