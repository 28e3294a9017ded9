"""Takes cars out of a list, or reorders them, and changes as little else as it can."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from itertools import groupby

from railpull._model.errors import InputError
from railpull._read.cells.grid import quoted
from railpull._read.tables.car_rows import ListEntry
from railpull._read.values.positions import parse_position
from railpull._read.vocabulary import means, word_key
from railpull._rewrite.columns import SheetTables, preprinted_columns
from railpull._rewrite.edit import Blank, Cell, SheetEdit, TrackEnds
from railpull._rewrite.listing import Listing

CarCells = dict[tuple[str, int], Cell]  # by header, and by how often that has stood before


class CarRemover:
    """Works out the `edit` of one sheet. `wanted` has the cars that tracks keep, head first."""

    def __init__(self, listing: Listing, wanted: Mapping[str, list[ListEntry]]) -> None:
        self.edit, self.listing, self._tables = SheetEdit(), listing, SheetTables(listing)
        self.edit.car_rows = set(map(listing.row, listing.entries))
        self._pulled: list[ListEntry] = []
        for track in (track for track in listing.cars if track in wanted):
            before = listing.cars[track]
            after = wanted[track][::-1] if listing.from_rear else wanted[track]
            staying = set(map(id, after))
            pulled = [entry for entry in before if id(entry) not in staying]
            self._pulled += pulled
            if pulled and not self._keeps_its_rows(track):
                self._drop_rows(before, after)
            elif list(map(id, before)) != list(map(id, after)):
                self._move_up(before, after, pulled)
            self._update_repeated_rows(before, after)
        self.edit.band = self._tables.band_around(self.edit.dropped)
        if self.edit.dropped:
            _keep_track_names(listing, self.edit)
        _spell_out_ditto_marks(listing, self.edit)

    def doubts(self) -> Iterator[str]:
        """Yields a note wherever it was a guess whether a cell belongs to a car."""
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

    def _update_repeated_rows(self, before: list[ListEntry], after: list[ListEntry]) -> None:
        """A row that repeats a car goes with it, or gets its new position."""
        listing, edit = self.listing, self.edit
        places = {car.car: place for car, place in zip(after, before, strict=False)}
        for copy in listing.copies.get(before[0].track, ()):
            place = places.get(copy.car)
            if place and (place.car == copy.car or listing.cells(copy, "position")):
                if place.car != copy.car:
                    self._copy_position(place, copy)
            elif self._tables.share_rows:
                edit.emptied.update(cell for cell, _ in listing.titles(copy))
            else:  # with no position, it could come to stand ahead of its car
                edit.dropped.add(listing.row(copy))

    def _copy_position(self, source: ListEntry, target: ListEntry) -> None:
        cells = (self.listing.cells(entry, "position") for entry in (target, source))
        self.edit.copied.update(zip(*cells, strict=True))

    def _keeps_its_rows(self, track: str) -> bool:
        """A form keeps its rows, since they are numbered slots or shared with another table."""
        cars, slots = self.listing.cars, self.listing.slots
        is_form = track in slots or len(slots) > max(1, len(cars) / 2)
        return self._tables.share_rows or (is_form and "car" in cars[track][0].table.columns)

    def _drop_rows(self, before: list[ListEntry], after: list[ListEntry]) -> None:
        """Drops the pulled cars' rows. The other cars take the track's first positions."""
        listing, edit = self.listing, self.edit
        rows, staying = sorted(map(listing.row, before)), sorted(map(listing.row, after))
        edit.dropped |= {*rows} - {*staying}
        for place, car in zip(before, after, strict=False):
            if place is not car:
                self._copy_position(place, car)
        top = min(before, key=listing.row)
        columns = self._tables.of(top)
        assert columns
        own = [cell for c in columns.of_tracks if listing.text(cell := Cell(rows[0], c))]
        if staying and rows == list(range(rows[0], rows[-1] + 1)):
            edit.ends.append(TrackEnds(rows[0], rows[-1], staying[0], staying[-1]))
        if not staying:
            edit.last_names.update(listing.cells(top, "track"))
        if staying and staying[0] != rows[0]:
            for cell in own:
                edit.swap(cell, cell._replace(row=staying[0]))
        elif own and not staying:  # the row stays for what it says of the track
            edit.dropped.remove(rows[0])
            cells_of_row = {Cell(rows[0], column) for column in columns.own}
            edit.emptied |= cells_of_row - {*own, *listing.cells(top, "track")}

    def _move_up(
        self, before: list[ListEntry], after: list[ListEntry], pulled: list[ListEntry]
    ) -> None:
        """The pulled cars' cells change places with those behind them, and are emptied."""
        listing, edit, track = self.listing, self.edit, before[0].track
        columns = self._tables.of(before[0])
        fixed = set(preprinted_columns(listing, track, columns)) if columns else set()
        cells = {id(entry): self._movable(entry, fixed) for entry in before}
        moves: dict[Cell, Cell] = {}
        for car, place in zip(after, before, strict=False):
            moves |= self._paired(car, cells[id(car)], cells[id(place)])
        vacated = _into_vacated_places(cells.values(), moves)
        edit.emptied.update(vacated)
        edit.blanks |= dict.fromkeys(vacated, self._blank(track))
        edit.moved |= {old: new for old, new in (moves | vacated).items() if old != new}
        for place in before[len(after) :]:
            edit.emptied.update(self._stray_labels(place))
        if columns and not (self._tables.share_rows or columns.alongside):
            rows = map(listing.row, [*after, *pulled]), map(listing.row, before)
            edit.moved_rows.update(zip(*rows, strict=True))

    def _paired(self, car: ListEntry, own: CarCells, there: CarCells) -> dict[Cell, Cell]:
        """Pairs each of the car's cells with the one under the same header in its new place."""
        if any(self.listing.text(own[title]) for title in own.keys() - there.keys()):
            raise InputError(
                f"{self.listing.inventory.grid.at(car.row)}: {car.label} moves up into a table "
                "that lacks one of its columns. Give the tables the same columns."
            )
        return {own[title]: there[title] for title in own.keys() & there.keys()}

    def _movable(self, entry: ListEntry, fixed: set[int]) -> CarCells:
        """Returns the car's own cells. One under no header goes by the header to its left."""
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

    def _stray_labels(self, place: ListEntry) -> list[Cell]:
        """Returns an emptied row's track and position, if they would read as an unknown car."""
        is_slot = "car" in place.table.columns and parse_position(place.position)
        if is_slot or not self.listing.row_for_each_car:
            return []
        return [*self.listing.cells(place, "track"), *self.listing.cells(place, "position")]

    def _blank(self, track: str) -> Blank:
        listing = self.listing
        cars = listing.cars[track]
        slots = listing.slots.get(track) or next(iter(listing.slots.values()), [])
        slots = [slot for slot in slots if slot.table.start == cars[-1].table.start]
        like = slots or (cars if len(cars) > 2 else listing.entries[:50])
        return Blank(tuple(map(listing.row, like)), are_empty=bool(slots))


