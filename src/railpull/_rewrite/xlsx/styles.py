"""Keeps the looks of a form: colours and fonts go with a car, and ruled lines stay in place."""

import functools
from copy import deepcopy

from railpull._rewrite.edit import Cell, SheetEdit
from railpull._rewrite.xlsx.package import Element, new_child
from railpull._rewrite.xlsx.sheet import Worksheet

_SIDES = ("left", "right", "top", "bottom")


class CellStyles:
    """The cell styles of a workbook, which cells name by their number."""

    def __init__(self, root: Element | None) -> None:
        self._styles = None if root is None else root.find("{*}cellXfs")
        self._borders = None if root is None else root.find("{*}borders")
        self.ruled = functools.cache(self._ruled)

    def _ruled(self, style: int, like: int, sides: tuple[str, ...] = _SIDES) -> int:
        """Returns the style with the lines that the style `like` has on these sides."""
        if style == like or self._styles is None or self._borders is None:
            return style
        own, other = (self._borders[int(self._styles[s].get("borderId", 0))] for s in (style, like))
        if all(_line(own, side) == _line(other, side) for side in sides):
            return style
        border = deepcopy(other if sides == _SIDES else own)
        for side in _SIDES if sides != _SIDES else ():
            line = (other if side in sides else own).find(f"{{*}}{side}")
            border[:] = [child for child in border if not child.tag.endswith("}" + side)]
            line = new_child(border, side) if line is None else deepcopy(line)
            border.insert(_SIDES.index(side), line)
        ruled = deepcopy(self._styles[style])
        ruled.attrib.update({"borderId": str(_number(self._borders, border)), "applyBorder": "1"})
        return _number(self._styles, ruled)


def restyle(sheet: Worksheet, edit: SheetEdit, styles: CellStyles) -> None:
    usual = functools.cache(sheet.usual_style)
    new: dict[Cell, int] = {}
    for cell in sorted(edit.moved.keys() | edit.emptied):
        place, blank = edit.moved.get(cell, cell), edit.blanks.get(cell)
        own = usual(blank.rows, place.column) if blank else sheet.style(cell)
        new[cell] = styles.ruled(own, sheet.style(place))
    columns = sorted({cell.column for cell in sheet.cells})
    arrivals = edit.arrivals()
    for ends in edit.ends:
        for side, old, heir in (
            ("top", ends.top, ends.first_staying),
            ("bottom", ends.bottom, ends.last_staying),
        ):
            for column in (c for c in columns if old != heir and edit.in_band(c)):
                cell = arrivals.get(Cell(heir, column), Cell(heir, column))
                own, like = new.get(cell, sheet.style(cell)), sheet.style(Cell(old, column))
                new[cell] = styles.ruled(own, like, (side,))
    for cell, style in new.items():
        if style != sheet.style(cell):
            sheet.element(cell).set("s", str(style))


def _line(border: Element, side: str) -> tuple[object, ...]:
    line = border.find(f"{{*}}{side}")
    return () if line is None or not line.get("style") else _content(line)


def _number(listing: Element, entry: Element) -> int:
    """Returns the entry's index. It is added only if new, or the list would grow each day."""
    content = _content(entry)
    for number, known in enumerate(listing):
        if _content(known) == content:
            return number
    listing.append(entry)
    listing.set("count", str(len(listing)))
    return len(listing) - 1


def _content(element: Element) -> tuple[object, ...]:
    """Returns a value that is equal for equal styles. They are all attributes, and have no text."""
    return element.tag, dict(element.attrib), list(map(_content, element))
