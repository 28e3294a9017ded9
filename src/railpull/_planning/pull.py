"""Plans a pull: the cheapest cars, a destination for each, and an account of the overdue ones."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from railpull._model.errors import InfeasibleError, InputError
from railpull._model.job import Job
from railpull._model.messages import Option
from railpull._model.order import Order
from railpull._model.rules import Costs, Rules
from railpull._model.settings import TIME_LIMIT
from railpull._model.validation import Method, Prefer, amount, instance, wrong
from railpull._model.work import Plan
from railpull._model.yard import Yard
from railpull._planning.job import make_job
from railpull._planning.overdue import overdue_in
from railpull._planning.solving import solve_job
from railpull._planning.units import Solver, with_units_that_fit
from railpull._solvers.heuristics import RULES_OF_THUMB
from railpull._switching.audit import tidy
from railpull._switching.sharing import UnitsDoNotFit


def solve(
    yard: Yard,
    order: Order | Mapping[Any, int],
    *,
    costs: Costs | None = None,
    rules: Rules | None = None,
    method: Method = "auto",
    prefer: Prefer = "shallow",
    time_limit: float | None = TIME_LIMIT,
    progress: Callable[[str], None] | None = None,
) -> Plan:
    """The cheapest way to pull the order from the yard.

    `method` is auto, sweep, branch, mip or presorted, or a rule of thumb: naive, lbh, wlbh.
    `prefer` decides among the cheapest plans: shallow, oldest or none. After `time_limit`
    seconds the best plan so far is returned, with status "feasible". `progress` is called now
    and then with a few words on the state of the search.

    Raises InputError for a bad value, and InfeasibleError if the order cannot be met.
    """
    return plan_pull(make_job(yard, order, costs, rules, prefer), method, time_limit, progress)


def plan_pull(
    job: Job,
    method: str = "auto",
    time_limit: float | None = TIME_LIMIT,
    progress: Callable[[str], None] | None = None,
) -> Plan:
    started = time.perf_counter()
    if time_limit not in (None, math.inf):
        time_limit = amount(time_limit, Option("time-limit"))
    instance(method, str, Option("method"))
    if not (progress is None or callable(progress)):
        raise wrong(progress, "progress", "Give a function that takes a string.")

    def seconds_left() -> float | None:
        spent = time.perf_counter() - started
        return None if time_limit is None else max(0.0, time_limit - spent)

    def solve_once(job: Job) -> Plan:
        return solve_job(job, method, seconds_left(), progress)

    solver = Solver(solve_once, seconds_left, is_exact=method not in RULES_OF_THUMB)
    if job.is_shift:
        raise InputError("A destination is an open track of the yard. Name one outside it.")
    plan = _solved(job, solver)
    if (overdue := overdue_in(plan)) and plan.status == "optimal":
        extra = _cost_of_waiting(job, plan, solver) if overdue.sent else 0
        overdue = replace(overdue, extra_cost=extra)
    return replace(plan, overdue=overdue, seconds=time.perf_counter() - started)


def _solved(job: Job, solver: Solver) -> Plan:
    try:
        return solver.solve(job)
    except UnitsDoNotFit as misfit:
        return with_units_that_fit(job, misfit, solver)


def _cost_of_waiting(job: Job, plan: Plan, solver: Solver) -> float | None:
    """What the plan costs over the plain optimum, or None if that is not proved in time."""
    rules = replace(job.rules, max_wait=None, first=())
    plain = replace(job, rules=rules, prefer="none", urgent=frozenset())
    try:
        cheapest = _solved(plain, solver)
    except InfeasibleError:
        return None
    return tidy(max(0, plan.cost - cheapest.cost)) if cheapest.status == "optimal" else None
