"""Conditions on the list's own columns, for the planner and for the audit."""

import datetime
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railpull import (
    InputError,
    InvalidPlanError,
    Order,
    OrderLine,
    Rules,
    read_plan,
    read_yard,
    solve,
)
from railpull._model.conditions import parse_condition, parse_joined
from railpull._model.work import BlockPlace
from railpull._planning.job import make_job
from railpull._read.columns import Columns
from railpull._saved.write import document_of
from railpull._switching.audit import audit
from railpull._switching.deliveries import CarJudge

DAY = datetime.date(2026, 3, 2)
YARD = read_yard(
    b"""track;car;type;length;hold;Owner;Clean;Tons;Inspection
1;X 1;T;15,5;;Agri North;Y;0;15.03.2026
1;X 2;T;20;;Chem;N;12,5;01.06.2026
1;X 3;E;20;yes;agri south;;;
2;X 4;T;15,5;;A|B;y;1.250;28.02.2026
"""
)


def selected(text):
    cars = Columns(YARD, DAY).select([parse_condition(text, "The test")])
    return "".join(sorted(YARD.track(name).cars[at - 1].id[-1] for name, at in cars))


CASES = {
    "Owner=Agri*|Chem": "123",
    "owner = CHEM": "2",
    "Owner=A|B": "4",
    "Owner!=Agri*": "24",
    "Clean=Y": "14",
    "Clean=": "3",
    "Clean=N|": "23",
    "Clean!=N": "134",
    "Clean=*": "124",
    "Tons<10": "1",
    "Tons>=12,5": "24",
    "Tons>1000": "4",
    "Inspection<=today+30": "14",
    "Inspection<today": "4",
    "Inspection>2026-03-15": "2",
    "type=E": "3",
    "length<16": "14",
    "length=20": "23",
    "hold=no": "124",
    "hold=": "124",
    "car=x0002": "2",
    "Track=2": "4",
}


@pytest.mark.parametrize(("condition", "cars"), CASES.items())
def test_a_condition_picks_its_cars(condition, cars):
    assert selected(condition) == cars


@given(st.lists(st.sampled_from(list(CASES)), max_size=3))
def test_the_audit_judges_each_car_as_the_planner_does(texts):
    conditions = [parse_condition(text, "The test") for text in texts]
    judge, columns = CarJudge(YARD, Rules(today=DAY)), Columns(YARD, DAY)
    judged = {car for car in columns.select([]) if judge.meets(car, conditions)}
    assert judged == columns.select(conditions)


@pytest.mark.parametrize(
    ("condition", "says"),
    [
        ("Ownr=Chem", 'no column "Ownr".*Did you mean Owner'),
        ("Owner", "is no condition"),
        ("Tons=<3", "is no condition"),
        ("Tons<many", '"many" is not a number'),
        ("Tons<", "Compare with a number"),
        ("Owner<3", 'Car X 1, column Owner: "Agri North" is not a number'),
        ("Inspection=today+14", "only beside"),
        ("Tons<today", "Car X 1, column Tons"),
        ("length<today", "Car X 1, column length"),
    ],
)
def test_a_bad_condition_names_the_column_and_the_value(condition, says):
    with pytest.raises(InputError, match=says):
        selected(condition)


def test_a_number_that_could_be_thousands_is_not_guessed():
    yard = read_yard(b"track;car;type;Tons\n1;X 1;T;1.250\n1;X 2;T;7\n")
    with pytest.raises(InputError, match=r'X 1.*"1\.250" may have a decimal mark'):
        solve(yard, {"T": 1}, rules=Rules(where="Tons<10"))


def test_the_word_and_may_be_part_of_a_value():
    conditions = parse_joined("Owner=Smith and Sons and Clean=Y", "The test")
    assert list(map(str, conditions)) == ["Owner=Smith and Sons", "Clean=Y"]


def sent(order, **rules):
    return sorted(car.id for car in solve(YARD, order, rules=Rules(today=DAY, **rules)).cars)


def test_only_cars_that_meet_the_conditions_are_chosen_and_named_ones_are_exempt():
    assert sent({"T": 1}, where="Owner=Chem") == ["X 2"]
    assert sent(Order.of([OrderLine(quantity=2, where="Clean=Y")])) == ["X 1", "X 4"]
    assert sent(Order({"T": 2}, "X 1"), where="Owner=Chem") == ["X 1", "X 2"]


def test_a_named_car_that_fails_a_line_comes_on_top_of_it():
    assert sent(Order.of([OrderLine("T", where="Clean=N"), OrderLine(car="X 4")])) == ["X 2", "X 4"]


def test_cars_that_go_first_count_with_the_overdue_ones():
    plan = solve(YARD, {"T": 1}, rules=Rules(first="Tons>10", where="track=1"))
    assert ([car.id for car in plan.cars], plan.overdue.sent) == (["X 2"], 1)
    assert [(car.car.id, car.why) for car in plan.overdue.staying] == [("X 4", "not track=1")]


@pytest.mark.parametrize("on_the_line", [True, False])
def test_the_audit_refuses_a_car_that_fails_a_condition(on_the_line):
    order = Order.of([OrderLine("T", where="Clean=N" if on_the_line else ())])
    job = make_job(YARD, order, rules=Rules(where=() if on_the_line else "Clean=N"))
    with pytest.raises(InvalidPlanError, match=r"X 1 \(T\) was not ordered: it is not Clean=N"):
        audit(job, [BlockPlace("1", 1, 1)], "by hand")


def test_a_saved_plan_keeps_its_conditions_and_its_day():
    order = Order.of([OrderLine("T", 2, "Hall", where="Inspection<today+30")])
    saved = document_of(solve(YARD, order, rules=Rules(today=DAY)))
    assert (saved["format"], saved["settings"]["today"]) == (2, "2026-03-02")
    assert read_plan(json.dumps(saved).encode(), YARD).order == order != Order({"T": 2})


def test_a_misspelt_type_among_several_gets_a_warning():
    yard = read_yard(b"track,type\n1,Eanos\n1,Eaos\n")
    (warning,) = make_job(yard, {"Eanos|Eoas": 1}).warnings
    assert "no car is of type Eoas. Did you mean Eaos" in warning.message


def test_conditions_may_be_joined_wherever_they_are_given():
    joined = "Owner!=Agri* and Tons<100"
    assert sent({"T": 1}, where=joined) == sent(Order.of([OrderLine("T", where=joined)])) == ["X 2"]


@pytest.mark.parametrize(
    ("rules", "says"),
    [
        ({"where": "Owner!=Agri Nrth"}, "Did you mean Agri North"),
        ({"first": "Owner=Chem|Agri Nrth"}, "Did you mean Agri North"),
        ({"where": "Owner!=Chme"}, "Did you mean Chem"),
        ({"where": "Clean=washed"}, "The column has N, Y"),
        ({"where": "Owner!=Steel", "first": "Owner=Steel"}, None),
    ],
)
def test_a_misspelt_value_gets_a_warning_and_an_absent_one_does_not(rules, says):
    warnings = make_job(YARD, {"T": 1}, rules=Rules(**rules)).warnings
    assert [says in notice.message for notice in warnings] == ([True] if says else [])
