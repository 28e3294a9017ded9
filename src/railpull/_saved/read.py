"""Reads saved work, with errors that name the place. Whether it fits a yard is for `recheck`."""

import datetime
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.fields import Field
from railpull._model.messages import Command, Message
from railpull._model.order import Order, OrderLine, line_of
from railpull._model.settings import PLANNING_KEYS
from railpull._model.steps import StepDraft
from railpull._model.validation import as_day
from railpull._model.work import BlockPlace, Kind, Work
from railpull._model.yard import CAR_FIELDS, TRACK_FIELDS, Car, Track, Yard
from railpull._read.cells.decoding import find_encoding
from railpull._read.cells.jsonfile import parse_json
from railpull._read.cells.source import Readable, Source, load, open_text
from railpull._read.settings import Flags, checked_flags
from railpull._saved.write import NEWEST_FORMAT, Document, document_of

_KINDS: dict[object, Kind] = {"parking": "arrival", "shift": "shift"}
_TYPES = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a map",
}


class SavedStep(NamedTuple):
    """`cars` has the number or first place of each car, and `types` its type, if they are saved."""

    draft: StepDraft
    cars: Sequence[str] = ()
    types: Sequence[str] = ()


class SavedBlock(NamedTuple):
    """`cars` has the number and type of each, where the file gives them."""

    place: BlockPlace
    cars: list[tuple[str, str]] | None
    cars_on_track: int | None


class SavedTrack(NamedTuple):
    """A track as it was when the work was planned. `facts` are by the names of its fields."""

    facts: Mapping[str, Any]
    cars_on_track: int | None


@dataclass(frozen=True)
class SavedWork:
    """A saved plan or parking. With no `document`, the source is a list of the cars to pull.

    All but the blocks may be missing from a plan that another program wrote.
    """

    source: Source
    document: Document | None = None
    kind: Kind = "pull"
    flags: Flags = field(default_factory=dict)
    steps: Sequence[SavedStep] = ()
    tracks: Mapping[str, SavedTrack] = field(default_factory=dict)
    blocks: Sequence[SavedBlock] = ()
    order: Order | None = None
    train: Yard | None = None
    method: str = "saved"

    @property
    def drafts(self) -> list[StepDraft]:
        return [step.draft for step in self.steps]

    @property
    def made_after(self) -> int | None:
        """The entry of a ledger after which the work was planned."""
        entry = (self.document or {}).get("ledger_entry")
        return entry if type(entry) is int and entry > 0 else None

    @property
    def fingerprint(self) -> str:
        """Is the same for the same work on the same cars, whatever else the documents say."""
        import hashlib

        data = self.source.data if self.document is None else json.dumps(self._gist()).encode()
        return hashlib.sha256(data).hexdigest()[:32]

    def _gist(self) -> list[object]:
        """Ledgers keep fingerprints, so the gist of a pull or a parking must never change."""

        def signs(cars: list[Document] | None) -> list[object]:
            return [[car.get("id"), car.get("type")] for car in cars or ()]

        document = self.document or {}
        if self.kind == "shift":  # its cars are still in the yard afterwards
            return [[*step.draft[:4], step.cars] for step in self.steps]
        if self.kind == "arrival":
            steps = [[step.get("track"), step.get("count")] for step in document.get("steps") or ()]
            return [signs(document["train"]), steps]
        blocks = sorted(document["blocks"], key=lambda block: (block["track"], block["first"]))
        return [[b["track"], b["first"], b["last"], signs(b.get("cars"))] for b in blocks]


def saved_work(work: Work | Readable) -> SavedWork:
    """Returns what a file holds, or what a file would keep of a plan or a parking."""
    if isinstance(work, Work):
        return parsed_work(document_of(work))
    source = load(work)
    document = saved_document(source)
    return SavedWork(source) if document is None else parsed_work(document, source.name)


def saved_document(source: Source) -> Any:
    """Returns None if the file is no JSON object."""
    if source.data.startswith((b"PK", b"\xd0\xcf")):
        return None
    encoding = find_encoding(source, None, set())[0]
    if not re.match(r"\s*\{", open_text(source, encoding).read(4096)):
        return None
    return parse_json(source, encoding)


