"""Records a pull or a parking in the user's own file."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from railpull._files import (
    FilePath,
    refuse_to_overwrite,
    replace_keeping_copy,
    same_file,
    write_atomically,
)
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import name_key
from railpull._model.rules import Rules
from railpull._model.steps import drafts_of
from railpull._model.validation import as_names, instance
from railpull._model.work import Parking, Plan
from railpull._model.yard import Notice, Track, Yard
from railpull._planning.checking import audit_again
from railpull._planning.checking_parking import audit_saved_parking
from railpull._read.cells.source import Source, load
from railpull._read.rereading import read_as_planned
from railpull._rewrite.listing import ListFile
from railpull._rewrite.next_list import NextList, next_list
from railpull._rewrite.parked_list import parked_list
from railpull._saved.read import SavedParking, SavedTrack


def apply_plan(
    file: str | os.PathLike[str],
    plan: Plan | Parking,
    output: str | os.PathLike[str],
    *,
    overwrite: bool = False,
    left: Iterable[str] = (),
    **reading: Any,
) -> tuple[Notice, ...]:
    """Writes the yard list as it stands after a pull or a parking, and returns what to look at.

    `left` names cars of the plan that stayed where they were. `overwrite` lets `output` be the
    list itself, and leaves a dated copy of the old one beside it. The list is read as it was for
    the plan, unless `reading` has other arguments of `read_yard`. An arriving car with no date
    gets `today` of the parking's rules.

    Raises InvalidPlanError if the plan no longer matches the list.
    """
    refuse_to_overwrite([output], [] if overwrite else [file], Option("overwrite", True))
    source, name = load(file), os.fspath(output)
    if isinstance(plan, Parking):
        rules = replace(plan.rules, hold=(), immovable=(), close=())
        old, parking = read_for_parking(source, _as_saved(plan), reading, rules, as_names(left))
        result = parked_list(old, parking, name)
    else:
        planned = _how_read(instance(plan, Plan, "The plan").yard)
        inventory, options = read_as_planned(source, planned, reading)
        plan = audit_again(plan, inventory.yard)
        result = next_list(inventory, source, options, plan, name, as_names(left))
    save(result, output, file if overwrite else None)
    return tuple(result.warnings)


def read_for_parking(
    source: Source,
    saved: SavedParking,
    reading: Mapping[str, Any],
    rules: Rules,
    left: Iterable[str],
) -> tuple[ListFile, Parking]:
    """The list, with the empty tracks that it does not show, and the parking audited on it."""
    if list(left):
        said = "{option} is for a pull. Take those cars out of the train, and park it again."
        raise InputError(Message(said, option=Option("left")))
    inventory, options = read_as_planned(source, saved.flags, reading)
    yard = inventory.yard
    known = {name_key(track.name) for track in (*yard.tracks, *yard.closed)}
    empty = [
        Track(name, ())
        for name, track in saved.tracks.items()
        if track.cars_on_track == 0 and name_key(name) not in known
    ]
    yard = replace(yard, tracks=(*yard.tracks, *empty))
    old = ListFile(source, options, inventory._replace(yard=yard))
    return old, audit_saved_parking(saved, yard, rules)


def save(result: NextList, output: FilePath, old: FilePath | None) -> Path | None:
    """If `output` is the old list, returns the copy that was made of it."""
    if old is not None and same_file(old, output):
        if not result.in_place:
            said = (
                "{file} is not replaced, since the new list cannot keep all that is in it. "
                "Write it under another name with {option}."
            )
            raise InputError(Message(said, file=os.fspath(old), option=Option("output")))
        return replace_keeping_copy(output, result.data)
    write_atomically(output, result.data)
    return None


def _how_read(yard: Yard) -> dict[str, Any]:
    settings = yard.reading.settings if yard.reading else {}
    return {**settings, "close": [track.name for track in yard.closed]}


def _as_saved(parking: Parking) -> SavedParking:
    yard, worked = parking.yard, {step.track for step in parking.set_outs}
    tracks = {
        track.name: SavedTrack(track.capacity, track.length, len(track.cars))
        for track in yard.tracks
        if track.name in worked
    }
    train = Yard([parking.train], length_unit=yard.length_unit)
    return SavedParking(train, list(drafts_of(parking.steps)), _how_read(yard), tracks)
