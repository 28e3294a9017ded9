"""`simplex` and `tree` in machine code. Importing this module loads them from Numba's cache, or
compiles them. They release the GIL, so solves on several threads use several cores.
"""

import functools
import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np
from numba.extending import overload, register_jitable

from railpull._solvers.branch import loops, matrices, simplex, tree

_OPTIONS: Any = {"error_model": "numpy", "no_cfunc_wrapper": True}  # no test for division by 0


def _functions_of(module: ModuleType) -> list[Any]:
    functions = [function for _, function in inspect.getmembers(module, inspect.isfunction)]
    return [function for function in functions if function.__module__ == module.__name__]


def _use_in_place_of(on_numpy: Callable[..., Any], loop: Callable[..., Any]) -> None:
    overload(on_numpy, jit_options=_OPTIONS)(functools.wraps(loop)(lambda *_: loop))


def _compile() -> tuple[Any, Any]:
    for loop in _functions_of(loops):
        _use_in_place_of(getattr(matrices, loop.__name__), loop)
    for function in _functions_of(simplex) + _functions_of(tree):
        register_jitable(**_OPTIONS)(function)
    # Numba's cache notices changes to this file and to a function's closure, but not to others.
    files = [Path(inspect.getfile(module)) for module in (loops, matrices, simplex, tree)]
    version = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()

    def solve(program: simplex.Program, cutoff: float, allowance: int) -> simplex.Bound:
        assert version
        return simplex.solve(program, cutoff, allowance)

    def explore(start: tree.Node, layout: tree.Layout, cutoff: float, allowance: int) -> Any:
        assert version
        return tree.explore(start, layout, cutoff, allowance)

    ints, floats, matrix = np.zeros(1, np.int64), np.zeros(1), np.zeros((1, 1))
    columns = simplex.Columns(ints, matrix, floats, floats)
    program = simplex.Program(columns, simplex.Basis(ints, floats, matrix, floats), floats, 0.0)
    node = tree.Node(program, ints, 0.0, ints)
    layout = tree.Layout(ints, ints, floats, 0, 0, False, 0.0)
    return _compiled_for(solve, program, 0.0, 0), _compiled_for(explore, node, layout, 0.0, 0)


def _compiled_for(function: Callable[..., Any], *example: object) -> Any:
    """Given a signature, Numba compiles at once, and never again in the middle of a plan."""
    signature = tuple(map(numba.typeof, example))
    return numba.njit([signature], cache=True, nogil=True, **_OPTIONS)(function)


solve, explore = _compile()
