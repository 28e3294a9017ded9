"""A first list, and newer lists over it."""

import datetime
from dataclasses import fields

import pytest
from files import as_xlsx
from ledgers import car, found, listed, said, standing, yard_of

import railpull
from railpull import Car, InputError, Ledger, Track, Yard
from railpull._ledger.importing import Import, import_of
from railpull._ledger.lists import READING_KEYS
from railpull._read.cells.source import Source
from railpull._read.yard import ReadOptions

MONDAY, TUESDAY = datetime.date(2026, 3, 2), datetime.date(2026, 3, 3)


def numbers(entry, key):
    return [car["id"] for car in entry.details[key]]


def test_every_value_of_a_car_and_a_track_is_kept(new):
    marks = {"hold": True, "immovable": True, "take": True}
    texts = {"unit": "U", "reason": "bogie", "remark": "nicht stoßen", "other": (("Owner", "Я"),)}
    values = {"type": "A", "id": "A1", "length": 12.04, "since": MONDAY, **marks, **texts}
    facts = {"name": "N", "ends": "both", "extra_cost": 1.5, "capacity": 9, "length": 99.5}
    facts |= {
        "storage": False,
        "temporary": False,
        "via": "empty",
        "area": "Z",
        "accepts": "type=A",
    }
    # A new field must be stored too, under a new version of the schema.
    assert values.keys() == {field.name for field in fields(Car)}
    assert facts.keys() == {field.name for field in fields(Track)} - {"cars", "_faults"}
    tracks = [Track(cars=[Car(**values)], **facts), Track("empty", [])]
    yard = Yard(tracks, closed=[Track("shut", [Car("")])], length_unit="ft")
    new.import_list(yard)
    assert new.yard() == yard
    assert new.yard().cars[0].other == texts["other"]


def test_an_import_says_what_came_left_and_moved(ledger):
    entry = ledger.import_list(yard_of(N="C7 A1 A3 B5", S="B4 C6"))
    assert [numbers(entry, key) for key in ("came", "gone", "moved")] == [["C7"], ["B2"], ["B5"]]
    assert entry.details["moved"][0]["was"] == {"track": "S", "position": 2}
    assert "1 car came, 1 left, 1 moved" in entry.summary


def test_a_list_that_is_refused_leaves_no_file(new, path):
    with pytest.raises(InputError):
        new.import_list(listed("track,car,type", "N,X1,A", "S,X1,A"))
    with pytest.raises(InputError, match="both at N/1 and at S/1"):
        new.import_list(yard_of(N="A1", S="A1"))
    assert not path.exists()


def test_a_preview_changes_nothing(ledger):
    change = ledger._preview_import(import_of(yard_of(N="A1"), {}))
    assert standing(change.state.yard) == {"N": "A1", "S": ""}
    assert ledger._revision()[0] == 1


def test_what_a_list_does_not_speak_of_stays(new):
    header = "track,car,type,length,since,hold,reason,remark,Owner"
    tracks = listed("track,capacity", "N,5", "W,7")
    new.import_list(listed(header, "N,X 1,A,12.5,2026-03-02,yes,bogie,slow,DB"), tracks=tracks)
    before = new.yard().cars[0]
    new.import_list(listed("track,car,type", "S,X 1,A"))
    assert new.yard().track("S").cars == (before,)
    assert new.yard().cars[0].other == (("Owner", "DB"),)
    assert [(t.name, t.capacity) for t in new.yard().tracks] == [("N", 5), ("S", None), ("W", 7)]


def test_a_number_in_another_spelling_is_the_same_car(ledger):
    ledger.hold("A1")
    entry = ledger.import_list(listed("track,car,type", "n,a 001,A"))
    assert not entry.details["came"] and not entry.details["changed"]
    assert ledger.yard().track("N").cars[0].hold


def test_a_list_lifts_only_the_marks_that_a_list_has_set(new):
    new.import_list(listed("track,car,type,hold", "N,X1,A,yes", "N,X2,A,", "N,X3,A,yes"))
    new.hold(["X2", "X3"], "bogie")
    entry = new.import_list(listed("track,car,type,hold", "N,X1,A,", "N,X2,A,", "N,X3,A,"))
    assert [car.hold for car in new.yard().cars] == [False, True, True]
    assert "no mark for X2, X3" in said(entry)


def test_words_that_hold_a_car_are_remembered_and_the_hold_goes_with_the_word(new):
    header = "track,car,type,Code"
    new.import_list(listed(header, "N,X1,A,Z9", "N,X2,A,Z1"), hold_words="Z9")
    new.import_list(listed(header, "N,X1,A,Z1", "N,X2,A,Z9"))
    assert [(car.hold, bool(car.reason)) for car in new.yard().cars] == [(0, 0), (1, 1)]


