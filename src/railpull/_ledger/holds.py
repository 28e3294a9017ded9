"""Who holds a car, and why: the dispatcher, a list, or both.

A newer list lifts only the marks that a list has set. The state keeps those by `_key`: in
`listed_marks` if the dispatcher has not set the same mark, and in `listed_reasons` if the car
bears the reasons of both.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from railpull._ledger.state import State
from railpull._model.names import car_key, name_key
from railpull._model.yard import Car

MARKS = ("hold", "immovable")
_JOINT = "; "


class Holds(NamedTuple):
    """The marks of one car, as the dispatcher has set them and as a list has."""

    own: frozenset[str] = frozenset()
    own_reason: str = ""
    listed: frozenset[str] = frozenset()
    listed_reason: str = ""

    @property
    def has_two_reasons(self) -> bool:
        """Tells whether the list has a reason that the dispatcher's marks do not cover."""
        return bool(self.own and self.listed) and self.listed_reason not in self.own_reason

    def on(self, car: Car) -> Car:
        """Returns the car with these marks and reasons."""
        reason = self.own_reason if self.own else self.listed_reason
        if self.has_two_reasons:
            reason = _JOINT.join(filter(None, (self.own_reason, self.listed_reason)))
        marks = self.own | self.listed
        if (marks, reason) == (marks_of(car), car.reason):
            return car
        return replace(car, hold="hold" in marks, immovable="immovable" in marks, reason=reason)

    def with_own(self, mark: str, reason: str | None, *, adding: bool) -> "Holds":
        """Returns the holds with a mark of the dispatcher. `adding` keeps the old reason too."""
        # On a car that only a list has marked, the dispatcher takes over the list's reason.
        old = (
            self if self.own else Holds(own_reason=self.listed_reason, listed=self.listed - {mark})
        )
        if reason is not None and (adding or not reason):
            reasons = dict.fromkeys((*old.own_reason.split(_JOINT), *reason.split(_JOINT)))
            reason = _JOINT.join(filter(None, reasons))
        return old._replace(own=old.own | {mark}, own_reason=reason or "")

    def as_listed(self, car: Car, columns: Iterable[str]) -> "Holds":
        """Returns the holds after a newer list has shown the car so, in these columns."""
        listed = marks_of(car) | self.listed.difference(columns)
        reason = car.reason.removeprefix(self.own_reason + _JOINT)  # as an export has both
        return self._replace(
            listed=listed, listed_reason=reason or (self.listed_reason if listed else "")
        )


def marks_of(car: Car) -> frozenset[str]:
    return frozenset(mark for mark in MARKS if getattr(car, mark))


def holds_of(state: State, track: str, car: Car) -> Holds:
    keys = {mark: _key(mark, track, car) for mark in marks_of(car)}
    own = frozenset(mark for mark, key in keys.items() if key not in state.listed_marks)
    if not own:
        return Holds(listed=frozenset(keys), listed_reason=car.reason)
    reasons = {mark: state.listed_reasons.get(key, "") for mark, key in keys.items()}
    shared = {mark: why for mark, why in reasons.items() if why and car.reason.endswith(why)}
    if not shared:
        return Holds(own, car.reason, frozenset(keys) - own)
    listed_reason = min(shared.values())
    own_reason = car.reason.removesuffix(listed_reason).removesuffix(_JOINT)
    return Holds(own, own_reason, (frozenset(keys) - own).union(shared), listed_reason)


def remembering(state: State, cars: Iterable[tuple[str, Car, Holds]]) -> State:
    """Returns the state that knows who holds these cars, each of which is given with its track."""
    marks, reasons = set(state.listed_marks), dict(state.listed_reasons)
    for track, car, holds in cars:
        for mark in holds.own | holds.listed:
            key = _key(mark, track, car)
            (marks.discard if mark in holds.own else marks.add)(key)
            if mark in holds.listed and holds.has_two_reasons:
                reasons[key] = holds.listed_reason
            else:
                reasons.pop(key, None)
    return replace(state, listed_marks=frozenset(marks), listed_reasons=reasons)


def _key(mark: str, track: str, car: Car) -> str:
    """Cars with no number share a key with their like on the track."""
    return f"{mark} {car_key(car.id) or f'{name_key(car.type)} on {name_key(track)}'}"
