"""The audit of a parking. It measures the tracks afresh, and shares no code with the search."""

from collections.abc import Sequence

from railpull._model.errors import InvalidPlanError
from railpull._model.rules import Rules
from railpull._model.steps import StepDraft
from railpull._model.work import Parking
from railpull._model.yard import Car, Track, Yard
from railpull._switching.replay import Origin, replay
from railpull._switching.steps import as_steps


def audit_parking(yard: Yard, train: Track, rules: Rules, drafts: Sequence[StepDraft]) -> Parking:
    """The parking, or an InvalidPlanError. It claims nothing yet about having the fewest steps."""
    storage = {track.name: track for track in yard.tracks}
    for draft in drafts:
        if draft.action == "set" and draft.track not in storage:
            raise InvalidPlanError(f"Track {draft.track} is closed or not in the yard.")
        if draft.end != "head" or (draft.action == "pick" and draft.track != train.name):
            raise InvalidPlanError(f"A parking works only {train.name}, and the heads of tracks.")

    def may_stand(cars: list[Origin], track: str) -> bool:
        return track in storage and all(car.track == train.name for car in cars)

    steps = as_steps(drafts, (*yard.tracks, train))
    rows = replay(yard, steps, rules, may_stand, train)
    if rows.pop(train.name):
        raise InvalidPlanError(f"Cars are left on {train.name}.")
    cars_of = {name: track.cars for name, track in (*storage.items(), (train.name, train))}
    for name, row in rows.items():
        if fault := _overfilled(storage[name], [cars_of[track][at - 1] for track, at in row]):
            raise InvalidPlanError(f"Track {name} {fault}.")
    return Parking(yard=yard, train=train, rules=rules, steps=tuple(steps))


def _overfilled(track: Track, cars: list[Car]) -> str | None:
    if any(car.immovable for car in cars):
        return "has an immovable car, and takes no arrivals"
    if track.capacity is not None and len(cars) > track.capacity:
        return f"would hold {len(cars)} cars, and has room for {track.capacity}"
    if track.length is None:
        return None
    if any(car.length is None for car in cars):
        return "has a limited length, and would hold a car of unknown length"
    if round(sum(car.length or 0 for car in cars), 6) > round(track.length, 6):
        return "would be too short for its cars"
    return None
