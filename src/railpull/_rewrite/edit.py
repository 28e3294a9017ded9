"""What a pull or a parking changes on one sheet, whatever the format of its file."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple


class Cell(NamedTuple):
    row: int  # as the user sees it
    column: int  # from 0


class TrackEnds(NamedTuple):
    """The first and last rows of a track before the pull, and those of its cars that stay."""

    top: int
    bottom: int
    first_staying: int
    last_staying: int


class Blank(NamedTuple):
    """Says that an emptied cell is to look as most of its column does in these rows."""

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
class SheetEdit:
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
    ends: list[TrackEnds] = field(default_factory=list)
    car_rows: set[int] = field(default_factory=set)
    # In the slots that are filled: each cell, and the rows whose formula it gets if it is empty.
    calculated: dict[Cell, tuple[int, ...]] = field(default_factory=dict)
    last_names: set[Cell] = field(default_factory=set)  # that name a track which is emptied

    def in_band(self, *columns: int) -> bool:
        """Says whether these columns move with the list's rows."""
        return self.band is None or all(column in self.band for column in columns)

    def is_dropped(self, cell: Cell) -> bool:
        return cell.row in self.dropped and self.in_band(cell.column)

    def arrivals(self) -> dict[Cell, Cell]:
        """Returns, for each place, the cell that moves there."""
        return {new: old for old, new in self.moved.items()}

    def swap(self, one: Cell, other: Cell) -> None:
        self.moved[one], self.moved[other] = other, one


class RowShift:
    """Says where rows and cells stand after an edit. Nothing moves up past a row in `stops`."""

    def __init__(self, edit: SheetEdit, stops: Iterable[int] = ()) -> None:
        self.edit = edit
        self._dropped, self._stops = sorted(edit.dropped), [0, *sorted(stops)]
        self._grown = sorted(edit.added)
        cells = (*edit.moved, *edit.emptied, *edit.written)
        self._changed = sorted({*edit.dropped, *edit.added, *(cell.row for cell in cells)})
        self._added = [0, *accumulate(len(edit.added[row]) for row in self._grown)]

    def row(self, row: int) -> int:
        """Returns a row's new number. A dropped row gets that of the row that takes its place."""
        stop = self._stops[bisect_right(self._stops, row) - 1]
        dropped = bisect_left(self._dropped, row) - bisect_left(self._dropped, stop)
        return row - dropped + self._added[bisect_left(self._grown, row)]

    def rows(self, top: int, bottom: int) -> tuple[int, int] | None:
        """Returns the new first and last of these rows, or None if all are dropped."""
        first, last = self.row(top), self.row(bottom) - (bottom in self.edit.dropped)
        return (first, last) if first <= last else None

    def changes_between(self, first: Cell, last: Cell) -> bool:
        """Says whether cars leave, enter or move in this range."""
        rows = self._changed
        any_row = bisect_left(rows, first.row) < bisect_right(rows, last.row)
        band = self.edit.band
        return any_row and (
            band is None or (first.column < band.stop and last.column >= band.start)
        )

    def added_to(self, top: int, bottom: int) -> int:
        """Counts the rows that a range gains. Only one over the whole list gains new tracks."""
        added = self.edit.added.get(bottom, ())
        whole = added and all(top <= row <= bottom for row in self.edit.car_rows)
        return sum(bool(whole) or row.goes_on for row in added)

    def cell(self, cell: Cell) -> Cell | None:
        """Returns where a cell stands afterwards, even if emptied, or None if its row goes."""
        place = self.edit.moved.get(cell, cell)
        if not self.edit.in_band(place.column):
            return place
        return None if place.row in self.edit.dropped else place._replace(row=self.row(place.row))

    def content(self, cell: Cell) -> Cell | None:
        """Returns where a cell's content stands afterwards, or None if it leaves with a car."""
        return None if cell in self.edit.emptied else self.cell(cell)
