"""Proofreads the next list before it is written."""

import math
from collections.abc import Iterator
from dataclasses import replace

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, name_key
from railpull._model.yard import Car, Yard, places
from railpull._read.cells.source import Source
from railpull._read.tables.headers import parse_columns
from railpull._read.values.lengths import converted
from railpull._read.yard import read_inventory
from railpull._rewrite.listing import ListFile
from railpull._rewrite.writers import Draft

Standing = list[tuple[str, Car]]


def read_again(old: ListFile, draft: Draft, name: str) -> ListFile:
    """Reads the new list as the old one was read. Raises InputError."""
    book, reading = old.inventory.book, old.inventory.yard.reading
    written = Source(name, draft.data)
    options = replace(
        old.options,
        columns=_with_joined_track(old),
        sheet=reading.settings.get("sheet") if reading and draft.keeps_sheets else None,
        encoding=book.encoding if draft.in_place else None,
        tracks=None,
    )
    return ListFile(written, options, read_inventory(written, options))


def _with_joined_track(old: ListFile) -> dict[str, str]:
    """Two yards' tracks of one name are told apart unasked, but only while both have cars."""
    table, columns = old.inventory.tables[0], parse_columns(old.options.columns)
    is_joined = len(table.columns["track"]) > 1
    return {"track": table.title("track"), **columns} if is_joined else columns


def read_back(old: ListFile, draft: Draft, name: str, after: Yard) -> list[str] | None:
    """Returns notes on what reads otherwise, or None if the cars are not those of `after`."""
    if not (expected := _standing(after, after.length_unit)):
        return []
    try:
        found = _standing(read_again(old, draft, name).inventory.yard, after.length_unit)
    except InputError:
        return None
    if len(found) != len(expected) or not all(map(_agree, expected, found)):
        return None
    return list(dict.fromkeys(_changes(expected, found)))


def _standing(yard: Yard, length_unit: str) -> Standing:
    """Lists the cars without the blank ones, which turn into empty slots when they come last."""

    def measured(car: Car) -> Car:
        if yard.length_unit == length_unit or car.length is None:
            return car
        return replace(car, length=converted(car.length, yard.length_unit, length_unit))

    tracks = sorted(yard.tracks, key=lambda track: name_key(track.name))
    return [(track.name, measured(car)) for track, _, car in places(tracks) if car.id or car.type]


def _agree(expected: tuple[str, Car], found: tuple[str, Car]) -> bool:
    def gist(track: str, car: Car) -> tuple[object, ...]:
        """Spellings follow the majority, which may change."""
        names = name_key(track), name_key(car.type), car_key(car.id)
        return *names, car.hold, car.immovable, car.take

    old, new = expected[1], found[1]
    same_unit = name_key(old.unit) == name_key(new.unit) or _was_renamed(old.unit, new.unit)
    same_length = math.isclose(old.length or 0, new.length or 0, abs_tol=1e-3)
    return same_unit and same_length and gist(*expected) == gist(*found)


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
