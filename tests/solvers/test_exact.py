"""Every exact method against exhaustive search, and against the others on larger yards."""

from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import COSTS, addressed_cases, exhaustive, extreme_cases, plain_cases, rank, ruled_cases

from railpull import Car, Costs, InfeasibleError, Order, Track, Yard, solve
from railpull._model.order import OrderLine

EXACT = ["auto", "sweep", "branch", "mip"]


def outcome(yard, order, **options):
    try:
        plan = solve(yard, order, **options)
    except InfeasibleError:
        return None
    assert plan.status == "optimal"
    assert plan.lower_bound == plan.cost
    return rank(plan, options["prefer"])


@pytest.mark.parametrize("method", EXACT)
@given(plain_cases(most=10), st.sampled_from(["shallow", "none"]))
def test_agrees_with_exhaustive_search(method, case, prefer):
    yard, order, costs = case
    found = outcome(yard, order, costs=costs, method=method, prefer=prefer)
    assert found == exhaustive(yard, order, costs, prefer=prefer)


@pytest.mark.parametrize("method", EXACT)
@given(ruled_cases())
def test_agrees_with_exhaustive_search_under_any_mix_of_rules(method, case):
    yard, order, options = case
    assert outcome(yard, order, method=method, **options) == exhaustive(yard, order, **options)


@pytest.mark.parametrize("method", EXACT)
@given(extreme_cases())
def test_agrees_with_exhaustive_search_for_costs_of_very_different_sizes(method, case):
    yard, order, options = case
    assert outcome(yard, order, method=method, **options) == exhaustive(yard, order, **options)


@pytest.mark.parametrize("method", EXACT[1:])
@pytest.mark.parametrize("overlap", [False, True])
@given(data=st.data())
def test_agrees_with_exhaustive_search_on_set_outs_and_conditions(method, overlap, data):
    yard, order, options = data.draw(addressed_cases(overlap=overlap))
    assert outcome(yard, order, method=method, **options) == exhaustive(yard, order, **options)


@pytest.mark.parametrize("method", EXACT)
def test_where_lines_overlap_a_unit_still_goes_to_one_destination(method):
    """The unit and one car of type C would meet the order as a whole, at a cost of 2."""
    unit = [Car("A", unit="U"), Car("B", unit="U")]
    yard = Yard([Track("1", unit), Track("2", [Car(kind) for kind in "CC-A-B"])])
    wanted = [("A|B", "Hall"), ("A|B", "Paint"), ("B|C", "Hall")]
    plan = solve(yard, Order.of(OrderLine(kind, 1, to) for kind, to in wanted), method=method)
    assert (plan.cost, plan.status) == (3, "optimal")


@given(st.one_of(ruled_cases(), extreme_cases(), addressed_cases(overlap=False)))
def test_the_compiled_search_agrees_with_exhaustive_search(case):
    yard, order, options = case
    with patch.dict("os.environ", RAILPULL_SPEED="compiled"):
        found = outcome(yard, order, method="branch", **options)
    assert found == exhaustive(yard, order, **options)


@given(st.one_of(ruled_cases(most=32), extreme_cases(most=32), addressed_cases(most=24)))
def test_the_exact_methods_agree_on_larger_yards(case):
    yard, order, options = case
    assert len({outcome(yard, order, method=method, **options) for method in EXACT[1:]}) == 1


@pytest.mark.parametrize("method", ["naive", "lbh", "wlbh"])
@given(st.one_of(ruled_cases(), extreme_cases(), addressed_cases()))
def test_rules_of_thumb_obey_the_rules_or_find_no_plan(method, case):
    yard, order, options = case
    best = exhaustive(yard, order, **options)
    try:
        plan = solve(yard, order, method=method, **options)
    except InfeasibleError:
        assert best is None or any(car.unit for car in yard.cars)
    else:
        found = rank(plan, options["prefer"])
        assert found[:3] >= best[:3]
        assert found[0] > best[0] or found[1] == best[1]  # as many urgent cars as can be


@given(st.randoms(use_true_random=True), COSTS, st.sampled_from(["shallow", "none"]))
def test_presorted_agrees_with_the_sweep_on_sorted_yards(rng, costs, prefer):
    counts = {kind: rng.choice([1, 2, 3, 4, 7, 12]) for kind in range(1, rng.randint(2, 7))}
    tracks, odds = [[]], rng.choice([0.1, 0.3, 0.5])
    for kind, count in counts.items():
        for _ in range(count):
            tracks += [[]] * (rng.random() < odds)
            tracks[-1] = [*tracks[-1], kind]
        tracks[-1] += [0] * (rng.random() < 0.15)
    yard = Yard.from_types(tracks)
    order = {kind: rng.randint(1, count) for kind, count in counts.items()}
    order = Order.of(OrderLine(kind, n, rng.choice(["Hall", "Wash"])) for kind, n in order.items())
    options = {"costs": Costs(*costs, set_out=rng.choice([0, *costs])), "prefer": prefer}
    found = outcome(yard, order, method="presorted", **options)
    assert found == outcome(yard, order, method="sweep", **options)
