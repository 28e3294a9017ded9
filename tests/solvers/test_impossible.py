"""An order that cannot be met is explained in the yard's terms."""

import pytest

from railpull import Car, InfeasibleError, Order, Rules, Track, Yard, solve
from railpull._model.order import OrderLine

PAIRS = Yard([Track("S-1", [Car("A", f"N{at}", unit=f"U{at // 2}") for at in range(4)])])


def refusal(yard, order, **options):
    with pytest.raises(InfeasibleError) as caught:
        solve(yard, order, **options)
    return caught.value


def test_every_short_type_is_listed_with_its_numbers():
    error = refusal(Yard.from_types([["A", "B", "C"]]), {"A": 2, "B": 1, "D": 3})
    assert [short[:3] for short in error.shortages] == [("A", 2, 1), ("D", 3, 0)]
    assert error.options == ("partial",)


def test_a_misspelt_type_gets_a_suggestion():
    assert "Did you mean Eanos?" in str(refusal(Yard.from_types([["Eanos"]]), {"Eanso": 1}))


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (Rules(hold="1/2"), "1 held; 3 available"),
        (Rules(immovable="1/1"), "1 immovable, 2 behind immovable car 1/1 on track 1"),
        (Rules(close="2"), "1 on closed tracks"),
    ],
)
def test_the_rule_that_keeps_cars_back_is_named(rules, words):
    yard = Yard.from_types([["A", "A", "A"], ["A"]])
    assert words in str(refusal(yard, {"A": 4}, rules=rules))


def test_a_unit_that_is_too_long_for_the_lead_is_named():
    said = str(refusal(PAIRS, {"A": 2}, rules=Rules(lead_cars=1)))
    assert "2 in a unit too long for the lead" in said
    assert "2 behind unit U0 (2 cars)" in said


def test_a_unit_with_a_car_that_was_not_ordered_is_named():
    yard = Yard([Track("1", [Car("A", "N1", unit="U"), Car("B", "N2", unit="U")])])
    assert "coupled in unit U to car N2, which is not ordered" in str(refusal(yard, {"A": 1}))


def test_a_named_car_that_cannot_move_is_named():
    error = refusal(PAIRS, {"A": 2}, rules=Rules(take="N3", immovable="N0"))
    assert "Car N3 on track S-1 is named, but is behind immovable car N0" in str(error)


@pytest.mark.parametrize("method", ["auto", "sweep", "branch", "mip"])
def test_units_that_do_not_add_up_say_how_many_can_go(method):
    error = refusal(PAIRS, {"A": 3}, method=method)
    assert [short[:3] for short in error.shortages] == [("A", 3, 2)]
    assert "No choice of whole units" in str(error)
    plan = solve(PAIRS, {"A": 3}, method=method, rules=Rules(partial=True))
    assert (plan.shortfall, plan.cost, plan.status) == ({"A": 1}, 1, "optimal")


def test_a_named_car_whose_unit_exceeds_the_order_is_explained():
    assert "bring their units along (U0)" in str(refusal(PAIRS, {"A": 1}, rules=Rules(take="N0")))


def test_a_rule_of_thumb_in_a_dead_end_does_not_call_the_order_impossible():
    yard = Yard([Track("1", [Car("A")]), Track("2", [Car("A", unit="U"), Car("A", unit="U")])])
    assert "A plan may still exist" in str(refusal(yard, {"A": 2}, method="naive"))
    assert solve(yard, {"A": 2}).cost == 1


def tanks(*owners):
    cars = [Car("T", f"N{at}", other=(("Owner", owner),)) for at, owner in enumerate(owners)]
    return Yard([Track("1", cars)])


def test_the_condition_and_the_hold_in_the_way_are_named_with_their_cars():
    order = Order.of([OrderLine("T", 2, where="Owner=Agri")])
    error = refusal(tanks("Chem", "Agri", "Chem", "Agri"), order, rules=Rules(hold="N3"))
    assert error.shortages[0].reason == (
        "2 T (Owner=Agri) wanted: 4 in the yard, 2 not Owner=Agri, 1 held; 1 available. "
        "Not Owner=Agri: N0, N2. Held: N3."
    )


def test_lines_that_are_short_only_together_are_named_together():
    lines = [OrderLine("T", 2, where="Owner=Agri"), OrderLine("T", 2, where="Owner=Agri|Chem")]
    order = Order.of([*lines, OrderLine("T", 1)])
    yard = tanks("Agri", "Agri", "Chem", "Oil", "Oil", "Oil")
    (short,) = refusal(yard, order).shortages
    assert (short.wanted, short.available) == (2, 1)
    assert short.reason == (
        "2 T (Owner=Agri) and 2 T (Owner=Agri|Chem) wanted, from the same cars: 6 in the yard, "
        "3 not Owner=Agri|Chem; 3 available. Not Owner=Agri|Chem: N3, N4, N5."
    )
    assert len(solve(yard, order, rules=Rules(partial=True)).cars) == 4


def test_a_held_car_is_listed_with_the_reason_for_its_hold():
    yard = Yard([Track("1", [Car("A", "N1", hold=True, reason="no wheelsets")])])
    assert "Held: N1 (no wheelsets)." in str(refusal(yard, {"A": 1}))
