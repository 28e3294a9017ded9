"""A parking is written into the user's list, at the heads of its tracks."""

import datetime
import io
import json

import openpyxl
import pytest
from files import as_ods, as_xlsx, types_of
from workbooks import CARS, FORM, HEADER, column, workbook

from railpull import Car, InputError, apply_plan, park, read_yard

TWO = [Car("X", "91"), Car("Y", "92")]


def lines(text):
    return text.replace(" ", "\n").encode()


@pytest.mark.parametrize(
    ("before", "track", "after"),
    [
        ("1,1,71,A 2,1,72,B", "1", "1,1,91,X 1,2,92,Y 1,3,71,A 2,1,72,B"),
        ("1,W-09,71,A", "1", "1,W-09,91,X 1,W-10,92,Y 1,W-11,71,A"),
        ("1,1,71,A 3,1,72,B", "2", "1,1,71,A 2,1,91,X 2,2,92,Y 3,1,72,B"),
        ("1,1,71,A ,2,72,B 2,1,73,C", "2", "1,1,71,A ,2,72,B 2,1,91,X ,2,92,Y ,3,73,C"),
        ("1,1,71,A ,2,72,B", "2", "1,1,71,A ,2,72,B 2,1,91,X ,2,92,Y"),
        ("1,1,71,A 1,2,, 1,3,, 1,4,,", "1", "1,1,91,X 1,2,92,Y 1,3,71,A 1,4,,"),
        ("1,1,, 1,2,, 1,3,, 1,4,71,A", "1", "1,1,, 1,2,91,X 1,3,92,Y 1,4,71,A"),
        ("1,1,71,A 1,2,,", "1", "1,1,91,X 1,2,92,Y 1,3,71,A"),
        ("1,1,71,A 2,1,, 2,2,, 2,3,,", "2", "1,1,71,A 2,1,91,X 2,2,92,Y 2,3,,"),
        ("2,,, Total,,, 3,1,71,A", "2", "2,1,91,X 2,2,92,Y Total,,, 3,1,71,A"),
    ],
)
def test_the_cars_come_to_stand_at_the_head(parked, before, track, after):
    new = parked(lines(f"track,pos,car,type {before}"), track, TWO)
    assert new.decode().split()[1:] == after.split()


def test_a_list_counted_from_the_rear_just_grows(parked):
    new = parked(lines("track,pos,car,type 1,1,71,A"), "1", TWO, count_from="rear")
    assert new.decode().split()[1:] == ["1,1,71,A", "1,2,92,Y", "1,3,91,X"]


def test_values_are_written_as_the_list_writes_them(parked):
    before = (
        "Gleis;Gattung;Länge;Eingang;gesperrt;Halter;Bemerkung\r\n"
        "1;A;14,04;25.02.26;nein;DB;\r\n2;B;12,5;01.03.26;ja;;\r\n"
    )
    car = Car("X", length=15.7, hold=True, remark="=Tür; links", other=(("halter", "ÖBB"),))
    new = parked(before.encode("cp1252"), "1", [car, Car("Y")]).decode("cp1252")
    assert new.split("\r\n")[1:3] == [
        '1;X;15,7;31.03.26;ja;ÖBB;"\'=Tür; links"',
        "1;Y;;31.03.26;nein;;",
    ]
    assert parked.said == ""


def test_a_car_gets_the_location_of_its_track_but_not_the_owner_of_its_neighbours(parked):
    new = parked(lines("location,track,type,owner South,1,A,DB South,1,B,DB"), "1", [Car("X")])
    assert new.split()[1] == b"South,1,X,"


def test_a_length_is_written_in_the_unit_of_its_header(parked):
    new = parked(b"track,type,length mm\n1,A,14040\n", "1", [Car("X", length=15.7)])
    assert b"1,X,15700\n" in new


def test_what_has_no_column_is_named(parked):
    parked(lines("track,type 1,A"), "1", [Car("X", "91", remark="bent", other=(("Owner", "DB"),))])
    assert "no column for these values of the arriving cars: car, remark, Owner" in parked.said


