"""Cost and tie-break as digits of one integer."""

from typing import NamedTuple

from railpull._solvers.problem import Prices, Problem, largest


class Weights(NamedTuple):
    prices: Prices
    scale: int  # a weight is cost * scale + tie
    infinity: int  # above the weight of every plan that matters


def weigh(problem: Problem, ceiling: int) -> Weights | None:
    """Weights that rank all plans costing `ceiling` or less; None if 63 bits are too few."""
    cost, tie = problem.cost, problem.tie
    cars = sum(problem.demand)
    per_block = max(largest(tie.opening), largest(tie.closing))
    scale = 1 + cars * largest(tie.each)
    if per_block:
        # Only buried blocks have cars ahead, and the ceiling pays for only so many of those.
        buried = (cost.opening + cost.closing)[tie.opening + tie.closing > 0]
        cheapest = int(buried.min()) if len(cost.opening) == 1 else 0
        scale += per_block * (min(cars, ceiling // cheapest) if cheapest else cars)
    if (ceiling + cost.dearest() + 2) * scale >= 2**62:
        return None
    prices = (
        cost if scale == 1 else Prices(*(c * scale + t for c, t in zip(cost, tie, strict=True)))
    )
    return Weights(prices, scale, (ceiling + 1) * scale)
