"""Lemma 1. Its agreement with the sweep on random sorted yards is in test_exact.py."""

import datetime
import itertools

import pytest
from oracle import exhaustive, rank

from railpull import Car, Costs, InputError, Rules, Track, Yard, solve
from railpull._generate.scenarios import generate
from railpull._solvers.presorted import category


def presorted(tracks, order, **options):
    plan = solve(Yard.from_types(tracks), order, method="presorted", **options)
    assert (plan.status, plan.method) == ("optimal", "presorted")
    return plan


@pytest.mark.parametrize(
    ("pieces", "at_head", "wanted", "name"),
    [
        ([3], False, 3, "I"),
        ([3], True, 3, "II"),
        ([3], False, 2, "III"),
        ([3], True, 2, "IV"),
        ([2, 2], False, 3, "V"),
        ([2, 3], False, 3, "VI"),
        ([1, 3], False, 2, "VII"),
        ([3, 1], False, 2, "VIII"),
        ([3, 2], False, 2, "IX"),
        ([2, 3], False, 2, "X"),
        ([2, 3], True, 2, "spanning"),
        ([1, 4, 1], False, 2, "spanning"),
    ],
)
def test_types_fall_into_the_papers_categories(pieces, at_head, wanted, name):
    assert category(pieces, at_head, wanted) == name


def test_figure_3_costs_two_buried_blocks():
    assert presorted([[1, 1, 2, 2, 3, 3], [3, 3, 3, 4, 4]], {1: 1, 2: 2, 3: 2, 4: 1}).cost == 4


def test_a_join_that_both_sides_pay_for_saves_less_than_the_paper_says():
    # The paper's edge weight gives 1, which no set of cars attains.
    assert presorted([[1, 1, 2], [2, 0]], {1: 1, 2: 1}).cost == 2


def test_a_type_on_two_tracks_can_cost_more_than_one_buried_block():
    assert presorted([[0, 1], [1, 0]], {1: 2}).cost == 3


@pytest.mark.parametrize("costs", [Costs(1, 2), Costs(2, 3), Costs(1, 5)], ids=str)
def test_is_exact_for_a_middle_type_on_any_tracks(costs):
    row = [1, 1, 2, 2, 2, 2, 3, 3]
    for breaks in itertools.product([False, True], repeat=5):
        cuts = [0, *itertools.compress(range(2, 7), breaks), len(row)]
        tracks = [row[start:stop] for start, stop in itertools.pairwise(cuts)]
        for wanted in range(1, 5):
            order = {"1": 1, "2": wanted, "3": 1}
            found = rank(presorted(tracks, order, costs=costs), "shallow")
            assert found == exhaustive(Yard.from_types(tracks), order, costs), (tracks, order)


@pytest.mark.parametrize("size", [30, 400])
def test_agrees_with_the_other_methods_where_a_type_fills_many_tracks(size):
    tracks, order = generate("sorted", seed=size, order_size=size)
    assert sum(set(track) == {1} for track in tracks) >= 5
    assert presorted(tracks, order).cost == solve(Yard.from_types(tracks), order).cost


def test_types_that_nobody_ordered_may_stand_anywhere():
    assert presorted([[0, 1, 1, 0], [2, 0]], {1: 2, 2: 1}).cost == 3


def test_an_unsorted_yard_is_refused_with_the_type_that_is_scattered():
    with pytest.raises(InputError, match=r"sorted by type.*Eanos.*method='auto'"):
        presorted([["Eanos", "Res", "Eanos"]], {"Eanos": 1})


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"costs": Costs(depth=1)}, "a depth cost"),
        ({"rules": Rules(lead_cars=2)}, "a limited lead"),
        ({"rules": Rules(hold="1/1")}, "held cars"),
        ({"rules": Rules(take="1/2")}, "named cars"),
        ({"prefer": "oldest"}, "prefer='oldest'"),
    ],
)
def test_a_rule_that_it_cannot_honour_is_refused_by_name(options, named):
    cars = [Car("A", since=datetime.date(2026, 1, day)) for day in (1, 2, 3)]
    with pytest.raises(InputError, match=f"cannot honour {named}"):
        solve(Yard([Track("1", cars)]), {"A": 1}, method="presorted", **options)
