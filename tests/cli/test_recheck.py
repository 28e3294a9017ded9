"""`check` and `apply` hold saved work against the yard in the same way."""

import json
from pathlib import Path

import pytest

from railpull import Ledger

YARD = "track,car,type\n1,X 1,B\n1,X 2,B\n1,X 3,B\n1,X 4,A\n2,X 5,C\n2,X 6,\n3,X 7,C\n"


@pytest.fixture
def run(run):
    Path("yard.csv").write_text(YARD)
    Path("train.csv").write_text("car,type\nX 8,A\nX 9,A\n")
    run("ledger import yard.db yard.csv")
    return run


def test_a_saved_mark_on_a_car_that_has_gone_stops_neither_check_nor_apply(run):
    run("park yard.db train.csv -o p.json --immovable", "X 1")
    run("ledger remove yard.db", "X 1")
    run("check yard.db p.json")
    run("apply yard.db p.json")


@pytest.mark.parametrize("work", ["plan yard.db --want A=1", "park yard.db train.csv"])
def test_both_warn_when_the_ledgers_present_lead_forbids_the_steps(run, work):
    run(f"{work} -o p.json")
    run("ledger settings yard.db --lead-cars 1")
    for command in ("check", "apply"):
        assert "present --lead-cars 1 forbids" in run(f"{command} yard.db p.json").stderr


def test_a_flag_that_asks_for_other_steps_is_shown_and_the_sheet_is_recorded(run):
    sheet = json.loads(run("plan yard.db --want A=1 -o p.json --json").stdout)["steps"]
    checked = run("check yard.db p.json --lead-cars 2 --json")
    assert "cannot be worked" in checked.stderr
    assert len(json.loads(checked.stdout)["steps"]) > len(sheet)
    assert "cannot be worked" in run("apply yard.db p.json --lead-cars 2").stderr
    assert len(Ledger("yard.db").plan(2).steps) == len(sheet)


@pytest.mark.parametrize(
    "command", ["check swapped.csv p.json", "apply swapped.csv p.json -o n.csv"]
)
def test_work_no_longer_fits_when_a_car_in_the_way_was_swapped(run, command):
    run("plan yard.csv --want A=1 -o p.json")
    Path("swapped.csv").write_text(YARD.replace("X 2", "X 22"))
    assert "the plan has X 2, the yard has X 22" in run(command, code=1).stderr


def test_cars_in_the_way_that_have_no_numbers_are_told_by_their_types(run):
    Path("bare.csv").write_text("track,type\n1,B\n1,C\n1,A\n")
    run("plan bare.csv --want A=1 -o p.json")
    Path("bare.csv").write_text("track,type\n1,C\n1,B\n1,A\n")
    assert "position 1" in run("check bare.csv p.json", code=1).stderr


def test_saved_steps_that_cannot_be_worked_are_not_replaced(run):
    saved = json.loads(run("plan yard.csv --want A=1 --json").stdout)
    Path("p.json").write_text(json.dumps(saved | {"steps": saved["steps"][:-1]}))
    assert "left on the engine" in run("check yard.csv p.json", code=1).stderr
    Path("p.json").write_text(json.dumps(saved | {"steps": []}))
    assert "has no steps" in run("check yard.csv p.json").stderr


def test_a_named_car_with_no_type_can_be_ordered(run):
    run("plan yard.db -o p.json --take", "X 6")
    run("apply yard.db p.json")
    Path("picks.txt").write_text("X 6\n")
    assert "1 car pulled" in run("apply yard.csv picks.txt -o next.csv").stdout
    assert "X 6" not in [car.id for car in Ledger("yard.db").yard().cars]


def test_no_document_is_written_if_one_cannot_be(run):
    Path("a.json").write_text("old")
    Path("a.xlsx").mkdir()
    run("plan yard.csv --want A=1 -o a.json -o a.xlsx -o a.html", code=2)
    assert Path("a.json").read_text() == "old" and not Path("a.html").exists()


def test_a_destination_of_a_pull_stays_outside_when_the_yard_gains_its_namesake(run):
    assert json.loads(run("plan yard.db --want A=1:Hall -o p.json --json").stdout)["format"] == 1
    run("ledger track yard.db Hall")
    run("apply yard.db p.json")
    assert Ledger("yard.db").yard().track("Hall").cars == ()


def test_a_shift_does_not_fit_once_its_destination_is_closed(run):
    run("ledger track yard.db Shed")
    assert json.loads(run("plan yard.db --want A=1:Shed -o p.json --json").stdout)["format"] == 2
    run("ledger track yard.db Shed --close")
    assert "Track Shed is closed" in run("apply yard.db p.json", code=1).stderr


def test_a_shift_is_recorded_on_a_list_without_its_list_of_tracks(run):
    Path("tracks.csv").write_text("track,storage\nShed,no\n")
    run("plan yard.csv --tracks tracks.csv --want A=1:Shed -o p.json")
    assert "valid" in run("check yard.csv p.json").stdout
    assert "1 car moved, 7 in the yard" in run("apply yard.csv p.json -o next.csv").stdout
    assert '"Shed","X 4"' in Path("next.csv").read_text("utf-8")
    run("apply next.csv p.json -o again.csv", code=1)


def test_a_list_of_cars_for_a_track_of_the_yard_is_no_record(run):
    Path("shift.csv").write_text("car,to\nX 4,2\n")
    assert "as the order" in run("apply yard.db shift.csv", code=2).stderr


def test_a_list_says_what_the_order_still_lacks(run):
    run("plan yard.csv --want C=2:Hall -o p.json")
    said = run("apply yard.csv p.json -o next.csv --left X7 --put X1:3").stdout
    assert "1 car pulled, 1 car moved" in said and "lacks 1 car of type C for Hall" in said
    assert (
        "needs a ledger" in run("apply yard.csv p.json -o n.csv --despite-changes", code=2).stderr
    )


def test_a_typed_condition_that_lifts_a_stored_one_gets_a_warning(run):
    run("ledger settings yard.db --where track=3")
    assert "X 7" in run("plan yard.db --want C=1 --json").stdout
    assert (
        "replaces the list in the ledger" in run("plan yard.db --want C=1 --where track=2").stderr
    )