def test_a_mark_of_the_ledger_outlasts_a_list_that_repeats_it(ledger):
    ledger.hold("A1")
    for mark in ("yes", ""):
        ledger.import_list(listed("track,car,type,hold", f"N,A1,A,{mark}"))
    assert found(ledger, "A1").hold


def test_new_cars_have_come_today_but_nothing_is_known_of_the_first(new):
    entry = new.import_list(yard_of(N="A1"), today=MONDAY)
    assert "no date for 1 car" in said(entry)
    assert new.settings().solving["prefer"] == "shallow"
    new.import_list(yard_of(N="A2 A1"), today=TUESDAY)
    assert [car.since for car in new.yard().cars] == [TUESDAY, None]
    assert new.settings().solving["prefer"] == "oldest"
    new.import_list(yard_of(N="A2 A1"), since=MONDAY)
    assert [car.since for car in new.yard().cars] == [TUESDAY, MONDAY]


def test_cars_with_no_number_keep_their_marks_and_dates_by_their_neighbours(new):
    new.import_list(yard_of(N="A B A C"), since=MONDAY)
    new.hold("N/3")
    entry = new.import_list(yard_of(N="D A A C"), today=TUESDAY)
    cars = new.yard().cars
    assert [car.hold for car in cars] == [False, False, True, False]
    assert [car.since for car in cars] == [TUESDAY, MONDAY, MONDAY, MONDAY]
    assert "Check the marks on N/3" in said(entry)


def test_the_way_of_reading_is_remembered_until_a_list_is_read_afresh(new):
    rows = ("Where,position,car,type", "N,1,X1,A", "N,2,X2,B")
    new.import_list(listed(*rows), columns={"track": "Where"}, count_from="rear")
    assert "as the last list was" in said(new.import_list(listed(*rows)))
    assert standing(new.yard()) == {"N": "X2 X1"}
    other = listed("track,position,car,type", *rows[1:])
    with pytest.raises(InputError, match="For a new layout, give afresh=True"):
        new.import_list(other)
    new.import_list(other, afresh=True)
    new.import_list(other)
    assert standing(new.yard()) == {"N": "X1 X2"}


def test_each_option_of_the_reader_can_be_remembered():
    names = {field.name.replace("_", "-") for field in fields(ReadOptions)}
    assert {*READING_KEYS, "tracks"} == names - {"columns"} | {"column"}


def test_the_sheet_is_remembered(new):
    book = as_xlsx([["track", "type"], ["N", "A"]], Old=[["track", "type"], ["N", "B"]])
    new.import_list(book, sheet="Yard")
    new.import_list(book)
    assert standing(new.yard()) == {"N": "A"}


def test_a_remembered_encoding_does_not_garble_a_list_in_utf_8(new):
    rows = ("track,car,type", "Łódź,X1,A")
    new.import_list(listed(*rows, encoding="cp1250"), encoding="cp1250")
    for encoding in ("utf-8", "cp1250"):
        new.import_list(listed(*rows, encoding=encoding))
        assert standing(new.yard()) == {"Łódź": "X1"}


def test_an_export_is_read_without_what_is_remembered(new, tmp_path):
    new.import_list(listed("track,position,car,type", "N,1,X1,A", "N,2,X2,B"), count_from="rear")
    new.export(export := tmp_path / "list.csv")
    new.import_list(export)
    assert standing(new.yard()) == {"N": "X2 X1"}
    assert new._snapshot().reading == {"count-from": "rear"}


def test_closed_tracks_stay_closed_and_opened_ones_stay_open(new):
    def closed():
        return [track.name for track in new.yard().closed]

    rows = ("track,type", "N,A", "lost 1,A", "lost 2,A")
    new.import_list(listed(*rows), close=["lost*"])
    new.set_track("lost 1", closed=False)
    new.set_track("N", closed=True)
    new.import_list(listed(*rows, "lost 3,A", "S,A"))
    assert closed() == ["lost 2", "lost 3", "N"]


def test_lengths_in_feet_are_kept_in_the_ledgers_metres(new):
    new.import_list(listed("track,car,type,length (m)", "N,X1,A,15"))
    new.import_list(listed("track,car,type,length (ft)", "N,X1,A,50"))
    assert (new.yard().length_unit, found(new, "X1").length) == ("m", pytest.approx(15.24))


