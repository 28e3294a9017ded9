"""Lists that are not one table with a row for each car."""

import json
import re

import pytest
from files import as_report, as_xlsx, number, refusal_of, rows_of, types_of, warnings_of

from railpull import read_train, read_yard
from railpull._read.cells.source import Source
from railpull._read.yard import ReadOptions, read_inventory

N1, N2, N3 = map(number, (1, 2, 3))


def data_of(text):
    return text.replace(" / ", "\n").encode()


def lined_up(data, **options):
    yard = read_yard(data_of(data) if isinstance(data, str) else data, **options)
    return " ".join(f"{name}:{''.join(row)}" for name, row in types_of(yard).items()), yard


def sheets(**rows):
    first = rows.pop("Yard", None)
    return as_xlsx(first or [], **{name.replace("_", " "): own for name, own in rows.items()})


HEADINGS = [
    ("pos,type / Track 1 / 1,A / 2,B / Track 2 / 1,C", "1:AB 2:C"),
    ("Monday / Track 1 (2 cars) / pos,type / 1,A / 2,B /  / Track 2 / pos,type / 1,C", "1:AB 2:C"),
    ("Gleis:;S-1 / Gattung;Wagen / A;71 / Gleis:;Nord / Gattung;Wagen / B;72", "Nord:B S-1:A"),
    ("type / Track 1 / A / B / Track 2 / Track 3 / C", "1:AB 3:C"),
    ("car,type / S-1 / 71,A / S-2 / 72,B / Printed on Monday", "S-1:A S-2:B"),
    ("type,car / S-1 / A,71 / S-2 / B,72", "S-1:A S-2:B"),
    ("North / pos,type / 1,A / South / pos,type / 1,B", "North:A South:B"),
    ("pos,type / Track 1 / 1,A / brake test / 2,B / Wash / 1,C", "1:AB Wash:C"),
    ("pos,type / Track 1 / 1,A / Total,1 / Track 1 (continued) / 2,B", "1:AB"),
    ("pos,type / Siding 4 / 1,A / Track 4 / 1,B", "4:B Siding 4:A"),
    ("Track 1 (north) / pos,type / 1,A / Track 1 (south) / 1,B", "1 (north):A 1 (south):B"),
    ("pos,type / Yard N / Track 1 / 1,A / Yard S / Track 1 / 1,B", "N 1:A S 1:B"),
    ("pos,type / Track 1 / 1,A / Track 2 / type,pos / B,1", "1:A 2:B"),
    (f"Track 1 / {N1},A / {N2},B / Track 2 / {N3},C", "1:AB 2:C"),
    ("Track 1 / Track length: 450 / Track type: stub / pos,type / 1,A", "1:A"),
    ("pos,type / Track 1 / Track North 12 cars / 1,A", "North:A"),
    ("序号,车型 / 股道3 / 1,A / 股道4 / 1,B", "3:A 4:B"),
]
COLUMNS = [
    ("Track 1,Track 2 / 450 m,12 cars / A,C", "1:A 2:C"),
    ("Pos,S-1,S-2 / Length,450,300 / 1,A,C", "S-1:A S-2:C"),
    ("S-1,S-2 / A,C / B,", "S-1:AB S-2:C"),
    ("``` / Track 1,Track 2,Remarks / A,B, / ```", "1:A 2:B"),
    ("North,South / A,B / B,A", "North:AB South:BA"),
    ("S-1,S-2 / A,A /  / C70,X70 / B,B", "S-1:AC70B S-2:AX70B"),
    ("Track 1,Track 2 / A,C / B,", "1:AB 2:C"),
    ("Yard list / Pos,S-1,S-2 / 1,A,C / 2,B, / Total,2,1", "S-1:AB S-2:C"),
    ("S-1,S-2 / A,B / B,A / ,A", "S-1:AB S-2:BAA"),
    (",North 1,North 2 / 1,A,B / 2,B,", "North 1:AB North 2:B"),
    ("Track 1,Track 2 / A,C / B, / 2,1", "1:AB 2:C"),
    ("Track 1,Track 2 / A,B /  / Track 3, / C,", "1:A 2:B 3:C"),
    ("S-1,,S-2, / car,type,car,type / 71,A,73,C / 72,B,,", "S-1:AB S-2:C"),
    (f"Gleis 1;Gleis 2 / {N1} A;C ({N3}) / {N2} B;", "1:AB 2:C"),
]
ROWS = [
    ("Track,1,2,3 / S-1,A,B / S-2,C", "S-1:AB S-2:C"),
    ("Track,Type,Type 2 / 1,A,B,C / 2,C,", "1:ABC 2:C"),
    ("Track,3,2,1 / S-1,C,B,A / S-2,,,C", "S-1:ABC S-2:C"),
    ("Track,Length,Pos 1,Pos 2,Note / S-1,450,A,B,wet / Total,450", "S-1:AB"),
    ("Track,Car 1,Type 1,Car 2,Type 2 / 1,71,A,72,B / 2,73,C", "1:AB 2:C"),
    ("track,type,type,type / 1,A,B,C", "1:ABC"),
    ("track,type / 1,A,B / 2,B,A,A", "1:AB 2:BAA"),
    ("Track,Cars / 1,A,B / 2,B,A,A", "1:AB 2:BAA"),
    ("Track 1,A,B / Track 2,B,A,A", "1:AB 2:BAA"),
    ("Line,1,2,3 / S-1,A,B,C / S-2,B,C", "S-1:ABC S-2:BC"),
    (",1,2 / S-1,A,B / S-2,B,A", "S-1:AB S-2:BA"),
]
NO_HEADER_OR_TWO = [
    ("Track,Car,Car / ,Number,Type / 1,71,A", {}, "1:A"),
    ("Track,Car, / ,Number,Type / 1,71,A / Track,Car, / ,Number,Type / 1,72,B", {}, "1:AB"),
    ("track,type,Brake, / ,,Type,Hold / 1,A,K,", {}, "1:A"),
    ("Track,Type,Type 2 / 1,A,x / 2,B,y", {}, "1:A 2:B"),
    ("Gleis;Gattungs- buchstaben / 1;A", {}, "1:A"),
    ("Track,Type,Track / 1,A,9", {"track": "track#1"}, "1:A"),
    ("Track,Type,Track / 1,A,9", {"track": "Track#2"}, "9:A"),
    (f"1,{N1},A / 1,{N2},B", {"track": "#1", "type": "#3"}, "1:AB"),
    ("x,,type / 1,2,A / x,,type / 1,2,B", {"track": "#1+#2"}, "1 2:AB"),
    ("raide,laji / 1,A / 1,B", {"track": "#1", "type": "#2"}, "1:AB"),
]


