"""`simplex` and `tree` in machine code. Importing this module loads them from Numba's cache, or
compiles them. They release the GIL, so solves on several threads use several cores.
"""

import functools
import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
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
    node = tree.Node(program, ints, 0.0)
    layout = tree.Layout(ints, ints, ints, ints, ints, floats, 0, 0, 0, False, 0.0)
    return _compiled_for(solve, program, 0.0, 0), _compiled_for(explore, node, layout, 0.0, 0)


def _compiled_for(function: Callable[..., Any], *example: object) -> Any:
    """Compiles the function for arguments like these, and never again in the middle of a plan.

    Numba loads its cache unchecked, so damaged machine code could crash or compute nonsense. Each
    file therefore gets a checksum, and one that does not match is deleted and compiled again.
    """
    compiled = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    folder, pattern = Path(compiled.stats.cache_path), f"*.{function.__name__}-*.nb[ic]"
    for file in folder.glob(pattern):
        if not _has_its_checksum(file):
            file.unlink(missing_ok=True)
    compiled.compile(tuple(map(numba.typeof, example)))
    compiled.disable_compile()
    for file in folder.glob(pattern):
        if not _has_its_checksum(file):
            with suppress(OSError):  # without it, the next process only has to compile again
                Path(f"{file}.sha256").write_bytes(_checksum(file))
    return compiled


def _has_its_checksum(file: Path) -> bool:
    try:
        return Path(f"{file}.sha256").read_bytes() == _checksum(file)
    except OSError:
        return False


def _checksum(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()


solve, explore = _compile()
