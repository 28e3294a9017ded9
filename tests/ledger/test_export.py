"""An export reads back as the same yard."""

import datetime
from dataclasses import replace

import pytest
from files import as_xlsx, sheets_of
from ledgers import car, standing

import railpull
from railpull import Car, InputError, Ledger, Track, Yard

CARS = [
    Car("Eanos", "31 80 5377 001-0", length=15.74, since=datetime.date(2026, 3, 4)),
    Car("敞车", "0012345", hold=True, reason='=1+1, "bogie"', other=(("Owner", "-DB"),)),
    Car("007", immovable=True, reason="no wheels", remark="+ nicht stoßen"),
    Car("", "X 1", unit="1"),
    Car("Zas", "X 2", unit="1", take=True, other=(("Owner", "12"), ("Weight", "0.50"))),
]
TRACKS = [Track("01", CARS), Track("1-2", [Car("Res")]), Track("Путь 3", [Car("Res", "X 3")])]
WITH_FACTS = [
    replace(TRACKS[0], ends="both", extra_cost=1.5, capacity=9, length=400.5),
    replace(TRACKS[1], storage=False, temporary=False, via="01|Я", area="Hall"),
    replace(TRACKS[2], accepts="Owner=12|-DB and length<20"),
    Track("Я", []),
]
each_form = pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])


@each_form
@pytest.mark.parametrize("unit", ["m", "ft"])
def test_every_value_reads_back(new, tmp_path, ending, unit):
    new.import_list(yard := Yard(TRACKS, length_unit=unit))
    file = tmp_path / f"list.{ending}"
    assert new.export(file) == ()
    again = railpull.read_yard(file)
    assert again == yard
    assert [car.other for car in again.cars] == [car.other for car in yard.cars]
    assert not new.import_list(file).details["changed"]


@pytest.mark.parametrize("ending", ["xlsx", "json"])
def test_a_workbook_and_json_hold_the_tracks_too(new, tmp_path, ending):
    new.import_list(yard := Yard(WITH_FACTS))
    file = tmp_path / f"list.{ending}"
    assert new.export(file) == ()
    (other := Ledger(tmp_path / "other.db")).import_list(file)
    assert other.yard() == yard


def test_csv_needs_a_second_file_for_the_tracks_and_says_so(new, tmp_path):
    new.import_list(yard := Yard(WITH_FACTS))
    file, tracks = tmp_path / "list.csv", tmp_path / "tracks.csv"
    assert "tracks_output" in new.export(file)[0].message
    assert new.export(file, tracks_output=tracks) == ()
    assert railpull.read_yard(file, tracks=tracks) == yard


@each_form
def test_a_car_of_which_nothing_is_known_keeps_its_place(new, tmp_path, ending):
    new.import_list(Yard([Track("N", [Car(""), car("A1")])]))
    new.export(file := tmp_path / f"list.{ending}")
    assert railpull.read_yard(file) == new.yard()


@each_form
def test_other_columns_do_not_turn_into_roles(new, tmp_path, ending):
    other = (("Gleis", "old"), ("Owner", "DB"), ("Owner", "SBB"))
    new.import_list(Yard([Track("N", [car("A1", other=other)])]))
    new.export(file := tmp_path / f"list.{ending}")
    (again,) = railpull.read_yard(file).track("N").cars
    assert [cell for _, cell in again.other] == ["old", "DB", "SBB"]


@pytest.mark.parametrize(
    ("cars", "words"),
    [([car("A1"), Car("Total")], "other values on track N"), ([], "does not read back")],
)
def test_an_export_that_reads_back_otherwise_is_written_with_a_warning(new, tmp_path, cars, words):
    new.import_list(Yard([Track("N", cars)]))
    assert words in new.export(tmp_path / "list.csv")[-1].message
    assert (tmp_path / "list.csv").exists()


def test_text_stays_text_in_a_spreadsheet(new, tmp_path):
    new.import_list(Yard(TRACKS))
    new.export(book := tmp_path / "list.xlsx")
    new.export(text := tmp_path / "list.csv")
    assert "f" not in {c.data_type for row in sheets_of(book.read_bytes())["Cars"] for c in row}
    assert "\"'=1+1" in text.read_text("utf-8-sig")


@each_form
def test_closed_tracks_read_back_as_closed(ledger, tmp_path, ending):
    ledger.set_track(["S", "Z"], closed=True)
    file = tmp_path / f"list.{ending}"
    tracks = tmp_path / "tracks.csv" if ending == "csv" else None
    assert ledger.export(file, tracks_output=tracks) == ()
    assert railpull.read_yard(file, tracks=tracks) == ledger.yard()
    (other := Ledger(tmp_path / "other.db")).import_list(file, tracks=tracks)
    assert other.yard() == ledger.yard()


def test_a_csv_alone_says_that_it_lacks_the_closed_tracks(ledger, tmp_path):
    ledger.set_track("S", closed=True)
    (warning,) = ledger.export(tmp_path / "list.csv")
    assert "empty or closed" in warning.message


def test_a_list_of_tracks_closes_tracks_but_opens_none(ledger, path):
    ledger.set_track("S", closed=True)
    assert not railpull.read_yard(path, tracks=b"Gleis,geschlossen\nN,ja\nS,\n").tracks
    with pytest.raises(InputError, match='row 2: closed is "soon"'):
        railpull.read_yard(path, tracks=b"track,closed\nN,soon\n")


def test_a_sheet_of_closed_repairs_closes_no_track():
    cars, repairs = [["track", "type"], ["N", "A"]], [["track", "closed"], ["N", "yes"]]
    assert not railpull.read_yard(as_xlsx(cars, Repairs=repairs)).closed
    assert railpull.read_yard(as_xlsx(cars, Tracks=repairs)).closed


def test_the_yard_is_exported_as_it_stood_after_an_entry(ledger, tmp_path):
    ledger.remove("A1")
    ledger.remove("B2")
    ledger.export(file := tmp_path / "list.csv", 2)
    assert standing(railpull.read_yard(file))["N"] == "B2 A3"


def test_an_export_overwrites_neither_the_ledger_nor_itself(ledger, path):
    named_like_a_list = Ledger(path.rename(path.with_suffix(".csv")))
    with pytest.raises(InputError, match="would be lost"):
        named_like_a_list.export(path.with_suffix(".csv"))
    with pytest.raises(InputError, match="must end in"):
        named_like_a_list.export(path.with_suffix(".pdf"))
    with pytest.raises(InputError, match="two names"):
        named_like_a_list.export(path.with_name("a.csv"), tracks_output=path.with_name("a.csv"))
