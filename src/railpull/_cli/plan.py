"""The commands that plan: plan, compare and show."""

from collections.abc import Sequence
from typing import Any

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import note, print_json, print_lines, warn
from railpull._cli.options import (
    DOCUMENTS,
    JSON,
    MARKS,
    PLANNING,
    READING,
    WAITING,
    argument,
)
from railpull._ledger.opening import read_yard
from railpull._model.job import Job
from railpull._model.marking import marked
from railpull._model.messages import Message, Option
from railpull._planning.solving import rules_of_thumb
from railpull._read.settings import Flags, as_settings
from railpull._report import sentences
from railpull._saved.write import plan_document, yard_document
from railpull._study.guarantees import guarantee


@command(argument("yard"), argument("order", required=False), DOCUMENTS, JSON, *PLANNING)
def plan(flags: Flags, yard: str, order: str | None, output: Sequence[str], json: bool) -> None:
    """Find the cheapest pull, and print its switch list.

    YARD is a ledger, or the yard list: CSV, xlsx, xls, ods or JSON. ORDER lists types with
    quantities, or car numbers. --want can take its place.
    """
    inputs.check_outputs(output, yard, order, flags.get("tracks"))
    job, imprint = inputs.read_job(yard, order, flags), inputs.imprint_of(flags)
    best = inputs.solved(job, flags)
    rivals = rules_of_thumb(job, flags.get("time-limit", 60), spent=best.seconds)
    if best.shortfall:
        note(f"Warning: {sentences.shortfall(best)}")
    if best.status != "optimal" and best.method not in rivals:
        said = "Warning: the search ended before this plan was proved optimal. See {option}."
        note(Message(said, option=Option("time-limit")))
    inputs.write_documents(best, output, imprint, rivals)
    if json:
        print_json(plan_document(best, rivals))
        return
    from railpull._report.screens import plan_screen

    print_lines(lambda columns: plan_screen(best, rivals, imprint.say, columns))


@command(argument("yard"), argument("order", required=False), JSON, *PLANNING)
def compare(flags: Flags, yard: str, order: str | None, json: bool) -> None:
    """Set the optimum beside the three rules of thumb."""
    job = inputs.read_job(yard, order, flags)
    rivals = rules_of_thumb(job, flags.get("time-limit", 60))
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
                "steps": other and len(other.steps),
                "minutes": other and other.minutes,
                "worst_case_ratio": limits[rule],
            }
            for rule, other in rivals.items()
        ]
        print_json({"best": plan_document(best), "rules_of_thumb": rows})
        return
    from railpull._report.screens import compare_screen

    print_lines(lambda columns: compare_screen(best, rivals, limits, columns))


def _as_in_the_paper(job: Job) -> bool:
    """Held and immovable cars only take cars out of the choice, so the guarantees stand."""
    return not (
        job.rules.lead_cars
        or job.rules.lead_length
        or job.rules.max_wait is not None
        or any(track.ends == "both" or track.extra_cost for track in job.yard.tracks)
        or any(car.take or car.unit for car in job.yard.cars)
    )


@command(argument("yard"), JSON, *READING, *MARKS, *WAITING)
def show(flags: Flags, yard: str, json: bool) -> None:
    """Say how a yard list was understood, draw the yard, and say how long its cars have waited."""
    from railpull._report.yard_screen import stock_document

    settings = as_settings(flags)
    rules = settings.solving["rules"]
    read = marked(read_yard(yard, **settings.reading), rules)
    unreadable = [fault for track in read.tracks for fault in track._faults]
    warn([*read.warnings, *unreadable])
    if rules.max_wait is not None and not any(car.since for car in read.cars):
        note("Warning: no car has a date, so none is overdue.")
    if json:
        print_json(yard_document(read) | stock_document(read, rules))
        return
    from railpull._report.yard_screen import yard_screen

    print_lines(lambda columns: yard_screen(read, rules, columns))
