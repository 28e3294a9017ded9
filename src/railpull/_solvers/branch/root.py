"""Sets up the linear program over blocks for one objective."""

from typing import NamedTuple

import numpy as np

from railpull._solvers.branch.blocks import Blocks, TooLarge
from railpull._solvers.branch.simplex import GONE, Basis, Columns, Program
from railpull._solvers.branch.tree import Layout
from railpull._solvers.problem import Floats, Ints, Problem, Totals

_MOST_ROWS = 400
_MOST_ENTRIES = 4_000_000  # of one matrix
_LARGEST_PRICE = 10**7  # at which floating point still tells a plan from one that is 1 cheaper

# Most blocks have the same price, and the simplex method would stall among them. So each price is
# lowered by a small and uneven amount, which leaves every bound true.
_PERTURBATION = 1e-5 * (1 + np.arange(8191) * 5063 % 8191 / 8191)


class Goal(NamedTuple):
    """Minimise one objective, among the plans with the `settled` totals in those before it."""

    problem: Problem
    settled: Totals
    unit: int  # the program's prices are the objective's over this

    @classmethod
    def after(cls, settled: Totals, problem: Problem) -> "Goal":
        return cls(
            problem, settled, 1 + problem.objectives[len(settled)].dearest() // _LARGEST_PRICE
        )

    @property
    def level(self) -> int:
        return len(self.settled)

    @property
    def is_rough(self) -> bool:
        """The program cannot tell near ties apart, so the search must visit them all."""
        return self.unit > 1

    @property
    def totals(self) -> Floats:
        return np.array([*self.problem.demand, *self.settled], float)

    def prices(self, blocks: Blocks) -> Floats:
        return np.asarray(blocks.prices[self.level] / self.unit, float)


def fits(rows: int, columns: int) -> bool:
    return rows <= _MOST_ROWS and rows * columns <= _MOST_ENTRIES


def program_of(goal: Goal, blocks: Blocks) -> Program:
    """A row for each order line, and for each settled objective."""
    totals, count = goal.totals, len(blocks.first)
    rows, lines = len(totals), len(goal.problem.demand)
    if not fits(rows, count):
        raise TooLarge
    matrix = np.empty((rows, count))
    _count_by_line(goal.problem, blocks, out=matrix[:lines])
    matrix[lines:] = blocks.prices[: goal.level]
    price = goal.prices(blocks) - _PERTURBATION.take(np.arange(count), mode="wrap")
    # With these duals no reduced cost is negative, so the dual simplex method can start.
    duals = np.zeros(rows)
    duals[:lines] = first_dual = -2e-5
    reduced_cost = price - first_dual * (blocks.last - blocks.first + 1)
    return Program(
        Columns(np.arange(count), matrix, price, reduced_cost),
        Basis(np.full(rows, GONE), totals.copy(), np.eye(rows), duals),
        totals,
        float(sum(goal.problem.demand)),
    )


def layout_of(goal: Goal, blocks: Blocks, run: Ints) -> Layout:
    lines = len(goal.problem.demand)
    return Layout(
        first_run=np.append(run.take(blocks.first), -1),
        last_run=np.append(run.take(blocks.last), -1),
        price=np.append(goal.prices(blocks), 0.0),
        lines=lines,
        equations=lines + goal.level,
        ties_matter=goal.is_rough,
    )


def _count_by_line(problem: Problem, blocks: Blocks, out: Floats) -> None:
    stop, cars = blocks.last + 1, len(problem.line)
    step = max(1, _MOST_ENTRIES // cars)
    for top in range(0, len(out), step):
        rows = out[top : top + step]
        before = np.zeros((len(rows), cars + 1))
        is_of_line = problem.line == np.arange(top, top + len(rows))[:, None]
        is_of_line.cumsum(axis=1, out=before[:, 1:])
        np.subtract(before.take(stop, 1), before.take(blocks.first, 1), out=rows)
