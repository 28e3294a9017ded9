"""Runs the method that was asked for, or chooses among the exact ones.

Choices rest on sizes and counted work, never on the clock, so a yard always gets the same plan.
The figures in seconds were measured on one machine, and only their ratios matter.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

from railpull._solvers.clock import Clock, OutOfTime
from railpull._solvers.grouping import best_plan, totals_of
from railpull._solvers.heuristics import starting_plan
from railpull._solvers.problem import NOTHING_KNOWN, Problem, Solution
from railpull._solvers.sweep.run import prepared, run

_BRANCH_SECONDS, _BRANCH_SECONDS_PER_CAR = 0.002, 2e-6  # typical of the branch and bound
_WORK_PER_SECOND = 1e9  # of the branch and bound on NumPy
_PATIENCE = 10.0  # seconds of it, after which HiGHS is the better bet
_ASKED_FOR_SWEEP = 0.5  # seconds that the sweep may take when it is asked for by name
_SLOW_START = 3e7  # cars times order size, from which a starting plan cannot wait for the limit

_Attempt = tuple[str, Callable[[Solution], Solution]]


def solve_exactly(method: str, problem: Problem, clock: Clock) -> tuple[str, Solution]:
    """The method that finished the work, and what is known in the end."""
    known = NOTHING_KNOWN
    for name, attempt in _attempts(method, problem, clock):  # noqa: B007 (the last is returned)
        with suppress(OutOfTime):
            known = attempt(known)
        if _is_final(problem, known):
            break
        known = _with_start(problem, known, clock)
        if not clock.left():
            break
    return name, known


def _attempts(method: str, problem: Problem, clock: Clock) -> Iterator[_Attempt]:
    """Each goes on from what those before it found and proved."""
    if method == "mip":
        yield "mip", lambda known: _mip(problem, _with_start(problem, known, clock), clock)
        yield "branch", lambda known: _branch(problem, known, clock, math.inf)  # for fine costs
        return
    quick = _BRANCH_SECONDS + _BRANCH_SECONDS_PER_CAR * len(problem.line)
    if method != "branch" and (
        sweep := prepared(problem, max(quick, _ASKED_FOR_SWEEP * (method == "sweep")))
    ):
        yield "sweep", lambda _: run(sweep, clock)
    yield "branch", lambda known: _branch(problem, known, clock, _PATIENCE)
    yield "mip", lambda known: _mip(problem, known, clock)


def _is_final(problem: Problem, known: Solution) -> bool:
    return known.bound == (None if known.cars is None else totals_of(problem, known.cars))


def _with_start(problem: Problem, known: Solution, clock: Clock) -> Solution:
    """The better of the known plan and the rules of thumb's."""
    return known._replace(cars=best_plan(problem, [known.cars, starting_plan(problem, clock)]))


def _branch(problem: Problem, known: Solution, clock: Clock, seconds: float) -> Solution:
    from railpull._solvers.branch.search import branch

    if len(problem.line) * sum(problem.demand) > _SLOW_START and known.cars is None:
        known = _with_start(problem, known, clock)  # now, while there is time
    return branch(problem, known, clock, seconds * _WORK_PER_SECOND)


def _mip(problem: Problem, known: Solution, clock: Clock) -> Solution:
    from railpull._solvers.mip import mip  # loading HiGHS takes longer than most solves

    return mip(problem, known, clock)
