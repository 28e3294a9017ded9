"""Turns the user's costs into small whole numbers, with no rounding.

Each cost is written as a sum over tiers: a whole multiple of each tier's scale. A tier decides only
among plans that are equal in the tiers above it. That is exact, because all that a plan pays in
the lower tiers cannot add up to one scale. So an extra cost of 9,999,999,999, a depth cost of
0.0000001 or a block cost of pi leaves the solvers with small numbers.
"""

import math
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

_SMALL = 1000  # multiples up to this are not worth another tier
_MOST_MULTIPLE = 100_000  # up to which a tier is looked for
_MOST_TRIALS = 1_000_000  # of a cost against a scale

Uses = Mapping[float, int]  # how often at most a plan pays each cost
_Amounts = dict[float, Fraction]  # what the tiers so far have left of each cost


class Tier(NamedTuple):
    scale: Fraction  # what 1 stands for
    multiple: dict[float, int]  # by cost


def tiers(costs: Collection[float], most_uses: Callable[[], Uses]) -> list[Tier]:
    """The highest first. Only the last can have large multiples, if many costs have many digits."""
    if all([isinstance(cost, int) and cost <= _SMALL for cost in costs]):  # noqa: C419 (quicker)
        divisor = math.gcd(*map(int, costs)) or 1
        return [Tier(Fraction(divisor), {cost: int(cost) // divisor for cost in costs})]
    left, found = {cost: _as_meant(cost) for cost in costs}, []
    while any(left.values()):
        tier = _exact_tier(left)
        if max(tier.multiple.values()) > _SMALL:
            tier = _coarser_tier(left, most_uses()) or tier
        found.append(tier)
        left = _left_by(tier, left)
    return found


def _exact_tier(amounts: _Amounts) -> Tier:
    """The greatest common divisor as the scale, which leaves nothing."""
    numerator = math.gcd(*(amount.numerator for amount in amounts.values()))
    scale = Fraction(numerator, math.lcm(*(amount.denominator for amount in amounts.values())))
    return Tier(scale, {cost: int(amount / scale) for cost, amount in amounts.items()})


def _coarser_tier(amounts: _Amounts, uses: Uses) -> Tier | None:
    """The smallest multiples that leave a plan less than one scale to pay."""
    greatest = max(amounts.values())
    shares = np.array([float(amount / greatest) for amount in amounts.values()])
    most_uses = np.array([uses[cost] for cost in amounts])
    for most in (_SMALL, _MOST_MULTIPLE):
        # Floating point only proposes the multiples. Fractions decide.
        multiples = np.rint(np.arange(min(most, _MOST_TRIALS // len(shares)))[:, None] * shares)[1:]
        scales = np.where(multiples > 0, shares / np.maximum(multiples, 1), np.inf).min(axis=1)
        left = ((shares - scales[:, None] * multiples) * most_uses).sum(axis=1)
        for proposal in multiples[left < 0.9 * scales][:1].astype(int).tolist():
            multiple = dict(zip(amounts, proposal, strict=True))
            tier = Tier(min(amounts[cost] / n for cost, n in multiple.items() if n), multiple)
            if (
                sum(rest * uses[cost] for cost, rest in _left_by(tier, amounts).items())
                < tier.scale
            ):
                return tier
    return None


def _left_by(tier: Tier, amounts: _Amounts) -> _Amounts:
    return {cost: amount - tier.scale * tier.multiple[cost] for cost, amount in amounts.items()}


@lru_cache(4096)
def _as_meant(cost: float) -> Fraction:
    """The number that was meant: 0.1 is a tenth, 1 / 3 a third, and 0.1 + 0.2 three tenths."""
    simple = Fraction(cost).limit_denominator(10**4)
    is_noise = abs(float(simple) - cost) <= 2 * math.ulp(cost)
    return simple if cost < 10**4 and simple and is_noise else Fraction(repr(cost))
