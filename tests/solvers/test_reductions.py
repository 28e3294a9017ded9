"""Every shortcut and bound against the plain sweep, which has none.

The thresholds are turned down, so that small yards take the paths of large ones.
"""

import datetime
import math
import random
from collections import Counter
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import COSTS, addressed_cases, extreme_cases, plain_sweep, ruled_cases

from railpull import Car, Costs, InfeasibleError, Order, Track, Yard
from railpull._generate.scenarios import cut, draw_order, generate
from railpull._model.matching import assign
from railpull._model.order import OrderLine
from railpull._planning.job import make_job
from railpull._planning.solving import _problem
from railpull._solvers.branch import simplex
from railpull._solvers.branch.blocks import all_blocks, run_of_each_car
from railpull._solvers.branch.effort import Effort
from railpull._solvers.branch.goal import Goal
from railpull._solvers.branch.root import program_of
from railpull._solvers.branch.search import branch
from railpull._solvers.clock import Clock
from railpull._solvers.problem import IMPOSSIBLE, NOTHING_KNOWN, totals_of
from railpull._solvers.sweep.run import prepared, run

_ENOUGH_WORK = 1e10


@st.composite
def yards_of_runs(draw):
    """Runs both shorter and longer than the demand, which is what the reductions feed on."""
    rng = draw(st.randoms(use_true_random=True))
    longest = rng.choice([1, 3, 6])
    tracks = [
        [kind for kind in rng.choices("AABBCD0", k=4) for _ in range(rng.randint(1, longest))]
        for _ in range(rng.randint(2, 7))
    ]
    supply = Counter(kind for track in tracks for kind in track)
    order = {kind: rng.randint(0, min(5, supply[kind])) for kind in "ABCD"}
    order = Order.of(OrderLine(kind, n, rng.choice(["Hall", "Wash"])) for kind, n in order.items())
    head, block = draw(COSTS)
    costs = Costs(head, block, depth=rng.choice([0, 0, 0.25]), set_out=rng.choice([0, head, block]))
    days = [datetime.date(2026, 1, day) for day in (1, 2, 5, 9, 20)]
    yard = Yard(
        Track(str(name), [Car(kind, since=rng.choice(days)) for kind in kinds])
        for name, kinds in enumerate(tracks)
    )
    return yard, order, {"costs": costs, "prefer": rng.choice(["shallow", "oldest", "none"])}


@st.composite
def problems(draw, overlap=False):
    cases = yards_of_runs(), ruled_cases(40), extreme_cases(30), addressed_cases(30, overlap)
    yard, order, options = draw(st.one_of(cases))
    try:
        problem = _problem(make_job(yard, order, **options))
    except InfeasibleError:
        problem = None
    assume(problem and any(problem.demand) and not (problem.overlaps and problem.coupled.any()))
    return problem


def assert_best(problem, solution):
    best = plain_sweep(problem)
    if best is None:
        assert solution == IMPOSSIBLE
    else:
        assert totals_of(problem, solution.cars) == solution.bound == best
        lines = problem.lines_by_car()
        assert None not in assign([lines[car] for car in solution.cars], problem.demand)
        assert len(set(solution.cars)) == len(solution.cars) == sum(problem.demand)


def branched(problem, work=_ENOUGH_WORK):
    return branch(problem, NOTHING_KNOWN, Effort(Clock(600), lambda done: done <= work))


def test_runs_dominance_live_axes_and_checkpoints_lose_no_best_plan(tuned):
    swept = []

    @given(
        problems(overlap=True),
        st.sampled_from([0, 12, 2048]),
        st.sampled_from([0, 20, 9999]),
        st.booleans(),
    )
    def check(problem, small, whole, keep):
        with tuned(
            sweep__schedule___SMALL=small,
            sweep__schedule___WHOLE_AXES=whole,
            sweep__run___KEEP_ALL=keep * 2**21,
        ):
            swept.append(sweep := prepared(problem, math.inf))
            if sweep:  # or else its weights would not fit 63 bits
                assert_best(problem, run(sweep, Clock(60)))

    check()
    assert swept.count(None) < len(swept) / 10


@given(problems(), st.sampled_from([1, 2, 4, 10**6]), st.sampled_from([1, 10**5, 10**7]))
def test_groups_twins_cuts_and_dives_lose_no_best_plan(tuned, problem, group, work):
    with tuned(
        branch__tree___LARGE_GROUP=group,
        branch__effort__SLICE=work,
        branch__passes___WORK_PER_DIVE=work,
    ):
        assert_best(problem, branched(problem))


@given(problems(), st.sampled_from([1, 2, 4]), st.sampled_from([0.0, 4.0]))
def test_deciding_first_where_blocks_start_loses_no_best_plan(tuned, problem, group, many):
    with tuned(branch__tree___LARGE_GROUP=group, branch__root___MANY_CARS=many):
        assert_best(problem, branched(problem))


@pytest.mark.parametrize("number", [1, 6, 7])
def test_an_order_of_hundreds_of_cars_in_long_runs_takes_little_work(number):
    """Branching on whole blocks alone takes over three times this allowance on these yards."""
    tracks, order = generate("default", instance=number, order_size=300)
    problem = _problem(make_job(Yard.from_types(tracks), order, prefer="none"))
    solution = branched(problem, 5e8)
    assert solution.cars and solution.bound == totals_of(problem, solution.cars)


