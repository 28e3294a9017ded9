"""Cells in rows: what every kind of file is turned into."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from railpull._model.messages import Message
from railpull._model.yard import Notice
from railpull._read.vocabulary import means

Row = Sequence[Any]

_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\ud800-\udfff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")
_KEPT_AS_TEXT = re.compile(
    r'="(.*)"|\'([=+@-].*|[\d ]+)'
)  # two ways to stop a spreadsheet's guesses
_ERROR = re.compile(r"(?i)#(?:[^\W\d][\w/ ]{1,20}[!?]|[NН]/?[^\W\d]|GETTING_DATA|#{2,})|Err:\d{3}")
UNSAVED_FORMULA = "#UNCALCULATED!"  # stands in a cell whose formula has no saved value


class Origin(NamedTuple):
    """Where a cell stands in the user's file.

    `row` is the number that the user sees: of a row, of a line of text, or of a JSON record.
    `column` counts from 0. `sheet` is a key of `Book.sheets`. In JSON whose cars stand inside
    their tracks, `path` leads from the top of the document to the car's own record.
    """

    sheet: str
    row: int
    column: int
    path: tuple[str | int, ...] = ()


class Tracing(NamedTuple):
    """How the rows of a table that a layout has made lead back to the file."""

    origin: Callable[[int, int], Origin | None]  # by row and column; None for a cell made up
    name: Callable[[int], str] | None = None  # what to call a row, if not by its own number
    seen_row: Callable[[int], int] | None = None


class Styling(NamedTuple):
    """What a sheet shows besides its values. A cell is the number of its row, and its column."""

    hidden_rows: Set[int] = frozenset()
    struck_cells: Set[tuple[int, int]] = frozenset()


@dataclass(frozen=True)
class Grid:
    """`rows()` gives each row with its number, and can be called again.

    `kind` is "sheet" for what people lay out by hand, "records" where the first row is the
    header, and "lists" where besides every row is a car.
    """

    place: str
    rows: Callable[[], Iterator[tuple[int, Row]]]
    height: int  # at least the number of rows
    kind: str = "sheet"
    sheet: str = ""
    tracing: Tracing | None = None
    styling: Styling = field(default_factory=Styling)

    def itself(self) -> "Grid":
        """Returns the grid. `Book.sheets` takes this method for a grid that is built already."""
        return self

    def origin(self, row: int, column: int) -> Origin | None:
        return self.tracing.origin(row, column) if self.tracing else Origin(self.sheet, row, column)

    def seen_row(self, row: int) -> int:
        """The number under which the user finds a row."""
        return self.tracing.seen_row(row) if self.tracing and self.tracing.seen_row else row

    def at(self, *rows: int) -> Message:
        """The start of a message about these rows."""
        return self.place + Message(", ", row=self.seen_row(rows[0])) + self.name(*rows)

    def name(self, *rows: int) -> str:
        if self.tracing and self.tracing.name:
            return " and ".join(map(self.tracing.name, rows))
        word = "row" if self.kind == "sheet" else "record"
        return f"{word}{'s' if len(rows) > 1 else ''} {' and '.join(map(str, rows))}"


def place_of(file: str, sheet: str = "", word: str = "sheet") -> Message:
    """The start of a message about a file. Its facts go with all that is added to it by `+`."""
    if not sheet:
        return Message("{file}", file=file)
    return Message(f"{{file}}, {word} {{sheet}}", file=file, sheet=sheet)


@dataclass(frozen=True)
class Book:
    """A file's grids by sheet name, each built when it is called. A lone grid is named ""."""

    file: str
    format: str
    sheets: Mapping[str, Callable[[], Grid]]
    encoding: str | None = None
    separator: str | None = None
    warnings: tuple[Notice, ...] = ()
    spans: tuple[slice, ...] = ()  # of a fixed-width report: where in a line each column stands
    hidden: Set[str] = frozenset()  # sheets
    document: Any = None  # of a JSON file


class FormattedNumber(str):
    """The text of a cell that holds a number. That number has one reading, whatever its digits."""

    __slots__ = ()


class MergedRow(list[Any]):
    """A row that shares the cells in these columns with the row above."""

    merged: frozenset[int] = frozenset()


def merged_columns(row: Row) -> frozenset[int]:
    return row.merged if isinstance(row, MergedRow) else frozenset()


def text(cell: Any) -> str:
    """A cell as a person sees it, on one line."""
    if type(cell) is not str:
        if cell is None:
            return ""
        if isinstance(cell, float):
            return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(float(cell))
        if isinstance(cell, datetime.datetime):
            return str(cell).removesuffix(" 00:00:00")
        cell = str(cell)
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _CONTROL.sub(" ", _INVISIBLE.sub("", cell)))
    line = " ".join(cell.split())
    if line.startswith(("=", "'")) and (inner := _KEPT_AS_TEXT.fullmatch(line)):
        return (inner[1] or inner[2] or "").strip()
    return line


def content(cell: Any) -> str:
    """Returns the cell's `text`, or "" for the words, dashes and errors that stand for nothing."""
    shown = text(cell)
    return "" if means("empty", shown) or not shown.strip("-–—_=`") or is_error(shown) else shown


def is_error(cell: Any) -> bool:
    """Whether a spreadsheet shows an error here, such as #REF!, in any of its languages."""
    return type(cell) is str and cell.startswith(("#", "Err:")) and bool(_ERROR.fullmatch(cell))


def filled_cells(row: Row) -> dict[int, str]:
    """The content of a row by column."""
    return {at: shown for at, cell in enumerate(row) if cell != "" and (shown := content(cell))}


def column_name(column: int) -> str:
    """Returns the letters by which a spreadsheet calls a column: 0 is A."""
    before, last = divmod(column, 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + last)


def quoted(row: Row) -> str:
    """A row, short enough for a message."""
    line = " | ".join(filter(None, map(text, row[:50])))
    return f'"{line}"' if len(line) <= 70 else f'"{line[:67]}..."'
