"""Sweeps with more and more room, until the cost is proved, and then the tie-break."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from railpull._solvers.clock import Clock, OutOfTime
from railpull._solvers.grouping import rank_of
from railpull._solvers.problem import Problem, Solution
from railpull._solvers.sparse.blocks import Blocks, TooWide, all_blocks, running_counts
from railpull._solvers.sparse.frontier import sweep
from railpull._solvers.sparse.options import options_within, shares_of
from railpull._solvers.sparse.relaxation import Limit, relax
from railpull._solvers.sweep.weights import Weights

_FIRST_WIDTH, _GROWTH = 200, 5  # the states that a pass keeps at each stage, and its blocks
_BLOCKS_GROWTH = 2  # while states are short too, more options would only dilute them
_FEW_BLOCKS = 0.5  # for each car; so few make a small integer program
_MOST_BRANCH_BLOCKS = 10_000  # with 70,000, HiGHS needs over 1 GB within a minute
_WORK_BEFORE_BRANCHING, _WORK_FOR_ANY_PLAN = 5e8, 2e8
_EXACT_IN_FLOATS = 2**50


class _Goal(NamedTuple):
    doing: str
    first_room: float  # as a share of the mean block
    branch_blocks: int  # for each car; with more, the paper's model does better


_COST = _Goal("proving the least cost", 1 / 8, 2)
# The plan that proved the cost has a good tie-break already, so that search starts just below it.
_TIE = _Goal("choosing among the cheapest plans", math.inf, 10)


class Search:
    """`work` is an allowance of arithmetic, not of time, so that every run decides alike."""

    def __init__(
        self, problem: Problem, weights: Weights, clock: Clock, work: float, *, may_branch: bool
    ) -> None:
        self.problem, self.weights, self.clock = problem, weights, clock
        self.allowance, self.may_branch = work, may_branch
        self.work, self.branched = 0, False
        self.cars: list[int] | None = None
        self.best = (problem.cost_ceiling() + 1, 0)  # the cost and the tie-break of `cars`
        self.bounds = [0, 0]

    def run(self) -> tuple[Solution, bool]:
        """What was found and proved, and whether the search came to its end."""
        try:
            self._run()
        except (TooWide, OutOfTime):
            return Solution(self.cars, self.bounds[0]), False
        return Solution(self.cars, None if self.cars is None else self.best[0]), True

    def _run(self) -> None:
        problem, scale = self.problem, self.weights.scale
        if max(self.best[0], scale) > _EXACT_IN_FLOATS:
            raise TooWide
        self.counts = running_counts(problem)
        blocks = all_blocks(problem, self.weights)
        if not len(blocks.first):
            return
        cost = blocks.weight // scale
        by_cost = Limit(relax(problem, blocks, self.counts, cost, self.clock), self.best[0])
        if self._deepen(blocks, [by_cost]) or not self.best[1]:
            return
        # The cost is proved, but the pass that found it did not see every plan of that cost.
        by_cost = by_cost._replace(ceiling=self.best[0])
        useful = shares_of([by_cost]) <= 1
        blocks, by_cost = blocks.where(useful), by_cost.where(useful)
        by_tie = relax(problem, blocks, self.counts, blocks.weight % scale, self.clock, by_cost)
        self._deepen(blocks, [by_cost, Limit(by_tie, self.best[1])])

    def _deepen(self, blocks: Blocks, limits: list[Limit]) -> bool:
        """Proves the objective of the last limit. True if the tie-break was settled with it."""
        part, relaxed = len(limits) - 1, limits[-1].relaxation
        goal, bounds = (_COST, _TIE)[part], self.bounds
        step = int(np.gcd.reduce(relaxed.objective)) or 1  # every plan is a multiple of it
        room = goal.first_room * max(1, relaxed.objective.sum(dtype=float) / len(relaxed.objective))
        bounds[part] = max(0, math.floor(relaxed.floor / step + 1) * step)
        while bounds[part] < self.best[part]:
            ceiling = max(bounds[part], int(min(relaxed.floor + room, self.best[part] - 1)))
            ceiling -= ceiling % step
            limits[-1] = Limit(relaxed, ceiling)
            for cars, complete in self._attempts(blocks, limits, goal):
                if cars is not None and (found := rank_of(self.problem, cars)) < self.best:
                    self.best, self.cars = found, cars
                met = self.cars is not None and self.best[part] <= ceiling
                if complete:
                    bounds[part] = min(self.best[part], ceiling + step)
                    room = 1.5 * max(room, ceiling - relaxed.floor)
                if complete and met:
                    return not self.branched
                if complete or met:
                    break
            else:
                raise TooWide
        return False

    def _attempts(
        self, blocks: Blocks, limits: list[Limit], goal: _Goal
    ) -> Iterator[tuple[list[int] | None, bool]]:
        """Ever wider searches within the limits: a plan, and whether none was overlooked."""
        problem, useful = self.problem, shares_of(limits) <= 1
        count, cars = np.count_nonzero(useful), np.count_nonzero(problem.line >= 0)
        fits = self.may_branch and count <= _MOST_BRANCH_BLOCKS
        few = fits and count <= _FEW_BLOCKS * cars
        if not self.branched:
            allowance = min(self.allowance, _WORK_BEFORE_BRANCHING if few else math.inf)
            yield from self._sweeps(blocks, limits, goal, allowance)
        blocks_per_car = goal.branch_blocks if self.branched or goal is _TIE else _FEW_BLOCKS
        if fits and count <= blocks_per_car * cars:
            from railpull._solvers.sparse.block_mip import best_blocks  # HiGHS is slow to load

            self.branched = True
            objectives = [(limit.relaxation.objective[useful], limit.ceiling) for limit in limits]
            yield best_blocks(problem, blocks.where(useful), self.counts, objectives, self.clock)
        elif self.may_branch and self.cars is None:
            yield self._any_plan(blocks, limits[0]), False

    def _any_plan(self, blocks: Blocks, limit: Limit) -> list[int] | None:
        """A plan a little above the limit. It is a far better start than a rule of thumb's."""
        relaxed, ceiling = limit
        for more in (0.5, 1, 2):
            wider = Limit(relaxed, ceiling + math.ceil(more * relaxed.objective.mean()))
            for cars, _ in self._sweeps(blocks, [wider], _COST, self.work + _WORK_FOR_ANY_PLAN):
                if cars:
                    return cars
        return None

    def _sweeps(
        self, blocks: Blocks, limits: list[Limit], goal: _Goal, allowance: float
    ) -> Iterator[tuple[list[int] | None, bool]]:
        """Ever wider passes, while the work of the next is likely to stay within the allowance."""
        shares = shares_of(limits)
        count = np.count_nonzero(shares <= 1)
        width = best_few = _FIRST_WIDTH
        with suppress(TooWide):
            while True:
                self.clock.check(goal.doing)
                # A plan is likeliest among the options of least slack, so those come first.
                share = 1 if count <= best_few else float(np.partition(shares, best_few)[best_few])
                options = options_within(self.problem, blocks, self.counts, limits, share)
                left = allowance - self.work
                found = sweep(options, self.problem.demand, width, left, self.clock, goal.doing)
                self.work += found.work
                yield found.cars, found.complete and share == 1
                if (found.complete and share == 1) or self.work + found.work * _GROWTH > allowance:
                    return
                best_few *= _GROWTH if found.complete else _BLOCKS_GROWTH
                width *= 1 if found.complete else _GROWTH
