"""The command that records a pull: apply."""

from collections.abc import Sequence

import click

from railpull._cli.check import read_audited
from railpull._cli.command import command
from railpull._cli.console import note, warn
from railpull._cli.ledger import record
from railpull._cli.options import COSTS, CREW, READING, RULES, WAITING, argument, option, switch
from railpull._ledger.signature import is_ledger
from railpull._model.changes import pulled_places
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import counted
from railpull._read.cells.source import load
from railpull._read.settings import Flags
from railpull._report.files import refuse_to_overwrite, refuse_unwritable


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
    """Record a pull or a parking in a ledger, or write a yard list as it stands after a pull.

    PLAN is a saved plan, or a list of car numbers. NEXT ends as YARD does, or in .csv or .xlsx.
    """
    if is_ledger(yard):
        record(flags, yard, plan, output, left)
    else:
        _apply_to_list(flags, yard, plan, output, overwrite, left)


def _apply_to_list(
    flags: Flags, yard: str, plan: str, output: str | None, overwrite: bool, left: Sequence[str]
) -> None:
    from railpull._rewrite.next_list import next_list, save

    if output is None and not overwrite:
        said = "Name the new list with {output}, or replace {file} with {overwrite}."
        raise InputError(
            Message(said, file=yard, output=Option("output"), overwrite=Option("overwrite", True))
        )
    output = yard if output is None else output
    refuse_to_overwrite([output], [plan, flags.get("tracks")])
    refuse_to_overwrite([output], [] if overwrite else [yard], Option("overwrite", True))
    refuse_unwritable(output)
    source = load(yard)
    pull, inventory, options, _ = read_audited(source, plan, None, flags)
    result = next_list(inventory, source, options, pull, output, left)
    warn(result.warnings)
    if copy := save(result, output, yard):
        note(f"The old list is kept as {copy}.")
    staying = len(inventory.yard.cars) + sum(len(t.cars) for t in inventory.yard.closed)
    pulled = len(pulled_places(pull, left))
    print(f"Wrote {output}: {counted(pulled, 'car')} pulled, {staying - pulled:,} in the yard.")
