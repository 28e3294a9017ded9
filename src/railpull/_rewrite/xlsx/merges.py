"""Merged cells, which hold one value for several rows or columns."""

from collections.abc import Iterator
from itertools import product

from railpull._rewrite.edit import Cell, RowShift, SheetEdit
from railpull._rewrite.xlsx.package import Element, new_child, remove
from railpull._rewrite.xlsx.references import Reference, address, parse_area
from railpull._rewrite.xlsx.sheet import Worksheet


def rows_across_the_band(sheet: Worksheet, edit: SheetEdit) -> Iterator[int]:
    """Yields the rows that are merged from the list into the table beside it. They cannot move."""
    if not edit.band:
        return
    for _, area in _merges(sheet):
        left, right = area.first.column, area.last.column
        if edit.in_band(left) != edit.in_band(right) or left < edit.band.start <= right:
            yield from range(area.first.row, area.last.row + 1)


def keep_merged_values(sheet: Worksheet, edit: SheetEdit) -> None:
    """A merge has its value in the first cell. If that goes, it swaps with one that stays."""
    shift = RowShift(edit)
    for _, area in _merges(sheet):
        first = area.first
        if area.last.row == first.row or shift.content(first):
            continue
        below = (Cell(row, first.column) for row in range(first.row + 1, area.last.row + 1))
        if heir := next(filter(shift.content, below), None):
            moved = edit.moved
            moved[first], moved[heir] = moved.get(heir, heir), moved.get(first, first)
            if first in edit.emptied:
                edit.emptied ^= {first, heir}
            if first in edit.blanks:
                edit.blanks[heir] = edit.blanks.pop(first)


def move_merges(sheet: Worksheet, shift: RowShift) -> None:
    edit = shift.edit
    touched = {cell.row for cell in edit.moved} | {cell.row for cell in edit.emptied}
    for element, area in _merges(sheet):
        first, last = area.first, area.last
        rows = range(first.row, last.row + 1)
        if touched.isdisjoint(rows):
            new = area.shifted(shift, grow=False)
            places = [new.first, new.last] if new else []
        else:
            cells = [Cell(*at) for at in product(rows, range(first.column, last.column + 1))]
            follow = shift.cell if len(rows) == 1 else shift.content
            places = sorted(filter(None, map(follow, cells)))
            if places and not _fill_a_rectangle(places):
                _repeat_value(sheet, first, cells)
                places = []
        if len(rows) > 1 and places and (added := edit.added.get(last.row)):
            more = sum(first.column in row.track_columns for row in added)
            places[-1] = places[-1]._replace(row=places[-1].row + more)
        if len(set(places)) > 1:
            element.set("ref", f"{address(places[0])}:{address(places[-1])}")
        else:
            remove(element)


def merge_added_rows(sheet: Worksheet, shift: RowShift) -> None:
    """Merges each new row sideways like the row above. The other merges must have moved."""
    counts = {shift.row(row): len(added) for row, added in shift.edit.added.items()}
    for element, area in _merges(sheet) if counts else ():
        if area.first.row == area.last.row and shift.edit.in_band(
            area.first.column, area.last.column
        ):
            for rows in range(1, counts.get(area.first.row, 0) + 1):
                new_child(element.getparent(), "mergeCell", ref=str(area.offset(rows)))


def _merges(sheet: Worksheet) -> list[tuple[Element, Reference]]:
    found = sheet.root.iterfind("{*}mergeCells/{*}mergeCell")
    return [(element, parse_area(element.get("ref"))) for element in found]


def _fill_a_rectangle(cells: list[Cell]) -> bool:
    rows, columns = zip(*cells, strict=True)
    return bool((max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1) == len(cells))


def _repeat_value(sheet: Worksheet, first: Cell, cells: list[Cell]) -> None:
    """Writes a merged value into each row, since its cars are no longer neighbours."""
    for cell in cells:
        if cell.column == first.column and cell != first:
            sheet.fill(cell, sheet.cells.get(first))
