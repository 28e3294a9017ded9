"""An edit as it changes rows of plain values."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from railpull._rewrite.edit import AddedRow, Cell, Edit, Written

Rows = Mapping[int, Sequence[Any]]  # by their numbers, in order
Content = Cell | Written | None  # that of a cell of the old list, a new one, or none


class NewRow(NamedTuple):
    """`number` is that of the old row which it is, or which it was added to."""

    number: int
    contents: list[Content]
    changed: bool = True
    new: AddedRow | None = None


def new_rows(rows: Rows, edit: Edit) -> Iterator[NewRow]:
    """The rows of the new list."""
    whole = _whole_rows(rows, edit)
    return _within_band(rows, whole, edit.band) if edit.band else whole


def value_of(rows: Rows, content: Content) -> Any:
    if isinstance(content, Written):
        return content.value
    return rows[content.row][content.column] if content else ""


def _whole_rows(rows: Rows, edit: Edit) -> Iterator[NewRow]:
    arrivals = edit.arrivals()
    reach: dict[int, int] = {}  # a row may be too short for what moves into it
    for cell in (*edit.moved, *edit.emptied, *edit.copied, *edit.written):
        reach[cell.row] = max(reach.get(cell.row, 0), cell.column + 1)

    def content(place: Cell) -> Content:
        cell = arrivals.get(place, place)
        if cell in edit.written or cell in edit.emptied:
            return edit.written.get(cell)
        cell = edit.copied.get(cell, cell)
        return cell if cell.column < len(rows.get(cell.row, ())) else None

    for number, row in rows.items():
        if number in edit.dropped:
            continue
        if number in reach:
            contents = [content(Cell(number, c)) for c in range(max(len(row), reach[number]))]
            yield NewRow(number, _trimmed(rows, contents, len(row)))
        else:
            yield NewRow(number, [Cell(number, c) for c in range(len(row))], changed=False)
        for added in edit.added.get(number, ()):
            width = max(len(rows[added.like[0]]), max(added.values) + 1)
            yield NewRow(number, list(map(added.values.get, range(width))), new=added)


def _within_band(rows: Rows, whole: Iterator[NewRow], band: range) -> Iterator[NewRow]:
    """The columns outside the band stay in their rows."""
    for number, own_row in zip_longest(rows, whole):
        if own_row and own_row.number == number and not own_row.new:
            yield own_row
            continue
        beside: list[Content] = [Cell(number, c) for c in range(len(rows.get(number, ())))]
        pairs = enumerate(zip_longest(own_row.contents if own_row else (), beside))
        contents = [own if column in band else other for column, (own, other) in pairs]
        if own_row or _trimmed(rows, contents, 0):
            width = len(beside or rows[own_row.number])
            yield NewRow(number or own_row.number, _trimmed(rows, contents, width))


def _trimmed(rows: Rows, contents: list[Content], width: int) -> list[Content]:
    """Without empty cells beyond this width."""
    filled = [at for at, cell in enumerate(contents, 1) if value_of(rows, cell) not in ("", None)]
    return contents[: max([width, *filled])]
