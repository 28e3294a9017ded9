"""A lower bound from the linear program over blocks, and what each choice adds to it.

The program takes fractions of blocks that meet the demand and use no car more than once. Its
dual gives each line a worth and each car a toll. For any plan whatever,

    objective >= floor + the slack of its blocks + the tolls of the cars that it leaves,

and no term after the floor is negative. That holds for any worths and tolls, so an error in the
simplex method below can make the search slower, but never wrong.

HiGHS takes some thirty times as long over this program, since it must be handed every block as a
column. Here a row of the tableau is a difference of two running sums.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.clock import Clock
from railpull._solvers.problem import Bools, Floats, Ints, Problem
from railpull._solvers.sparse.blocks import Blocks

_MOST_CAR_ROWS = 400
_TINY = 1e-9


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
    simplex = _DualSimplex(problem, blocks, counts, objective, budget)
    for turn in range(20 * (len(problem.demand) + 20)):
        if turn % 4 == 0:
            clock.check("bounding the cost")
        row = simplex.worst_row()
        if not (simplex.add_car_rows() if row is None else simplex.pivot(row)):
            break

    duals, lines = simplex.duals[: simplex.size], len(problem.demand)
    tolls = np.zeros(len(problem.line))
    tolls[simplex.cars] = -duals[simplex.equations :]
    np.maximum(tolls, 0, out=tolls, where=~problem.named)  # a named car is never left
    worth = np.append(0, (duals[:lines][problem.line] - tolls).cumsum())
    slack = objective - (worth[blocks.stop] - worth[blocks.first])
    floor = duals[:lines] @ problem.demand - tolls.sum()
    size = np.abs(worth).max() + np.abs(tolls).sum() + objective.max() + 1
    if budget:
        slack -= duals[lines] * budget.relaxation.objective
        floor += duals[lines] * budget.ceiling
        size += abs(duals[lines]) * max(budget.ceiling, budget.relaxation.objective.max())
    # Lifting every block keeps slack from being negative, and covers rounding. A plan has no more
    # blocks than cars, so the floor gives back that many lifts.
    rounding = size * (len(tolls) + 100) * 1e-15
    lift = max(0, -slack.min())
    floor -= (lift + rounding) * (sum(problem.demand) + 1)
    leaving = np.append(0, (tolls * ~problem.named).cumsum())
    return Relaxation(objective, float(floor), slack + lift, leaving)


class _DualSimplex:
    """Starts from no blocks and no worth. A car gets its row only once it is overused.

    The columns are the blocks, and then one for the spare room in each row.
    """

    def __init__(
        self,
        problem: Problem,
        blocks: Blocks,
        counts: NDArray[np.int32],
        objective: Ints,
        budget: Limit | None,
    ) -> None:
        self.problem, self.blocks, self.counts, self.budget = problem, blocks, counts, budget
        self.size = self.equations = len(problem.demand) + bool(budget)
        self.cars = np.zeros(0, np.int64)
        most = self.size + _MOST_CAR_ROWS
        self.inverse = np.eye(self.size)
        self.values = np.array(problem.demand + ([budget.ceiling] if budget else []), float)
        self.duals = np.zeros(most)
        self.first, self.stop = np.zeros((2, most), np.int64)  # of the block that is basic in a row
        self.must_vanish = np.ones(most, bool)  # what is basic in the row is spare room it lacks
        # Most blocks cost the same. Uneven specks keep the method from stalling among them.
        specks = 1 + np.arange(len(objective)) * 40503 % 65536 / 65536
        self.reduced = np.append(objective + (objective + 1) * 1e-6 * specks, np.ones(most))
        self.tableau_row = np.zeros_like(self.reduced)
        self.running = np.zeros(len(counts))

    def worst_row(self) -> int | None:
        """The row that is most out of bounds, by the steepest edge."""
        values = self.values
        excess = np.where(self.must_vanish[: self.size], values, np.minimum(values, 0))
        scores = excess * excess / (self.inverse * self.inverse).sum(axis=1)
        row = int(scores.argmax())
        return row if scores[row] > 1e-14 else None

    def add_car_rows(self) -> bool:
        """Adds the most misused car of each segment. False if there is none, or no room."""
        size, problem, length = self.size, self.problem, len(self.counts)
        first, stop = self.first[:size], self.stop[:size]
        edges = np.bincount(first, self.values, length) - np.bincount(stop, self.values, length)
        spare = 1 - edges.cumsum()[:-1]
        excess = np.where(problem.named, np.abs(spare), -spare)
        cars = (excess > 1e-6).nonzero()[0]
        if not len(cars):
            return False
        cars = cars[excess[cars].argsort(kind="stable")]
        segments = (~problem.linked).cumsum()[cars]
        cars = np.array(list(dict(zip(segments.tolist(), cars.tolist(), strict=True)).values()))
        if size + len(cars) > len(self.duals):
            return False
        self.size += len(cars)
        inverse = np.eye(self.size)
        inverse[:size, :size] = self.inverse
        inverse[size:, :size] = ((first <= cars[:, None]) & (cars[:, None] < stop)) @ -self.inverse
        self.inverse = inverse
        self.values = np.append(self.values, spare[cars])
        self.cars = np.append(self.cars, cars)
        self.must_vanish[size : self.size] = problem.named[cars]
        self.reduced[len(self.blocks.first) :][size : self.size] = 0
        return True

    def pivot(self, row: int) -> bool:
        """Brings the row within bounds. False if nothing can, so that no plan exists."""
        blocks, inverse, values, cars = self.blocks, self.inverse, self.values, self.cars
        width, lines = len(blocks.first), len(self.problem.demand)
        direction = inverse[row] if values[row] > 0 else -inverse[row]
        along = self.tableau_row
        by_car = direction.take(self.problem.line)
        if len(cars):
            by_car[cars] += direction[self.equations :]
            spare = direction[self.equations :] * ~self.problem.named[cars]
            along[width + self.equations : width + self.size] = spare
        by_car.cumsum(out=self.running[1:])
        np.subtract(self.running.take(blocks.stop), self.running.take(blocks.first), along[:width])
        if self.budget:
            along[:width] += direction[lines] * self.budget.relaxation.objective
        ratios = (along - _TINY) / (self.reduced + 1e-12)
        entering = int(ratios.argmax())
        if ratios[entering] <= 0:
            return False
        step = self.reduced[entering] / along[entering]
        self.reduced -= step * along
        np.abs(self.reduced, out=self.reduced)
        self.duals[: self.size] += step * direction

        column, first, stop = np.zeros(self.size), 0, 0
        if entering < width:
            first, stop = blocks.first.item(entering), blocks.stop.item(entering)
            column[:lines] = self.counts[stop] - self.counts[first]
            if self.budget:
                column[lines] = self.budget.relaxation.objective[entering]
            if len(cars):
                column[self.equations :] = (first <= cars) & (cars < stop)
        else:
            column[entering - width] = 1
        column = inverse @ column
        pivot = column[row]
        column[row] -= 1
        column /= pivot
        values -= values[row] * column
        inverse -= column[:, None] * inverse[row]
        self.first[row], self.stop[row], self.must_vanish[row] = first, stop, False
        return True
