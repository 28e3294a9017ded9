"""Writes work and yards as JSON."""

import datetime
import json
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from railpull._model.fields import record_of
from railpull._model.frozen import FrozenDict
from railpull._model.messages import as_flag, worded
from railpull._model.order import Order, line_record, needs_lines
from railpull._model.rules import Costs, Rules
from railpull._model.settings import SETTINGS, Setting, settings_for
from railpull._model.steps import Step, consist, label
from railpull._model.work import Block, Overdue, Parking, Plan, Work, outcome_of
from railpull._model.yard import (
    TRACK_FIELDS,
    Notice,
    Place,
    Track,
    Yard,
    car_record,
    flagged,
    track_facts,
)

# Keys may be added to a format. Any other change needs a new number, and work is saved under the
# lowest number that can hold it.
NEWEST_FORMAT = 2

Document = dict[str, Any]


def document_of(
    work: Work,
    rivals: Mapping[str, Plan | None] | None = None,
    writing: Mapping[str, Any] = FrozenDict(),
) -> Document:
    """`rivals` are the plans of the rules of thumb, and `writing` is as in `Settings`."""
    yard, settings = work.yard, _settings(work) | _changed(settings_for("writing"), writing)
    formats = [SETTINGS[key].format for key in settings if key in SETTINGS]
    is_new = isinstance(work, Plan) and (work.kind == "shift" or needs_lines(work.order))
    document = {
        "format": max(2 if is_new else 1, *formats, 1),
        **(_plan(work) if isinstance(work, Plan) else _parking(work)),
        "steps": list(map(_step, work.steps)),
        "minutes": work.minutes,
        "hauled": work.hauled,
        "visits": work.visits,
        "length_unit": yard.length_unit,
        "settings": settings,
        "tracks": _tracks(work),
    }
    if yard.reading and yard.reading.entry:
        # By this a ledger tells a plan that it has recorded from a new one that looks the same.
        document["ledger_entry"] = yard.reading.entry
    if rivals:
        document["rules_of_thumb"] = {name: other and other.cost for name, other in rivals.items()}
    return document


def json_text(document: object, *, ascii_only: bool = False) -> str:
    return json.dumps(document, indent=2, ensure_ascii=ascii_only) + "\n"


def as_flags(values: Costs | Rules) -> dict[str, Any]:
    """Returns the costs or rules that differ from their defaults, as a settings file has them."""
    return _changed(settings_for("costs" if isinstance(values, Costs) else "rules"), vars(values))


def _changed(settings: Iterable[Setting], arguments: Mapping[str, Any]) -> dict[str, Any]:
    flags = {}
    for setting in settings:
        value = arguments.get(setting.argument)
        if value not in (None, (), [], setting.default):
            is_date = isinstance(value, datetime.date)
            flags[setting.key] = _KINDS[str if is_date else setting.kind](value)
    return flags


_KINDS: dict[type, Any] = {list: list, bool: bool, str: str, int: int, float: lambda value: value}


def _settings(work: Work) -> dict[str, Any]:
    """Returns what is needed to read the list and check the work again."""
    settings, rules = {}, work.rules
    is_dated = rules.max_wait is not None or bool(rules.where or rules.first)
    if isinstance(work, Plan):
        always = {"head-cost": work.costs.head, "block-cost": work.costs.block}
        settings = always | as_flags(work.costs) | {"prefer": work.prefer}
        is_dated = is_dated or any(line.where for line in work.order.lines)
    if reading := work.yard.reading:
        settings |= {"count-from": "rear"} if reading.count_from == "rear" else {}
        settings |= {k: list(v) if isinstance(v, tuple) else v for k, v in reading.settings.items()}
    if work.yard.closed:
        settings["close"] = [track.name for track in work.yard.closed]
    return settings | {k: v for k, v in as_flags(rules).items() if k != "today" or is_dated}


