"""The list's own columns in a ledger."""

import pytest
from ledgers import car, found, listed, said

import railpull
from railpull import InputError, Ledger, Rules
from railpull._ledger.entry import changes_of

HEADER = "track,car,type,Owner,Clean,Due"
ROWS = ["N,A1,A,Agri,,03/04/2026", "N,A2,A,Chem,,04/03/2026", "S,B3,B,Agri,,"]


@pytest.fixture
def owned(new):
    new.import_list(listed(HEADER, *ROWS), date_order="day-first", close=["S"])
    return new


def changed(entry):
    return {car["id"]: changes_of(car) for car in entry.details["changed"]}


def test_conditions_pick_the_cars_of_an_edit_on_closed_tracks_too(owned):
    assert list(changed(owned.hold(where="owner=agri"))) == ["A1", "B3"]
    assert list(changed(owned.release(where="type=A"))) == ["A1"]
    assert list(changed(owned.hold("N/1..N/2", where="Due<today+9", today="2026-03-01"))) == ["A2"]


def test_a_condition_adds_its_reason_to_one_that_is_there(owned):
    owned.hold("A1", "leak")
    for _ in range(2):
        owned.hold(reason="inspection", where="type=A")
    assert [car.reason for car in owned.yard().cars] == ["leak; inspection", "inspection"]
    assert 'different reasons: "leak; inspection"' in said(owned.release(where="type=A"))


def test_the_log_has_the_old_and_the_new_value_of_a_cell(owned):
    entry = owned.edit(where="Owner=Agri", cells={"clean": "Y", "Owner": "", "Length": "14.5"})
    assert changed(entry)["B3"] == [
        "length 14.5, was none",
        "Owner none, was Agri",
        "Clean Y, was none",
    ]
    entry = owned.import_list(listed("track,car,type,Owner", "N,A1,A,Chem", "N,A2,A,Chem"))
    assert changed(entry) == {"A1": ["Owner Chem, was none"]}
    assert dict(found(owned, "A1").other) == {"Owner": "Chem", "Due": "03/04/2026", "Clean": "Y"}


def test_a_column_that_is_blank_for_all_cars_is_still_known(owned, tmp_path):
    assert railpull.solve(owned.yard(), {"A": 1}, rules=Rules(where="Clean=")).cars
    owned.export(file := tmp_path / "list.xlsx")
    (other := Ledger(tmp_path / "other.db")).import_list(file)
    assert other.yard().reading.other_columns == ("Owner", "Clean", "Due")


def test_a_new_header_adds_a_column_with_a_warning(owned):
    assert "no column Last load" in said(owned.add(car("A4"), "N", cells={"Last load": "salt"}))
    assert not said(owned.edit("A1", cells={"last load": "sand"}))


@pytest.mark.parametrize(
    ("action", "arguments", "words"),
    [
        ("hold", {"where": "Ownr=Agri"}, "Did you mean Owner"),
        ("hold", {"where": "Owner=Nobody"}, "No car meets Owner=Nobody"),
        ("hold", {"where": "Owner"}, "is no condition"),
        ("release", {"where": "Owner=Agri"}, "neither held nor immovable"),
        ("edit", {"cars": "A1", "cells": {"Ownr": "X"}}, "Did you mean Owner"),
        ("edit", {"cars": "A1", "cells": {"track": "S"}}, "no cell that set can change"),
        ("edit", {"cars": "A1", "cells": {"length": "long"}}, "length"),
        ("edit", {"cars": "A1", "cells": {"car": "A2"}}, "already in the yard"),
        ("edit", {"cars": "A1", "cells": "Owner=X"}, "set is"),
        ("set_settings", {"where": "Ownr=Agri"}, "Did you mean Owner"),
        ("set_settings", {"first": "Owner<3"}, "not a number"),
        ("set_settings", {"print_column": "Ownr"}, "Did you mean Owner"),
        ("set_track", {"tracks": "N", "accepts": "Ownr=Agri"}, "Did you mean Owner"),
    ],
)
def test_a_bad_column_or_condition_changes_nothing(owned, path, action, arguments, words):
    before = path.read_bytes()
    with pytest.raises(InputError, match=words):
        getattr(owned, action)(**arguments)
    assert path.read_bytes() == before


def test_an_export_has_the_cars_that_meet_a_condition_in_their_places(owned, tmp_path):
    file = tmp_path / "some.csv"
    assert owned.export(file, where="Owner=Chem") == ()
    _, row = file.read_text("utf-8-sig").splitlines()
    assert row.startswith('"N",2,"A2"')


def test_stored_conditions_and_printed_columns_serve_a_plan_and_its_reprint(owned):
    owned.set_settings(where=["Owner=Chem"], print_column=("Due",))
    plan = railpull.solve(owned.yard(), {"A": 1}, **owned.settings().solving)
    assert [car.id for car in plan.cars] == ["A2"]
    assert b"04/03/2026" in owned._stored_work(owned.record(plan).number).document("html")