def _into_vacated_places(cars: Collection[CarCells], moves: dict[Cell, Cell]) -> dict[Cell, Cell]:
    """Gives each cell that `moves` lacks a place in its column that no other cell moves into."""
    taken, vacated = set(moves.values()), dict[Cell, Cell]()
    for title in {title for cells in cars for title in cells}:
        column = [cells[title] for cells in cars if title in cells]
        gone = (cell for cell in column if cell not in moves)
        vacated.update(zip(gone, (cell for cell in column if cell not in taken), strict=True))
    return vacated


def _keep_track_names(listing: Listing, edit: SheetEdit) -> None:
    """Where a dropped row named the track for those below, the next row does so now."""
    above: ListEntry | None = None
    dropped: list[ListEntry] = []
    for entry in listing.entries:
        if listing.row(entry) in edit.dropped:
            dropped.append(entry)
            continue
        for part, name in enumerate(entry.parts if dropped else ()):
            own = _name_cell(listing, entry, part)
            named_above = above and above.parts[: part + 1] == entry.parts[: part + 1]
            if own and name and not (named_above or listing.text(own)):
                cells = [_name_cell(listing, e, part) for e in dropped if e.parts[part] == name]
                if naming := [cell for cell in cells if cell and listing.text(cell)]:
                    edit.swap(naming[0], own)
        above, dropped = entry, []


def _spell_out_ditto_marks(listing: Listing, edit: SheetEdit) -> None:
    """A mark that comes to stand under another value is replaced by the one that it stood for."""
    arrivals = edit.arrivals()
    for places in _columns_with_ditto_marks(listing):
        stands_for, above = _values_meant(listing, places), None
        for cell in (arrivals.get(at, at) for at in places if not edit.is_dropped(at)):
            meant = None if cell in edit.emptied else stands_for.get(cell, above)
            is_mark = meant != cell and listing.text(cell)
            if meant and is_mark and not (above and listing.text(above) == listing.text(meant)):
                edit.copied[cell] = meant
            above = meant


def _columns_with_ditto_marks(listing: Listing) -> Iterator[list[Cell]]:
    for _, group in groupby(listing.entries, lambda entry: entry.table.start):
        entries = list(group)
        used = {(at, cell) for e in entries for at, cell in enumerate(e.cells) if type(cell) is str}
        for column in {at for at, cell in used if means("ditto", cell.strip())}:
            yield list(filter(None, (listing.cell(entry, column) for entry in entries)))


def _values_meant(listing: Listing, cells: list[Cell]) -> dict[Cell, Cell]:
    """Maps each cell that is not empty to itself, or a ditto mark to the cell that it repeats."""
    meant, above = {}, None
    for cell in cells:
        if text := listing.text(cell):
            meant[cell] = above = above if above and means("ditto", text) else cell
    return meant


def _name_cell(listing: Listing, entry: ListEntry, part: int) -> Cell | None:
    return listing.cell(entry, entry.table.columns["track"][part])
