"""The library as a Python user meets it."""

import copy
import json
import pickle

import pytest

import railpull
from railpull import Car, Costs, InputError, Order, Rules, Track, Yard, solve
from railpull._model.messages import Message, Option, as_flag, joined, worded

YARD = Yard.from_types([["A", "B"] * 50, ["B"]])
PLAN = solve(YARD, {"A": 1, "B": 99}, rules=Rules(partial=True))


def test_a_yard_and_a_plan_print_as_summaries():
    plan = solve(YARD, {"A": 1})
    assert repr(YARD) == "<Yard: 101 cars of 2 types on 2 tracks>"
    assert repr(YARD.tracks) == "(<Track 1: 100 cars>, <Track 2: 1 car>)"
    assert str(plan) == "1 car in 1 block and 2 steps, cost 1 (optimal)"
    assert len(repr(plan)) < 80 and len(repr(plan.steps)) < 80


def test_a_plan_says_what_it_was_made_from_and_how_long_that_took():
    given = {"costs": Costs(3, 4), "rules": Rules(lead_cars=5), "prefer": "none"}
    plan = solve(YARD, {"A": 1}, **given)
    assert {name: getattr(plan, name) for name in given} == given
    assert (plan.yard, plan.order) == (YARD, Order({"A": 1}))
    assert plan.seconds > 0
    assert plan == solve(YARD, {"A": 1}, **given)


@pytest.mark.parametrize(
    "call",
    [
        lambda: solve(YARD, {"A": 1}, costs=(1, 2)),
        lambda: solve(YARD, {"A": 1}, rules={"lead_cars": 3}),
        lambda: solve(YARD, {"A": 1}, method=["mip"]),
        lambda: solve(YARD, {"A": 1}, prefer=None),
        lambda: solve(YARD, {"A": 1}, time_limit="soon"),
        lambda: solve(YARD, {"A": 1}, progress="yes"),
        lambda: solve(YARD, ["A"]),
        lambda: solve("yard.csv", {"A": 1}),
        lambda: Yard(5),
        lambda: Yard([], closed=["1"]),
        lambda: Yard.from_types(5),
        lambda: Track("1", None),
        lambda: Track("1", [], capacity=1.5),
        lambda: Car("A", hold="no"),
        lambda: Car("A", remark=5),
        lambda: Costs(unit=5),
        lambda: Rules(partial="no"),
        lambda: Rules(today="31.12.2026"),
        lambda: Rules(collect_track=" "),
        lambda: Order({"A": 1}, destinations={"Hall": {"A": 2}}),
        lambda: Order.by_destination(["Hall"]),
        lambda: YARD.after("plan.json"),
        lambda: railpull.read_plan(b"", "yard.csv"),
        lambda: railpull.park("yard.csv", []),
    ],
)
def test_a_wrong_type_is_bad_input(call):
    with pytest.raises(InputError):
        call()


@pytest.mark.parametrize(
    "mapping",
    [
        PLAN.shortfall,
        PLAN.order.quantities,
        railpull.read_yard(b"track,type\n1,A\n").reading.columns,
        railpull.read_settings(b"lead-cars = 3").solving,
    ],
)
def test_what_is_frozen_cannot_be_changed(mapping):
    key = next(iter(mapping))
    for change in (
        mapping.clear,
        lambda: mapping.update({key: 1}),
        lambda: mapping.__setitem__(key, 1),
    ):
        with pytest.raises(TypeError, match="frozen"):
            change()


def test_a_plan_can_be_copied_sent_to_another_process_and_used_as_a_key():
    assert {PLAN: 1}[pickle.loads(pickle.dumps(PLAN))] == 1
    assert copy.deepcopy(PLAN).order == PLAN.order
    assert json.dumps(PLAN.shortfall) == '{"B": 48}'


def test_an_error_carries_its_facts_and_each_interface_names_the_option_in_its_way():
    with pytest.raises(InputError) as refusal:
        Rules(lead_cars=0)
    error = pickle.loads(pickle.dumps(refusal.value))
    assert (error.options, error.facts) == (("lead-cars",), {"value": 0})
    assert str(error).startswith("lead_cars is 0.")
    assert worded(error.message, as_flag).startswith("--lead-cars is 0.")


def test_users_text_in_a_message_is_never_taken_for_a_slot():
    said = Message("{name}: give {option}.", name="{option}", option=Option("close", "Track 1"))
    both = "A: " + joined(" ", [said, "{0}"])
    assert worded(both, as_flag) == 'A: {option}: give --close "Track 1". {0}'
