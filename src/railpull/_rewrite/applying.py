"""Records work in the user's own file."""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from railpull._files import (
    FilePath,
    refuse_to_overwrite,
    replace_keeping_copy,
    same_file,
    write_atomically,
)
from railpull._model.departures import Departures
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.order import Order
from railpull._model.outcome import Outcome
from railpull._model.rules import today
from railpull._model.validation import Names, wrong
from railpull._model.work import Parking, Plan, Work, outcome_of
from railpull._model.yard import Notice, Yard
from railpull._planning.aftermath import warnings_on
from railpull._planning.recheck import Rechecked, recheck
from railpull._read.cells.source import Source, load
from railpull._read.rereading import read_as_planned
from railpull._read.settings import Flags
from railpull._rewrite.listing import ListFile
from railpull._rewrite.next_list import NextList, list_after
from railpull._saved.read import SavedWork, saved_work


class Applied(NamedTuple):
    """The list after the work, and what happened."""

    next_list: NextList
    outcome: Outcome


def apply_plan(
    file: str | os.PathLike[str],
    plan: Plan | Parking,
    output: str | os.PathLike[str],
    *,
    overwrite: bool = False,
    left: Names = (),
    took: Any = (),
    put: Any = (),
    **reading: Any,
) -> tuple[Notice, ...]:
    """Writes the yard list as it stands after a plan or a parking, and returns what to look at.

    `left`, `took` and `put` say what the crew did otherwise, as in `Yard.after`. `overwrite` lets
    `output` be the list itself, and leaves a dated copy of the old one beside it. The list is read
    as it was for the plan, unless `reading` has other arguments of `read_yard`. An arriving car
    with no date gets `today` of the parking's rules.

    Raises InvalidPlanError if the plan no longer matches the list.
    """
    if not isinstance(plan, Work):
        raise wrong(plan, "The plan", "Give a Plan or a Parking.")
    refuse_to_overwrite([output], [] if overwrite else [file], Option("overwrite", True))
    departures, saved = Departures.of(left, took, put), saved_work(plan)
    old = list_for(saved, load(file), reading)
    checked = recheck_on(old, saved, {}, left=departures.left)
    result = applied(old, checked, departures, os.fspath(output), today(plan.rules)).next_list
    save(result, output, file if overwrite else None)
    return tuple(result.warnings)


def list_for(saved: SavedWork, source: Source, reading: Mapping[str, Any]) -> ListFile:
    """Reads the list as it was read for the work, unless `reading` says otherwise."""
    inventory, options = read_as_planned(source, saved.flags, reading)
    return ListFile(source, options, inventory)


def recheck_on(
    old: ListFile,
    saved: SavedWork,
    given: Flags,
    order: Order | None = None,
    left: Sequence[str] = (),
) -> Rechecked:
    listed = {} if old.options.tracks is None else {"tracks": True}
    return recheck(saved, old.inventory.yard, {**given, **listed}, order=order, left=left)


def applied(
    old: ListFile, checked: Rechecked, departures: Departures, name: str, day: datetime.date
) -> Applied:
    """Returns the list after the work. `name` picks its form by the ending."""
    work = checked.work
    outcome = outcome_of(work, departures)
    warnings = [*checked.warnings, *warnings_on(work, outcome, day)]
    yard = _with_tracks_of(old.inventory.yard, work.yard)
    old = old._replace(inventory=old.inventory._replace(yard=yard))
    result = list_after(old, outcome.in_yard(yard).dated(day), name)
    return Applied(result._replace(warnings=[*warnings, *result.warnings]), outcome)


def _with_tracks_of(listed: Yard, worked: Yard) -> Yard:
    """Adds the empty tracks that the work knows of, and that a list does not show."""
    known = {track.name for track in listed.all_tracks}
    empty = (track for track in worked.tracks if track.name not in known)
    return replace(listed, tracks=(*listed.tracks, *empty))


def save(result: NextList, output: FilePath, old: FilePath | None) -> Path | None:
    """Writes the list. If `output` is the old list, returns the copy that was made of it."""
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
