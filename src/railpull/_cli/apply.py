"""The command that records a pull or a parking: apply."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from railpull._cli.check import read_audited
from railpull._cli.command import command
from railpull._cli.console import note, say, warn
from railpull._cli.inputs import describe
from railpull._cli.ledger import record
from railpull._cli.options import COSTS, CREW, READING, RULES, WAITING, argument, option, switch
from railpull._files import is_read_only, refuse_to_overwrite, refuse_unwritable, same_file
from railpull._ledger.detect import is_ledger
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import counted
from railpull._model.outcome import pulled_places
from railpull._model.yard import Yard
from railpull._read.cells.source import Source, load
from railpull._read.settings import Flags, reading_of, rules_of
from railpull._saved.read import SavedParking, is_parking, parse_parking, saved_document

if TYPE_CHECKING:
    from railpull._rewrite.next_list import NextList


@command(
    argument("yard"),
    argument("plan"),
    # With -o first it has no key in a settings file, whose `output` names a plan's documents.
    click.Option(["-o", "--output"], metavar="NEXT", help="The new list."),
    switch("--overwrite", "Replace YARD, and keep a dated copy of the old file beside it."),
    option("--left", list, "CAR", "This car of the plan stayed where it was."),
    *READING,
    *COSTS,
    *RULES,
    *WAITING,
    *CREW,
    stored=False,  # the plan has its own
)
def apply(
    flags: Flags, yard: str, plan: str, output: str | None, overwrite: bool, left: Sequence[str]
) -> None:
    """Record a pull or a parking, in a ledger or in a yard list.

    PLAN is a saved plan or parking, or a list of car numbers. NEXT ends as YARD does, or in .csv
    or .xlsx.
    """
    if is_ledger(yard):
        record(flags, yard, plan, output, left)
    else:
        _apply_to_list(flags, yard, plan, output, overwrite, left)


def _apply_to_list(
    flags: Flags, yard: str, plan: str, output: str | None, overwrite: bool, left: Sequence[str]
) -> None:
    from railpull._rewrite.applying import save

    if output is None and not overwrite:
        said = "Name the new list with {output}, or replace {file} with {overwrite}."
        raise InputError(
            Message(said, file=yard, output=Option("output"), overwrite=Option("overwrite", True))
        )
    output = yard if output is None else output
    refuse_to_overwrite([output], [plan, flags.get("tracks")])
    refuse_to_overwrite([output], [] if overwrite else [yard], Option("overwrite", True))
    refuse_unwritable(output, is_copied=same_file(yard, output))
    document = saved_document(load(plan))
    if is_parking(document):
        result, summary = _parked(flags, load(yard), parse_parking(document, plan), output, left)
    else:
        result, summary = _pulled(flags, load(yard), plan, output, left)
    warn(result.warnings)
    if copy := save(result, output, yard):
        note(f"The old list is kept as {copy}.")
        if is_read_only(copy):
            note(f"Warning: {output} is read-only. It was replaced only because you are root.")
    say(f"Wrote {output}: {summary}.")


def _pulled(
    flags: Flags, source: Source, plan: str, output: str, left: Sequence[str]
) -> tuple["NextList", str]:
    from railpull._rewrite.next_list import next_list

    pull, inventory, options, _ = read_audited(source, plan, None, flags)
    result = next_list(inventory, source, options, pull, output, left)
    pulled = len(pulled_places(pull, left))
    staying = _count(inventory.yard) - pulled
    return result, f"{counted(pulled, 'car')} pulled, {staying:,} in the yard"


def _parked(
    flags: Flags, source: Source, saved: SavedParking, output: str, left: Sequence[str]
) -> tuple["NextList", str]:
    from railpull._rewrite.applying import read_for_parking
    from railpull._rewrite.parked_list import parked_list

    # Marked cars may have gone since it was planned, and the train may be parked on a later day.
    passing = ("hold", "immovable", "today")
    own = {key: value for key, value in saved.flags.items() if key not in passing}
    rules = rules_of({**own, **flags})
    old, parking = read_for_parking(source, saved, reading_of(flags), rules, left)
    describe(old.inventory.yard)
    parked = len(parking.train.cars)
    standing = _count(old.inventory.yard) + parked
    summary = f"{counted(parked, 'car')} parked, {standing:,} in the yard"
    return parked_list(old, parking, output), summary


def _count(yard: Yard) -> int:
    return sum(len(track.cars) for track in (*yard.tracks, *yard.closed))
