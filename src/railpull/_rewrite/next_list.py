"""Writes the yard list as it stands after some work, and reads it back to be sure."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.messages import Command, Message
from railpull._model.names import first_few, name_key, natural_key
from railpull._model.outcome import Outcome
from railpull._model.yard import Notice, Place, places_on
from railpull._read.tables.car_rows import ListEntry
from railpull._read.yard import Inventory
from railpull._rewrite.inserting import CarInserter, NoPlaceError
from railpull._rewrite.listing import ListFile, listings, rows_of_totals
from railpull._rewrite.read_back import read_again, read_back
from railpull._rewrite.removing import CarRemover
from railpull._rewrite.writers import Draft, can_be_plain, drafts, plain_draft

Listed = Mapping[str, Sequence[Place]]  # the cars that a list has on each touched track, head first

_USE_A_LEDGER = "\nOr keep the yard in a ledger, which takes any parking: {command}."


class NextList(NamedTuple):
    data: bytes
    warnings: list[Notice]
    in_place: bool  # it is the old file with its cells edited, and no new one with its values


def list_after(old: ListFile, outcome: Outcome, name: str) -> NextList:
    """Returns the list after the work. The ending of `name` picks its format.

    Raises InputError unless the new list reads back as the old yard with the outcome applied.
    """
    outcome = outcome.in_yard(old.inventory.yard)
    tracks = [track for track in outcome.yard.all_tracks if track.name in outcome.touched]
    listed: Listed = {track.name: places_on(track) for track in tracks}
    if outcome.came:
        try:
            return _with_arrivals(old, listed, outcome, name)
        except NoPlaceError as error:
            remedy = Message(_USE_A_LEDGER, command=Command("ledger import"))
            raise InputError(error.message + remedy) from None
    if result := _rearranged(old, listed, outcome, name):
        return result
    advice = "Give every car in the yard list its track, position and type."
    if old.inventory.layout != "table" or (outcome.moved and not can_be_plain(name)):
        advice = "Write it as .csv or .xlsx, with a row for each car."
    raise InputError(f"{name} was not written: after this work, it would be misread. {advice}")


def _with_arrivals(old: ListFile, listed: Listed, outcome: Outcome, name: str) -> NextList:
    """Adds a row for each arriving car, reads that longer list, and then rearranges it."""
    inserters = [CarInserter(listing) for listing in listings(old.inventory)]
    if not all(inserter.listing.row_for_each_car for inserter in inserters):
        raise NoPlaceError(f"{old.source.name} has no row for each car. Enter the cars by hand.")
    outcome, notes = _fitted(outcome, inserters)
    listed = dict(listed)
    for track in sorted({place.track for place in outcome.came.values()}, key=natural_key):
        arriving = list(filter(outcome.is_arriving, outcome.placed[track]))
        ranks = _inserter_of(track, inserters).insert(track, list(map(outcome.car, arriving)))
        ranked = sorted(zip(ranks, (*arriving, *listed[track]), strict=True))
        listed[track] = [place for _, place in ranked]
    for draft in drafts(old, {one.listing: one.finished() for one in inserters}, name):
        try:
            longer = read_again(old, draft, name)
        except InputError:
            continue
        if result := _rearranged(longer, listed, outcome, name):
            warnings = dict.fromkeys([*_notices(name, notes + draft.losses), *result.warnings])
            return NextList(result.data, list(warnings), draft.in_place and result.in_place)
    raise NoPlaceError(
        f"{name} was not written: the arriving cars would be misread. Enter them by hand."
    )


def _fitted(outcome: Outcome, inserters: list[CarInserter]) -> tuple[Outcome, list[str]]:
    """Returns the outcome with the train as the list can hold it, and a note on what that loses."""
    assert outcome.train
    cars, left_out = list(outcome.train.cars), list[str]()
    tracks = {place.track for place in outcome.came.values()}
    writers = {track: _inserter_of(track, inserters).row_writer(track) for track in tracks}
    for place, new_place in outcome.came.items():
        writer, car = writers[new_place.track], outcome.car(place)
        left_out += writer.left_out(car)
        cars[place.position - 1] = writer.fitted(car)
    titles = first_few(list(dict.fromkeys(left_out)))
    notes = [f"it has no column for these values of the arriving cars: {titles}."] if titles else []
    return replace(outcome, train=replace(outcome.train, cars=tuple(cars))), notes


def _inserter_of(track: str, inserters: list[CarInserter]) -> CarInserter:
    """Returns that of the sheet on which the track is listed, or else the first."""
    for inserter in inserters:
        if name_key(track) in map(name_key, (*inserter.listing.cars, *inserter.listing.slots)):
            return inserter
    return inserters[0]


def _rearranged(old: ListFile, listed: Listed, outcome: Outcome, name: str) -> NextList | None:
    """Returns the first draft that reads back rightly, and keeps the most of the file."""
    if (wanted := _wanted(old.inventory, listed, outcome)) is None:
        return None
    after = outcome.applied_to(outcome.yard)
    for draft, doubts in _attempts(old, wanted, outcome, name):
        if (changes := read_back(old, draft, name, after)) is not None:
            notes = [*changes, *draft.losses]
            if draft.keeps_totals and rows_of_totals(old.inventory) - draft.calculated_rows:
                notes.append("its totals are copied as they were, and no longer fit the cars.")
            warnings = [*_notices(name, notes), *_notices(name, doubts, "cells")]
            return NextList(draft.data, warnings, draft.in_place)
    return None


def _wanted(
    inventory: Inventory, listed: Listed, outcome: Outcome
) -> dict[str, list[ListEntry]] | None:
    """Returns the entries that each touched track is to have, or None if the list has others."""
    spellings = {name_key(track): track for track in inventory.lineup.cars}
    names = {track: spellings.get(name_key(track), track) for track in listed}
    entry_at: dict[Place, ListEntry] = {}
    for track, cars in listed.items():
        entries = inventory.lineup.cars.get(names[track], [])
        if len(entries) != len(cars):
            return None
        entry_at.update(zip(cars, entries, strict=True))
    return {names[track]: [entry_at[place] for place in outcome.row(track)] for track in listed}


def _attempts(
    old: ListFile, wanted: Mapping[str, list[ListEntry]], outcome: Outcome, name: str
) -> Iterator[tuple[Draft, list[str]]]:
    """Yields each way to write the list, with its guesses about whose a cell is."""
    if all(place.track == new.track for place, new in outcome.moved.items()):
        removers = [CarRemover(listing, wanted) for listing in listings(old.inventory)]
        doubts = [doubt for remover in removers for doubt in remover.doubts()]
        for draft in drafts(old, {remover.listing: remover.edit for remover in removers}, name):
            yield draft, doubts
    # A plain table also serves when too few cars are left to show the layout.
    if can_be_plain(name) and (outcome.moved or old.inventory.layout != "table"):
        yield plain_draft(old.inventory, wanted, name), []


def _notices(name: str, notes: Iterable[str], kind: str = "next list") -> list[Notice]:
    return [Notice(kind, f"{name}: " + note) for note in notes]
