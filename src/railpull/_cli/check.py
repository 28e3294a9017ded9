"""The command that audits a plan: check."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import note, print_json, print_screen
from railpull._cli.options import (
    DOCUMENTS,
    JSON,
    PLANNING,
    argument,
)
from railpull._model.plan import Plan, job_of
from railpull._read.cells.source import Source, load
from railpull._read.settings import Flags, as_settings, reading_of
from railpull._read.yard import Inventory, ReadOptions
from railpull._report.as_json import plan_document
from railpull._report.phrases import price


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
)
def check(
    flags: Flags, yard: str, plan: str, order: str | None, output: Sequence[str], json: bool
) -> None:
    """Audit a plan, and price it beside the optimum.

    PLAN is a saved plan, or a list of the car numbers that a planner picked. Without an ORDER,
    the plan's own applies.
    """
    from railpull._planning.checking import beside

    inputs.check_outputs(output, yard, plan, order, flags.get("tracks"))
    audited = read_audited(load(yard), plan, order, flags).plan
    best = inputs.solved(job_of(audited), flags)
    checked = beside(audited, best)
    inputs.write_documents(checked, output)
    if json:
        print_json({**plan_document(checked), "best": plan_document(best)})
        return
    from railpull._report.terminal import check_screen

    print_screen(lambda columns: check_screen(checked, best, columns))


def read_audited(source: Source, plan_file: str, order_file: str | None, given: Flags) -> Audited:
    from railpull._planning.checking import audit_picks, audit_saved, flags_for
    from railpull._planning.rereading import read_as_planned
    from railpull._read.saved_plan import read_saved

    plan_source = load(plan_file)
    saved = read_saved(plan_source)
    if saved and "tracks" in given:
        saved = replace(saved, tracks={})
    inventory, options = read_as_planned(source, saved.flags if saved else {}, reading_of(given))
    yard = inventory.yard
    inputs.describe(yard)
    flags = flags_for(saved, given, yard)
    solving, order = as_settings(flags).solving, inputs.order_of(order_file, yard, flags)
    if saved:
        plan = audit_saved(saved, yard, order, solving["costs"], solving["rules"])
        if saved.cost is not None and abs(saved.cost - plan.cost) > 1e-9 * max(1, plan.cost):
            now = price(plan.cost, plan.costs)
            note(f"Warning: {plan_file} gives its cost as {saved.cost:g}. Here it costs {now}.")
    else:
        plan = audit_picks(plan_source, yard, order, solving["costs"], solving["rules"])
    inputs.warn_of(job_of(plan), yard)
    return Audited(plan, inventory, options, flags)
