"""A plan's account of the cars that have waited too long."""

import datetime

import pytest

from railpull import Car, InputError, Rules, Track, Yard, read_plan, solve
from railpull._planning.recheck import with_bound_from

TODAY = datetime.date(2026, 6, 1)
RULES = Rules(max_wait=90, today=TODAY)


def car(kind, number, days, **facts):
    return Car(kind, number, since=TODAY - datetime.timedelta(days), **facts)


def staying(plan):
    return [(stays.car.id, stays.days, stays.why) for stays in plan.overdue.staying]


BURIED = Yard([Track("1", [car("A", "new", 90), car("B", "b", 5), car("A", "old", 91)])])


def test_an_overdue_car_goes_first_and_the_plan_says_what_that_costs():
    plain, plan = solve(BURIED, {"A": 1}), solve(BURIED, {"A": 1}, rules=RULES)
    assert plain.overdue is None
    assert [car.id for car in plan.cars] == ["old"]
    assert (plan.status, plan.overdue.sent, plan.overdue.staying) == ("optimal", 1, ())
    assert plan.overdue.extra_cost == plan.cost - plain.cost > 0


def test_a_rule_of_thumb_claims_no_extra_cost():
    plan = solve(BURIED, {"A": 1}, rules=RULES, method="naive")
    assert (plan.overdue.sent, plan.overdue.extra_cost) == (1, None)


def test_each_overdue_car_that_stays_has_its_reason_the_longest_waiter_first():
    first = [car("A", "goes", 100), car("B", "b", 400), car("A", "spare", 200)]
    second = [car("A", "held", 300, hold=True)]
    yard = Yard([Track("1", first), Track("2", second), Track("3", [car("A", "shut", 500)])])
    plan = solve(yard, {"A": 1}, rules=Rules(max_wait=90, today=TODAY, close="3"))
    assert staying(plan) == [
        ("shut", 500, "on a closed track"),
        ("b", 400, "of a type that is not ordered"),
        ("held", 300, "held"),
        ("spare", 200, "beyond the ordered quantity"),
    ]


def test_an_overdue_unit_that_is_too_big_stays():
    unit = [car("A", "u1", 200, unit="U"), car("A", "u2", 100, unit="U")]
    plan = solve(Yard([Track("1", [*unit, car("A", "new", 1)])]), {"A": 1}, rules=RULES)
    assert [car.id for car in plan.cars] == ["new"]
    assert {why for _, _, why in staying(plan)} == {"in a unit that does not fit the order"}


def test_a_cheaper_pick_that_leaves_an_overdue_car_is_not_called_optimal(tmp_path):
    (tmp_path / "picks.csv").write_text("car\nnew\n")
    picked = read_plan(tmp_path / "picks.csv", BURIED, rules=RULES)
    assert staying(picked) == [("old", 91, "passed over for a newer car")]
    assert with_bound_from(picked, solve(BURIED, {"A": 1}, rules=RULES)).status == "feasible"


def test_a_limit_on_waiting_needs_dates():
    with pytest.raises(InputError, match="max_wait"):
        solve(Yard.from_types([["A"]]), {"A": 1}, rules=RULES)
