"""Properties 1, 3, 4 and 5 of the paper."""

import itertools
import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import plain_cases

from railpull import Costs, InputError, Yard, solve
from railpull._generate.constructions import WORST_CASES, exact_cover
from railpull._study.guarantees import guarantee

RULES = ["naive", "lbh", "wlbh"]
SIZES = {"naive": [2, 3, 7, 30], "lbh": [2, 6, 10, 14, 30], "wlbh": [2, 8, 14, 20, 38, 62]}


def cost(instance, costs=None, method="auto"):
    tracks, order = instance
    return solve(Yard.from_types(tracks), order, costs=costs, method=method, prefer="none").cost


def test_the_optimum_is_a_block_for_three_elements_exactly_when_a_cover_exists():
    rng, seen = random.Random(0), Counter()
    for _ in range(150):
        third = rng.randint(2, 3)
        elements = list(range(1, 3 * third + 1))
        triples = [rng.sample(elements, 3) for _ in range(rng.randint(3, 5) * third)]
        if len(set().union(*triples)) < len(elements):
            continue
        choices = itertools.combinations(triples, third)
        covered = any(sorted(itertools.chain(*choice)) == elements for choice in choices)
        optimum = cost(exact_cover(len(elements), triples), Costs(0, 1))
        assert optimum == third if covered else optimum > third
        seen[covered] += 1
    assert min(seen[True], seen[False]) >= 20


@pytest.mark.parametrize(
    ("elements", "triple"), [(4, [1, 2, 3]), (3, [1, 1, 2]), (3, [1, 2, 4]), (3, [1, 2])]
)
def test_what_is_no_cover_problem_is_refused(elements, triple):
    with pytest.raises(InputError, match="elements"):
        exact_cover(elements, [triple])


@pytest.mark.parametrize("costs", [Costs(1, 2), Costs(1, 1), Costs(2, 7)], ids=str)
@pytest.mark.parametrize(("rule", "size"), [(rule, n) for rule in RULES for n in SIZES[rule]])
def test_each_worst_case_attains_its_guarantee(rule, size, costs):
    instance = WORST_CASES[f"worst-{rule}"](size)
    assert sum(instance[1].values()) == size
    ratio = cost(instance, costs, rule) / cost(instance, costs)
    assert ratio == pytest.approx(guarantee(rule, size, costs), rel=1e-12)


@pytest.mark.parametrize(
    ("kind", "size", "advice"),
    [("worst-naive", 1, "2 or 3"), ("worst-lbh", 12, "10 or 14"), ("worst-wlbh", 30, "26 or 32")],
)
def test_a_size_without_a_worst_case_is_refused_with_the_nearest_ones(kind, size, advice):
    with pytest.raises(InputError, match=f"order_size={advice}"):
        WORST_CASES[kind](size)


def assert_within_guarantees(yard, order, costs):
    optimum = solve(yard, order, costs=costs).cost
    for rule in RULES:
        ratio = guarantee(rule, sum(order.values()), costs)
        if ratio is not None:
            assert solve(yard, order, costs=costs, method=rule).cost <= ratio * optimum + 1e-9


@given(plain_cases(most=24))
def test_no_guarantee_is_exceeded_on_random_yards(case):
    assert_within_guarantees(*case)


@given(st.randoms(use_true_random=True), st.integers(2, 10))
def test_no_guarantee_is_exceeded_where_decoys_hide_two_head_blocks(rng, size):
    # Plain random yards stay far from the bounds. These have the shape of the worst cases.
    wanted = [rng.randint(1, size) for _ in range(size)]
    decoys = [[0, *rng.sample(wanted, rng.randint(2, min(4, size)))] for _ in range(3)]
    singles = [car for kind in rng.sample(wanted, size) for car in (0, kind)]
    split = rng.randint(1, size - 1)
    yard = Yard.from_types([*decoys, singles, wanted[:split], wanted[split:]])
    assert_within_guarantees(yard, Counter(wanted), Costs())


def test_the_guarantees_are_the_papers_formulas():
    assert [guarantee(rule, 14, Costs(2, 6)) for rule in RULES] == [42, 12, 15]


def test_a_single_car_can_still_cost_a_buried_block():
    assert [guarantee(rule, 1, Costs()) for rule in RULES] == [2, 2, 2]
    assert [cost(([[0, 1], [1]], {1: 1}), method=rule) for rule in RULES] == [2, 2, 2]


@pytest.mark.parametrize(
    "arguments",
    [("lbh", 5, Costs(0, 1)), ("lbh", 5, Costs(depth=1)), ("lbh", 0, Costs()), ("mip", 5, Costs())],
)
def test_there_is_no_guarantee_outside_the_papers_assumptions(arguments):
    assert guarantee(*arguments) is None


FIGURE_1 = [[0, 1, 2, 1, 0, 3], [0, 1, 1, 1, 0, 2, 2, 3], [0, 1, 1, 2, 2, 0]], {1: 3, 2: 2, 3: 1}
FIGURE_5 = [[0, 1, 1, 1, 1, 2, 0, 2], [0, 2] * 4, *[[2, 1, 2, 1, 2, 0, 0, 0]] * 2], {1: 4, 2: 6}


@pytest.mark.parametrize(
    ("instance", "expected"),
    [
        (FIGURE_1, {"auto": 4, "naive": 8, "lbh": 6, "wlbh": 4}),
        (([[0, 1, 0, 1, 0, 1], [1, 1, 1]], {1: 3}), {"auto": 1, "naive": 6}),
        (FIGURE_5, {"auto": 2, "lbh": 12}),
        (([[0, 1, 1], [1, 1]], {1: 2}), {"auto": 1, "lbh": 2}),
    ],
    ids=["figure 1", "figure 4", "figure 5", "LBH is not optimal for one type"],
)
def test_the_papers_examples_have_their_costs(instance, expected):
    assert {method: cost(instance, method=method) for method in expected} == expected
