"""The command that audits a plan or a parking: check."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import note, print_json, print_lines
from railpull._cli.options import (
    DOCUMENTS,
    JSON,
    PLANNING,
    argument,
)
from railpull._ledger.detect import is_ledger
from railpull._ledger.opening import stored_flags
from railpull._model.errors import InputError
from railpull._model.steps import drafts_of
from railpull._model.work import Plan, job_of
from railpull._model.yard import Yard
from railpull._read.cells.source import Source, load
from railpull._read.settings import Flags, as_settings, reading_of
from railpull._read.yard import Inventory, ReadOptions
from railpull._report.heading import SheetHeader
from railpull._report.sentences import price
from railpull._saved.write import plan_document

if TYPE_CHECKING:
    from railpull._saved.read import SavedPlan


class Audited(NamedTuple):
    plan: Plan
    inventory: Inventory
    options: ReadOptions  # with which the inventory was read
    flags: Flags  # with those that were saved in the plan


@command(
    argument("yard"),
    argument("plan"),
    argument("order", required=False),
    DOCUMENTS,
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
    from railpull._saved.read import is_parking, saved_document

    inputs.check_outputs(output, yard, plan, order, flags.get("tracks"))
    imprint, source = inputs.imprint_of({**stored_flags(yard), **flags}), load(plan)
    if is_parking(document := saved_document(source)):
        from railpull._cli.check_parking import check_parking

        if order is not None or "want" in flags:
            raise InputError(f"{plan} is a parking, which has no order. Leave the order out.")
        check_parking(yard, document, source.name, flags, imprint, output, json=json)
    else:
        _check_pull(yard, source, order, flags, imprint, output, json=json)


def _check_pull(
    yard: str,
    source: Source,
    order: str | None,
    flags: Flags,
    imprint: SheetHeader,
    output: Sequence[str],
    *,
    json: bool,
) -> None:
    from railpull._planning.checking import with_bound_from

    saved = _saved(source, flags)
    if is_ledger(yard):
        stored = stored_flags(yard)
        saved = saved and replace(saved, flags={**stored, **saved.flags})
        standing, given = inputs.yard_of(yard, flags), flags if saved else {**stored, **flags}
        audited, _ = _audit(standing, source, saved, order, given)
    else:
        audited = _on_a_list(load(yard), source, saved, order, flags).plan
    if saved and saved.steps and list(saved.steps) != drafts_of(audited.steps):
        note(
            f"Warning: the steps in {source.name} cannot be worked in this yard under these rules. "
            "New steps pull the same cars, so print the switch list again."
        )
    best = inputs.solved(job_of(audited), flags)
    checked = with_bound_from(audited, best)
    inputs.write_documents(checked, output, imprint)
    if json:
        print_json({**plan_document(checked), "best": plan_document(best)})
        return
    from railpull._report.screens import check_screen

    print_lines(lambda columns: check_screen(checked, best, imprint.say, columns))


def read_audited(source: Source, plan_file: str, order_file: str | None, given: Flags) -> Audited:
    plan_source = load(plan_file)
    return _on_a_list(source, plan_source, _saved(plan_source, given), order_file, given)


def _on_a_list(
    source: Source,
    plan_source: Source,
    saved: "SavedPlan | None",
    order_file: str | None,
    given: Flags,
) -> Audited:
    from railpull._read.rereading import read_as_planned

    inventory, options = read_as_planned(source, saved.flags if saved else {}, reading_of(given))
    inputs.describe(inventory.yard)
    plan, flags = _audit(inventory.yard, plan_source, saved, order_file, given)
    return Audited(plan, inventory, options, flags)


def _saved(source: Source, given: Flags) -> "SavedPlan | None":
    from railpull._saved.read import read_saved

    saved = read_saved(source)
    return replace(saved, tracks={}) if saved and "tracks" in given else saved


def _audit(
    yard: Yard, source: Source, saved: "SavedPlan | None", order_file: str | None, given: Flags
) -> tuple[Plan, Flags]:
    from railpull._planning.checking import audit_picks, audit_saved, flags_for

    flags = flags_for(saved, given, yard)
    solving, order = as_settings(flags).solving, inputs.order_of(order_file, yard, flags)
    if saved:
        plan = audit_saved(saved, yard, order, solving["costs"], solving["rules"])
        if saved.cost is not None and abs(saved.cost - plan.cost) > 1e-9 * max(1, plan.cost):
            now = price(plan.cost, plan.costs)
            note(f"Warning: {source.name} gives its cost as {saved.cost:g}. Here it costs {now}.")
    else:
        plan = audit_picks(source, yard, order, solving["costs"], solving["rules"])
    inputs.warn_of(job_of(plan), yard)
    return plan, flags
