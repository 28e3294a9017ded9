"""Reads a plan to be checked: a saved one, or a plain list of the cars that a planner picked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.order import Order
from railpull._model.plan import BlockPlace, Plan
from railpull._model.steps import Draft, drafts_of
from railpull._read.cells.source import Source
from railpull._read.saved_fields import SavedFields, is_parking, saved_document
from railpull._read.settings import Flags


class SavedBlock(NamedTuple):
    """`cars` has the number and type of each, where the file gives them."""

    place: BlockPlace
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
    steps: Sequence[Draft] = ()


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
    return SavedPlan(blocks, plan.method, plan.cost, plan.order, {}, tracks, drafts_of(plan.steps))


def read_saved(source: Source) -> SavedPlan | None:
    """None if the file is no JSON object, and so may be a list of cars."""
    document = saved_document(source)
    return None if document is None else parse_saved(document, source.name)


def parse_saved(document: Any, file: str) -> SavedPlan:
    if is_parking(document):
        raise InputError(
            f"{file} parks an arriving train, and is no pull. "
            "Give it to railpull check or railpull apply, or in Python to read_parking."
        )
    plan = SavedFields.of(document, file, "plan")
    tracks = plan.part("tracks")
    return SavedPlan(
        blocks=list(map(_block, plan.parts("blocks", "block"))),
        method=plan.get("method", str, "saved"),
        cost=c if type(c := document.get("cost")) in (int, float) and abs(c) < 1e30 else None,
        order=_order(plan.part("order")) if plan.get("order", dict, None) else None,
        flags=plan.flags(),
        tracks={
            name: {key: own[key] for key in ("ends", "extra_cost") if key in own}
            for name in tracks.names()
            for own in [tracks.get(name, dict)]
        },
        steps=plan.steps(),
    )


def _block(block: SavedFields) -> SavedBlock:
    first, last = block.get("first", int), block.get("last", int)
    place = BlockPlace(block.get("track", str), first, last, block.get("end", str, "head"))
    cars = None
    if block.get("cars", list, None) is not None:
        cars = [(c.get("id", str, ""), c.get("type", str, "")) for c in block.parts("cars", "car")]
    return SavedBlock(place, cars, block.get("cars_on_track", int, None))


def _order(order: SavedFields) -> Order:
    parts = order.part("destinations")
    return Order(
        order.get("quantities", dict),
        order.get("named", list, []),
        destinations={to: _order(parts.part(to)) for to in parts.names()},
    )
