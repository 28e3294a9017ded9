"""Gives cells their new values and formulas, while each still stands in its old place."""

from collections.abc import Iterator
from copy import deepcopy

from railpull._rewrite.edit import Cell, SheetEdit
from railpull._rewrite.xlsx.package import Element
from railpull._rewrite.xlsx.references import Reference, filled, references, rewritten
from railpull._rewrite.xlsx.sheet import Worksheet


def change_contents(sheet: Worksheet, edit: SheetEdit) -> None:
    """Afterwards each formula is written for the place that its cell moves to."""
    contents: dict[Cell, Element | None] = dict.fromkeys(edit.emptied)
    formulas = {cell: _moved_formula(sheet, edit, cell) for cell in edit.moved}
    for cell, source in dict([*_new_starts(sheet, edit), *edit.copied.items()]).items():
        place, formula = edit.moved.get(cell, cell), sheet.formula(source)
        contents[cell] = sheet.cells.get(source)
        formulas[cell] = (
            filled(formula, source, place) if _is_of_its_row(formula, source) else formula
        )
    for cell, source in _new_starts(sheet, edit):
        if cell not in edit.copied and sheet.formula(source):
            del contents[cell]  # the saved value is the car's own
    for cell in edit.emptied:
        source, formulas[cell] = _empty_slot(sheet, edit, cell)
        contents[cell] = sheet.cells[source] if formulas[cell] else None
    for cell, content in deepcopy(contents).items():
        if content is not None or cell in sheet.cells:
            sheet.fill(cell, content)
    for cell, formula in formulas.items():
        if formula != sheet.formula(cell):
            sheet.set_formula(cell, formula)


def _moved_formula(sheet: Worksheet, edit: SheetEdit, cell: Cell) -> str:
    place, own = edit.moved[cell], sheet.formula(cell)
    if not own:
        return ""
    there = sheet.formula(place)
    running = _builds_on_above(own, cell) or _builds_on_above(there, place)
    if there == filled(own, cell, place) or (there and running):
        return there  # the same all the way down, or a running sum

    def along(reference: Reference) -> Reference:
        first, last = reference.first, reference.last
        on_this_sheet = reference.sheet(sheet.name) == sheet.name.lower()
        if not (on_this_sheet and first.row == last.row == cell.row):
            return reference
        if first not in edit.moved:  # the slot's track or position, or something beside the table
            return reference.offset(place.row - cell.row, place.column - cell.column)
        ends = edit.moved[first], edit.moved.get(last, last)
        corners = zip(reference.corners, ends, strict=False)
        moved = (corner._replace(row=place.row, column=end.column) for corner, end in corners)
        return reference._replace(corners=tuple(moved))

    return rewritten(own, along)


def _empty_slot(sheet: Worksheet, edit: SheetEdit, cell: Cell) -> tuple[Cell, str]:
    """A form that has a formula ready in its empty slots gets it in the new ones too."""
    place, blank = edit.moved.get(cell, cell), edit.blanks.get(cell)
    if not (blank and blank.are_empty):
        return cell, ""
    slot = Cell(blank.rows[0], place.column)
    return slot, sheet.formula(slot) and (
        sheet.formula(place) or filled(sheet.formula(slot), slot, place)
    )


def _new_starts(sheet: Worksheet, edit: SheetEdit) -> Iterator[tuple[Cell, Cell]]:
    """A running sum or count whose first row goes must start in its next. Yields both cells."""
    for cell in sheet.formulas:
        above, own = cell._replace(row=cell.row - 1), sheet.formula(cell)
        if edit.is_dropped(cell) or not edit.is_dropped(above) or not _builds_on_above(own, cell):
            continue
        while edit.is_dropped(above) and sheet.formula(above) == filled(own, cell, above):
            above = above._replace(row=above.row - 1)
        if edit.is_dropped(above) and (sheet.formula(above) or len([*references(own)]) == 1):
            yield cell, above


def _builds_on_above(formula: str, cell: Cell) -> bool:
    above = Cell(cell.row - 1, cell.column)
    return any(not r.prefix and r.first == r.last == above for r in references(formula))


def _is_of_its_row(formula: str, cell: Cell) -> bool:
    return any(not r.prefix and cell.row - r.last.row in (0, 1) for r in references(formula))
