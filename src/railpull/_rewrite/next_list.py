"""The yard list after the pull."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from railpull._model.changes import pulled_places
from railpull._model.errors import InputError
from railpull._model.messages import Option
from railpull._model.plan import Plan
from railpull._model.reading import Notice
from railpull._model.validation import as_names, instance
from railpull._planning.checking import audit_again
from railpull._planning.rereading import read_as_planned
from railpull._read.cells.source import Source, load
from railpull._read.yard import Inventory, ReadOptions
from railpull._report.files import (
    FilePath,
    refuse_to_overwrite,
    replace_keeping_copy,
    same_file,
    write_atomically,
)
from railpull._rewrite.closing_up import Closer
from railpull._rewrite.listing import Listing, sheet_of
from railpull._rewrite.read_back import read_back
from railpull._rewrite.writers import Draft, drafts


class NextList(NamedTuple):
    data: bytes
    warnings: list[Notice]


def apply_plan(
    file: str | os.PathLike[str],
    plan: Plan,
    output: str | os.PathLike[str],
    *,
    overwrite: bool = False,
    left: Iterable[str] = (),
    **reading: Any,
) -> tuple[Notice, ...]:
    """Writes the yard list without the plan's cars, and returns what to look at in it.

    `left` names cars of the plan that stayed where they were. `overwrite` lets `output` be the
    list itself, and leaves a dated copy of the old one beside it. The list is read as it was for
    the plan, unless `reading` has other arguments of `read_yard`.

    Raises InvalidPlanError if the plan no longer matches the list.
    """
    refuse_to_overwrite([output], [] if overwrite else [file], Option("overwrite", True))
    source, planned_on = load(file), instance(plan, Plan, "The plan").yard
    planned = planned_on.reading.settings if planned_on.reading else {}
    closed = [track.name for track in planned_on.closed]
    inventory, options = read_as_planned(source, {**planned, "close": closed}, reading)
    plan = audit_again(plan, inventory.yard)
    result = next_list(inventory, source, options, plan, os.fspath(output), as_names(left))
    save(result, output, file if overwrite else None)
    return tuple(result.warnings)


def next_list(
    inventory: Inventory,
    source: Source,
    options: ReadOptions,
    plan: Plan,
    name: str,
    left: Iterable[str] = (),
) -> NextList:
    """The plan must have passed the audit on this inventory. `name` picks the form by its end."""
    cars = inventory.lineup.cars
    pulled = {id(cars[track][position - 1]) for track, position in pulled_places(plan, left)}
    sheets = dict.fromkeys(sheet_of(inventory, row[0]) for row in cars.values() if row)
    closers = {sheet: Closer(Listing(inventory, sheet), pulled) for sheet in sheets}
    after = inventory.yard.after(plan, left=left)
    for draft in drafts(inventory, source, closers, name):
        changes = read_back(inventory, options, after, Source(name, draft.data), draft.in_place)
        if changes is not None:
            doubts = [doubt for closer in closers.values() for doubt in closer.doubts()]
            notes = {
                "next list": [*changes, *draft.losses, *_totals(inventory, draft)],
                "cells": doubts,
            }
            notices = [Notice(kind, f"{name}: " + note) for kind in notes for note in notes[kind]]
            return NextList(draft.data, notices)
    raise InputError(
        f"{name} was not written: without the pulled cars, this layout would be misread. "
        "Give every car in the yard list its track, position and type."
    )


def save(result: NextList, output: FilePath, old: FilePath | None) -> Path | None:
    """If `output` is the old list, returns the copy that was made of it."""
    if old is not None and same_file(old, output):
        return replace_keeping_copy(output, result.data)
    write_atomically(output, result.data)
    return None


def _totals(inventory: Inventory, draft: Draft) -> Iterator[str]:
    reading = inventory.yard.reading
    rows = {row.row for row in reading.left_out if row.kind == "total"} if reading else set()
    if rows - draft.calculated_rows:
        yield "its totals are copied as they were, and still count the pulled cars."
