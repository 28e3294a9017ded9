"""Cost and tie-break as digits of one integer."""

from typing import NamedTuple

from railpull._solvers.problem import Prices, Problem, largest
from railpull._solvers.sweep.steps import Runs, runs_of


class Weights(NamedTuple):
    prices: Prices
    runs: Runs  # at these prices
    scale: int  # a weight is cost * scale + tie
    infinity: int  # above the weight of every plan that matters
    largest: int  # that a table must hold: infinity, with one more block on top


def weigh(problem: Problem, ceiling: int | None = None) -> Weights | None:
    """Weights that rank all plans, or those costing `ceiling` or less. None if 63 bits are few."""
    cost, tie = problem.cost, problem.tie
    cars, dearest = sum(problem.demand), cost.dearest()
    ceiling = cars * dearest if ceiling is None else ceiling
    per_block = max(largest(tie.opening), largest(tie.closing))
    scale = 1 + cars * largest(tie.each)
    if per_block:
        # Only buried blocks have cars ahead, and the ceiling pays for only so many of those.
        buried = (cost.opening + cost.closing)[tie.opening + tie.closing > 0]
        cheapest = int(buried.min()) if len(cost.opening) == 1 else 0
        scale += per_block * (min(cars, ceiling // cheapest) if cheapest else cars)
    most = (ceiling + dearest + 3) * scale
    if most >= 2**62:
        return None
    prices = cost
    if scale > 1:
        prices = Prices(*(c * scale + t for c, t in zip(cost, tie, strict=True)))
    return Weights(prices, runs_of(problem, prices), scale, (ceiling + 1) * scale, most)
