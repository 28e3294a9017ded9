import datetime

import pytest
from files import as_csv, as_json, as_ods, as_xlsx, number, refusal_of, warnings_of

from railpull import Car, InputError, Rules, park, read_train, read_yard
from railpull._read.arrivals import flags_for_yard, read_arrivals

ROWS = [["car", "type", "length (ft)"], ["CN 1001", "A", 50], ["CN 1002", "B", 60]]


def data_of(text):
    return text.replace(" / ", "\n").encode()


def cars_of(train):
    return " / ".join(f"{car.id}={car.type}" for car in train.cars)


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


@pytest.mark.parametrize("data", [b"A\t1\nB\t2\n", b"CN 1001\tA\tred\nCN 1002\tB\tblue\n"])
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


@pytest.mark.parametrize("form", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    "text",
    [
        "car;type / 1;2 / 7001;A / 7002;B",
        "Lp.;car;type;tons / 1;2;3;4 / 1;7001;A;20 / Lp.;car;type;tons / 1;2;3;4 / 2;7002;B;21",
        "pos;car;type;length / 1;7001;A;15,5 / 2;7002;B;14 / 3;;;0 / ;;;29,5",
        "line;car;type;axles;length / 1;7001;A;4;15 / 2;7002;B;2;14 / 3;;;0; / 4;0;0;0;0 / ;;;6;29",
        "pos;car;type;tons / 1;7001;A;20 / 2;7002;B;21 / ;2;;41",
        "pos;car;type;length / 1;7001;A;15 / 2;7002;B;14 / 2;;;29 / ;;;48",
        "pos;car;type;tons / 0;1;2a;4 / 1;7001;A;20 / 2;7002;B;21",
        "pos;car;type;tons / a;b;c;d / 1;7001;A;20 / 2;7002;B;21",
        "pos;car;type;length / 1;7001;A;15 / 2;7002;B;14 / ;;;29 / Signed;;Date",
        "car;type;length / 7001;A;15 / 7002;B;14 / ;0;0 / 2 cars;;29 / Gross;;41",
        "List 1/2 / car;type / 7001;A / List 2/2 / car;type / 7002;B",
        "List, page 1 / car;type / 7001;A / List, page 2 / car;type / 7002;B",
        "car;type;tons / 7001;A;20 / 7002;B;21 / ;;41",
        "Train 55 / car;type / 7001;A / Train 55 (continued) / 7002;B",
        "pos;car;type;pos;car;type / 1;7001;A / 2;7002;B",
    ],
)
def test_column_numbers_empty_slots_and_sums_are_no_cars(text, form):
    train = read_train(form([line.split(";") for line in text.split(" / ")]))
    assert (cars_of(train), train.warnings) == ("7001=A / 7002=B", ())


def test_a_last_car_with_only_its_length_stays():
    assert (
        len(
            read_train(data_of("car,type,length,tons / 7001,A,15,20 / 7002,B,14,21 / ,,16,22")).cars
        )
        == 3
    )


def test_a_second_table_beside_the_first_is_not_lost():
    said = refusal_of(read_train, data_of("car,type,car,type / 7001,A,7002,B"))
    assert "side by side" in said


@pytest.mark.parametrize(
    "text",
    [
        "Zug;pos;car;type / 55;1;7001;A / 55;2;7002;B / 57;1;7003;C",
        "train no;car;type;length / 55;7001;A;10 / ;7002;B;12 / ;;;22 / 57;7003;C;11",
        "Train 55 / pos;car;type / 1;7001;A / 2;7002;B / Train 57 / pos;car;type / 1;7003;C",
        "55 / car;type / 7001;A / 7002;B / 57 / car;type / 7003;C",
        "Zug 55 nach Linz / car;type / 7001;A / 7002;B / Zug 57 von Bonn / 7003;C",
        "car;type / Train:;55 / 7001;A / 7002;B / Train:;57 / 7003;C",
        "type;car / Поезд № 55 / A;7001 / B;7002 / Поезд № 57 / C;7003",
    ],
)
def test_one_of_two_trains_must_be_picked(text):
    assert "trains: 55, 57. Pick one, as in --train 55" in refusal_of(read_train, data_of(text))
    first, second = (read_train(data_of(text), train=name) for name in ("55", "57"))
    assert (cars_of(first), cars_of(second)) == ("7001=A / 7002=B", "7003=C")
    assert first.warnings == second.warnings == ()
    assert "Choose from: 55, 57" in refusal_of(read_train, data_of(text), train="56")


def test_two_trains_may_arrive_as_one():
    train = read_train(data_of("train,car,type / 55,7001,A / 57,7003,C"), train="*")
    assert cars_of(train) == "7001=A / 7003=C"


