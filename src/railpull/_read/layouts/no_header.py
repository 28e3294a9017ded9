"""A list with no header, whose columns are known by their numbers or by what they hold."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from railpull._read.cells.grid import Grid, Origin, Row, Tracing, content
from railpull._read.tables.car_rows import cell_at
from railpull._read.tables.headers import HEADER_ROWS
from railpull._read.values.car_numbers import looks_like_car_number
from railpull._read.values.dates import read_dates
from railpull._read.values.lengths import parse_length
from railpull._read.vocabulary import role_of

_LETTER = re.compile(r"[^\W\d_]")
_WIDEST = 200


def with_header(grid: Grid, header: list[str]) -> Grid:
    """The grid with a row 0 that the file does not have."""

    def rows() -> Iterator[tuple[int, Row]]:
        yield 0, header
        yield from grid.rows()

    def origin(row: int, column: int) -> Origin | None:
        return grid.origin(row, column) if row else None

    return replace(grid, rows=rows, tracing=Tracing(origin))


def top_rows(grid: Grid) -> list[Row]:
    filled = (row[:_WIDEST] for _, row in grid.rows() if any(map(content, row[:_WIDEST])))
    return list(islice(filled, HEADER_ROWS))


def evident_header(grid: Grid) -> list[str] | None:
    """The headers of a train's columns, if each can hold only one thing."""
    rows = top_rows(grid)
    if not rows or any(role_of(content(cell)) for cell in rows[0]):
        return None
    columns = [[cell_at(row, at) for row in rows] for at in range(max(map(len, rows)))]
    header = list(map(_evident_role, columns))
    for at in range(len(header)):
        if header[at] == "type" and "type" in header[:at] and not all(columns[at]):
            header[at] = "remark"
    roles = [role for role in header if role not in ("", "remark")]
    # Beside no car number, 1 and 2 could as well be quantities.
    if "?" in roles or len(set(roles)) < len(roles) or ("position" in roles and "car" not in roles):
        return None
    return header if "type" in roles else None


def _evident_role(column: list[str]) -> str:
    cells = list(filter(None, column))
    if not cells:
        return ""
    if column == [str(at) for at in range(1, len(column) + 1)]:
        return "position"
    if len(set(cells)) == len(cells) and all(map(looks_like_car_number, cells)):
        return "car"
    if not any(map(str.isdecimal, cells)) and not read_dates(cells, "day-first").faults:
        return "since"
    lengths = [parse_length(cell, "") for cell in cells]
    if all(length and 5 <= length[0] <= 130 for length in lengths):
        # Whole numbers with no unit could be tons or axles.
        return "?" if all(map(str.isdecimal, cells)) else "length"
    wordy = all(_LETTER.search(cell) and not looks_like_car_number(cell) for cell in cells)
    return "type" if wordy else "?"
