"""Any outcome is written into a list: cars may come, go and change tracks at once."""

import datetime
import io
from dataclasses import replace

import openpyxl
import pytest
from files import as_csv, as_xlsx, types_of

from railpull import Car, InputError, Track, read_yard
from railpull._model.outcome import Outcome
from railpull._model.yard import CAR_FIELDS, Place
from railpull._read.cells.source import Source
from railpull._read.yard import ReadOptions, read_inventory
from railpull._rewrite.listing import ListFile
from railpull._rewrite.next_list import list_after

ROWS = [
    ["track", "pos", "car", "type", "hold", "reason", "take", "Owner"],
    ["1", 1, "71", "A", "yes", "brakes", "", "Agri"],
    ["", 2, "72", "B", "yes", '"', "", '"'],
    ["", 3, "73", "C", "", "", "yes", "Chem"],
    ["2", 1, "74", "D", "", "", "", "Rail"],
]


def after(data, name="next.csv", *, train=(), gone="", placed=None, **reading):
    """Cars are given by their places, as in "1/2 in/1". The yard has an empty track Shed."""

    def places(cars):
        return tuple(Place(car[:-2], int(car[-1])) for car in cars.split())

    source, options = Source("yard", data), ReadOptions(**reading)
    inventory = read_inventory(source, options)
    yard = replace(inventory.yard, tracks=(*inventory.yard.tracks, Track("Shed", ())))
    rows = {track: places(cars) for track, cars in (placed or {}).items()}
    outcome = Outcome(yard, Track("in", train) if train else None, rows, {"Out": places(gone)})
    return list_after(ListFile(source, options, inventory._replace(yard=yard)), outcome, name)


@pytest.mark.parametrize(("write", "name"), [(as_csv, "next.csv"), (as_xlsx, "next.xlsx")])
def test_cars_that_change_tracks_keep_their_holds_reasons_and_columns(write, name):
    new = after(write(ROWS), name, placed={"2": "1/2", "Shed": "1/3 1/1"})
    yard = read_yard(new.data)
    assert types_of(yard) == {"2": ["B", "D"], "Shed": ["C", "A"]}
    assert [(car.hold, car.reason, car.take, dict(car.other)["Owner"]) for car in yard.cars] == [
        (True, "brakes", False, "Agri"),
        (False, "", False, "Rail"),
        (False, "", False, "Chem"),
        (True, "brakes", False, "Agri"),
    ]
    assert not new.in_place
    assert "the new list is a plain table" in new.warnings[0].message


@pytest.mark.parametrize("count_from", ["head", "rear"])
def test_cars_come_go_and_move_at_once(count_from):
    data = b"track,pos,type\n1,1,A\n1,2,B\n1,3,A\n2,1,C\n"
    work = {"train": [Car("X"), Car("Y")], "gone": "1/1", "placed": {"2": "in/2 1/2 in/1"}}
    yard = read_yard(after(data, **work, count_from=count_from).data, count_from=count_from)
    assert types_of(yard) == {"1": ["A"], "2": ["Y", "B", "X", "C"]}


def test_the_file_is_kept_while_no_car_changes_its_track():
    data = b"Stock,,\ntrack,pos,type\n1,1,A\n1,2,B\n2,1,C\n2,2,D\n"
    new = after(data, train=[Car("X")], gone="2/1", placed={"1": "1/2 in/1"})
    assert new == (b"Stock,,\ntrack,pos,type\n1,1,B\n1,2,X\n1,3,A\n2,1,D\n", [], True)


def test_a_format_that_cannot_be_a_plain_table_is_refused_with_one_that_can():
    with pytest.raises(InputError, match=r"Write it as \.csv or \.xlsx"):
        after(b'[{"track": 1, "type": "A"}]', "next.json", placed={"Shed": "1/1"})


@pytest.mark.parametrize(("write", "name"), [(as_csv, "next.csv"), (as_xlsx, "next.xlsx")])
def test_every_field_of_an_arriving_car_is_written(write, name):
    samples = {bool: True, int: 3, float: 15.5, datetime.date: datetime.date(2026, 3, 1)}
    car = Car(**{one.name: samples.get(one.kind, f"{one.name} 7") for one in CAR_FIELDS})
    header = ["track", *(field.column for field in CAR_FIELDS)]
    data = write([header, ["1", *("A" if title == "type" else "" for title in header[1:])]])
    new = after(data, name, train=[car], placed={"1": "in/1"})
    assert (read_yard(new.data).cars[0], new.warnings) == (car, [])


def test_a_plain_table_keeps_the_list_of_tracks_or_says_that_it_does_not():
    data = as_xlsx(ROWS, Gleise=[["track", "storage", "capacity"], ["Wash", "no", 2]])
    workbook, text = (after(data, name, placed={"2": "1/2"}) for name in ("n.xlsx", "n.csv"))
    wash = read_yard(workbook.data).track("Wash")
    assert (wash.storage, wash.capacity, len(workbook.warnings)) == (False, 2, 1)
    assert "lacks the list of tracks" in text.warnings[1].message


def test_a_date_of_an_own_column_is_parked_as_a_date():
    data = as_xlsx([["track", "type", "Inspection"], ["1", "A", datetime.date(2026, 5, 1)]])
    train = [Car("B", other=(("Inspection", cell),)) for cell in ("2027-01-31", "20270131")]
    new = after(data, "next.xlsx", train=train, placed={"1": "in/1 in/2"})
    sheet = openpyxl.load_workbook(io.BytesIO(new.data))["Yard"]
    assert (sheet["C2"].value, sheet["C3"].value) == (datetime.datetime(2027, 1, 31), "20270131")
