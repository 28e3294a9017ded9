"""What a reading left unused is told, if it contradicts the reading, and otherwise not."""

import json
import re

import pytest
from files import as_csv, number, refusal_of, rows_of, types_of, warnings_of

import railpull
from railpull import read_order, read_settings, read_train, read_yard, solve


def data_of(text):
    return text.replace(" / ", "\n").encode()


def read(text, **options):
    return read_yard(data_of(text), **options)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("track,Rk,type / 1,2,B / 1,1,A / 1,3,C", "Rk is not used.*--column position=Rk"),
        ("track,Rk,type / 1,30,B / 1,10,A / 1,20,C", "Rk is not used"),
        ("track,pos,Rk,type / 1,1,2,B / 1,2,1,A / 1,3,3,C", "Rk is not used"),
        ("track,type,Status / 1,A,ok / 1,B,On hold", 'row 3: Status says "On hold".*--hold-words'),
        ("track,type,note / 1,A,gesperrt bis Montag", "note says"),
        ("track,type,Status / 1,A,Customs hold", "Status says"),
        ("track,type,Sperrvermerk / 1,A,x / 1,B,", "read as free.*--column hold=Sperrvermerk"),
        ("track,type,Do not send / 1,A, / 1,B,yes", "row 3: Do not send says"),
        ("track,type,Sperrgrund / 1,A,Polizei / 1,B,", "read as free.*--hold-words Polizei"),
        ("car,type,hold / Track 1 / 71,A, / Track 2,,blocked / 72,B,", "read as open.*--close 2"),
        ("car,type / Gleis 1 / 71,A / Gleis 2 (gesperrt) / 72,B", '"gesperrt" is said of track'),
        ("track,type / 1,A / 2 (closed),B", '"closed" is said of track'),
        ("track,car,type / 1,71,A / ,72,B / Total,2, / ,73,C", "car 73 stands below a total"),
        ("track,type,Status / 1,A,departed", "have gone"),
        ("track,type,Departed / 1,A, / 1,B,2026-01-05", "row 3: Departed says"),
        ("track,type,note / 1,A,Blue flag", "must not be moved"),
        ("track,type,unit / 1,A,K / 1,B, / 1,C,K", "row 4: the cars of unit K are not neighbours"),
        ("track,type,unit / 1,A,K / 2,C,K", "unit K are not neighbours"),
        ("track,car,type / 1,71,A / Departed / 1,72,B", 'row 3: the cars under "Departed".*: 72'),
        ("track,car,type / 1,71,A / 2,72,B / Old / track,car,type / 1,73,C", '"Old".*: 73'),
        ("track,type / 1,A / type,track,note / B,1,x", "under other headers"),
        ("track,type / 1,A / 02-Jan,B", "row 3: the track 02-Jan is a date"),
        ("track,type,Home yard,Station code / 1,A,x,N / 1,B,y,S", "track=Station code\\+track"),
        ("Yard,track,type / N,1,A / S,1,B / N,1,C", "but is read as one track"),
        (
            "track,type,length / 1,A,#REF! / 1,B,#REF!",
            "C2, under length, .*#REF!, and so do 1 more",
        ),
        ("track,car,type / 1,71,A / #REF!,#REF!,#REF!", "cell B3, under car, holds the error"),
    ],
)
def test_what_contradicts_the_reading_is_told(text, says):
    assert re.search(says, warnings_of(read(text)))


@pytest.mark.parametrize(
    "text",
    [
        "track,No.,type / 1,1,A / 1,2,B / 2,3,C / 2,4,C",
        "track,axles,tons,type / 1,4,25,A / 1,2,22,B / 1,4,31,C",
        "No.,track,pos,type / 11,1,3,A / 12,1,1,B / 13,1,2,C",
        "track,type,note / 1,A,hold released / 1,B,holder bent / 1,C,not held",
        "track,type,note / 1,A,hand hold bent / 1,B,departed from Basel",
        "track,type,hold,Status / 1,A,x,HOLD",
        "track,type,gesperrt,Sperrgrund / 1,A,nein,Polizei",
        "track,type,Grund,Sperrvermerk / 1,A,Radsatz,nein",
        "track,type / Hold 1,A / 2 (north),B",
        "track,car,type / 1,71,A / ,72,B / Total,2, / 2,73,C / ,74,C",
        "track,type,unit / 1,A,K / 1,B,K / 2,A,K / 2,B,K",
        "Yard,track,type / N,1,A / S,2,B",
        "Destination station,track,type / N,1,A / S,1,B",
        "Location,track,pos,type / Door 1,1,1,A / Door 2,1,2,B",
        "track,type / 1,A / Northern sidings / track,type / 2,B",
        "track,type / Outbound / ,A / Inbound / ,B",
        "track,pos,car,type / 1,1,71,A / 1,2,,#N/A / Total,,,#REF!",
        "track,type / 1-2,A / 3.10,B / #4,C",
    ],
)
def test_what_does_not_is_not(text):
    assert read(text).warnings == ()


