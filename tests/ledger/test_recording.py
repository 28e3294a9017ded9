"""Pulls and arrivals that were worked, and the sheets that are printed for them."""

import datetime
import json

import pytest
from ledgers import car, finish, found, standing, yard_of

import railpull
from railpull import InputError, InvalidPlanError, Rules
from railpull._ledger.detect import ConflictError

MONDAY = datetime.date(2026, 3, 2)


def planned(ledger, **order):
    return railpull.solve(ledger.yard(), order)


def test_the_log_says_which_ordered_cars_stayed(ledger):
    entry = ledger.record(planned(ledger, A=2), left="A3", today=MONDAY)
    assert standing(ledger.yard())["N"] == "B2 A3"
    assert "Ordered, but stayed: A3 (A)" in entry.summary
    assert (entry.day, entry.details["left_over"]) == (MONDAY, {"A": 1})
    assert ledger.log()[-1] == entry


def test_a_car_that_the_plan_does_not_send_cannot_have_stayed(ledger):
    with pytest.raises(InputError, match="B4 is not one that the plan sends"):
        ledger.record(planned(ledger, A=2), left="B4")
    assert ledger._revision()[0] == 1


@pytest.mark.parametrize("immovable", [False, True])
@pytest.mark.parametrize("from_a_list", [False, True])
def test_a_car_that_stayed_may_be_held_before_the_pull_is_recorded(ledger, immovable, from_a_list):
    plan = railpull.solve(yard_of(N="A1 B2 A3") if from_a_list else ledger.yard(), {"A": 2})
    ledger.hold("A3", "brake stuck", immovable=immovable)
    before = found(ledger, "A3")
    entry = ledger.record(plan, left="A3")
    assert (standing(ledger.yard())["N"], found(ledger, "A3")) == ("B2 A3", before)
    assert [step.count for step in ledger.plan(entry.number).steps] == [s.count for s in plan.steps]


def test_a_held_car_is_not_recorded_as_gone(ledger):
    plan = planned(ledger, A=2)
    ledger.hold("A3", "brake stuck")
    with pytest.raises(InvalidPlanError, match=r"Entry 2: Held A3.*\n.* stayed, add it to left"):
        ledger.record(plan)


def test_a_plan_that_no_longer_fits_says_what_came_between(ledger, path):
    plan = planned(ledger, A=2)
    ledger.add(car("C7"), "N")
    before = path.read_bytes()
    with pytest.raises(InvalidPlanError, match=r"(?s)no longer matches.*Entry 2: Added C7"):
        ledger.record(plan)
    assert path.read_bytes() == before


def test_a_change_on_another_track_does_not_stop_a_plan(ledger):
    plan = planned(ledger, A=2)
    ledger.remove("B4")
    ledger.record(plan)
    assert standing(ledger.yard()) == {"N": "B2", "S": "B5 C6"}
    again = ledger.plan(3)
    assert (again.status, again.yard) == ("optimal", plan.yard)


def test_a_plan_can_be_recorded_again_once_it_is_undone(ledger):
    plan = planned(ledger, A=2)
    ledger.record(plan, left=["A1", "A3"])
    with pytest.raises(InvalidPlanError, match="already recorded, as entry 2"):
        ledger.record(plan)
    ledger.undo()
    ledger.record(plan)
    assert standing(ledger.yard())["N"] == "B2"


def test_an_old_plan_is_refused_though_like_cars_stand_there_again(new):
    new.import_list(yard_of(N="A A"))
    new.record(old := planned(new, A=1))
    new.record(railpull.park(new.yard(), [car("A")]))
    with pytest.raises(InvalidPlanError, match="already recorded"):
        new.record(old)
    new.record(planned(new, A=1))
    assert standing(new.yard()) == {"N": "A"}


@pytest.mark.parametrize(
    "paper", [b"car\nS/1\n", b'{"format": 1, "blocks": [{"track": "S", "first": 1, "last": 1}]}']
)
def test_a_plan_that_gives_only_places_does_not_take_the_next_car_too(ledger, paper):
    ledger.record(paper)
    with pytest.raises(InvalidPlanError, match="already recorded"):
        ledger.record(paper)
    assert standing(ledger.yard())["S"] == "B5 C6"


def test_arriving_cars_have_come_today_unless_the_train_dates_them(ledger):
    earlier = MONDAY - datetime.timedelta(9)
    train = [car("D7", remark="slow", other=(("Owner", "DB"),)), car("D8", since=earlier)]
    entry = ledger.record(railpull.park(ledger.yard(), train), today=MONDAY)
    assert found(ledger, "D7") == car("D7", remark="slow", since=MONDAY)
    assert (found(ledger, "D7").other, found(ledger, "D8").since) == (train[0].other, earlier)
    for noted in entry.details["came"]:
        assert ledger.yard().track(noted["track"]).label(noted["position"]) == noted["id"]


