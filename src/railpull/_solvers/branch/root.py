"""Sets up the linear program over blocks for one objective, and solves it with cuts."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.branch.blocks import Blocks, Runs, TooLarge, run_of_each_car
from railpull._solvers.branch.cuts import overlap_cuts, rounding_cuts, with_cuts
from railpull._solvers.branch.effort import Effort
from railpull._solvers.branch.goal import Goal
from railpull._solvers.branch.simplex import GONE, Basis, Columns, Program
from railpull._solvers.branch.tree import Layout, Node
from railpull._solvers.problem import Floats, Ints, Problem

_MOST_ROWS = 400
_MOST_ENTRIES = 4_000_000  # of one matrix
_MOST_CUT_ROUNDS = 20
_MANY_CARS = 70.0  # in lots. With fewer still wanted, branching on whole blocks is quicker.

# Most blocks have the same price, and the simplex method would stall among them. So each price is
# lowered by a small and uneven amount, which leaves every bound true.
_PERTURBATION = 1e-5 * (1 + np.arange(8191) * 5063 % 8191 / 8191)


class Root(NamedTuple):
    blocks: Blocks
    layout: Layout
    node: Node
    floor: float  # of every plan from these blocks
    duals_before_cuts: Floats


def solved_root(goal: Goal, blocks: Blocks, runs: Runs, effort: Effort) -> Root:
    problem = goal.problem
    comes_in_lots = 2 * run_of_each_car(problem, objectives=())[-1] < len(problem.line)
    program, layout = program_of(goal, blocks), _layout_of(goal, blocks, runs, comes_in_lots)
    cutoff = goal.cutoff / goal.scale
    floor, duals = effort.solve(program, cutoff).floor, program.basis.duals.copy()
    for _ in range(_MOST_CUT_ROUNDS):
        if floor > cutoff:
            break
        cuts = [*overlap_cuts(program, layout)]
        if comes_in_lots or problem.coupled.any():  # among shuffled cars they are seldom broken
            cuts += rounding_cuts(program, layout)
        if not cuts or not fits(len(program.rest) + len(cuts), len(blocks.first)):
            break
        program = with_cuts(program, cuts)
        floor = max(floor, effort.solve(program, cutoff).floor)
    layout = layout._replace(root_rows=len(program.rest))
    return Root(blocks, layout, Node(program, np.zeros(0, np.int64), 0.0), max(floor, 0.0), duals)


def fits(rows: int, columns: int) -> bool:
    return rows <= _MOST_ROWS and rows * columns <= _MOST_ENTRIES


def program_of(goal: Goal, blocks: Blocks) -> Program:
    """A row for each order line, and for each settled objective."""
    totals, count = goal.right_hand_side(), len(blocks.first)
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


def _layout_of(goal: Goal, blocks: Blocks, runs: Runs, comes_in_lots: bool) -> Layout:
    """Where cars come in lots, a lot's group has the blocks that start in it.

    Among shuffled cars it also has all that go on to the next lot, since a good block there has
    many near copies that lack a car at either end.
    """
    lines, (run, lot), (first, last, _) = len(goal.problem.demand), runs, blocks
    first_lot, last_lot = lot.take(first), lot.take(last)
    if lot is not run:  # a block inside a lot counts as having all of it
        stops, inside = np.bincount(lot).cumsum(), first_lot == last_lot
        first = np.where(inside, stops[first_lot - 1], first)
        last = np.where(inside, stops[first_lot] - 1, last)
    last_group = first_lot if comes_in_lots else np.maximum(first_lot, last_lot - 1)

    def with_slack(by_block: Ints) -> Ints:
        return np.concatenate([by_block, [-1]])

    return Layout(
        first_run=with_slack(run.take(first)),
        last_run=with_slack(run.take(last)),
        first_lot=with_slack(first_lot),
        last_lot=with_slack(last_lot),
        last_group=with_slack(last_group),
        price=np.concatenate([goal.prices(blocks), [0.0]]),
        lines=lines,
        equations=lines + goal.level,
        root_rows=lines + goal.level,
        ties_matter=goal.is_rough,
        many_cars=_MANY_CARS if comes_in_lots else 0.0,
    )


def _counts_by_line(problem: Problem, blocks: Blocks) -> NDArray[Any]:
    """By block and line. The running counts may overflow, since their differences do not."""
    cars, dtype = len(problem.line), np.min_scalar_type(max(problem.demand))
    if cars * len(problem.demand) > 20 * _MOST_ENTRIES:
        raise TooLarge
    before = np.zeros((cars + 1, len(problem.demand) + 1), dtype)
    before[np.arange(1, cars + 1), problem.line] = 1  # the last column is for cars of no line
    np.add.accumulate(before, out=before, dtype=dtype)
    counts: NDArray[Any] = before[1:].take(blocks.last, 0) - before.take(blocks.first, 0)
    return counts[:, :-1]
