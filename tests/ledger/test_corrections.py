"""Corrections by hand, and the stored settings."""

import datetime

import pytest
from ledgers import car, found, said, standing, yard_of

from railpull import Car, InputError, Track, Yard


@pytest.fixture
def coupled(new):
    unit = [car("B2", unit="U"), car("B3", unit="U")]
    north = Track("N", [car("A1"), *unit, car("A4", immovable=True)])
    south = Track("S", [car("C5", length=20)], capacity=3, length=50)
    new.import_list(Yard([north, south], closed=[Track("W", [car("A1")])]))
    return new


REFUSALS = [
    ("hold", ["B9"], {}, "B9 is not in the yard"),
    ("hold", [["B", "2"]], {}, 'in double quotes: "B 2"'),
    ("hold", [[]], {}, "No car is named"),
    ("hold", ["N/5"], {}, "N/5 is not in the yard"),
    ("release", ["A1"], {}, "neither held nor immovable"),
    ("add", [car("C5"), "N"], {}, "already in the yard, on track S at position 1"),
    ("add", [car("D6"), "X"], {}, "no track called X"),
    ("add", [car("D6"), "S", 3], {}, "from 1 to 2"),
    ("add", [car("D6"), "S", 0], {}, "position"),
    ("add", [car("D6"), "N", 3], {}, "inside unit U"),
    ("add", [car("D6", length=31), "S"], {}, "51 m of cars on track S"),
    ("add", ["D6", "S"], {}, "The car"),
    ("move", [["A1..B2", "B2"], "S"], {}, "B2 is named twice"),
    ("move", ["A1..C5", "S"], {}, "is no stretch"),
    ("edit", ["B2"], {"since": "0026-03-02"}, "year with four digits"),
    ("date_cars", ["0026-03-02"], {}, "year with four digits"),
    ("add", [car("D6", since=datetime.date(26, 3, 2)), "N"], {}, "year with four digits"),
    ("_add_track", ["s"], {"capacity": 9}, "a track called S already"),
    ("_add_track", ["?"], {"capacity": 9}, "cannot be blank, or have"),
    ("set_settings", [], {"lead_length": 90}, "there is none for A1, B2"),
    ("edit", ["B2"], {}, "Say what is to change"),
    ("edit", ["B2"], {"hold": True}, "Say what is to change"),
    ("edit", ["B2"], {"id": "c 5"}, "already in the yard"),
    ("edit", [["B2", "B3"]], {"id": "D6"}, "Name one car"),
    ("edit", ["B2"], {"length": -1}, "length"),
    ("edit", ["B2"], {"since": "Monday"}, "Write a date like"),
    ("date_cars", ["02.03.2026"], {}, "Write a date like"),
    ("set_track", ["N"], {}, "Say what is to change"),
    ("set_track", ["X*"], {"capacity": 1}, "matches no track"),
    ("set_track", ["N"], {"colour": 1}, "no colour"),
    ("set_track", ["N"], {"capacity": 1.5}, "capacity"),
    ("set_track", ["N"], {"closed": "no"}, "closed"),
    ("set_track", ["W"], {"closed": False}, "both at N/1 and at W/1"),
    ("remove_track", ["S"], {}, "Cars stand on track S"),
    ("set_settings", [], {}, "No setting"),
    ("set_settings", [], {"lead_car": 2}, "Did you mean lead-cars"),
    ("set_settings", [], {"head_cost": 3}, "above the block cost"),
    ("set_settings", [], {"method": "guess"}, "method"),
    ("set_settings", [], {"prefer": "red"}, "prefer"),
    ("set_settings", [], {"time_limit": -1}, "time_limit"),
    ("set_settings", [], {"language": "xx"}, "language"),
    ("export", [None], {}, "name of the file"),
    ("backup", [None], {}, "path of a ledger"),
    ("undo", [], {}, "nothing to undo"),
]


@pytest.mark.parametrize(("action", "arguments", "named", "words"), REFUSALS)
def test_a_wrong_correction_changes_nothing(coupled, path, action, arguments, named, words):
    before = path.read_bytes()
    with pytest.raises(InputError, match=words):
        getattr(coupled, action)(*arguments, **named)
    assert path.read_bytes() == before


def test_a_car_takes_its_unit_along_and_fills_the_track(coupled):
    coupled.move("B3", "S", 2)
    assert standing(coupled.yard())["S"] == "C5 B2 B3"


def test_a_move_that_breaks_a_rule_is_recorded_with_a_warning(coupled):
    assert not said(coupled.move("B2", "S"))
    assert "4 cars on track S, which has room for 3" in said(coupled.move("N/1", "S"))
    warnings = said(coupled.move("A4", "W"))
    assert "immovable cars were moved: A4" in warnings and "track W is closed" in warnings
    assert standing(coupled.yard()) == {"N": "", "S": "A1 B2 B3 C5", "W": "A4 A1"}


def test_two_units_of_one_name_are_not_joined(new):
    new.import_list(Yard([Track("N", [car("A1", unit="U"), car("B2"), car("A3", unit="U")])]))
    new.remove("B2")
    assert found(new, "A1").unit != found(new, "A3").unit


