"""References such as Yard!$B3:D9, in formulas and on their own."""

import functools
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from railpull._rewrite.edit import Cell, RowShift

LAST_ROW, LAST_COLUMN = 2**20, 2**14 - 1
BROKEN = "#REF!"

_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]{1,7}"
_TOKEN = re.compile(
    rf"""
    "(?:[^"]|"")*"                                          # text
    | (?P<sheet>(?:'(?:[^']|'')+'|(?:\[\d+\])?[\w.]+(?::[\w.]+)?|\#REF)!)?
      (?P<area>{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})
      (?![\w.(\[!])
    | '(?:[^']|'')+'                                        # a sheet, before a defined name
    | \[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]             # columns of a table
    | [\w.\\]+                                              # a function, name or number
    """,
    re.VERBOSE,
)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")


class Corner(NamedTuple):
    """A whole column has no row, and a whole row no column. Fixed parts have a $."""

    row: int | None
    column: int | None
    row_fixed: bool = False
    column_fixed: bool = False

    def __str__(self) -> str:
        column = "" if self.column is None else letters(self.column)
        row = "" if self.row is None else str(self.row)
        return (f"${column}" if self.column_fixed else column) + (
            f"${row}" if self.row_fixed else row
        )

    def offset(self, rows: int, columns: int) -> "Corner":
        """Returns the corner as it reads when its formula is copied so far."""
        row, column = self.row, self.column
        if row is not None and not self.row_fixed:
            row = (row + rows - 1) % LAST_ROW + 1
        if column is not None and not self.column_fixed:
            column = (column + columns) % (LAST_COLUMN + 1)
        return self._replace(row=row, column=column)


class Reference(NamedTuple):
    corners: tuple[Corner, ...]  # one for a cell, two for a range
    prefix: str = ""  # the sheet as it is written, with its !

    def __str__(self) -> str:
        return self.prefix + ":".join(map(str, self.corners))

    def sheet(self, own: str) -> str:
        """Returns the name of its sheet in lower case. With no prefix, that is `own`."""
        name = self.prefix[1:-2].replace("''", "'") if self.prefix[:1] == "'" else self.prefix[:-1]
        return (name or own).lower()

    @property
    def first(self) -> Cell:
        """The top left cell."""
        corners = self.corners
        return Cell(min(c.row or 1 for c in corners), min(c.column or 0 for c in corners))

    @property
    def last(self) -> Cell:
        columns = (LAST_COLUMN if c.column is None else c.column for c in self.corners)
        return Cell(max(c.row or LAST_ROW for c in self.corners), max(columns))

    def offset(self, rows: int, columns: int = 0) -> "Reference":
        return self._replace(corners=tuple(c.offset(rows, columns) for c in self.corners))

    def on_rows(self, top: int, bottom: int) -> "Reference":
        upside_down = (self.corners[0].row or 0) > (self.corners[-1].row or 0)
        rows = (bottom, top) if upside_down else (top, bottom)
        corners = (c._replace(row=row) for c, row in zip(self.corners, rows, strict=False))
        return self._replace(corners=tuple(corners))

    def shifted(self, shift: RowShift, *, grow: bool = True) -> "Reference | None":
        """Returns the reference in the new list, or None. A range gains rows added to its last."""
        first, last = self.first, self.last
        if self.corners[0].row is None or not shift.edit.in_band(first.column, last.column):
            return self
        if not (rows := shift.rows(first.row, last.row)):
            return None
        top, bottom = rows
        if grow and len(self.corners) == 2:
            bottom += shift.added_to(first.row, last.row)
        return self.on_rows(top, LAST_ROW if first.row < last.row == LAST_ROW else bottom)


def parse_area(text: str, prefix: str = "") -> Reference:
    return Reference(tuple(map(_corner, text.split(":"))), prefix)


def parse_cell(text: str) -> Cell:
    column = text.rstrip("0123456789")
    return Cell(int(text[len(column) :]), _column_number(column))


def address(cell: Cell) -> str:
    return f"{letters(cell.column)}{cell.row}"


def references(formula: str) -> Iterator[Reference]:
    return filter(None, map(_reference, _TOKEN.finditer(formula)))


def rewritten(formula: str, change: Callable[[Reference], Reference | None]) -> str:
    """Changes each reference of a formula. None breaks the reference, as Excel would."""

    def replace(token: re.Match[str]) -> str:
        if (old := _reference(token)) is None or (new := change(old)) == old:
            return token[0]
        return old.prefix + BROKEN if new is None else str(new)

    return _TOKEN.sub(replace, formula)


def filled(formula: str, source: Cell, target: Cell) -> str:
    """Returns the formula of `source` as it reads when it is copied to `target`."""
    rows, columns = target.row - source.row, target.column - source.column
    return rewritten(formula, lambda reference: reference.offset(rows, columns))


@functools.cache
def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


@functools.cache
def _column_number(text: str) -> int:
    return functools.reduce(lambda n, letter: 26 * n + ord(letter) - 64, text.upper(), 0) - 1


def _corner(text: str) -> Corner:
    if not (found := _CORNER.fullmatch(text)):
        raise ValueError(f"{text} is no cell")
    row, column = found[4] and int(found[4]), found[2] and _column_number(found[2])
    return Corner(row, column, bool(found[3]), bool(found[1]))  # type: ignore[arg-type]


def _reference(token: re.Match[str]) -> Reference | None:
    if not token["area"]:
        return None
    reference = parse_area(token["area"], token["sheet"] or "")
    last = reference.last
    return reference if last.row <= LAST_ROW and last.column <= LAST_COLUMN else None
