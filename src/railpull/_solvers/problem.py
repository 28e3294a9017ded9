"""The problem as solvers see it: flat arrays over the cars, and no tracks, dates or files."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


def largest(numbers: Ints) -> int:
    """The maximum, or 0 of nothing. On so few numbers `max` takes three times as long."""
    return numbers.item(numbers.argmax()) if numbers.size else 0


def worth(units: int, unit: Fraction) -> float:
    return units * unit.numerator / unit.denominator


class Prices(NamedTuple):
    """A block costs `opening` of its lowest car, `closing` of its highest, and `each` of all.

    `opening` and `closing` have one row for the head end, and one for the rear if it is used.
    """

    opening: Ints
    closing: Ints
    each: Ints

    def dearest(self) -> int:
        """At least the price of any block of one car."""
        return sum([largest(part) for part in self])


@dataclass(frozen=True)
class Problem:
    """Choose cars so that each order line gets exactly its demand, at the least cost.

    Solvers rely on one regularity. Along a track, seen from either end, a block's price never
    falls as it lies deeper, and after the first car its opening price rises in equal steps.
    """

    demand: list[int]  # by order line
    names: list[str]  # of the order lines, for messages
    line: Ints  # the line that a car can serve, or -1
    at_head: Bools  # the car is the first of its row
    linked: Bools  # the car can be in one block with the car before it
    coupled: Bools  # the car goes if and only if the car before it goes
    named: Bools  # the car must go
    reach: Bools  # by end: the car can be pulled from there
    cost: Prices
    tie: Prices  # decides among plans of equal cost
    cost_unit: Fraction  # what 1 in `cost` is worth
    rounding: float  # by how much a cost with more than nine digits may have been rounded
    real: int  # cars from this index on are stand-ins for those that a partial plan leaves out
    rules: tuple[str, ...]  # the rules in force beyond the paper's problem, in the yard's words

    def cost_ceiling(self) -> int:
        """No plan costs more: at worst each car is a block."""
        return sum(self.demand) * self.cost.dearest()

    def cost_floor(self) -> int:
        """No plan costs less: it has a block, at best the cheapest."""
        if not sum(self.demand):
            return 0
        usable = self.reach & (self.line >= 0)
        return min(
            int(self.cost.opening[end][cars].min() + self.cost.closing[end][cars].min())
            for end, cars in enumerate(usable)
            if cars.any()
        )


class Solution(NamedTuple):
    """The cars that a solver chose, in order, and a proved lower bound on the cost.

    `cars` is None if it found no plan. `bound` is None if it proved that there is none.
    """

    cars: list[int] | None
    bound: int | None


IMPOSSIBLE = Solution(None, None)
