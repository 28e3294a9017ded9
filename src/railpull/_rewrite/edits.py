"""Takes the pulled cars out of the rows of a yard list, and changes as little else as it can."""

from itertools import zip_longest
from typing import Any

from railpull._model.errors import InputError
from railpull._model.yard import Place
from railpull._read.cells.grid import content
from railpull._read.tables.car_rows import Entry, cell_at
from railpull._read.values.positions import parse_position
from railpull._read.vocabulary import means, word_key
from railpull._read.yard import Inventory

Edits = dict[int, list[Any] | None]  # the new cells by row number, or None to drop the row


def edits_for(inventory: Inventory, pulled: set[Place]) -> Edits:
    edits = Edits()
    lineup = inventory.lineup
    everyone = [
        entry for part in (lineup.cars, lineup.slots) for row in part.values() for entry in row
    ]
    side_by_side = len({entry.table.start for entry in everyone}) > 1
    for track in sorted({place.track for place in pulled}):
        before = lineup.cars[track]
        after = [entry for at, entry in enumerate(before, 1) if (track, at) not in pulled]
        if inventory.yard.reading and inventory.yard.reading.count_from == "rear":
            before, after = before[::-1], after[::-1]
        if side_by_side or (track in lineup.slots and "car" in before[0].table.columns):
            _close_up(before, after, edits)
        else:
            _drop_rows(before, after, edits)
    if not side_by_side:
        _hand_down_names(sorted(everyone, key=lambda entry: entry.row), edits)
    return edits


def _cells(entry: Entry, edits: Edits) -> list[Any]:
    cells = edits.get(entry.row) or list(entry.cells)
    edits[entry.row] = cells
    return cells


def _put(entry: Entry, column: int, value: Any, edits: Edits) -> None:
    if column >= len(entry.cells) and value == "":
        return
    cells = _cells(entry, edits)
    cells += [""] * (column + 1 - len(cells))
    cells[column] = value


def _raw(entry: Entry, column: int) -> Any:
    return entry.cells[column] if column < len(entry.cells) else ""


def _drop_rows(before: list[Entry], after: list[Entry], edits: Edits) -> None:
    """The cars that stay take the track's first positions, in whatever way those are written."""
    edits.update({entry.row: None for entry in before})
    for place, car in zip(before, after, strict=False):
        del edits[car.row]
        if place is not car:
            columns = (entry.table.columns.get("position", ()) for entry in (car, place))
            for own, other in zip(*columns, strict=True):
                _put(car, own, _raw(place, other), edits)


def _close_up(before: list[Entry], after: list[Entry], edits: Edits) -> None:
    """A form keeps its rows, since they are numbered slots or shared with another table."""
    for place, car in zip_longest(before, after):
        columns = place.table.columns
        fixed = {*columns["track"], *columns.get("position", ())}
        if car is None and not ("car" in columns and parse_position(place.position)):
            fixed = set()
        values = {title: _raw(car, at) for title, at in _titled(car).items()} if car else {}
        for title, column in _titled(place).items():
            value = values.pop(title, "")
            if column not in fixed:
                ditto = car and column in columns["type"] and means("ditto", str(value))
                _put(place, column, car.type if ditto else value, edits)
        if any(map(content, values.values())):
            raise InputError(
                f"Row {car.row}: {car.label} moves up into a table that lacks one of its columns. "
                "Give the tables the same columns."
            )


def _titled(entry: Entry) -> dict[tuple[str, int], int]:
    """The columns of its table, by header and by how often that header has stood before."""
    keys = [word_key(title) for title in entry.table.header[entry.table.start : entry.table.stop]]
    columns = enumerate(keys)
    return {(key, keys[:at].count(key)): entry.table.start + at for at, key in columns if key}


def _hand_down_names(entries: list[Entry], edits: Edits) -> None:
    """Where a dropped row named the track or type for those below, the next row does so now."""
    above, dropped = None, list[Entry]()
    for entry in entries:
        if edits.get(entry.row, ...) is None:
            dropped.append(entry)
            continue
        columns = entry.table.columns
        for part, column in enumerate(columns["track"] if dropped else ()):
            lost = any(_says(other, other.table.columns["track"][part]) for other in dropped)
            same = above and above.parts[: part + 1] == entry.parts[: part + 1]
            if lost and entry.parts[part] and not (same or _says(entry, column)):
                _put(entry, column, entry.parts[part], edits)
        if dropped and means("ditto", cell_at(entry.cells, columns["type"][0])):
            _put(entry, columns["type"][0], entry.type, edits)
        above, dropped = entry, []


def _says(entry: Entry, column: int) -> bool:
    cell = cell_at(entry.cells, column)
    return bool(cell) and not means("ditto", cell)
