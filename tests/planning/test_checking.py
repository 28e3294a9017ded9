import json

import pytest
from files import as_csv, number, rows_of
from hypothesis import given
from oracle import ruled_cases

import railpull
from railpull import Costs, InputError, InvalidPlanError, Order, Rules, Yard, read_plan, solve
from railpull._report.documents import document

TRACKS = {"1": "ABA", "2": "BB"}
YARD = railpull.read_yard(as_csv(rows_of(TRACKS)))


@given(ruled_cases())
def test_a_saved_plan_and_its_list_of_cars_price_as_they_were_planned(case):
    yard, order, options = case
    try:
        plan = solve(yard, order, **options)
    except railpull.InfeasibleError:
        return
    again = read_plan(document(plan, "json"), yard)
    assert (again.blocks, again.moves, again.shortfall) == (plan.blocks, plan.moves, plan.shortfall)
    if plan.blocks:
        rules = {"costs": options["costs"], "rules": options["rules"]}
        assert read_plan(document(plan, "csv"), yard, **rules).cost == pytest.approx(plan.cost)


def test_blocks_alone_are_a_plan():
    saved = {"format": 1, "blocks": [{"track": "1", "first": 2, "last": 3}]}
    assert read_plan(json.dumps(saved).encode(), YARD, costs=Costs(1, 7)).cost == 7


def test_a_yard_that_has_changed_is_noticed():
    saved = document(solve(YARD, {"B": 2}), "json")
    with pytest.raises(
        InvalidPlanError, match=f"position 1: the plan has {number(4)} .B., the yard"
    ):
        read_plan(saved, railpull.read_yard(as_csv(rows_of({"2": "BB"}))))


def test_cars_without_numbers_cannot_be_pulled_twice():
    saved = document(solve(Yard.from_types([["A"] * 3]), {"A": 1}), "json")
    with pytest.raises(InvalidPlanError, match="had 3 cars, and now has 2"):
        read_plan(saved, Yard.from_types([["A"] * 2]))


@pytest.mark.parametrize(
    ("picks", "given", "says"),
    [
        ([9], {}, f"Car {number(9)} is not in the yard"),
        ([3], {"rules": Rules(hold="1/3")}, "Held car"),
        ([3], {"rules": Rules(immovable="1/2")}, "Immovable car"),
        ([4], {"rules": Rules(close="2")}, "closed track 2"),
        ([1, 2], {"order": Order({"A": 2})}, "A: 2 ordered, 1 in the plan"),
    ],
)
def test_a_bad_pick_is_invalid(picks, given, says):
    with pytest.raises(InvalidPlanError, match=says):
        read_plan("\n".join(map(number, picks)).encode(), YARD, **given)


@pytest.mark.parametrize(
    ("saved", "says"),
    [
        ({"format": 3, "blocks": []}, "format 3.*Update railpull"),
        ({"format": 1}, '"blocks" is missing'),
        ({"format": 1, "blocks": [{"track": "1", "first": "1", "last": 1}]}, '"first" of block 1'),
        ({"format": 1, "blocks": [], "settings": {"head-cost": "x"}}, "head-cost"),
    ],
)
def test_a_damaged_plan_is_bad_input(saved, says):
    with pytest.raises(InputError, match=says):
        read_plan(json.dumps(saved).encode(), YARD)
