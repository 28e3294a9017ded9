"""Takes cars out of a list, or reorders them, and changes as little else as it can."""

from collections import Counter
from collections.abc import Iterator, Mapping

from railpull._model.errors import InputError
from railpull._read.cells.grid import quoted
from railpull._read.tables.car_rows import Entry
from railpull._read.values.positions import parse_position
from railpull._read.vocabulary import word_key
from railpull._rewrite.edit import Blank, Cell, Edit, Ends
from railpull._rewrite.handing_down import hand_down_names, spell_out_ditto_marks
from railpull._rewrite.listing import Listing
from railpull._rewrite.ownership import Tables, preprinted

Title = tuple[str, int]  # what tells a column from the others of its table, in any table


class Closer:
    """Works out the `edit` of one sheet. `wanted` has the cars that tracks keep, head first."""

    def __init__(self, listing: Listing, wanted: Mapping[str, list[Entry]]) -> None:
        self.edit, self.listing, self._tables = Edit(), listing, Tables(listing)
        self.edit.car_rows = set(map(listing.row, listing.entries))
        self._pulled: list[Entry] = []
        for track in (track for track in listing.cars if track in wanted):
            before, after = listing.cars[track], wanted[track][:: -1 if listing.from_rear else 1]
            staying = set(map(id, after))
            pulled = [entry for entry in before if id(entry) not in staying]
            self._pulled += pulled
            if pulled and not self._keeps_its_rows(track):
                self._drop_rows(before, after)
            elif list(map(id, before)) != list(map(id, after)):
                self._move_up(before, after, pulled)
            self._follow_with_copies(before, after)
        self.edit.band = self._tables.band_around(self.edit.dropped)
        hand_down_names(listing, self.edit)
        spell_out_ditto_marks(listing, self.edit)

    def doubts(self) -> Iterator[str]:
        """Where it is a guess whose a cell is."""
        listing = self.listing
        for entry in self._pulled:
            if columns := self._tables.of(entry):
                row = listing.row(entry)
                texts = [listing.text(Cell(row, column)) for column in sorted(columns.loose)]
                if any(texts):
                    yield f"{quoted(texts)} went with row {row}, where it was beside {entry.label}."
        titled = {
            title: None
            for columns in self._tables.all
            for block in (*columns.alongside, sorted(columns.of_tracks))
            for title in filter(None, map(columns.titles.get, block))
        }
        if titled:
            yield f"what stands under {quoted(list(titled))} is not taken for the cars', and stays."

    def _follow_with_copies(self, before: list[Entry], after: list[Entry]) -> None:
        """A row that repeats a car goes with it, or gets its new position."""
        listing, edit = self.listing, self.edit
        places = {car.car: place for car, place in zip(after, before, strict=False)}
        for copy in listing.copies.get(before[0].track, ()):
            place = places.get(copy.car)
            if place and (place.car == copy.car or listing.cells(copy, "position")):
                cells = (listing.cells(entry, "position") for entry in (copy, place))
                edit.copied.update(zip(*cells, strict=True) if place.car != copy.car else ())
            elif self._tables.share_rows:
                edit.emptied.update(cell for cell, _ in listing.titles(copy))
            else:  # with no position, it could come to stand ahead of its car
                edit.dropped.add(listing.row(copy))

    def _keeps_its_rows(self, track: str) -> bool:
        """A form does, since its rows are numbered slots or are shared with another table."""
        cars, slots = self.listing.cars, self.listing.slots
        is_form = track in slots or len(slots) > max(1, len(cars) / 2)
        return self._tables.share_rows or (is_form and "car" in cars[track][0].table.columns)

    def _drop_rows(self, before: list[Entry], after: list[Entry]) -> None:
        """The cars that stay take the track's first positions, however those are written."""
        listing, edit = self.listing, self.edit
        rows, staying = sorted(map(listing.row, before)), sorted(map(listing.row, after))
        edit.dropped |= {*rows} - {*staying}
        for place, car in zip(before, after, strict=False):
            if place is not car:
                cells = (listing.cells(entry, "position") for entry in (car, place))
                edit.copied.update(zip(*cells, strict=True))
        top = min(before, key=listing.row)
        columns = self._tables.of(top)
        assert columns
        own = [cell for c in columns.of_tracks if listing.text(cell := Cell(rows[0], c))]
        if staying and rows == list(range(rows[0], rows[-1] + 1)):
            edit.ends.append(Ends(rows[0], rows[-1], staying[0], staying[-1]))
        if not staying:
            edit.last_names.update(listing.cells(top, "track"))
        if staying and staying[0] != rows[0]:
            for cell in own:
                edit.swap(cell, cell._replace(row=staying[0]))
        elif own and not staying:  # the row stays for what it says of the track
            edit.dropped.remove(rows[0])
            cells_of_row = {Cell(rows[0], column) for column in columns.own}
            edit.emptied |= cells_of_row - {*own, *listing.cells(top, "track")}

    def _move_up(self, before: list[Entry], after: list[Entry], pulled: list[Entry]) -> None:
        """The pulled cars' cells change places with those behind them, and are emptied."""
        listing, edit, track = self.listing, self.edit, before[0].track
        columns = self._tables.of(before[0])
        fixed = set(preprinted(listing, track, columns)) if columns else set()
        cells = {id(entry): self._movable(entry, fixed) for entry in before}
        moves: dict[Cell, Cell] = {}
        for car, place in zip(after, before, strict=False):
            own, there = cells[id(car)], cells[id(place)]
            moves |= {own[title]: there[title] for title in own.keys() & there.keys()}
            if any(listing.text(own[title]) for title in own.keys() - there.keys()):
                raise InputError(
                    f"{listing.inventory.grid.at(car.row)}: {car.label} moves up into a table "
                    "that lacks one of its columns. Give the tables the same columns."
                )
        taken, blank = set(moves.values()), self._blank(track)
        for title in {title for own in cells.values() for title in own}:
            column = [own[title] for own in cells.values() if title in own]
            gone = [cell for cell in column if cell not in moves]
            moves.update(zip(gone, (cell for cell in column if cell not in taken), strict=True))
            edit.emptied.update(gone)
            edit.blanks |= dict.fromkeys(gone, blank)
        edit.moved |= {old: new for old, new in moves.items() if old != new}
        for place in before[len(after) :]:
            if not ("car" in place.table.columns and parse_position(place.position)):
                edit.emptied.update(self._labels(place))
        if columns and not (self._tables.share_rows or columns.alongside):
            order = [*after, *pulled]
            edit.moved_rows.update(
                zip(map(listing.row, order), map(listing.row, before), strict=True)
            )

    def _movable(self, entry: Entry, fixed: set[int]) -> dict[Title, Cell]:
        """The car's own cells. One under no header is known by the header to its left."""
        listing = self.listing
        staying = {*listing.cells(entry, "track"), *listing.cells(entry, "position")}
        titled = dict(listing.titles(entry))  # one cell may hold both number and type
        if columns := self._tables.of(entry):
            row, fixed = listing.row(entry), fixed | columns.of_tracks
            titled = {Cell(row, c): columns.titles.get(c, "") for c in columns.own}
        cells, seen, key = {}, Counter[str](), ""
        for cell, title in titled.items():
            key = word_key(title) or key
            seen[key] += 1
            if cell not in staying and cell.column not in fixed:
                cells[key, seen[key]] = cell
        return cells

    def _labels(self, place: Entry) -> list[Cell]:
        """Its track and position, which with no car beside them would read as an unknown car."""
        listing = self.listing
        if not listing.row_for_each_car:
            return []
        return [*listing.cells(place, "track"), *listing.cells(place, "position")]

    def _blank(self, track: str) -> Blank:
        listing = self.listing
        cars = listing.cars[track]
        slots = listing.slots.get(track) or next(iter(listing.slots.values()), [])
        slots = [slot for slot in slots if slot.table.start == cars[-1].table.start]
        like = slots or (cars if len(cars) > 2 else listing.entries[:50])
        return Blank(tuple(map(listing.row, like)), are_empty=bool(slots))
