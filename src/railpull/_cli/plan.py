"""The commands that plan: plan, compare and show."""

from collections.abc import Sequence
from typing import Any

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import note, print_json, print_screen, warn
from railpull._cli.options import (
    DOCUMENTS,
    JSON,
    MARKS,
    PLANNING,
    READING,
    argument,
)
from railpull._ledger.opening import read_yard
from railpull._model.job import Job
from railpull._model.marking import marked
from railpull._planning.solving import rules_of_thumb
from railpull._read.settings import Flags, as_settings
from railpull._report import verdicts
from railpull._report.as_json import plan_document, yard_document
from railpull._study.guarantees import guarantee


@command(argument("yard"), argument("order", required=False), DOCUMENTS, JSON, *PLANNING)
def plan(flags: Flags, yard: str, order: str | None, output: Sequence[str], json: bool) -> None:
    """Find the cheapest pull, and print its switch list.

    YARD is the yard list: CSV, xlsx, xls, ods or JSON. ORDER lists types with quantities, or car
    numbers. --want can take its place.
    """
    inputs.check_outputs(output, yard, order, flags.get("tracks"))
    job = inputs.read_job(yard, order, flags)
    best, rivals = inputs.solved(job, flags), rules_of_thumb(job)
    if best.shortfall:
        note(f"Warning: {verdicts.shortfall(best)}")
    if best.status != "optimal" and best.method not in rivals:
        note("Warning: time ran out before this plan was proved optimal. See --time-limit.")
    inputs.write_documents(best, output, rivals)
    if json:
        print_json(plan_document(best, rivals))
        return
    from railpull._report.terminal import plan_screen

    print_screen(lambda columns: plan_screen(best, rivals, columns))


@command(argument("yard"), argument("order", required=False), JSON, *PLANNING)
def compare(flags: Flags, yard: str, order: str | None, json: bool) -> None:
    """Set the optimum beside the three rules of thumb."""
    job = inputs.read_job(yard, order, flags)
    rivals = rules_of_thumb(job)
    best = inputs.solved(
        job, {**flags, "method": "auto"} if flags.get("method") in rivals else flags
    )
    limits = {
        rule: guarantee(rule, len(best.cars), job.costs) if _as_in_the_paper(job) else None
        for rule in rivals
    }
    if json:
        rows: list[dict[str, Any]] = [
            {
                "method": rule,
                "cost": other and other.cost,
                "blocks": other and len(other.blocks),
                "cars": other and len(other.cars),
                "worst_case_ratio": limits[rule],
            }
            for rule, other in rivals.items()
        ]
        print_json({"best": plan_document(best), "rules_of_thumb": rows})
        return
    from railpull._report.terminal import compare_screen

    print_screen(lambda _: compare_screen(best, rivals, limits))


def _as_in_the_paper(job: Job) -> bool:
    """Held and immovable cars only take cars out of the choice, so the guarantees stand."""
    return not (
        job.rules.lead_cars
        or job.rules.lead_length
        or any(track.ends == "both" or track.extra_cost for track in job.yard.tracks)
        or any(car.take or car.unit for car in job.yard.cars)
    )


@command(argument("yard"), JSON, *READING, *MARKS)
def show(flags: Flags, yard: str, json: bool) -> None:
    """Say how a yard list was understood, and draw the yard."""
    settings = as_settings(flags)
    read = marked(read_yard(yard, **settings.reading), settings.solving["rules"])
    unreadable = [fault for track in read.tracks for fault in track._faults]
    warn([*read.warnings, *unreadable])
    if json:
        print_json(yard_document(read))
        return
    from railpull._report.terminal import yard_screen

    print_screen(lambda columns: yard_screen(read, columns))
