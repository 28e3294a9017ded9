"""What the search for a shift is given, and the reasons why it may have no list to give back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from railpull._switching.trips import Lead

TOLERANCE = 1e-7  # sums of lengths are not exact


class ShiftCar(NamedTuple):
    """A car that must end on one of the tracks in `to`, or that stays if there are none.

    A lower `rank` ends nearer the head. Neighbours with the same `unit` are never parted.
    """

    name: str
    to: tuple[str, ...] = ()
    rank: int = 0
    length: float = 0
    unit: str = ""
    immovable: bool = False


Unit = tuple[ShiftCar, ...]


@dataclass(frozen=True)
class ShiftTrack:
    """A track with its cars, head first.

    A track `outside` the yard is an empty stub that the engine reaches from both ends of the yard.
    It is `temporary` if it is the spare track, and not if it is a destination.
    """

    name: str
    cars: tuple[ShiftCar, ...] = ()
    capacity: float = math.inf
    length: float = math.inf
    two_ended: bool = False
    temporary: bool = True
    via: tuple[str, ...] = ()
    area: str = ""
    outside: bool = False

    def holds(self, cars: int, length: float) -> bool:
        return cars <= self.capacity and length <= self.length + TOLERANCE


@dataclass(frozen=True)
class Task:
    """The open tracks, the lead, and the price of a visit to an area, in steps."""

    tracks: tuple[ShiftTrack, ...]
    lead: Lead
    area_cost: float = 0


class NoList(Exception):
    """The shift has no switch list, or none was found. The subclasses say why."""


@dataclass
class NoRoom(NoList):
    """The tracks together lack room for so many cars, or so much length."""

    tracks: tuple[str, ...]
    cars: int
    length: float


@dataclass
class DoNotFit(NoList):
    """These cars have several destinations, with enough room in sum, but no way to share it out.

    `room` has the cars and the length that each of those tracks has left for them.
    """

    cars: tuple[str, ...]
    room: dict[str, tuple[float, float]]


@dataclass
class Blocked(NoList):
    """The car cannot leave its place on the track, or get to it, past the immovable car `by`."""

    car: str
    by: str
    track: str


@dataclass
class TooLong(NoList):
    """These coupled cars, or this one car, must be moved and do not fit on the lead."""

    cars: tuple[str, ...]


@dataclass
class UnitParted(NoList):
    """The destinations or the ranks of these coupled cars would part them."""

    cars: tuple[str, ...]


@dataclass
class NoWay(NoList):
    """The track must be worked, and none of the tracks that lead to it can be emptied."""

    track: str
    via: tuple[str, ...]


@dataclass
class NoWayRound(NoList):
    """The car can leave only by the rear, and no track there can pass it on to the head."""

    car: str
    by: str
    track: str


@dataclass
class NotFound(NoList):
    """The search found no list. If it was `exhaustive`, there is none."""

    exhaustive: bool


def spelt_out(task: Task) -> Task:
    """Returns the same task with a destination and a rank for every car.

    A car that stays gets its own track, and a rank of its own behind all cars of the order. The
    limits of an overfull track are raised to what it holds.
    """
    last_rank = max([car.rank for track in task.tracks for car in track.cars], default=0)
    tracks = []
    for track in task.tracks:
        own = (track.name,)
        cars = [
            car if car.to else ShiftCar(car.name, own, rank, car.length, car.unit, car.immovable)
            for rank, car in enumerate(track.cars, last_rank + 1)
        ]
        capacity, length = max(track.capacity, len(cars)), max(track.length, length_of(cars))
        tracks.append(replace(track, cars=tuple(cars), capacity=capacity, length=length))
    return replace(task, tracks=tuple(tracks))


def length_of(cars: Sequence[ShiftCar]) -> float:
    return sum([car.length for car in cars])


def names_of(cars: Sequence[ShiftCar]) -> tuple[str, ...]:
    return tuple(car.name for car in cars)


def units_of(cars: tuple[ShiftCar, ...]) -> list[Unit]:
    """Returns each coupled unit, and each other car by itself."""
    units: list[Unit] = []
    for car in cars:
        if car.unit and units and units[-1][-1].unit == car.unit:
            units[-1] += (car,)
        else:
            units.append((car,))
    return units


def reach_of(units: Sequence[Unit], lead: Lead) -> int:
    """Counts the units in front of the first that the engine cannot move."""
    for at, unit in enumerate(units):
        if any(car.immovable for car in unit) or not lead.holds(len(unit), length_of(unit)):
            return at
    return len(units)
