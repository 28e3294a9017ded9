import pytest

import railpull
from railpull import Car, Costs, InputError, Order, Rules, Track, Yard, solve

YARD = Yard.from_types([["C70", "C70E", "C70*"], ["X70", "c70"]])


@pytest.mark.parametrize(
    ("make", "says"),
    [
        (lambda: Costs(3, 2), "above the block cost"),
        (lambda: Costs(float("nan")), "Costs.head is nan"),
        (lambda: Rules(lead_cars=0), "lead_cars"),
        (lambda: Order({"A": 1.5}), "whole number"),
        (lambda: Car("A", length=-1), "length"),
        (lambda: Track("1", [], ends="rear"), "head, both"),
        (lambda: Yard([Track("a", []), Track("A", [])]), "Two tracks"),
        (lambda: solve(YARD, {"X70": 1}, method="best"), "Choose from: auto"),
        (lambda: solve(YARD, {"X70": 1}, rules=Rules(hold="7")), "not in the yard list"),
        (lambda: solve(YARD, {"X70": 1}, rules=Rules(only="9")), "matches no track"),
    ],
)
def test_a_bad_value_is_refused_at_once(make, says):
    with pytest.raises(InputError, match=says):
        make()


@pytest.mark.parametrize(
    ("order", "types"),
    [
        ({"C70*": 1}, ["C70*"]),
        ({"C7*": 3}, ["C70", "C70E", "C70*"]),
        ({"x70 | c70": 2}, ["X70", "c70"]),
    ],
)
def test_an_order_line_is_a_type_or_else_a_pattern(order, types):
    assert [car.type for car in solve(YARD, order).cars] == types


def test_named_cars_raise_the_quantity():
    plan = solve(YARD, {"C70": 1}, rules=Rules(take=["1/1", "2/2", "2/1"]))
    assert sorted(car.type for car in plan.cars) == ["C70", "X70", "c70"]


def test_everything_that_looks_public_is_listed_and_loads():
    assert {name for name in dir(railpull) if name[0] != "_"} == set(railpull.__all__)
    assert [getattr(railpull, name).__name__ for name in railpull.__all__] == railpull.__all__
