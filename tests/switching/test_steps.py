"""The steps of a pull: workable, never more than the plain procedure, and as the order says."""

from collections import Counter
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import ruled_cases
from shunting import destinations_of, fewest_steps, plain_steps, standing, worked

from railpull import Car, InfeasibleError, InputError, Order, Rules, Track, Yard, read_plan, solve
from railpull._report.documents import document


def lines(plan):
    return [f"{s.track} {'+' if s.action == 'pick' else '-'}{s.count}" for s in plan.steps]


def delivered(plan):
    sets = [step for step in plan.steps if step.places[0] in destinations_of(plan)]
    return Counter((s.track, car.type) for s in sets if s.action == "set" for car in s.cars)


def split(order, data):
    parts = {to: Counter() for to in ("", "Hall", "Wash")}
    for kind, quantity in order.items():
        for _ in range(quantity):
            parts[data.draw(st.sampled_from(list(parts)))][kind] += 1
    return parts


@given(ruled_cases(most=24), st.booleans(), st.data())
def test_the_steps_can_be_worked_under_every_mix_of_rules(case, has_destinations, data):
    yard, order, options = case
    parts = split(order, data) if has_destinations else {"": order}
    try:
        plan = solve(yard, Order.by_destination(parts), **options)
    except InfeasibleError:
        return
    tracks, goes_to = {track.name: track for track in plan.yard.tracks}, destinations_of(plan)
    rows, set_on = worked(tracks, plan.steps, plan.rules)
    assert set(goes_to) == {(b.track, at) for b in plan.blocks for at in range(b.first, b.last + 1)}
    assert all(goes_to.get(car, to) == to for car, to in set_on)
    assert not rows.get("spare track")
    for name, row in standing(tracks).items():
        assert rows[name] == [car for car in row if car not in goes_to]
    for to in ("Hall", "Wash"):
        ordered, arrived = sum(parts.get(to, {}).values()), len(rows.get(to, []))
        assert arrived <= ordered if plan.shortfall else arrived == ordered
    ends = [step.end for step in plan.steps if step.track in tracks]
    assert ends == sorted(ends, reverse=True)
    assert len(plan.steps) <= plain_steps(plan, goes_to)
    assert read_plan(document(plan, "json"), yard).steps == plan.steps


def test_blocks_at_the_head_are_gathered_on_the_engine():
    plan = solve(Yard.from_types([list("AA0"), list("B0"), list("00C")]), {"A": 2, "B": 1, "C": 1})
    assert lines(plan) == ["3 +3", "1 +2", "2 +1", "collecting track -4", "3 -2"]
    assert plan.minutes == 25


def test_a_track_with_two_blocks_is_drawn_once():
    plan = solve(
        Yard.from_types([list("0A00B0")]), {"A": 1, "B": 1}, rules=Rules(collect_track="9")
    )
    assert lines(plan) == ["1 +5", "9 -1", "1 -2", "9 -1", "1 -1"]


@pytest.mark.parametrize(
    ("tracks", "lead", "steps"),
    [
        (["A", "A", "A", "A"], 2, 6),  # two at a time, not one
        (["00AA"], 3, 5),  # the two in the way stay on the engine
        (["000AAA"], 3, 6),
        (["A00AA"], 3, 6),
        (["0A0A0A0A"], 5, 9),
    ],
)
def test_a_short_lead_is_used_to_the_full(tracks, lead, steps):
    order = {"A": "".join(tracks).count("A")}
    plan = solve(Yard.from_types(map(list, tracks)), order, rules=Rules(lead_cars=lead))
    assert len(plan.steps) == steps == fewest_steps(plan, destinations_of(plan))


def test_a_block_in_the_way_of_one_from_the_other_end_goes_along():
    yard = Yard([Track("1", map(Car, "0A0B0"), ends="both")])
    saved = b"""{"format": 1, "blocks": [{"track": "1", "first": 2, "last": 2, "end": "rear"},
        {"track": "1", "first": 4, "last": 4}]}"""
    assert {step.end for step in read_plan(saved, yard).steps if step.track == "1"} == {"rear"}


def test_cars_are_shared_out_in_long_runs():
    order = Order.by_destination({"Hall": {"A": 2, "B": 1}, "Wash": {"A": 2}})
    plan = solve(Yard.from_types([list("AAABA")]), order)
    assert lines(plan) == ["1 +5", "Hall -3", "Wash -2"]


def test_a_car_named_for_one_destination_comes_on_top_of_the_others():
    order = Order.by_destination({"Hall": {"A": 2}, "Wash": Order({}, named="1/2")})
    plan = solve(Yard.from_types([list("AAAA")]), order)
    assert destinations_of(plan) == {("1", 1): "Hall", ("1", 2): "Wash", ("1", 3): "Hall"}


def pair(name):
    return [Car("A", unit=name), Car("A", unit=name)]


def test_a_unit_that_fits_no_destination_stays_and_the_next_best_plan_is_proved():
    yard = Yard([Track("1", pair("U")), Track("2", map(Car, "0AA"))])
    plan = solve(yard, Order.by_destination({"Hall": {"A": 1}, "Wash": {"A": 1}}))
    assert (plan.cost, plan.status, plan.blocks[0].track) == (2, "optimal", "2")
    assert not any(car.hold for car in plan.yard.cars)


@pytest.mark.parametrize(("hall", "wash"), list(product(range(1, 5), repeat=2)))
def test_units_go_to_one_place_each_at_the_least_cost(hall, wash):
    yard = Yard([Track("1", [*pair("U"), *pair("V"), *pair("W")]), Track("2", map(Car, "0A0A"))])
    plan = solve(yard, Order.by_destination({"Hall": {"A": hall}, "Wash": {"A": wash}}))
    singles = max(hall % 2 + wash % 2, hall + wash - 6)
    assert plan.status == "optimal"
    assert plan.cost == 2 * singles + (hall + wash > singles)
    assert delivered(plan) == {("Hall", "A"): hall, ("Wash", "A"): wash}


def test_units_that_cannot_be_shared_out_are_named():
    with pytest.raises(InfeasibleError, match=r"cannot be met: .* none has room for U on track 1"):
        solve(Yard([Track("1", pair("U"))]), Order.by_destination({"H": {"A": 1}, "W": {"A": 1}}))


@pytest.mark.parametrize(
    ("parts", "rules", "says"),
    [
        ({"": {"A": 1}}, {"collect_track": "2"}, "collect_track='2' is an open track"),
        ({"Spare Track": {"A": 1}}, {}, "also the spare track"),
        ({"": {"A": 1}}, {"collect_track": "X", "spare_track": "x"}, "both name x"),
        ({"H": Order({}, "1/1"), "W": Order({}, "1/1")}, {}, "ordered to both H and W"),
    ],
)
def test_a_destination_must_be_a_track_of_its_own(parts, rules, says):
    with pytest.raises(InputError, match=says):
        solve(Yard.from_types([["A"], ["B"]]), Order.by_destination(parts), rules=Rules(**rules))


def test_a_yard_may_have_a_track_called_as_one_outside():
    plan = solve(Yard.from_types({"Collecting track": ["A"]}), {"A": 1})
    assert lines(plan) == ["Collecting track +1", "collecting track 2 -1"]
