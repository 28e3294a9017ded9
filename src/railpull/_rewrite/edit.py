"""What a pull or a parking changes on one sheet, whatever the format of its file."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple


class Cell(NamedTuple):
    row: int  # as the user sees it
    column: int  # from 0


class Ends(NamedTuple):
    """The first and last rows of a track before the pull, and of its cars that stay."""

    top: int
    bottom: int
    first_staying: int
    last_staying: int


class Blank(NamedTuple):
    """What an emptied cell is to look like: as most of its column does in these rows."""

    rows: tuple[int, ...]
    are_empty: bool  # they are empty slots, so their formulas are the form's


class Written(NamedTuple):
    """A value that the old list does not have."""

    value: Any
    like: Cell | None = None  # whose format it needs, as a date does
    is_position: bool = False


class AddedRow(NamedTuple):
    track: str
    values: dict[int, Written]  # by column
    like: tuple[int, ...]  # the rows whose looks and formulas it takes
    track_columns: frozenset[int]  # where it shares the track's name with the row above
    goes_on: bool  # its track is that of the old row which it is added to


@dataclass
class Edit:
    """Each cell is named by where it stood in the old list.

    Cells change places first. Then rows are dropped or added, and what is below them moves.
    """

    moved: dict[Cell, Cell] = field(default_factory=dict)  # from, to: they only change places
    emptied: set[Cell] = field(default_factory=set)
    copied: dict[Cell, Cell] = field(default_factory=dict)  # a cell, and whose content it gets
    dropped: set[int] = field(default_factory=set)
    written: dict[Cell, Written] = field(default_factory=dict)
    added: dict[int, list[AddedRow]] = field(default_factory=dict)  # by the row above them
    band: range | None = None  # if another table stands beside, only these columns move
    # What a workbook needs besides, to keep its looks:
    moved_rows: dict[int, int] = field(default_factory=dict)  # whose height goes along
    blanks: dict[Cell, Blank] = field(default_factory=dict)  # by emptied cell
    ends: list[Ends] = field(default_factory=list)
    car_rows: set[int] = field(default_factory=set)
    # In the slots that are filled: each cell, and the rows whose formula it gets if it is empty.
    calculated: dict[Cell, tuple[int, ...]] = field(default_factory=dict)
    last_names: set[Cell] = field(default_factory=set)  # that name a track which is emptied

    def in_band(self, left: int, right: int) -> bool:
        return self.band is None or (left in self.band and right in self.band)

    def is_dropped(self, cell: Cell) -> bool:
        return cell.row in self.dropped and self.in_band(cell.column, cell.column)

    def arrivals(self) -> dict[Cell, Cell]:
        """By place, the cell that moves there."""
        return {new: old for old, new in self.moved.items()}

    def swap(self, one: Cell, other: Cell) -> None:
        self.moved[one], self.moved[other] = other, one


class Shift:
    """Where cells come to stand. Nothing moves up past a row in `stops`."""

    def __init__(self, edit: Edit, stops: Iterable[int] = ()) -> None:
        self.edit = edit
        self._dropped, self._stops = sorted(edit.dropped), [0, *sorted(stops)]
        self._grown = sorted(edit.added)
        cells = (*edit.moved, *edit.emptied, *edit.written)
        self._changed = sorted({*edit.dropped, *edit.added, *(cell.row for cell in cells)})
        self._added = [0, *accumulate(len(edit.added[row]) for row in self._grown)]

    def row(self, row: int) -> int:
        """The new number of a row. For a dropped one, that of the row that takes its place."""
        stop = self._stops[bisect_right(self._stops, row) - 1]
        dropped = bisect_left(self._dropped, row) - bisect_left(self._dropped, stop)
        return row - dropped + self._added[bisect_left(self._grown, row)]

    def rows(self, top: int, bottom: int) -> tuple[int, int] | None:
        """What is left of these rows."""
        first, last = self.row(top), self.row(bottom) - (bottom in self.edit.dropped)
        return (first, last) if first <= last else None

    def changes_between(self, first: Cell, last: Cell) -> bool:
        """Whether cars leave, enter or move in this range."""
        rows = self._changed
        any_row = bisect_left(rows, first.row) < bisect_right(rows, last.row)
        band = self.edit.band
        return any_row and (
            band is None or (first.column < band.stop and last.column >= band.start)
        )

    def added_to(self, top: int, bottom: int) -> int:
        """How many rows a range gains at its end. Only one over the whole list gains new tracks."""
        added = self.edit.added.get(bottom, ())
        whole = added and all(top <= row <= bottom for row in self.edit.car_rows)
        return sum(bool(whole) or row.goes_on for row in added)

    def place(self, cell: Cell) -> Cell | None:
        """Of a place on the sheet, whichever cell moves into it."""
        if not self.edit.in_band(cell.column, cell.column):
            return cell
        return None if cell.row in self.edit.dropped else Cell(self.row(cell.row), cell.column)

    def cell(self, cell: Cell) -> Cell | None:
        """Of a cell, even if it is emptied."""
        return self.place(self.edit.moved.get(cell, cell))

    def content(self, cell: Cell) -> Cell | None:
        """Of what a cell holds. None if it leaves with a car."""
        return None if cell in self.edit.emptied else self.cell(cell)
