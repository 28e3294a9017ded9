"""All that a ledger knows at one moment, its form as JSON, and the difference between two."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from railpull._model.names import car_key, name_key
from railpull._model.yard import Car, Track, Yard, car_of, car_record, track_facts

Parts = dict[str, list[Any]]  # a state as named lists of JSON values. A missing list is empty.


class Splice(NamedTuple):
    """`items` take the place of those from `start` up to `stop` in one part."""

    part: str
    start: int
    stop: int
    items: list[Any]


def splices_between(source: Parts, target: Parts) -> list[Splice]:
    """What turns the source into the target. Within a part, the last splice comes first."""
    splices = []
    for part in dict.fromkeys([*source, *target]):
        have, want = source.get(part, []), target.get(part, [])
        if have != want:
            matcher = SequenceMatcher(None, _texts(have), _texts(want), autojunk=False)
            splices += [
                Splice(part, start, stop, want[first:last])
                for action, start, stop, first, last in reversed(matcher.get_opcodes())
                if action != "equal"
            ]
    return splices


def spliced(parts: Parts, splices: list[Splice]) -> Parts:
    parts = dict(parts)
    for part, start, stop, items in splices:
        have = parts.get(part, [])
        parts[part] = [*have[:start], *items, *have[stop:]]
    return parts


def _texts(items: list[Any]) -> list[str]:
    return list(map(json.dumps, items))


MARKS = ("hold", "immovable")


@dataclass(frozen=True)
class State:
    """`settings` and `reading` have the keys of a settings file. `reading` is for the next list.

    `listed_marks` are the marks that came from a list, which a later list may lift again.
    """

    yard: Yard = field(default_factory=lambda: Yard(()))
    settings: Mapping[str, Any] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)
    listed_marks: frozenset[str] = frozenset()


def parts_of(state: State) -> Parts:
    yard = state.yard
    return {
        "length unit": [yard.length_unit],
        "open tracks": list(map(_track_record, yard.tracks)),
        "closed tracks": list(map(_track_record, yard.closed)),
        **{f"cars on {t.name}": list(map(car_record, t.cars)) for t in all_tracks(yard)},
        "settings": _pairs(state.settings),
        "reading": _pairs(state.reading),
        "listed marks": sorted(state.listed_marks),
    }


def state_of(parts: Parts) -> State:
    def tracks(part: str) -> list[Track]:
        return [
            Track(cars=map(car_of, parts.get(f"cars on {record['name']}", ())), **record)
            for record in parts[part]
        ]

    (unit,) = parts["length unit"]
    yard = Yard(tracks("open tracks"), closed=tracks("closed tracks"), length_unit=unit)
    marks = frozenset(parts["listed marks"])
    return State(yard, dict(parts["settings"]), dict(parts["reading"]), marks)


def all_tracks(yard: Yard) -> tuple[Track, ...]:
    return (*yard.tracks, *yard.closed)


def mark_key(mark: str, track: str, car: Car) -> str:
    """For `listed_marks`. Cars with no number share a key with their like on the track."""
    return f"{mark} {car_key(car.id) or f'{name_key(car.type)} on {name_key(track)}'}"


def _track_record(track: Track) -> dict[str, Any]:
    return {"name": track.name, **track_facts(track)}


def _pairs(flags: Mapping[str, Any]) -> list[list[Any]]:
    return [[key, flags[key]] for key in sorted(flags)]
