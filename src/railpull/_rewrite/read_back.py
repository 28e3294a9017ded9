"""Proofreads the next day's list before it is written."""

from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from railpull._model.errors import InputError
from railpull._model.names import name_key
from railpull._model.yard import Car, Place, Yard, places
from railpull._read.cells.grid import content, quoted
from railpull._read.cells.source import Source
from railpull._read.yard import Inventory, ReadOptions, read_inventory
from railpull._rewrite.edits import Edits
from railpull._rewrite.writers import own_ending


def read_back(
    inventory: Inventory, options: ReadOptions, pulled: set[Place], written: Source
) -> Iterator[str]:
    """Refuses a list in which tomorrow's reading would not find just the cars that stay.

    Yields what will be read differently all the same.
    """
    yard, reading = inventory.yard, inventory.yard.reading
    expected = _standing(yard, pulled)
    same_form = Path(written.name).suffix.lower() == own_ending(inventory)
    options = replace(
        options,
        sheet=reading.sheet if reading and same_form else None,
        encoding=inventory.book.encoding if inventory.book.format == "csv" else None,
        tracks=None,
    )
    try:
        found = _standing(read_inventory(written, options).yard) if expected else []
    except InputError:
        found = []
    if [_gist(*place) for place in found] != [_gist(*place) for place in expected]:
        raise InputError(
            f"{written.name} was not written: without the pulled cars, this layout would be "
            "misread. Give every car in the yard list its track, position and type."
        )
    if any(
        old[2].since not in (None, new[2].since) for old, new in zip(expected, found, strict=True)
    ):
        yield "its dates no longer show whether day or month comes first. Give --date-order."
    for (track, at, car), (same, next_at, after) in pairwise(expected):
        if track == same and car.unit and car.unit == after.unit and next_at > at + 1:
            yield f"two units called {car.unit} now touch on track {track}. Rename one of them."


def lost_cells(inventory: Inventory, edits: Edits) -> Iterator[str]:
    """What stood beside a pulled car under no header may have had nothing to do with it."""
    for cars in inventory.lineup.cars.values():
        for entry in (entry for entry in cars if edits.get(entry.row, ...) is None):
            if any(map(content, stray := entry.table.untitled(entry.cells))):
                yield f"{quoted(stray)} went with row {entry.row}, where it stood under no header."


def _standing(yard: Yard, gone: Container[tuple[str, int]] = ()) -> list[tuple[str, int, Car]]:
    """Without blank rows, which turn from a car into an empty slot when they come last."""
    known = [(t.name, at, car) for t, at, car in places(yard.tracks) if car.id or car.type]
    return [place for place in known if place[:2] not in gone]


def _gist(track: str, _: int, car: Car) -> tuple[object, ...]:
    """Spellings follow the majority, which may change."""
    names = map(name_key, (track, car.type, car.unit))
    return (*names, car.id, car.hold, car.immovable, car.take)
