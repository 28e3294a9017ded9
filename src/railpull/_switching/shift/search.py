"""Shares the work of a search among the ways to set about a shift, and keeps the best list."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import cycle, groupby
from typing import NamedTuple

from railpull._model.steps import StepDraft
from railpull._switching.shift import rear
from railpull._switching.shift.beam import Beam, Found
from railpull._switching.shift.board import Board, board_for
from railpull._switching.shift.bound import steps_bound
from railpull._switching.shift.destinations import with_destinations
from railpull._switching.shift.rows import Weights
from railpull._switching.shift.task import NoList, NotFound, Task, spelt_out
from railpull._switching.switch_list import gathered
from railpull._switching.trips import Cut, Run, trips_for

WORK = 2_400_000  # one unit is about one car looked at in a new row
_USUAL_BOUND = 30  # a longer shift gets more work in proportion, up to `_PATIENCE` times as much
_PATIENCE = 4  # while there is no list at all, the search does so many times the work
_FIRST_WIDTH = 4
_FAIR_WIDTH = 32  # a list with the fewest steps is final once a beam this wide has been tried
_SMALL = 12  # in a yard of so many cars, every step is tried from the start
_VERSIONS = 8  # choices of destinations that are tried
_GROWTH = 1.5  # of the width, from one beam to the next
_WEIGHTS_KEPT = 3
_SPARE = ""  # stands for the spare track in a list of trips, until one is chosen

# No one estimate suits every yard. Those that did best on generated depots come first, and then two
# for long lists on full tracks.
_WEIGHTS = (
    Weights(),
    Weights(pick=0.5, lone_pick=0.65, car=0.12, engine_car=0.12, idle_engine=0.55, visit=0.85),
    Weights(set=0.55, reversal=1.15, engine_reversal=1.5, car=0.11, engine_car=0.14, visit=1.15),
    Weights(engine_reversal=2, car=0.1, engine_car=0.25, aside=0.5, depth=0.4, buried=0.5),
    Weights(engine_reversal=1.2, car=0.1, engine_car=0.15, aside=0, buried=0.7),
)

Progress = Callable[[float, int | None], None]
"""It is told the share of the work that is done, and the steps of the best list so far."""


class Shift(NamedTuple):
    """The steps, and a number of steps that no list can do without."""

    drafts: list[StepDraft]
    steps_bound: int


def find_steps(task: Task, progress: Progress | None = None) -> Shift:
    """Returns a short list for the task, always the same one. Raises NoList."""
    task = spelt_out(task)
    bound = steps_bound(task)
    search = _Search(WORK * min(max(1, bound / _USUAL_BOUND), _PATIENCE), progress)
    attempts = search.attempts(task)
    found = search.best_of(attempts, bound)
    if found is None:
        has_options = any(t.two_ended or any(len(c.to) > 1 for c in t.cars) for t in task.tracks)
        raise NotFound(exhaustive=not has_options and attempts[0].has_tried_everything())
    return Shift(found.drafts, bound)


@dataclass
class _Attempt:
    """A task at one end with one destination for each car, after the steps in `opening`.

    No list may take more effort than `most_effort`, which is that of the list made of trips.
    """

    task: Task
    board: Board
    opening: Found
    best: Found | None = None
    most_effort: float = math.inf
    is_exhausted: bool = False

    @classmethod
    def at(cls, task: Task, opening: Found) -> "_Attempt":
        is_small = sum(len(track.cars) for track in task.tracks) <= _SMALL
        attempt = cls(task, board_for(task, _SMALL if is_small else 0), opening)
        beam = Beam(attempt.board, Weights())
        lists = filter(None, map(beam.follow, _lists_of_trips(attempt.board)))
        attempt.best = min(lists, key=lambda found: (found.effort, found.cost), default=None)
        if attempt.best:
            attempt.most_effort = attempt.best.effort
        return attempt

    def cost(self) -> float:
        return self.opening.cost + self.best.cost if self.best else math.inf

    def whole(self) -> Found | None:
        if self.best is None:
            return None
        drafts, effort = self.opening.drafts + self.best.drafts, self.opening.effort
        return Found(drafts, effort + self.best.effort, self.cost())

    def make_thorough(self) -> None:
        self.board, self.is_exhausted = board_for(self.task, _SMALL), False

    def has_tried_everything(self) -> bool:
        is_whole = all(len(track.cars) <= _SMALL for track in self.task.tracks)
        return self.is_exhausted and self.board.thorough and is_whole


_NO_STEPS = Found([], 0, 0)


class _Search:
    def __init__(self, allowance: float, progress: Progress | None) -> None:
        self._allowance, self._progress = allowance, progress
        self._work = 0
        self._best: Found | None = None

    def attempts(self, task: Task) -> list[_Attempt]:
        """Returns one attempt for each choice of destinations and of work at the rear.

        If all of them are impossible, it raises the NoList of the first.
        """
        attempts, refusals = [], []
        for version in with_destinations(task, _VERSIONS):
            try:
                for cuts in rear.rear_cuts(version):
                    try:
                        attempts.append(self._after_the_rear(version, cuts))
                    except NoList as refusal:
                        refusals.append(refusal)
            except NoList as refusal:
                refusals.append(refusal)
        if not attempts:
            raise refusals[0]
        return attempts

    def best_of(self, attempts: list[_Attempt], bound: int) -> Found | None:
        """Searches with ever wider beams, on ever fewer attempts, until the work is used up."""
        self._note_best(attempts)
        width = _FIRST_WIDTH
        for weights in cycle(self._best_weights(attempts[0])):
            work_before = self._work
            for attempt in attempts:
                self._run_beam(attempt, width, weights, to_beat=attempt.best)
            work_per_width = (self._work - work_before + 1) / (len(attempts) * width)
            attempts = self._worth_going_on(attempts)
            is_fewest = self._best and self._best.effort <= bound
            if not attempts or (is_fewest and width >= _FAIR_WIDTH):
                break
            work_left = min(self._limit() - self._work, self._allowance)
            affordable = int(work_left / work_per_width / len(attempts))
            if affordable < width / 3:
                break
            width = min(int(_GROWTH * width) + 1, affordable)
        return self._best

    def _best_weights(self, attempt: _Attempt) -> list[Weights]:
        """Tries all the weights with a narrow beam, and returns those that did best."""
        costs = {}
        for weights in _WEIGHTS:
            if self._work < self._limit():
                found = self._run_beam(attempt, _FIRST_WIDTH, weights, to_beat=None)
                costs[weights] = found.cost if found else math.inf
        if min(costs.values(), default=math.inf) == math.inf:
            return list(_WEIGHTS)
        return sorted(costs, key=costs.__getitem__)[:_WEIGHTS_KEPT]

    def _after_the_rear(self, task: Task, cuts: rear.Cuts) -> _Attempt:
        if not cuts:
            return _Attempt.at(task, _NO_STEPS)
        at_rear = rear.mirrored(task, cuts)
        search = _Search(self._allowance / 20, self._progress and (lambda *_: self._report(0)))
        found = search.best_of([_Attempt.at(at_rear, _NO_STEPS)], steps_bound(at_rear))
        self._work += search._work
        if found is None:
            raise NotFound(exhaustive=False)
        drafts, rest = rear.worked_from_rear(task, found.drafts)
        return _Attempt.at(rest, found._replace(drafts=drafts))

    def _run_beam(
        self, attempt: _Attempt, width: int, weights: Weights, to_beat: Found | None
    ) -> Found | None:
        def goes_on(work: int) -> bool:
            self._report(work)
            return self._work + work < 1.1 * self._limit()

        beam = Beam(attempt.board, weights)
        found = beam.search(
            width, to_beat.cost if to_beat else math.inf, attempt.most_effort, goes_on
        )
        self._work += beam.work
        attempt.is_exhausted = beam.is_exhausted
        if found and (not attempt.best or found.cost < attempt.best.cost):
            attempt.best = found
            self._note_best([attempt])
        return found

    def _note_best(self, attempts: list[_Attempt]) -> None:
        for attempt in attempts:
            if attempt.cost() < (self._best.cost if self._best else math.inf):
                self._best = attempt.whole()

    def _worth_going_on(self, attempts: list[_Attempt]) -> list[_Attempt]:
        """Returns the attempts that can still improve: the better half, once there is a list.

        Until then, an attempt becomes thorough when its promising steps have run out, or seem to
        lead nowhere.
        """
        is_stuck = self._work > self._limit() / 2
        for attempt in () if self._best else attempts:
            if not attempt.board.thorough and (is_stuck or attempt.is_exhausted):
                attempt.make_thorough()
        hopeful = sorted([one for one in attempts if not one.is_exhausted], key=_Attempt.cost)
        if self._best and self._work > self._allowance / 6:
            return hopeful[: (len(hopeful) + 1) // 2]
        return hopeful

    def _limit(self) -> float:
        return self._allowance if self._best else _PATIENCE * self._allowance

    def _report(self, work: int) -> None:
        if self._progress:
            steps = len(self._best.drafts) if self._best else None
            self._progress(min(1, (self._work + work) / self._limit()), steps)


def _lists_of_trips(board: Board) -> Iterator[list[StepDraft]]:
    """Yields the steps of a plain pull of the same cars, with each idle track as the spare.

    Such a list knows nothing of room, ranks or cars in the way, so it may well not work. Where it
    does, it is hard to beat at deep cuts under a short lead.
    """
    cuts = [cut for track in range(len(board.sidings)) if (cut := _cut_on(board, track)).runs]
    sources = {cut.track for cut in cuts}
    destinations = {run.to for cut in cuts for run in cut.runs if run.to}
    if sources & destinations:
        return
    trips = [trips_for(cut, board.lead, _SPARE) for cut in cuts]
    drafts = gathered(trips, destinations, board.lead, _SPARE)
    if all(draft.track != _SPARE for draft in drafts):
        yield drafts
        return
    for spare in board.sidings:
        if spare.temporary and spare.name not in sources | destinations:
            yield [one._replace(track=spare.name) if one.track == _SPARE else one for one in drafts]


def _cut_on(board: Board, track: int) -> Cut:
    """Returns a track's cars down to the last one that leaves it."""
    runs = [
        Run(
            None if piece.home == track else board.sidings[piece.home].name,
            piece.cars,
            piece.length,
        )
        for piece in board.sidings[track].start
    ]
    while runs and runs[-1].to is None:
        runs.pop()
    if not board.lead.is_limited():
        alike = groupby(runs, lambda run: run.to)
        runs = [Run(to, sum(run.size for run in same), 0) for to, same in alike]
    return Cut(board.sidings[track].name, "head", runs)
