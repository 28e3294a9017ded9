"""The dual simplex method on the linear program over blocks.

HiGHS takes some thirty times as long over this program, since it must be handed every block as a
column. Here a row of the tableau is a difference of two running sums, and the basis has a row
for a car only once that car is overused.
"""

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.clock import Clock
from railpull._solvers.problem import Floats, Ints, Problem
from railpull._solvers.sparse.blocks import Blocks

_MOST_CAR_ROWS = 400
_SPECKS = 1e-6 * (1 + np.arange(8191) * 5063 % 8191 / 8191) ** 1.5


class DualSimplex:
    """The rows are the lines, `equation` (numbers by block, and their sum) if any, and cars.

    The columns are the blocks, and then one for the spare room in each row. In `reduced`, those
    that may not enter are infinite: the basic ones, and the spare room of an equation.
    """

    def __init__(
        self,
        problem: Problem,
        blocks: Blocks,
        counts: NDArray[np.int32],
        objective: Ints,
        equation: tuple[Ints, int] | None,
    ) -> None:
        self.problem, self.blocks, self.counts = problem, blocks, counts
        self.extra = equation[0] if equation else None
        self.values = np.array(problem.demand + ([equation[1]] if equation else []), float)
        self.equations, width = len(self.values), len(objective)
        self.cars = np.zeros(0, np.int64)
        self.inverse = np.eye(self.equations)
        self.duals = np.zeros(self.equations)
        self.most = np.zeros(self.equations)  # that the basic variable of each row may be
        self.basic = [-1] * self.equations  # its column, or -1 if it must not come back
        self.reduced = np.full(width + self.equations + _MOST_CAR_ROWS, np.inf)
        # Most blocks cost the same. Uneven specks keep the method from stalling among them.
        specks = _SPECKS[:width] if width <= len(_SPECKS) else np.resize(_SPECKS, width)
        self.reduced[:width] = (objective + 1) * specks + objective
        self.along = np.zeros(len(self.reduced))  # the pivot row of the tableau
        self.running = np.zeros(len(counts))

    def solve(self, clock: Clock) -> Floats:
        """The duals by row. If it stops short, they still give a bound."""
        with np.errstate(divide="ignore", invalid="ignore"):
            for _ in range(20 * (self.equations + 20)):
                clock.check("bounding the cost")
                # The row that is furthest out of bounds, by the steepest edge.
                excess = np.maximum(-self.values, self.values - self.most)
                scores = excess / np.sqrt(np.vecdot(self.inverse, self.inverse))
                row = int(scores.argmax())
                if not (self._pivot(row) if scores[row] > 1e-8 else self._add_car_rows()):
                    break
        return self.duals

    def _add_car_rows(self) -> bool:
        """Adds the most misused car of each segment. False if there is none, or no room."""
        problem, blocks, size = self.problem, self.blocks, len(self.values)
        basic, width = np.array(self.basic), len(blocks.first)
        is_block = (basic >= 0) & (basic < width)
        first, stop = (ends.take(basic, mode="clip") * is_block for ends in blocks[:2])
        length = len(self.counts)
        edges = np.bincount(first, self.values, length) - np.bincount(stop, self.values, length)
        spare = 1 - edges.cumsum()[:-1]
        excess = np.where(problem.named, np.abs(spare), -spare)
        cars = (excess > 1e-6).nonzero()[0]
        if not len(cars):
            return False
        cars = cars[excess[cars].argsort(kind="stable")]
        segments = (~problem.linked).cumsum()[cars]
        cars = np.array(list(dict(zip(segments.tolist(), cars.tolist(), strict=True)).values()))
        cars = cars[: _MOST_CAR_ROWS - len(self.cars)]
        inverse = np.eye(size + len(cars))
        inverse[:size, :size] = self.inverse
        inverse[size:, :size] = ((first <= cars[:, None]) & (cars[:, None] < stop)) @ -self.inverse
        self.inverse = inverse
        self.values = np.concatenate([self.values, spare[cars]])
        self.duals = np.concatenate([self.duals, np.zeros(len(cars))])
        self.cars = np.concatenate([self.cars, cars])
        named = problem.named[cars]
        self.most = np.concatenate([self.most, np.where(named, 0, np.inf)])
        self.basic += np.where(named, -1, width + size + np.arange(len(cars))).tolist()
        return len(cars) > 0

    def _pivot(self, row: int) -> bool:
        """Brings the row within bounds. False if nothing can, so that no plan exists."""
        blocks, inverse, values, cars = self.blocks, self.inverse, self.values, self.cars
        along, reduced, running = self.along, self.reduced, self.running
        width, lines = len(blocks.first), len(self.problem.demand)
        direction = inverse[row] if values.item(row) > 0 else -inverse[row]
        by_car = direction.take(self.problem.line)
        if len(cars):
            by_car[cars] += direction[self.equations :]
            along[width : width + len(direction)] = direction
        np.add.accumulate(by_car, out=running[1:])
        ends = running.take(blocks.stop, mode="clip"), running.take(blocks.first, mode="clip")
        np.subtract(*ends, along[:width])
        if self.extra is not None:
            along[:width] += direction[lines] * self.extra
        entering = int((along / reduced).argmax())
        step = reduced.item(entering) / max(along.item(entering), 1e-9)
        if along.item(entering) < 1e-9 or step == np.inf:
            return False
        along *= step
        reduced -= along
        reduced[entering] = np.inf
        if self.basic[row] >= 0:
            reduced[self.basic[row]] = step
        self.duals += step * direction

        column = np.zeros(len(values))
        if entering < width:
            first, stop = blocks.first.item(entering), blocks.stop.item(entering)
            column[:lines] = self.counts[stop] - self.counts[first]
            if self.extra is not None:
                column[lines] = self.extra[entering]
            if len(cars):
                column[self.equations :] = (first <= cars) & (cars < stop)
        else:
            column[entering - width] = 1
        column = inverse.dot(column)
        pivot = column.item(row)
        column[row] = pivot - 1
        values -= values.item(row) / pivot * column
        inverse -= column[:, None] * (inverse[row] / pivot)
        self.basic[row], self.most[row] = entering, np.inf
        return True
