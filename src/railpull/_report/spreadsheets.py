"""A plan as spreadsheet tables: a CSV of the cars to pull, and a workbook."""

from collections.abc import Iterator, Sequence
from typing import Any

from railpull._model.moves import consist
from railpull._model.plan import Plan, block_numbers, job_of
from railpull._model.yard import places
from railpull._report import phrases, verdicts
from railpull._report.files import csv_bytes
from railpull._report.instructions import instructions
from railpull._report.xlsx import workbook_bytes


def plan_csv(plan: Plan) -> bytes:
    return csv_bytes(_pulled_cars(plan))


def plan_workbook(plan: Plan, rivals: verdicts.Rivals | None = None) -> bytes:
    sheets = {
        "Summary": _summary(plan, rivals or {}),
        "Moves": _moves(plan),
        "Blocks": _pulled_cars(plan),
        "Consist": _consist(plan),
        "Yard": _yard(plan),
    }
    return workbook_bytes(sheets, headed=True)


def _summary(plan: Plan, rivals: verdicts.Rivals) -> Iterator[Sequence[Any]]:
    yield "Switch list", plan.yard.reading.file if plan.yard.reading else ""
    yield "Plan", verdicts.headline(plan)
    if plan.shortfall:
        yield "Shortfall", verdicts.shortfall(plan)
    yield f"Cost in {plan.costs.unit}" if plan.costs.unit else "Cost", plan.cost
    yield from phrases.plan_facts(plan)
    for name, other in rivals.items():
        yield f"By rule of thumb: {verdicts.RULE_NAMES[name]}", verdicts.saving(plan, other)
    yield "Positions", phrases.counting(plan.yard)
    yield from (("Warning", line) for line in phrases.folded(phrases.job_warnings(job_of(plan))))


def _moves(plan: Plan) -> Iterator[Sequence[Any]]:
    yield "Move", "Block", "Where", "What to do", "Cars", "Caution"
    for step in instructions(plan):
        for at, action in enumerate(step.actions):
            where, caution = (step.place, step.caution) if at == 0 else ("", "")
            what = f"{action.verb} {action.text}"
            yield step.number, step.move.block, where, what, action.cars, caution


def _pulled_cars(plan: Plan) -> Iterator[Sequence[Any]]:
    """One row for each car that leaves. A block's cost stands once, so that the column adds up."""
    yield "block", "track", "end", "position", "car", "type", "length", "cost", "marks", "caution"
    cautions: dict[int, dict[str, None]] = {}
    for step in instructions(plan):
        cautions.setdefault(step.move.block, {})[step.caution] = None
    for number, block in enumerate(plan.blocks, 1):
        track = plan.yard.track(block.track)
        for at, car in enumerate(block.cars, block.first):
            first = at == block.first
            yield (
                *(number, block.track, block.end, at, track.label(at), car.type, car.length),
                block.cost if first else None,
                phrases.marks(car),
                " ".join(filter(None, cautions[number])) if first else "",
            )


def _consist(plan: Plan) -> Iterator[Sequence[Any]]:
    yield "From the engine", "Car", "Type", "Length", "From track", "Position there"
    for number, (name, at) in enumerate(consist(plan.moves), 1):
        track = plan.yard.track(name)
        yield number, track.label(at), track.cars[at - 1].type, track.cars[at - 1].length, name, at


def _yard(plan: Plan) -> Iterator[Sequence[Any]]:
    yield "Track", "Position from the head", "Car", "Type", "Marks", "Leaves in block"
    numbers = block_numbers(plan)
    for track, at, car in places(plan.yard.tracks):
        yield track.name, at, car.id, car.type, phrases.marks(car), numbers.get((track.name, at))
