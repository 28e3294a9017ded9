"""A lower bound on the steps of a shift. It holds for every list, whichever end it works from."""

import math
from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise

from railpull._switching.shift.task import ShiftCar, ShiftTrack, Task, length_of
from railpull._switching.trips import Lead


def steps_bound(task: Task) -> int:
    """Returns the larger of two counts. The task must be spelt out."""
    goal = _Goal(task)
    lifted = {track.name: cars for track in task.tracks if (cars := goal.lifted_from(track))}
    if not lifted:
        return 0
    return max(_picks_and_sets(task, lifted), _uncouplings(task, goal, lifted))


class _Goal:
    """What is known of the tracks at the end, however the destinations are chosen."""

    def __init__(self, task: Task) -> None:
        ranks = defaultdict(set)
        self._last_to_arrive: dict[str, float] = defaultdict(lambda: -math.inf)
        self._arriving: dict[str, dict[str, int]] = defaultdict(dict)  # lowest rank, by origin
        for track in task.tracks:
            for car in track.cars:
                for to in car.to:
                    lowest = self._arriving[to]
                    lowest[track.name] = min(car.rank, lowest.get(track.name, car.rank))
                if len(car.to) == 1:
                    ranks[car.to[0]].add(car.rank)
                if len(car.to) == 1 and car.to[0] != track.name:
                    self._last_to_arrive[car.to[0]] = max(self._last_to_arrive[car.to[0]], car.rank)
        self._ranks = {name: sorted(certain) for name, certain in ranks.items()}
        # Cars that go from the rear to a track outside the yard arrive there in reverse.
        self._may_turn = any(track.two_ended for track in task.tracks)

    def lifted_from(self, track: ShiftTrack) -> list[ShiftCar]:
        """Returns cars that every list picks up from the track."""
        if track.two_ended:
            return [car for car in track.cars if track.name not in car.to]
        highest, depth = self._last_to_arrive[track.name], 0
        for position, car in enumerate(track.cars, 1):
            if track.name not in car.to or car.rank < highest:
                depth = position
            if car.to == (track.name,):
                highest = max(highest, car.rank)
        return list(track.cars[:depth])

    def may_stay_coupled(self, front: ShiftCar, back: ShiftCar) -> bool:
        low, high = front.rank, back.rank
        if self._may_turn:
            low, high = sorted((low, high))
        return low <= high and any(
            self._next_rank(to, low) >= high for to in {*front.to} & {*back.to}
        )

    def may_stay_last(self, track: ShiftTrack) -> bool:
        last = track.cars[-1]
        return track.name in last.to and self._next_rank(track.name, last.rank) == math.inf

    def may_gain_a_neighbour(self, track: ShiftTrack) -> bool:
        """Says whether a car from another track may end just in front of the track's first car."""
        first = track.cars[0]
        return any(
            origin != track.name and (self._may_turn or rank <= first.rank)
            for to in first.to
            for origin, rank in self._arriving[to].items()
        )

    def _next_rank(self, track: str, rank: int) -> float:
        """Returns the next higher rank that is certain to be on the track."""
        ranks = self._ranks.get(track, [])
        at = bisect_right(ranks, rank)
        return ranks[at] if at < len(ranks) else math.inf


def _picks_and_sets(task: Task, lifted: dict[str, list[ShiftCar]]) -> int:
    """Counts the draws that take the cars from their tracks, and those that set them down."""
    bound_for = defaultdict(list)
    for cars in lifted.values():
        for car in cars:
            bound_for[frozenset(car.to)].append(car)
    steps = sum(_draws(cars, task.lead) for cars in lifted.values())
    counted: set[str] = set()
    for tracks in sorted(bound_for, key=len):
        if counted.isdisjoint(tracks):
            steps += _draws(bound_for[tracks], task.lead)
            counted |= tracks
    return steps


def _draws(cars: list[ShiftCar], lead: Lead) -> int:
    loads = max(len(cars) / lead.cars, length_of(cars) / (lead.length + 1e-6))
    return max(1, math.ceil(loads))


def _uncouplings(task: Task, goal: _Goal, lifted: dict[str, list[ShiftCar]]) -> int:
    """Counts the couplings that must be undone, since each step makes one and undoes one.

    The last car on a stub track counts as coupled to the buffer. Besides the wrong couplings at the
    start, there are those that steps must make: the engine's own, and the first one on each track
    whose first car can keep no neighbour that the engine brings.
    """
    wrong = made = 0
    for track in task.tracks:
        wrong += sum(not goal.may_stay_coupled(*pair) for pair in pairwise(track.cars))
        if track.name in lifted and not track.two_ended:
            wrong += not goal.may_stay_last(track)
            made += not goal.may_gain_a_neighbour(track)
    return wrong + max(1, made)