@pytest.mark.parametrize(
    "header", ["Sequence Number", "Car Seq", "Sort Order", "Lfn.", "Порядковый номер", "顺序"]
)
def test_more_headers_for_the_position(header):
    assert types_of(read(f"track,{header},type / 1,2,B / 1,1,A")) == {"1": ["A", "B"]}


@pytest.mark.parametrize(
    "text",
    [
        "Yard,track,pos,type / N,1,1,A / S,1,1,B / N,1,2,C",
        "Bahnhof,Gleis,Gattung / N,1,A / ,1,C / S,1,B",
    ],
)
def test_one_name_in_two_yards_is_two_tracks(text):
    yard = read(text)
    assert types_of(yard) == {"N 1": ["A", "C"], "S 1": ["B"]}
    assert "made a part of each track's name" in warnings_of(yard)
    assert re.fullmatch(r"track=\w+\+\w+", *yard.reading.settings["column"])


def test_the_columns_that_tell_tracks_apart_are_suggested_if_they_name_a_place():
    places = [(site, use, at) for site in "XY" for use in ("in", "out") for at in (1, 2, 3)]
    rows = [[site, 1, use, at, "AB"[at % 2], n % 5] for n, (site, use, at) in enumerate(places)]
    data = as_csv([["StationName", "way", "way_use", "position", "type", "c"], *rows])
    said = refusal_of(read_yard, data, columns={"track": "way"})
    assert "give --column track=StationName+way+way_use" in said.splitlines()[0]
    assert len(read_yard(data, columns={"track": "StationName+way+way_use"}).tracks) == 4


def test_a_track_that_the_user_named_is_not_joined():
    yard = read("Yard,track,type / N,1,A / S,1,B", columns={"track": "track"})
    assert (types_of(yard), len(yard.warnings)) == ({"1": ["A", "B"]}, 1)


def test_a_row_repeated_exactly_counts_once_and_leaves_with_its_car(tmp_path):
    rows = rows_of({"1": "AB", "2": "C"})
    (path := tmp_path / "yard.csv").write_bytes(as_csv([*rows, *rows[1:3]]))
    yard = read_yard(path)
    assert types_of(yard) == {"1": ["A", "B"], "2": ["C"]}
    assert f"row 5: car {number(1)} is repeated here exactly" in warnings_of(yard)
    railpull.apply_plan(path, solve(yard, {"A": 1}), tmp_path / "next.csv")
    assert types_of(read_yard(tmp_path / "next.csv")) == {"1": ["B"], "2": ["C"]}


def test_two_tables_may_have_different_columns():
    yard = read("track,pos,type / 1,2,B / 1,1,A / type,track,hold / C,2,x / D,2,")
    assert (types_of(yard), yard.warnings) == ({"1": ["A", "B"], "2": ["C", "D"]}, ())
    assert (yard.cars[2].hold, "hold" in yard.reading.columns) == (True, True)


@pytest.mark.parametrize(
    "text",
    [
        "Engines / number,type,model,track / 9,Diesel,SW,1 / Cars / number,type,track / 71,A,1",
        "number,type,track / 71,A,1 / Locomotives / number,type,track / 9,Diesel,1",
        "track,pos,type / 1,1,A / track,type,count / 1,A,1",
    ],
)
def test_a_table_of_engines_or_of_sums_is_left_out(text):
    yard = read(text)
    assert (types_of(yard), [w.kind for w in yard.warnings]) == ({"1": ["A"]}, ["table left out"])