def in_runs_with_dates(number):
    tracks, order = generate("default", instance=number, order_size=120)
    rng, day = random.Random(number), datetime.date(2026, 1, 1)
    rows = [
        [Car(str(kind), since=day + datetime.timedelta(rng.randrange(90))) for kind in row]
        for row in tracks
    ]
    return Yard(Track(str(name), cars) for name, cars in enumerate(rows)), order, "oldest"


def shuffled(number):
    rng = random.Random(number)
    cars = rng.choices(range(1, 26), k=750)
    return Yard.from_types(cut(cars, 25)), draw_order(cars, 50, rng), "shallow"


@pytest.mark.parametrize(("family", "work"), [(in_runs_with_dates, 9e7), (shuffled, 6e8)])
def test_a_tie_break_takes_little_work(family, work):
    """With no lots, or no groups among shuffled cars, these yards take over twice as much."""
    effort = Effort(Clock(600), lambda done: done <= work)
    for yard, order, prefer in map(family, range(3)):
        problem = _problem(make_job(yard, order, prefer=prefer))
        solution = branch(problem, NOTHING_KNOWN, effort)
        assert solution.cars and solution.bound == totals_of(problem, solution.cars)


def test_noise_on_a_reduced_cost_of_0_does_not_end_the_ratio_test():
    assert simplex._ratio_test(np.array([0.0, 1000.0]), np.array([1e-12, 1.0])) == (1, 1000)


@given(problems(), st.sampled_from([1, 5]), st.sampled_from([1, 40]))
def test_sifting_the_blocks_loses_no_best_plan(tuned, problem, batch, rounds):
    with tuned(
        branch__search___FEW_BLOCKS=0,
        branch__search___FIRST_CORE=batch,
        branch__sifting___BATCH=batch,
        branch__sifting___MOST_ROUNDS=rounds,
    ):
        assert_best(problem, branched(problem))


def test_a_search_that_is_cut_short_leaves_a_true_bound(tuned):
    cut_short = []

    @given(problems(), st.sampled_from([0, 1e5, 3e5, 6e5]), st.sampled_from([0, 10**6]))
    def check(problem, work, few):
        with tuned(
            branch__effort__SLICE=1, branch__search___FEW_BLOCKS=few, branch__search___FIRST_CORE=2
        ):
            solution = branched(problem, work)
        if best := plain_sweep(problem):
            assert solution.bound <= best
            cut_short.append(solution.bound != best)

    check()
    assert sum(cut_short) > len(cut_short) / 3


def test_wrong_pivots_slow_the_search_but_do_not_mislead_it(tuned):
    """The steps of the duals are too long, so the simplex method overstates its bounds."""
    ratio_test, finished = simplex._ratio_test, []

    @given(problems(), st.randoms(use_true_random=True))
    def check(problem, rng):
        def too_far(reduced_cost, slopes):
            entering, step = ratio_test(reduced_cost, slopes)
            return entering, step + rng.choice([0, 0, 0.5])

        with patch.object(simplex, "_ratio_test", too_far), tuned(branch__effort__SLICE=10**6):
            solution = branched(problem, 5e6)
        best = plain_sweep(problem)
        assert best is None or solution.bound <= best
        finished.append(solution.bound == best)

    check()
    assert sum(finished) > len(finished) / 2  # about 64% do, whatever the seed


def test_a_twin_stays_in_the_search_if_the_first_block_is_in_the_way_of_another():
    yard = Yard.from_types(map(list, ["DC-", "DC", "CCBDB", "BCDCB", "BBAC"]))
    problem = _problem(make_job(yard, {"D": 3, "C": 3, "B": 5, "A": 1}))
    assert_best(problem, branched(problem))


def test_a_bound_stays_below_the_optimum_where_rounding_would_lift_it():
    """One column at price 1 meets three rows. Floating point makes 2 of the duals' sum, not 1."""
    columns = simplex.Columns(np.zeros(1, int), np.ones((3, 1)), np.ones(1), np.ones(1))
    rest, duals = np.ones(3), np.array([2.0**53, 3.0, -(2.0**53) - 2])
    with patch.object(simplex, "weighted_sum", lambda *_: np.ones(1)):  # its exact value
        floor, _ = simplex.checked_bound(simplex.Program(columns, None, rest, 1.0), duals, 1.0)
    assert floor <= 1


@pytest.mark.parametrize("number", range(4))
def test_the_simplex_method_reaches_the_bound_of_highs(number):
    import highspy

    tracks, order = generate(("default", "random")[number % 2], instance=number, tracks=4)
    problem = _problem(make_job(Yard.from_types(tracks), order, prefer="none"))
    blocks = all_blocks(problem, run_of_each_car(problem, problem.objectives))
    highs = highspy.Highs()
    highs.silent()
    for wanted in problem.demand:
        highs.addRow(wanted, wanted, 0, [], [])
    for first, last, cost in zip(blocks.first, blocks.last, blocks.prices[0], strict=True):
        lines, counts = np.unique(problem.line[first : last + 1], return_counts=True)
        highs.addCol(cost, 0, np.inf, len(lines), lines, counts)
    highs.run()
    bound = simplex.solve(program_of(Goal(problem, 0, NOTHING_KNOWN), blocks), 1e3, 10**9)
    assert highs.getObjectiveValue() - 1e-3 < bound.floor < highs.getObjectiveValue()
