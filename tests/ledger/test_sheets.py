"""Redo, sheets that are void, and writes that are guarded by what their writer saw."""

import datetime
import json

import pytest
from ledgers import car, finish, standing, yard_of

import railpull
from railpull import InputError, InvalidPlanError, Ledger
from railpull._ledger.detect import ConflictError
from railpull._ledger.recording import Done
from railpull._model.departures import Departures


def issued(ledger, **order):
    return ledger._issue_sheet(railpull.solve(ledger.yard(), order)).number


def void(ledger, entry):
    return json.loads(ledger._stored_work(entry).document("json")).get("void")


def test_a_redo_is_like_the_first_entry_and_can_be_undone_again(ledger):
    issued(ledger, A=2)
    first = ledger._finish_sheet(1, Done(datetime.date(2026, 3, 2), Departures.of("A3")))
    for _ in range(2):
        ledger.undo()
        assert [sheet.number for sheet in ledger._open_sheets()] == [1]
        again = ledger.redo()
        assert (again.kind, again.day, again.details["sheet"]) == ("pull", first.day, 1)
        assert again.summary.endswith(f"{again.number - 2}: {first.summary}")
        assert ledger.plan(again.number).steps == ledger.plan(first.number).steps
    with pytest.raises(InvalidPlanError, match="already recorded, as entry 7"):
        ledger.record(ledger.plan(2))


def test_redo_goes_forward_as_far_as_undo_went_back_until_another_change(ledger):
    ledger.remove("A1")
    ledger.remove("B2")
    for action, north in zip(
        "uurur", ("B2 A3", "A1 B2 A3", "B2 A3", "A1 B2 A3", "B2 A3"), strict=True
    ):
        (ledger.undo if action == "u" else ledger.redo)()
        assert standing(ledger.yard())["N"] == north
    assert ledger._undo_and_redo()[1].number == 3
    ledger.hold("A3")
    with pytest.raises(InputError, match="nothing to redo"):
        ledger.redo()


def test_a_sheet_says_why_it_is_void(ledger):
    printed = issued(ledger, A=2)
    states = [void(ledger, printed)]
    for action in (
        ledger.undo,
        ledger.redo,
        lambda: ledger.hold("A3"),
        ledger.undo,
        lambda: ledger._cancel_sheet(1),
        ledger.undo,
        lambda: finish(ledger, 1),
        ledger.undo,
    ):
        action()
        states.append(void(ledger, printed))
    assert states == [None, "undone", None, "overtaken", None, "cancelled", None, "finished", None]
    assert void(ledger, ledger._revision()[0] - 1) == "undone"


def test_recorded_work_is_finished_unless_it_was_taken_back(ledger):
    number = ledger.record(railpull.solve(ledger.yard(), {"A": 1})).number
    states = [void(ledger, number)]
    for action in (ledger.undo, ledger.redo):
        action()
        states.append(void(ledger, number))
    assert states == ["finished", "undone", "finished"]


@pytest.mark.parametrize("kind", ["html", "svg", "csv", "json"])
def test_a_void_sheet_says_so_in_every_format(ledger, kind):
    printed = issued(ledger, A=2)
    assert b"cancelled" not in ledger._stored_work(printed).document(kind).lower()
    ledger._cancel_sheet(1)
    assert b"cancelled" in ledger._stored_work(printed).document(kind).lower()


@pytest.mark.parametrize("cars", ["A1 B2 C3", "A B C"])
def test_an_open_sheet_has_the_present_remarks(new, cars):
    new.import_list(yard_of(N=cars))
    printed = issued(new, C=1)
    new.edit("N/2", remark="brake is stiff")
    assert b"brake is stiff" in new._stored_work(printed).document("html")
    finish(new, 1)
    assert b"brake is stiff" not in new._stored_work(printed).document("html")


