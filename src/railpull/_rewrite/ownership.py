"""Tells which columns are the cars', which the tracks', and which those of a table alongside."""

from collections.abc import Collection, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from railpull._read.cells.grid import merged_columns
from railpull._read.tables.car_rows import Entry
from railpull._read.vocabulary import word_key
from railpull._rewrite.edit import Cell
from railpull._rewrite.listing import Listing


class Columns(NamedTuple):
    """Of one table, by their numbers in the file."""

    own: range  # all that go with its rows
    titles: dict[int, str]
    with_role: set[int]
    of_tracks: set[int]  # such as a track's length, written beside its first car
    loose: set[int]  # under no header or beyond an empty column, and so perhaps not the car's
    alongside: list[range]


class Tables:
    """The columns of each table of a sheet."""

    def __init__(self, listing: Listing) -> None:
        def header(entry: Entry) -> tuple[int, list[str]]:
            return entry.table.start, entry.table.header

        self._listing, self.all = listing, list[Columns]()
        self._by_entry: dict[int, Columns] = {}
        starts = {entry.table.start for entry in listing.entries}
        self.share_rows = len(starts) > 1 or not listing.row_for_each_car
        entries = sorted(listing.entries, key=header) if listing.row_for_each_car else []
        for _, group in groupby(entries, header):
            self.all.append(_columns_of(listing, under := list(group)))
            self._by_entry |= dict.fromkeys(map(id, under), self.all[-1])

    def of(self, entry: Entry) -> Columns | None:
        return self._by_entry.get(id(entry))

    def band_around(self, changed: Collection[int]) -> range | None:
        """The list's own columns, if a table alongside has cells in or around these rows."""
        listing = self._listing
        for columns in self.all:
            outside = [column for block in columns.alongside for column in block]
            rows = [row for row in listing.rows if any(listing.text(Cell(row, c)) for c in outside)]
            if rows and any(rows[0] <= row <= rows[-1] for row in changed):
                return columns.own
        return None


def _columns_of(listing: Listing, entries: list[Entry]) -> Columns:
    """`entries` are all those under one header."""
    first, table = entries[0], entries[0].table
    titles = {cell.column: title for cell, title in listing.titles(first)}
    with_role = {cell.column for role in table.columns for cell in listing.cells(first, role)}
    rows = [listing.row(entry) for entry in entries]
    last = table.stop == len(table.header)
    stop = max(max(len(listing.rows[row]) for row in rows) * last, max(titles) + 1)
    own = range(min(titles), stop)
    if listing.inventory.grid.kind != "sheet":
        return Columns(own, titles, with_role, set(), set(), [])

    def used(column: int) -> bool:
        return bool(titles.get(column)) or any(listing.text(Cell(row, column)) for row in rows)

    runs = [list(run) for is_used, run in groupby(own, used) if is_used]
    blocks = [range(run[0], run[-1] + 1) for run in runs]
    core = range(min(with_role), max(with_role) + 1)
    apart = [block for block in blocks if block.stop <= core.start or block.start >= core.stop]
    alongside = [
        b for b in apart if _is_a_table(listing, entries, b, core, any(map(titles.get, b)))
    ]
    own = range(
        max([own.start, *(block.stop for block in alongside if block.start < core.start)]),
        min([own.stop, *(block.start for block in alongside if block.start > core.start)]),
    )
    loose = {c for c in own if not titles.get(c) or any(c in block for block in apart)} - with_role
    if len(rows) > 2:  # what every car has is theirs
        loose -= {c for c in loose if all(listing.text(Cell(row, c)) for row in rows)}
    others = [column for column in own if titles.get(column) and column not in with_role]
    of_tracks = {column for column in others if _is_the_tracks(listing, entries, column, titles)}
    outside = [block for block in apart if block.start not in own]
    return Columns(own, titles, with_role, of_tracks, loose, outside)


def _is_a_table(
    listing: Listing, entries: list[Entry], block: range, core: range, titled: bool
) -> bool:
    """Cars' values are in all their rows, or here and there. A table's come in one piece."""

    def filled(row: int, columns: range) -> bool:
        return any(listing.text(Cell(row, column)) for column in columns)

    rows = [listing.row(entry) for entry in entries]
    others = {row for row in listing.rows if row > min(rows)} - {*rows}
    if sum(filled(row, block) and not filled(row, core) for row in others) > 1:
        return True
    marks = [filled(row, block) for row in sorted(rows)]
    if all(filled(listing.row(entry), block) for entry in entries if entry.shows_a_car()):
        return False
    pieces = [len(list(piece)) for is_filled, piece in groupby(marks) if is_filled]
    if not pieces or (titled and not marks[0]):
        return False
    return len(pieces) <= 2 if len(block) > 1 else len(pieces) == 1 and pieces[0] > 1


def _is_the_tracks(
    listing: Listing, entries: list[Entry], column: int, titles: dict[int, str]
) -> bool:
    """Whether it is filled in for most tracks, and only in their first rows."""
    tops: dict[str, Entry] = {}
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


def preprinted(listing: Listing, track: str, columns: Columns) -> Iterator[int]:
    """The columns of a form that are merged down the whole track, or that number its slots."""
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
