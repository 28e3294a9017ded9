"""The linear program of one node, and the dual simplex method on it.

    minimise price · x    such that    matrix · x = rest,  x >= 0

The method only proposes duals. `checked_bound` turns them into a bound from the matrix and the
prices themselves, so an error in a pivot can make the search slower, but never wrong.

Numba compiles this module as it stands, so it keeps to the NumPy that Numba knows.
"""

from typing import NamedTuple

import numpy as np

from railpull._solvers.branch.matrices import (
    dot,
    first_to_zero,
    squared_norms,
    subtract_multiple,
    subtract_outer,
    take_columns,
    weighted_sum,
)
from railpull._solvers.problem import Floats, Ints

SLACK = -1  # in place of a block, for the column that takes up what a cut leaves
GONE = -1  # in place of a basic column that was deleted: its value must go to 0
ZERO = 1e-7  # what counts as 0 in choosing pivots and branches

# A sum of n products is off by at most n * 2**-53 of the sum of their sizes, and `root` allows
# far fewer than the 4,000 rows at which two such errors would come to this share.
ROUNDING = 1e-12

_PAST_CUTOFF = 0.01  # enough that the checked bound is past it too
_WORK_OF_CALLS = 20_000  # what a pivot takes on NumPy besides its arithmetic, in multiplications


class Columns(NamedTuple):
    """No number in `matrix` is negative. A deleted column has an infinite price."""

    block: Ints
    matrix: Floats
    price: Floats  # at most the true one
    reduced_cost: Floats  # as the pivots have updated it


class Basis(NamedTuple):
    column: Ints  # by row
    value: Floats  # by row: of that column
    inverse: Floats  # transposed
    duals: Floats


class Program(NamedTuple):
    columns: Columns
    basis: Basis
    rest: Floats
    most_x: float  # no plan's x add up to more


class Bound(NamedTuple):
    """A plan costs at least `floor`, and with a column, that plus the column's reduced cost."""

    floor: float
    reduced_cost: Floats
    duals: Floats
    work: int
    is_final: bool  # more work would not raise it, or need not


def solve(program: Program, cutoff: float, allowance: int) -> Bound:
    """Pivots until the program is solved, or its bound passes the cutoff, or work runs out."""
    columns, basis = program.columns, program.basis
    pivot_work = _WORK_OF_CALLS + columns.matrix.size + 4 * basis.inverse.size
    duals, estimate, work = basis.duals, dot(basis.duals, program.rest), pivot_work
    is_final = True
    while True:
        # The row that is furthest out of bounds leaves, measured along its steepest edge.
        excess = np.where(basis.column == GONE, np.abs(basis.value), -basis.value)
        row = int((excess / np.sqrt(squared_norms(basis.inverse))).argmax())
        if not excess[row] > ZERO:
            break
        if work > allowance + pivot_work:
            is_final = False
            break
        work += pivot_work
        direction = basis.inverse[:, row] * (1.0 if basis.value[row] > 0 else -1.0)
        slopes = weighted_sum(direction, columns.matrix)
        entering, step = _ratio_test(columns.reduced_cost, slopes)
        if not estimate + step * excess[row] <= cutoff + _PAST_CUTOFF:
            duals = duals + direction * min(step, (cutoff + 1 - estimate) / excess[row])
            break
        estimate += step * excess[row]
        subtract_multiple(duals, -step, direction)
        subtract_multiple(columns.reduced_cost, step, slopes)
        _exchange(basis, row, entering, columns.matrix[:, entering].copy())
    floor, reduced_cost = checked_bound(program, duals, cutoff)
    return Bound(floor, reduced_cost, duals, work, is_final)


def checked_bound(program: Program, duals: Floats, cutoff: float) -> tuple[float, Floats]:
    """True for any duals, since price · x = duals · rest + reduced cost · x for every plan."""
    reduced_cost = program.columns.price - weighted_sum(duals, program.columns.matrix)
    floor = dot(duals - ROUNDING * np.abs(duals), program.rest) - ROUNDING * (abs(cutoff) + 1)
    if len(reduced_cost):
        floor += program.most_x * min(reduced_cost[reduced_cost.argmin()], 0.0)
    return (floor if np.isfinite(floor) else -np.inf), reduced_cost


def restricted(program: Program, kept: Ints) -> Program:
    """A copy with only these columns."""
    columns, basis = program.columns, program.basis
    moved_to = np.full(len(columns.block) + 1, GONE)
    moved_to[kept] = np.arange(len(kept))
    return Program(
        Columns(
            columns.block[kept],
            take_columns(columns.matrix, kept),
            columns.price[kept],
            columns.reduced_cost[kept],
        ),
        Basis(moved_to[basis.column], basis.value.copy(), basis.inverse.copy(), basis.duals.copy()),
        program.rest.copy(),
        program.most_x,
    )


def delete(program: Program, deleted: Ints) -> None:
    columns, basis = program.columns, program.basis
    columns.price[deleted] = np.inf
    columns.reduced_cost[deleted] = np.inf
    basis.column[columns.price[basis.column] == np.inf] = GONE


def take_out(program: Program, entries: Floats) -> None:
    """Lowers the right-hand side by a column that is taken."""
    subtract_multiple(program.rest, 1.0, entries)
    subtract_multiple(program.basis.value, 1.0, weighted_sum(entries, program.basis.inverse))


def with_equations(program: Program, rows: Floats, totals: Floats) -> Program:
    """The program with more rows, none of which has a basic column yet."""
    columns, basis = program.columns, program.basis
    old, new = len(program.rest), len(program.rest) + len(totals)
    inverse, value = np.zeros((new, new)), np.concatenate((basis.value, totals))
    corner = inverse[:old, :old]
    corner += basis.inverse  # Numba takes seconds to compile an assignment to a slice
    transposed = basis.inverse.T.copy()
    for row in range(old, new):
        in_basis = rows[row - old][basis.column] * (basis.column != GONE)
        subtract_multiple(inverse[:old, row], 1.0, weighted_sum(in_basis, transposed))
        inverse[row, row] = 1.0
        value[row] -= dot(in_basis, basis.value)
    column = np.concatenate((basis.column, np.full(new - old, GONE)))
    matrix = np.concatenate((columns.matrix.ravel(), rows.ravel())).reshape((new, rows.shape[1]))
    return Program(
        Columns(columns.block, matrix, columns.price, columns.reduced_cost),
        Basis(column, value, inverse, np.concatenate((basis.duals, np.zeros(new - old)))),
        np.concatenate((program.rest, totals)),
        program.most_x,
    )


def _ratio_test(reduced_cost: Floats, slopes: Floats) -> tuple[int, float]:
    """The column whose reduced cost falls to 0 first, and at what step."""
    if not len(slopes):
        return GONE, np.inf
    entering = first_to_zero(reduced_cost, slopes)
    if not slopes[entering] > ZERO:  # noise on a reduced cost of 0 can outrun a real slope
        entering = first_to_zero(reduced_cost, slopes * (slopes > ZERO))
    if not slopes[entering] > ZERO:
        return GONE, np.inf
    return entering, max(reduced_cost[entering], 0.0) / slopes[entering]


def _exchange(basis: Basis, row: int, entering: int, entries: Floats) -> None:
    change = weighted_sum(entries, basis.inverse)
    pivot = change[row]
    change[row] -= 1
    change /= pivot
    subtract_multiple(basis.value, basis.value[row], change)
    subtract_outer(basis.inverse, basis.inverse[:, row].copy(), change)
    basis.column[row] = entering