def test_a_sheet_is_previewed_and_recorded_though_it_was_overtaken(ledger):
    issued(ledger, A=1)
    ledger.move("C6", "N")
    done = Done(datetime.date(2026, 3, 2), despite_changes=True)
    preview = ledger._preview_sheet(1, done)
    assert ledger._revision()[0] == 3
    ledger._finish_sheet(1, done)
    assert (
        standing(ledger.yard()) == standing(preview.state.yard) == {"N": "C6 B2 A3", "S": "B4 B5"}
    )


def test_two_states_never_have_one_mark(ledger, path):
    marks = [ledger._revision()[1]]
    ledger.backup(copy := path.with_name("copy.db"))
    for one in (ledger, Ledger(copy)):
        one.hold("A1")
        marks.append(one._revision()[1])
    path.unlink()
    ledger.import_list(yard_of(N="A1 B2 A3", S="B4 B5 C6"))
    assert len({*marks, ledger._revision()[1]}) == 4
    with pytest.raises(ConflictError):
        ledger._guarded(1, mark=marks[0]).hold("A1")


WRITES = [
    (lambda it: it.hold("A3"), True),
    (lambda it: it.hold("S/1"), True),
    (lambda it: it.move("B2..A3", "S"), True),
    (lambda it: it.add(car("D7"), "N", 2), False),
    (lambda it: it.add(car("D7"), "N"), True),
    (lambda it: it.move("B4", "N", 2), False),
    (lambda it: it.hold("N/1"), False),
    (lambda it: it.remove("A1"), False),
    (lambda it: it.edit("B5", remark="slow"), False),
    (lambda it: it.hold(where="type=B"), False),
    (lambda it: it.undo(), False),
    (lambda it: it.set_track("N", capacity=9), True),
    (lambda it: it.set_track("*", capacity=9), False),
    (lambda it: it.set_settings(lead_cars=9), True),
    (lambda it: it.set_settings(max_wait=9), False),
]


@pytest.mark.parametrize(("write", "passes"), WRITES)
def test_a_write_passes_if_its_own_cars_are_as_they_were_seen(ledger, write, passes):
    guarded = ledger._guarded(1, "key", ledger._revision()[1])
    ledger.remove("A1")
    ledger.edit("B5", cells={"Owner": "Agri"})
    ledger.set_track("S", ends="both")
    ledger.set_settings(max_wait=30)
    if passes:
        assert write(guarded).number == write(guarded).number == 6
    else:
        with pytest.raises(ConflictError):
            write(guarded)


def test_a_car_with_no_number_passes_only_while_its_track_is_unchanged(new):
    new.import_list(yard_of(N="A A A", S="A A"))
    guarded = new._guarded(mark=new._revision()[1])
    new.remove("N/1")
    with pytest.raises(ConflictError):
        guarded.hold("N/1")
    assert guarded.hold("S/1").number == 3


@pytest.mark.parametrize("mark", ["", "1", "1-0", "0-", "2-", "9" * 30, "x", "²-"])
def test_a_mark_of_no_state_stops_the_write(ledger, mark):
    with pytest.raises(ConflictError):
        ledger._guarded(1, mark=mark).hold("A1")


def test_recording_the_saved_plan_of_an_open_sheet_finishes_it(ledger):
    saved = ledger._stored_work(issued(ledger, A=1)).document("json")
    assert "sheet" not in ledger.record(railpull.solve(ledger.yard(), {"C": 1})).details
    assert ledger.record(saved).summary.startswith("Sheet 1: Pulled 1 car")
    assert (ledger._open_sheets(), ledger._sheet_states([1])) == ([], {1: "done"})
    ledger.undo()
    assert ledger._sheet_states([1]) == {1: "open"}


def test_a_writer_who_saw_the_yard_before_a_restore_is_told_of_it(ledger, tmp_path):
    ledger.backup(tmp_path / "copy.db")
    ledger.hold("A1")
    seen = ledger._guarded(mark=ledger._revision()[1])
    ledger.restore(tmp_path / "copy.db")
    with pytest.raises(ConflictError, match="restored from a backup"):
        seen.hold("B2")
