"""The cells of arriving cars, which take their looks and formulas from the other cars' rows."""

import datetime
import functools
import re
from collections import Counter

from railpull._rewrite.edit import AddedRow, Cell, RowShift, Written
from railpull._rewrite.xlsx.package import Element, new_child
from railpull._rewrite.xlsx.references import LAST_ROW, filled
from railpull._rewrite.xlsx.sheet import Worksheet
from railpull._rewrite.xlsx.styles import CellStyles

_KEEP_SPACES = {"{http://www.w3.org/XML/1998/namespace}space": "preserve"}
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # readers take _x000D_ for a character


class CellMaker:
    """Makes the new cells, once the sheet's formulas point at the new places.

    Days count from `epoch`. `typed_over` has the columns that got a value where the other cars have
    a formula.
    """

    def __init__(
        self, sheet: Worksheet, shift: RowShift, styles: CellStyles, epoch: datetime.date
    ) -> None:
        self._sheet, self._shift, self._styles, self._epoch = sheet, shift, styles, epoch
        self.typed_over: set[int] = set()
        self._usual_formula = functools.cache(self._formula_of)

    def fill_slots(self) -> None:
        for cell, written in self._shift.edit.written.items():
            self._sheet.fill(cell, None)
            self._write(self._sheet.element(cell), written, self._sheet.style(cell))
        for cell, like in self._shift.edit.calculated.items():
            if cell in self._shift.edit.written:
                self._note_typed(self._shift.edit.written[cell], like, cell.column)
            elif not len(self._sheet.cells.get(cell, ())) and self._usual_formula(
                like, cell.column
            ):
                self._calculate(self._sheet.element(cell), self._shift.cell(cell) or cell, like)

    def added_cells(self) -> dict[Cell, Element]:
        """Returns the cells of the added rows, by their new places."""
        sheet, edit, cells = self._sheet, self._shift.edit, {}
        used = {cell.column for cell in sheet.cells if edit.in_band(cell.column)}
        for above, rows in edit.added.items():
            for number, row in enumerate(rows, self._shift.row(above) + 1):
                for column in used | row.values.keys():
                    cells[Cell(number, column)] = self._new_cell(Cell(number, column), row)
            going_on = sum(row.goes_on for row in rows)
            for column in used if going_on else ():
                last = cells[Cell(self._shift.row(above) + going_on, column)]
                self._move_bottom_line(Cell(above, column), last, rows[0])
        return cells

    def _new_cell(self, place: Cell, row: AddedRow) -> Element:
        element = new_child(self._sheet.root.find("{*}sheetData"), "c")
        style = self._sheet.usual_style(row.like, place.column)
        if place.column in row.values:
            self._write(element, row.values[place.column], style)
            self._note_typed(row.values[place.column], row.like, place.column)
            return element
        element.set("s", str(style))
        self._calculate(element, place, row.like)
        return element

    def _note_typed(self, written: Written, like: tuple[int, ...], column: int) -> None:
        if not written.is_position and self._usual_formula(like, column):
            self.typed_over.add(column)

    def _calculate(self, element: Element, place: Cell, like: tuple[int, ...]) -> None:
        if formula := self._usual_formula(like, place.column):
            new_child(element, "f").text = filled(formula, _far_down(place.column), place)

    def _formula_of(self, rows: tuple[int, ...], column: int) -> str:
        """Returns the formula that most of these rows have, written for one common place."""
        cells = [Cell(row, column) for row in rows]
        formulas = Counter(
            filled(self._sheet.formula(cell), self._shift.cell(cell) or cell, _far_down(column))
            for cell in cells
        )
        return formulas.most_common(1)[0][0]

    def _move_bottom_line(self, old: Cell, new: Element, row: AddedRow) -> None:
        """The line under a track's last row goes to the row that is last now."""
        sheet, ruled = self._sheet, self._styles.ruled
        line, inner = sheet.style(old), sheet.usual_style(row.like[:-1] or row.like, old.column)
        new.set("s", str(ruled(int(new.get("s")), line, ("bottom",))))
        if (style := ruled(line, inner, ("bottom",))) != line:
            sheet.element(old).set("s", str(style))

    def _write(self, element: Element, written: Written, style: int) -> None:
        """Text is written as text, so it turns into no formula."""
        value = written.value
        if written.like:
            style = self._styles.ruled(self._sheet.style(written.like), style)
        element.set("s", str(style))
        if isinstance(value, datetime.date):
            value = value.toordinal() - self._epoch.toordinal()
        if isinstance(value, bool):
            element.set("t", "b")
        if isinstance(value, int | float):
            new_child(element, "v").text = str(int(value) if isinstance(value, bool) else value)
        elif value != "":
            element.set("t", "inlineStr")
            escaped = _LIKE_AN_ESCAPE.sub("_x005F_", str(value))
            new_child(new_child(element, "is"), "t", **_KEEP_SPACES).text = escaped


def _far_down(column: int) -> Cell:
    return Cell(LAST_ROW // 2, column)
