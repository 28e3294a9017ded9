"""Chooses among the exact methods.

Choices rest on sizes and counted work, never on the clock, so a yard always gets the same plan.
The figures in seconds were measured on one machine, and only their ratios matter.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache

from railpull._solvers.clock import Clock, OutOfTime
from railpull._solvers.heuristics import starting_plan
from railpull._solvers.problem import NOTHING_KNOWN, Problem, Solution, best_plan, totals_of
from railpull._solvers.sweep.run import prepared, run

_USUAL_BRANCH, _USUAL_BRANCH_PER_CAR = 0.001, 2e-6  # seconds of branch and bound, on NumPy
_USUAL_MIP_PER_CAR = 0.002  # seconds of HiGHS for each objective, where lines overlap
_LONG_BRANCH = 0.1  # after which it gives way to a sweep that would take no longer
_PATIENCE = 10.0  # after which HiGHS is the better bet
_ASKED_FOR_SWEEP = 0.5  # seconds that the sweep may take when it is asked for by name
_WORK_PER_SECOND = 1e9
_SLOW_START = 3e7  # cars times order size, from which a starting plan cannot wait for the limit

_Attempt = tuple[str, Callable[[Solution], Solution]]


def solve_exactly(method: str, problem: Problem, clock: Clock) -> tuple[str, Solution]:
    """The method that finished the work, and what is known in the end."""
    known = NOTHING_KNOWN
    starts_first = method == "mip" or len(problem.line) * sum(problem.demand) > _SLOW_START
    if starts_first:
        known = _with_start(problem, known, clock)
    for name, attempt in _attempts(method, problem, clock):  # noqa: B007 (the last is returned)
        with suppress(OutOfTime):
            known = attempt(known)
        if known.bound == (None if known.cars is None else totals_of(problem, known.cars)):
            break
        if not starts_first:
            known = _with_start(problem, known, clock)
        if not clock.left():
            break
    return name, known


def _attempts(method: str, problem: Problem, clock: Clock) -> Iterator[_Attempt]:
    """Each goes on from what those before it found and proved."""
    quick = _USUAL_BRANCH + _USUAL_BRANCH_PER_CAR * len(problem.line)
    if problem.overlaps:
        quick = min(_PATIENCE, _USUAL_MIP_PER_CAR * len(problem.line) * len(problem.objectives))
    if method == "sweep":
        quick = max(quick, _ASKED_FOR_SWEEP)
    if method in ("auto", "sweep") and (sweep := prepared(problem, quick)):
        yield "sweep", lambda _: run(sweep, clock)
    slow_sweep = cache(lambda: prepared(problem, _PATIENCE))
    if problem.overlaps:  # the branch and bound needs one line for each car
        yield "mip", lambda known: _mip(problem, _with_start(problem, known, clock), clock)
        if last_resort := slow_sweep():
            yield "sweep", lambda _: run(last_resort, clock)
        return
    if method != "mip":

        def may_go_on(seconds: float) -> bool:
            rival = slow_sweep() if seconds > _LONG_BRANCH else None
            return seconds < (rival.seconds if rival else _PATIENCE)

        yield "branch", lambda known: _branch(problem, known, clock, may_go_on)
        if rival := slow_sweep():
            yield "sweep", lambda _: run(rival, clock)
    yield "mip", lambda known: _mip(problem, known, clock)
    # HiGHS stops early only at prices that are too fine for it.
    yield "branch", lambda known: _branch(problem, known, clock, lambda _: True)


def _with_start(problem: Problem, known: Solution, clock: Clock) -> Solution:
    """The better of the known plan and the rules of thumb's."""
    return known._replace(cars=best_plan(problem, [known.cars, starting_plan(problem, clock)]))


def _branch(
    problem: Problem, known: Solution, clock: Clock, may_go_on: Callable[[float], bool]
) -> Solution:
    from railpull._solvers.branch.effort import Effort  # a sweep need not load all this
    from railpull._solvers.branch.search import branch

    return branch(problem, known, Effort(clock, lambda work: may_go_on(work / _WORK_PER_SECOND)))


def _mip(problem: Problem, known: Solution, clock: Clock) -> Solution:
    from railpull._solvers.mip import mip  # loading HiGHS takes longer than most solves

    return mip(problem, known, clock)