@pytest.mark.parametrize(("text", "expected"), [*HEADINGS, *COLUMNS, *ROWS])
def test_each_layout_is_read_whole_and_without_a_word(text, expected):
    found, yard = lined_up(text)
    assert (found, yard.warnings) == (expected, ())


@pytest.mark.parametrize(("text", "columns", "expected"), NO_HEADER_OR_TWO)
def test_odd_headers(text, columns, expected):
    found, yard = lined_up(text, columns=columns)
    assert (found, yard.warnings) == (expected, ())


@pytest.mark.parametrize(
    "header",
    [
        "track,type,Restrictions,Length / ,,Hold,ft",
        ",,Hold,Length / track,type,,(ft)",
        "track,type,Hold,Length / ,,x = yes,[ft]",
    ],
)
def test_a_header_in_two_rows_keeps_the_hold_and_the_unit(header):
    yard = read_yard(data_of(f"{header} / 1,A,x,40 / 1,B,,50"))
    assert ([car.hold for car in yard.cars], yard.length_unit) == ([True, False], "ft")


@pytest.mark.parametrize(
    ("text", "columns", "says"),
    [
        (
            "car,type / S-1 / 71,A / brake test / 72,B / S-2 / 73,C",
            {},
            "read as the name of a track",
        ),
        ("type / Track 1 / A / Track machine / B", {}, '"Track machine" is read as the name'),
        ("pos,type / Track 1 / 1,A / Departed / 1,B", {}, '"Departed" is read as the name'),
        ("Track 1,Track 2 / A,B /  / call Hall 2,", {}, "row 4: .* is read as a car"),
        ("Track 1,Track 2 / A,B,C", {}, '"C" stands under no track'),
        ("1,A / 1,B", {"track": "#1", "type": "#2"}, r'"1 \| A" is read as a car too'),
    ],
)
def test_a_guess_is_told(text, columns, says):
    assert re.search(says, warnings_of(lined_up(text, columns=columns)[1]))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("Yard list / Line,car,type / 1,71,A / 2,72,B / The end", "Name it with --column track="),
        ("Track list / Line,type / 1,A / 2,B", "Name it with --column track="),
        ("car,type / 71,A", 'Add one, .* heading such as "Track 1"'),
        (f"1,1,{N1},A / 2,1,{N2},A", "as in --column track=#1 and --column type=#2"),
        ("car,type / Track 1 / 71,A / Wash / 72,B", 'row 4: "Wash" may be a track or a note'),
        (f"Track 1,Track 2 / {N1},{N2}", "numbers, but no types"),
        ("Track,1,2 / S-1,A,B / ,C,D", "row 3: .* names no track"),
        ('track,type / 1,"A, B" / 2,"B, A"', "a whole track in one cell"),
        ("track,type / 1,A A B / 2,C", "a whole track in one cell"),
        ("Track,Type,Track / 1,A,9", "--column track=Track#1"),
        (
            "Track 1,Track 2 / CN 1001 A,CN 1001 B",
            "cell A2 and cell B2: car CN 1001 is listed twice",
        ),
    ],
)
def test_where_no_layout_fits_the_remedy_can_work(text, says):
    assert re.search(says, refusal_of(read_yard, data_of(text)))


