"""`simplex` and `tree` in machine code. Importing this module loads them from Numba's cache, or
compiles them. They release the GIL, so solves on several threads use several cores.
"""

import functools
import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.extending import overload, register_jitable

from railpull._solvers.branch import matrices, simplex, tree
from railpull._solvers.problem import Bools, Floats, Ints

_OPTIONS: Any = {"error_model": "numpy"}  # no test for division by 0, and no fast math


def _in_place_of(on_numpy: Callable[..., Any]) -> Callable[[Callable[..., Any]], None]:
    def register(loop: Callable[..., Any]) -> None:
        overload(on_numpy, jit_options=_OPTIONS)(functools.wraps(loop)(lambda *_: loop))

    return register


@_in_place_of(matrices.weighted_sum)
def _weighted_sum(weights: Floats, matrix: Floats) -> Floats:
    total = np.zeros(matrix.shape[1])
    for row in range(matrix.shape[0]):
        weight = weights[row]
        if weight:
            for column in range(matrix.shape[1]):
                total[column] += weight * matrix[row, column]
    return total


@_in_place_of(matrices.squared_norms)
def _squared_norms(matrix: Floats) -> Floats:
    total = np.zeros(matrix.shape[1])
    for row in range(matrix.shape[0]):
        for column in range(matrix.shape[1]):
            total[column] += matrix[row, column] * matrix[row, column]
    return total


@_in_place_of(matrices.subtract_outer)
def _subtract_outer(matrix: Floats, by_row: Floats, by_column: Floats) -> None:
    for row in range(matrix.shape[0]):
        factor = by_row[row]
        if factor:
            for column in range(matrix.shape[1]):
                matrix[row, column] -= factor * by_column[column]


@_in_place_of(matrices.take_columns)
def _take_columns(matrix: Floats, columns: Ints) -> Floats:
    taken = np.empty((matrix.shape[0], len(columns)))
    for row in range(matrix.shape[0]):
        for at in range(len(columns)):
            taken[row, at] = matrix[row, columns[at]]
    return taken


@_in_place_of(matrices.columns_within)
def _columns_within(matrix: Floats, limits: Floats) -> Bools:
    within = np.ones(matrix.shape[1], np.bool_)
    for row in range(len(limits)):
        limit = limits[row]
        for column in range(matrix.shape[1]):
            within[column] &= matrix[row, column] <= limit
    return within


def _compile() -> tuple[Any, Any]:
    for module in (simplex, tree):
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register_jitable(**_OPTIONS)(function)
    # Numba's cache notices changes to this file and to a function's closure, but not to others.
    sources = b"".join(Path(inspect.getfile(module)).read_bytes() for module in (simplex, tree))
    version = hashlib.sha256(sources).hexdigest()

    def solve(program: simplex.Program, cutoff: float, allowance: int) -> simplex.Bound:
        assert version
        return simplex.solve(program, cutoff, allowance)

    def explore(start: tree.Node, layout: tree.Layout, cutoff: float, allowance: int) -> Any:
        assert version
        return tree.explore(start, layout, cutoff, allowance)

    ints, floats, matrix = np.zeros(1, np.int64), np.zeros(1), np.zeros((1, 1))
    columns = simplex.Columns(ints, matrix, floats, floats)
    program = simplex.Program(columns, simplex.Basis(ints, floats, matrix, floats), floats, 0.0)
    node, layout = tree.Node(program, ints, 0.0, ints), tree.Layout(ints, ints, floats, 0, 0, False)
    return _compiled_for(solve, program, 0.0, 0), _compiled_for(explore, node, layout, 0.0, 0)


def _compiled_for(function: Callable[..., Any], *example: object) -> Any:
    """Given a signature, Numba compiles at once, and never again in the middle of a plan."""
    signature = tuple(map(numba.typeof, example))
    return numba.njit([signature], cache=True, nogil=True, **_OPTIONS)(function)


solve, explore = _compile()