def test_a_refusal_begins_with_its_likely_cause():
    said = refusal_of(read, "track,pos,car,type / 1,1,71,A / Departed / 1,1,72,B")
    assert ["Departed" in line for line in said.splitlines()] == [True, False]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Wagennummer,,,,,Gattung,Gleis / 31,80,5377,614,8,A,1", "31 80 5377 614-8"),
        ("Gleis,Gattung,Wagennummer / 1,A,31,80,5377,1,8", "31 80 5377 001-8"),
        ("track,car,car,type / 1,3180,53776148,A", "3180 53776148"),
        ("track,car,KZ,type / 1,31805377614,8,A / 1,31805377001,8,A", "31805377614 8"),
        ("track,car,axles,type / 1,31805377614,4,A / 1,31805377001,4,A", "31805377614"),
        ("track,car,,type / 1,CN,20035,A", "CN 20035"),
        ("track,Marks,Number,type / 1,CN,20035,A", "CN 20035"),
        ("track,Prefix,Number,type / 1,CN,20035,A", "CN 20035"),
        ("track,Car Init,Number,type / 1,CN,0000020035,A", "CN 0000020035"),
        ("track,Road,Number,type / 1,RZD,52987765,A", "52987765"),
    ],
)
def test_a_car_number_is_read_whole(text, expected):
    yard = read(text)
    assert (yard.cars[0].id, yard.warnings) == (expected, ())


STATUS = "track,type,Status / 1,A,OK / 1,B,Out of Service / 1,C,customs 12"


@pytest.mark.parametrize("columns", [{}, {"hold": "Status"}])
def test_the_users_own_words_hold_cars(columns):
    yard = read(STATUS, columns=columns, hold_words=["out of service", "customs*"])
    assert [car.reason for car in yard.cars if car.hold] == ["Out of Service", "customs 12"]
    assert (yard.warnings, "hold" in yard.reading.columns) == ((), True)


def test_hold_words_come_from_a_settings_file_and_count_in_a_train():
    reading = read_settings(b'hold-words = "Out of Service"').reading
    assert [car.hold for car in read(STATUS, **reading).cars] == [False, True, False]
    assert read_train(b"type,Status\nA,stop\n", hold_words=["stop"]).cars[0].hold


def test_hold_words_do_not_excuse_other_words_under_hold_and_may_be_idle():
    assert "neither yes nor no" in refusal_of(read, "track,type,hold / 1,A,?", hold_words=["stop"])
    assert "--hold-words stop matches no cell" in warnings_of(read(STATUS, hold_words="stop"))
    assert read("track,type,hold / 1,A,HELD").cars[0].hold
    assert read(STATUS, columns={"hold": ""}).warnings == ()


@pytest.mark.parametrize(
    "error", ["#REF!", "#N/A", "#BEZUG!", "#NV", "#ЗНАЧ!", "#DIV/0!", "Err:502"]
)
@pytest.mark.parametrize("role", ["hold", "immovable", "take"])
def test_an_error_in_a_mark_is_refused_unless_its_track_is_closed(role, error):
    text = f"track,type,{role} / 1,A, / 2,B,{error}"
    assert f"cell C3, under {role}, holds the error {error}" in refusal_of(read, text)
    assert read(text, close=["2"]).warnings == ()


@pytest.mark.parametrize("text", ["type,qty / A,1 / #REF!,#REF!", "A,1 / B,#N/A", "car / #REF!"])
def test_an_error_in_an_order_is_refused(text):
    assert "holds the error #" in refusal_of(read_order, data_of(text))


def test_an_error_beside_an_order_or_in_a_list_of_tracks_is_a_warning():
    assert "cell C2" in warnings_of(read_order(b"type,qty,price\nA,1,#REF!\nTotal,#REF!\n"))
    assert "cell B2" in warnings_of(read("track,type / 1,A", tracks=b"track,ends\n1,#REF!\n"))


def test_a_plan_or_a_ledger_is_no_list(tmp_path):
    plan = solve(read("track,car,type / 1,71,A"), {"A": 1})
    for ending, says in (
        (".json", "is a saved plan"),
        (".csv", "a switch list"),
        (".xlsx", "a switch list"),
    ):
        railpull.write_plan(plan, path := tmp_path / f"plan{ending}")
        assert says in refusal_of(read_yard, path)
    parking = json.dumps({"format": 1, "kind": "parking", "steps": []}).encode()
    for reader in (read_yard, read_order, read_train):
        assert "is a saved parking" in refusal_of(reader, parking)
        assert "is a ledger" in refusal_of(reader, b"SQLite format 3\0" + bytes(99))


def test_a_plan_and_a_ledger_remember_the_hold_words_and_the_joined_yards(tmp_path):
    def listed(name, rows):
        (path := tmp_path / name).write_bytes(data_of(f"Yard,track,car,type,Status / {rows}"))
        return path

    monday = listed("monday.csv", "N,1,71,A,stop / N,1,72,B, / S,1,73,C,")
    plan = solve(read_yard(monday, hold_words=["stop"]), {"C": 1})
    assert plan.yard.reading.settings == {"column": ("track=Yard+track",), "hold-words": ("stop",)}
    railpull.apply_plan(monday, plan, tmp_path / "next.csv")
    ledger = railpull.Ledger(tmp_path / "yard.db")
    ledger.import_list(monday, hold_words=["stop"])
    ledger.import_list(listed("tuesday.csv", "N,1,71,A, / N,1,72,B,stop"))
    assert [car.hold for car in ledger.yard().track("N 1").cars] == [False, True]


