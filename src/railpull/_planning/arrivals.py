"""Makes an arriving train ready for a yard, and refuses one that cannot be parked there."""

import datetime
from collections.abc import Iterable
from dataclasses import replace

from railpull._model.errors import InfeasibleError, InputError, screenful
from railpull._model.messages import Option
from railpull._model.names import car_key, counted, some
from railpull._model.needs import require_lengths
from railpull._model.reading import Notice
from railpull._model.rules import Rules
from railpull._model.validation import as_tuple
from railpull._model.yard import Car, Track, Yard, as_spelt, places
from railpull._read.values.lengths import converted

Train = Yard | Track | Iterable[Car]

_DAYS_OF_GRACE = 3  # a train of Friday may be parked on Monday


def on_arrival_track(train: Train, yard: Yard, rules: Rules) -> Track:
    """The train, with its lengths in the yard's unit and its types in the yard's spelling."""
    track = _as_track(train, yard, rules)
    spelt = as_spelt(yard, {car.type for car in track.cars})
    cars = (c if spelt[c.type] == c.type else replace(c, type=spelt[c.type]) for c in track.cars)
    return replace(track, cars=tuple(cars))


def _as_track(train: Train, yard: Yard, rules: Rules) -> Track:
    if not isinstance(train, Yard):
        refusal = "Give the train as Car objects, or read it with read_train."
        cars = train.cars if isinstance(train, Track) else as_tuple(train, Car, refusal)
        return Track(rules.arrival_track, cars)
    if len(train.tracks) != 1:
        raise InputError(f"The train stands on {len(train.tracks)} tracks. Give it as one.")
    units = train.length_unit, yard.length_unit
    cars = tuple(
        replace(car, length=converted(car.length, *units)) if car.length else car
        for car in train.cars
    )
    return replace(train.tracks[0], name=rules.arrival_track, cars=cars)


def cars_already_there(train: Track, yard: Yard) -> list[str]:
    """A sentence on each arriving car that stands in the yard, or earlier in the train."""
    arriving: dict[str, Car] = {}
    faults = []
    for car in (car for car in train.cars if car.id):
        if car_key(car.id) in arriving:
            faults.append(f"Car {car.id} is in the train twice.")
        arriving[car_key(car.id)] = car
    return faults + [
        f"Car {car.id} is already in the yard, on track {track.name} at position {at}."
        for track, at, car in (places((*yard.tracks, *yard.closed)) if arriving else ())
        if car.id and car_key(car.id) in arriving
    ]


def refuse_unfit_train(train: Track, yard: Yard, rules: Rules) -> None:
    if not train.cars:
        raise InputError("The train has no cars. List them, the one next to the engine first.")
    if twice := cars_already_there(train, yard):
        remedy = "\nCorrect the number in the train, or take the car out of the yard first."
        raise InputError(screenful(twice) + remedy)
    if fixed := [train.label(at) for at, car in enumerate(train.cars, 1) if car.immovable]:
        raise InfeasibleError(
            f"Car {fixed[0]} of the train is immovable, so the train cannot be parked. "
            "If the car may be moved, mark it as held instead."
        )
    if rules.lead_length is not None:
        require_lengths([train], Option("lead-length"))
    if measured := [track for track in yard.tracks if track.length is not None]:
        require_lengths([train, *measured], "Parking on tracks of limited length")


def doubtful_dates(train: Track, day: datetime.date, max_wait: int | None) -> list[Notice]:
    """A train's own dates win over the day of its parking, but may be those of anything."""
    grace = _DAYS_OF_GRACE if max_wait is None else min(_DAYS_OF_GRACE, max_wait)
    dates = [car.since for car in train.cars if car.since]
    if not (odd := [since for since in dates if not 0 <= (day - since).days <= grace]):
        return []
    named = some([str(since) for since in sorted(set(odd))], 3)
    said = f"by the train's list, the wait of {counted(len(odd), 'car')} counts from {named}, "
    said += f"and not from {day}."
    if max_wait is not None and (late := sum((day - since).days > max_wait for since in odd)):
        said += f" That makes {counted(late, 'car')} overdue at once."
    said += " If those are not their days of arrival, delete that column and park the train again."
    return [Notice("train's dates", said)]
