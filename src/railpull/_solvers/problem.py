"""The problem as solvers see it, and how a choice of cars is grouped into blocks and priced.

It consists of flat arrays over the cars, with no tracks, dates or files.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

HEAD, REAR = 0, 1  # the rows of an array that is by end


def largest(numbers: Ints) -> int:
    """The maximum, or 0 of nothing. On so few numbers `max` takes three times as long."""
    return numbers.item(numbers.argmax()) if numbers.size else 0


class Prices(NamedTuple):
    """An objective: a block adds `opening` of its lowest car, `closing` of its highest, `each` of
    all its cars, and `joining` of all but the lowest.

    `opening` and `closing` are by end. The numbers are whole and not negative. Where their sums
    would not fit 64 bits, the arrays hold Python's integers.
    """

    opening: Ints
    closing: Ints
    each: Ints
    joining: Ints

    @classmethod
    def by_car(cls, each: Ints, ends: int) -> "Prices":
        """An objective that does not care how the cars form blocks."""
        nothing = np.zeros((ends, len(each)), np.int64)
        return cls(nothing, nothing, each, nothing[HEAD])

    def dearest(self) -> int:
        """No plan pays more for each of its cars."""
        return sum(map(largest, self))


@dataclass(frozen=True)
class Problem:
    """Choose cars so that each order line gets exactly its demand, with the least `objectives`.

    Solvers rely on two regularities. Along a track, seen from either end, a block never gets better
    as it lies deeper, and after the first car its opening price rises in equal steps. And two
    blocks that touch, and are pulled from one end, are never better than the two as one block.

    The price of joining two cars depends only on their lines, and is 0 within a line, unless one
    of them is named.

    Where lines overlap, a car can serve one of several. Its `line` then counts on past the last
    order line, into `overlaps`.
    """

    demand: list[int]  # by order line
    names: list[str]  # of the order lines, for messages
    line: Ints  # the line that a car can serve, or -1
    at_head: Bools  # the car is the first of its track
    linked: Bools  # the car can be in one block with the car before it
    coupled: Bools  # the car goes if and only if the car before it goes
    named: Bools  # the car must go
    reach: Bools  # by end: the car can be pulled from there
    priorities: tuple[Prices, ...]  # what matters more than any cost
    costs: tuple[Prices, ...]  # by tier: see `tariff`
    cost_scales: tuple[Fraction, ...]  # what 1 stands for in each tier
    tie_breaks: tuple[Prices, ...]  # at most one
    real: int  # cars from this index on are stand-ins for those that a partial plan leaves out
    rules: tuple[str, ...]  # the rules in force beyond the paper's problem, in the yard's words
    overlaps: tuple[tuple[int, ...], ...] = ()  # the sets of lines among which cars have a choice
    # By order line, and only where lines overlap. All cars of a unit serve lines of one of these.
    destination: tuple[int, ...] = ()

    @property
    def lines_of(self) -> list[tuple[int, ...]]:
        """The order lines that each value of `line` stands for, and at the end none, for -1."""
        return [*zip(range(len(self.demand))), *self.overlaps, ()]

    @property
    def objectives(self) -> tuple[Prices, ...]:
        """Each decides only among the plans that are equal in those before it."""
        return (*self.priorities, *self.costs, *self.tie_breaks)

    def cost_of(self, totals: "Totals") -> float:
        """In the user's own measure. Tiers that the totals stop short of count as 0."""
        by_tier = zip(self.cost_scales, totals[len(self.priorities) :], strict=False)
        return sum([total * scale.numerator / scale.denominator for scale, total in by_tier])

    def cheapest_block(self) -> float:
        """No block of real cars costs less."""
        usable = (self.reach & (self.line >= 0))[:, : self.real].nonzero()
        ends = [usable[0] == end for end in set(usable[0].tolist())]
        least = [
            min(int(tier.opening[usable][at].min() + tier.closing[usable][at].min()) for at in ends)
            for tier in self.costs
        ]
        return self.cost_of((0,) * len(self.priorities) + tuple(least))

    def may_close(self) -> Bools:
        """A block may end with the car, since the next is not coupled to it."""
        may_close = np.empty(len(self.coupled), bool)
        may_close[:-1], may_close[-1:] = ~self.coupled[1:], True
        return may_close

    def in_unit(self) -> Bools:
        in_unit = self.coupled.copy()
        in_unit[:-1] |= self.coupled[1:]
        return in_unit

    def must_go(self) -> Bools:
        """The named cars, and the rest of their units."""
        if not self.named.any():
            return self.named.copy()
        unit = (~self.coupled).cumsum()
        return np.isin(unit, unit[self.named])

    def count_by_line(self, cars: Bools) -> Ints:
        """Counts these cars for every order line that they can serve."""
        lines = len(self.demand)
        counts = np.bincount(self.line[cars] + 1, minlength=1 + lines + len(self.overlaps))[1:]
        for at, overlap in enumerate(self.overlaps, lines):
            counts[list(overlap)] += counts[at]
        return counts[:lines]

    def lines_by_car(self) -> list[tuple[int, ...]]:
        return list(map(self.lines_of.__getitem__, self.line.tolist()))

    def narrowed(self, *, stay: Bools, go: Bools | bool = False) -> "Problem":
        """Returns the problem in which some more cars must stay, and some more must go."""
        linked = self.linked & ~stay & ~np.roll(stay, 1)
        line, coupled = np.where(stay, -1, self.line), self.coupled & linked
        return replace(self, line=line, linked=linked, coupled=coupled, named=self.named | go)

    def has_units_to_share_out(self) -> bool:
        """Whether the choice of lines for a unit's cars could part them."""
        return len(set(self.destination)) > 1 and bool(self.coupled.any())


