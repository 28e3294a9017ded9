"""Stand-ins for the cars that a ledger has in its yard.

Each has a number of its own, because a real car can come back while a policy still has it.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from railpull._model.names import car_key, name_key
from railpull._model.yard import Car

_Key = tuple[str, str, datetime.date | None]


class Correction(NamedTuple):
    """Cars that came or went with no recorded work, as between two imported lists."""

    came: list[Car]
    gone: list[Car]


class Stock:
    """The stand-ins of the cars that are really in the yard. `made` has all there ever were."""

    def __init__(self) -> None:
        self.made: list[Car] = []
        self._present: defaultdict[_Key, list[Car]] = defaultdict(list)
        self._numbers = count(1)

    def cars(self) -> list[Car]:
        return [car for alike in self._present.values() for car in alike]

    def add(self, real: Car, day: datetime.date) -> Car:
        car = Car(real.type, str(next(self._numbers)), length=real.length, since=real.since or day)
        self._present[_key(real)].append(car)
        self.made.append(car)
        return car

    def remove(self, real: Car) -> Car:
        return self._present[_key(real)].pop()

    def numbers_of(self, real: Iterable[Car]) -> tuple[str, ...]:
        counts = Counter(map(_key, real))
        return tuple(car.id for key, n in counts.items() for car in self._present[key][:n])

    def corrected(self, real: Sequence[Car], day: datetime.date) -> Correction:
        """Makes the stock that of these real cars."""
        keys = list(map(_key, real))
        gone = list(self._surplus(Counter(keys)))
        seen, came = Counter[_Key](), []
        for key, car in zip(keys, real, strict=True):
            seen[key] += 1
            if seen[key] > len(self._present[key]):
                came.append(self.add(car, day))
        return Correction(came, gone)

    def _surplus(self, wanted: Counter[_Key]) -> Iterator[Car]:
        for key, alike in list(self._present.items()):
            while len(alike) > wanted[key]:
                yield alike.pop()
            if not alike:
                del self._present[key]


def _key(car: Car) -> _Key:
    """Cars with no number are told apart as far as their types and dates go."""
    return car_key(car.id), name_key(car.type), None if car.id else car.since
