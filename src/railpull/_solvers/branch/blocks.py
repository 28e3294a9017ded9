"""Lists every block that a best plan needs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from railpull._solvers.problem import HEAD, REAR, Bools, Ints, Prices, Problem, earliest_firsts

_MOST_BLOCKS = 2_500_000


class TooLarge(Exception):
    """The search would not fit in memory."""


class Blocks(NamedTuple):
    """Block i holds the cars from `first[i]` to `last[i]`."""

    first: Ints
    last: Ints
    prices: Ints  # by objective and block, from the better end

    def only(self, kept: Ints) -> "Blocks":
        return Blocks(self.first.take(kept), self.last.take(kept), self.prices.take(kept, 1))

    def where(self, kept: Bools) -> "Blocks":
        return self.only(kept.nonzero()[0])

    def cars(self, chosen: Ints) -> list[int]:
        ends = zip(self.first[chosen].tolist(), self.last[chosen].tolist(), strict=True)
        return sorted([car for first, last in ends for car in range(first, last + 1)])


def with_named_cars_as_lines(problem: Problem) -> Problem:
    """A named car is an order line of its own, which only that car can serve."""
    if not problem.named.any():
        return problem
    left = problem.demand - problem.count_by_line(problem.named)
    line = np.where(left[problem.line] > 0, problem.line, -1)
    line[problem.named] = len(left) + np.arange(np.count_nonzero(problem.named))
    linked = problem.linked & (line >= 0) & (np.roll(line, 1) >= 0)
    demand = left.tolist() + [1] * np.count_nonzero(problem.named)
    return replace(problem, demand=demand, line=line, linked=linked)


def run_of_each_car(problem: Problem, objectives: Sequence[Prices]) -> Ints:
    """Numbers the runs: neighbours that can stand in for each other, as far as these objectives go.

    A block never needs to lie inside a run, since it can slide to the front. Nor need two blocks
    share a run, since the deeper one can take over the other's cars there and open no dearer.
    """
    line, on_its_own = problem.line, problem.in_unit()
    if len(problem.reach) > 1:
        on_its_own |= problem.reach[REAR]
    begins = ~problem.linked | on_its_own
    begins[1:] |= (line[1:] != line[:-1]) | on_its_own[:-1]
    for prices in objectives:
        begins[1:] |= prices.each[1:] != prices.each[:-1]
    return begins.cumsum()


class Runs(NamedTuple):
    """Numbers each car's run, and its lot.

    A lot is a run as far as the costs go. Only a tie-break can part it into several runs. In a
    cheapest plan, a block that lies inside a lot has the lot to itself: otherwise its cars could
    join the next block there, which would save the price of opening one.
    """

    run: Ints
    lot: Ints


def runs_and_lots(problem: Problem, objectives: Sequence[Prices], settled: int) -> Runs:
    """Lots differ from runs only once the costs are among the `settled` first objectives."""
    run = run_of_each_car(problem, objectives)
    if settled < len(problem.priorities) + len(problem.costs) or not objectives[-1].each.any():
        return Runs(run, run)
    opens_free = sum([cost.opening[HEAD] for cost in problem.costs]) == 0
    linked = problem.linked & ~opens_free & ~np.roll(opens_free, 1)
    return Runs(run, run_of_each_car(replace(problem, linked=linked), objectives[:settled]))


def best_inside_lots(blocks: Blocks, lot: Ints) -> Blocks:
    """Keeps only the best block of each length among those that lie inside one lot."""
    inside = (lot[blocks.first] == lot[blocks.last]).nonzero()[0]
    kind = lot[blocks.first[inside]] * len(lot) + (blocks.last - blocks.first)[inside]
    order = np.lexsort((*blocks.prices[::-1, inside], kind))
    kept = np.ones(len(blocks.first), bool)
    kept[inside[order[1:]]] = np.diff(kind[order]) != 0
    return blocks.where(kept)


def all_blocks(problem: Problem, run: Ints) -> Blocks:
    """The blocks that obey the rules and hold no more of any line than its demand."""
    cars = np.arange(len(problem.line))
    run_stops = np.bincount(run).cumsum()
    earliest_last = run_stops.take(run)
    earliest_last[run_stops[:-1]] = run_stops[:-1]  # where the next run begins
    # `earliest_firsts` never falls, so the last cars of the blocks from one car form a range.
    firsts = earliest_firsts(problem.line, problem.linked, problem.demand)
    latest_stop = np.bincount(firsts, minlength=len(cars))[: len(cars)].cumsum()
    counts = np.maximum(latest_stop - earliest_last, 0)
    if counts.sum() > _MOST_BLOCKS:
        raise TooLarge
    first = cars.repeat(counts)
    last = np.arange(len(first)) + (earliest_last + counts - counts.cumsum()).repeat(counts)
    if problem.coupled.any():
        whole_units = ~problem.coupled[first] & problem.may_close()[last]
        first, last = first[whole_units], last[whole_units]
    prices = _prices(problem.objectives, HEAD, first, last)
    if len(problem.reach) == 1:
        return Blocks(first, last, prices)
    from_rear = _prices(problem.objectives, REAR, first, last)
    by_head, by_rear = problem.reach[HEAD, last], problem.reach[REAR, first]
    prices = np.where(by_rear & (~by_head | _is_better(from_rear, prices)), from_rear, prices)
    return Blocks(first, last, prices).where(by_head | by_rear)


def _prices(objectives: Sequence[Prices], end: int, first: Ints, last: Ints) -> Ints:
    rows = []
    for prices in objectives:
        each_up_to = (prices.each + prices.joining).cumsum()
        by_first = prices.opening[end] + prices.each - each_up_to
        by_last = prices.closing[end] + each_up_to
        rows.append(by_first.take(first) + by_last.take(last))
    return np.array(rows)


def _is_better(these: Ints, those: Ints) -> Bools:
    """By block: the first objective in which the prices differ is less in `these`."""
    better = np.zeros(these.shape[1], bool)
    for this, that in zip(these[::-1], those[::-1], strict=True):
        better = (this < that) | ((this == that) & better)
    return better
