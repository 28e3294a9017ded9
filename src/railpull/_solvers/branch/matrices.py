"""The few operations on whole matrices that the search needs.

Numba compiles these poorly, so `compiled` has a loop for each. Both add in the same order, from
the first row down, and so agree to the last bit. That rules out `@`, whose order varies.
"""

import numpy as np

from railpull._solvers.problem import Bools, Floats, Ints


def weighted_sum(weights: Floats, matrix: Floats) -> Floats:
    """Of the rows."""
    total: Floats = np.add.reduce(weights[:, None] * matrix)
    return total


def squared_norms(matrix: Floats) -> Floats:
    """Of the columns."""
    total: Floats = np.add.reduce(matrix * matrix)
    return total


def subtract_outer(matrix: Floats, by_row: Floats, by_column: Floats) -> None:
    matrix -= by_row[:, None] * by_column


def take_columns(matrix: Floats, columns: Ints) -> Floats:
    return matrix.take(columns, 1)


def columns_within(matrix: Floats, limits: Floats) -> Bools:
    """Which columns stay within the limits, which are for the first rows."""
    within: Bools = np.logical_and.reduce(matrix[: len(limits)] <= limits[:, None])
    return within
