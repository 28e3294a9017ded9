"""Reads an order: types with quantities, car numbers, or both."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Any

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import first_few, name_key
from railpull._model.order import Order, OrderLine, combined
from railpull._model.validation import as_names
from railpull._model.yard import Notice, Yard
from railpull._read.cells import limits
from railpull._read.cells.formats import grids_to_try, open_book
from railpull._read.cells.grid import Grid
from railpull._read.cells.source import Readable, load
from railpull._read.columns import own_headers
from railpull._read.own_documents import refuse_crew_sheet, refuse_parked_cars, refuse_saved_plan
from railpull._read.settings import Flags
from railpull._read.tables.headers import HEADER_ROWS, Table, parse_columns
from railpull._read.tables.notices import Notices
from railpull._read.tables.order_columns import OrderColumns
from railpull._read.tables.order_lines import OrderReader
from railpull._read.values.numbers import parse_quantity
from railpull._read.vocabulary import role_name, vocabulary

_QUANTITY_AND_COLON = re.compile(r"=([^=:]*):")


def read_order(
    file: Readable,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    yard: Yard | None = None,
    ignore_columns: Sequence[str] = (),
) -> Order:
    """Reads an order from a file of any kind that `read_yard` takes, with or without a header.

    `columns` names headers by role: type, quantity, car, to, rank. If the `yard` is given, a column
    that has the header of one of its list's own columns is a condition on each line, unless it is
    among the `ignore_columns`. The yard's types and car numbers also settle what would otherwise be
    guessed, such as the encoding.
    """
    source, chosen = load(file), parse_columns(columns)
    refuse_crew_sheet(source)
    types = {car.type for t in yard.all_tracks for car in t.cars} if yard else set()
    roles = OrderColumns(chosen, as_names(ignore_columns), yard)
    words = [
        *chosen.values(),
        *types,
        *vocabulary().special["order"],
        *(own_headers(yard) if yard else ()),
    ]
    book = open_book(source, encoding, words)
    refuse_saved_plan(book, "an order")
    if book.separator == "|" and not _first_header(book.sheets[""](), roles):
        book = open_book(source, encoding, words, separators="\t;,")  # as in Eanos|Eaos,5
    grids = grids_to_try(book, sheet, "order-sheet")
    refuse_parked_cars(book, grids.values())
    headers = {name: _first_header(grid, roles) for name, grid in grids.items()}

    def likeness(name: str) -> tuple[bool, bool, bool]:
        header = headers[name]
        is_yard = bool(yard and yard.reading and yard.reading.sheet == name)
        return bool(header and "quantity" in header[0].columns), not is_yard, bool(header)

    name = max(grids, key=likeness)
    if grids[name].height > limits.SHEET_ROWS:
        raise limits.too_many_rows(grids[name].place, limits.SHEET_ROWS)
    notices = Notices(grids[name])
    lines = OrderReader(notices, roles, yard, headed=bool(headers[name])).lines
    notices.refuse_if_faulty()
    if not lines:
        raise InputError(grids[name].place + " orders nothing. Write a type and a quantity a row.")
    warnings = [*book.warnings, *notices.warnings]
    if sheet is None and name and (len(grids) > 1 or book.format == "json"):
        others = first_few([other for other in grids if other != name])
        message = f"{book.file}: the order is read from {name} alone."
        if others:
            also = " There is also {others}: see {option}."
            message += Message(also, others=others, option=Option("order-sheet"))
        warnings.append(Notice("several sheets", message))
    return Order.of(lines, warnings=warnings)


def _first_header(grid: Grid, roles: OrderColumns) -> list[Table]:
    found = (roles.header(row) for _, row in islice(grid.rows(), HEADER_ROWS))
    return next(filter(None, found), [])


def is_order(file: Readable) -> bool:
    """Whether a file that names tracks is an order all the same, and no list of the yard.

    It is if it counts cars and does not place them by number, or if it sends them by rank.
    """
    roles = OrderColumns({}, (), None)
    for grid in grids_to_try(open_book(load(file)), None).values():
        if tables := _first_header(grid, roles):
            columns, others = tables[0].columns, {*map(role_name, tables[0].others().values())}
            counts = "quantity" in columns and not ("car" in columns and "track" in others)
            return counts or {"to", "rank"} <= columns.keys()
    return False


def whole_order(
    file: Readable | None, yard: Yard, flags: Flags, more: Mapping[str, Any] | None = None
) -> Order | None:
    """The order file, the --want lines and `more`, added up. None if there are none of these."""
    wants = parse_wants(flags.get("want", ()), yard)
    orders = [wants, Order(more or {})]
    if file is None:
        return combined(orders) if wants.quantities or more else None
    columns = parse_columns(flags.get("column"))
    sheet, ignored = flags.get("order-sheet"), flags.get("ignore-column", ())
    order = read_order(file, columns=columns, sheet=sheet, yard=yard, ignore_columns=ignored)
    return combined([order, *orders])


def parse_wants(wants: Iterable[str], yard: Yard | None = None) -> Order:
    """The order in lines such as TYPE=N and TYPE=N:DESTINATION."""
    kinds = {car.type for t in yard.all_tracks for car in t.cars} if yard else ()
    types = set(map(name_key, kinds))
    return Order.of(_want(want, types) for want in wants)


def _want(want: str, types: Set[str]) -> OrderLine:
    """A type and a destination may both hold = and :, so the yard's types decide where to cut."""
    cuts = [
        (want[: at.start()], at[1], want[at.end() :]) for at in _QUANTITY_AND_COLON.finditer(want)
    ]
    kind, _, count = want.rpartition("=")
    cuts.append((kind, count, ""))
    lines = [
        OrderLine(kind, quantity, to.strip())
        for kind, count, to in cuts
        if kind.strip() and (quantity := parse_quantity(count.strip())) is not None
    ]
    if not lines:
        said = "{option}: write TYPE=N with a whole number of 0 or more, as in Eanos=9. "
        said += 'A destination follows a colon, as in "Eanos=9:Hall 1".'
        raise InputError(Message(said, option=Option("want", want)))
    return next((line for line in lines if name_key(line.type) in types), lines[0])
