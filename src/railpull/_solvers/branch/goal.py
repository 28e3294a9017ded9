"""The objective that is being minimised, and how far that has come."""

import numpy as np

from railpull._solvers.branch.blocks import Blocks
from railpull._solvers.problem import Floats, Problem, Solution, totals_of

_LARGEST_PRICE = 10**7  # at which floating point still tells a plan from one that is 1 cheaper


class Goal:
    """The least total in one objective, among the plans that are best in those before it.

    Totals and bounds are whole numbers. The linear program sees them divided by `scale`.
    """

    def __init__(self, problem: Problem, level: int, known: Solution) -> None:
        self.problem, self.level, self.cars = problem, level, known.cars
        self.totals = () if known.cars is None else totals_of(problem, known.cars)
        self.settled = self.totals[:level]
        self.bound = (*(known.bound or ()), 0)[level]
        dearest = problem.objectives[level].dearest()
        self._above_any_plan = sum(problem.demand) * dearest + 1
        self.scale = 1 + dearest // _LARGEST_PRICE

    @property
    def is_rough(self) -> bool:
        """The program cannot tell near ties apart, so the search must visit them all."""
        return self.scale > 1

    @property
    def best(self) -> int:
        return self._above_any_plan if self.cars is None else self.totals[self.level]

    @property
    def cutoff(self) -> int:
        """The highest total that is still of interest."""
        return self.best if self.is_rough else self.best - 1

    def offer(self, cars: list[int]) -> None:
        totals = totals_of(self.problem, cars)
        if self.cars is None or totals < self.totals:
            self.cars, self.totals = cars, totals

    def raise_bound(self, bound: int) -> None:
        self.bound = max(self.bound, min(bound, self.best))

    def least_total_from(self, floor: float) -> int:
        """Rounds a bound of the program up, exactly."""
        if not 0 < floor < np.inf:
            return self.cutoff + 1 if floor > 0 else 0
        numerator, denominator = float(floor).as_integer_ratio()
        return -(-numerator * self.scale // denominator)

    def right_hand_side(self) -> Floats:
        return np.array([*self.problem.demand, *self.settled], float)

    def prices(self, blocks: Blocks) -> Floats:
        return np.asarray(blocks.prices[self.level] / self.scale, float)
