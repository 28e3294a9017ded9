"""The yard list after a pull."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, name_key
from railpull._model.outcome import pulled_places
from railpull._model.work import Plan
from railpull._model.yard import Car, Notice, Yard, places
from railpull._read.cells.source import Source
from railpull._read.tables.car_rows import ListEntry
from railpull._read.tables.headers import parse_columns
from railpull._read.values.lengths import converted
from railpull._read.yard import Inventory, ReadOptions, read_inventory
from railpull._rewrite.listing import ListFile, listings, rows_of_totals
from railpull._rewrite.removing import CarRemover
from railpull._rewrite.writers import Draft, drafts, plain_draft


class NextList(NamedTuple):
    data: bytes
    warnings: list[Notice]
    in_place: bool  # it is the old file with its cells edited, and no new one with its values


def next_list(
    inventory: Inventory,
    source: Source,
    options: ReadOptions,
    plan: Plan,
    name: str,
    left: Iterable[str] = (),
) -> NextList:
    """The plan must have passed the audit on this inventory. `name` picks the form by its end."""
    gone = pulled_places(plan, left)
    staying = {
        track: [car for at, car in enumerate(cars, 1) if (track, at) not in gone]
        for track, cars in inventory.lineup.cars.items()
    }
    after = inventory.yard.after(plan, left=left)
    if result := rearranged(ListFile(source, options, inventory), staying, after, name):
        return result
    remedy = "Give every car in the yard list its track, position and type."
    if inventory.layout != "table":
        remedy = "Write it as .csv or .xlsx, with a row for each car."
    raise InputError(
        f"{name} was not written: without the pulled cars, it would be misread. {remedy}"
    )


def rearranged(
    old: ListFile, wanted: Mapping[str, list[ListEntry]], after: Yard, name: str
) -> NextList | None:
    """The list with these cars on these tracks, head first. None unless it reads as `after`."""
    removers = [CarRemover(listing, wanted) for listing in listings(old.inventory)]
    edits = {remover.listing: remover.edit for remover in removers}
    for draft in chain(drafts(old, edits, name), plain_draft(old.inventory, wanted, name)):
        changes = read_back(old, draft, name, after)
        if changes is not None:
            doubts = [doubt for remover in removers for doubt in remover.doubts()]
            notes = [*changes, *draft.losses, *_totals(old.inventory, draft)]
            warnings = [*notices(name, notes), *notices(name, doubts, "cells")]
            return NextList(draft.data, warnings, draft.in_place)
    return None


def notices(name: str, notes: Iterable[str], kind: str = "next list") -> list[Notice]:
    return [Notice(kind, f"{name}: " + note) for note in notes]


def _totals(inventory: Inventory, draft: Draft) -> Iterator[str]:
    if draft.keeps_totals and rows_of_totals(inventory) - draft.calculated_rows:
        yield "its totals are copied as they were, and no longer fit the cars."


Standing = list[tuple[str, Car]]


def read_again(old: ListFile, draft: Draft, name: str) -> ListFile:
    """The new list, read as the old one was. Raises InputError."""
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
    """What tomorrow's reading will find changed. None if it is not just the cars of `after`."""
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
    """Without blank rows, which turn from a car into an empty slot when they come last."""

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
