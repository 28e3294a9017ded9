"""The commands that plan: plan, compare, park and show."""

from collections.abc import Sequence
from typing import Any

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import note, print_json, print_lines, progress, warn
from railpull._cli.options import JSON, MARKS, PARKING, PLANNING, READING, argument, flag, shared
from railpull._ledger.detect import is_ledger
from railpull._model.conditions import parse_conditions
from railpull._model.errors import InfeasibleError, InputError
from railpull._model.job import Job
from railpull._model.marking import marked
from railpull._model.messages import Message, Option
from railpull._model.names import first_few
from railpull._model.order import Order
from railpull._model.rules import today
from railpull._model.work import Plan, Work, job_of
from railpull._model.yard import Yard
from railpull._planning.proposing import Snapshot, propose, with_owed
from railpull._planning.pull import fewer_steps_by_set_outs
from railpull._planning.solving import rules_of_thumb
from railpull._read.columns import Columns
from railpull._read.settings import Flags, as_settings, rules_of, value_of
from railpull._report import sentences
from railpull._saved.write import document_of, yard_document
from railpull._solvers.heuristics import RULES_OF_THUMB

_SECONDS_FOR_ADVICE = 2
_YARD, _ORDER = argument("yard"), argument("order", required=False)


@command(_YARD, _ORDER, flag("output", "-o"), JSON, flag("owed"), *PLANNING)
def plan(
    flags: Flags, yard: str, order: str | None, output: Sequence[str], json: bool, owed: bool
) -> None:
    """Plan a pull or a whole shift, and print its switch list.

    YARD is a ledger, or the yard list: CSV, xlsx, xls, ods or JSON. ORDER lists types with
    quantities, or car numbers. --want can take its place. A destination may be a track of the yard.
    """
    inputs.check_outputs(output, yard, order, flags.get("tracks"))
    snapshot = inputs.snapshot_of(yard, flags)
    best = _planned(snapshot, order, flags, owed=owed)
    if best.shortfall:
        note(f"Warning: {sentences.shortfall(best)}")
    rivals = {}
    if best.kind == "pull":
        rivals = rules_of_thumb(job_of(best), value_of(flags, "time-limit"), spent=best.seconds)
    _present(best, rivals, snapshot, flags, output, json=json)


@command(_YARD, argument("arrivals"), flag("output", "-o"), JSON, *PARKING)
def park(flags: Flags, yard: str, arrivals: str, output: Sequence[str], json: bool) -> None:
    """Park an arriving train in the fewest set-outs, and print its switch list.

    ARRIVALS lists the train's cars, first the one that the engine couples to. --tracks gives the
    capacity and length of each track, and names the empty ones.
    """
    from railpull._read.arrivals import flags_for_yard, read_arrivals

    inputs.check_outputs(output, yard, arrivals, flags.get("tracks"))
    for_the_yard = flags_for_yard(flags, arrivals, None if is_ledger(yard) else yard)
    snapshot = inputs.snapshot_of(yard, for_the_yard)
    if is_ledger(yard) and (idle := for_the_yard.get("column")):
        note(f"Warning: {arrivals} has no column for --column {first_few(idle)}, so it is ignored.")
    train = read_arrivals(arrivals, flags, snapshot.yard, snapshot.reading)
    parking = _proposed(snapshot, train, flags)
    _present(parking, {}, snapshot, flags, output, json=json)


def _planned(snapshot: Snapshot, file: str | None, flags: Flags, *, owed: bool = False) -> Plan:
    order = inputs.order_of(file, snapshot.yard, flags)
    if owed:
        order = with_owed(order, snapshot)
    if order is None and "take" not in flags and not any(car.take for car in snapshot.yard.cars):
        said = "There is no order. Give an order file, or {want}."
        raise InputError(Message(said, want=Option("want", "TYPE=N")))
    work = _proposed(snapshot, order or Order({}), flags)
    assert isinstance(work, Plan)
    return work


def _proposed(snapshot: Snapshot, wanted: Order | Yard, flags: Flags) -> Work:
    try:
        with progress() as report:
            work, warnings = propose(snapshot, wanted, flags, report)
    except (InfeasibleError, InputError) as error:
        inputs.warn_of(error._warnings or wanted.warnings, snapshot.yard)  # which may be the cause
        raise
    inputs.warn_of(warnings, snapshot.yard)
    return work


