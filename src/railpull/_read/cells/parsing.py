"""What the parsers of workbooks and web pages share: XML as events, and a sheet built by cells."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, NoReturn
from xml.parsers import expat

from railpull._model.errors import InputError
from railpull._read.cells import limits
from railpull._read.cells.grid import Book, Grid, MergedRow, Row, Styling, place_of

Attributes = dict[str, str]
_LONGEST_GAP = 100  # of empty rows that are still given one by one


class XmlReader:
    """Streams XML in little memory, and resolves no entity of any kind.

    A subclass takes the events that it needs. Tags and attributes come without their prefix.
    """

    def __init__(self, file: str) -> None:
        self.file = file

    def start(self, tag: str, attributes: Attributes) -> None:
        pass

    def end(self, tag: str) -> None:
        pass

    def text(self, text: str) -> None:
        pass

    def read(self, pieces: Iterable[bytes | str]) -> None:
        """Raises ExpatError if they are not XML."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, attributes: self.start(
            _local(tag), attributes and {_local(key): value for key, value in attributes.items()}
        )
        parser.EndElementHandler = lambda tag: self.end(_local(tag))
        parser.CharacterDataHandler = self.text
        parser.EntityDeclHandler = self._refuse
        for piece in pieces:
            parser.Parse(piece)
        parser.Parse(b"", True)

    def _refuse(self, *_: object) -> NoReturn:
        raise InputError(f"{self.file} declares XML entities. Save the list as xlsx or CSV.")


def count(attributes: Attributes, key: str, default: int = 1) -> int:
    value = attributes.get(key, "").strip()
    return int(value) if value.isdecimal() and len(value) < 12 else default


@functools.lru_cache(1024)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


class Merge(NamedTuple):
    """A cell that is merged down over several rows."""

    row: int
    column: int
    last_row: int


class SheetBuilder:
    """Collects the cells of a sheet. A stray one far out takes no room.

    Rows count from 1 and columns from 0. `spent` are the cells of the file's earlier sheets.
    """

    def __init__(self, file: str, spent: int = 0) -> None:
        self.merges: list[Merge] = []
        self.hidden_rows: set[int] = set()
        self.struck_cells: set[tuple[int, int]] = set()
        self.cells = spent
        self._file = file
        self._rows: dict[int, list[Any]] = {}

    def put(self, number: int, column: int, value: Any, struck: bool = False) -> None:
        if value == "":
            return
        if (row := self._rows.get(number)) is None:
            row = self._rows[number] = []
            if len(self._rows) > limits.SHEET_ROWS:
                raise limits.too_many_rows(self._file, limits.SHEET_ROWS)
        if (lacking := column + 1 - len(row)) > 0:
            self._spend(lacking)
            row += [""] * lacking
        row[column] = value
        if struck:
            self.struck_cells.add((number, column))

    def merge(self, number: int, column: int, rows: int) -> None:
        if rows > 1 and column < len(self._rows.get(number, ())):
            self._spend(min(rows, _LONGEST_GAP) * (column + 1))
            self.merges.append(Merge(number, column, number + rows - 1))

    def grid(self, place: str, sheet: str = "") -> Grid:
        numbers: list[int] = []
        for number in sorted(self._rows):
            after = numbers[-1] + 1 if numbers else 1
            is_near = number - after <= _LONGEST_GAP and number <= limits.SHEET_ROWS
            numbers += range(after if is_near else number, number + 1)
        last = numbers[-1] if numbers else 0
        reach = max((merge.last_row for merge in self.merges), default=0)
        numbers += range(last + 1, min(reach, last + _LONGEST_GAP) + 1)

        def rows() -> Iterator[tuple[int, Row]]:
            return with_merges(((at, self._rows.get(at, [])) for at in numbers), self.merges)

        styling = Styling(self.hidden_rows, self.struck_cells)
        return Grid(place, rows, len(numbers), sheet=sheet, styling=styling)

    def _spend(self, cells: int) -> None:
        self.cells += cells
        if self.cells > limits.CELLS:
            raise limits.too_many_cells(self._file)


def book_of(file: str, form: str, sheets: dict[str, SheetBuilder], hidden: set[str]) -> Book:
    """Makes a book of the sheets, with the hidden ones last."""
    names = sorted(sheets, key=hidden.__contains__)
    grids = {n: sheets[n].grid(place_of(file, n if len(names) > 1 else ""), n) for n in names}
    return Book(file, form, {name: grid.itself for name, grid in grids.items()}, hidden=hidden)


def with_merges(
    rows: Iterable[tuple[int, list[Any]]], merges: Iterable[Merge]
) -> Iterator[tuple[int, Row]]:
    """Yields the rows, repeating a cell that is merged downwards in each row that it covers."""
    starting: dict[int, list[Merge]] = {}
    for merge in merges:
        starting.setdefault(merge.row, []).append(merge)
    carried: dict[Merge, Any] = {}
    for number, row in rows:
        if carried and (carried := {m: v for m, v in carried.items() if m.last_row >= number}):
            columns = frozenset(merge.column for merge in carried)
            row = MergedRow([*row, *[""] * (max(columns) + 1 - len(row))])
            row.merged = columns
            for merge, value in carried.items():
                row[merge.column] = value
        for merge in starting.get(number, ()):
            if merge.column < len(row):
                carried[merge] = row[merge.column]
        yield number, row
