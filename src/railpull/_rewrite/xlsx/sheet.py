"""The cells of a worksheet, as the elements of its XML."""

from collections import Counter
from collections.abc import Mapping
from copy import deepcopy

from railpull._rewrite.edit import Cell, RowShift
from railpull._rewrite.xlsx.package import Element, new_child
from railpull._rewrite.xlsx.references import address, filled, parse_cell

_OF_THE_CONTENT = ("t", "cm", "vm")  # attributes of a cell: the others give its place and style


class Worksheet:
    """Holds `cells`, `formulas` and `rows` by their places in the old list, until `lay_out`."""

    def __init__(self, name: str, root: Element) -> None:
        self.name, self.root = name, root
        self.rows: dict[int, Element] = {}
        self.cells: dict[Cell, Element] = {}
        number = 0
        for row in root.iterfind("{*}sheetData/{*}row"):
            number, column = int(row.get("r", number + 1)), -1
            self.rows[number] = row
            for element in row.iterchildren("{*}c"):
                column = parse_cell(at).column if (at := element.get("r")) else column + 1
                self.cells[Cell(number, column)] = element
        holders = {formula.getparent(): formula for formula in root.iterfind(".//{*}c/{*}f")}
        self.formulas = {cell: holders[e] for cell, e in self.cells.items() if e in holders}
        self._spell_out_shared_formulas()

    def formula(self, cell: Cell) -> str:
        return (self.formulas[cell].text or "") if cell in self.formulas else ""

    def style(self, cell: Cell) -> int:
        return int(self.cells[cell].get("s", 0)) if cell in self.cells else 0

    def usual_style(self, rows: tuple[int, ...], column: int) -> int:
        return Counter(self.style(Cell(row, column)) for row in rows).most_common(1)[0][0]

    def element(self, cell: Cell) -> Element:
        if cell not in self.cells:
            self.cells[cell] = new_child(self._row(cell.row), "c")
        return self.cells[cell]

    def fill(self, cell: Cell, content: Element | None) -> None:
        """Gives the cell the value and formula of another, or none. Its style stays."""
        element = self.element(cell)
        element[:] = [] if content is None else map(deepcopy, content)
        for key in _OF_THE_CONTENT:
            element.attrib.pop(key, None)
            if content is not None and key in content.attrib:
                element.set(key, content.get(key))
        self.formulas.pop(cell, None)
        if (formula := element.find("{*}f")) is not None:
            self.formulas[cell] = formula

    def set_formula(self, cell: Cell, text: str) -> None:
        """Sets or removes a cell's formula, and keeps its saved value."""
        element = self.element(cell)
        if cell in self.formulas and not text:
            element.remove(self.formulas.pop(cell))
        elif text:
            if cell not in self.formulas:
                self.formulas[cell] = new_child(element, "f")
                element.insert(0, self.formulas[cell])
            self.formulas[cell].text = text

    def lay_out(self, shift: RowShift, added: Mapping[Cell, Element]) -> None:
        """Puts each cell and row where it stands in the new list."""
        looks = self._row_looks(shift)
        placed = {new: e for cell, e in self.cells.items() if (new := shift.cell(cell))}
        by_row: dict[int, list[Element]] = {number: [] for number in looks}
        for cell, element in sorted({**placed, **added}.items()):
            element.set("r", address(cell))
            by_row.setdefault(cell.row, []).append(element)
        data, rows = self.root.find("{*}sheetData"), []
        for number, elements in sorted(by_row.items()):
            rows.append(row := new_child(data, "row"))
            row.attrib.update({**looks.get(number, {}), "r": str(number)})
            row.attrib.pop("spans", None)  # a hint that may no longer hold
            row.extend(elements)
        data[:] = rows

    def _row_looks(self, shift: RowShift) -> dict[int, dict[str, str]]:
        """Height and hiding go along with a car, unless the row also holds what stays behind."""
        edit = shift.edit
        looks = {number: dict(row.attrib) for number, row in self.rows.items()}
        looks |= {new: looks.get(old, {}) for old, new in edit.moved_rows.items()}
        beside = {
            cell.row
            for cell, element in (self.cells.items() if edit.band else ())
            if len(element) and not edit.in_band(cell.column)
        }
        shifted = {shift.row(row): look for row, look in looks.items() if row not in edit.dropped}
        for above, added in edit.added.items():
            for row, new in enumerate(added, shift.row(above) + 1):
                usual = looks.get(new.like[0], {})
                shifted[row] = {key: value for key, value in usual.items() if key != "hidden"}
        return shifted | {row: looks[row] for row in beside}

    def _row(self, number: int) -> Element:
        if number not in self.rows:
            self.rows[number] = new_child(self.root.find("{*}sheetData"), "row")
        return self.rows[number]

    def _spell_out_shared_formulas(self) -> None:
        """Excel stores a filled-down formula once, in a cell that may be about to go."""
        shared = {cell: f for cell, f in self.formulas.items() if f.get("t") == "shared"}
        firsts = {f.get("si"): (f.text, cell) for cell, f in shared.items() if f.text}
        for cell, formula in shared.items():
            formula.text = formula.text or filled(*firsts[formula.get("si")], cell)
            for key in ("t", "si", "ref"):
                formula.attrib.pop(key, None)
