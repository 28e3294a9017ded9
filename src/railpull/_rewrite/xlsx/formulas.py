"""Points every formula of a workbook at the cells' new places."""

from collections.abc import Mapping

from railpull._rewrite.edit import Cell, RowShift
from railpull._rewrite.xlsx.references import Reference, address, parse_area, rewritten
from railpull._rewrite.xlsx.sheet import Worksheet


class Repointer:
    """`broken` names what referred to a pulled car's cell and to no other.

    `stale` is whether the saved value of a formula may have been calculated from other cars.
    """

    def __init__(self, shifts: Mapping[str, RowShift]) -> None:
        self.shifts = {name.lower(): shift for name, shift in shifts.items()}
        self.broken: list[str] = []
        self.stale = False

    def formula(self, text: str, sheet: str, what: str, own: Cell | None = None) -> str:
        """Repoints a formula that stands on `sheet`, in the cell `own` if it has one."""

        def change(reference: Reference) -> Reference | None:
            if (shift := self.shifts.get(reference.sheet(sheet))) is None:
                return reference
            here = reference.sheet(sheet) == sheet.lower()
            to_own_row = here and own and own.row == reference.last.row
            new = reference.shifted(shift, grow=not to_own_row or reference.corners[-1].row_fixed)
            if own and not (to_own_row and reference.first.row == own.row):
                self.stale = self.stale or shift.changes_between(reference.first, reference.last)
            if new is None and own and here:
                new = _next_neighbour(reference, own, shift)
            if new is None:
                self.broken.append(what)
            return new

        return rewritten(text, change)

    def rule(self, text: str, sheet: str, rows: int) -> str:
        """Repoints a formula for many rows. It is written for the first, which moves by `rows`."""

        def change(reference: Reference) -> Reference | None:
            shift = self.shifts.get(reference.sheet(sheet))
            shifted = reference.shifted(shift) if shift else reference
            if any(corner.row_fixed for corner in reference.corners) and shifted is None:
                self.broken.append(f"a rule on sheet {sheet}")
                return None
            relative = reference.offset(rows if reference.sheet(sheet) == sheet.lower() else 0)
            pairs = zip((shifted or reference).corners, relative.corners, strict=True)
            return reference._replace(corners=tuple(a if a.row_fixed else b for a, b in pairs))

        return rewritten(text, change)

    def cells(self, sheet: Worksheet) -> None:
        shift = self.shifts.get(sheet.name.lower())
        for cell, formula in sheet.formulas.items():
            if (new := shift.cell(cell) if shift else cell) is None:
                continue
            place = shift.edit.moved.get(cell, cell) if shift else cell
            what = f"{sheet.name}!{address(new)}"
            formula.text = self.formula(formula.text or "", sheet.name, what, place) or None
            if shift and "ref" in formula.attrib:  # the cells that an array formula fills
                area = parse_area(formula.get("ref"))
                area = area.offset(place.row - cell.row, place.column - cell.column)
                formula.set("ref", str(area.shifted(shift, grow=False) or address(new)))


def _next_neighbour(reference: Reference, own: Cell, shift: RowShift) -> Reference | None:
    """A formula on the row just above or below it, such as a running sum, takes the new one."""
    step = reference.first.row - own.row
    if abs(step) != 1 or reference.first != reference.last or reference.corners[0].row_fixed:
        return None
    if own.row not in shift.edit.car_rows:
        return None
    row = shift.row(own.row) + step
    return reference.on_rows(row, row) if row > 0 else None
