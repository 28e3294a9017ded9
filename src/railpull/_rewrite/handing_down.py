"""Keeps what a pulled car's row said for the rows below it."""

from itertools import groupby

from railpull._read.tables.car_rows import Entry
from railpull._read.vocabulary import means
from railpull._rewrite.edit import Cell, Edit
from railpull._rewrite.listing import Listing


def hand_down_names(listing: Listing, edit: Edit) -> None:
    """Where a dropped row named the track for those below, the next row does so now."""
    above, dropped = None, list[Entry]()
    for entry in listing.entries if edit.dropped else ():
        if listing.row(entry) in edit.dropped:
            dropped.append(entry)
            continue
        for part, name in enumerate(entry.parts if dropped else ()):
            own = _name_cell(listing, entry, part)
            same = above and above.parts[: part + 1] == entry.parts[: part + 1]
            if own and name and not (same or listing.text(own)):
                cells = [_name_cell(listing, e, part) for e in dropped if e.parts[part] == name]
                if naming := [cell for cell in cells if cell and listing.text(cell)]:
                    edit.swap(naming[0], own)
        above, dropped = entry, []


def spell_out_ditto_marks(listing: Listing, edit: Edit) -> None:
    """A mark that comes to stand under another value is replaced by the one that it stood for."""
    arrivals = edit.arrivals()
    for _, group in groupby(listing.entries, lambda entry: entry.table.start):
        entries = list(group)
        used = {(at, cell) for e in entries for at, cell in enumerate(e.cells) if type(cell) is str}
        for column in {at for at, cell in used if means("ditto", cell.strip())}:
            places = list(filter(None, (listing.cell(entry, column) for entry in entries)))
            stands_for = _values_meant(listing, places)
            above = None
            for cell in (arrivals.get(at, at) for at in places if not edit.is_dropped(at)):
                meant = None if cell in edit.emptied else stands_for.get(cell, above)
                is_mark = meant != cell and listing.text(cell)
                if meant and is_mark and not (above and listing.text(above) == listing.text(meant)):
                    edit.copied[cell] = meant
                above = meant


def _values_meant(listing: Listing, cells: list[Cell]) -> dict[Cell, Cell]:
    """For each cell that is not empty, itself, or the one that it repeats."""
    meant, above = {}, None
    for cell in cells:
        if text := listing.text(cell):
            meant[cell] = above = above if above and means("ditto", text) else cell
    return meant


def _name_cell(listing: Listing, entry: Entry, part: int) -> Cell | None:
    return listing.cell(entry, entry.table.columns["track"][part])
