"""What the routes that store nothing add to a plain yard or plan: sentences, legend and counts."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from railpull._model.errors import RailpullError
from railpull._model.job import accepted_types, make_job, type_spellings
from railpull._model.marking import CarFinder
from railpull._model.messages import as_flag, worded
from railpull._model.names import natural_key, plain
from railpull._model.order import Order
from railpull._model.plan import Plan, job_of
from railpull._model.reading import Notice
from railpull._model.rules import Rules
from railpull._model.yard import Yard, type_counts
from railpull._read.settings import Flags, rules_of
from railpull._read.tables.headers import FLAGS
from railpull._report import phrases, verdicts
from railpull._report.as_json import plan_document, yard_document
from railpull._report.legend import legend
from railpull._report.lines import lines
from railpull._solvers.pricing import compile_job, supply
from railpull._web.yards.work_view import line_view


def in_flags(notices: Iterable[Notice]) -> list[str]:
    return [worded(line, as_flag) for line in phrases.folded(notices)]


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
        "facts": phrases.reading_facts(yard),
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
    spellings = type_spellings({car.type for t in (*yard.tracks, *yard.closed) for car in t.cars})

    def part(own: Order) -> dict[str, Any]:
        lines = Counter[str]()
        for name, quantity in own.quantities.items():
            types = accepted_types(name, spellings)
            lines[types[0] if len(types) == 1 else name] += quantity
        return {"lines": list(lines.items()), "named": list(own.named)}

    destinations = {to: part(own) for to, own in order.destinations.items()}
    return {**part(order), "destinations": destinations, "warnings": in_flags(order.warnings)}


def plan_view(plan: Plan, rivals: verdicts.Rivals) -> dict[str, Any]:
    job, of_yard = job_of(plan), set(plan.yard.warnings)
    report = {
        "headline": verdicts.headline(plan),
        "cost": plain(plan.cost),
        "proof": verdicts.proof(plan),
        "shortfall": verdicts.shortfall(plan),
        "facts": phrases.plan_facts(plan),
        "savings": [(verdicts.RULE_NAMES[n], verdicts.saving(plan, p)) for n, p in rivals.items()],
        "warnings": in_flags(n for n in phrases.job_warnings(job) if n not in of_yard),
        "ordered_types": [kind for line in job.lines if line.quantity for kind in line.types],
        "steps": list(map(line_view, lines(plan))),
    }
    return {**plan_document(plan, rivals), "report": report}
