"""Means with 95% confidence intervals. What a sample cannot tell is NaN."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

import numpy as np

Verdict = Literal["more", "less", "same", "unclear"]


@dataclass(frozen=True)
class Estimate:
    """The interval is `mean` ± `margin`."""

    mean: float
    margin: float

    @property
    def sign(self) -> int:
        """Is 1 or -1 if the whole interval is on that side of zero, and else 0."""
        return (self.mean > self.margin) - (self.mean < -self.margin)

    @property
    def verdict(self) -> Verdict:
        """Says what a difference shows. It is "same" if it was zero in every instance."""
        if self.sign:
            return "more" if self.sign > 0 else "less"
        return "same" if self.mean == self.margin == 0 else "unclear"


def estimate(values: Sequence[float]) -> Estimate:
    count = len(values)
    if count < 2:
        return Estimate(values[0] if values else math.nan, math.nan)
    mean = fmean(values)
    error = math.sqrt(math.fsum((value - mean) ** 2 for value in values) / (count - 1) / count)
    return Estimate(mean, t_quantile(count - 1) * error)


def change(before: Sequence[float], after: Sequence[float]) -> Estimate:
    """Estimates `after` less `before`. Instances are paired, so the luck of a yard cancels."""
    return estimate([round(new - old, 9) for old, new in zip(before, after, strict=True)])


def spreads(values: Sequence[float]) -> list[float]:
    """Returns terms whose mean is the sample variance, or none if the sample is too small.

    Costs are few small whole numbers, far from normal, so the chi-squared interval would mislead.
    These terms get the interval of any mean. Two values always give equal terms, and so would claim
    a certainty that is not there.
    """
    count, mean = len(values), fmean(values)
    return [(value - mean) ** 2 * count / (count - 1) for value in values] if count > 2 else []


@functools.cache
def t_quantile(degrees: int) -> float:
    """Returns the 97.5% point of Student's t. SciPy has it, but is a large install for one number.

    With t = sqrt(degrees) tan(angle), the angle's density is proportional to cos^(degrees - 1).
    """
    edges = np.linspace(0, math.pi / 2, 100_001)
    mass = (np.cos((edges[1:] + edges[:-1]) / 2) ** (degrees - 1)).cumsum()
    angle = np.interp(0.95 * mass[-1], mass, edges[1:])
    # Rounded, so that the last bits of a machine's cosine do not show in the results.
    return round(math.sqrt(degrees) * math.tan(angle), 4)