def test_a_column_number_beyond_the_list_is_refused():
    said = refusal_of(read_yard, b"1,A\n", columns={"track": "#1", "type": "#3"})
    assert "no column #3, for the list has 2" in said


def test_a_train_may_name_its_columns_by_number():
    train = read_train(b"7,A,red\n8,B,blue\n", columns={"type": "#2"})
    assert [car.type for car in train.cars] == ["A", "B"]


@pytest.mark.parametrize(
    "book",
    [
        {"1": [["type"], ["A"], ["B"]], "2": [["pos", "Kind"], [1, "C"]], "Notes": [["wet"]]},
        {"Track_1": [["Monday"], ["type"], ["A"], ["B"]], "Track_2": [["type"], ["C"]]},
        {"Sheet1": [["Track 1"], ["type"], ["A"], ["B"]], "Sheet2": [["Track 2"], ["type"], ["C"]]},
        {"1": [["track", "type"], [1, "A"], ["", "B"]], "2": [["type", "track"], ["C", 2]]},
        {"1": [["type"], ["A"], ["B"]], "2": [["type"], ["C"]], "3": [["type", "qty"], ["A", 1]]},
    ],
)
def test_a_sheet_for_each_track(book):
    assert lined_up(sheets(**book))[0] == "1:AB 2:C"


def test_sheets_may_differ_in_their_columns_and_one_can_be_picked():
    data = sheets(A=[["type", "car"], ["A", 71]], B=[["car", "hold", "type"], [72, "x", "B"]])
    assert [(car.id, car.hold) for car in read_yard(data).cars] == [("71", False), ("72", True)]
    assert lined_up(data, sheet="B")[0] == "B:B"
    twice = sheets(
        A=[["type", "car"], ["A", 71], ["A", 70]], B=[["type", "car"], ["B", 71], ["B", 9]]
    )
    assert "sheet A, row 2 and sheet B, row 2: car 71" in refusal_of(read_yard, twice)


@pytest.mark.parametrize("names", [("Monday", "Tuesday"), ("1 Mar", "2 Mar"), ("Sheet1", "Sheet2")])
def test_a_sheet_for_each_day_is_no_track(names):
    data = as_xlsx([], **{name: [["type"], ["A"]] for name in names})
    assert "no track column" in refusal_of(read_yard, data)


def test_versions_of_a_list_are_no_tracks_whatever_their_sheets_are_called():
    data = as_xlsx([], **{name: [["car", "type"], [71, "A"]] for name in "AB"})
    assert "no track column" in refusal_of(read_yard, data)


A, B, C = ({"car": car, "type": kind} for car, kind in ((N1, "A"), (N2, "B"), (N3, "C")))


@pytest.mark.parametrize(
    "document",
    [
        [{"name": "1", "type": "stub", "cars": [A, B]}, {"name": "2", "cars": [C]}],
        {"day": 3, "tracks": [{"id": 1, "stock": [A, B]}, {"id": 2, "stock": [C]}]},
        {"1": [A, B], "2": [C], "3": []},
        {"yard": {"Track 1": {"wagons": [A, B]}, "Track 2": {"wagons": [C]}}},
        [{"track": 1, "cars": ["A", "B"]}, {"track": 2, "cars": ["C"]}],
        {"1": [A | {"track": 1}, B | {"track": 1}], "2": [C | {"track": 2}]},
        {
            "yards": [
                {"name": "N", "tracks": [{"name": 1, "cars": [A, B]}, {"name": 2, "cars": [C]}]}
            ]
        },
        {"speed": {"top": 10}, "lengths": [700, 600], "stock": {"1": ["A", "B"], "2": ["C"]}},
    ],
)
def test_json_with_cars_inside_tracks(document):
    found, yard = lined_up(json.dumps(document).encode())
    assert (found, yard.warnings) == ("1:AB 2:C", ())


