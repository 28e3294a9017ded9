"""Reads a plan to be checked: a saved one, or a plain list of the cars that a planner picked."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.order import Order
from railpull._model.plan import PLAN_FORMAT, BlockPlace, Plan
from railpull._read.cells.decoding import find_encoding
from railpull._read.cells.delimited import open_text
from railpull._read.cells.jsonfile import parse_json
from railpull._read.cells.source import Source
from railpull._read.settings import PLANNING_KEYS, Flags, checked_flags

_KINDS = {str: "text", int: "a whole number", list: "a list", dict: "a map"}


class SavedBlock(NamedTuple):
    """`cars` has the number and type of each, where the file gives them."""

    span: BlockPlace
    cars: list[tuple[str, str]] | None
    cars_on_track: int | None


@dataclass(frozen=True)
class SavedPlan:
    """All but the blocks may be missing from a plan that another program wrote."""

    blocks: list[SavedBlock]
    method: str = "saved"
    cost: float | None = None
    order: Order | None = None
    flags: Flags = field(default_factory=dict)
    tracks: Mapping[str, dict[str, Any]] = field(default_factory=dict)


def as_saved(plan: Plan) -> SavedPlan:
    """What a file would keep of the plan, but for its settings."""
    blocks = [
        SavedBlock(
            BlockPlace(block.track, block.first, block.last, block.end),
            [(car.id, car.type) for car in block.cars],
            len(plan.yard.track(block.track).cars),
        )
        for block in plan.blocks
    ]
    tracks = {t.name: {"ends": t.ends, "extra_cost": t.extra_cost} for t in plan.yard.tracks}
    return SavedPlan(blocks, plan.method, plan.cost, plan.order, tracks=tracks)


def read_saved(source: Source) -> SavedPlan | None:
    """None if the file is no JSON object, and so may be a list of cars."""
    if source.data.startswith((b"PK", b"\xd0\xcf")):
        return None
    encoding = find_encoding(source, None, set())[0]
    if not re.match(r"\s*\{", open_text(source, encoding).read(4096)):
        return None
    return parse_saved(parse_json(source, encoding), source.name)


def parse_saved(document: Any, file: str) -> SavedPlan:
    def get(node: Any, key: str, kind: type, where: str = "", default: Any = ...) -> Any:
        value = node.get(key) if isinstance(node, dict) else None
        if value is None and default is not ...:
            return default
        if kind is int and type(value) is float and value.is_integer():
            return int(value)
        if type(value) is not kind:
            raise InputError(
                f'{file}: "{key}"{where} is missing or is not {_KINDS[kind]}. '
                "Save the plan again with railpull plan -o plan.json."
            )
        return value

    if (version := get(document, "format", int)) != PLAN_FORMAT:
        raise InputError(
            f"{file} is a plan of format {version}, not {PLAN_FORMAT}. Update railpull."
        )
    if document.get("kind") == "parking":
        raise InputError(
            f"{file} parks an arriving train, and is no pull. Arrivals are recorded in a ledger: "
            "make one from the yard list with railpull ledger import, and apply this file to it."
        )
    blocks = []
    for number, block in enumerate(get(document, "blocks", list), 1):
        at = f" of block {number}"
        first, last = get(block, "first", int, at), get(block, "last", int, at)
        span = BlockPlace(
            get(block, "track", str, at), first, last, get(block, "end", str, at, "head")
        )
        listed = get(block, "cars", list, at, None)
        cars = listed and [(get(c, "id", str, at, ""), get(c, "type", str, at, "")) for c in listed]
        blocks.append(SavedBlock(span, cars, get(block, "cars_on_track", int, at, None)))
    order, tracks = get(document, "order", dict, "", None), get(document, "tracks", dict, "", {})
    flags = checked_flags(get(document, "settings", dict, "", {}), file)
    return SavedPlan(
        blocks,
        get(document, "method", str, "", "saved"),
        cost if type(cost := document.get("cost")) in (int, float) and abs(cost) < 1e30 else None,
        order and Order(get(order, "quantities", dict), get(order, "named", list, "", [])),
        {key: flags[key] for key in PLANNING_KEYS if key in flags},  # a plan may name no file
        {
            name: {key: own[key] for key in ("ends", "extra_cost") if key in own}
            for name in tracks
            for own in [get(tracks, name, dict)]
        },
    )
