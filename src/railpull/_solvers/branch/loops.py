"""The functions of `matrices` as plain loops, which Numba compiles in their place."""

import numpy as np

from railpull._solvers.branch.matrices import TINY
from railpull._solvers.problem import Bools, Floats, Ints


def weighted_sum(weights: Floats, matrix: Floats) -> Floats:
    total = np.zeros(matrix.shape[1])
    for row in range(matrix.shape[0]):
        weight = weights[row]
        if weight:
            for column in range(matrix.shape[1]):
                total[column] += weight * matrix[row, column]
    return total


def squared_norms(matrix: Floats) -> Floats:
    total = np.zeros(matrix.shape[1])
    for row in range(matrix.shape[0]):
        for column in range(matrix.shape[1]):
            total[column] += matrix[row, column] * matrix[row, column]
    return total


def row_minima(matrix: Floats) -> Floats:
    return np.array([matrix[row].min() for row in range(matrix.shape[0])])


def dot(these: Floats, those: Floats) -> float:
    total = 0.0
    for at in range(len(these)):
        total += these[at] * those[at]
    return total


def subtract_outer(matrix: Floats, by_row: Floats, by_column: Floats) -> None:
    for row in range(matrix.shape[0]):
        factor = by_row[row]
        if factor:
            for column in range(matrix.shape[1]):
                matrix[row, column] -= factor * by_column[column]


def subtract_multiple(numbers: Floats, factor: float, others: Floats) -> None:
    for at in range(len(numbers)):
        numbers[at] -= factor * others[at]


def first_to_zero(heights: Floats, slopes: Floats) -> int:
    first, greatest = 0, -np.inf
    for at in range(len(slopes)):
        height = max(heights[at], TINY)
        # Few come near the greatest rate so far, and only those are worth a division.
        if greatest <= 0 or slopes[at] > 0.999 * greatest * height:
            rate = slopes[at] / height
            if rate > greatest:
                first, greatest = at, rate
    return first


def take_columns(matrix: Floats, columns: Ints) -> Floats:
    taken = np.empty((matrix.shape[0], len(columns)))
    for row in range(matrix.shape[0]):
        for at in range(len(columns)):
            taken[row, at] = matrix[row, np.uint64(columns[at])]  # no test for a negative index
    return taken


def columns_within(matrix: Floats, limits: Floats) -> Bools:
    within = np.ones(matrix.shape[1], np.bool_)
    for row in range(len(limits)):
        limit = limits[row]
        for column in range(matrix.shape[1]):
            within[column] &= matrix[row, column] <= limit
    return within
