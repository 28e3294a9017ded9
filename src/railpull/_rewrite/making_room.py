"""Puts arriving cars into a list: into empty slots, or into new rows after those of their track.

That is seldom where they stand. `Closer` then puts each track's cars in their order.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import counted, name_key, natural_key
from railpull._model.yard import Car
from railpull._read.tables.car_rows import Entry
from railpull._read.values.positions import parse_position
from railpull._rewrite.arriving_cars import Scribe
from railpull._rewrite.edit import AddedRow, Cell, Edit, Written
from railpull._rewrite.listing import Listing
from railpull._rewrite.ownership import Tables

_LAST_NUMBER = re.compile(r"[0-9]+(?=(?:[.,]0+)?\D*$)")


class NoRoom(InputError):
    """The list has no place for a car, and cannot be given one."""


class Spot(NamedTuple):
    """Where new rows go: below `row`. They are numbered on from the position `last`."""

    row: int
    last: str
    named: bool  # the rows above name the track already
    goes_on: bool = False  # `row` is one of the track's own
    is_free: bool = False  # `row` holds only the track's name, and takes the first car


class RoomMaker:
    """Works out the `edit` of one sheet."""

    def __init__(self, listing: Listing) -> None:
        self.edit, self.listing, self._tables = Edit(), listing, Tables(listing)
        self.edit.car_rows = set(map(listing.row, listing.entries))
        self._new_tracks: dict[int, list[AddedRow]] = {}

    def scribe(self, track: str) -> Scribe:
        return Scribe(self.listing, (self._entries(track) or self.listing.entries)[-1])

    def park(self, track: str, cars: Sequence[Car]) -> list[int]:
        """Returns where the cars, and then those that stood on the track, are listed now.

        Each is given as its rank on the track, from 0 at the head.
        """
        listing, entries = self.listing, self._entries(track)
        old = [id(entry) for entry in listing.head_first(track)]
        slots = self._nearest_slots(entries, old)[: len(cars)]
        for slot, car in zip(slots, cars, strict=False):
            like = self._rows_like(listing.head_first(track), first=slot is entries[0])
            self._fill(listing.row(slot), Scribe(listing, slot).values(car), slot, like)
        if more := cars[len(slots) :]:
            self._add_rows(track, entries, more)
        added = range(-len(more), 0)  # stand-ins for the `id` of entries that are yet to be read
        new = [*map(id, slots), *added]
        listed = [*map(id, entries), *added][:: -1 if listing.from_rear else 1]
        taken = {*new, *old}
        ranks = {key: rank for rank, key in enumerate(key for key in listed if key in taken)}
        return [ranks[key] for key in (*new, *old)]

    def finished(self) -> Edit:
        for row, added in self._new_tracks.items():
            self.edit.added.setdefault(row, []).extend(added)
        self.edit.band = self._tables.band_around([row + 1 for row in self.edit.added])
        return self.edit

    def _entries(self, track: str) -> list[Entry]:
        """Its cars and slots, by position."""
        own = [e for e in self.listing.entries if name_key(e.track) == name_key(track)]
        return sorted(own, key=lambda entry: parse_position(entry.position) or ("", 0))

    def _nearest_slots(self, entries: list[Entry], cars: list[int]) -> list[Entry]:
        """First those ahead of the cars, for which no car has to move."""
        head_first = entries[::-1] if self.listing.from_rear and cars else entries
        head = next((at for at, entry in enumerate(head_first) if id(entry) in cars), 0)
        return [e for e in (*head_first[:head][::-1], *head_first[head:]) if id(e) not in cars]

    def _fill(
        self, row: int, values: dict[int, Written], model: Entry, like: tuple[int, ...]
    ) -> None:
        self.edit.written |= {Cell(row, column): value for column, value in values.items()}
        self.edit.calculated |= {Cell(row, c.column): like for c, _ in self.listing.titles(model)}

    def _add_rows(self, track: str, entries: list[Entry], cars: Sequence[Car]) -> None:
        listing, scribe = self.listing, self.scribe(track)
        if self._tables.share_rows:
            raise NoRoom(
                f"{listing.inventory.grid.place}: track {track} needs {counted(len(cars), 'row')} "
                "more, and shares its rows with other tracks. Add empty slots with its name and "
                "their positions."
            )
        spot = self._spot(track, entries)
        added = self.edit.added if spot.named else self._new_tracks
        position, named = spot.last, spot.named
        name, where = (
            self._name(track, entries, scribe),
            scribe.whereabouts(entries or listing.entries),
        )
        for number, car in enumerate(cars):
            position = _next_position(position)
            values = scribe.values(car) | where | scribe.position(position)
            if not (named and self._names_tracks_once()):
                values |= name
            like = self._rows_like(listing.head_first(track), first=not (entries or number))
            if spot.is_free and not number:
                self._fill(spot.row, values, listing.entries[0], like)
            else:
                row = AddedRow(
                    track, values, like, frozenset(name if entries else ()), spot.goes_on
                )
                added.setdefault(spot.row, []).append(row)
            named = True

    def _spot(self, track: str, entries: list[Entry]) -> Spot:
        listing, layout = self.listing, self.listing.inventory.layout
        if entries:
            own = map(listing.row, [*entries, *listing.copies.get(entries[0].track, ())])
            return Spot(max(own), entries[-1].position, named=True, goes_on=True)
        if layout == "table" and (row := listing.row_with_only(track)) is not None:
            return Spot(row, "0", named=True, goes_on=True, is_free=True)
        if layout == "headings" and (row := listing.row_under_heading(track)) is not None:
            return Spot(row, "0", named=True)
        rows = sorted(self.edit.car_rows)
        reading = listing.inventory.yard.reading
        totals = [n.row for n in reading.left_out if n.kind == "total"] if reading else []
        subtotals = any(rows[0] < (row or 0) < rows[-1] for row in totals)
        if subtotals or layout in ("headings", "sheets"):
            remedy = "Enter them by hand" if layout == "sheets" else "Add a row with its name"
            said = ": the cars of track {track} have no place. {remedy}, or park with {close}."
            message = Message(said, track=track, remedy=remedy, close=Option("close", track))
            raise NoRoom(listing.inventory.grid.place + message)
        earlier = [e for e in listing.entries if natural_key(e.track) < natural_key(track)]
        return Spot(max(map(listing.row, earlier or listing.entries)), "0", named=False)

    def _name(self, track: str, entries: list[Entry], scribe: Scribe) -> dict[int, Written]:
        listing = self.listing
        if not entries:
            return scribe.spread("track", track)
        cells = listing.cells(min(entries, key=listing.row), "track")
        return {cell.column: Written(listing.value(cell)) for cell in cells}

    def _names_tracks_once(self) -> bool:
        listing = self.listing
        names = (cell for entry in listing.entries for cell in listing.cells(entry, "track")[-1:])
        return not all(map(listing.text, names))

    def _rows_like(self, own: list[Entry], *, first: bool) -> tuple[int, ...]:
        """A track's first row is often ruled and calculated in another way than its later ones."""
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
