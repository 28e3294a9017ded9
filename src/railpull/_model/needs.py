"""Lengths and dates are optional in a yard list, until a rule needs them."""

from collections.abc import Sequence

from railpull._model.errors import InputError, screenful
from railpull._model.messages import Message, Option
from railpull._model.names import some
from railpull._model.yard import Track, places


def require_lengths(tracks: Sequence[Track], rule: Option | str) -> None:
    _require_readable(tracks, "length", rule)
    if missing := [track.label(at) for track, at, car in places(tracks) if car.length is None]:
        raise InputError(
            Message(
                "{rule} needs the length of every car, and there is none for {cars}. "
                "Fill in the lengths, or name their column with {column}.",
                rule=rule,
                cars=some(missing),
                column=Option("column", "length=HEADER"),
            )
        )


def require_dates(tracks: Sequence[Track], rule: Option | str) -> None:
    _require_readable(tracks, "since", rule)
    has_cars = any(track.cars for track in tracks)
    if has_cars and not any(car.since for track in tracks for car in track.cars):
        raise InputError(
            Message(
                "{rule} needs arrival dates, and the yard list has none. "
                "Name their column with {column}.",
                rule=rule,
                column=Option("column", "since=HEADER"),
            )
        )


def _require_readable(tracks: Sequence[Track], role: str, rule: Option | str) -> None:
    faults = [fault.message for track in tracks for fault in track._faults if fault.kind == role]
    if faults:
        needed = Message("\nThis column is needed for {rule}.", rule=rule)
        raise InputError(screenful(list(dict.fromkeys(faults))) + needed)
