"""The outcome of work: which cars came, which left, and how each touched track now stands.

All that records, reports or simulates work takes an outcome, whatever kind of work it came from.
"""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Self

from railpull._model.errors import InputError, InvalidPlanError, screenful
from railpull._model.marking import CarFinder
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, name_key
from railpull._model.yard import Car, Place, Track, Yard, places_on

Rows = Mapping[str, tuple[Place, ...]]  # cars by track, head first, each by the place it came from

_REMEDY = "Make a new plan, or give the yard that this one was made for."


@dataclass(frozen=True)
class Outcome:
    """What became of the cars of `yard` and `train`. Each car is known by its place before.

    `placed` has the cars that now stand at the head of a track of the yard. Behind them stand the
    track's other cars, in their old order. `gone` has the cars that left, by their destination.
    `stayed` are the cars that were to move and did not.
    """

    yard: Yard = field(repr=False)
    train: Track | None = None
    placed: Rows = field(default_factory=dict)
    gone: Rows = field(default_factory=dict)
    stayed: tuple[Place, ...] = ()

    @property
    def delivered(self) -> Rows:
        """The cars that each track got, whether it lies outside the yard or in it."""
        return {**self.gone, **self.placed}

    @property
    def destinations(self) -> dict[Place, str]:
        """The track that each delivered car went to."""
        rows = (*self.gone.items(), *self.placed.items())
        return {place: name for name, row in rows for place in row}

    @property
    def came(self) -> dict[Place, Place]:
        """Where each car of the train now stands, in the order of the train."""
        return {old: new for old, new in sorted(self._new_places()) if self.is_arriving(old)}

    @property
    def moved(self) -> dict[Place, Place]:
        """Where each car now stands that changed its track, or its order among the others."""
        fronts = {name: set(out_of_order(name, self.row(name))) for name in self.placed}
        return {
            old: new
            for old, new in self._new_places()
            if old in fronts[new.track] and not self.is_arriving(old)
        }

    @property
    def touched(self) -> list[str]:
        """The tracks of the yard that gave or took cars."""
        giving = (place.track for place in self.destinations if not self.is_arriving(place))
        return list(dict.fromkeys((*giving, *self.placed)))

    def is_arriving(self, place: Place) -> bool:
        return self.train is not None and place.track == self.train.name

    def track_of(self, place: Place) -> Track:
        """Returns the track that a car came from, as it stood before."""
        return self.train if self.train and self.is_arriving(place) else self._track(place.track)

    def car(self, place: Place) -> Car:
        return self.track_of(place).cars[place.position - 1]

    def row(self, name: str) -> tuple[Place, ...]:
        """Returns all the cars that now stand on a track of the yard, head first."""
        away = self.destinations
        staying = (place for place in places_on(self._track(name)) if place not in away)
        return (*self.placed.get(name, ()), *staying)

    def dated(self, day: datetime.date) -> Self:
        """Returns the outcome with this day of arrival for the train's cars that have none."""
        if self.train is None:
            return self
        cars = tuple(replace(car, since=car.since or day) for car in self.train.cars)
        return replace(self, train=replace(self.train, cars=cars))

    def applied_to(self, yard: Yard) -> Yard:
        """Returns the yard afterwards. It must hold the same cars on the touched tracks.

        The cars are taken from that yard, so they keep no mark that an order or a rule gave them.
        """
        same = self.in_yard(yard)
        return with_cars(yard, {name: same._cars_on(name) for name in self.touched})

    def in_yard(self, yard: Yard) -> Self:
        """Returns the same outcome in a yard that holds the same cars on the touched tracks."""
        _refuse_other_cars(yard, map(self._track, self.touched))
        return replace(self, yard=yard)

    def by_number_in(self, yard: Yard) -> Self:
        """Returns the same outcome in a yard whose cars have moved since, by their numbers."""
        finder, names = CarFinder(yard), {name_key(t.name): t.name for t in yard.all_tracks}
        found = {
            place: place if self.is_arriving(place) else finder.by_number(self.car(place).id)
            for place in (*self.destinations, *self.stayed)
        }
        known = {old: new for old, new in found.items() if new}
        faults = [self._not_found(place) for place in self.destinations if place not in known]
        said = "Track {} is no longer in the yard. Add it again, and then record the work."
        faults += [said.format(name) for name in self.placed if name_key(name) not in names]
        if faults:
            raise InputError(screenful(faults))
        return replace(
            self,
            yard=yard,
            placed={names[name_key(n)]: tuple(known[p] for p in r) for n, r in self.placed.items()},
            gone={to: tuple(known[place] for place in row) for to, row in self.gone.items()},
            stayed=tuple(known[place] for place in self.stayed if place in known),
        )

    def _not_found(self, place: Place) -> str:
        if number := self.car(place).id:
            said = "Car {car} is no longer in the yard. To record the others, give {option}."
            return Message(said, car=number, option=Option("left", number))
        return f"The car at {place} has no number, so it cannot be found again. Plan anew."

    def _track(self, name: str) -> Track:
        return next(track for track in self.yard.all_tracks if track.name == name)

    def _new_places(self) -> list[tuple[Place, Place]]:
        return [
            (old, Place(name, position))
            for name, row in self.placed.items()
            for position, old in enumerate(row, 1)
        ]

    def _cars_on(self, name: str) -> list[Car]:
        """A car that has reached another track is no longer one that must be sent."""
        runs: list[list[Car]] = []
        before, own = None, self._track(name).cars
        for place in self.row(name):
            if before is None or place != (before.track, before.position + 1):
                runs.append([])
            car = own[place.position - 1] if place.track == name else self.car(place)
            is_served = car.take and place.track != name and not self.is_arriving(place)
            runs[-1].append(replace(car, take=False) if is_served else car)
            before = place
        if name not in self.placed:
            return pushed_together(runs)
        # Joined from the rear, so that it is the newcomer's unit that gets another name.
        return pushed_together(run[::-1] for run in runs[::-1])[::-1]


