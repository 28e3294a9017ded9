"""What takes room on a track, and the room that a track has."""

from collections.abc import Iterable
from typing import NamedTuple

UNLIMITED = 10**18


class Size(NamedTuple):
    """A number of cars and a length. Lengths are whole millionths, so that sums are exact."""

    cars: int
    length: int

    def holds(self, other: "Size") -> bool:
        return other.cars <= self.cars and other.length <= self.length

    def less(self, other: "Size") -> "Size":
        return Size(self.cars - other.cars, self.length - other.length)

    def capped(self, other: "Size") -> "Size":
        return Size(min(self.cars, other.cars), min(self.length, other.length))


def total(sizes: Iterable[Size]) -> Size:
    listed = list(sizes)
    return Size(sum([size.cars for size in listed]), sum([size.length for size in listed]))


def usable(room: Size, units: list[Size]) -> Size:
    """The room, less what no choice of these cars could fill. It makes bounds much tighter.

    A single car counts as a unit here.
    """
    if not any(map(room.holds, units)):
        return Size(0, 0)
    shortest = min([unit.length // unit.cars for unit in units])
    longest = max([-(-unit.length // unit.cars) for unit in units])
    cars = min(room.cars, room.length // shortest) if shortest else room.cars
    return Size(cars, min(room.length, cars * longest))


class OutOfWork(Exception):
    """A search has used up its work, which is counted so that every run gives the same result."""


class Work:
    def __init__(self, amount: int) -> None:
        self._left = amount

    def spend(self, amount: int = 1) -> None:
        self._left -= amount
        if self._left < 0:
            raise OutOfWork
