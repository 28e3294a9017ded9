"""Finds the few blocks that can matter, among more than a program should hold."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.branch.blocks import Blocks
from railpull._solvers.branch.effort import Effort
from railpull._solvers.branch.goal import Goal
from railpull._solvers.branch.root import program_of
from railpull._solvers.branch.simplex import ROUNDING
from railpull._solvers.problem import Floats, Ints

_BATCH = 1000  # blocks that join the program in a round
_MOST_ROUNDS = 40
_ALIKE = 3  # blocks with the same cars by line, after which the others have their turn
_PRICED_OUT = -1e-4  # a reduced cost above this is only the perturbation


def least_totals(goal: Goal, blocks: Blocks, duals: Floats) -> Floats:
    """By block: no plan that has it totals less. Like `checked_bound`, true for any duals."""
    reduced_cost, error = _reduced_costs(goal, blocks, duals)
    floor = (duals * goal.right_hand_side()).sum() - error
    if not np.isfinite(floor):
        return np.full(len(reduced_cost), -np.inf)
    least: Floats = floor + sum(goal.problem.demand) * reduced_cost.min(initial=0) + reduced_cost
    return least


def sifted_duals(goal: Goal, blocks: Blocks, effort: Effort) -> Floats:
    """Solves the program on a sample, adds the blocks that its duals undervalue, and repeats."""
    sample = np.arange(0, len(blocks.first), 1 + len(blocks.first) // _BATCH)
    for _ in range(_MOST_ROUNDS):
        duals = effort.solve(program_of(goal, blocks.only(sample)), goal.cutoff / goal.scale).duals
        reduced_cost, _ = _reduced_costs(goal, blocks, duals)
        undervalued = (reduced_cost < _PRICED_OUT).nonzero()[0]
        if not len(undervalued):
            break
        best = most_promising(goal, blocks.only(undervalued), reduced_cost[undervalued], _BATCH)
        sample = np.union1d(sample, undervalued[best])
    return duals


def most_promising(goal: Goal, blocks: Blocks, scores: Floats, count: int) -> Ints:
    """The blocks with the lowest scores, in yard order. Like blocks do not crowd out the others."""
    if len(scores) <= count:
        return np.arange(len(scores))
    near = (scores <= np.partition(scores, at := min(30 * count, len(scores) - 1))[at]).nonzero()[0]
    near = near[scores[near].argsort(kind="stable")]
    # Blocks with the same cars by line have the same sum of arbitrary numbers by line.
    marks = np.random.default_rng(0).integers(2**62, size=len(goal.problem.demand))
    contents = _sums(marks[goal.problem.line], blocks.only(near))
    by_content = contents.argsort(kind="stable")
    in_order = contents[by_content]
    like_ones_before = np.empty_like(near)
    like_ones_before[by_content] = np.arange(len(near)) - in_order.searchsorted(in_order)
    return np.sort(near[(like_ones_before >= _ALIKE).argsort(kind="stable")[:count]])


def _reduced_costs(goal: Goal, blocks: Blocks, duals: Floats) -> tuple[Floats, float]:
    """And the most by which rounding can have changed a plan's total."""
    problem, lines = goal.problem, len(goal.problem.demand)
    by_car, prices = duals[:lines].take(problem.line), goal.prices(blocks)
    reduced_cost = prices - _sums(by_car, blocks)
    for dual, settled_prices in zip(duals[lines:], blocks.prices, strict=False):
        reduced_cost -= dual * settled_prices.astype(float)
    # Each car of a plan brings one rounding of a running sum, and each block a few of its price.
    cars = sum(problem.demand)
    error = cars * 2.0**-50 * (np.abs(by_car).sum() + prices.max(initial=0))
    return reduced_cost, error + ROUNDING * (np.abs(duals) * goal.right_hand_side()).sum()


def _sums(by_car: NDArray[Any], blocks: Blocks) -> NDArray[Any]:
    before = np.zeros(len(by_car) + 1, by_car.dtype)
    by_car.cumsum(out=before[1:])
    sums: NDArray[Any] = before[1:].take(blocks.last) - before.take(blocks.first)
    return sums