@pytest.mark.parametrize(
    "engine",
    [
        "0,4501,Diesel locomotive",
        "3,88123,EOT",
        ",928012180008,BR 218",
        "Lok,4501,V 90",
        "3,8123,SD70M",
        "3,8123,AC4400CW",
        "3,8123,C44-9W",
    ],
)
def test_engines_are_left_out_with_a_warning(engine):
    train = read_train(data_of(f"pos,car,type / {engine} / 1,7001,A / 2,7002,B"))
    assert cars_of(train) == "7001=A / 7002=B"
    assert engine.split(",")[1] in warnings_of(train) and "--keep-engines" in warnings_of(train)


def test_engines_can_be_kept_and_are_no_train_alone():
    data = data_of("car,type / 4501,Loco")
    assert cars_of(read_train(data, keep_engines=True)) == "4501=Loco"
    assert "--keep-engines" in refusal_of(read_train, data)


@pytest.mark.parametrize(
    ("header", "cell", "length", "unit"),
    [
        ("LüP (dm)", "157", 15.7, "m"),
        ("Länge in dm", "157", 15.7, "m"),
        ("Длина, усл. ваг.", "1,05", 14.7, "m"),
        ("Условная длина", "0,86", 12.04, "m"),
        ("换长", "1.3", 14.3, "m"),
        ("length (metres)", "15.7", 15.7, "m"),
        ("Length in inches", "720", 60, "ft"),
        ("length (yd)", "20", 60, "ft"),
        ("length (over buffers)", "15.7", 15.7, ""),
    ],
)
def test_lengths_in_other_units_are_converted(header, cell, length, unit):
    train = read_train(data_of(f"顺;type;{header} / 2;B;{cell} / 1;A;{cell}"))
    assert (train.cars[0], train.length_unit) == (Car("A", length=length), unit)


def test_an_unknown_unit_is_refused_only_where_a_rule_needs_the_length():
    train = read_train(data_of("type,length (chains) / A,0.8"))
    yard = read_yard(data_of("track,type,length / 1,A,15"))
    assert (train.cars, len(park(yard, train).steps)) == ((Car("A"),), 2)
    assert 'unit "chains"' in refusal_of(park, yard, train, rules=Rules(lead_length=90))


def test_a_train_with_no_types_is_read_with_one_warning():
    train = read_train(data_of("List / pos,car,Řada / 2,7002,B / pos,car,Řada / 1,7001,A"))
    assert (cars_of(train), len(train.warnings)) == ("7001= / 7002=", 1)
    assert "If one of Řada is the type, name it with --column type=HEADER" in warnings_of(train)
    assert "type" not in train.reading.columns


def test_car_numbers_under_an_unknown_header_are_found():
    data = data_of(f"Vozu,kg,type / {number(1)},22000,A / {number(2)},23000,B")
    assert [car.id for car in read_train(data).cars] == [number(1), number(2)]
    assert "Vozu is read as the car numbers" in warnings_of(read_train(data))
    assert cars_of(read_train(data, columns={"car": ""})) == "=A / =B"


def test_a_chosen_column_is_used_where_it_fits():
    train, yard = data_of("Vůz,Řada / 7001,A"), data_of("Line,Vůz,type / 1,7002,B")
    flags = {"column": ["track=Line", "car=Vůz", "type=Řada", "length=Délka"]}
    assert cars_of(read_arrivals(train, flags)) == "7001=A"
    assert flags_for_yard(flags, train, yard) == {
        "column": ["track=Line", "car=Vůz", "length=Délka"]
    }
    assert flags_for_yard({"column": ["type=Řada"]}, train, None) == {}


def test_a_train_may_be_listed_from_the_far_end():
    data = data_of("line,car,type / 1,7001,A / 2,7002,B / 3,,")
    assert cars_of(read_arrivals(data, {"train-count-from": "rear"})) == "7002=B / 7001=A"


def test_a_train_is_held_against_the_yard():
    yard = read_yard(data_of("track,type / S-1,KP"))
    said = warnings_of(read_train(data_of("type,to / \u041a\u0420,S-1 / KP2,Basel"), yard=yard))
    assert "Cyrillic" in said and "the column to names tracks of the yard (S-1)" in said
    assert read_train(data_of("type,to / KP,Basel"), yard=yard).warnings == ()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "471 Eanos / gatx 12345 Eanos / 5001A Fcs 092",
            "471=Eanos / gatx 12345=Eanos / 5001A=Fcs 092",
        ),
        ("5001 - Eanos / 5002\xa0Tank car / 5003;Res", "5001=Eanos / 5002=Tank car / 5003=Res"),
        ("1 4711 Eanos / 2. 4712 Res", "4711=Eanos / 4712=Res"),
        ("31 80 5377 000-0 Eanos", "31 80 5377 000-0=Eanos"),
        ("471,Eanos / 472,Res", "471=Eanos / 472=Res"),
        ("4711\tEanos / 4712\tRes / 4713 Zas", "4711=Eanos / 4712=Res / 4713=Zas"),
        ("type\tcar / Eanos\t4711 / 4713 Zas", "4711=Eanos / 4713=Zas"),
        ("1\t4711\tEanos / 4713 Zas", "4711=Eanos / 4713=Zas"),
        ("4711 / CN 1002", "4711= / CN 1002="),
        ("4711\tEanos / 4712", "4711=Eanos / 4712="),
        ("2026-01-02\tEanos", "=Eanos"),
        ("Eanos 052 / C70E", "=Eanos 052 / =C70E"),
    ],
)
def test_typed_lines_give_the_number_and_the_type(text, expected):
    assert cars_of(read_train(data_of(text))) == expected