def earliest_firsts(line: Ints, linked: Bools, demand: list[int]) -> Ints:
    """For each car, returns the lowest car that can share a block with it, or else the next car.

    A block holds no more of a line than its demand. The lines must not overlap.
    """
    cars = np.arange(len(line))
    by_line = line.astype(np.int16).argsort(kind="stable")  # so few bits sort much quicker
    # A block that holds a car must start after the like car that would be one too many.
    back = cars - np.array(demand)[line[by_line]]
    surplus = np.empty_like(cars)
    surplus[by_line] = by_line.take(back, mode="wrap")
    start = (surplus + 1) * ((line[surplus] == line) & (surplus < cars))
    return np.maximum.accumulate(np.where(linked, start, cars + (line < 0)))


Totals = tuple[int, ...]  # by objective. As tuples compare, so do the plans.


class Solution(NamedTuple):
    """The cars that a solver chose, in order, and what it proved.

    No plan's totals are less than `bound`, which may stop short of the last objectives. `cars` is
    None if it found no plan, and `bound` is None if it proved that there is none.
    """

    cars: list[int] | None
    bound: Totals | None


NOTHING_KNOWN = Solution(None, ())
IMPOSSIBLE = Solution(None, None)


class Block(NamedTuple):
    """The cars from `first` to `last`, by their index in the problem's arrays."""

    first: int
    last: int
    end: int


def best_blocks(problem: Problem, cars: list[int]) -> list[Block]:
    """Neighbours form one block, or two if pulling one from each end is better."""
    blocks, start = [], 0
    for at, car in enumerate(cars):
        if at + 1 == len(cars) or cars[at + 1] != car + 1 or not problem.linked[car + 1]:
            blocks += _best_way(problem, cars[start], car)
            start = at + 1
    return blocks


def best_plan(problem: Problem, plans: list[list[int] | None]) -> list[int] | None:
    found = [cars for cars in plans if cars is not None]
    return min(found, key=lambda cars: totals_of(problem, cars), default=None)


def totals_of(problem: Problem, cars: list[int]) -> Totals:
    return totals_of_blocks(problem, best_blocks(problem, cars))


def totals_of_blocks(problem: Problem, blocks: list[Block]) -> Totals:
    totals = []
    for opening, closing, each, joining in problem.objectives:
        total = 0
        for first, last, end in blocks:
            total += opening.item(end, first) + closing.item(end, last)
            total += sum(each[first : last + 1].tolist() + joining[first + 1 : last + 1].tolist())
        totals.append(total)
    return tuple(totals)


def _best_way(problem: Problem, first: int, last: int) -> list[Block]:
    if len(problem.reach) == 1 or not problem.reach[REAR, first]:
        return [Block(first, last, HEAD)]
    if not problem.reach[HEAD, first]:
        return [Block(first, last, REAR)]
    ways = [[Block(first, last, end)] for end in (HEAD, REAR)]
    ways += [
        [Block(first, cut - 1, HEAD), Block(cut, last, REAR)]
        for cut in range(first + 1, last + 1)
        if not problem.coupled[cut]
    ]
    return min(ways, key=lambda way: totals_of_blocks(problem, way))
