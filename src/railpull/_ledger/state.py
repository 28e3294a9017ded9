"""All that a ledger knows at one moment, its form as JSON, and the difference between two."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from railpull._model.fields import record_of
from railpull._model.order import OrderLine, line_of, line_record
from railpull._model.yard import (
    TRACK_FIELDS,
    Car,
    Place,
    Reading,
    Track,
    Yard,
    car_of,
    car_record,
    places,
)

Parts = dict[str, list[Any]]  # a state as named lists of JSON values. A missing list is empty.
CARS_ON = "cars on "  # with a track's name, this names the part that has its cars


class Splice(NamedTuple):
    """`items` take the place of those from `start` up to `stop` in one part."""

    part: str
    start: int
    stop: int
    items: list[Any]


def splices_between(source: Parts, target: Parts) -> list[Splice]:
    """Returns what turns the source into the target. Within a part, the last splice comes first."""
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


class Debt(NamedTuple):
    """An order line that the work of an `entry` did not fill."""

    line: OrderLine
    entry: int


@dataclass(frozen=True)
class State:
    """All that an undo takes back. `settings` and `reading` have the keys of a settings file.

    `reading` says how the next list is to be read. `sheets` are those of the last list, if they
    are known, and `headers` those of the lists' own columns. `holds.py` keeps `listed_marks` and
    `listed_reasons`.
    """

    yard: Yard = field(default_factory=lambda: Yard(()))
    settings: Mapping[str, Any] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)
    sheets: tuple[str, ...] | None = None
    headers: tuple[str, ...] = ()
    listed_marks: frozenset[str] = frozenset()
    listed_reasons: Mapping[str, str] = field(default_factory=dict)
    owed: tuple[Debt, ...] = ()

    @property
    def flags(self) -> dict[str, Any]:
        """The stored settings, over a ledger's own default for the tie-break.

        Day after day, any other than "oldest" leaves some cars standing for good.
        """
        has_dates = any(car.since for car in self.yard.cars)
        return {"prefer": "oldest" if has_dates else "shallow", **self.settings}

    def yard_as_read(self, file: str, entry: int | None = None) -> Yard:
        """Returns the yard with what conditions need: its headers, and how it writes dates."""
        settings = {key: value for key, value in self.reading.items() if key == "date-order"}
        read = Reading(file, "ledger", other_columns=self.headers, settings=settings, entry=entry)
        return replace(self.yard, reading=read)


def cars_by_place(yard: Yard) -> dict[Place, Car]:
    """Returns all the cars of a yard, those on closed tracks too."""
    return {Place(track.name, at): car for track, at, car in places(yard.all_tracks)}


def parts_of(state: State) -> Parts:
    yard = state.yard
    return {
        "length unit": [yard.length_unit],
        "open tracks": list(map(_track_record, yard.tracks)),
        "closed tracks": list(map(_track_record, yard.closed)),
        **{CARS_ON + t.name: list(map(car_record, t.cars)) for t in yard.all_tracks},
        "settings": _pairs(state.settings),
        "reading": _pairs(state.reading),
        "sheets": [] if state.sheets is None else [list(state.sheets)],
        "headers": list(state.headers),
        "listed marks": sorted(state.listed_marks),
        "listed reasons": _pairs(state.listed_reasons),
        "owed": [{**line_record(debt.line), "entry": debt.entry} for debt in state.owed],
    }


def state_of(parts: Parts) -> State:
    def tracks(part: str) -> list[Track]:
        return [
            Track(cars=map(car_of, parts.get(CARS_ON + record["name"], ())), **record)
            for record in parts[part]
        ]

    (unit,) = parts["length unit"]
    return State(
        Yard(tracks("open tracks"), closed=tracks("closed tracks"), length_unit=unit),
        settings=dict(parts["settings"]),
        reading=dict(parts["reading"]),
        sheets=next(map(tuple, parts.get("sheets", ())), None),
        headers=tuple(parts.get("headers", ())),
        listed_marks=frozenset(parts["listed marks"]),
        listed_reasons=dict(parts.get("listed reasons", ())),
        owed=tuple(Debt(line_of(record), record["entry"]) for record in parts.get("owed", ())),
    )


def _track_record(track: Track) -> dict[str, Any]:
    return {"name": track.name, **record_of(track, TRACK_FIELDS)}


def _pairs(values: Mapping[str, Any]) -> list[list[Any]]:
    return [[key, values[key]] for key in sorted(values)]
