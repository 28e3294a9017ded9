"""Full-size yards: time limits, interrupts, memory, threads and repeatability."""

import math
import random
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from unittest.mock import patch

import pytest

from railpull import Costs, Yard, solve
from railpull._generate.scenarios import cut, draw_order, generate
from railpull._planning.job import make_job
from railpull._planning.solving import _problem, rules_of_thumb
from railpull._solvers import choose, clock
from railpull._solvers.branch.effort import Effort
from railpull._solvers.branch.search import branch
from railpull._solvers.clock import SOLVER_THREAD, Clock
from railpull._solvers.problem import NOTHING_KNOWN, totals_of
from railpull._solvers.sweep.run import prepared, run


def scenario(name, size, instance=0, tracks=25):
    rows, order = generate(name, order_size=size, instance=instance, tracks=tracks)
    return Yard.from_types(rows), order


def many_types():
    """Fifty equally common types and a large order: no method proves this in a minute."""
    rng = random.Random(0)
    cars = rng.choices(range(1, 51), k=750)
    return Yard.from_types(cut(cars, 25)), draw_order(cars, 300, rng)


def in_fresh_python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    return done.stdout.strip()


@pytest.mark.parametrize("method", ["auto", "sweep", "branch", "mip"])
@pytest.mark.parametrize("name", ["default", "random"])
def test_with_no_time_a_plan_is_feasible_and_its_bound_is_true(method, name):
    yard, order = scenario(name, 30)
    plan = solve(yard, order, method=method, time_limit=0)
    assert plan.status == "feasible"
    assert 0 < plan.lower_bound <= solve(yard, order).cost <= plan.cost


def running_out(time, after):
    """A function for `progress` that lets the time limit pass after so many reports."""
    reports = count()
    return lambda _: time.skip(61 if next(reports) == after else 0)


def test_wherever_time_runs_out_the_status_and_the_bound_are_true(time):
    yard, order = scenario("random", 60, instance=2)
    optimum, seen = solve(yard, order, prefer="none").cost, set()
    for reports in (*range(-1, 12), 1000):
        limit = 0 if reports < 0 else 60
        plan = solve(yard, order, time_limit=limit, progress=running_out(time, reports))
        assert plan.lower_bound <= optimum <= plan.cost
        assert (plan.status == "optimal") == (plan.lower_bound == plan.cost)
        seen.add((plan.status, plan.lower_bound > 1, plan.tie_is_open))
    unproved = {("feasible", False, False), ("feasible", True, False)}
    assert seen == {*unproved, ("optimal", True, True), ("optimal", True, False)}


def test_a_huge_order_that_is_cut_short_is_no_dearer_than_a_rule_of_thumb(time):
    yard, order = many_types()
    # With no grace, a rule of thumb that starts after the time limit cannot finish.
    with patch.object(choose, "_SLOW_START", 0), patch.object(clock, "_GRACE", -1):
        plan = solve(yard, order, progress=lambda state: time.skip(61 if "cost" in state else 0))
    assert plan.status == "feasible"
    assert plan.cost <= solve(yard, order, method="wlbh").cost


def test_the_rules_of_thumb_beside_a_plan_stop_when_its_time_limit_is_spent():
    job = make_job(*scenario("random", 30))
    with patch.object(clock, "_GRACE", -1):
        assert all(rules_of_thumb(job, 60, spent=5).values())
        late = rules_of_thumb(job, 60, spent=60)
    assert (late["lbh"], late["wlbh"]) == (None, None)


def test_a_search_that_cannot_finish_still_beats_the_rules_of_thumb():
    yard, order = many_types()
    problem = _problem(make_job(yard, order))
    found = branch(problem, NOTHING_KNOWN, Effort(Clock(600), lambda work: work < 1e9))
    cost, _ = totals_of(problem, found.cars)
    assert found.bound[0] < cost < solve(yard, order, method="wlbh").cost


def test_a_long_branch_and_bound_gives_way_to_a_sweep_that_is_quicker():
    case = scenario("random", 12, tracks=4)
    with patch.object(choose, "_WORK_PER_SECOND", 1):
        plan = solve(*case, method="branch")
    assert (plan.method, plan.status, plan.cost) == ("sweep", "optimal", solve(*case).cost)


