"""Keeps a write from acting on anything else than what its writer has seen."""

from collections.abc import Sequence
from typing import NamedTuple

from railpull._ledger.detect import ConflictError
from railpull._ledger.edit_tracks import find_track
from railpull._ledger.log import Log
from railpull._model.errors import InputError
from railpull._model.marking import CarFinder
from railpull._model.yard import Yard, car_record


class Subject(NamedTuple):
    """All that a write relies on: some `cars`, and the order of the cars on some `tracks`."""

    cars: Sequence[str] = ()
    tracks: Sequence[str] = ()


class Guard(NamedTuple):
    """The state that a writer has seen, by its `mark` or else by its `revision`.

    `request` is a key that is the same when the writer asks again.
    """

    revision: int | None = None
    request: str | None = None
    mark: str | None = None

    def check(self, log: Log, subject: Subject | None) -> None:
        """Raises ConflictError if the subject has changed. With none, any change counts."""
        if self.mark is None:
            is_current = self.revision in (None, log.revision)
        else:
            is_current = self.mark == log.mark() or _is_unchanged(log, self.mark, subject)
        if not is_current:
            last = f" {log.entry(log.revision)}" if log.revision else ""
            raise ConflictError(
                f"The yard has changed in the meantime, so this was not recorded.{last} "
                "Look at the yard, and try again."
            )


def _is_unchanged(log: Log, mark: str, subject: Subject | None) -> bool:
    digits = mark.partition("-")[0]
    number = int(digits) if digits.isdecimal() and len(digits) < 10 else 0
    if subject is None or not number or log.mark(number) != mark or number > log.revision:
        return False
    return _appearance(log.state(number).yard, subject) == _appearance(log.state().yard, subject)


def _appearance(yard: Yard, subject: Subject) -> list[object] | None:
    """Returns the subject's cars with their tracks, or None if some are not in the yard.

    A car with no number is known only by its place, so all of its track must be as it was.
    """
    try:
        found = CarFinder(yard).places(subject.cars)
        cars = [(name, find_track(yard, name).cars[position - 1]) for name, position in found]
        names = (*subject.tracks, *(name for name, car in cars if not car.id))
        rows = [find_track(yard, name).cars for name in names]
    except InputError:
        return None
    return [*((name, car_record(car)) for name, car in cars), *rows]
