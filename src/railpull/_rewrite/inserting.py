"""Puts arriving cars into a list: into empty slots, or into new rows after those of their track.

That is seldom where they stand. `CarRemover` then puts each track's cars in their order.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import counted, name_key, natural_key
from railpull._model.yard import Car
from railpull._read.tables.car_rows import ListEntry
from railpull._read.values.positions import parse_position
from railpull._rewrite.columns import SheetTables
from railpull._rewrite.edit import AddedRow, Cell, SheetEdit, Written
from railpull._rewrite.listing import Listing, rows_of_totals
from railpull._rewrite.row_writer import RowWriter

_LAST_NUMBER = re.compile(r"[0-9]+(?=(?:[.,]0+)?\D*$)")


class NoPlaceError(InputError):
    """The list has no place for a car, and cannot be given one."""


class InsertionPoint(NamedTuple):
    """New rows go below `row`, and are numbered on from the position `last`."""

    row: int
    last: str
    named: bool  # the rows above name the track already
    goes_on: bool = False  # `row` is one of the track's own
    is_free: bool = False  # `row` holds only the track's name, and takes the first car


class CarInserter:
    """Works out the `edit` of one sheet."""

    def __init__(self, listing: Listing) -> None:
        self.edit, self.listing, self._tables = SheetEdit(), listing, SheetTables(listing)
        self.edit.car_rows = set(map(listing.row, listing.entries))
        self._new_tracks: dict[int, list[AddedRow]] = {}

    def row_writer(self, track: str) -> RowWriter:
        return RowWriter(self.listing, (self._entries(track) or self.listing.entries)[-1])

    def insert(self, track: str, cars: Sequence[Car]) -> list[int]:
        """Adds the cars, and returns where they and then the track's old cars are listed now.

        Each place is a rank on the track, from 0 at the head.
        """
        listing, entries = self.listing, self._entries(track)
        old = [id(entry) for entry in listing.head_first(track)]
        slots = self._nearest_slots(entries, old)[: len(cars)]
        for slot, car in zip(slots, cars, strict=False):
            like = self._rows_like(listing.head_first(track), first=slot is entries[0])
            self._fill(listing.row(slot), RowWriter(listing, slot).values(car), slot, like)
        if more := cars[len(slots) :]:
            self._add_rows(track, entries, more)
        added = range(-len(more), 0)  # stand-ins for the `id` of entries that are yet to be read
        new = [*map(id, slots), *added]
        listed = [*map(id, entries), *added][:: -1 if listing.from_rear else 1]
        taken = {*new, *old}
        ranks = {key: rank for rank, key in enumerate(key for key in listed if key in taken)}
        return [ranks[key] for key in (*new, *old)]

    def finished(self) -> SheetEdit:
        for row, added in self._new_tracks.items():
            self.edit.added.setdefault(row, []).extend(added)
        self.edit.band = self._tables.band_around([row + 1 for row in self.edit.added])
        return self.edit

    def _entries(self, track: str) -> list[ListEntry]:
        """Returns the track's cars and slots, by position."""
        own = [e for e in self.listing.entries if name_key(e.track) == name_key(track)]
        return sorted(own, key=lambda entry: parse_position(entry.position) or ("", 0))

    def _nearest_slots(self, entries: list[ListEntry], cars: list[int]) -> list[ListEntry]:
        """Returns the empty slots: first those ahead of the cars, for which no car has to move."""
        head_first = entries[::-1] if self.listing.from_rear and cars else entries
        head = next((at for at, entry in enumerate(head_first) if id(entry) in cars), 0)
        return [e for e in (*head_first[:head][::-1], *head_first[head:]) if id(e) not in cars]

    def _fill(
        self, row: int, values: dict[int, Written], model: ListEntry, like: tuple[int, ...]
    ) -> None:
        self.edit.written |= {Cell(row, column): value for column, value in values.items()}
        self.edit.calculated |= {Cell(row, c.column): like for c, _ in self.listing.titles(model)}

    def _add_rows(self, track: str, entries: list[ListEntry], cars: Sequence[Car]) -> None:
        listing, writer = self.listing, self.row_writer(track)
        if self._tables.share_rows:
            raise NoPlaceError(
                f"{listing.inventory.grid.place}: track {track} needs {counted(len(cars), 'row')} "
                "more, and shares its rows with other tracks. Add empty slots with its name and "
                "their positions."
            )
        point = self._insertion_point(track, entries)
        added = self.edit.added if point.named else self._new_tracks
        position, named = point.last, point.named
        name = self._name(track, entries, writer)
        where = writer.location(entries or listing.entries)
        for number, car in enumerate(cars):
            position = _next_position(position)
            values = writer.values(car) | where | writer.position(position)
            if not (named and self._names_tracks_once()):
                values |= name
            like = self._rows_like(listing.head_first(track), first=not (entries or number))
            if point.is_free and not number:
                self._fill(point.row, values, listing.entries[0], like)
            else:
                row = AddedRow(
                    track, values, like, frozenset(name if entries else ()), point.goes_on
                )
                added.setdefault(point.row, []).append(row)
            named = True

    def _insertion_point(self, track: str, entries: list[ListEntry]) -> InsertionPoint:
        listing, layout = self.listing, self.listing.inventory.layout
        if entries:
            own = map(listing.row, [*entries, *listing.copies.get(entries[0].track, ())])
            return InsertionPoint(max(own), entries[-1].position, named=True, goes_on=True)
        if layout == "table" and (row := listing.row_with_only(track)) is not None:
            return InsertionPoint(row, "0", named=True, goes_on=True, is_free=True)
        if layout == "headings" and (row := listing.row_under_heading(track)) is not None:
            return InsertionPoint(row, "0", named=True)
        first, last = min(self.edit.car_rows), max(self.edit.car_rows)
        subtotals = any(first < (row or 0) < last for row in rows_of_totals(listing.inventory))
        if subtotals or layout in ("headings", "sheets"):
            remedy = "Enter them by hand" if layout == "sheets" else "Add a row with its name"
            said = ": the cars of track {track} have no place. {remedy}, or park with {close}."
            message = Message(said, track=track, remedy=remedy, close=Option("close", track))
            raise NoPlaceError(listing.inventory.grid.place + message)
        earlier = [e for e in listing.entries if natural_key(e.track) < natural_key(track)]
        return InsertionPoint(max(map(listing.row, earlier or listing.entries)), "0", named=False)

    def _name(self, track: str, entries: list[ListEntry], writer: RowWriter) -> dict[int, Written]:
        listing = self.listing
        if not entries:
            return writer.spread("track", track)
        cells = listing.cells(min(entries, key=listing.row), "track")
        return {cell.column: Written(listing.value(cell)) for cell in cells}

    def _names_tracks_once(self) -> bool:
        listing = self.listing
        names = (cell for entry in listing.entries for cell in listing.cells(entry, "track")[-1:])
        return not all(map(listing.text, names))

    def _rows_like(self, own: list[ListEntry], *, first: bool) -> tuple[int, ...]:
        """Returns the rows that a new one is to look like. A track's first row often differs."""
        listing = self.listing
        everyone = [entry for entry in listing.entries if entry.shows_a_car()] or listing.entries
        if first:
            like = [everyone[0], *(b for a, b in pairwise(everyone) if a.track != b.track)]
        else:
            later = [b for a, b in pairwise(everyone) if a.track == b.track]
            like = sorted(own, key=listing.row)[1:] or later or everyone
        return tuple(map(listing.row, like[:50]))


def _next_position(position: str) -> str:
    """W-009 is followed by W-010."""
    position = position if _LAST_NUMBER.search(position) else "0"
    return _LAST_NUMBER.sub(lambda found: f"{int(found[0]) + 1:0{len(found[0])}}", position, 1)
