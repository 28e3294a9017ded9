"""The few operations on whole arrays in which the search spends its time.

Numba compiles these poorly, so `loops` has a loop for each. Both round each product and add from
the first row down, and so agree to the last bit. That rules out `@`, whose order varies.
"""

import numpy as np

from railpull._solvers.problem import Bools, Floats, Ints

TINY = 1e-10  # stands in for a reduced cost of 0, so that the steepest such column wins


def _einsum_rounds_each_product() -> bool:
    """On some processors it fuses a multiplication with the addition."""
    nearly_one = 1 + 2.0**-30
    matrix = np.array([[-(nearly_one * nearly_one)] * 64, [nearly_one] * 64])
    return not np.einsum("i,ij->j", [1, nearly_one], matrix).any()


_MAY_USE_EINSUM = _einsum_rounds_each_product()  # it is twice as quick


def weighted_sum(weights: Floats, matrix: Floats) -> Floats:
    """Of the rows."""
    if _MAY_USE_EINSUM:
        total: Floats = np.einsum("i,ij->j", weights, matrix)
    else:
        total = np.add.reduce(weights[:, None] * matrix)
    return total


def squared_norms(matrix: Floats) -> Floats:
    """Of the columns."""
    total: Floats = np.add.reduce(matrix * matrix)
    return total


def row_minima(matrix: Floats) -> Floats:
    least: Floats = np.minimum.reduce(matrix, 1)
    return least


def dot(these: Floats, those: Floats) -> float:
    total: float = np.add.accumulate(these * those).item(-1)
    return total


def subtract_outer(matrix: Floats, by_row: Floats, by_column: Floats) -> None:
    matrix -= by_row[:, None] * by_column


def subtract_multiple(numbers: Floats, factor: float, others: Floats) -> None:
    numbers -= factor * others


def first_to_zero(heights: Floats, slopes: Floats) -> int:
    """Which of the heights reaches 0 first, if each falls at its slope."""
    return int((slopes / np.maximum(heights, TINY)).argmax())


def take_columns(matrix: Floats, columns: Ints) -> Floats:
    return matrix.take(columns, 1)


def columns_within(matrix: Floats, limits: Floats) -> Bools:
    """Which columns stay within the limits, which are for the first rows."""
    within: Bools = np.logical_and.reduce(matrix[: len(limits)] <= limits[:, None])
    return within