@pytest.mark.parametrize(
    ("before", "track", "car", "says"),
    [
        ("track,type 1,A", "1", Car("X", hold=True), "no hold column"),
        ("track,type,track,type 1,A,2,B", "1", Car("X"), "Add empty slots"),
        ("track,type 1,A Total,1 3,B Total,1", "2", Car("X"), "Add a row with its name"),
        ("Gleis,Gattung,Länge 1,A,", "1", Car("Ж"), 'has no "Ж"'),
    ],
)
def test_a_car_that_the_list_cannot_hold_is_refused(parked, tmp_path, before, track, car, says):
    with pytest.raises(InputError, match=says):
        parked(before.replace(" ", "\n").encode("cp1252"), track, [car])
    assert not (tmp_path / "next.csv").exists()


def test_a_list_with_no_car_is_refused(tmp_path):
    (path := tmp_path / "yard.csv").write_text("track,type\n")
    tracks = b"track,capacity\n1,5\n"
    parking = park(read_yard(path, tracks=tracks), TWO)
    with pytest.raises(InputError, match="has no car"):
        apply_plan(path, parking, tmp_path / "next.csv", tracks=tracks)


def test_json_gains_records_and_keys(parked):
    records = [{"track": 1, "pos": 1, "car": "71", "type": "A"}]
    new = json.loads(parked(json.dumps(records).encode(), "1", TWO[:1], "json"))
    assert new == [{**records[0], "car": "91", "type": "X"}, {**records[0], "pos": 2}]
    new = json.loads(parked(b'{"1": ["A"]}', "2", TWO, "json"))
    assert new == {"1": ["A"], "2": ["X", "Y"]}


def test_a_list_in_another_format_is_written_as_values(parked):
    new = parked(as_ods([HEADER, *CARS]), "2", TWO, "xlsx")
    assert types_of(read_yard(new))["2"] == ["X", "Y", "B", "A"]
    assert parked.said.count("not its formulas") == 1


def test_a_table_alongside_stays_while_the_list_grows(parked):
    before = "track,type,,shift,radio 1,A,,early,4 1,B,,late,5 2,C,,, 2,D,,,"
    after = "1,X,,early,4 1,Y,,late,5 1,A,,, 1,B,,, 2,C,,, 2,D,,,"
    assert parked(lines(before), "1", TWO).decode().split()[1:] == after.split()


@pytest.fixture
def sheet_after(parked):
    def after(decorate, track, cars=TWO, rows=CARS):
        data = parked(workbook(decorate, rows), track, cars, "xlsx")
        return openpyxl.load_workbook(io.BytesIO(data))["The yard"]

    return after


def test_formulas_are_filled_down_and_ranges_grow(sheet_after):
    def decorate(book, sheet):
        sheet.write("F1", "so far")
        for row, car in enumerate(CARS, 2):
            sheet.write_formula(f"F{row}", f"=F{row - 1}+E{row}" if car[1] > 1 else f"=E{row}")
        sheet.write_row("A8", ["Total", None, None, None, "=SUM(E2:E7)", "=F7"])
        sheet.autofilter("A1:F7")
        sheet.write_comment("C6", "stays with 75")

    sheet = sheet_after(decorate, "2")
    assert column(sheet, "C")[4:8] == ["91", "92", "75", "76"]
    assert column(sheet, "F")[4:8] == ["=E6", "=F6+E7", "=F7+E8", "=F8+E9"]
    assert (sheet["E10"].value, sheet.auto_filter.ref) == ("=SUM(E2:E9)", "A1:F9")
    assert sheet["C8"].comment.text == "stays with 75"


def test_a_new_track_joins_the_sum_over_the_yard_but_not_that_over_another_track(sheet_after):
    def decorate(_, sheet):
        sheet.write_row("H9", ["=SUM(E2:E7)", "=SUM(E6:E7)"])

    sums = [cell.value for cell in sheet_after(decorate, "3")[11][7:]]
    assert sums == ["=SUM(E2:E9)", "=SUM(E6:E7)"]