@pytest.mark.parametrize(
    ("header", "told"),
    [("gesperrt", ["gesperrt bis Mai", "Polizei"]), ("Status", ["gesperrt bis Mai"])],
)
def test_words_of_a_hold_column_that_the_user_did_not_name_are_told(header, told):
    text = f"track,type,{header} / 1,A,Eigner / 1,A,gesperrt bis Mai / 1,A,Polizei / 1,A,nein"
    yard = read(text, columns={"hold": header}, hold_words=["Eigner"])
    assert re.findall('says "(.*?)"', warnings_of(yard)) == told


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("track,type,Sperrvermerk / 1,A,x / 1,B,", {"columns": {"hold": "Sperrvermerk"}}),
        ("track,type,Sperrgrund / 1,A,Polizei / 1,B,", {"hold_words": ["Polizei"]}),
        ("car,type,hold / Track 1 / 71,B, / Track 2,,blocked / 72,A,", {"close": ["2"]}),
    ],
)
def test_the_remedy_for_an_unread_hold_keeps_the_car_and_ends_the_warning(text, remedy):
    yard = read(text, **remedy)
    assert yard.warnings == ()
    assert [car.type for car in yard.cars if not car.hold] == ["B"]


def test_a_note_between_cars_is_quoted():
    with pytest.raises(railpull.InputError, match=r'row 4: "Due tomorrow" stands between cars'):
        read("track,car,type / 1,71,A / ,72,B / ,Due tomorrow, / ,73,C")


def test_the_bare_heading_of_an_empty_track_is_no_car():
    yard = read(
        "car,type / 4100, / CN 100001,A / CN 100003,A / 4101, / 4102, / CN 100002,B / 4103,"
    )
    assert [car.id for car in yard.cars] == ["CN 100001", "CN 100003", "CN 100002"]


@pytest.mark.parametrize("header", ["owner", "shift", "destination station"])
def test_a_column_that_names_no_place_is_not_offered_as_part_of_the_track(header):
    data = f"track,pos,type,{header}\n1,1,A,x\n1,2,B,x\n1,1,C,y\n1,2,C,y".encode()
    said = refusal_of(read_yard, data)
    assert "also used" in said and header not in said


def test_rows_of_one_car_that_differ_in_unused_columns_count_once():
    yard = read("track,pos,car,type,changed / 1,1,71,A,8:00 / 1,1,71,A,9:30 / 1,2,72,B,8:00")
    assert [car.other for car in yard.cars] == [(("changed", "8:00"),)] * 2
    assert "row 3: car 71 is repeated here but for changed" in warnings_of(yard)


@pytest.mark.parametrize("column", ["hold,x,", "remark,leaks,", "yard,N,S"])
def test_rows_of_one_car_that_differ_in_a_column_that_counts_are_refused(column):
    header, first, second = column.split(",")
    data = f"track,car,type,{header}\n1,71,A,{first}\n1,71,A,{second}".encode()
    assert "listed twice" in refusal_of(read_yard, data)


@pytest.mark.parametrize(
    ("header", "yes", "no"), [("Freigabe", "ja", "nein"), ("Released", "Y", "N")]
)
def test_a_car_that_is_not_released_gets_a_warning_whose_remedy_holds_it(header, yes, no):
    text = f"track,type,hold,{header} / 1,A,,{yes} / 1,B,,{no} / 1,C,, / 1,D,x,{yes}"
    said = warnings_of(read(text))
    assert f'row 3: {header} says "{no}" of the B car' in said
    assert f"--column hold=hold+{header}" in said
    mended = read(text, columns={"hold": f"hold+{header}"})
    assert ([car.hold for car in mended.cars], mended.warnings) == ([False, True, False, True], ())


@pytest.mark.parametrize(
    ("types", "says"),
    [
        ("KP \u041a\u0420", "row 3: the types \u041a\u0420 and KP are read as two, .* Cyrillic"),
        ("Zas R\u0435s", "row 3: the type R\u0435s mixes Latin letters with Cyrillic"),
        ("\u041a\u0420 Res", "^$"),
    ],
)
def test_letters_that_only_look_alike_are_named(types, says):
    text = " / ".join(["track,type", *(f"1,{kind}" for kind in types.split())])
    assert re.search(says, warnings_of(read(text)))
