"""The inventory after the pull."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from railpull._model.changes import pulled_places
from railpull._model.errors import InputError
from railpull._model.messages import Option
from railpull._model.plan import Plan
from railpull._model.reading import Notice
from railpull._model.validation import instance
from railpull._planning.checking import audit_again
from railpull._planning.rereading import read_as_planned
from railpull._read.cells.source import Source, load
from railpull._read.yard import Inventory, ReadOptions
from railpull._report.files import refuse_to_overwrite, write_atomically
from railpull._rewrite import writers as writing
from railpull._rewrite.edits import edits_for
from railpull._rewrite.read_back import lost_cells, read_back
from railpull._rewrite.writers import own_ending

_WRITERS = {
    **dict.fromkeys((".csv", ".txt", ".tsv"), writing.as_text),
    ".xlsx": writing.as_workbook,
    ".json": writing.as_json,
}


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

    `reading` takes the arguments of `read_yard`, where the list is not to be read as it was for
    the plan. `overwrite` lets `output` be the list itself.
    `left` names cars of the plan that stayed where they were.
    Raises InvalidPlanError if the plan no longer matches the list.
    """
    refuse_to_overwrite([output], [] if overwrite else [file], Option("overwrite", True))
    source, planned_on = load(file), instance(plan, Plan, "The plan").yard
    planned = planned_on.reading.settings if planned_on.reading else {}
    closed = [track.name for track in planned_on.closed]
    inventory, options = read_as_planned(source, {**planned, "close": closed}, reading)
    plan = audit_again(plan, inventory.yard)
    result = next_list(inventory, source, options, plan, os.fspath(output), left)
    write_atomically(output, result.data)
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
    ending, own = Path(name).suffix.lower(), own_ending(inventory)
    if ending not in _WRITERS or (ending == ".json" and own != ".json"):
        endings = " or ".join(dict.fromkeys((own, ".csv", ".xlsx")))
        raise InputError(f"Cannot write {name}: its name must end in {endings}.")
    pulled = pulled_places(plan, left)
    edits = edits_for(inventory, pulled)
    data = _WRITERS[ending](inventory, source, edits)
    reading = inventory.yard.reading
    notes = [
        *read_back(inventory, options, pulled, Source(name, data)),
        *lost_cells(inventory, edits),
    ]
    assert reading is not None
    if own == ".xlsx":
        notes.append("it has the values of the workbook, but not its formulas or formatting.")
    if len(reading.sheets) > 1 and ending != own:
        notes.append(f"it holds only {reading.sheet}. Write {own} to keep the rest as well.")
    if any(row.kind == "total" for row in reading.left_out):
        notes.append("its totals are copied as they were, and still count the pulled cars.")
    return NextList(data, [Notice("next list", f"{name}: {note}") for note in notes])