@pytest.mark.parametrize("length", ["15.74", "15,74", "15.74 m"])
def test_a_typed_line_may_have_a_length(length):
    train = read_train(data_of(f"9001 Eanos {length} / 9002 Res"))
    assert (train.cars, train.warnings) == (
        (Car("Eanos", "9001", length=15.74), Car("Res", "9002")),
        (),
    )


@pytest.mark.parametrize(
    "line",
    [
        "Eanos",
        "4712",
        "5 Eanos",
        "4712 4713 4715 Res",
        "7 4712 Eanos",
        "4712 Eanos 15",
        "4712 Res 4713 Res",
        "2026-01-05",
    ],
)
def test_a_typed_line_with_no_single_reading_is_refused_by_its_number(line):
    assert f'line 3: "{line}" is not' in refusal_of(read_train, f"4711 Eanos\n\n{line}".encode())


@pytest.mark.parametrize("text", ["pos,type / 1,A / 1,B", "type,take / A,maybe"])
def test_no_remedy_for_a_train_switches_off_a_column_of_the_yard_list(text):
    said = refusal_of(read_train, data_of(text))
    assert "Correct it, or" in said and "--" not in said


def test_a_yard_list_with_positions_is_no_train():
    assert "names tracks" in refusal_of(read_train, data_of("track,pos,type / 1,1,A / 2,1,B"))


@pytest.mark.parametrize("car", ["TSTX 2", "W-3", "12", "5001A", "utlx 22"])
def test_any_short_number_with_no_type_is_a_car(car):
    train = read_train(data_of(f"car,type / 4711,A / {car}, / 4713,B"))
    assert cars_of(train) == f"4711=A / {car}= / 4713=B"
    assert cars_of(read_train(data_of(f"car / {car}"))) == f"{car}="


@pytest.mark.parametrize("car", ["?", "unknown"])
def test_a_car_of_which_nothing_is_known_keeps_its_place(car):
    assert len(read_train(data_of(f"car,type / 4711,A / {car}, / 4713,B")).cars) == 3


def test_a_word_between_the_cars_is_not_dropped_in_silence():
    train = read_train(data_of("car,type / 4711,A / illegible, / Loaded:, / 4713,B / Signed,"))
    assert cars_of(train) == "4711=A / 4713=B"
    assert [(w.row, "If it is a car" in w.message) for w in train.warnings] == [(3, True)]


@pytest.mark.parametrize("last", ["Cars: 2,,", "2,,", "2 cars,,", "Tel. 0123 456789,,", ",,Total"])
def test_the_foot_of_a_train_is_left_out_with_no_warning(last):
    train = read_train(data_of(f"car,type,L/E / 4711,A,L / 4712,B,E / {last}"))
    assert (cars_of(train), train.warnings) == ("4711=A / 4712=B", ())


def test_a_last_number_of_an_odd_form_is_not_dropped_in_silence():
    (warning,) = read_train(data_of("car,type / 4711,A / 4712,A / Wagon 12/B,")).warnings
    assert "is taken for a note" in warning.message


def test_a_last_row_of_two_words_gets_a_warning():
    (warning,) = read_train(data_of("car,type / 4711,A / 4712,B / Made by,Dispatch")).warnings
    assert '"Made by" is read as a car' in warning.message


@pytest.mark.parametrize(
    ("header", "cell", "warns"),
    [
        ("length", 157, True),
        ("length", 52, True),
        ("length", 26, False),
        ("length (dm)", 157, False),
    ],
)
def test_bare_lengths_that_are_unlike_the_yards_get_a_warning(header, cell, warns):
    yard = read_yard(data_of("track,type,length (m) / 1,A,15.7"))
    train = read_train(data_of(f"type,{header} / A,{cell}"), yard=yard)
    assert [w.kind for w in train.warnings] == (["odd lengths"] if warns else [])


@pytest.mark.parametrize(("header", "warns"), [("Keeper", True), ("owner", False), ("note", False)])
def test_a_column_that_a_track_may_accept_by_is_not_dropped_in_silence(header, warns):
    tracks = data_of("track,accepts / 1,Owner!=Chem")
    yard = read_yard(data_of("track,type,Owner / 1,A,Agri"), tracks=tracks)
    train = read_train(data_of(f"type,{header} / A,Chem"), yard=yard)
    assert ["call it Owner" in w.message for w in train.warnings] == ([True] if warns else [])
