"""Plans an order: the cheapest cars, a destination for each, and an account of the overdue ones."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from railpull._model.errors import InfeasibleError
from railpull._model.job import Job
from railpull._model.messages import Option
from railpull._model.order import Order
from railpull._model.rules import Costs, Rules
from railpull._model.settings import TIME_LIMIT
from railpull._model.validation import Method, Prefer, amount, instance, one_of, wrong
from railpull._model.work import Plan, job_of
from railpull._model.yard import Yard
from railpull._planning.job import make_job
from railpull._planning.overdue import overdue_in
from railpull._planning.solving import METHODS, solve_job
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
    """Returns the cheapest way to pull the order from the yard.

    If the order sends cars to tracks of the yard, ranks them, or names one outside storage, the
    plan is for a shift. Its steps are the fewest that a search of fixed effort finds.

    `method` is auto, sweep, branch, mip or presorted, or a rule of thumb: naive, lbh, wlbh.
    `prefer` decides among the cheapest plans: shallow, oldest or none. After `time_limit`
    seconds the best choice of cars so far is taken, with status "feasible". `progress` is called
    now and then with a few words on the state of the search.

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
    one_of(instance(method, str, Option("method")), METHODS, Option("method"))
    if not (progress is None or callable(progress)):
        raise wrong(progress, "progress", "Give a function that takes a string.")

    def seconds_left() -> float | None:
        spent = time.perf_counter() - started
        return None if time_limit is None else max(0.0, time_limit - spent)

    def solve_once(job: Job) -> Plan:
        return solve_job(job, method, seconds_left(), progress)

    solver = Solver(solve_once, seconds_left, is_exact=method not in RULES_OF_THUMB)
    if job.is_shift:
        from railpull._planning.shift import plan_shift

        plan = plan_shift(job, lambda pull: _solved(pull, solver), progress)
    else:
        plan = _solved(job, solver)
    if (overdue := overdue_in(plan)) and plan.status == "optimal" and not job.is_shift:
        extra = _cost_of_waiting(job, plan, solver) if overdue.sent else 0
        overdue = replace(overdue, extra_cost=extra)
    return replace(plan, overdue=overdue, seconds=time.perf_counter() - started)


def fewer_steps_by_set_outs(plan: Plan, time_limit: float | None = TIME_LIMIT) -> Plan | None:
    """Returns the plan with the head cost as the price of a set-out, if that saves steps.

    Only a pull with several destinations, and with no such price yet, can gain.
    """
    job = job_of(plan)
    destinations = {share.to for share in job.shares}
    if job.is_shift or len(destinations) < 2 or job.costs.set_out or not job.costs.head:
        return None
    priced = replace(job, costs=replace(job.costs, set_out=job.costs.head))
    try:
        other = plan_pull(priced, "auto", time_limit)
    except InfeasibleError:  # the time ran out
        return None
    is_better = len(other.steps) < len(plan.steps) and len(other.cars) >= len(plan.cars)
    return other if is_better else None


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
