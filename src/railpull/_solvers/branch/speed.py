"""Chooses between the search on NumPy and the same search as Numba compiles it.

Loading Numba takes longer than most plans, and compiling takes many seconds. So a process starts on
NumPy. Once it has searched for a while, another process compiles into Numba's cache, and when that
is done this one loads the result. Both speeds agree to the last bit, so a search can change over
half way.
"""

import os
import sys
import threading
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from railpull._model.errors import InputError
from railpull._solvers.branch import simplex, tree

if TYPE_CHECKING:
    from subprocess import Popen

VARIABLE = "RAILPULL_SPEED"  # numpy, or compiled: to wait for the compiler
_WORK_BEFORE_COMPILING = 200_000_000  # about 0.2 s on NumPy
_SECONDS_TO_LOAD = 3  # at most, so that loading does not break a time limit


class Kernel(NamedTuple):
    solve: Callable[[simplex.Program, float, int], simplex.Bound]
    explore: Callable[[tree.Node, tree.Layout, float, int], tree.Progress]


ON_NUMPY = Kernel(simplex.solve, tree.explore)


class _Loader:
    """The state of one process, which all its threads share."""

    def __init__(self) -> None:
        self.work = 0
        self.kernel = ON_NUMPY
        self.is_final = False
        self.compiler: Popen[bytes] | None = None
        self.lock = threading.Lock()

    def forget_compiler(self) -> None:
        """A forked process cannot tell when its parent's has ended."""
        self.compiler, self.lock = None, threading.Lock()

    def advance(self, seconds_left: float) -> None:
        """Takes the next step that needs no waiting, unless another thread is at it."""
        if not self.lock.acquire(blocking=False):
            return
        try:
            if self.compiler is None:
                self.compiler = _start_compiler()
                self.is_final = self.compiler is None
            elif self.compiler.poll() is not None and seconds_left > _SECONDS_TO_LOAD:
                self.is_final = True
                if self.compiler.returncode == 0:
                    self.kernel = compiled_kernel()
                else:
                    _warn_of_fallback(f"the compiler ended with code {self.compiler.returncode}")
        finally:
            self.lock.release()


_loader = _Loader()
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_loader.forget_compiler)


def kernel(seconds_left: float) -> Kernel:
    wanted = os.environ.get(VARIABLE)
    if wanted:
        return _asked_for(wanted)
    if not _loader.is_final and _loader.work > _WORK_BEFORE_COMPILING:
        _loader.advance(seconds_left)
    return _loader.kernel


def count(work: int) -> None:
    _loader.work += work


@cache
def compiled_kernel() -> Kernel:
    """Loads the compiled search, or warns and returns the one on NumPy."""
    try:
        from railpull._solvers.branch import compiled
    except Exception as error:  # a broken Numba can raise anything, and no plan depends on it
        _warn_of_fallback(str(error).strip().partition("\n")[0] or type(error).__name__)
        return ON_NUMPY
    return Kernel(compiled.solve, compiled.explore)


def _warn_of_fallback(reason: str) -> None:
    import logging

    logging.getLogger("railpull").warning(
        "Warning: the compiled search is not available (%s). Plans are the same, but hard ones "
        "take longer. Reinstall Numba, or set %s to numpy to do without it.",
        reason,
        VARIABLE,
    )


def _asked_for(wanted: str) -> Kernel:
    if wanted == "numpy":
        return ON_NUMPY
    if wanted != "compiled":
        raise InputError(f"{VARIABLE} is {wanted!r}. Set it to numpy or compiled, or remove it.")
    if "numba" not in sys.modules and not find_spec("numba"):
        raise InputError(f"{VARIABLE} is compiled, but Numba is missing. Run pip install numba.")
    return compiled_kernel()


def _start_compiler() -> "Popen[bytes] | None":
    """It may outlive this process: then the next one finds the cache filled."""
    import subprocess

    if not find_spec("numba") or getattr(sys, "frozen", False) or not sys.executable:
        return None
    quiet = subprocess.DEVNULL
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "railpull._solvers.branch.fill_cache"],
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            cwd=Path(__file__).parents[2],  # on Windows it would keep the user's folder in use
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None
