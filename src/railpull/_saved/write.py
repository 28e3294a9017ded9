"""Plans and yards as JSON."""

import json
from collections.abc import Mapping
from typing import Any

from railpull._model.messages import as_flag, worded
from railpull._model.order import Order
from railpull._model.rules import ARRIVAL_TRACK, COLLECT_TRACK, SPARE_TRACK, Rules
from railpull._model.steps import Step, consist, label
from railpull._model.work import Block, Overdue, Parking, Plan
from railpull._model.yard import Notice, Track, Yard, flagged

_OPTIONAL = ("length", "hold", "immovable", "take", "unit", "reason", "remark")


def plan_document(plan: Plan, rivals: Mapping[str, Plan | None] | None = None) -> dict[str, Any]:
    yard = plan.yard
    document = {
        "format": 1,
        "status": plan.status,
        "method": plan.method,
        "cost": plan.cost,
        "lower_bound": plan.lower_bound,
        "blocks": [_block(yard.track(block.track), block) for block in plan.blocks],
        "shortfall": dict(plan.shortfall),
        "steps": list(map(_step, plan.steps)),
        "minutes": plan.minutes,
        "moves": [{**move._asdict(), "cars": list(move.cars)} for move in plan.moves],
        "cars_moved": plan.cars_moved,
        "consist": [
            {"track": name, **_car(yard.track(name), at)} for name, at in consist(plan.moves)
        ],
        "length": plan.length,
        "length_unit": yard.length_unit,
        "held": flagged(yard, "hold"),
        "immovable": flagged(yard, "immovable"),
        "order": _order(plan.order),
        "settings": _settings(plan),
        "tracks": {
            track.name: {"ends": track.ends, "extra_cost": track.extra_cost}
            for track in yard.tracks
            if track.ends != "head" or track.extra_cost
        },
        **_ledger_entry(yard),
    }
    if plan.overdue:
        document["overdue"] = _overdue(plan.overdue)
    if rivals:
        document["rules_of_thumb"] = {name: other and other.cost for name, other in rivals.items()}
    return document


def parking_document(parking: Parking) -> dict[str, Any]:
    worked, cars = {step.track for step in parking.set_outs}, parking.train.cars
    return {
        "format": 1,
        "kind": "parking",
        "status": parking.status,
        "steps": list(map(_step, parking.steps)),
        "minutes": parking.minutes,
        "train": [
            described | ({"other": list(map(list, car.other))} if car.other else {})
            for car, described in zip(cars, _track(parking.train)["cars"], strict=True)
        ],
        "length_unit": parking.yard.length_unit,
        "settings": _how_read(parking.yard) | _rule_settings(parking.rules, parking.yard),
        "tracks": {
            t.name: {"capacity": t.capacity, "length": t.length, "cars_on_track": len(t.cars)}
            for t in parking.yard.tracks
            if t.name in worked
        },
        **_ledger_entry(parking.yard),
    }


def json_text(document: object, *, ascii_only: bool = False) -> str:
    return json.dumps(document, indent=2, ensure_ascii=ascii_only) + "\n"


def _ledger_entry(yard: Yard) -> dict[str, int]:
    """By this a ledger tells a plan that it has recorded from a new one that looks the same."""
    return {"ledger_entry": yard.reading.entry} if yard.reading and yard.reading.entry else {}


def _overdue(overdue: Overdue) -> dict[str, Any]:
    staying = [
        {**place._asdict(), "id": car.id, "type": car.type, "days": days, "why": why}
        for car, place, days, why in overdue.staying
    ]
    return {"sent": overdue.sent, "extra_cost": overdue.extra_cost, "staying": staying}


def _order(order: Order) -> dict[str, Any]:
    document: dict[str, Any] = {"quantities": dict(order.quantities), "named": list(order.named)}
    if order.destinations:
        document["destinations"] = {to: _order(part) for to, part in order.destinations.items()}
    return document


def _step(step: Step) -> dict[str, Any]:
    return {
        "action": step.action,
        "track": step.track,
        "end": step.end,
        "count": step.count,
        "cars": list(map(label, step.cars, step.places)),
    }


def _block(track: Track, block: Block) -> dict[str, Any]:
    return {
        "track": block.track,
        "end": block.end,
        "first": block.first,
        "last": block.last,
        "cost": block.cost,
        "ahead": block.ahead,
        "draws": block.draws,
        "cars_on_track": len(track.cars),
        "cars": [_car(track, at) for at in range(block.first, block.last + 1)],
    }


def _car(track: Track, position: int) -> dict[str, Any]:
    car = track.cars[position - 1]
    return {"id": car.id, "type": car.type, "position": position}


def _settings(plan: Plan) -> dict[str, Any]:
    """What `check` needs to price the plan again, under the keys of a settings file."""
    costs = plan.costs
    optional = {"depth-cost": costs.depth, "cost-unit": costs.unit, **_how_read(plan.yard)}
    always = {"head-cost": costs.head, "block-cost": costs.block, "prefer": plan.prefer}
    given = {key: value for key, value in optional.items() if value}
    return always | given | _rule_settings(plan.rules, plan.yard)


def _how_read(yard: Yard) -> dict[str, Any]:
    if not (reading := yard.reading):
        return {}
    from_rear = {"count-from": "rear"} if reading.count_from == "rear" else {}
    settings = reading.settings.items()
    return from_rear | {key: list(v) if isinstance(v, tuple) else v for key, v in settings}


def _rule_settings(rules: Rules, yard: Yard) -> dict[str, Any]:
    """The rules that differ from the defaults."""
    optional = {
        "hold": list(rules.hold),
        "immovable": list(rules.immovable),
        "take": list(rules.take),
        "close": [track.name for track in yard.closed],
        "lead-cars": rules.lead_cars,
        "lead-length": rules.lead_length,
        "partial": bool(rules.partial),
        "collect-track": rules.collect_track != COLLECT_TRACK and rules.collect_track,
        "spare-track": rules.spare_track != SPARE_TRACK and rules.spare_track,
        "arrival-track": rules.arrival_track != ARRIVAL_TRACK and rules.arrival_track,
        "step-minutes": rules.step_minutes != 5 and rules.step_minutes,
    }
    waiting = (
        {} if rules.max_wait is None else {"max-wait": rules.max_wait, "today": str(rules.today)}
    )
    return {key: value for key, value in optional.items() if value} | waiting


def yard_document(yard: Yard) -> dict[str, Any]:
    """A yard as it was read. Of a car's optional values, only those that are set are given."""
    reading = yard.reading and {**vars(yard.reading), "left_out": _notices(yard.reading.left_out)}
    return {
        "reading": reading,
        "warnings": _notices(yard.warnings),
        "length_unit": yard.length_unit,
        "tracks": list(map(_track, yard.tracks)),
        "closed": list(map(_track, yard.closed)),
    }


def _notices(notices: tuple[Notice, ...]) -> list[dict[str, Any]]:
    return [{**n._asdict(), "message": worded(n.message, as_flag)} for n in notices]


def _track(track: Track) -> dict[str, Any]:
    cars = []
    for at, car in enumerate(track.cars, 1):
        optional = {key: getattr(car, key) for key in _OPTIONAL}
        optional["since"] = car.since and car.since.isoformat()
        cars.append(_car(track, at) | {key: value for key, value in optional.items() if value})
    return {
        "name": track.name,
        "ends": track.ends,
        "extra_cost": track.extra_cost,
        "capacity": track.capacity,
        "length": track.length,
        "cars": cars,
    }
