"""An edit as it changes rows of plain values."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from railpull._rewrite.edit import Cell, Edit

Rows = Mapping[int, Sequence[Any]]  # by their numbers, in order


class NewRow(NamedTuple):
    """`sources` has for each column the cell whose content it gets, or None to be empty."""

    number: int
    sources: list[Cell | None]
    changed: bool


def new_rows(rows: Rows, edit: Edit) -> Iterator[NewRow]:
    """The rows that are left."""
    arrivals = edit.arrivals()
    reach: dict[int, int] = {}  # a row may be too short for what moves into it
    for cell in (*edit.moved, *edit.emptied, *edit.copied):
        reach[cell.row] = max(reach.get(cell.row, 0), cell.column + 1)

    def source(row: int | None, column: int) -> Cell | None:
        if row is None:
            return None
        cell = arrivals.get(Cell(row, column), Cell(row, column))
        if cell in edit.emptied:
            return None
        cell = edit.copied.get(cell, cell)
        return cell if cell.column < len(rows.get(cell.row, ())) else None

    staying = (number for number in rows if number not in edit.dropped)
    for number in rows if edit.band else staying:
        lower = next(staying, None) if edit.band else number  # whose cars come to stand here
        width = max(len(rows[number]), reach.get(lower or number, 0), len(rows[lower or number]))
        if lower == number and number not in reach:
            yield NewRow(number, [Cell(number, column) for column in range(width)], False)
            continue
        sources = [source(lower if edit.in_band(c, c) else number, c) for c in range(width)]
        while len(sources) > len(rows[number]) and value_of(rows, sources[-1]) in ("", None):
            sources.pop()
        if lower is not None or any(value_of(rows, cell) not in ("", None) for cell in sources):
            yield NewRow(number, sources, True)


def value_of(rows: Rows, cell: Cell | None) -> Any:
    return rows[cell.row][cell.column] if cell else ""
