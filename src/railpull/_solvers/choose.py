"""Runs the method that was asked for, or chooses one.

Choices rest on sizes and counted work, never on the clock, so a yard always gets the same plan.
The figures in seconds were measured on one machine, and only their ratios matter.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from railpull._model.errors import InputError
from railpull._solvers.clock import Clock, OutOfTime
from railpull._solvers.grouping import cost_of, rank_of
from railpull._solvers.heuristics import RULES_OF_THUMB, starting_plan
from railpull._solvers.problem import Problem, Solution
from railpull._solvers.sparse.search import Search
from railpull._solvers.sweep.run import Sweep, prepare, run, table_seconds
from railpull._solvers.sweep.steps import runs_of
from railpull._solvers.sweep.weights import weigh
from railpull._solvers.waiting import with_units_of, without_costs

METHODS = ("auto", "sweep", "mip", "presorted", *RULES_OF_THUMB)

_MEMORY = 600 * 2**20  # for tables, which leaves room for the yard itself within 1 GB
_SPARSE_SECONDS, _SPARSE_SECONDS_PER_CAR = 0.0015, 1.5e-6  # typical of the sparse sweep
_SPARSE_WORK_PER_SECOND = 8e8
_SPARSE_PATIENCE = 3  # times its typical time, before even a quick full sweep takes over
_MIP_SECONDS_PER_CAR = 0.005  # typical of the paper's model, where the sparse sweep gives up
_WORTH_A_START = 0.05  # seconds of sweep, from which a starting plan pays
_SLOW_START = 3e7  # cars times order size, from which a starting plan cannot wait for the limit

_Start = Callable[[], list[int] | None]  # gives the starting plan, and works it out only once


def run_method(method: str, problem: Problem, clock: Clock) -> tuple[str, Solution]:
    """The method that did the work, and what it found."""
    if not any(problem.demand):
        return ("sweep" if method == "auto" else method), Solution([], 0)
    if method in RULES_OF_THUMB:
        if problem.cost.each.any():
            # Which units let the most overdue cars go is a puzzle that no rule of thumb solves.
            most_overdue = _sweep_first(without_costs(problem), clock, forced=False)[1]
            if most_overdue.cars is None:
                return method, most_overdue
            problem = with_units_of(problem, most_overdue.cars)
        return method, Solution(RULES_OF_THUMB[method](problem), 0)
    if method == "presorted":
        from railpull._solvers.presorted import presorted

        return method, presorted(problem)
    if method == "mip":
        return method, _mip(problem, Solution(starting_plan(problem, clock), 0), clock)
    return _sweep_first(problem, clock, forced=method == "sweep")


def _sweep_first(problem: Problem, clock: Clock, *, forced: bool) -> tuple[str, Solution]:
    """The full sweep if it is quick, or else the sparse one, and if that gives up, what is left."""
    weights = weigh(problem)
    usable = problem.line >= 0
    cars = int(np.count_nonzero(usable))
    begins = (weights.runs if weights else runs_of(problem, problem.cost)).edge[:-1]
    runs = int(np.count_nonzero(begins & usable))
    sparse_seconds = _SPARSE_SECONDS + _SPARSE_SECONDS_PER_CAR * cars
    mip_seconds = _MIP_SECONDS_PER_CAR * max(cars, 100)
    known = Solution(None, 0)
    start = functools.cache(lambda: starting_plan(problem, clock))

    # A guess that needs no schedule: about a quarter of all states are live at a time.
    states = math.prod([wanted + 1 for wanted in problem.demand])
    full_seconds = table_seconds(runs, runs * states // 4, cars / runs)
    if weights and (full_seconds < sparse_seconds or 3 * runs < cars):
        sweep = prepare(problem, weights)
        full_seconds = sweep.seconds(cars / runs)
        if full_seconds < sparse_seconds and sweep.memory() <= _MEMORY:
            return "sweep", _sweep(sweep, problem, known, start, clock)

    if weights:
        if cars * sum(problem.demand) > _SLOW_START:
            start()  # now, while there is time
        seconds = min(max(full_seconds, _SPARSE_PATIENCE * sparse_seconds), mip_seconds)
        may_branch = not forced and full_seconds > mip_seconds / 5
        search = Search(
            problem, weights, clock, seconds * _SPARSE_WORK_PER_SECOND, may_branch=may_branch
        )
        known, finished = search.run()
        used = "mip" if search.branched else "sweep"
        if finished:
            return used, known
        if not clock.left():
            return used, _with_start(problem, known, start)

    if full_seconds > _WORTH_A_START or not weights:
        known = _with_start(problem, known, start)
    if known.cars is not None:
        # A known plan caps the weights, which often halves their width.
        weights = weigh(problem, cost_of(problem, known.cars))
    if weights:
        sweep = prepare(problem, weights)
        if sweep.memory() <= _MEMORY and (forced or sweep.seconds(cars / runs) < mip_seconds):
            return "sweep", _sweep(sweep, problem, known, start, clock)
    if forced:
        raise InputError(
            "This order is too large for --method sweep: its tables would not fit in 1 GB. "
            "Use --method auto or mip."
        )
    return "mip", _mip(problem, known, clock)


def _with_start(problem: Problem, known: Solution, start: _Start) -> Solution:
    """The better of the known plan and the rules of thumb's."""
    plans = [cars for cars in (known.cars, start()) if cars is not None]
    return known._replace(cars=min(plans, key=lambda cars: rank_of(problem, cars), default=None))


def _sweep(
    sweep: Sweep, problem: Problem, known: Solution, start: _Start, clock: Clock
) -> Solution:
    try:
        return run(sweep, clock)
    except OutOfTime:
        return known if known.cars else _with_start(problem, known, start)


def _mip(problem: Problem, known: Solution, clock: Clock) -> Solution:
    from railpull._solvers.mip import mip  # loading HiGHS takes longer than most sweeps

    return mip(problem, known, clock)
