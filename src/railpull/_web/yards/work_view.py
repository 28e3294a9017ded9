"""A pull or a parking as the page shows it: the lines of its sheet, and the worked tracks."""

import datetime
from collections.abc import Mapping
from typing import Any

from railpull._model.names import counted, first_few, format_number
from railpull._model.work import Parking, Plan, Work, block_numbers
from railpull._model.yard import Car, Place, Track
from railpull._report import sentences
from railpull._report.language import ENGLISH
from railpull._report.switch_list import Listed, StepLine, delivered, lines

_BEYOND = 2  # cars shown behind the last that moves

View = dict[str, Any]


def car_view(car: Car, today: datetime.date) -> View:
    """Only the values that are set."""
    view: View = {"id": car.id, "type": car.type}
    if car.since:
        view["since"] = car.since.isoformat()
        view["days"] = today.toordinal() - car.since.toordinal()
    for key in ("length", "hold", "immovable", "take", "unit", "reason", "remark"):
        if value := getattr(car, key):
            view[key] = value
    return view


def track_facts(track: Track) -> View:
    keys = ("name", "ends", "extra_cost", "capacity", "length")
    return {**{key: getattr(track, key) for key in keys}, "count": len(track.cars)}


def work_view(work: Work, today: datetime.date) -> View:
    """A car that moves has a `key`, by which the steps and the deliveries name it."""
    made, rows = lines(work), delivered(work)
    view = {
        "kind": "arrival" if isinstance(work, Parking) else "pull",
        "summary": ENGLISH.summary(work),
        "proof": sentences.proved(work),
        "optimal": work.status == "optimal",
        "step_minutes": work.rules.step_minutes,
        "steps": list(map(line_view, made)),
        "deliveries": [
            {"track": track, "cars": list(map(_listed, cars))} for track, cars in rows.items()
        ],
    }
    if isinstance(work, Parking):
        train = [_key(Place(work.train.name, at)) for at in range(1, len(work.train.cars) + 1)]
        start = [{"track": work.train.name, "cars": train}]
        return {**view, "tracks": _parked_tracks(work, rows, today), "start": start}
    return {**view, "tracks": _pulled_tracks(work, today), "start": [], **_about_pull(work)}


def _about_pull(plan: Plan) -> View:
    return {
        "cost": sentences.price(plan.cost, plan.costs),
        "prices": _prices(plan),
        "shortfall": dict(plan.shortfall),
        "missing": sentences.shortfall(plan),
        "overdue": _overdue(plan),
        "staying": _staying(plan),
    }


def _staying(plan: Plan) -> list[tuple[str, str]]:
    """The overdue cars that stay, by the reason. The longest waiters come first."""
    cars: dict[str, list[str]] = {}
    for car, place, _, why in plan.overdue.staying if plan.overdue else ():
        cars.setdefault(why, []).append(Listed(car, place).label)
    return [(why, first_few(labels, 3)) for why, labels in cars.items()]


def _prices(plan: Plan) -> str:
    costs = plan.costs
    head, block = (sentences.price(cost, costs) for cost in (costs.head, costs.block))
    each = first_few([format_number(one.cost) for one in plan.blocks], 12)
    return (
        f"The cars leave in {counted(len(plan.blocks), 'block')} of neighbours, which cost {each}. "
        f"A block costs {head} at the end of a track, and {block} where other cars are in its way."
    )


def _overdue(plan: Plan) -> str:
    if not plan.overdue or not (plan.overdue.sent or plan.overdue.staying):
        return ""
    sent, extra = plan.overdue.sent, plan.overdue.extra_cost
    said = f"It sends {sent} of {counted(sent + len(plan.overdue.staying), 'overdue car')}."
    return f"{said} That raises the cost by {format_number(extra)}." if extra else said


def line_view(line: StepLine) -> View:
    behind = line.uncouple_behind
    return {
        "number": line.number,
        "action": line.step.action,
        "track": line.step.track,
        "sign": line.sign,
        "count": line.step.count,
        "uncouple_behind": behind.label if behind else ENGLISH("engine"),
        "on_engine": len(line.engine),
        "turn": ENGLISH(line.turn) if line.turn else "",
        "notes": list(map(ENGLISH.note, line.notes)),
        "cars": list(map(_key, line.step.places)),
    }


def _listed(listed: Listed) -> View:
    car = listed.car
    return {"key": _key(listed.place), "label": listed.label, "type": car.type, "unit": car.unit}


def _key(place: Place) -> str:
    return f"{place.track}/{place.position}"


def _pulled_tracks(plan: Plan, today: datetime.date) -> list[View]:
    """As they stand before the first step, in the order in which they are worked."""
    sent, storage = block_numbers(plan), {track.name: track for track in plan.yard.tracks}
    moved: dict[str, dict[int, View]] = {}
    for number, step in enumerate(plan.steps, 1):
        for place in step.places:
            marks = {"key": _key(place), "step": number, "sent": place in sent}
            moved.setdefault(place.track, {}).setdefault(place.position, marks)
    return [_track(storage[name], cars, today) for name, cars in moved.items()]


def _parked_tracks(
    parking: Parking, rows: Mapping[str, list[Listed]], today: datetime.date
) -> list[View]:
    """As they stand after the last step."""
    after = parking.yard.after(parking)
    set_in = {place: n for n, step in enumerate(parking.steps, 1) for place in step.places}
    views = []
    for name, cars in rows.items():
        moved = {
            position: {"key": _key(place), "step": set_in[place], "sent": True}
            for position, (_, place) in enumerate(cars, 1)
        }
        views.append(_track(after.track(name), moved, today))
    return views


def _track(track: Track, moved: Mapping[int, View], today: datetime.date) -> View:
    """Only the part that is worked. `first` is the position of the first car shown."""
    first, last = max(1, min(moved) - _BEYOND), max(moved) + _BEYOND
    cars = enumerate(track.cars[first - 1 : last], first)
    return {
        **track_facts(track),
        "first": first,
        "cars": [car_view(car, today) | moved.get(position, {}) for position, car in cars],
    }