def out_of_order(name: str, row: Sequence[Place]) -> tuple[Place, ...]:
    """Returns the cars at the head of a row, up to those that stand on their own track in order."""
    size = len(row)
    while size and row[size - 1].track == name and (size == len(row) or row[size - 1] < row[size]):
        size -= 1
    return tuple(row[:size])


def with_cars(yard: Yard, cars: Mapping[str, Sequence[Car]]) -> Yard:
    """Returns the yard with other cars on these tracks. It has no reading and no warnings."""

    def changed(tracks: Iterable[Track]) -> list[Track]:
        return [replace(t, cars=tuple(cars[t.name])) if t.name in cars else t for t in tracks]

    return Yard(changed(yard.tracks), closed=changed(yard.closed), length_unit=yard.length_unit)


def pushed_together(rows: Iterable[Sequence[Car]]) -> list[Car]:
    """Joins rows of cars. If two units of one name come to touch, the later one is renamed."""
    rows = list(filter(None, rows))
    cars: list[Car] = []
    for row in rows:
        unit, size = row[0].unit, 0
        if unit and cars and cars[-1].unit == unit:
            taken = {car.unit for cars_of in (cars, *rows) for car in cars_of}
            name = next(new for n in count(2) if (new := f"{unit} ({n})") not in taken)
            size = next((at for at, car in enumerate(row) if car.unit != unit), len(row))
            cars += [replace(car, unit=name) for car in row[:size]]
        cars += row[size:]
    return cars


def _refuse_other_cars(yard: Yard, planned: Iterable[Track]) -> None:
    def identity(car: Car) -> tuple[str, str]:
        return car_key(car.id), name_key(car.type)

    tracks = {track.name: track for track in yard.all_tracks}
    for then in planned:
        if (now := tracks.get(then.name)) is None:
            raise InvalidPlanError(f"Track {then.name} is not in the yard. {_REMEDY}")
        if now.cars is not then.cars and [*map(identity, now.cars)] != [*map(identity, then.cars)]:
            raise InvalidPlanError(f"Track {now.name} has other cars than in the plan. {_REMEDY}")
