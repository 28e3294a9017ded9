"""The objectives as the digits of one integer."""

from typing import NamedTuple

from railpull._solvers.problem import Prices, Problem, Totals


class Weights(NamedTuple):
    prices: Prices
    bases: list[int]  # by objective: above the total of every plan
    infinity: int  # above the weight of every plan
    largest: int  # that a table must hold: infinity, with one more block on top

    def totals(self, weight: int) -> Totals:
        digits = []
        for base in reversed(self.bases):
            weight, digit = divmod(weight, base)
            digits.append(digit)
        return tuple(reversed(digits))


def weigh(problem: Problem) -> Weights | None:
    """None if 63 bits are too few."""
    objectives, cars = problem.objectives, sum(problem.demand)
    bases, infinity, dearest_block = [], 1, 0
    for prices in objectives:
        dearest = prices.dearest()
        bases.append(1 + cars * dearest)
        infinity, dearest_block = infinity * bases[-1], dearest_block * bases[-1] + dearest
    largest = infinity + 2 * dearest_block
    if largest >= 2**62:
        return None
    weights = objectives[0]
    for prices, base in zip(objectives[1:], bases[1:], strict=True):
        weights = Prices(*(high * base + low for high, low in zip(weights, prices, strict=True)))
    return Weights(weights, bases, infinity, largest)
