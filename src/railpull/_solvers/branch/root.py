"""Sets up the linear program over blocks for one objective."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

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
    matrix[:lines] = _counts_by_line(goal.problem, blocks).T
    matrix[lines:] = blocks.prices[: goal.level]
    lowered_by = _PERTURBATION if count <= len(_PERTURBATION) else np.resize(_PERTURBATION, count)
    price = goal.prices(blocks) - lowered_by[:count]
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
        first_run=np.concatenate([run.take(blocks.first), [-1]]),
        last_run=np.concatenate([run.take(blocks.last), [-1]]),
        price=np.concatenate([goal.prices(blocks), [0.0]]),
        lines=lines,
        equations=lines + goal.level,
        ties_matter=goal.is_rough,
    )


def _counts_by_line(problem: Problem, blocks: Blocks) -> NDArray[Any]:
    """By block and line. The running counts may overflow, since their differences do not."""
    cars, dtype = len(problem.line), np.min_scalar_type(max(problem.demand))
    before = np.zeros((cars + 1, len(problem.demand) + 1), dtype)
    before[np.arange(1, cars + 1), problem.line] = 1  # the last column is for cars of no line
    np.add.accumulate(before, out=before, dtype=dtype)
    counts: NDArray[Any] = before[1:].take(blocks.last, 0) - before.take(blocks.first, 0)
    return counts[:, :-1]
