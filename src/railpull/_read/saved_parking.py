"""Reads a saved parking."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.rules import as_day
from railpull._model.steps import Draft
from railpull._model.yard import Car, Track, Yard
from railpull._read.saved_fields import SavedFields, is_parking
from railpull._read.settings import Flags


class SavedTrack(NamedTuple):
    """A track that takes cars, as it was when the parking was planned."""

    capacity: int | None
    length: float | None
    cars_on_track: int | None


@dataclass(frozen=True)
class SavedParking:
    train: Yard
    steps: list[Draft]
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
