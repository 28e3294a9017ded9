"""What a pull changes on one sheet, whatever the format of its file."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple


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


@dataclass
class Edit:
    """Each cell is named by where it stood before the pull.

    Cells change places first. Then the dropped rows go, and what is below them moves up.
    """

    moved: dict[Cell, Cell] = field(default_factory=dict)  # from, to: they only change places
    emptied: set[Cell] = field(default_factory=set)
    copied: dict[Cell, Cell] = field(default_factory=dict)  # a cell, and whose content it gets
    dropped: set[int] = field(default_factory=set)
    band: range | None = None  # if another table stands beside, only these columns move up
    # What a workbook needs besides, to keep its looks:
    moved_rows: dict[int, int] = field(default_factory=dict)  # whose height goes along
    blanks: dict[Cell, Blank] = field(default_factory=dict)  # by emptied cell
    ends: list[Ends] = field(default_factory=list)
    car_rows: set[int] = field(default_factory=set)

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

    def row(self, row: int) -> int:
        """The new number of a row. For a dropped one, that of the row that takes its place."""
        stop = self._stops[bisect_right(self._stops, row) - 1]
        return row - bisect_left(self._dropped, row) + bisect_left(self._dropped, stop)

    def rows(self, top: int, bottom: int) -> tuple[int, int] | None:
        """What is left of these rows."""
        first, last = self.row(top), self.row(bottom) - (bottom in self.edit.dropped)
        return (first, last) if first <= last else None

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
