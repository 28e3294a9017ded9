"""From a job to an audited plan, with a status and a bound that are true."""

import math
from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate
from typing import get_args

from railpull._model.errors import InfeasibleError
from railpull._model.job import Job
from railpull._model.messages import Message, Option
from railpull._model.settings import TIME_LIMIT
from railpull._model.validation import Method, amount, one_of
from railpull._model.work import BlockPlace, Plan
from railpull._solvers import explain
from railpull._solvers.choose import solve_exactly
from railpull._solvers.clock import Clock, OutOfTime
from railpull._solvers.heuristics import RULES_OF_THUMB
from railpull._solvers.pricing import compile_job, urgent_cars
from railpull._solvers.priorities import as_partial, as_urgent_as, with_urgent_first
from railpull._solvers.problem import (
    NOTHING_KNOWN,
    Block,
    Problem,
    Solution,
    Totals,
    best_blocks,
    totals_of_blocks,
)
from railpull._switching.audit import audit, tidy
from railpull._switching.sharing import UnitsDoNotFit

METHODS = get_args(Method)

_FOREVER = 1e9  # seconds
_DIGITS = 1e-12  # the audit adds in floating point, and keeps 14 digits


def solve_job(
    job: Job,
    method: str = "auto",
    time_limit: float | None = TIME_LIMIT,
    progress: Callable[[str], None] | None = None,
) -> Plan:
    one_of(method, METHODS, Option("method"))
    clock = Clock(_seconds(time_limit), progress)
    problem = _problem(job)
    if problem.has_units_to_share_out():
        # Only the slow MIP keeps each unit to one destination, and most plans do so by themselves.
        with suppress(UnitsDoNotFit):
            return _best_plan(job, replace(problem, destination=()), method, clock)
    return _best_plan(job, problem, method, clock)


def _best_plan(job: Job, problem: Problem, method: str, clock: Clock) -> Plan:
    used, solution = _run(method, job, problem, clock)
    if solution.cars is None:
        raise _no_plan(job, method, solution, clock)
    return _audited(job, problem, used, solution)


def rules_of_thumb(
    job: Job, time_limit: float | None = TIME_LIMIT, spent: float = 0.0
) -> dict[str, Plan | None]:
    """The plan of each, or None where it finds none. They share what is left of the time limit."""
    problem, clock = _problem(job), Clock(_seconds(time_limit) - spent).with_grace()
    plans: dict[str, Plan | None] = dict.fromkeys(RULES_OF_THUMB)
    for name in plans:
        solution = _by_rule_of_thumb(name, job, problem, clock, clock)
        if solution.cars is not None:
            with suppress(UnitsDoNotFit):
                plans[name] = _audited(job, problem, name, solution)
    return plans


def plan_of_cars(job: Job, cars: list[int], method: str) -> Plan:
    """The cheapest way to pull just these cars, given by their index in `yard.cars`."""
    return audit(job, _places(job, best_blocks(compile_job(job), sorted(cars))), method)


def _seconds(time_limit: float | None) -> float:
    unlimited = time_limit is None or time_limit == math.inf
    return _FOREVER if unlimited else amount(time_limit, Option("time-limit"))


def _problem(job: Job) -> Problem:
    problem = compile_job(job)
    explain.refuse_stuck_named_cars(job, problem)
    if not job.rules.partial and (short := explain.shortages(job, problem)):
        raise explain.cannot_be_met(short)
    if job.has_urgency:
        problem = with_urgent_first(problem, urgent_cars(job))
    return as_partial(problem) if job.rules.partial else problem


def _run(method: str, job: Job, problem: Problem, clock: Clock) -> tuple[str, Solution]:
    """The method that did the work, and what it found."""
    if not any(problem.demand):
        return ("sweep" if method == "auto" else method), Solution([], ())
    if method in RULES_OF_THUMB:
        return method, _by_rule_of_thumb(method, job, problem, clock, Clock(_FOREVER))
    if method == "presorted":
        from railpull._solvers.presorted import presorted

        return method, presorted(problem)
    return solve_exactly(method, problem, clock)


