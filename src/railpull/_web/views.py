"""Cars, tracks, orders, work and entries as the page shows them."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from railpull._ledger.entry import CAR_GROUPS, WORK_KINDS, Entry, changes_of
from railpull._ledger.ledger import Ledger
from railpull._model.errors import RailpullError
from railpull._model.fields import record_of
from railpull._model.names import counted, first_few, format_number, matching_values, natural_key
from railpull._model.order import Order, OrderLine
from railpull._model.rules import Rules, is_overdue, today
from railpull._model.work import Plan, Work, outcome_of
from railpull._model.yard import (
    CAR_FIELDS,
    Car,
    Place,
    Track,
    Yard,
    places_on,
    track_facts,
    type_counts,
)
from railpull._planning.job import make_job
from railpull._read.columns import own_headers
from railpull._report import sentences
from railpull._report.language import ENGLISH
from railpull._report.legend import legend
from railpull._report.switch_list import Listed, Scene, StepLine, delivered, lines, scenes
from railpull._solvers.pricing import compile_job, supply

_BEYOND = 2  # cars shown beside those that move

View = dict[str, Any]


# The yard


def car_view(car: Car, day: datetime.date) -> View:
    """Returns only the values that are set."""
    view: View = {"id": car.id, "type": car.type, **record_of(car, CAR_FIELDS)}
    if car.since:
        view["days"] = day.toordinal() - car.since.toordinal()
    if car.other:
        view["other"] = dict(car.other)
    return view


def track_views(tracks: Sequence[Track], yard: Yard, rules: Rules) -> list[View]:
    """Returns these tracks of the yard with all their cars, in the order of their names."""
    day, closed = today(rules), {track.name for track in yard.closed}
    views = []
    for track in sorted(tracks, key=lambda track: natural_key(track.name)):
        cars = [car_view(car, day) for car in track.cars]
        for view, car in zip(cars, track.cars, strict=True):
            if track.storage and is_overdue(car, rules):
                view["overdue"] = True
        views.append(_track(track, cars) | ({"closed": True} if track.name in closed else {}))
    return views


def _track(track: Track, cars: list[View], first: int = 1) -> View:
    """`first` is the position of the first of the cars that are shown."""
    facts = {"name": track.name, **track_facts(track), "count": len(track.cars)}
    return {**facts, "first": first, "cars": cars}


def yard_view(yard: Yard, rules: Rules, types: Sequence[str]) -> View:
    """`types` are in the order in which the ledger first saw them, which fixes their colours."""
    free = available_by_type(yard, rules)
    keys = legend(yard, types).values()
    return {
        "summary": str(yard),
        "length_unit": yard.length_unit,
        "tracks": track_views(yard.all_tracks, yard, rules),
        "types": [{**key._asdict(), "available": free.get(key.type, 0)} for key in keys],
        "columns": own_headers(yard),
    }


def available(yard: Yard, line: OrderLine, rules: Rules) -> int:
    """Returns how many cars could serve the line, if nothing else were ordered."""
    job = make_job(yard, Order.of([line]), rules=replace(rules, max_wait=None, first=()))
    return supply(compile_job(job))[0]


def available_by_type(yard: Yard, rules: Rules) -> dict[str, int]:
    """Returns how many cars of each type the rules let go."""
    everything = type_counts(yard.tracks)
    try:
        job = make_job(yard, everything, rules=replace(rules, take=(), max_wait=None, first=()))
    except RailpullError:  # a plan reports the faulty rule, and the yard can still be shown
        job = make_job(yard, everything)
    return dict(zip((line.name for line in job.lines), supply(compile_job(job)), strict=True))


def spelt_as_in(yard: Yard) -> Callable[[str], str]:
    """Returns a function that gives an ordered type the yard's spelling, so it finds its line."""
    kinds = type_counts(yard.all_tracks)

    def spelt(pattern: str) -> str:
        types = matching_values(pattern, kinds)
        return types[0] if len(types) == 1 else pattern

    return spelt


def order_view(ordered: Sequence[OrderLine], yard: Yard) -> View:
    """Returns the lines in the form in which /plan takes them."""
    spelt = spelt_as_in(yard)
    return {
        "lines": [
            {
                "type": spelt(line.type),
                "quantity": line.quantity,
                "to": line.to,
                "rank": line.rank,
                "where": list(map(str, line.where)),
            }
            for line in ordered
            if line.quantity and not line.car
        ],
        "named": [{"car": it.car, "to": it.to, "rank": it.rank} for it in ordered if it.car],
    }


# Work


