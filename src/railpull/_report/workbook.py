"""Work as tables: the sheets of its workbook. The first table of cars is also its CSV."""

from collections.abc import Iterator, Sequence
from typing import Any

from railpull._files import csv_bytes
from railpull._model.names import name_key
from railpull._model.work import Overdue, Plan, Work, block_numbers, job_of, outcome_of
from railpull._model.yard import Car, Place, places
from railpull._report import sentences
from railpull._report.heading import ExtraColumns, SheetHeader
from railpull._report.language import ENGLISH, remarks, rows
from railpull._report.switch_list import Listed, Scene, delivered, scenes, step_numbers

Rows = Iterator[Sequence[Any]]

# Programs know the sheets and the columns by these names.
_CAR_SHEETS = {"pull": "Blocks", "shift": "Cars", "arrival": "Parked"}
_STEP_COLUMNS = {"pulled": "Leaves in step", "parked": "Parked in step", "moved": "Moved in step"}


def cars_csv(work: Work, header: SheetHeader) -> bytes:
    return csv_bytes(_cars(work, header))


def workbook(work: Work, rivals: sentences.HeuristicPlans, header: SheetHeader) -> bytes:
    """The steps are for the crew, and so they alone are in the header's language."""
    from railpull._report.xlsx import workbook_bytes

    extra = header.columns(work)
    cars, steps = {_CAR_SHEETS[work.kind]: _cars(work, header)}, {"Moves": _steps(work, header)}
    sheets = {"Summary": _summary(work, rivals, header)}
    if work.kind == "arrival":
        sheets |= {**steps, **cars}
    else:  # `check` takes the cars from the first sheet that lists any
        sheets |= {**cars, **steps, "Consist": _consist(work, extra)}
    for name, scene in zip(("Yard", "Yard after"), scenes(work), strict=False):
        sheets[name] = _yard(scene, extra)
    if isinstance(work, Plan) and work.overdue and work.overdue.staying:
        sheets["Overdue"] = _staying(work.overdue, extra)
    return workbook_bytes(sheets, headed=True)


def _cars(work: Work, header: SheetHeader) -> Rows:
    """Gives a row for each car that is delivered. Whatever is optional stands at the end."""
    records = _sent_cars(work) if isinstance(work, Plan) else _parked_cars(work)
    titles, extra = _TITLES[work.kind], header.columns(work)
    void = [header.void_notice()] if header.void else []
    taken = {*titles, "void"}
    added = [f"{it} (yard list)" if name_key(it) in taken else it for it in extra.headers]
    yield *titles, *added, *("void" for _ in void)
    for listed, record in records:
        yield *(record[title] for title in titles), *extra.cells(*listed), *void


_SENT = (
    *("block", "track", "end", "position", "car", "type", "length", "cost", "marks", "caution"),
    *("to", "picked_in_step", "set_in_step", "remark"),
)
_TITLES = {
    "pull": _SENT,
    "shift": (*_SENT, "ends_at", "leaves_yard"),
    "arrival": (
        *("in_train", "track", "position", "car", "type", "length", "marks"),
        *("picked_in_step", "set_in_step", "remark"),
    ),
}


def _car_records(work: Work) -> dict[Listed, dict[str, Any]]:
    """Returns what the tables of all kinds of work say of each delivered car."""
    picked_in, set_in = step_numbers(work, "pick"), step_numbers(work, "set")
    return {
        Listed(car, place): {
            "type": car.type,
            "length": car.length,
            "marks": sentences.marks(car),
            "remark": car.remark,
            "to": track,
            "ends_at": position,
            "picked_in_step": picked_in[place],
            "set_in_step": set_in[place],
        }
        for track, cars in delivered(work).items()
        for position, (car, place) in enumerate(cars, 1)
    }


