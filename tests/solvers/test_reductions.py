"""Every shortcut and bound against the plain sweep, which has none.

The thresholds are turned down, so that small yards take the paths of large ones.
"""

from collections import Counter
from contextlib import ExitStack
from unittest.mock import patch

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import COSTS, plain_sweep, ruled_cases

from railpull import Costs, InfeasibleError, Yard
from railpull._generate.scenarios import generate
from railpull._model.job import make_job
from railpull._planning.solving import _problem
from railpull._solvers.clock import Clock
from railpull._solvers.grouping import rank_of
from railpull._solvers.sparse.blocks import all_blocks, running_counts
from railpull._solvers.sparse.relaxation import relax
from railpull._solvers.sparse.search import Search
from railpull._solvers.sparse.simplex import DualSimplex
from railpull._solvers.sweep.run import prepare, run
from railpull._solvers.sweep.weights import weigh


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
    order = {kind: rng.randint(0, min(4, supply[kind])) for kind in "ABCD"}
    costs = Costs(*draw(COSTS), depth=rng.choice([0, 0, 0.25]))
    return (
        Yard.from_types(tracks),
        order,
        {"costs": costs, "prefer": rng.choice(["shallow", "none"])},
    )


@st.composite
def problems(draw):
    yard, order, options = draw(st.one_of(yards_of_runs(), ruled_cases(most=40)))
    try:
        problem = _problem(make_job(yard, order, **options))
    except InfeasibleError:
        problem = None
    assume(problem and any(problem.demand))
    return problem


def tuned(**values):
    """Patches constants of the solvers, given as module__NAME with __ for each dot."""
    stack = ExitStack()
    for name, value in values.items():
        stack.enter_context(patch(f"railpull._solvers.{name.replace('__', '.', 2)}", value))
    return stack


def assert_best(problem, solution):
    best = plain_sweep(problem)
    if best is None:
        assert solution == (None, None)
    else:
        assert (rank_of(problem, solution.cars), solution.bound) == (best, best[0])
        assert np.bincount(problem.line[solution.cars], minlength=len(problem.demand)).tolist() == (
            problem.demand
        )


@given(problems(), st.sampled_from([0, 12, 2048]), st.sampled_from([0, 20, 9999]), st.booleans())
def test_runs_dominance_live_axes_and_checkpoints_lose_no_best_plan(problem, small, whole, keep):
    with tuned(
        sweep__schedule___SMALL=small,
        sweep__schedule___WHOLE_AXES=whole,
        sweep__run___KEEP_ALL=keep * 2**21,
    ):
        assert_best(problem, run(prepare(problem, weigh(problem)), Clock(60)))


@given(problems())
def test_weights_capped_at_the_optimum_lose_no_best_plan(problem):
    best = plain_sweep(problem)
    assume(best)
    assert_best(problem, run(prepare(problem, weigh(problem, best[0])), Clock(60)))


@given(problems(), st.sampled_from([1, 3, 200]), st.sampled_from([1, 8]))
def test_the_sparse_sweep_finds_a_best_plan_however_narrow_it_starts(problem, width, fan):
    with tuned(sparse__search___FIRST_WIDTH=width, sparse__frontier___FAN=fan):
        solution, finished = Search(problem, weigh(problem), Clock(60), 1e8, may_branch=False).run()
    assume(finished)
    assert_best(problem, solution)


@given(problems())
def test_branching_on_the_blocks_that_the_bounds_leave_finds_a_best_plan(problem):
    with tuned(sparse__search___FEW_BLOCKS=1000):
        search = Search(problem, weigh(problem), Clock(60), 0, may_branch=True)
        solution, finished = search.run()
    assume(finished and search.branched)
    assert_best(problem, solution)


@given(problems(), st.sampled_from([0, 1e5, 5e5]))
def test_a_sparse_sweep_that_gives_up_leaves_a_true_bound(problem, work):
    with tuned(sparse__search___FIRST_WIDTH=1):
        solution, finished = Search(
            problem, weigh(problem), Clock(60), work, may_branch=False
        ).run()
    best = plain_sweep(problem)
    assume(best and not finished)
    assert solution.bound <= best[0]


@given(problems(), st.integers(0, 2**32))
def test_wrong_duals_slow_the_search_but_do_not_mislead_it(problem, seed):
    solve = DualSimplex.solve

    def noisy(simplex, clock):
        duals = solve(simplex, clock)
        return duals + np.random.default_rng(seed).normal(0, 0.1, len(duals))

    with patch.object(DualSimplex, "solve", noisy):
        solution, finished = Search(problem, weigh(problem), Clock(60), 1e8, may_branch=False).run()
    assume(finished)
    assert_best(problem, solution)


def test_the_simplex_method_reaches_the_bound_of_highs():
    import highspy

    for number in range(4):
        tracks, order = generate(("default", "random")[number % 2], instance=number, tracks=4)
        problem = _problem(make_job(Yard.from_types(tracks), order, prefer="none"))
        blocks, counts = all_blocks(problem, weigh(problem)), running_counts(problem)
        highs = highspy.Highs()
        highs.silent()
        for wanted in problem.demand:
            highs.addRow(wanted, wanted, 0, [], [])
        for _ in problem.line:
            highs.addRow(0, 1, 0, [], [])
        for first, stop, cost in zip(*blocks, strict=True):
            inside = np.isin(np.arange(len(problem.line)), range(first, stop))
            column = np.concatenate([counts[stop] - counts[first], inside])
            rows = column.nonzero()[0]
            highs.addCol(cost, 0, np.inf, len(rows), rows, column[rows])
        highs.run()
        floor = relax(problem, blocks, counts, blocks.weight, Clock(60)).floor
        assert highs.getObjectiveValue() - 1e-3 < floor < highs.getObjectiveValue()
