"""Times railpull and its peers on the same seeded yards, and checks that the optima agree.

railpull is timed from the yard to the audited plan, a peer only while it solves. Each peer and each
of our two speeds runs a family in a fresh process, because highspy and ortools cannot share one,
and for a peak memory of its own. Times are CPU time, and the solvers take turns, so that a machine
that is busy or changes speed treats all alike.
"""

import gc
import math
import multiprocessing
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from typing import Any, NamedTuple

from families import arguments, instance
from peers import ALL_PEERS, Unavailable

from railpull import solve

_TURNS = 5


class Ours(NamedTuple):
    speed: str  # numpy or compiled
    prefer: str = "none"
    method: str = "auto"
    set_out: float = 0  # its price
    as_types: bool = False  # see `families.arguments`


Entrant = Ours | str  # or a peer, by name


class Setting(NamedTuple):
    seed: int
    time_limit: float


class Run(NamedTuple):
    seconds: float
    elapsed: float  # by the wall clock, which is what a time limit promises
    cost: float | None
    proved: bool
    steps: int = 0


class Result(NamedTuple):
    runs: list[Run]
    peak_megabytes: float


def contest(
    family: str, yards: dict[Entrant, int], setting: Setting, notes: set[str]
) -> dict[Entrant, Result]:
    """Each entrant on as many yards as it is given. One that cannot run here leaves a note."""
    spawn = multiprocessing.get_context("spawn")
    runs: dict[Entrant, list[Run]] = {entrant: [] for entrant in yards}
    with ExitStack() as stack:
        names = {_process_of(entrant) for entrant in yards}
        pools = {name: stack.enter_context(ProcessPoolExecutor(1, spawn)) for name in names}
        for turn in range(_TURNS):
            for entrant, done in list(runs.items()):
                numbers = range(len(done), math.ceil(yards[entrant] * (turn + 1) / _TURNS))
                pool = pools[_process_of(entrant)]
                try:
                    done += pool.submit(_measure, entrant, family, numbers, setting).result()
                except (ImportError, Unavailable) as why:
                    notes.add(f"Skipped {_process_of(entrant)}: {why}.")
                    del runs[entrant]
        return {
            entrant: Result(done, pools[_process_of(entrant)].submit(_peak_megabytes).result())
            for entrant, done in runs.items()
        }


def faults_in(family: str, results: dict[Entrant, Result], setting: Setting) -> list[str]:
    faults, first = [], next(iter(results.values())).runs
    for entrant, (runs, _) in results.items():
        has_other_prices = isinstance(entrant, Ours) and entrant.set_out
        if not has_other_prices and (differing := disagreements(first, runs)):
            faults.append(f"{family}: {entrant} disagrees on yards {differing}.")
        if isinstance(entrant, Ours) and max(run.elapsed for run in runs) > setting.time_limit + 1:
            faults.append(f"{family}: {entrant} overran the time limit by more than a second.")
    return faults


def disagreements(first: list[Run], second: list[Run]) -> list[int]:
    """The yards on which one solver beats what the other has proved."""

    def beats(one: Run, other: Run) -> bool:
        return other.proved and (math.inf if one.cost is None else one.cost) < other.cost - 1e-4

    pairs = enumerate(zip(first, second, strict=False))
    return [number for number, (a, b) in pairs if beats(a, b) or beats(b, a)]


def _process_of(entrant: Entrant) -> str:
    return entrant.speed if isinstance(entrant, Ours) else entrant


def _measure(entrant: Entrant, family: str, numbers: range, setting: Setting) -> list[Run]:
    """One turn. A process first solves a yard that is not timed, to load and warm up."""
    warm_up = [-1] if numbers.start == 0 else []
    cases = [(family, setting.seed, number) for number in [*warm_up, *numbers]]
    limits = [0.05] * len(warm_up) + [setting.time_limit] * len(numbers)
    if isinstance(entrant, Ours):
        _load(entrant.speed)
        options = {"set_out": entrant.set_out, "as_types": entrant.as_types}
        given = [arguments(*case, entrant.prefer, **options) for case in cases]
        solves = [_ours(one, entrant, limit) for one, limit in zip(given, limits, strict=True)]
        gc.collect()  # or a solve pays for the collection that building the yards made due
    else:
        # One model at a time, so that the others do not count towards a peer's memory.
        pairs = zip(cases, limits, strict=True)
        solves = (ALL_PEERS[entrant](*instance(*case), limit) for case, limit in pairs)
    runs = []
    for timed in solves:
        started, wall = time.process_time(), time.perf_counter()
        outcome = timed()
        runs.append(Run(time.process_time() - started, time.perf_counter() - wall, *outcome))
    return runs[len(warm_up) :]


def _load(speed: str) -> None:
    import railpull._solvers.branch.search

    os.environ["RAILPULL_SPEED"] = speed
    if speed == "compiled":
        railpull._solvers.branch.speed.compiled_kernel()


def _ours(given: dict[str, Any], entrant: Ours, limit: float) -> Callable[[], tuple]:
    def timed() -> tuple[float, bool, int]:
        plan = solve(**given, method=entrant.method, time_limit=limit)
        return plan.cost, plan.status == "optimal" and not plan.tie_is_open, len(plan.steps)

    return timed


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