def _by_rule_of_thumb(
    name: str, job: Job, problem: Problem, for_units: Clock, for_rule: Clock
) -> Solution:
    if problem.priorities and job.has_urgency:
        # No rule of thumb finds the units and lines that let the most urgent cars go.
        at_any_cost = replace(problem, costs=(), tie_breaks=())
        _, most_urgent = solve_exactly("auto", at_any_cost, for_units.with_grace())
        if most_urgent.cars is None:
            return most_urgent
        problem = as_urgent_as(problem, most_urgent.cars, urgent_cars(job))
    try:
        return Solution(RULES_OF_THUMB[name](problem, for_rule), ())
    except OutOfTime:
        return NOTHING_KNOWN


def _no_plan(job: Job, method: str, solution: Solution, clock: Clock) -> InfeasibleError:
    if solution.bound is None:
        problem = compile_job(job)  # with no car named or held for the sake of waiting
        fullest = (
            None if job.rules.partial else solve_exactly("auto", as_partial(problem), clock)[1]
        )
        most = fullest.cars if fullest else None
        real = None if most is None else [car for car in most if car < problem.real]
        return explain.unit_conflict(job, problem, real)
    if method in RULES_OF_THUMB and clock.left():
        return InfeasibleError(
            Message(
                "The rule of thumb {method} found no plan: what it took first left no way to fit "
                "the coupled units to the order. A plan may still exist: use {auto}.",
                method=method,
                auto=Option("method", "auto"),
            )
        )
    return InfeasibleError(
        Message(
            "No plan was found in time, though one may exist. Raise {limit}.",
            limit=Option("time-limit"),
        )
    )


def _audited(job: Job, problem: Problem, method: str, solution: Solution) -> Plan:
    assert solution.cars is not None and solution.bound is not None
    blocks = best_blocks(problem, solution.cars)
    plan = audit(job, _places(job, [b for b in blocks if b.first < problem.real]), method)
    if not solution.cars:
        return replace(plan, status="optimal")
    totals = totals_of_blocks(problem, blocks)
    _cross_check(plan, problem, totals, solution.bound)
    priorities, up_to_cost = len(problem.priorities), len(problem.priorities) + len(problem.costs)
    if solution.bound[:up_to_cost] == totals[:up_to_cost] and method not in RULES_OF_THUMB:
        tie_is_open = solution.bound != totals
        return replace(plan, status="optimal", lower_bound=plan.cost, tie_is_open=tie_is_open)
    bound = problem.cheapest_block()
    if solution.bound[:priorities] == totals[:priorities]:
        bound = max(bound, problem.cost_of(solution.bound))
    return replace(plan, lower_bound=min(plan.cost, tidy(bound)))


def _cross_check(plan: Plan, problem: Problem, totals: Totals, bound: Totals) -> None:
    """The audit and the solvers price a plan independently. A proof is worthless if they differ."""
    cost = problem.cost_of(totals)
    if not math.isclose(plan.cost, cost, rel_tol=_DIGITS):
        raise AssertionError(f"the audit prices at {plan.cost} what {plan.method} prices at {cost}")
    if bound > totals:
        raise AssertionError(f"{plan.method} has a plan of {totals}, below its bound of {bound}")


def _places(job: Job, blocks: list[Block]) -> list[BlockPlace]:
    tracks = job.yard.tracks
    starts = [0, *accumulate([len(track.cars) for track in tracks])]
    places = []
    for block in blocks:
        at = bisect_right(starts, block.first) - 1
        first, last = block.first - starts[at] + 1, block.last - starts[at] + 1
        places.append(BlockPlace(tracks[at].name, first, last, "rear" if block.end else "head"))
    return places
