"""Void sheets, columns of the yard list, conditions, and the reasons for a shortfall."""

import csv
import io
import json
from dataclasses import replace

import pytest
from files import sheets_of
from shown import KINDS, text_of

from railpull import Car, InputError, Rules, Track, Yard, park, solve, write_plan
from railpull._report import sentences
from railpull._report.documents import document
from railpull._report.heading import SheetHeader

ODD = "=1+<b>1"


def car(number, owner="Agri", **values):
    return Car(number[0], number, other=(("Owner", owner), ("To", "007")), **values)


YARD = Yard([Track("1", [car("A1", ODD), car("A2", "Chem"), car("B3")])])
PLAN = solve(YARD, {"A": 1})


@pytest.mark.parametrize("kind", ["html", "svg", "xlsx", "csv"])
@pytest.mark.parametrize(
    ("void", "why"),
    [
        ("cancelled", "it was cancelled"),
        ("undone", "it was undone"),
        ("finished", "it is already finished"),
        ("overtaken", "the yard has changed"),
    ],
)
def test_a_void_sheet_says_so(kind, void, why):
    assert f"Do not work this sheet: {why}" in text_of(PLAN, kind, void=void)


@pytest.mark.parametrize("kind", ["html", "svg", "xlsx", "csv"])
def test_only_a_void_sheet_says_so_and_in_the_crews_language(kind):
    assert "Nicht ausführen" in text_of(PLAN, kind, void="undone", language="de")
    assert "Do not work" not in text_of(PLAN, kind)


def test_void_work_says_so_in_its_json_and_on_every_printed_page(page_of):
    header = SheetHeader(void="cancelled")
    assert json.loads(document(PLAN, "json", header=header))["void"] == "cancelled"
    assert "void" not in json.loads(document(PLAN, "json"))
    assert '@bottom-left { content: "VOID ' in page_of(document(PLAN, "html", header=header)).style


@pytest.mark.parametrize("kind", KINDS)
def test_a_printed_column_stands_beside_each_car_as_text(kind):
    text = text_of(PLAN, kind, print_column=["owner"])
    assert ("Owner" in text, ODD in text, ODD in text_of(PLAN, kind)) == (True, True, False)


@pytest.mark.parametrize("kind", KINDS)
def test_a_column_that_only_the_train_has_can_be_printed(kind):
    parking = park(YARD, [Car("C", "C9", other=(("Load", "soda"),))])
    assert "soda" in text_of(parking, kind, print_column=["load"])


def test_a_printed_column_is_no_formula_and_takes_no_name_that_programs_read():
    header = SheetHeader(print_column=["Owner", "To"])
    (row,) = csv.DictReader(io.StringIO(document(PLAN, "csv", header=header).decode("utf-8-sig")))
    assert (row["to"], row["To (yard list)"], row["Owner"]) == (
        "collecting track",
        "007",
        f"'{ODD}",
    )
    cells = sheets_of(document(PLAN, "xlsx", header=header))["Consist"][1][-2:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(ODD, "s"), ("007", "s")]


def test_an_unknown_column_to_print_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"no column \"Ownr\".*Owner"):
        write_plan(PLAN, tmp_path / "plan.html", print_column="Ownr")
    assert list(tmp_path.iterdir()) == []


def test_the_facts_name_the_conditions_and_count_the_cars_that_go_first():
    rules = Rules(where=["Owner!=Nobody"], first=["Owner=Chem|Agri"])
    screen = text_of(solve(YARD, {"A": 1}, rules=rules), "screen")
    assert "Only cars with Owner!=Nobody" in screen
    assert "Going first Sends 1 of 2 urgent cars (Owner=Chem|Agri)." in screen
    assert "B3 B 1/3 of a type that is not ordered" in screen


def short_plan(*more):
    cars = [car("A1"), car("A2", hold=True, reason="customs"), car("B3", hold=True), *more]
    return solve(Yard([Track("1", cars)]), {"A": 20}, rules=Rules(partial=True))


@pytest.mark.parametrize("kind", ["screen", "html", "svg", "xlsx"])
def test_a_short_order_says_which_held_car_stays_and_why(kind):
    assert "Missing: 19 A. A2: held, stays in the yard (customs). " in text_of(short_plan(), kind)


def test_a_short_order_names_no_held_car_of_another_type_and_counts_many():
    said = sentences.shortfall(short_plan(*(car(f"A1{at}", hold=True) for at in range(8))))
    assert said.endswith("(customs). A10, A11, A12, A13, A14, A15 … +2: held, stays in the yard.")


def test_an_open_tie_leaves_the_cost_proved():
    assert sentences.proved(PLAN) == "Cost 1, proved optimal."
    assert sentences.proved(replace(PLAN, tie_is_open=True)).startswith(
        "Cost 1, proved optimal. The time limit cut short only the choice"
    )
