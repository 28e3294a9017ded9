"""Times railpull and its peers on the same seeded yards, and checks that the optima agree.

    python benchmarks/solvers.py                     every table
    python benchmarks/solvers.py paper --peers highs
    python benchmarks/solvers.py default/30 x3c/60 --yards 5

railpull is timed from the yard to the audited plan, a peer only while it solves. Each solver runs
each family in a fresh process, because highspy and ortools cannot share one, and for a peak
memory of its own. Times are CPU time, and the solvers take turns, so that a
machine that is busy or changes speed treats all alike.
"""

import argparse
import gc
import math
import multiprocessing
import os
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from typing import Any, NamedTuple

from families import arguments, instance
from peers import PEERS, Unavailable

from railpull import solve

# Our own entrants, by what they pass to `solve` on top of the family's own arguments.
OURS = {
    "railpull": {"prefer": "none"},
    "railpull, tie-break": {},
    "railpull, mip": {"method": "mip"},
}
_SLOW = ("highs", "scip", "cp-sat")
_TURNS = 5


class Suite(NamedTuple):
    families: list[str]
    yards: int
    solvers: list[str]  # the first is the one that the others are compared with


_PLAIN = ["railpull", "railpull, tie-break"]
SUITES = {
    "paper": Suite(["default/30", "random/30", "sorted/30"], 100, [*_PLAIN, *PEERS]),
    "large": Suite(["default/60", "random/60", "default/120", "random/120"], 20, [*_PLAIN, *PEERS]),
    "rules": Suite(["rules/30"], 20, ["railpull, tie-break", "railpull, mip"]),
    "growth": Suite(["cars/750", "cars/7500", "cars/75000"], 10, _PLAIN),
    "hard": Suite(
        [
            *("types/25", "types/50", "runs/25", "runs/50", "default/300", "random/300"),
            *("x3c/30", "x3c/60", "x3c/90", "types/25/60", "types/25/120", "types/50/120"),
        ],
        6,
        [*_PLAIN, "highs"],
    ),
}


class Run(NamedTuple):
    seconds: float
    elapsed: float  # by the wall clock, which is what a time limit promises
    cost: float | None
    proved: bool


def measure(solver: str, family: str, numbers: range, options: argparse.Namespace) -> list[Run]:
    """One turn. A process first solves a yard that is not timed, to load and warm up."""
    warm_up = [-1] if numbers.start == 0 else []
    cases = [(family, options.seed, number) for number in [*warm_up, *numbers]]
    if solver in OURS:
        solves = [_ours({**arguments(*case), **OURS[solver]}, options.time_limit) for case in cases]
        gc.collect()  # or a solve pays for the collection that building the yards made due
    else:
        # One model at a time, so that the others do not count towards a peer's memory.
        limits = [0.01] * len(warm_up) + [options.time_limit] * len(numbers)
        solves = (
            PEERS[solver](*instance(*case), limit)
            for case, limit in zip(cases, limits, strict=True)
        )
    runs = []
    for timed in solves:
        started, wall = time.process_time(), time.perf_counter()
        cost, proved = timed()
        runs.append(Run(time.process_time() - started, time.perf_counter() - wall, cost, proved))
    return runs[len(warm_up) :]


def _ours(given: dict[str, Any], limit: float) -> Any:
    def timed() -> tuple[float, bool]:
        plan = solve(**given, time_limit=limit)
        return plan.cost, plan.status == "optimal"

    return timed


def peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def contest(
    family: str, yards: dict[str, int], options: argparse.Namespace, notes: dict[str, str]
) -> dict[str, tuple[list[Run], float]]:
    """The runs and the peak memory of each solver, on as many yards as it is given."""
    spawn = multiprocessing.get_context("spawn")
    runs: dict[str, list[Run]] = {solver: [] for solver in yards}
    with ExitStack() as stack:
        process = {solver: stack.enter_context(ProcessPoolExecutor(1, spawn)) for solver in yards}
        for turn in range(_TURNS):
            for solver in list(runs):
                numbers = range(len(runs[solver]), math.ceil(yards[solver] * (turn + 1) / _TURNS))
                try:
                    runs[solver] += (
                        process[solver].submit(measure, solver, family, numbers, options).result()
                    )
                except (ImportError, Unavailable) as why:
                    notes[solver] = f"Skipped {solver}: {why}."
                    del runs[solver]
        return {name: (runs[name], process[name].submit(peak_megabytes).result()) for name in runs}


def disagreements(first: list[Run], second: list[Run]) -> list[int]:
    """The yards on which one solver beats what the other has proved."""

    def beats(one: Run, other: Run) -> bool:
        return other.proved and (math.inf if one.cost is None else one.cost) < other.cost - 1e-4

    pairs = enumerate(zip(first, second, strict=False))
    return [number for number, (a, b) in pairs if beats(a, b) or beats(b, a)]


def row(family: str, solver: str, runs: list[Run], base: list[Run], peak: float) -> str:
    times = [1000 * run.seconds for run in runs]
    ratio = sum(times) / max(sum(1000 * run.seconds for run in base[: len(runs)]), 1e-3)
    least = min(run.seconds / max(own.seconds, 1e-6) for run, own in zip(runs, base, strict=False))
    figures = (statistics.median(times), sum(times), max(times), ratio, least)
    cells = [f"{x:,.0f}" if x >= 100 else f"{x:.1f}" if x >= 10 else f"{x:.2f}" for x in figures]
    proved = f"{sum(run.proved for run in runs)}/{len(runs)}"
    return f"| {' | '.join([family, solver, proved, *cells, f'{peak:.0f}'])} |"


def table(suite: Suite, options: argparse.Namespace) -> list[str]:
    """Prints a table as it is measured. Returns the faults."""
    print("\n| family | solver | proved | median ms | total ms | worst ms | ratio | least | MB |")
    print("|---|---|" + "--:|" * 7)
    faults, notes = [], {}
    for family in suite.families:
        count = options.yards or suite.yards
        yards = {
            solver: min(count, options.slow_yards) if solver in _SLOW else count
            for solver in suite.solvers
            if solver in OURS or solver in options.peers
        }
        results = contest(family, yards, options, notes)
        base = results[suite.solvers[0]][0]
        for solver, (runs, peak) in results.items():
            print(row(family, solver, runs, base, peak), flush=True)
            if differing := disagreements(base, runs):
                faults.append(f"{family}: {solver} disagrees on yards {differing}.")
            if solver in OURS and max(run.elapsed for run in runs) > options.time_limit + 1:
                faults.append(f"{family}: {solver} overran the time limit by more than a second.")
    print("", *notes.values(), sep="\n", end="\n" if notes else "")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("what", nargs="*", default=list(SUITES), help=f"{', '.join(SUITES)}, or KIND/SIZE")
    add("--yards", type=int, help="yards in each family")
    add("--slow-yards", type=int, default=10, help="the most for HiGHS, SCIP and CP-SAT")
    add("--peers", nargs="*", choices=list(PEERS), default=list(PEERS))
    add("--time-limit", type=float, default=10.0, help="seconds for each solve")
    add("--seed", type=int, default=0)
    options = parser.parse_args()
    # The solvers' processes inherit these.
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

    print(f"One thread each, {options.time_limit:g} s a solve at most, seed {options.seed}.")
    print("The ratio is a solver's total time over the first one's, on the same yards.")
    print("Least is the lowest such ratio on any one yard. MB is the peak memory of the process.")
    faults = []
    for what in options.what:
        like = SUITES["rules" if what.startswith("rules") else "large"]
        faults += table(SUITES.get(what) or like._replace(families=[what]), options)
    print(*faults or ["All proved optima agree."], sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
