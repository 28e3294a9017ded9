"""Tells which columns are the cars', which the tracks', and which those of a table alongside."""

from collections.abc import Collection, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from railpull._read.cells.grid import merged_columns
from railpull._read.tables.car_rows import ListEntry
from railpull._read.vocabulary import word_key
from railpull._rewrite.edit import Cell
from railpull._rewrite.listing import Listing


class TableColumns(NamedTuple):
    """The columns of one table, by their numbers in the file."""

    own: range  # all that go with its rows
    titles: dict[int, str]
    with_role: set[int]
    of_tracks: set[int]  # such as a track's length, written beside its first car
    loose: set[int]  # under no header or beyond an empty column, and so perhaps not the car's
    alongside: list[range]  # the tables that stand beside it

    @property
    def core(self) -> range:
        return range(min(self.with_role), max(self.with_role) + 1)


class SheetTables:
    """The columns of each table of a sheet."""

    def __init__(self, listing: Listing) -> None:
        def header(entry: ListEntry) -> tuple[int, list[str]]:
            return entry.table.start, entry.table.header

        self._listing, self.all = listing, list[TableColumns]()
        self._by_entry: dict[int, TableColumns] = {}
        starts = {entry.table.start for entry in listing.entries}
        self.share_rows = len(starts) > 1 or not listing.row_for_each_car
        entries = sorted(listing.entries, key=header) if listing.row_for_each_car else []
        for _, group in groupby(entries, header):
            self.all.append(_columns_of(listing, under := list(group)))
            self._by_entry |= dict.fromkeys(map(id, under), self.all[-1])

    def of(self, entry: ListEntry) -> TableColumns | None:
        return self._by_entry.get(id(entry))

    def band_around(self, changed: Collection[int]) -> range | None:
        """Returns the list's own columns, if a table alongside has cells around these rows."""
        listing = self._listing
        for columns in self.all:
            outside = [column for block in columns.alongside for column in block]
            rows = [row for row in listing.rows if listing.has_text(row, outside)]
            if rows and any(rows[0] <= row <= rows[-1] for row in changed):
                return columns.own
        return None


def _columns_of(listing: Listing, entries: list[ListEntry]) -> TableColumns:
    """`entries` are all those under one header."""
    table, rows = entries[0].table, list(map(listing.row, entries))
    titles = {cell.column: title for cell, title in listing.titles(entries[0])}
    with_role, stop = listing.columns_with_role(entries[0]), max(titles) + 1
    if table.stop == len(table.header):  # the last table has the cells beyond the header too
        stop = max(stop, *(len(listing.rows[row]) for row in rows))
    columns = TableColumns(range(min(titles), stop), titles, with_role, set(), set(), [])
    if listing.inventory.grid.kind != "sheet":
        return columns
    apart = _blocks_apart(listing, rows, columns)
    own = _between_other_tables(listing, entries, columns, apart)
    others = [column for column in own if column not in with_role]
    return columns._replace(
        own=own,
        of_tracks={c for c in others if _describes_tracks(listing, entries, c, titles)},
        loose={c for c in others if _is_loose(listing, rows, c, titles, apart)},
        alongside=[block for block in apart if block.start not in own],
    )


def _blocks_apart(listing: Listing, rows: list[int], columns: TableColumns) -> list[range]:
    """Returns the runs of used columns that an empty one parts from those that are read."""

    def is_used(column: int) -> bool:
        return bool(columns.titles.get(column)) or any(listing.text(Cell(r, column)) for r in rows)

    runs = [list(run) for used, run in groupby(columns.own, is_used) if used]
    core = columns.core
    return [range(run[0], run[-1] + 1) for run in runs if run[-1] < core[0] or run[0] > core[-1]]


def _between_other_tables(
    listing: Listing, entries: list[ListEntry], columns: TableColumns, apart: list[range]
) -> range:
    start, stop = columns.own.start, columns.own.stop
    for block in apart:
        if _is_a_table(listing, entries, block, columns):
            if block.start < columns.core.start:
                start = max(start, block.stop)
            else:
                stop = min(stop, block.start)
    return range(start, stop)


def _is_loose(
    listing: Listing, rows: list[int], column: int, titles: dict[int, str], apart: list[range]
) -> bool:
    if titles.get(column) and not any(column in block for block in apart):
        return False
    every_car_has_it = len(rows) > 2 and all(listing.text(Cell(row, column)) for row in rows)
    return not every_car_has_it


def _is_a_table(
    listing: Listing, entries: list[ListEntry], block: range, columns: TableColumns
) -> bool:
    """A table's cells come in one piece. Cars' values are in all their rows, or scattered."""
    filled, rows = listing.has_text, sorted(map(listing.row, entries))
    below = {row for row in listing.rows if row > rows[0]} - {*rows}
    if sum(filled(row, block) and not filled(row, columns.core) for row in below) > 1:
        return True
    if all(filled(listing.row(entry), block) for entry in entries if entry.shows_a_car()):
        return False
    marks = [filled(row, block) for row in rows]
    pieces = [len(list(piece)) for is_filled, piece in groupby(marks) if is_filled]
    if not pieces or (any(map(columns.titles.get, block)) and not marks[0]):
        return False
    return len(pieces) <= 2 if len(block) > 1 else len(pieces) == 1 and pieces[0] > 1


def _describes_tracks(
    listing: Listing, entries: list[ListEntry], column: int, titles: dict[int, str]
) -> bool:
    """Says whether a column is filled in for most tracks, and only in their first rows."""
    if not titles.get(column):
        return False
    tops: dict[str, ListEntry] = {}
    for entry in entries:
        tops.setdefault(entry.track, entry)
    filled = [entry for entry in entries if listing.text(Cell(listing.row(entry), column))]
    if 2 * len(filled) <= len(tops) or any(tops[entry.track] is not entry for entry in filled):
        return False
    names = listing.cells(entries[0], "track")
    if any(word_key(titles[name.column]) in word_key(titles[column]) for name in names):
        return len(entries) > len(tops)
    later = (cell for e in entries if tops[e.track] is not e for cell in listing.cells(e, "track"))
    named = [bool(listing.text(cell)) and not _is_merged_up(listing, cell) for cell in later]
    return len(filled) > 1 and bool(named) and not any(named)


def preprinted_columns(listing: Listing, track: str, columns: TableColumns) -> Iterator[int]:
    """Yields a form's columns that are merged down the whole track, or that number its slots."""
    slots = listing.slots.get(track, [])
    rows = sorted(map(listing.row, [*listing.cars[track], *slots]))
    for column in (column for column in columns.own if column not in columns.with_role):
        texts = [listing.text(Cell(row, column)) for row in rows]
        numbers = [int(text) for text in texts if text.isdecimal()]
        counts = (
            slots and len(numbers) == len(rows) and all(a + 1 == b for a, b in pairwise(numbers))
        )
        merged = rows[1:] and all(_is_merged_up(listing, Cell(row, column)) for row in rows[1:])
        if counts or merged:
            yield column


def _is_merged_up(listing: Listing, cell: Cell) -> bool:
    return cell.column in merged_columns(listing.rows.get(cell.row, ()))
