"""Applies the rules that pick out tracks and cars: closing, holding and naming."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from railpull._model.errors import InfeasibleError, InputError
from railpull._model.messages import Message, Option
from railpull._model.names import (
    MOST_SUGGESTIONS,
    car_key,
    first_few,
    matching,
    name_key,
    suggestion,
)
from railpull._model.rules import Rules
from railpull._model.yard import Notice, Track, Yard, places


def closed_names(
    names: Iterable[str], close: Sequence[str], only: Sequence[str]
) -> tuple[set[str], list[Notice]]:
    """The tracks that `close` and `only` leave out, and a warning for each idle pattern."""
    names = list(names)
    keys = {name_key(name) for name in names}
    shut = {key for pattern in close for key in matching(pattern, keys)}
    if only:
        kept = {key for pattern in only for key in matching(pattern, keys)}
        if not kept:
            said = "{option} matches no track. The tracks: {tracks}."
            raise InputError(
                Message(said, option=Option("only", first_few(only)), tracks=first_few(names))
            )
        shut |= keys - kept
    # An empty track is absent from most lists, so a standing pattern may well match nothing.
    idle = [
        Notice(
            "idle pattern",
            Message("{option} matches no track.", option=Option(key, pattern))
            + (suggestion(pattern, names) if at < MOST_SUGGESTIONS else ""),
        )
        for key, patterns in (("close", close), ("only", only))
        for at, pattern in enumerate(p for p in patterns if not matching(p, keys))
    ]
    return {name for name in names if name_key(name) in shut}, idle


class CarFinder:
    """Finds cars by number in any spelling, or as TRACK/POSITION."""

    def __init__(self, yard: Yard) -> None:
        tracks = (*yard.tracks, *yard.closed)
        self._tracks = {name_key(track.name): track for track in tracks}
        self._numbers: dict[str, tuple[Track, int]] = {}
        for track, position, car in places(tracks):
            if car.id:
                self._numbers.setdefault(car_key(car.id), (track, position))

    def find(self, reference: str) -> tuple[Track, int] | None:
        name, slash, position = reference.rpartition("/")
        track = self._tracks.get(name_key(name)) if slash else None
        if track and position.isdecimal() and len(position) < 8:
            return (track, int(position)) if 1 <= int(position) <= len(track.cars) else None
        return self._numbers.get(car_key(reference))


def marked(yard: Yard, rules: Rules, named: Sequence[str] = ()) -> Yard:
    """The yard with its tracks closed and its cars flagged as the rules and the order say."""
    if rules.close or rules.only:
        names = [track.name for track in (*yard.tracks, *yard.closed)]
        shut, idle = closed_names(names, rules.close, rules.only)
        yard = replace(
            yard,
            tracks=tuple(track for track in yard.tracks if track.name not in shut),
            closed=(*yard.closed, *(track for track in yard.tracks if track.name in shut)),
            warnings=tuple(dict.fromkeys((*yard.warnings, *idle))),
        )
    flags = {"hold": rules.hold, "immovable": rules.immovable, "take": (*rules.take, *named)}
    return _flagged(yard, flags) if any(flags.values()) else yard


def _flagged(yard: Yard, flags: dict[str, tuple[str, ...]]) -> Yard:
    finder = CarFinder(yard)
    cars = {track.name: list(track.cars) for track in yard.tracks}
    for flag, references in flags.items():
        for reference in references:
            found = finder.find(reference)
            if found is None:
                raise _not_in_the_yard(reference, flag)
            track, position = found
            if row := cars.get(track.name):
                row[position - 1] = replace(row[position - 1], **{flag: True})  # type: ignore[arg-type]
            elif flag == "take":
                raise InfeasibleError(
                    f"Named car {reference} stands on closed track {track.name}. "
                    "Open the track, or do not name the car."
                )
    return replace(yard, tracks=tuple(replace(t, cars=tuple(cars[t.name])) for t in yard.tracks))


def _not_in_the_yard(car: str, mark: str) -> InputError:
    remedy = "{option} or the order" if mark == "take" else "{option}"
    return InputError(
        Message(
            "Car {car} is marked '{mark}' but is not in the yard list. "
            f"Correct the number, or remove it from {remedy}.",
            car=car,
            mark=mark,
            option=Option(mark),
        )
    )
