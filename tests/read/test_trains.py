import datetime

import pytest
from files import as_csv, as_json, as_ods, as_xlsx, number

from railpull import Car, InputError, read_train

ROWS = [["car", "type", "length (ft)"], ["CN 1001", "A", 50], ["CN 1002", "B", 60]]


@pytest.mark.parametrize("form", [as_csv, as_json, as_ods, as_xlsx])
def test_a_train_is_a_yard_of_one_track(form):
    train = read_train(form(ROWS))
    assert [track.name for track in train.tracks] == ["arrival track"]
    assert train.cars == (Car("A", "CN 1001", length=50), Car("B", "CN 1002", length=60))
    assert (train.length_unit, train.warnings) == ("ft", ())
    assert list(train.reading.columns) == ["car", "type", "length"]


def test_positions_marks_and_other_columns_are_read():
    train = read_train(b"Train 7\npos,type,hold,note,Owner\n2,B,,,\n1,A,x,leaks,DB\nTotal,2\n")
    assert train.cars == (Car("A", hold=True, remark="leaks"), Car("B"))
    assert train.cars[0].other == (("Owner", "DB"),)


def test_pasted_rows_need_no_header():
    train = read_train(f"1\t{number(1)}\tA\t15,7\t2026-01-02\t\r\n2\t\tB\t9\t\tleaks\r\n".encode())
    first = Car("A", number(1), length=15.7, since=datetime.date(2026, 1, 2))
    assert (train.cars, train.warnings) == ((first, Car("B", length=9, remark="leaks")), ())


def test_bare_types_are_read_with_a_warning():
    train = read_train(b"Eanos\nZas\n")
    assert [car.type for car in train.cars] == ["Eanos", "Zas"]
    assert "every row is read as a car" in train.warnings[0].message


@pytest.mark.parametrize(
    "data", [b"A\t1\nB\t2\n", b"CN 1001\tA\tred\nCN 1002\tB\tblue\n", b"CN 1001\nCN 1002\n"]
)
def test_pasted_rows_with_two_readings_are_refused(data):
    with pytest.raises(InputError, match="no known header"):
        read_train(data)


def test_the_headers_chosen_for_the_yard_list_do_no_harm():
    assert len(read_train(as_csv(ROWS), columns={"track": "Line", "car": "No"}).cars) == 2


def test_a_yard_list_given_as_a_train_is_noticed():
    assert read_train(b"track,type\n9,A\n9,B\n").warnings == ()
    assert "several tracks (1, 2)" in read_train(b"track,type\n1,A\n2,B\n").warnings[0].message


def test_a_car_with_a_short_number_and_no_type_stays_in_the_train():
    train = read_train(b"Wagon,Type\n9021,Eanos\n9022,\n9023,Res\n")
    assert [car.id for car in train.cars] == ["9021", "9022", "9023"]
    assert "has no type" in train.warnings[0].message


def test_a_date_under_the_cars_is_no_car():
    train = read_train(b"car,type\n9001,A\n9002,A\n2026-12-24,\n")
    assert [car.id for car in train.cars] == ["9001", "9002"]