def work_view(work: Work, day: datetime.date) -> View:
    """A car that moves has a `key`, by which the steps and the deliveries name it.

    A shift has the `kind` of a pull, since the two share a tab and are never open at once.
    """
    train, inside = work.train, outcome_of(work).placed
    view = {
        "kind": "arrival" if train else "pull",
        "shift": work.kind == "shift",
        "summary": ENGLISH.summary(work),
        "proof": sentences.proved(work),
        "optimal": work.status == "optimal",
        "step_minutes": work.rules.step_minutes,
        "steps": list(map(step_view, lines(work))),
        "deliveries": [
            {"track": track, "inside": track in inside, "cars": list(map(_delivered, cars))}
            for track, cars in delivered(work).items()
        ],
        "tracks": _worked_tracks(work, day),
        "start": [{"track": train.name, "cars": list(map(str, places_on(train)))}] if train else [],
    }
    return view | _about_the_order(work) if isinstance(work, Plan) else view


def step_view(line: StepLine) -> View:
    behind = line.uncouple_behind
    return {
        "number": line.number,
        "action": line.step.action,
        "track": line.step.track,
        "end": line.step.end,
        "sign": line.sign,
        "count": line.step.count,
        "uncouple_behind": behind.label if behind else ENGLISH("engine"),
        "on_engine": len(line.engine),
        "turn": ENGLISH(line.turn) if line.turn else "",
        "notes": list(map(ENGLISH.note, line.notes)),
        "cars": list(map(str, line.step.places)),
    }


def _delivered(listed: Listed) -> View:
    car = listed.car
    return {"key": str(listed.place), "label": listed.label, "type": car.type, "unit": car.unit}


def _worked_tracks(work: Work, day: datetime.date) -> list[View]:
    """Returns the tracks before the first step, or for a parking after the last one.

    Only in a shift are they whole. Otherwise they are cut down to the part that is worked.
    """
    scene = scenes(work)[0]
    origins = {new: old for old, new in outcome_of(work).came.items()}
    views = []
    for track in scene.worked:
        marks = _marks_on(track, scene, origins)
        first, last = 1, len(track.cars)
        if marks and work.kind != "shift":
            first, last = max(1, min(marks) - _BEYOND), max(marks) + _BEYOND
        shown = enumerate(track.cars[first - 1 : last], first)
        cars = [car_view(car, day) | marks.get(position, {}) for position, car in shown]
        views.append(_track(track, cars, first))
    return views


def _marks_on(track: Track, scene: Scene, origins: Mapping[Place, Place]) -> dict[int, View]:
    return {
        place.position: {
            "key": str(origins.get(place, place)),
            "step": step,
            "sent": place in scene.chosen,
        }
        for place, step in scene.steps.items()
        if place.track == track.name
    }


def _about_the_order(plan: Plan) -> View:
    view = {
        "shortfall": dict(plan.shortfall),
        "missing": sentences.shortfall(plan),
        "overdue": _overdue(plan),
        "staying": _staying(plan),
    }
    if plan.kind == "pull":
        view |= {"cost": sentences.price(plan.cost, plan.costs), "prices": _prices(plan)}
    return view


def _staying(plan: Plan) -> list[tuple[str, str]]:
    """Returns the overdue cars that stay, by the reason. The longest waiters come first."""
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
    is_news = plan.overdue and (plan.overdue.sent or plan.overdue.staying)
    return sentences.waiting(plan) if is_news else ""


# The log


def entry_view(entry: Entry, ledger: Ledger) -> View:
    return entry_views([entry], ledger)[0]


def entry_views(entries: Sequence[Entry], ledger: Ledger) -> list[View]:
    sheets = {entry.details["sheet"] for entry in entries if "sheet" in entry.details}
    states = ledger._sheet_states(sheets) if sheets else {}
    return [
        {
            "number": entry.number,
            "time": f"{entry.time:%H:%M}",
            "day": f"{entry.time:%Y-%m-%d}",
            "done_on": entry.day.isoformat(),
            "kind": entry.kind,
            "summary": entry.summary,
            "undone": entry.undone,
            "sheet": entry.details.get("sheet"),
            "sheet_state": states.get(entry.details.get("sheet", 0)),
            "has_cars": any(entry.details.get(key) for key in CAR_GROUPS),
            "has_sheet": entry.kind in ("print", *WORK_KINDS),
        }
        for entry in entries
    ]


def car_groups(details: Mapping[str, Any], most: int | None = 300) -> list[View]:
    """Returns the cars that came, left, stayed, moved or changed, and at `most` so many of each."""
    return [
        {"title": title, "count": len(cars), "cars": [_logged(car, key) for car in cars[:most]]}
        for key, title in CAR_GROUPS.items()
        if (cars := details.get(key))
    ]


def _logged(car: Mapping[str, Any], group: str) -> View:
    if group == "moved":
        note = f"from {_place(car['was'])}"
    else:
        note = f"to {car['to']}" if car.get("to") else "; ".join(changes_of(car))
    return {"id": car["id"], "type": car["type"], "place": _place(car), "note": note}


def _place(car: Mapping[str, Any]) -> str:
    return f"{car['track']}, position {car['position']}"
