"""From a yard and an order to an audited plan."""

import contextlib
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

from railpull._model.errors import InfeasibleError
from railpull._model.job import Job
from railpull._model.messages import Option
from railpull._model.plan import BlockPlace, Plan
from railpull._model.validation import amount, one_of
from railpull._solvers import explain
from railpull._solvers.choose import METHODS, run_method
from railpull._solvers.clock import Clock
from railpull._solvers.grouping import Piece, cheapest_pieces
from railpull._solvers.heuristics import RULES_OF_THUMB
from railpull._solvers.pricing import as_partial, compile_job, overdue_cars
from railpull._solvers.problem import Problem, Solution, worth
from railpull._solvers.waiting import with_overdue_first
from railpull._switching.audit import audit, tidy
from railpull._switching.sharing import UnitsDoNotFit

_FOREVER = 1e9


def solve_job(
    job: Job,
    method: str = "auto",
    time_limit: float | None = 60,
    progress: Callable[[str], None] | None = None,
) -> Plan:
    one_of(method, METHODS, Option("method"))
    unlimited = time_limit is None or time_limit == float("inf")
    clock = Clock(_FOREVER if unlimited else amount(time_limit, Option("time-limit")), progress)
    return _plan(job, _problem(job), method, clock)


def rules_of_thumb(job: Job) -> dict[str, Plan | None]:
    """The plan of each rule of thumb, or None where it finds none."""
    problem = _problem(job)
    found = {name: run_method(name, problem, Clock(_FOREVER)) for name in RULES_OF_THUMB}
    plans: dict[str, Plan | None] = dict.fromkeys(found)
    for name, (_, solution) in found.items():
        if solution.cars is not None:
            with contextlib.suppress(UnitsDoNotFit):
                plans[name] = _audited(job, problem, name, solution)
    return plans


def plan_of_cars(job: Job, cars: list[int], method: str) -> Plan:
    """The cheapest way to pull just these cars, given by their index in `yard.cars`."""
    problem = compile_job(job)
    return audit(job, _spans(job, cheapest_pieces(problem, sorted(cars))), method)


def _problem(job: Job) -> Problem:
    problem = compile_job(job)
    explain.refuse_stuck_named_cars(job, problem)
    if not job.rules.partial and (short := explain.shortages(job, problem)):
        raise explain.cannot_be_met(short)
    if job.rules.max_wait is not None:
        problem = with_overdue_first(problem, overdue_cars(job))
    return as_partial(problem) if job.rules.partial else problem


def _plan(job: Job, problem: Problem, method: str, clock: Clock) -> Plan:
    used, solution = run_method(method, problem, clock)
    if solution.cars is not None:
        return _audited(job, problem, used, solution)
    if solution.bound is None:
        problem = compile_job(job)  # with no car named or held for the sake of waiting
        fullest = None if job.rules.partial else run_method("auto", as_partial(problem), clock)[1]
        most = fullest.cars if fullest else None
        real = None if most is None else [car for car in most if car < problem.real]
        raise explain.unit_conflict(job, problem, real)
    if method in RULES_OF_THUMB:
        raise InfeasibleError(
            f"The rule of thumb {method} found no plan: what it took first left no way to fit "
            "the coupled units to the order. A plan may still exist: use --method auto."
        )
    raise InfeasibleError("No plan was found in time, though one may exist. Raise --time-limit.")


def _audited(job: Job, problem: Problem, method: str, solution: Solution) -> Plan:
    assert solution.cars is not None and solution.bound is not None
    cars = [car for car in solution.cars if car < problem.real]
    pieces = cheapest_pieces(problem, cars)
    plan = audit(job, _spans(job, pieces), method)
    if not solution.cars:
        return replace(plan, status="optimal")
    # What stand-ins cost only ranks partial plans by their size, and is no part of the price.
    penalty = sum(problem.cost.opening.item(0, car) for car in solution.cars[len(cars) :])
    penalty += int(problem.cost.each[cars].sum())  # and likewise by their overdue cars
    units = sum(piece.cost for piece in pieces)
    price = worth(units, problem.cost_unit)
    terms = sum(block.ahead + block.draws + 1 for block in plan.blocks)
    slack = 1e-12 * price + terms * problem.rounding
    if abs(plan.cost - price) > slack or solution.bound > units + penalty:
        raise AssertionError(f"the audit prices at {plan.cost} what {method} prices at {price}")
    if solution.bound == units + penalty and method not in RULES_OF_THUMB:
        return replace(plan, status="optimal", lower_bound=plan.cost)
    bound = min(units, max(solution.bound - penalty, problem.cost_floor()))
    return replace(plan, lower_bound=min(plan.cost, tidy(worth(bound, problem.cost_unit))))


def _spans(job: Job, pieces: list[Piece]) -> list[BlockPlace]:
    tracks = job.yard.tracks
    starts = [0, *accumulate([len(track.cars) for track in tracks])]
    spans = []
    for piece in pieces:
        at = bisect_right(starts, piece.first) - 1
        first, last = piece.first - starts[at] + 1, piece.last - starts[at] + 1
        spans.append(BlockPlace(tracks[at].name, first, last, "rear" if piece.end else "head"))
    return spans
