"""The pulls and parkings that were shown lately, so that what is printed is what was seen."""

import secrets
import threading
from typing import NamedTuple

from railpull._ledger.detect import ConflictError
from railpull._model.work import Work

_MOST_CARS = 500_000  # each proposal keeps its yard in memory
_MOST_PROPOSALS = 500


class _Proposal(NamedTuple):
    yard_id: str
    revision: int
    work: Work
    cars: int


class Proposals:
    def __init__(self) -> None:
        self._by_key: dict[str, _Proposal] = {}
        self._cars = 0
        self._lock = threading.Lock()

    def add(self, yard_id: str, revision: int, work: Work) -> str:
        key = secrets.token_hex(8)
        cars = sum(len(track.cars) for track in (*work.yard.tracks, *work.yard.closed))
        with self._lock:
            while len(self._by_key) >= _MOST_PROPOSALS or self._cars > _MOST_CARS:
                self._cars -= self._by_key.pop(next(iter(self._by_key))).cars
            self._by_key[key] = _Proposal(yard_id, revision, work, cars)
            self._cars += cars
        return key

    def get(self, key: str, yard_id: str, revision: int) -> Work:
        found = self._by_key.get(key)
        if found is None or (found.yard_id, found.revision) != (yard_id, revision):
            raise ConflictError("That plan is out of date. Look at the new one, and print again.")
        return found.work
