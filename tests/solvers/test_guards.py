"""What stands between a slip in a solver and a false claim. Each test fails without its guard."""

from dataclasses import replace
from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from oracle import exhaustive, extreme_cases, rank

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


@pytest.mark.parametrize("seed", range(4))
def test_highs_proves_a_large_total_where_a_relative_gap_would_stop_short(seed):
    """Seven of fourteen things, at about 100,000 each, must have half of the size of all."""
    rng, things = np.random.default_rng(seed), np.arange(14)
    size = rng.integers(10, 99, 14)
    price, enough = 99_900 + size // 3 + rng.integers(0, 5, 14), size.sum() // 2
    program = highs.Program()
    program.add_columns(14, whole=True)
    program.put(program.add_rows(1, enough, np.inf), things, size)
    program.put(program.add_rows(1, 7, 7), things, 1)
    found = highs.minimise(program, price, None, Clock(60))
    choices = np.array(list(combinations(things, 7)))
    best = price[choices].sum(axis=1)[size[choices].sum(axis=1) >= enough].min()
    assert (price @ found.values.round(), found.bound) == (best, best)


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


@given(extreme_cases())
def test_prices_too_large_for_floating_point_are_still_compared_exactly(case):
    yard, order, options = case
    if best := exhaustive(yard, order, **options):
        with patch.object(tariff, "_coarser_tier", return_value=None):
            plan = solve(yard, order, method="branch", **options)
        assert (plan.status, rank(plan, options["prefer"])) == ("optimal", best)


def test_a_tier_that_floating_point_proposes_is_checked_in_fractions():
    """In floating point the second cost is half of the first, and leaves nothing."""
    amounts = {2.0: tariff.Fraction(2), 1.0: 1 + tariff.Fraction(1, 10**20)}
    assert tariff._coarser_tier(amounts, {2.0: 1, 1.0: 10**25}) is None