def _sent_cars(plan: Plan) -> Iterator[tuple[Listed, dict[str, Any]]]:
    """A block's cost stands once, so that the column adds up. A shift's cars may have no block."""
    records, numbers, gone = _car_records(plan), block_numbers(plan), outcome_of(plan).gone
    cautions = {row.line.number: "; ".join(map(str, row.cautions)) for row in rows(plan)}
    turns = numbers if plan.kind == "pull" else step_numbers(plan, "pick")
    is_priced = sentences.is_priced(plan)
    for listed in sorted(records, key=lambda listed: (turns[listed.place], listed.place)):
        record, place = records[listed], listed.place
        number = numbers.get(place) if is_priced else None
        block = plan.blocks[number - 1] if number else None
        is_first = block is None or place.position == block.first
        record |= {
            **place._asdict(),
            "block": number,
            "end": plan.steps[record["picked_in_step"] - 1].end,
            "car": listed.label,
            "cost": block.cost if block and is_first else None,
            "caution": cautions[record["picked_in_step"]] if is_first else "",
            "leaves_yard": "yes" if record["to"] in gone else "no",
        }
        yield listed, record


def _parked_cars(work: Work) -> Iterator[tuple[Listed, dict[str, Any]]]:
    """The cars come in the order of the train. `track` and `position` are where each ends."""
    for listed, record in sorted(_car_records(work).items(), key=lambda item: item[0].place):
        record |= {"in_train": listed.place.position, "car": listed.car.id}
        yield listed, record | {"track": record["to"], "position": record["ends_at"]}


def _summary(work: Work, rivals: sentences.HeuristicPlans, header: SheetHeader) -> Rows:
    english = header._replace(language="en")
    yield english.title(work), header.yard_name(work.yard)
    if header.void:
        yield ENGLISH("void"), english.void_notice()
    yield "Made", header.time()
    yield "Plan", sentences.headline(work)
    if missing := sentences.shortfall(work):
        yield "Shortfall", missing
    if isinstance(work, Plan) and sentences.is_priced(work):
        yield f"Cost in {work.costs.unit}" if work.costs.unit else "Cost", work.cost
    yield from sentences.work_facts(work)
    if isinstance(work, Plan):
        for name, other in rivals.items():
            yield f"By rule of thumb: {sentences.RULE_NAMES[name]}", sentences.saving(work, other)
        for warning in sentences.folded(sentences.job_warnings(job_of(work))):
            yield "Warning", warning
    yield "Positions", ENGLISH.counting(work.yard)


def _steps(work: Work, header: SheetHeader) -> Rows:
    """A change of ends has a row of its own, as has the notice of a void sheet."""
    say, is_shift = header.say, work.kind == "shift"
    keys = ["count", "uncouple_behind", "on_engine", "remarks", "cut"]
    if is_shift:
        keys += ["bound_for", "engine_cars"]
    yield say("step"), say("track"), "+/\N{MINUS SIGN}", *map(say, keys)
    if header.void:
        yield None, header.void_notice()
    for row in rows(work, say):
        line = row.line
        if row.turn:
            yield None, row.turn
        cells = [line.number, row.track, f"{line.sign} {row.action}", line.step.count, row.behind]
        cells += [len(line.engine), "; ".join(map(str, row.cautions)), _ends(line.step.cars)]
        if is_shift:
            cells += [", ".join(row.goals()), ", ".join(map(say.label, line.engine))]
        yield cells


def _ends(cars: Sequence[Car]) -> str:
    """Names the first and the last car of a cut."""
    ends = [cars[0], cars[-1]][: len(cars)]
    return " … ".join(car.id or car.type or "?" for car in ends)


def _consist(work: Work, extra: ExtraColumns) -> Rows:
    yield (
        *("From the engine", "Car", "Type", "Length", "From track", "Position there"),
        *("To", "Remarks", *extra.headers),
    )
    for to, cars in delivered(work).items():
        for number, listed in enumerate(cars, 1):
            car, place = listed
            own = number, listed.label, car.type, car.length, *place, to, remarks(car)
            yield *own, *extra.cells(car, place)


def _staying(overdue: Overdue, extra: ExtraColumns) -> Rows:
    yield "Overdue car that stays", "Type", "Track", "Position", "Days", "It is", *extra.headers
    for car, place, days, why in overdue.staying:
        yield car.id, car.type, *place, days if car.since else None, why, *extra.cells(car, place)


def _yard(scene: Scene, extra: ExtraColumns) -> Rows:
    titles = "Track", "Position from the head", "Car", "Type", "Marks", _STEP_COLUMNS[scene.done]
    yield *titles, *extra.headers
    for track, at, car in places(scene.yard.tracks):
        place = Place(track.name, at)
        step = scene.steps[place] if place in scene.chosen else None
        yield *place, car.id, car.type, sentences.marks(car), step, *extra.cells(car, place)
