"""The rows of a list of tracks: their ends, extra cost and room, and whether they are closed."""

from itertools import islice
from typing import Any, NamedTuple

from railpull._model.names import name_key
from railpull._read.cells.grid import Grid, Row, content, quoted
from railpull._read.leftovers.error_cells import errors_in
from railpull._read.tables.car_rows import cell_at
from railpull._read.tables.headers import HEADER_ROWS, Table, Wanted, tables_of
from railpull._read.tables.notices import Notices
from railpull._read.values.lengths import header_unit, parse_length
from railpull._read.values.numbers import could_be_thousands, parse_number, parse_quantity
from railpull._read.values.yes_no import parse_flag
from railpull._read.vocabulary import means, role_name

_VALUES = ("ends", "extra_cost", "capacity", "length")
_WANTED = Wanted(("track", *_VALUES, "usable_length", "closed"), ("track",))


class TrackRow(NamedTuple):
    """`values` has the fields of `Track` for which the list has a column."""

    number: int
    name: str  # or a pattern
    values: dict[str, Any]
    length_unit: str
    closed: bool


def track_header(grid: Grid) -> tuple[int, Table] | None:
    for number, row in islice(grid.rows(), HEADER_ROWS):
        for table in tables_of(row, _WANTED):
            if usable := table.columns.pop("usable_length", None):
                table.columns["length"] = usable
                table.clashes.pop("length", None)
            if len(table.columns) > 1 and not table.clashes:
                return number, table
    return None


def track_rows(header: int, table: Table, notices: Notices) -> list[TrackRow]:
    if lacking := [role for role in _VALUES if role not in table.columns]:
        for title in table.others().values():
            if role_name(title) != "remark":
                advice = f"Should it be called {' or '.join(lacking)}?"
                notices.warn("track list", header, f"{title} is ignored. {advice}")
    rows = []
    for number, row in notices.grid.rows():
        name = cell_at(row, table.columns["track"][0])
        if number <= header or name == table.title("track") or means("total", name):
            continue
        for cell in (cell for cell in errors_in(number, row, [table]) if cell.role):
            message = f"{cell.described(notices.grid)}. It is read as empty. {cell.remedy}"
            notices.warn("error cell", number, message)
        if name:
            rows.append(_track_row(number, name, row, table, notices))
        elif any(cell_at(row, columns[0]) for columns in table.columns.values()):
            message = f"{quoted(row)} names no track, and is ignored. Write the name on each row."
            notices.warn("track list", number, message)
    return rows


def _track_row(number: int, name: str, row: Row, table: Table, notices: Notices) -> TrackRow:
    cells = {role: cell_at(row, columns[0]) for role, columns in table.columns.items()}
    # A cell that a spreadsheet holds as a number has one reading, whatever its digits.
    typed = {
        role
        for role, (at, *_) in table.columns.items()
        if type(row[at : at + 1] and row[at]) is str
    }
    if any(map(content, row[len(table.header) :])):
        notices.fault(number, "it has more cells than the header. Write decimals with a point.")
    values: dict[str, Any] = {}
    if "ends" in cells:
        values["ends"] = _ends(cells["ends"], number, notices)
    if "extra_cost" in cells:
        values["extra_cost"] = _cost(cells["extra_cost"], "extra_cost" in typed, number, notices)
    if "capacity" in cells:
        values["capacity"] = _capacity(cells["capacity"], number, notices)
    unit = ""
    if cell := cells.get("length"):
        length = parse_length(cell, header_unit(table.title("length")), large="length" in typed)
        if not length and parse_quantity(cell) != 0:
            notices.fault(number, f'the length is "{cell}". Write it like 450, or leave it blank.')
        values["length"], unit = length or (0, "")
    elif "length" in cells:
        values["length"] = None
    return TrackRow(number, name, values, unit, _closed(cells.get("closed", ""), number, notices))


def _closed(cell: str, number: int, notices: Notices) -> bool:
    if (closed := role_name(cell) == "closed" or parse_flag(cell)) is None:
        notices.fault(number, f'closed is "{cell}". Write yes, or leave it blank.')
    return bool(closed)


def _ends(cell: str, number: int, notices: Notices) -> str:
    word = name_key(cell).rstrip(".")
    if cell and not (means("head", word) or means("both", word)):
        notices.fault(number, f'ends is "{cell}". Write head or both.')
    return "both" if means("both", word) else "head"


def _cost(cell: str, typed: bool, number: int, notices: Notices) -> float:
    cost = parse_number(cell.lstrip("€$£ ") or "0")
    if not cost or not 0 <= cost[0] <= 1e12:
        notices.fault(number, f'the extra cost is "{cell}". Write a number of 0 or more.')
    elif typed and could_be_thousands(cell):
        notices.fault(number, f'the extra cost "{cell}" has two readings. Write 1250 or 1.25.')
    return cost[0] if cost else 0


def _capacity(cell: str, number: int, notices: Notices) -> int | None:
    capacity, measured = parse_quantity(cell), parse_length(cell, "")
    if cell and (capacity is None or (measured and measured[1])):
        remedy = "Write a number of cars, or leave it blank. A length goes under length."
        notices.fault(number, f'the capacity is "{cell}". {remedy}')
    return capacity
