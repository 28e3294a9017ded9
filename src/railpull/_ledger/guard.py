"""Keeps a write from acting on anything else than what its writer has seen."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from railpull._ledger.detect import ConflictError
from railpull._ledger.edit_tracks import find_track
from railpull._ledger.log import Log
from railpull._ledger.state import State
from railpull._model.errors import InputError
from railpull._model.marking import CarFinder
from railpull._model.names import matching, name_key
from railpull._model.yard import Place, car_record

Subject = Callable[[State], object]  # picks out of a state all that a write relies on


class Guard(NamedTuple):
    """The state that a writer has seen, by its `mark` or else by its `revision`.

    `request` is a key that is the same when the writer asks again.
    """

    revision: int | None = None
    request: str | None = None
    mark: str | None = None

    def check(self, log: Log, subject: Subject | None = None) -> None:
        """Raises ConflictError if the subject has changed. With none, any change counts."""
        if self.mark is None:
            is_current = self.revision in (None, log.revision)
        elif self.mark == log.mark():
            is_current = True
        elif seen := _entry_of(log, self.mark):
            is_current = subject is not None and subject(log.state(seen)) == subject(log.state())
        else:
            raise ConflictError(
                "The yard was restored from a backup or replaced in the meantime, so this was not "
                "recorded. Look at the yard, and try again."
            )
        if not is_current:
            last = f" {log.entry(log.revision)}" if log.revision else ""
            raise ConflictError(
                f"The yard has changed in the meantime, so this was not recorded.{last} "
                "Look at the yard, and try again."
            )


def _entry_of(log: Log, mark: str) -> int:
    """Returns the entry after which the state had this mark, or 0 if this log never had it."""
    digits = mark.partition("-")[0]
    number = int(digits) if digits.isdecimal() and len(digits) < 10 else 0
    return number if 0 < number <= log.revision and log.mark(number) == mark else 0


def about_cars(references: Sequence[str] = (), to: Place | None = None) -> Subject:
    """The subject is each car's track and values, but not its position.

    A place means something only among the cars that were seen. So the whole track counts for a
    car with no number, and so does the track of `to`, unless the cars go to its head.
    """

    def subject(state: State) -> object:
        yard, names = state.yard, [to.track] if to and to.position != 1 else []
        try:
            found = CarFinder(yard).places(references)
            cars = [(name, find_track(yard, name).cars[position - 1]) for name, position in found]
            names += [name for name, car in cars if not car.id]
            rows = [find_track(yard, name).cars for name in names]
        except InputError:
            return None
        return [(name, car_record(car)) for name, car in cars], rows

    return subject


def about_tracks(patterns: Sequence[str]) -> Subject:
    """The subject is the tracks' fields and whether they are closed, but not their cars."""

    def subject(state: State) -> object:
        tracks = {name_key(track.name): track for track in state.yard.all_tracks}
        keys = {key for pattern in patterns for key in matching(pattern, tracks)}
        return {k: (replace(tracks[k], cars=()), tracks[k] in state.yard.closed) for k in keys}

    return subject


def about_settings(keys: Iterable[str]) -> Subject:
    flags = [key.replace("_", "-") for key in keys]
    return lambda state: list(map(state.settings.get, flags))
