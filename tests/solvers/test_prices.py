"""Decimal and extreme costs, and the choice among equally cheap plans."""

import datetime

import pytest

from railpull import Car, Costs, Track, Yard, solve
from railpull._generate.scenarios import generate

every_method = pytest.mark.parametrize("method", ["auto", "sweep", "branch", "mip"])

THREE_HEADS_OR_ONE_BLOCK = Yard.from_types([["A"], ["A"], ["A"], ["-", "A", "A", "A"]])


@every_method
@pytest.mark.parametrize(
    ("head", "block", "cost", "blocks"),
    [
        (0.1, 0.3, 0.3, 3),  # a tie, although 3 * 0.1 > 0.3 in binary; heads have no cars ahead
        (0.1, 0.2999999, 0.2999999, 1),
        (0.1, 0.3000001, 0.3, 3),
        (1 / 3, 1, 1, 3),
        (0, 0, 0, 3),
        (1e-9, 2e-9, 2e-9, 1),
        (4e11, 1e12, 1e12, 1),
    ],
)
def test_costs_are_compared_as_they_were_meant(method, head, block, cost, blocks):
    plan = solve(THREE_HEADS_OR_ONE_BLOCK, {"A": 3}, costs=Costs(head, block), method=method)
    assert plan.cost == pytest.approx(cost, rel=1e-12, abs=0)
    assert (len(plan.blocks), plan.status) == (blocks, "optimal")


@pytest.mark.parametrize("size", [30, 120])
def test_scaling_the_costs_scales_the_optimum_and_keeps_the_blocks(size):
    tracks, order = generate("random", order_size=size)
    whole, scaled = (
        solve(Yard.from_types(tracks), order, costs=costs)
        for costs in (Costs(2, 5), Costs(0.14, 0.35))
    )
    assert scaled.cost == pytest.approx(0.07 * whole.cost)
    assert scaled.moves == whole.moves


@every_method
def test_among_the_cheapest_plans_the_default_has_the_fewest_cars_ahead(method):
    yard = Yard.from_types([[*"---AB"], [*"-AB"], [*"--AB"]])
    assert [block.track for block in solve(yard, {"A": 1, "B": 1}, method=method).blocks] == ["2"]


@every_method
def test_fewer_cars_ahead_never_raise_the_cost(method):
    yard = Yard.from_types([[*"-" * 200, "A", "B"], ["A"], ["-", "B"]])
    assert solve(yard, {"A": 1, "B": 1}, method=method).cost == 2


@every_method
def test_oldest_takes_the_longest_waiting_car_that_is_as_cheap(method):
    def car(name, year):
        return Car("A", name, since=year and datetime.date(year, 1, 1))

    tracks = [[car("new", 2025), car("buried", 1990)], [car("undated", None)], [car("old", 2020)]]
    yard = Yard([Track(str(name), cars) for name, cars in enumerate(tracks)])
    assert [car.id for car in solve(yard, {"A": 1}, method=method, prefer="oldest").cars] == ["old"]


@every_method
def test_a_huge_extra_cost_of_an_unused_track_does_not_hide_the_other_costs(method):
    tracks, order = generate("random", tracks=4, order_size=12)
    yard = Yard.from_types(tracks)
    with_dear_track = Yard([*yard.tracks, Track("far", [Car("1")], extra_cost=9999999999)])
    plan = solve(with_dear_track, order, method=method)
    assert (plan.cost, plan.status) == (solve(yard, order).cost, "optimal")
