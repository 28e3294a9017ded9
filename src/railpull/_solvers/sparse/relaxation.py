"""A lower bound from the linear program over blocks, and what each choice adds to it.

The program takes fractions of blocks that meet the demand and use no car more than once. Its
dual gives each line a worth and each car a toll. For any plan whatever,

    objective >= floor + the slack of its blocks + the tolls of the cars that it leaves,

and no term after the floor is negative. That holds for any worths and tolls, so an error in the
simplex method can make the search slower, but never wrong.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.clock import Clock
from railpull._solvers.problem import Bools, Floats, Ints, Problem, largest
from railpull._solvers.sparse.blocks import Blocks, running_sum
from railpull._solvers.sparse.simplex import DualSimplex


class Relaxation(NamedTuple):
    objective: Ints  # by block
    floor: float  # strictly below the objective of every plan
    slack: Floats  # by block
    tolls: Floats  # the running sum: entry k is for leaving all cars before car k


class Limit(NamedTuple):
    """The plans of interest have at most `ceiling` in the objective that was relaxed."""

    relaxation: Relaxation
    ceiling: int

    @property
    def room(self) -> float:
        return self.ceiling - self.relaxation.floor

    def where(self, kept: Bools) -> "Limit":
        objective, floor, slack, tolls = self.relaxation
        return Limit(Relaxation(objective[kept], floor, slack[kept], tolls), self.ceiling)


def relax(
    problem: Problem,
    blocks: Blocks,
    counts: NDArray[np.int32],
    objective: Ints,
    clock: Clock,
    budget: Limit | None = None,
) -> Relaxation:
    """With a `budget`, the bound is for the plans that meet its ceiling exactly."""
    equation = budget and (budget.relaxation.objective, budget.ceiling)
    simplex = DualSimplex(problem, blocks, counts, objective, equation)
    duals, lines = simplex.solve(clock), len(problem.demand)
    tolls, cars = np.zeros(len(problem.line)), simplex.cars
    named = problem.named[cars]  # such a car is never left, so its toll may be negative
    paid = np.maximum(-duals[simplex.equations :], np.where(named, -np.inf, 0))
    tolls[cars] = paid
    worth = running_sum(duals[:lines].take(problem.line) - tolls)
    tolls[cars[named]] = 0
    slack = objective - (worth.take(blocks.stop) - worth.take(blocks.first))
    floor = duals[:lines] @ problem.demand - paid.sum()
    size = np.abs(duals).sum() * len(tolls) + largest(objective) + 1
    if budget:
        slack -= duals[lines] * budget.relaxation.objective
        floor += duals[lines] * budget.ceiling
        size += abs(duals[lines]) * max(budget.ceiling, budget.relaxation.objective.max())
    # Lifting every block keeps slack from being negative, and covers rounding. A plan has no more
    # blocks than cars, so the floor gives back that many lifts.
    lift = max(0, -slack.item(slack.argmin()))
    floor -= (lift + size * 1e-12) * (sum(problem.demand) + 1)
    slack += lift
    return Relaxation(objective, float(floor), slack, running_sum(tolls))