def test_a_parking_is_refused_once_its_room_is_taken(ledger):
    ledger.set_track("*", capacity=4)
    first, second = (railpull.park(ledger.yard(), [car(number)]) for number in ("D7", "D8"))
    ledger.record(first)
    with pytest.raises(InvalidPlanError, match="no longer fits"):
        ledger.record(second)


def test_a_pull_is_printed_again_as_it_was_whatever_has_happened_since(ledger, tmp_path):
    ledger.date_cars("2026-01-01")
    rules = Rules(lead_cars=2, max_wait=30, today=MONDAY, collect_track="Hall")
    plan = railpull.solve(ledger.yard(), {"A": 2, "B": 1}, rules=rules, prefer="oldest")
    number = ledger.record(plan, left="A3").number
    ledger.set_settings(block_cost=9, step_minutes=1)
    ledger.import_list(yard_of(W="D9"))
    railpull.write_plan(plan, file := tmp_path / "plan.json")
    again = json.loads(ledger._stored_work(number).document("json"))
    assert again == {"void": "finished", **json.loads(file.read_bytes())}
    assert ledger.plan(number).steps == plan.steps


def test_a_numbered_sheet_keeps_its_number_its_time_and_its_language(ledger):
    ledger.set_settings(language="de")
    printed = ledger._issue_sheet(planned(ledger, A=2))
    sheet = ledger._stored_work(printed.number).document("html")
    ledger.set_settings(language="fr")
    ledger.add(car("D7"), "S")
    assert ledger._stored_work(printed.number).document("html") == sheet
    done = finish(ledger, 1, left="A3")
    assert ledger._stored_work(printed.number) == ledger._stored_work(done.number)
    assert b'lang="de"' in sheet and f"{printed.time:%Y-%m-%d %H:%M}".encode() in sheet
    assert b"Switch list no. 1" in ledger._stored_work(done.number).document("html", "en")


def test_an_entry_with_no_plan_cannot_be_printed(ledger):
    with pytest.raises(InputError, match="Entry 1 is no pull, shift or arrival"):
        ledger.plan(1)
    with pytest.raises(InputError, match=r"no entry 2. Give a number from 1 to 1"):
        ledger.plan(2)


def test_a_plan_that_was_changed_by_hand_is_not_called_optimal(ledger, tmp_path):
    railpull.write_plan(planned(ledger, B=1), file := tmp_path / "plan.json")
    saved = json.loads(file.read_text("utf-8"))
    saved |= {"blocks": [{"track": "N", "first": 2, "last": 2}], "steps": []}
    assert ledger.plan(ledger.record(json.dumps(saved).encode()).number).status == "feasible"


def test_a_sheet_is_open_from_its_print_until_it_is_done_or_dropped(ledger):
    def open_sheets():
        return [(sheet.number, sheet.work, bool(sheet.fault)) for sheet in ledger._open_sheets()]

    ledger._issue_sheet(planned(ledger, A=1))
    ledger._issue_sheet(railpull.park(ledger.yard(), [car("D7")]))
    with pytest.raises(ConflictError, match="Sheet 1 is still open"):
        ledger._issue_sheet(planned(ledger, A=2))
    finish(ledger, 2)
    assert open_sheets() == [(1, "pull", True)]
    ledger.undo()
    ledger._cancel_sheet(1)
    assert [(one.number, one.request) for one in ledger._withdrawn_sheets()] == [(1, None)]
    with pytest.raises(InputError, match="nothing to print"):
        ledger._issue_sheet(planned(ledger, A=0))
    ledger._issue_sheet(planned(ledger, A=2))
    assert open_sheets() == [(2, "arrival", False), (3, "pull", False)]
    finish(ledger, 3, left="A3")
    assert ledger._sheet_states([1, 2, 3]) == {1: "cancelled", 2: "open", 3: "done"}
    assert ledger._withdrawn_sheets() == []
    with pytest.raises(InvalidPlanError, match="Sheet 3 is already recorded"):
        finish(ledger, 3)
    with pytest.raises(ConflictError, match="Sheet 1 was cancelled"):
        finish(ledger, 1)
    with pytest.raises(InputError, match="no sheet 4"):
        ledger._cancel_sheet(4)


def test_a_guarded_write_happens_once_and_only_on_the_yard_that_was_seen(ledger):
    entry = ledger._guarded(1, "key").remove("N/1")
    assert ledger._guarded(1, "key").remove("N/1") == entry
    with pytest.raises(ConflictError, match="Entry 2: Removed A1"):
        ledger._guarded(1, "other key").remove("N/1")
    assert standing(ledger.yard())["N"] == "B2 A3"
