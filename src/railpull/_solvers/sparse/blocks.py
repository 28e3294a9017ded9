"""Lists every block that a plan could use."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.problem import Bools, Ints, Problem
from railpull._solvers.sweep.weights import Weights

_MOST_BLOCKS = 2_000_000
_MOST_LINES = 600  # the simplex method keeps a dense inverse
_MOST_COUNTS = 20_000_000


class TooWide(Exception):
    """The sparse sweep would need more memory or work than it is allowed."""


class Blocks(NamedTuple):
    """Block i holds the cars from `first[i]` up to but not including `stop[i]`, in yard order."""

    first: Ints
    stop: Ints
    weight: Ints  # from the cheaper end

    def where(self, kept: Bools) -> "Blocks":
        at = kept.nonzero()[0]
        return Blocks(self.first[at], self.stop[at], self.weight[at])


def all_blocks(problem: Problem, weights: Weights) -> Blocks:
    """The blocks that obey the rules and hold no more of any line than its demand."""
    cars = np.arange(len(problem.line))
    # A block inside one run can slide to its front, or into the block before it. So a block that
    # begins elsewhere in a run must reach the next.
    edge, prices = weights.runs.edge, weights.prices
    shortest = np.where(edge[:-1], cars, edge.nonzero()[0].take(edge[:-1].cumsum()))
    # `earliest_starts` never falls, so the blocks from one car end in one stretch.
    sizes = np.maximum(earliest_starts(problem).searchsorted(cars, "right") - shortest, 0)
    if sizes.sum() > _MOST_BLOCKS:
        raise TooWide
    first, last = ranges(shortest, sizes)
    before = running_sum(prices.each)
    by_first, by_last = prices.opening - before[:-1], prices.closing + before[1:]
    if len(problem.reach) == 1 and not problem.coupled.any():
        return Blocks(first, last + 1, by_first[0].repeat(sizes) + by_last[0].take(last))
    never = np.iinfo(np.int64).max
    weight = np.full(len(first), never)
    may_close = ~np.append(problem.coupled[1:], False)
    for reach, opening, closing in zip(problem.reach, by_first, by_last, strict=True):
        allowed = (reach & ~problem.coupled)[first] & (reach & may_close)[last]
        np.minimum(weight, opening[first] + closing[last], out=weight, where=allowed)
    return Blocks(first, last + 1, weight).where(weight < never)


def earliest_starts(problem: Problem) -> Ints:
    """For each car, the lowest car that can share a block with it; the next, if it has none."""
    line, cars = problem.line, np.arange(len(problem.line))
    by_line = line.argsort(kind="stable")
    # A block that holds a car must start after the like car that would be one too many.
    back = cars - np.array(problem.demand)[line[by_line]]
    surplus = np.empty_like(cars)
    surplus[by_line] = by_line.take(back, mode="wrap")
    start = (surplus + 1) * ((line[surplus] == line) & (surplus < cars))
    return np.maximum.accumulate(np.where(problem.linked, start, cars + (line < 0)))


def running_counts(problem: Problem) -> NDArray[np.int32]:
    """Row k counts, for each line, its cars before car k."""
    cars, lines = len(problem.line), len(problem.demand)
    if lines > _MOST_LINES or cars * lines > _MOST_COUNTS:
        raise TooWide
    counts = np.zeros((cars + 1, lines), np.int32)
    usable = (problem.line >= 0).nonzero()[0]
    counts[usable + 1, problem.line[usable]] = 1
    np.add.accumulate(counts, out=counts, dtype=np.int32)
    return counts


def running_sum(numbers: NDArray[Any]) -> NDArray[Any]:
    """Entry k is the sum of the numbers before the k-th."""
    sums = np.zeros(len(numbers) + 1, numbers.dtype)
    np.add.accumulate(numbers, out=sums[1:])
    return sums


def ranges(starts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """All of `range(starts[i], starts[i] + sizes[i])` in a row, and before that each one's i."""
    owner = np.arange(len(sizes)).repeat(sizes)
    return owner, np.arange(len(owner)) + (starts + sizes - sizes.cumsum()).repeat(sizes)
