"""Reads saved work."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.order import Order
from railpull._model.settings import PLANNING_KEYS
from railpull._model.steps import StepDraft, drafts_of
from railpull._model.validation import as_day
from railpull._model.work import BlockPlace, Plan
from railpull._model.yard import Car, Track, Yard
from railpull._read.cells.decoding import find_encoding
from railpull._read.cells.jsonfile import parse_json
from railpull._read.cells.source import Source, open_text
from railpull._read.settings import Flags, checked_flags

PLAN_FORMAT = 1
_TYPES = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a map",
}
_MADE_BY = {"plan": "railpull plan", "parking": "railpull park"}


def saved_document(source: Source) -> Any:
    """None if the file is no JSON object."""
    if source.data.startswith((b"PK", b"\xd0\xcf")):
        return None
    encoding = find_encoding(source, None, set())[0]
    if not re.match(r"\s*\{", open_text(source, encoding).read(4096)):
        return None
    return parse_json(source, encoding)


def is_parking(document: Any) -> bool:
    return isinstance(document, dict) and document.get("kind") == "parking"


class SavedFields(NamedTuple):
    """One map in the file, and the words that say which."""

    node: Any
    file: str
    kind: str
    where: str = ""

    @classmethod
    def of(cls, document: Any, file: str, kind: str) -> "SavedFields":
        """The top of a file, which holds that kind of thing: a "plan" or a "parking"."""
        top = cls(document, file, kind)
        if (version := top.get("format", int)) != PLAN_FORMAT:
            raise InputError(
                f"{file} is a {kind} of format {version}, not {PLAN_FORMAT}. Update railpull."
            )
        return top

    def get(self, key: str, expected: type, default: Any = ...) -> Any:
        value = self.node.get(key) if isinstance(self.node, dict) else None
        if value is None and default is not ...:
            return default
        if expected is int and type(value) is float and value.is_integer():
            return int(value)
        if type(value) is not expected and (expected, type(value)) != (float, int):
            raise InputError(
                f'{self.file}: "{key}"{self.where} is missing or is not {_TYPES[expected]}. '
                f"Save the {self.kind} again with {_MADE_BY[self.kind]} -o {self.kind}.json."
            )
        return value

    def names(self) -> list[str]:
        return list(self.node)

    def part(self, key: str) -> "SavedFields":
        return self._replace(node=self.get(key, dict, {}))

    def parts(self, key: str, noun: str, default: Any = ...) -> list["SavedFields"]:
        return [
            self._replace(node=node, where=f" of {noun} {number}{self.where}")
            for number, node in enumerate(self.get(key, list, default), 1)
        ]

    def flags(self) -> Flags:
        """The saved settings. They may name no file."""
        flags = checked_flags(self.get("settings", dict, {}), self.file)
        return {key: flags[key] for key in PLANNING_KEYS if key in flags}

    def steps(self) -> list[StepDraft]:
        """Whether these can be worked is for the replay to say."""
        return [
            StepDraft(
                step.get("action", str),
                step.get("track", str),
                step.get("end", str, "head"),
                step.get("count", int),
            )
            for step in self.parts("steps", "step", [])
        ]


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
    steps: Sequence[StepDraft] = ()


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


class SavedTrack(NamedTuple):
    """A track that takes cars, as it was when the parking was planned."""

    capacity: int | None
    length: float | None
    cars_on_track: int | None


@dataclass(frozen=True)
class SavedParking:
    train: Yard
    steps: list[StepDraft]
    flags: Flags
    tracks: Mapping[str, SavedTrack]


def parse_parking(document: Any, file: str) -> SavedParking:
    if not is_parking(document):
        raise InputError(f"{file} is no parking. Save one with railpull park -o parking.json.")
    parking = SavedFields.of(document, file, "parking")
    train, tracks = Track("train", map(_car, parking.parts("train", "car"))), parking.part("tracks")
    return SavedParking(
        train=Yard([train], length_unit=parking.get("length_unit", str, "")),
        steps=parking.steps(),
        flags=parking.flags(),
        tracks={name: _track(tracks.part(name)) for name in tracks.names()},
    )


def _track(track: SavedFields) -> SavedTrack:
    return SavedTrack(
        track.get("capacity", int, None),
        track.get("length", float, None),
        track.get("cars_on_track", int, None),
    )


def _car(car: SavedFields) -> Car:
    since, other = car.get("since", str, None), car.get("other", list, [])
    if not all(isinstance(cell, list) and list(map(type, cell)) == [str, str] for cell in other):
        raise InputError(f'{car.file}: "other"{car.where} must list pairs of header and text.')
    return Car(
        car.get("type", str),
        car.get("id", str, ""),
        length=car.get("length", float, None),
        since=since and as_day(since, f'{car.file}: "since"{car.where}'),
        other=tuple(map(tuple, other)),
        **{mark: car.get(mark, bool, False) for mark in ("hold", "immovable", "take")},
        **{text: car.get(text, str, "") for text in ("unit", "reason", "remark")},
    )
