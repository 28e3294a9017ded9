"""Columns that the user picks by number, as in track=#3. The list then needs no header."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from railpull._model.messages import Message, Option
from railpull._model.yard import Notice
from railpull._read.cells.grid import Grid, Row, Tracing, filled_cells, quoted, text
from railpull._read.layouts.layout import Layout
from railpull._read.layouts.no_header import with_header
from railpull._read.tables.headers import (
    COLUMN_NUMBER,
    HEADER_ROWS,
    NoHeader,
    Table,
    Wanted,
    find_header,
)
from railpull._read.values.car_numbers import holds_car_number
from railpull._read.vocabulary import role_of

_WIDEST = 999


def names_numbers(wanted: Wanted) -> bool:
    return bool(_numbers(wanted))


def by_column_numbers(grid: Grid, wanted: Wanted) -> Layout:
    filled = ((number, row[:_WIDEST]) for number, row in grid.rows() if filled_cells(row[:_WIDEST]))
    top = list(islice(filled, HEADER_ROWS))
    width = max((max(filled_cells(row)) + 1 for _, row in top), default=0)
    if (highest := max(_numbers(wanted))) > width:
        said = ": there is no column #{number}, for the list has {width}. Correct {option}."
        message = Message(said, number=highest, width=width, option=Option("column"))
        raise NoHeader(grid.place + message)
    if found := (top[0] if grid.kind != "sheet" else _header_row(top, wanted)):
        return _headed(grid, *found, width, wanted)
    headed = with_header(grid, [f"#{at + 1}" for at in range(width)])
    layout = Layout("table", headed, *find_header(headed, wanted), wanted)
    if holds_car_number(top[0][1]):
        return layout
    doubt = f": it has no header, so {quoted(top[0][1])} is read as a car too."
    return layout._replace(warnings=(Notice("no header", grid.place + doubt),))


def _numbers(wanted: Wanted) -> list[int]:
    found = (COLUMN_NUMBER.fullmatch(word.strip()) for word in wanted.words())
    return [int(number[1]) for number in found if number]


def _header_row(top: list[tuple[int, Row]], wanted: Wanted) -> tuple[int, Row] | None:
    """The first full row, if it has known words, or words where all the others have numbers."""
    rows = [(number, row, filled_cells(row)) for number, row in top]
    full = [found for found in rows if len(found[2]) >= len(wanted.required)]
    named = {word.strip().casefold() for word in wanted.words()}
    for at, (number, row, cells) in enumerate(full):
        if holds_car_number(row) and len(cells) > 2:
            return None
        known = sum(bool(role_of(cell)) or cell.casefold() in named for cell in cells.values())
        if known > 1 or (known and not at and not any(map(_has_digit, cells.values()))):
            return number, row
    if len(full) < 3 or any(map(_has_digit, full[0][2].values())):
        return None
    (number, row, cells), below = full[0], [cells for _, _, cells in full[1:]]
    numeric = any(all(_has_digit(other.get(column, "")) for other in below) for column in cells)
    recurs = any(other.get(at) == cell for other in below for at, cell in cells.items())
    return (number, row) if numeric and not recurs else None


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _headed(grid: Grid, number: int, row: Row, width: int, wanted: Wanted) -> Layout:
    """Each number gives way to the header of its column, which it becomes if there is none."""
    header = [*map(text, row), *[""] * (width - len(row))]
    for at in _numbers(wanted):
        header[at - 1] = header[at - 1] or f"#{at}"
    table = Table(header, 0, len(header), {}, {})

    def title(part: str) -> str:
        found = COLUMN_NUMBER.fullmatch(part.strip())
        return table.name(int(found[1]) - 1) if found else part

    def rows() -> Iterator[tuple[int, Row]]:
        for at, cells in grid.rows():
            yield at, header if cells[:_WIDEST] == row else cells

    chosen = {role: "+".join(map(title, name.split("+"))) for role, name in wanted.chosen.items()}
    named, wanted = (
        replace(grid, rows=rows, tracing=Tracing(grid.origin)),
        wanted._replace(chosen=chosen),
    )
    return Layout("table", named, *find_header(named, wanted), wanted)