def _tracks(work: Work) -> dict[str, Document]:
    """Returns what the work relies on, so that it can be checked without the list of tracks."""

    def facts(track: Track, *always: str) -> Document:
        return {key: getattr(track, key) for key in always} | record_of(track, TRACK_FIELDS)

    tracks, worked = work.yard.tracks, {step.track for step in work.steps}
    if work.kind == "pull":  # which puts no car on another track, so that room does not matter
        return {
            t.name: {"ends": t.ends, "extra_cost": t.extra_cost, "storage": t.storage}
            for t in tracks
            if t.ends != "head" or t.extra_cost or not t.storage
        }
    return {
        track.name: {**facts(track, "capacity", "length"), "cars_on_track": len(track.cars)}
        for track in tracks
        if work.kind == "shift" or track.name in worked
    }


def _plan(plan: Plan) -> Document:
    yard = plan.yard
    leaving = [place for row in outcome_of(plan).gone.values() for place in row]
    document: Document = {
        **({"kind": "shift"} if plan.kind == "shift" else {}),
        "status": plan.status,
        "method": plan.method,
        "cost": plan.cost,
        "lower_bound": plan.lower_bound,
        **({"tie_is_open": True} if plan.tie_is_open else {}),
        "steps_bound": plan.steps_bound,
        "blocks": [_block(yard.track(block.track), block) for block in plan.blocks],
        "shortfall": dict(plan.shortfall),
        "moves": [{**move._asdict(), "cars": list(move.cars)} for move in plan.moves],
        "cars_moved": plan.cars_moved,
        "consist": [
            {"track": name, **_car(yard.track(name), at)}
            for name, at in consist(plan.moves) or leaving
        ],
        "length": plan.length,
        "held": flagged(yard, "hold"),
        "immovable": flagged(yard, "immovable"),
        "order": _order(plan.order),
    }
    if needs_lines(plan.order):
        document["order"]["lines"] = list(map(line_record, plan.order.lines))
    if plan.overdue:
        document["overdue"] = _overdue(plan.overdue)
    return document


def _parking(parking: Parking) -> Document:
    train = parking.train
    cars = [_car(train, at) | car_record(car) for at, car in enumerate(train.cars, 1)]
    return {"kind": "parking", "status": parking.status, "train": cars}


def _overdue(overdue: Overdue) -> Document:
    staying = [
        {**place._asdict(), "id": car.id, "type": car.type, "days": days, "why": why}
        for car, place, days, why in overdue.staying
    ]
    return {"sent": overdue.sent, "extra_cost": overdue.extra_cost, "staying": staying}


def _order(order: Order) -> Document:
    document: Document = {"quantities": dict(order.quantities), "named": list(order.named)}
    if order.destinations:
        document["destinations"] = {to: _order(part) for to, part in order.destinations.items()}
    return document


def _step(step: Step) -> Document:
    document = {
        "action": step.action,
        "track": step.track,
        "end": step.end,
        "count": step.count,
        "cars": list(map(label, step.cars, step.places)),
    }
    if not all(car.id for car in step.cars):  # only their types tell such cars apart
        document["types"] = [car.type for car in step.cars]
    return document


def _block(track: Track, block: Block) -> Document:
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


def _car(track: Track, position: int) -> Document:
    car = track.cars[position - 1]
    return {"id": car.id, "type": car.type, "position": position}


def yard_document(yard: Yard, only: Collection[Place] | None = None) -> Document:
    """Returns a yard as it was read, with all its cars or `only` these."""
    reading = yard.reading and {**vars(yard.reading), "left_out": _notices(yard.reading.left_out)}
    return {
        "reading": reading,
        "warnings": _notices(yard.warnings),
        "length_unit": yard.length_unit,
        "tracks": [_track(track, only) for track in yard.tracks],
        "closed": [_track(track, only) for track in yard.closed],
    }


def _notices(notices: tuple[Notice, ...]) -> list[Document]:
    return [{**n._asdict(), "message": worded(n.message, as_flag)} for n in notices]


def _track(track: Track, only: Collection[Place] | None) -> Document:
    cars = [
        _car(track, at) | car_record(car)
        for at, car in enumerate(track.cars, 1)
        if only is None or (track.name, at) in only
    ]
    return {"name": track.name, **track_facts(track), "cars": cars}
