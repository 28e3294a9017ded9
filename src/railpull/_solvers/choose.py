"""Runs the method that was asked for, or chooses one.

Choices rest on sizes and counted work, never on the clock, so a yard always gets the same plan.
The figures in seconds were measured on one machine, and only their ratios matter.
"""

import math

import numpy as np

from railpull._model.errors import InputError
from railpull._solvers.clock import Clock, OutOfTime
from railpull._solvers.grouping import cost_of, rank_of
from railpull._solvers.heuristics import RULES_OF_THUMB, starting_plan
from railpull._solvers.problem import Problem, Solution
from railpull._solvers.sparse.search import Search
from railpull._solvers.sweep.run import Sweep, prepare, run, table_seconds
from railpull._solvers.sweep.weights import weigh

METHODS = ("auto", "sweep", "mip", "presorted", *RULES_OF_THUMB)

_MEMORY = 600 * 2**20  # for tables, which leaves room for the yard itself within 1 GB
_SPARSE_SECONDS, _SPARSE_SECONDS_PER_CAR = 0.001, 2e-6  # typical of the sparse sweep
_SPARSE_WORK_PER_SECOND = 8e8
_MIP_SECONDS_PER_CAR = 0.002  # typical of the paper's model


def run_method(method: str, problem: Problem, clock: Clock) -> tuple[str, Solution]:
    """The method that did the work, and what it found."""
    if not any(problem.demand):
        return ("sweep" if method == "auto" else method), Solution([], 0)
    if method in RULES_OF_THUMB:
        return method, Solution(RULES_OF_THUMB[method](problem), 0)
    if method == "presorted":
        from railpull._solvers.presorted import presorted

        return method, presorted(problem)
    if method == "mip":
        return method, _mip(problem, Solution(starting_plan(problem), 0), clock)
    return _sweep_first(problem, clock, forced=method == "sweep")


def _sweep_first(problem: Problem, clock: Clock, *, forced: bool) -> tuple[str, Solution]:
    """The full sweep if it is quick, or else the sparse one, and if that gives up, what is left."""
    usable = problem.line >= 0
    cars = int(np.count_nonzero(usable))
    sparse_seconds = _SPARSE_SECONDS + _SPARSE_SECONDS_PER_CAR * cars
    mip_seconds = _MIP_SECONDS_PER_CAR * cars
    runs = 1 + int(np.count_nonzero((problem.line[1:] != problem.line[:-1]) & usable[1:]))
    known = Solution(None, 0)
    if table_seconds(runs, 0) < sparse_seconds:
        sweep = prepare(problem, problem.cost_ceiling())
        full_seconds = sweep.seconds() if sweep else math.inf
        if sweep and full_seconds < sparse_seconds and sweep.memory() <= _MEMORY:
            return "sweep", _sweep(sweep, problem, known, clock)
    else:
        # Preparing so many steps is dear. About a quarter of all states are live at a time.
        full_seconds = table_seconds(runs, runs * math.prod(n + 1 for n in problem.demand) // 4)

    if weights := weigh(problem, problem.cost_ceiling()):
        work = min(full_seconds, mip_seconds) * _SPARSE_WORK_PER_SECOND
        may_branch = not forced and full_seconds > mip_seconds / 4
        search = Search(problem, weights, clock, work, may_branch=may_branch)
        known, finished = search.run()
        used = "mip" if search.branched else "sweep"
        if finished:
            return used, known
        if not clock.left():
            return used, _with_start(problem, known)

    known = _with_start(problem, known)
    # A known plan caps the weights, which often halves their width.
    ceiling = problem.cost_ceiling() if known.cars is None else cost_of(problem, known.cars)
    sweep = prepare(problem, ceiling)
    if sweep and sweep.memory() <= _MEMORY and (forced or sweep.seconds() < mip_seconds):
        return "sweep", _sweep(sweep, problem, known, clock)
    if forced:
        raise InputError(
            "This order is too large for --method sweep: its tables would not fit in 1 GB. "
            "Use --method auto or mip."
        )
    return "mip", _mip(problem, known, clock)


def _with_start(problem: Problem, known: Solution) -> Solution:
    """The better of the known plan and the rules of thumb's."""
    plans = [cars for cars in (known.cars, starting_plan(problem)) if cars is not None]
    return known._replace(cars=min(plans, key=lambda cars: rank_of(problem, cars), default=None))


def _sweep(sweep: Sweep, problem: Problem, known: Solution, clock: Clock) -> Solution:
    try:
        return run(sweep, clock)
    except OutOfTime:
        return known if known.cars else _with_start(problem, known)


def _mip(problem: Problem, known: Solution, clock: Clock) -> Solution:
    from railpull._solvers.mip import mip  # loading HiGHS takes longer than most sweeps

    return mip(problem, known, clock)