def test_no_nested_car_is_dropped_in_silence():
    tracks = [{"name": 1, "cars": [A, None]}, {"name": 2, "cars": [{"car": N2}]}, {"cars": [C]}]
    yard = read_yard(json.dumps(tracks).encode())
    assert types_of(yard) == {"1": ["A", ""], "2": [""]}
    assert f"car {N3} has no track" in warnings_of(yard)


def test_nested_cars_with_no_type_do_not_make_cars_of_their_tracks_or_hide_a_table():
    tracks = [{"track": 1, "type": "stub", "cars": [N1]}]
    assert "no type column" in refusal_of(read_yard, json.dumps(tracks).encode())
    document = {"trains": [{"name": 9, "cars": ["B"]}], "stock": [{"track": 1, "type": "A"}]}
    assert lined_up(json.dumps(document).encode())[0] == "1:A"


def test_nested_tracks_keep_their_own_facts_and_their_yards():
    tracks = [
        {"name": 1, "ends": "both", "capacity": 9, "cars": [A]},
        {"name": 2, "capacity": 4, "cars": []},
    ]
    yard = read_yard(json.dumps(tracks).encode())
    assert [(t.name, t.ends, t.capacity) for t in yard.tracks] == [
        ("1", "both", 9),
        ("2", "head", 4),
    ]
    yards = [{"name": n, "tracks": [{"name": 1, "cars": [car]}]} for n, car in (("N", A), ("S", B))]
    assert lined_up(json.dumps(yards).encode())[0] == "N 1:A S 1:B"


@pytest.mark.parametrize(
    "document",
    [{"data": [A, B]}, {"before": [A, B], "after": [A, B]}, {"1": [A | {"Line": 4}], "2": []}],
)
def test_a_key_that_may_be_no_track_is_not_made_one(document):
    assert "no track column" in refusal_of(read_yard, json.dumps(document).encode())


REPORT = """\
YARD INVENTORY   12 MAR 2026    PAGE {}

TRACK  SEQ CAR NUMBER        KIND      LAST MOVE  HOLD
-----  --- ----------------  --------  ---------  ----
"""


def test_a_fixed_width_report():
    text = REPORT.format(1) + "S-1      9 31 80 5377 614-8  Tank car  in shop\n"
    text += "        10 CN 20035          B                    x\n   TOTAL FOR THIS TRACK IS 2\n"
    text += "\f" + REPORT.format(10) + "S-2      1 CN 20036          C\n*** END OF THE REPORT ***\n"
    found, yard = lined_up(text.encode())
    assert (found, yard.warnings) == ("S-1:Tank carB S-2:C", ())
    cars = [(car.id, car.hold) for car in yard.cars]
    assert cars == [("31 80 5377 614-8", False), ("CN 20035", True), ("CN 20036", False)]


@pytest.mark.parametrize(
    "text",
    [
        "SEQ  CAR       KIND / TRACK 1 /   1  CN 20035  A /   2  CN 20036  B",
        "股道  车号     车型 / 1     1402164  A / 1     1402165  B",
        "track seq type / 1 1 A / 1 2 B",
        "TRACK SEQ KIND / 1       1 A / 1       2 B",
    ],
)
def test_reports_of_other_shapes(text):
    assert lined_up(text)[0] == "1:AB"


def test_a_line_that_breaks_the_columns_of_a_report_is_refused():
    text = as_report(rows_of({"1": "ABCD"})) + f"1  5  {number(5)}  E\n".encode()
    assert "row 6: it does not keep to the columns" in refusal_of(read_yard, text)


@pytest.mark.parametrize(
    ("data", "cells"),
    [
        (data_of("car,type / Track 1 / 71,A / 72,B"), [("", 4, 0, ()), ("", 4, 1, ())]),
        (data_of("Track 1,Track 2 / A,A / ,B"), [("", 3, 1, ())]),
        (data_of("Track,1,2 / 7,A,B"), [("", 2, 2, ())]),
        (
            sheets(A=[["type"], ["A"]], B=[[], ["", "type"], ["", "B"]]),
            [("B", 3, 1, ())],
        ),
        (json.dumps({"1": [{"type": "A"}, {"type": "B"}]}).encode(), [("", 2, 1, ("1", 1))]),
    ],
)
def test_each_layout_knows_the_cells_of_a_car(data, cells):
    inventory = read_inventory(Source("list", data), ReadOptions())
    last = list(inventory.lineup.cars.values())[-1][-1]
    assert (last.type, inventory.origins(last)) == ("B", cells)


def test_a_table_on_any_sheet_comes_before_a_board():
    data = as_xlsx(rows_of({"7": "C"}), Board=[["Track 1", "Track 2"], ["A", "B"]])
    assert (lined_up(data)[0], lined_up(data, sheet="Board")[0]) == ("7:C", "1:A 2:B")