def parsed_work(document: Document, file: str | None = None) -> SavedWork:
    kind = _KINDS.get(str(document.get("kind")), "pull")
    is_parking = kind == "arrival"
    top = _Map(document, file or ("the parking" if is_parking else "the plan"), is_parking)
    if not 1 <= (version := top.get("format", int)) <= NEWEST_FORMAT:
        raise InputError(
            f"{top.file} has format {version}, and this railpull reads up to format "
            f"{NEWEST_FORMAT}. Update railpull."
        )
    flags, tracks = checked_flags(top.get("settings", dict, {}), top.file), top.part("tracks")
    return SavedWork(
        Source(top.file, b""),
        document,
        kind,
        flags={key: flags[key] for key in PLANNING_KEYS if key in flags},  # which name no file
        steps=list(map(_step, top.parts("steps", "step", []))),
        tracks={name: _track(tracks.part(name)) for name in tracks.node},
        blocks=[] if is_parking else list(map(_block, top.parts("blocks", "block"))),
        order=_order(top.part("order")) if top.get("order", dict, None) else None,
        train=_train(top) if is_parking else None,
        method=top.get("method", str, "saved"),
    )


class _Map(NamedTuple):
    """One map in the file, and the words that say which."""

    node: Any
    file: str
    is_parking: bool
    where: str = ""

    def get(self, key: str, expected: type, default: Any = ...) -> Any:
        value = self.node.get(key) if isinstance(self.node, dict) else None
        if value is None and default is not ...:
            return default
        if expected is int and type(value) is float and value.is_integer():
            return int(value)
        if type(value) is not expected and (expected, type(value)) != (float, int):
            raise self.fault(key, f"is missing or is not {_TYPES[expected]}")
        return value

    def texts(self, key: str, each: int = 0) -> list[Any]:
        """Returns a list of texts or, with `each`, a list of lists of that many texts."""
        values = self.get(key, list, [])
        for value in values:
            kinds = list(map(type, value)) if each and isinstance(value, list) else type(value)
            if kinds != ([str] * each if each else str):
                form = {0: "texts", 2: "pairs of header and text"}.get(each, "conditions")
                raise self.fault(key, f"must list {form}")
        return list(values)

    def values(self, fields: Iterable[Field]) -> dict[str, Any]:
        """Returns those of the fields of a car or a track that the map has."""
        values = {}
        for one in fields:
            is_date = one.kind is datetime.date
            if (value := self.get(one.name, str if is_date else one.kind, None)) is not None:
                what = f'{self.file}: "{one.name}"{self.where}'
                values[one.name] = as_day(value, what) if is_date else value
        return values

    def part(self, key: str) -> "_Map":
        return self._replace(node=self.get(key, dict, {}))

    def parts(self, key: str, noun: str, default: Any = ...) -> list["_Map"]:
        return [
            self._replace(node=node, where=f" of {noun} {number}{self.where}")
            for number, node in enumerate(self.get(key, list, default), 1)
        ]

    def fault(self, key: str, fault: str) -> InputError:
        said = '{file}: "{key}"{where} {fault}. Save it again with {command}.'
        command = Command("park" if self.is_parking else "plan")
        facts = {"file": self.file, "key": key, "where": self.where, "fault": fault}
        return InputError(Message(said, **facts, command=command))


def _step(step: _Map) -> SavedStep:
    where = step.get("track", str), step.get("end", str, "head")
    draft = StepDraft(step.get("action", str), *where, step.get("count", int))
    return SavedStep(draft, step.texts("cars"), step.texts("types"))


def _block(block: _Map) -> SavedBlock:
    first, last = block.get("first", int), block.get("last", int)
    place = BlockPlace(block.get("track", str), first, last, block.get("end", str, "head"))
    cars = None
    if block.get("cars", list, None) is not None:
        cars = [(c.get("id", str, ""), c.get("type", str, "")) for c in block.parts("cars", "car")]
    return SavedBlock(place, cars, block.get("cars_on_track", int, None))


def _track(track: _Map) -> SavedTrack:
    return SavedTrack(track.values(TRACK_FIELDS), track.get("cars_on_track", int, None))


def _order(order: _Map) -> Order:
    if lines := order.parts("lines", "line", []):
        return Order.of(map(_line, lines))
    parts = order.part("destinations")
    return Order(
        order.get("quantities", dict),
        order.get("named", list, []),
        destinations={to: _order(parts.part(to)) for to in parts.node},
    )


def _line(line: _Map) -> OrderLine:
    line.get("quantity", int)
    if any(sign not in ("=", "!=", "<", "<=", ">", ">=") for _, sign, _ in line.texts("where", 3)):
        raise line.fault("where", "has an unknown sign")
    return line_of({**line.node, "where": line.texts("where", 3)})


def _train(parking: _Map) -> Yard:
    def car(saved: _Map) -> Car:
        values = {"type": saved.get("type", str), **saved.values(CAR_FIELDS)}
        return Car(**values, other=tuple(map(tuple, saved.texts("other", 2))))

    train = Track("train", map(car, parking.parts("train", "car")))
    return Yard([train], length_unit=parking.get("length_unit", str, ""))
