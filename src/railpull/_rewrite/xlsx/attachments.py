"""What lies on top of a sheet's cells: comments, pictures, charts and buttons."""

import re

from railpull._rewrite.edit import Cell, RowShift
from railpull._rewrite.xlsx.package import Element, PackageEditor, name_of, remove
from railpull._rewrite.xlsx.references import address, parse_area

# The boxes of comments and buttons are in VML, which Excel does not write as well-formed XML.
_SHAPE = re.compile(r"<(\w+):shape\b[^>]*(?<!/)>.*?</\1:shape>", re.DOTALL)
_NOTE_CELL = re.compile(r"(<\w+:(Row|Column)>)\s*(\d+)\s*(?=<)")
_BOX = re.compile(r"(<\w+:Anchor>)([\d,\s]+)(?=<)")


def move_attachments(package: PackageEditor, part: str, shift: RowShift) -> None:
    for kind in ("comments", "threadedComment"):
        for comments in package.related(part, kind):
            _move_comments(package.xml(comments), shift)
    for shapes in package.related(part, "vmlDrawing"):
        text = package.read(shapes).decode("latin-1")  # whatever it is in, the bytes stay
        text = _SHAPE.sub(lambda shape: _moved_shape(shape[0], shift), text)
        package.write(shapes, text.encode("latin-1"))
    for owner in (part, *package.related(part, "drawing")):
        for start in list(package.xml(owner).iter("{*}from")):
            _move_anchor(start.getparent(), shift)


def _move_comments(root: Element, shift: RowShift) -> None:
    for comment in list(root.iter("{*}comment", "{*}threadedComment")):
        if cell := shift.content(parse_area(comment.get("ref")).first):
            comment.set("ref", address(cell))
        else:
            remove(comment)


def _moved_shape(shape: str, shift: RowShift) -> str:
    at = {found[2]: int(found[3]) for found in _NOTE_CELL.finditer(shape)}
    box = _BOX.search(shape)
    edges = [int(number) for number in re.findall(r"\d+", box[2])] if box else []
    if len(at) == 2:  # a comment's
        old = Cell(at["Row"] + 1, at["Column"])
        if (new := shift.content(old)) is None:
            return ""
        at = {"Row": new.row - 1, "Column": new.column}
        shape = _NOTE_CELL.sub(lambda found: f"{found[1]}{at[found[2]]}", shape)
    elif len(edges) == 8:
        old = Cell(edges[2] + 1, edges[0])
        new = _place_of_object(old, shift)
    if len(edges) != 8 or new is None:
        return shape
    # Left, top, right and bottom: each is a column or row, and then an offset in it.
    for first, by in ((0, new.column - old.column), (2, new.row - old.row)):
        by = max(by, -edges[first])
        edges[first] += by
        edges[first + 4] += by
    return _BOX.sub(lambda found: found[1] + ", ".join(map(str, edges)), shape)


def _move_anchor(anchor: Element, shift: RowShift) -> None:
    """An object keeps its size. A picture within a car's row is that car's."""
    rows, columns = anchor.findall("*/{*}row"), anchor.findall("*/{*}col")
    if not (rows and columns):
        return
    old = Cell(int(rows[0].text) + 1, int(columns[0].text))
    new: Cell | None = _place_of_object(old, shift)
    if anchor.find("{*}pic") is not None and _lies_in_one_row(anchor):
        new = shift.content(old)
    if new is None:
        remove(anchor)
        return
    for edges, by in ((rows, new.row - old.row), (columns, new.column - old.column)):
        for edge in edges:
            edge.text = str(int(edge.text) + by)


def _lies_in_one_row(anchor: Element) -> bool:
    if name_of(anchor) != "twoCellAnchor":
        return False
    top, bottom = (int(row.text) for row in anchor.findall("*/{*}row"))
    return bottom == top or (bottom == top + 1 and anchor.findtext("{*}to/{*}rowOff") == "0")


def _place_of_object(corner: Cell, shift: RowShift) -> Cell:
    in_band = shift.edit.in_band(corner.column)
    return corner._replace(row=shift.row(corner.row)) if in_band else corner
