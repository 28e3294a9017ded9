"""The yard from one day to the next, in memory."""

import pytest
from hypothesis import given
from oracle import ruled_cases

from railpull import Car, InfeasibleError, InputError, InvalidPlanError, Rules, Track, Yard, solve


def numbers(yard):
    return [[car.id for car in track.cars] for track in yard.tracks]


@given(ruled_cases())
def test_just_the_pulled_cars_are_gone(case):
    yard, order, options = case
    try:
        plan = solve(yard, order, **options)
    except InfeasibleError:
        return
    gone, before = {car.id for car in plan.cars}, numbers(yard)
    assert numbers(yard.after(plan)) == [[n for n in row if n not in gone] for row in before]
    assert numbers(yard) == before == numbers(yard.after(plan, left=gone))


def test_a_car_that_was_left_keeps_its_place_and_the_days_rules_do_not_stick():
    yard = Yard.from_types([list("ABBBC"), ["B"]])
    plan = solve(yard, {"B": 3}, rules=Rules(hold="1/1", close="2"))
    assert yard.after(plan, left="1/3") == Yard.from_types([list("ABC"), ["B"]])


def test_two_units_of_one_name_stay_two():
    yard = Yard([Track("1", [Car("A", unit="U"), Car("B"), Car("A", unit="U")])])
    assert [car.unit for car in yard.after(solve(yard, {"B": 1})).cars] == ["U", "U (2)"]


@pytest.mark.parametrize(
    ("left", "says"),
    [
        ("1/3", "not one that the plan sends"),
        ("X 9", "not in the yard"),
        ("1/1", "whole unit"),
    ],
)
def test_only_whole_units_of_the_plan_can_be_left(left, says):
    yard = Yard([Track("1", [Car("A", unit="U"), Car("A", unit="U"), Car("B")])])
    with pytest.raises(InputError, match=says):
        yard.after(solve(yard, {"A": 2}), left=[left])


def test_a_plan_is_not_worked_on_a_yard_that_has_changed():
    yard = Yard.from_types([["A", "A"]])
    plan = solve(yard, {"A": 1})
    with pytest.raises(InvalidPlanError, match="other cars than in the plan"):
        yard.after(plan).after(plan)
    with pytest.raises(InvalidPlanError, match="Track 1 is not in the yard"):
        Yard.from_types({"2": ["A"]}).after(plan)
