"""Proofreads the next day's list before it is written."""

from collections.abc import Iterator
from dataclasses import replace

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import name_key
from railpull._model.yard import Car, Yard, places
from railpull._read.cells.source import Source
from railpull._read.yard import Inventory, ReadOptions, read_inventory

Standing = list[tuple[str, Car]]


def read_back(
    inventory: Inventory, options: ReadOptions, after: Yard, written: Source, in_place: bool
) -> list[str] | None:
    """What tomorrow's reading will find changed. None if it is not just the cars of `after`."""
    book, reading = inventory.book, inventory.yard.reading
    options = replace(
        options,
        sheet=reading.settings.get("sheet")
        if reading and (in_place or book.format != "json")
        else None,
        encoding=book.encoding if in_place and book.format != "json" else None,
        tracks=None,
    )
    expected = _standing(after)
    try:
        found = _standing(read_inventory(written, options).yard) if expected else []
    except InputError:
        return None
    if len(found) != len(expected) or not all(map(_agree, expected, found)):
        return None
    return list(dict.fromkeys(_changes(expected, found)))


def _standing(yard: Yard) -> Standing:
    """Without blank rows, which turn from a car into an empty slot when they come last."""
    return [(track.name, car) for track, _, car in places(yard.tracks) if car.id or car.type]


def _agree(expected: tuple[str, Car], found: tuple[str, Car]) -> bool:
    def gist(track: str, car: Car) -> tuple[object, ...]:
        """Spellings follow the majority, which may change."""
        return name_key(track), name_key(car.type), car.id, car.hold, car.immovable, car.take

    unit, written = expected[1].unit, found[1].unit
    same_unit = name_key(unit) == name_key(written) or _was_renamed(unit, written)
    return same_unit and gist(*expected) == gist(*found)


def _was_renamed(unit: str, written: str) -> bool:
    """`Yard.after` keeps two units of one name apart. In a file, that is for its keeper to do."""
    return bool(written) and name_key(unit.rpartition(" (")[0]) == name_key(written)


def _changes(expected: Standing, found: Standing) -> Iterator[str]:
    for (track, old), (_, new) in zip(expected, found, strict=True):
        if old.since not in (None, new.since):
            said = "its dates no longer show whether day or month comes first. Give {option}."
            yield Message(said, option=Option("date-order"))
        if _was_renamed(old.unit, new.unit):
            yield f"two units called {new.unit} now touch on track {track}. Rename one of them."
