"""A pull or a parking as a workbook."""

from collections.abc import Iterator, Sequence
from typing import Any

from railpull._model.work import Overdue, Parking, Plan, Work, job_of
from railpull._model.yard import Car, Place, places
from railpull._report import sentences
from railpull._report.car_table import parked_cars, pulled_cars
from railpull._report.heading import SheetHeader
from railpull._report.language import ENGLISH, Wording, remarks, rows
from railpull._report.scene import scene_of
from railpull._report.switch_list import delivered
from railpull._report.xlsx import Rows, workbook_bytes

Sheet = Iterator[Sequence[Any]]


def workbook(work: Work, rivals: sentences.HeuristicPlans, imprint: SheetHeader) -> bytes:
    """The steps are for the crew, and so they alone are in the imprint's language."""
    sheets: dict[str, Rows] = {"Summary": _summary(work, rivals, imprint)}
    steps = {"Moves": _steps(work, imprint.say)}  # programs know the sheet by this name
    if isinstance(work, Parking):
        sheets |= {**steps, "Parked": parked_cars(work), "Yard": _yard(work, "Parked in step")}
    else:  # `check` takes the cars from the first sheet that lists any
        sheets |= {"Blocks": pulled_cars(work), **steps, "Consist": _consist(work)}
        sheets["Yard"] = _yard(work, "Leaves in step")
        if work.overdue and work.overdue.staying:
            sheets["Overdue"] = _staying(work.overdue)
    return workbook_bytes(sheets, headed=True)


def _summary(work: Work, rivals: sentences.HeuristicPlans, imprint: SheetHeader) -> Sheet:
    yield imprint._replace(language="en").title(work), imprint.yard_name(work.yard)
    yield "Made", imprint.time()
    yield "Plan", sentences.headline(work)
    if isinstance(work, Plan):
        yield from _of_a_pull(work, rivals)
    else:
        yield from sentences.parking_facts(work)
    yield "Positions", ENGLISH.counting(work.yard)


def _of_a_pull(plan: Plan, rivals: sentences.HeuristicPlans) -> Sheet:
    if plan.shortfall:
        yield "Shortfall", sentences.shortfall(plan)
    yield f"Cost in {plan.costs.unit}" if plan.costs.unit else "Cost", plan.cost
    yield from sentences.plan_facts(plan)
    for name, other in rivals.items():
        yield f"By rule of thumb: {sentences.RULE_NAMES[name]}", sentences.saving(plan, other)
    yield from (
        ("Warning", line) for line in sentences.folded(sentences.job_warnings(job_of(plan)))
    )


def _steps(work: Work, say: Wording) -> Sheet:
    """A change of ends has a row of its own."""
    before, after = ("step", "track"), ("count", "uncouple_behind", "on_engine", "remarks", "cut")
    yield *map(say, before), "+/\N{MINUS SIGN}", *map(say, after)
    for row in rows(work, say):
        line = row.line
        if row.turn:
            yield None, row.turn
        yield (
            *(line.number, row.track, f"{line.sign} {row.action}", line.step.count),
            *(row.behind, len(line.engine), "; ".join(map(str, row.cautions))),
            _first_to_last(line.step.cars),
        )


def _first_to_last(cars: Sequence[Car]) -> str:
    ends = [cars[0], cars[-1]][: len(cars)]
    return " … ".join(car.id or car.type or "?" for car in ends)


def _consist(plan: Plan) -> Sheet:
    yield (
        *("From the engine", "Car", "Type", "Length", "From track", "Position there"),
        *("To", "Remarks"),
    )
    for to, cars in delivered(plan).items():
        for number, listed in enumerate(cars, 1):
            car = listed.car
            yield number, listed.label, car.type, car.length, *listed.place, to, remarks(car)


def _staying(overdue: Overdue) -> Sheet:
    yield "Overdue car that stays", "Type", "Track", "Position", "Days", "It is"
    for car, place, days, why in overdue.staying:
        yield car.id, car.type, *place, days, why


def _yard(work: Work, last_column: str) -> Sheet:
    yield "Track", "Position from the head", "Car", "Type", "Marks", last_column
    scene = scene_of(work)
    for track, at, car in places(scene.yard.tracks):
        place = Place(track.name, at)
        step = scene.steps[place] if place in scene.chosen else None
        yield *place, car.id, car.type, sentences.marks(car), step