def test_a_list_that_is_older_than_the_last_work_is_pointed_out(ledger):
    old = ledger.yard()
    ledger.record(railpull.solve(old, {"C": 1}))
    ledger.record(railpull.park(ledger.yard(), [car("D7")]))
    warnings = said(ledger.import_list(old))
    assert "still has cars of the pull in entry 2: C6" in warnings
    assert "lacks cars of the arrival in entry 3: D7" in warnings


def test_a_list_of_part_of_the_yard_is_pointed_out(new):
    new.import_list(yard_of(N="A1 A2 A3 A4", S="B1 B2 B3 B4 B5 B6"))
    new.hold("B3")
    warnings = said(new.import_list(yard_of(N="A1 A2 A3 A4")))
    assert "Does it show the whole yard?" in warnings
    assert "held or immovable cars have left: B3" in warnings


def test_a_held_car_that_one_list_forgot_is_told_when_it_is_back(new):
    new.import_list(yard_of(N="A1 A2 B3"))
    new.hold("B3")
    new.import_list(yard_of(N="A1"))
    assert "entry 3 are back, and free: B3." in said(new.import_list(yard_of(N="A1 A2 B3")))


def test_an_overfull_track_is_taken_in_with_a_warning(ledger):
    ledger.set_track("N", capacity=3)
    assert "4 cars on track N" in said(ledger.import_list(yard_of(N="A7 A1 B2 A3")))


def test_a_new_ledger_can_start_from_an_old_one(ledger, path):
    ledger.hold("A1", "bogie")
    (fresh := Ledger(path.with_name("fresh.db"))).import_list(path)
    assert fresh.yard() == ledger.yard()


def test_cars_on_a_closed_track_keep_their_dates(new):
    rows = ["N,X1,A,20/03/2026", "S,X2,A,04/01/2026", "S,X3,A,soon"]
    new.import_list(listed("track,car,type,since", *rows), close=["S"])
    assert [car.since for car in new.yard().closed[0].cars] == [datetime.date(2026, 1, 4), None]


def test_an_old_list_is_known_after_a_newer_one_too(ledger):
    old = ledger.yard()
    ledger.record(railpull.solve(old, {"C": 1}))
    ledger.import_list(ledger.yard())
    assert "still has cars of the pull" in said(ledger.import_list(old))


def test_a_pulled_car_in_the_workshop_is_no_sign_of_an_old_list(ledger):
    ledger.record(railpull.solve(ledger.yard(), {"C": 1}))
    assert not said(ledger.import_list(yard_of(N="A1 B2 A3", S="B4 B5", Hall="C6")))


def test_a_track_that_is_spelt_anew_is_pointed_out(new):
    new.import_list(yard_of(**{"S-1": "A1", "S-2": "A2"}))
    assert not said(new.import_list(yard_of(**{"S-1": "A1", "S-3": "A2"})))
    assert "S1 is a new track, and S-1 is empty" in said(new.import_list(yard_of(S1="A1")))


def test_a_list_from_the_other_end_is_pointed_out(new):
    new.import_list(yard_of(N="A1 A2 A3 A4", S="B1 B2 B3 B4 B5 B6"))
    assert "count_from" in said(new.import_list(yard_of(N="A4 A3 A2 A1", S="B6 B5 B4 B3 B2 B1")))
    assert "count_from" not in said(new.import_list(yard_of(Z="A1 A2 A3 A4 B1 B2 B3 B4 B5 B6")))


def test_a_preview_does_not_ask_for_an_undo(new):
    new.import_list(old := yard_of(N="A1 A2 A3 A4", **{"S-1": "B1 B2 B3 B4 B5 B6 C7"}))
    new.record(railpull.solve(old, {"C": 1}))
    for doubtful in (
        old,
        yard_of(N="A1"),
        yard_of(N="A4 A3 A2 A1", **{"S-1": "B6 B5 B4 B3 B2 B1"}),
    ):
        preview = said(new._preview_import(import_of(doubtful, {})))
        assert "do not accept it" in preview and "undo" not in preview
        assert "undo this import" in said(new.import_list(doubtful))
        new.undo()


@pytest.mark.parametrize(
    ("north", "moved"),
    [
        ("A3 A2 A1 A4", ["A3", "A1"]),
        ("A9 A4 A2 A3 A1", ["A4", "A1"]),
        ("A1 A3 A2 A4", ["A3", "A2"]),
        ("A4 A1 A2 A3", ["A4"]),
        ("A3 A2 A9", ["A3"]),
        ("A3 A4 A9 A2", ["A2"]),
    ],
)
def test_only_the_cars_that_changed_their_order_have_moved(new, north, moved):
    new.import_list(yard_of(N="A1 A2 A3 A4"))
    assert numbers(new.import_list(yard_of(N=north)), "moved") == moved


