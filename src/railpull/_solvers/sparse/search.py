"""Sweeps with more and more room, until the cost is proved, and then the tie-break."""

import math

import numpy as np

from railpull._solvers.clock import Clock, OutOfTime
from railpull._solvers.grouping import rank_of
from railpull._solvers.problem import Problem, Solution
from railpull._solvers.sparse.blocks import Blocks, TooWide, all_blocks, running_counts
from railpull._solvers.sparse.frontier import sweep
from railpull._solvers.sparse.options import options_within, shares_of
from railpull._solvers.sparse.relaxation import Limit, relax
from railpull._solvers.sweep.weights import Weights

_FIRST_WIDTH, _GROWTH = 100, 5  # states kept at each stage
_BLOCKS_PER_STATE = 4
_FIRST_ROOM, _ROOM_GROWTH = (1 / 8, 1 / 2), (1.5, 2)  # for the cost, and the tie-break
_WORK_BEFORE_BRANCHING = 5e8
_STATES = ("proving the least cost", "choosing among the cheapest plans")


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
        self.counts = running_counts(problem)
        blocks = all_blocks(problem, self.weights.prices)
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
        step = int(np.gcd.reduce(relaxed.objective)) or 1  # every plan is a multiple of it
        bounds, width, room = (
            self.bounds,
            _FIRST_WIDTH,
            float(relaxed.objective.mean()) * _FIRST_ROOM[part],
        )
        bounds[part] = max(0, math.floor(relaxed.floor / step + 1) * step)
        while bounds[part] < self.best[part]:
            ceiling = max(bounds[part], int(min(relaxed.floor + room, self.best[part] - 1)))
            ceiling -= ceiling % step
            limits[-1] = Limit(relaxed, ceiling)
            cars, complete = self._attempt(blocks, limits, width)
            if cars is not None:
                found = rank_of(self.problem, cars)
                if found < self.best:
                    self.best, self.cars = found, cars
            if complete:
                bounds[part] = min(self.best[part], ceiling + step)
                if self.cars is not None and self.best[part] <= ceiling:
                    return not self.branched
                room = _ROOM_GROWTH[part] * max(room, ceiling - relaxed.floor)
                width = max(_FIRST_WIDTH, width // _GROWTH if part else 0)
            elif self.best[part] > ceiling:
                width *= _GROWTH
        return False

    def _attempt(
        self, blocks: Blocks, limits: list[Limit], width: int
    ) -> tuple[list[int] | None, bool]:
        """A plan within the limits, and whether it is sure that none was overlooked."""
        state, shares = _STATES[len(limits) - 1], shares_of(limits)
        self.clock.check(state)
        useful = shares <= 1
        count = int(np.count_nonzero(useful))
        # With more blocks than this, the paper's model of two variables a car does better.
        usable = np.count_nonzero(self.problem.line >= 0)
        may_branch = self.may_branch and count <= (2, 10)[len(limits) - 1] * usable
        few = may_branch and 2 * count <= usable
        allowance = min(self.allowance, _WORK_BEFORE_BRANCHING) if few else self.allowance
        if not self.branched:
            # A narrow pass is a search for a plan, which is likeliest among options of least slack.
            most = int(width * _BLOCKS_PER_STATE)
            share = 1 if count <= most else float(np.partition(shares, most)[most])
            try:
                options = options_within(self.problem, blocks, self.counts, limits, share)
                if options is None:
                    return None, share == 1
                cars, complete, work = sweep(
                    options, self.problem.demand, width, allowance - self.work, self.clock, state
                )
                self.work += work
                return cars, complete and share == 1
            except TooWide:
                pass
        if not may_branch:
            raise TooWide
        from railpull._solvers.sparse.block_mip import best_blocks  # HiGHS is slow to load

        self.branched = True
        objectives = [(limit.relaxation.objective[useful], limit.ceiling) for limit in limits]
        cars, complete = best_blocks(
            self.problem, blocks.where(useful), self.counts, objectives, self.clock
        )
        self.may_branch = complete  # or else HiGHS ran out of time, or failed
        return cars, complete