def test_a_slot_that_is_filled_gets_the_formulas_of_the_cars(sheet_after):
    def decorate(_, sheet):
        sheet.write("F1", "fee")
        for row in (2, 3, 4, 5, 7, 8):
            sheet.write_formula(f"F{row}", f"=E{row}*2")

    sheet = sheet_after(decorate, "1", TWO[:1], FORM)
    assert column(sheet, "F")[:5] == [f"=E{row}*2" for row in range(2, 7)]


@pytest.mark.parametrize("rows", [CARS, FORM])
def test_a_mark_that_the_list_calculates_is_named(sheet_after, parked, rows):
    def decorate(_, sheet):
        sheet.write("F1", "hold")
        for row in range(2, len(rows) + 2):
            sheet.write_formula(f"F{row}", f'=IF(E{row}>99,"yes","no")', None, "no")

    sheet_after(decorate, "1", TWO[:1], rows)
    assert "in column F, the new cars have values where the others have formulas" in parked.said


def test_a_merged_name_and_the_line_under_a_track_reach_its_new_end(sheet_after):
    def decorate(book, sheet):
        sheet.merge_range("A2:A5", "1")
        sheet.write("C5", "74", book.add_format({"bottom": 5, "bold": True}))

    sheet = sheet_after(decorate, "1")
    assert list(map(str, sheet.merged_cells)) == ["A2:A7"]
    assert [(c.row, c.value) for c in sheet["C"] if c.border.bottom.style or c.font.b] == [
        (7, "74")
    ]


def test_a_form_gains_no_row_while_it_has_a_slot(sheet_after):
    sheet = sheet_after(lambda *_: None, "1", [Car("=X", "91")], FORM)
    assert (sheet.max_row, column(sheet, "C")[:5]) == (9, ["91", "71", "72", "73", "74"])
    assert (sheet["D2"].value, sheet["D2"].data_type) == ("=X", "s")


@pytest.mark.parametrize("epoch", [datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)])
def test_the_day_of_arrival_is_a_date(parked, epoch):
    rows = [[*HEADER, "since"], [*CARS[0], datetime.date(2026, 1, 2)], ["1", 2]]
    book, out = openpyxl.load_workbook(io.BytesIO(as_xlsx(rows))), io.BytesIO()
    book.epoch = epoch
    book.save(out)
    sheet = openpyxl.load_workbook(io.BytesIO(parked(out.getvalue(), "1", TWO, "xlsx"))).active
    days = [str(day.date()) for day in column(sheet, "F")]
    assert days == ["2026-03-31", "2026-03-31", "2026-01-02"]


@pytest.mark.parametrize(
    ("write", "remark"),
    [(as_xlsx, "door_x000D_left"), (as_xlsx, "_x005f_x0041_ <b> & _x00"), (as_ods, "a_x000D_b")],
)
def test_a_remark_that_looks_like_an_escape_keeps_its_text(parked, write, remark):
    before = write([["track", "type", "remark"], ["1", "A", "dented"]])
    new = parked(before, "1", [Car("X", remark=remark)], "xlsx")
    assert [car.remark for car in read_yard(new).cars] == [remark, "dented"]


def test_under_a_header_that_says_released_a_held_car_gets_a_no(parked):
    before, train = lines("track,type,Freigabe 1,A,ja"), [Car("X", hold=True), Car("Y")]
    new = parked(before, "1", train, columns={"hold": "Freigabe"})
    assert new.decode().split()[1:] == ["1,X,no", "1,Y,ja", "1,A,ja"]


def test_a_length_is_not_written_in_a_unit_that_is_not_known(parked):
    new = parked(b"track,type,length (rods)\n1,A,16\n", "1", [Car("X", length=15.7)])
    assert b"1,X,\n" in new
    assert "arriving cars: length" in parked.said
