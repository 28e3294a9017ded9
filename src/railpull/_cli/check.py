"""The commands that take saved work: check and apply."""

from collections.abc import Sequence

import click

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import note, print_json, print_lines, progress, say, warn
from railpull._cli.options import (
    COSTS,
    CREW,
    JSON,
    PLANNING,
    READING,
    RULES,
    WAITING,
    argument,
    flag,
)
from railpull._files import is_read_only, refuse_to_overwrite, refuse_unwritable, same_file
from railpull._ledger.detect import is_ledger
from railpull._model.departures import Departures
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.rules import today
from railpull._model.work import Plan, Work, job_of
from railpull._model.yard import Yard
from railpull._planning.aftermath import lacking
from railpull._planning.proposing import Snapshot, best_for, has_limits
from railpull._planning.recheck import recheck, with_bound_from
from railpull._read.cells.source import load
from railpull._read.settings import Flags, reading_of, rules_of
from railpull._report.sentences import job_warnings
from railpull._saved.read import SavedWork, saved_work
from railpull._saved.write import document_of


@command(
    argument("yard"),
    argument("plan"),
    argument("order", required=False),
    flag("output", "-o"),
    JSON,
    *PLANNING,
    stored=False,  # the plan's own settings come before them
)
def check(
    flags: Flags, yard: str, plan: str, order: str | None, output: Sequence[str], json: bool
) -> None:
    """Audit a plan or a parking, and set it beside the best one.

    PLAN is a saved plan or parking, or a list of the car numbers that a planner picked. Without
    an ORDER, the plan's own applies.
    """
    inputs.check_outputs(output, yard, plan, order, flags.get("tracks"))
    saved = saved_work(plan)
    if saved.kind == "arrival" and (order is not None or "want" in flags):
        raise InputError(f"{plan} is a parking, which has no order. Leave the order out.")
    snapshot = _snapshot_for(saved, yard, flags)
    wanted = inputs.order_of(order, snapshot.yard, flags)
    checked = recheck(saved, snapshot.yard, flags, snapshot.stored, order=wanted)
    work = checked.other or checked.work
    warn(checked.warnings)
    if isinstance(work, Plan):
        inputs.warn_of(job_warnings(job_of(work)), snapshot.yard)
    best = _best(work, snapshot.yard, {**snapshot.stored, **flags})
    work = with_bound_from(work, best) if best else work
    header = inputs.header_of({**snapshot.stored, **saved.flags, **flags}, snapshot)
    inputs.write_documents(work, output, header)
    if json:
        print_json({**document_of(work), "best": best and document_of(best)})
        return
    from railpull._report.screens import check_screen

    print_lines(lambda columns: check_screen(work, best, header, columns))


def _snapshot_for(saved: SavedWork, file: str, flags: Flags) -> Snapshot:
    if is_ledger(file):
        return inputs.snapshot_of(file, flags)
    from railpull._read.rereading import read_as_planned

    yard = read_as_planned(load(file), saved.flags, reading_of(flags))[0].yard
    inputs.describe(yard)
    return Snapshot(yard)


def _best(work: Work, as_read: Yard, flags: Flags) -> Work | None:
    if work.kind == "arrival" and has_limits(work.yard) and not has_limits(as_read):
        said = "A parking keeps the room of its own tracks only. Give {flag} to compare it."
        note(Message(said, flag=Option("tracks")))
        return None
    with progress() as report:
        return best_for(work, flags, report)


@command(
    argument("yard"),
    argument("plan"),
    # With -o first it has no key in a settings file, whose `output` names a plan's documents.
    click.Option(["-o", "--output"], metavar="NEXT", help="The new list."),
    *map(flag, ("overwrite", "left", "took", "put", "despite-changes")),
    *READING,
    *COSTS,
    *RULES,
    *WAITING,
    *CREW,
    stored=False,  # the plan has its own
)
def apply(
    flags: Flags,
    yard: str,
    plan: str,
    output: str | None,
    overwrite: bool,
    left: Sequence[str],
    took: Sequence[str],
    put: Sequence[str],
    despite_changes: bool,
) -> None:
    """Record a plan or a parking as it was worked, in a ledger or in a yard list.

    PLAN is a saved plan or parking, or a list of car numbers. NEXT ends as YARD does, or in .csv
    or .xlsx. Wherever cars are named, FIRST..LAST is the stretch between two cars of one track.
    """
    departures = Departures.of(left, took, put)
    if is_ledger(yard):
        from railpull._cli.ledger import record

        record(flags, yard, plan, output, departures, despite_changes)
        return
    if despite_changes:
        said = "{option} needs a ledger, which knows how the yard stood. For a list, name the cars "
        said += "that left in a file, and give that in place of the plan."
        raise InputError(Message(said, option=Option("despite-changes", True)))
    if output is None and not overwrite:
        said = "Name the new list with {output}, or replace {file} with {overwrite}."
        options = {"output": Option("output"), "overwrite": Option("overwrite", True)}
        raise InputError(Message(said, file=yard, **options))
    output = yard if output is None else output
    refuse_to_overwrite([output], [plan, flags.get("tracks")])
    refuse_to_overwrite([output], [] if overwrite else [yard], Option("overwrite", True))
    refuse_unwritable(output, is_copied=same_file(yard, output))
    _apply_to_list(flags, yard, saved_work(plan), output, departures)


def _apply_to_list(
    flags: Flags, file: str, saved: SavedWork, output: str, departures: Departures
) -> None:
    from railpull._report.sentences import changes, still_lacking
    from railpull._rewrite.applying import applied, list_for, recheck_on, save

    old = list_for(saved, load(file), reading_of(flags))
    inputs.describe(old.inventory.yard)
    # The day on which it was done has no bearing on which cars were overdue when it was planned.
    given = {key: value for key, value in flags.items() if key != "today"}
    checked = recheck_on(old, saved, given, left=departures.left)
    if isinstance(checked.work, Plan):
        inputs.warn_of(job_warnings(job_of(checked.work)), old.inventory.yard)
    result, outcome = applied(old, checked, departures, output, today(rules_of(flags)))
    warn(result.warnings)
    if copy := save(result, output, file):
        note(f"The old list is kept as {copy}.")
        if is_read_only(copy):
            note(f"Warning: {output} is read-only. It was replaced only because you are root.")
    say(f"Wrote {output}: {changes(outcome)}.")
    if lines := lacking(checked.work, outcome):
        say(still_lacking(lines))