def test_a_part_changes_only_its_own_tracks(new):
    rows = ["N,A1,A,yes", "N,A2,A,", "S,B3,B,", "S,B4,B,", *(f"W,C{n},C," for n in range(9))]
    new.import_list(listed("Where,car,type,hold", *rows), columns={"track": "Where"})
    walk = listed("track,car,type", "S,A2,A", "S,B4,B")
    assert "use part=True" in said(new._preview_import(Import(Source("walk", walk), afresh=True)))
    entry = new.import_list(walk, part=True, afresh=True)
    assert [numbers(entry, key) for key in ("came", "gone", "moved")] == [[], ["B3"], ["A2"]]
    assert not said(entry) and list(standing(new.yard()).values())[:2] == ["A1", "A2 B4"]
    new.import_list(listed("Where,car,type,hold", "N,A1,A,"), part=True)
    assert len(new.yard().cars) == 12 and not found(new, "A1").hold


def test_a_part_empties_a_track_that_it_shows_as_empty_but_not_one_of_a_list_of_tracks(ledger):
    with_room = Yard([Track("N", [car("A1")]), Track("S", [], capacity=9)])
    ledger.import_list(with_room, part=True)
    assert standing(ledger.yard()) == {"N": "A1", "S": "B4 B5 C6"}
    ledger.import_list(yard_of(S=""), part=True)
    assert standing(ledger.yard()) == {"N": "A1", "S": ""}


def test_a_new_track_with_a_like_name_and_other_cars_is_no_slip(new):
    new.import_list(yard_of(**{"S-1": "A1"}))
    assert not said(new.import_list(yard_of(S1="A2")))


@pytest.mark.parametrize("first", ["list", "dispatcher"])
def test_a_car_has_both_reasons_until_each_is_lifted(ledger, tmp_path, first):
    def take_in(cells):
        ledger.import_list(listed("track,car,type,hold,reason", f"N,A1,A,{cells}"))

    ledger.hold("A1", "owner")
    for _ in range(2):
        take_in("yes,brake")
    ledger.export(export := tmp_path / "list.csv")
    ledger.import_list(export)
    ledger.import_list(listed("track,car,type", "N,A1,A"))
    assert found(ledger, "A1").reason == "owner; brake"
    if first == "list":
        take_in(",")
        assert (found(ledger, "A1").hold, found(ledger, "A1").reason) == (True, "owner")
        ledger.release("A1")
    else:
        assert "still holds A1: brake" in said(ledger.release("A1"))
        assert (found(ledger, "A1").hold, found(ledger, "A1").reason) == (True, "brake")
        take_in(",")
    assert found(ledger, "A1") == car("A1")


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json", "db"])
def test_a_hold_survives_an_export_a_new_ledger_and_a_plain_list(ledger, tmp_path, ending):
    ledger.hold("A1", "bogie")
    (ledger.backup if ending == "db" else ledger.export)(file := tmp_path / f"out.{ending}")
    (other := Ledger(tmp_path / "other.db")).import_list(file)
    other.import_list(listed("track,car,type,hold,reason", "N,A1,A,,"))
    assert found(other, "A1") == car("A1", hold=True, reason="bogie")


@pytest.mark.parametrize(
    ("days", "held"),
    [((2, 3), []), ((9, 2, 3), []), ((1, 2), [1]), ((9, 1, 3), [2]), (("", 2, 3), [1])],
)
def test_dates_tell_cars_with_no_number_apart(new, days, held):
    def rows(days):
        return listed("track,type,since", *(f"N,A,{day and f'2026-03-0{day}'}" for day in days))

    new.import_list(rows((1, 2, 3)))
    new.hold("N/1")
    new.import_list(rows(days))
    assert [at for at, car in enumerate(new.yard().cars, 1) if car.hold] == held


def test_a_remark_on_other_sheets_is_made_once_and_a_new_day_is_not_passed_over(new, tmp_path):
    cars, notes = [["track", "type"], ["N", "A"]], [["ask about the brake"]]
    remarks = [said(new.import_list(as_xlsx(cars, Notes=notes))) for _ in range(2)]
    assert ["There is also Notes" in remark for remark in remarks] == [True, False]
    new.export(export := tmp_path / "list.xlsx")
    new.import_list(export)
    assert not said(new.import_list(as_xlsx(cars, Notes=notes)))
    new.import_list(as_xlsx(cars), sheet="Yard")
    with pytest.raises(InputError, match="there is also Tuesday now"):
        new.import_list(as_xlsx(cars, Tuesday=cars))