def test_an_added_car_has_come_today_and_its_type_is_spelt_as_in_the_yard(ledger):
    ledger.add(Car(" a ", "A7"), "s", today="2026-03-02")
    assert ledger.yard().track("S").cars[0] == car("A7", since=datetime.date(2026, 3, 2))


def test_a_corrected_car_keeps_its_place_and_its_marks(ledger):
    ledger.hold("B2", "bogie")
    entry = ledger.edit("B2", id="C9", type="c", length=14, remark="slow")
    marks = {"hold": True, "reason": "bogie"}
    assert ledger.yard().track("N").cars[1] == car("C9", length=14, remark="slow", **marks)
    was = {"type": "B", "id": "B2", "length": None, "remark": None}
    assert entry.details["changed"][0]["was"] == was


def test_only_cars_with_no_date_are_dated(ledger):
    ledger.edit("A1", since="2026-03-09")
    assert "5 cars" in ledger.date_cars("2026-03-02").summary
    assert [car.since.day for car in ledger.yard().cars] == [9, 2, 2, 2, 2, 2]
    with pytest.raises(InputError, match="Every car has a date"):
        ledger.date_cars("2026-03-02")


def test_tracks_are_added_limited_closed_and_removed(ledger):
    ledger.set_track("P", capacity=9)
    assert "3 cars on track S" in said(ledger.set_track("S", capacity=2))
    ledger.set_track("N", closed=True)
    assert [(t.name, t.capacity) for t in ledger.yard().tracks] == [("P", 9), ("S", 2)]
    ledger.remove_track("P")
    ledger.set_track("?", capacity=None, closed=False)
    assert ledger.yard() == yard_of(N="A1 B2 A3", S="B4 B5 C6")


def test_a_new_track_that_looks_like_a_slip_is_pointed_out(ledger):
    assert not ledger.set_track("East-5").warnings
    assert not ledger.set_track("East-6").warnings
    assert "If you meant East-5, undo" in said(ledger.set_track("East5", closed=True))


def test_settings_are_stored_unset_and_undone(ledger):
    ledger.set_settings(lead_cars=20, block_cost=25)
    ledger.set_settings(lead_cars=None)
    assert ledger._snapshot().stored == {"block-cost": 25}
    ledger.undo()
    solving = ledger.settings().solving
    assert (solving["rules"].lead_cars, solving["costs"].block) == (20, 25)


def test_types_keep_their_order_when_their_cars_leave(ledger):
    ledger.add(car("D7"), "N")
    ledger.undo()
    ledger.remove(["A1", "A3"])
    assert ledger._snapshot().types == ("B", "A", "C", "D")


def test_the_file_grows_with_the_change_and_not_with_the_yard(new, path):
    new.import_list(yard_of(N=" ".join(f"A{n * 7919 % 100003}" for n in range(1, 3000))))
    new.remove("N/1")
    before = path.stat().st_size
    for _ in range(10):
        new.remove("N/1500")
        new.import_list(new.yard())
    assert path.stat().st_size - before < before / 4


def test_a_day_of_arrival_in_the_future_is_pointed_out(ledger):
    later = datetime.date.today() + datetime.timedelta(365)
    for entry in (
        ledger.add(car("A7", since=later), "N"),
        ledger.edit("A1", since=later),
        ledger.date_cars(later),
        ledger.import_list(Yard([Track("N", [car("A8", since=later)])])),
    ):
        assert "Check the date" in said(entry)
    assert not said(ledger.add(car("A9"), "N"))


def test_a_type_that_is_nearly_a_known_one_is_pointed_out(ledger):
    assert not said(ledger.add(Car("Eanos", "X1"), "N"))
    assert "Did you mean Eanos?" in said(ledger.add(Car("Eaons", "X2"), "N"))
    assert "Did you mean Eanos" in said(ledger.edit("A1", type="Eanoss"))


def test_a_block_is_moved_in_its_order_as_one_entry(ledger):
    entry = ledger.move(["C6..B5", "A1"], "N", 2)
    assert standing(ledger.yard()) == {"N": "B2 B5 C6 A1 A3", "S": "B4"}
    assert [(car["id"], car["position"]) for car in entry.details["moved"]] == [
        ("B5", 2),
        ("C6", 3),
        ("A1", 4),
    ]


def test_a_reason_is_kept_changed_and_taken_away(ledger):
    for given, kept in (("bogie", "bogie"), ("", "bogie"), ("brake", "brake"), (None, "")):
        ledger.hold("A1", given)
        assert found(ledger, "A1") == car("A1", hold=True, reason=kept)


def test_a_typed_number_with_a_wrong_check_digit_is_pointed_out(ledger):
    assert not said(ledger.add(Car("A", "31 80 4674 010-2"), "N"))
    assert "wrong check digit" in said(ledger.add(Car("A", "31 80 4674 011-2"), "N"))
    assert "wrong check digit" in said(ledger.edit("A1", id="31 80 4674 012-2"))