def test_highs_goes_on_where_the_branch_and_bound_runs_out_of_work():
    case = scenario("random", 12, tracks=4)
    with patch.object(choose, "_PATIENCE", 0):
        plan = solve(*case, method="branch")
    assert (plan.method, plan.status, plan.cost) == ("mip", "optimal", solve(*case).cost)


@pytest.mark.parametrize("method", ["branch", "mip"])
def test_a_search_that_is_cut_short_returns_its_plan(time, method):
    plan = solve(*many_types(), method=method, progress=running_out(time, after=0))
    assert plan.status == "feasible"
    assert 0 < plan.lower_bound < plan.cost


@pytest.mark.usefixtures("both_speeds")
@pytest.mark.parametrize(
    ("method", "case"),
    [("sweep", scenario("default", 30)), ("auto", many_types()), ("mip", many_types())],
)
def test_ctrl_c_gets_through_and_leaves_no_solver_running(method, case):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(*case, method=method, time_limit=None, progress=interrupt)
    for thread in threading.enumerate():
        if thread.name == SOLVER_THREAD:
            thread.join(60)
            assert not thread.is_alive()


@pytest.mark.parametrize("name", ["default", "random"])
def test_the_sweep_hands_over_an_order_that_is_too_large_for_its_tables(name):
    plan = solve(*scenario(name, 120), method="sweep")
    assert (plan.method, plan.status) == ("branch", "optimal")


def test_costs_with_many_digits_are_proved_on_a_full_yard():
    case = scenario("random", 60)
    plan = solve(*case, costs=Costs(math.e, 2 * math.pi, depth=1e-9 * math.tau))
    assert plan.status == "optimal"
    assert plan.cost == pytest.approx(solve(*case, costs=Costs(2.718, 6.283)).cost, rel=1e-3)


@pytest.mark.parametrize("case", [scenario("default", 60), scenario("random", 45)])
def test_a_sweep_needs_no_more_memory_than_it_announced(case):
    problem = _problem(make_job(*case))
    sweep = prepared(problem, math.inf)
    tracemalloc.start()
    try:
        run(sweep, Clock(60))
        assert 2**20 < tracemalloc.get_traced_memory()[1] < sweep.memory()
    finally:
        tracemalloc.stop()


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
def test_auto_stays_under_1_gb_on_75_000_cars_with_an_order_of_300():
    peak = in_fresh_python(
        "import railpull, railpull._generate.scenarios as scenarios\n"
        "tracks, order = scenarios.generate('random', tracks=2500, order_size=300)\n"
        "reports = iter(range(150))\n"
        "try:\n"
        "    yard = railpull.Yard.from_types(tracks)\n"
        "    railpull.solve(yard, order, time_limit=None, progress=lambda _: next(reports))\n"
        "except StopIteration:\n"
        "    pass\n"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    assert int(peak) < 2**20


def test_usual_orders_do_not_load_highs():
    assert (
        in_fresh_python(
            "import sys, railpull, railpull._generate.scenarios as scenarios\n"
            "for size in (30, 120):\n"
            "    tracks, order = scenarios.generate(order_size=size)\n"
            "    railpull.solve(railpull.Yard.from_types(tracks), order)\n"
            "print('highspy' in sys.modules)"
        )
        == "False"
    )


@pytest.mark.parametrize("name", ["default", "random"])
def test_branch_and_mip_agree_on_a_large_order(name):
    case = scenario(name, 90, tracks=6)
    ours, by_mip = solve(*case, method="branch"), solve(*case, method="mip")
    assert (ours.method, ours.status, ours.cost) == ("branch", "optimal", by_mip.cost)
    assert sum(b.ahead for b in ours.blocks) == sum(b.ahead for b in by_mip.blocks)


@pytest.mark.usefixtures("both_speeds")
def test_solves_on_several_threads_give_the_plans_that_they_give_alone():
    cases = [(scenario("random", 8, at, tracks=3), "mip") for at in range(8)]
    cases += [(scenario("random", 60, at), "auto") for at in range(4)]

    def plan(case):
        return solve(*case[0], method=case[1])

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(plan, cases)) == list(map(plan, cases))