def _present(
    work: Work,
    rivals: sentences.HeuristicPlans,
    snapshot: Snapshot,
    flags: Flags,
    output: Sequence[str],
    *,
    json: bool,
) -> None:
    header = inputs.header_of(flags, snapshot)
    inputs.write_documents(work, output, header, rivals)
    if json:
        print_json(document_of(work, rivals, as_settings(flags).writing))
        return
    from railpull._report.screens import work_screen

    parted = None
    if isinstance(work, Plan):
        parted = fewer_steps_by_set_outs(
            work, min(value_of(flags, "time-limit"), _SECONDS_FOR_ADVICE)
        )
    print_lines(lambda columns: work_screen(work, rivals, header, columns, parted=parted))


@command(_YARD, _ORDER, JSON, *PLANNING)
def compare(flags: Flags, yard: str, order: str | None, json: bool) -> None:
    """Set the optimum beside the three rules of thumb."""
    from railpull._study.guarantees import guarantee

    exact = {**flags, "method": "auto"} if flags.get("method") in RULES_OF_THUMB else flags
    best = _planned(inputs.snapshot_of(yard, flags), order, exact)
    if best.kind == "shift":
        raise InputError("The rules of thumb are for pulls, and this order is a shift. Use plan.")
    job = job_of(best)
    rivals = rules_of_thumb(job, value_of(flags, "time-limit"))
    limits = {
        rule: guarantee(rule, len(best.cars), job.costs) if _as_in_the_paper(job) else None
        for rule in rivals
    }
    if json:
        rows = [_figures(rule, other, limits[rule]) for rule, other in rivals.items()]
        print_json({"best": document_of(best), "rules_of_thumb": rows})
        return
    from railpull._report.screens import compare_screen

    print_lines(lambda columns: compare_screen(best, rivals, limits, columns))


def _figures(rule: str, other: Plan | None, limit: float | None) -> dict[str, Any]:
    return {
        "method": rule,
        "cost": other and other.cost,
        "blocks": other and len(other.blocks),
        "cars": other and len(other.cars),
        "steps": other and len(other.steps),
        "minutes": other and other.minutes,
        "worst_case_ratio": limit,
    }


def _as_in_the_paper(job: Job) -> bool:
    """Holds and conditions only take cars out of the choice, so the guarantees stand."""
    return not (
        job.rules.lead_cars
        or job.rules.lead_length
        or job.has_urgency
        or job.overlaps
        or job.costs.set_out
        or any(track.ends == "both" or track.extra_cost for track in job.yard.tracks)
        or any(car.take or car.unit for car in job.yard.cars)
    )


@command(
    _YARD,
    JSON,
    flag("where", help="List only such cars.", from_files=False),
    *READING,
    *MARKS,
    *shared("max-wait", "today", "print-column"),
)
def show(flags: Flags, yard: str, json: bool, where: Sequence[str]) -> None:
    """Say how a yard list was understood, draw the yard, and say how long its cars have waited."""
    from railpull._report.yard_screen import stock_document, yard_screen

    rules = rules_of(flags)
    read = marked(inputs.open_yard(yard, flags).yard, rules)
    warn([*read.warnings, *(fault for track in read.tracks for fault in track._faults)])
    if rules.max_wait is not None and not any(car.since for car in read.cars):
        note("Warning: no car has a date, so none is overdue.")
    if where:
        _show_cars(read, where, flags, json=json)
    elif json:
        print_json(yard_document(read) | stock_document(read, rules))
    else:
        print_lines(lambda columns: yard_screen(read, rules, columns))


def _show_cars(yard: Yard, where: Sequence[str], flags: Flags, *, json: bool) -> None:
    from railpull._report.yard_screen import selection_screen

    conditions = parse_conditions(where, Option("where"))
    chosen = Columns(yard, today(rules_of(flags)), yard.all_tracks).select(conditions)
    if json:
        print_json(yard_document(yard, chosen))
        return
    shown = [*(condition.column for condition in conditions), *flags.get("print-column", ())]
    print_lines(lambda columns: selection_screen(yard, chosen, shown, columns))
