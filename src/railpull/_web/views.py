"""What the routes that store nothing add to a plain yard or plan: sentences, legend and counts."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from railpull._model.errors import RailpullError
from railpull._model.marking import CarFinder
from railpull._model.messages import as_flag, worded
from railpull._model.names import format_number, matching_values, natural_key
from railpull._model.order import Order
from railpull._model.rules import Rules
from railpull._model.work import Plan, job_of
from railpull._model.yard import Notice, Yard, type_counts
from railpull._planning.job import make_job
from railpull._read.settings import Flags, rules_of
from railpull._read.tables.headers import FLAGS
from railpull._report import sentences
from railpull._report.legend import legend
from railpull._report.switch_list import lines
from railpull._saved.write import plan_document, yard_document
from railpull._solvers.pricing import compile_job, supply
from railpull._web.yards.work_view import line_view


def in_flags(notices: Iterable[Notice]) -> list[str]:
    return [worded(line, as_flag) for line in sentences.folded(notices)]


def yard_view(yard: Yard, flags: Flags) -> dict[str, Any]:
    finder = CarFinder(yard)
    marks = [
        {"flag": flag, "car": car, "track": place and place[0].name, "position": place and place[1]}
        for flag in FLAGS
        for car in flags.get(flag, ())
        for place in [finder.find(car)]
    ]
    try:
        free = available(yard, replace(rules_of(flags), take=()))
    except RailpullError:
        free = available(yard, Rules())
    report = {
        "summary": str(yard),
        "facts": sentences.reading_facts(yard),
        "warnings": in_flags(yard.warnings),
        "types": [
            {**key._asdict(), "available": free.get(kind, 0)} for kind, key in legend(yard).items()
        ],
        "track_order": sorted((t.name for t in (*yard.tracks, *yard.closed)), key=natural_key),
        "marks": marks,
    }
    return {**yard_document(yard), "report": report}


def available(yard: Yard, rules: Rules) -> dict[str, int]:
    """How many cars of each type the rules let go."""
    try:
        job = make_job(yard, type_counts(yard.tracks), rules=rules)
    except RailpullError:  # the plan reports a faulty rule; the yard can still be shown
        job = make_job(yard, type_counts(yard.tracks))
    return dict(zip((line.name for line in job.lines), supply(compile_job(job)), strict=True))


def order_view(order: Order, yard: Yard) -> dict[str, Any]:
    """Types are spelt as the yard spells them."""
    kinds = {car.type for track in yard.all_tracks for car in track.cars}

    def part(own: Order) -> dict[str, Any]:
        lines = Counter[str]()
        for name, quantity in own.quantities.items():
            types = matching_values(name, kinds)
            lines[types[0] if len(types) == 1 else name] += quantity
        return {"lines": list(lines.items()), "named": list(own.named)}

    destinations = {to: part(own) for to, own in order.destinations.items()}
    return {**part(order), "destinations": destinations, "warnings": in_flags(order.warnings)}


def plan_view(plan: Plan, rivals: sentences.HeuristicPlans) -> dict[str, Any]:
    job, of_yard = job_of(plan), set(plan.yard.warnings)
    report = {
        "headline": sentences.headline(plan),
        "cost": format_number(plan.cost),
        "proof": sentences.proof(plan),
        "shortfall": sentences.shortfall(plan),
        "facts": sentences.work_facts(plan),
        "savings": [
            (sentences.RULE_NAMES[n], sentences.saving(plan, p)) for n, p in rivals.items()
        ],
        "warnings": in_flags(n for n in sentences.job_warnings(job) if n not in of_yard),
        "ordered_types": [kind for line in job.lines if line.quantity for kind in line.types],
        "steps": list(map(line_view, lines(plan))),
    }
    return {**plan_document(plan, rivals), "report": report}
