"""Runs the method that was asked for, or chooses one."""

from railpull._model.errors import InputError
from railpull._solvers.clock import Clock, OutOfTime
from railpull._solvers.grouping import cost_of
from railpull._solvers.heuristics import RULES_OF_THUMB, starting_plan
from railpull._solvers.problem import Problem, Solution
from railpull._solvers.sweep.run import Sweep, prepare, run

METHODS = ("auto", "sweep", "mip", "presorted", *RULES_OF_THUMB)

_MEMORY = 600 * 2**20  # for tables, which leaves room for the yard itself within 1 GB
_INSTANT = 0.004  # a sweep this quick is not worth a starting plan or a second thought
_MIP_SECONDS_PER_CAR = 0.001  # a typical figure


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
        return method, _mip(problem, starting_plan(problem), clock)

    sweep = prepare(problem, problem.cost_ceiling())
    if sweep and sweep.seconds() < _INSTANT:
        return "sweep", _sweep(sweep, problem, None, clock)
    start = starting_plan(problem)
    if start is not None:
        # A known plan caps the weights, which often halves their width.
        sweep = prepare(problem, cost_of(problem, start))
    fits = sweep is not None and sweep.memory() <= _MEMORY
    if method == "sweep":
        if sweep is None or not fits:
            raise InputError(
                "This order is too large for --method sweep: its tables would not fit in 1 GB. "
                "Use --method auto or mip."
            )
        return method, _sweep(sweep, problem, start, clock)
    if sweep and fits and sweep.seconds() < _MIP_SECONDS_PER_CAR * (problem.line >= 0).sum():
        return "sweep", _sweep(sweep, problem, start, clock)
    return "mip", _mip(problem, start, clock)


def _sweep(sweep: Sweep, problem: Problem, start: list[int] | None, clock: Clock) -> Solution:
    try:
        return run(sweep, clock)
    except OutOfTime:
        return Solution(start or starting_plan(problem), 0)


def _mip(problem: Problem, start: list[int] | None, clock: Clock) -> Solution:
    from railpull._solvers.mip import mip  # loading HiGHS takes longer than most sweeps

    return mip(problem, start, clock)
