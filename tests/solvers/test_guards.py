"""What stands between a slip in a solver and a false claim. Each test fails without its guard."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest

from railpull import Costs, Yard, solve
from railpull._planning import solving
from railpull._solvers import highs, tariff
from railpull._solvers.clock import Clock
from railpull._solvers.problem import Solution

YARD = Yard.from_types([["-", "A"], ["A"]])


def test_a_plan_that_the_solver_prices_unlike_the_audit_is_stopped():
    compile_job = solving.compile_job

    def buried_blocks_are_free(job):
        problem = compile_job(job)
        (cost,) = problem.costs
        return replace(problem, costs=(cost._replace(opening=cost.opening * problem.at_head),))

    with (
        patch.object(solving, "compile_job", buried_blocks_are_free),
        pytest.raises(AssertionError, match="the audit prices at 2 what sweep prices at 0"),
    ):
        solve(YARD, {"A": 1})


def test_a_bound_above_the_plan_is_stopped():
    with (
        patch.object(solving, "solve_exactly", return_value=("sweep", Solution([2], (2,)))),
        pytest.raises(AssertionError, match="below its bound"),
    ):
        solve(YARD, {"A": 1})


def test_a_bound_below_the_plan_gives_no_claim_of_optimality():
    with patch.object(solving, "solve_exactly", return_value=("sweep", Solution([1], (1,)))):
        plan = solve(YARD, {"A": 1})
    assert (plan.status, plan.lower_bound, plan.cost) == ("feasible", 1, 2)


def test_highs_proves_the_optimum_of_a_large_total_where_a_relative_gap_would_stop_short():
    """Three rings of five values near 100,000, in which no two neighbours may be left out."""
    program = highs.Program(np.ones(15, bool))
    ring = np.arange(15)
    rows = program.add_rows(15, 1, np.inf)
    program.put(rows, ring, 1)
    program.put(rows, ring // 5 * 5 + (ring + 1) % 5, 1)
    program.put(program.add_rows(1, 9, 9), ring, 1)
    objective = 99_990 + ring * 7 % 5
    start = np.array([0, 1, 1, 0, 1] * 3, float)
    found = highs.minimise(program, objective, start, Clock(60))
    best = 3 * min(sum(objective[[at, (at + 1) % 5, (at + 3) % 5]]) for at in range(5))
    assert objective @ start > best
    assert (objective @ found.values.round(), found.bound) == (best, best)


@pytest.mark.parametrize(
    ("bound", "whole"),
    [(7.0, 7), (7.000001, 7), (7.3, 8), (6.999999, 7), (2e8 + 0.05, 2 * 10**8), (-np.inf, 0)],
)
def test_a_bound_of_highs_is_rounded_up_only_past_its_tolerances(bound, whole):
    assert highs._rounded_up(bound) == whole


def test_highs_is_not_given_prices_that_are_too_fine_for_it():
    with patch.object(tariff, "_coarser_tier", return_value=None):
        plan = solve(YARD, {"A": 1}, costs=Costs(1, 2, depth=1e-7), method="mip")
    assert (plan.method, plan.status, plan.cost) == ("branch", "optimal", 1)


def test_a_tier_that_floating_point_proposes_is_checked_in_fractions():
    """In floating point the second cost is half of the first, and leaves nothing."""
    amounts = {2.0: tariff.Fraction(2), 1.0: 1 + tariff.Fraction(1, 10**20)}
    assert tariff._coarser_tier(amounts, {2.0: 1, 1.0: 10**25}) is None
