import collections
import datetime
import io
import json
import sqlite3
import zipfile

import pytest
import xlsxwriter
from files import as_csv, as_xlsx, rows_of, types_of

from railpull import InputError, read_records, read_yard
from railpull._read.cells.source import Source
from railpull._read.preview import preview
from railpull._read.yard import ReadOptions

TRACKS = {"S-2": ["Eanos", "Zas"], "S-10": ["Zas"]}
ROWS = rows_of(TRACKS)


def test_tracks_sort_naturally():
    assert [track.name for track in read_yard(as_csv(ROWS[:1] + ROWS[:0:-1])).tracks] == [*TRACKS]


def test_a_separator_line_is_obeyed_and_counts_as_a_row():
    with pytest.raises(InputError, match="row 4: position 1 on track 1 is also used in row 3"):
        read_yard(b"sep=:\ntrack:pos:type\n1:1:A\n1:1:B\n")


def test_utf16_needs_no_mark():
    assert types_of(read_yard(as_csv(ROWS, "\t", "utf-16-le"))) == TRACKS


def test_a_guessed_encoding_is_a_warning_and_can_be_overruled():
    data = "track,type\nŁódź,A\n".encode("cp1250")
    assert "with encoding" in read_yard(data).warnings[0].message
    yard = read_yard(data, encoding="cp1250")
    assert (yard.tracks[0].name, yard.warnings) == ("Łódź", ())


def test_damaged_utf8_is_not_taken_for_a_code_page():
    with pytest.raises(InputError, match="row 3: this is not valid utf-8"):
        read_yard("путь,род\nПарк,ПВ\n".encode() + b"\xff,A\n")


@pytest.mark.parametrize("rest", [b'1,B,\n1,C,wheel"\n1,D,\n', b"2,B\n2,C\n", b'1,B\n1,"C"\n'])
def test_an_open_quote_cannot_swallow_rows(rest):
    with pytest.raises(InputError, match=r"row 2: .* never closed"):
        read_yard(b'track,type,note\n1,A,"6 inch\n' + rest)


def test_a_remark_may_have_several_lines():
    assert types_of(read_yard(b'track,type,note\n1,A,"x,\ny"\n1,B,\n')) == {"1": ["A", "B"]}


def test_the_first_sheet_with_a_yard_is_used_and_named():
    data = as_xlsx(ROWS, Notes=[["Call the workshop"]], Template=ROWS[:1])
    yard = read_yard(data)
    assert (types_of(yard), yard.reading.sheet) == (TRACKS, "Yard")
    assert "read from Yard" in yard.warnings[0].message
    assert read_yard(data, sheet="yard").warnings == ()
    with pytest.raises(InputError, match="Choose from: Notes, Template, Yard"):
        read_yard(data, sheet="Monday")


def test_json_may_map_tracks_to_types():
    data = json.dumps({"1": [7, None, 7], "2": ["A", None], "3": [], "4": None}).encode()
    assert types_of(read_yard(data)) == {"1": ["7", "", "7"], "2": ["A", ""]}


def test_json_with_several_maps_needs_its_key():
    data = json.dumps({"goal": {"1": ["B"]}, "now": {"stock": TRACKS}}).encode()
    with pytest.raises(InputError, match=r"sheet='KEY': goal, now\.stock"):
        read_yard(data)
    assert types_of(read_yard(data, sheet="stock")) == TRACKS


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "is a PDF"),
        (b"<html><p>Log in", "web page with no table"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b'{"1": ["A"], "1": ["B"]}', "stands twice"),
        (b'[{"track": 1,', "not valid JSON"),
        (b'// exported\n[{"track": 1}]', "begins with a comment"),
        (b"track,type\n1," + b"A" * 140_000, "row 2: a cell is longer than the limit of 131,072"),
        (b'<?xml version="1.0"?><yard/>', "XML of an unknown kind"),
        (b"track,type\n", "no car"),
        (b"track,car\n1,2\n", "no type column was found. Add one"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_no_yard_list_is_refused(data, says):
    with pytest.raises(InputError, match=says):
        read_yard(data)


def test_paths_that_cannot_be_read_are_named(tmp_path):
    for path, says in ((tmp_path / "gone.csv", "gone.csv: there is no"), (tmp_path, "a folder")):
        with pytest.raises(InputError, match=says):
            read_yard(path)


def zip_bomb():
    out = io.BytesIO()
    archive = zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/worksheets/sheet1.xml", "w") as part:
        for _ in range(501):
            part.write(bytes(2**20))
    return out.getvalue()


def stray_cell(row, column):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["track", "type"])
        sheet.write(row, column, "x")
    return out.getvalue()


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: b" " * (50 * 2**20 + 1), "50 MB"),
        (zip_bomb, "500 MB unpacked"),
        (lambda: b"track,type\n" + b"1,A\n" * 200_001, "200,000 cars"),
        (lambda: json.dumps({"1": ["A"] * 200_001}).encode(), "200,000 cars"),
        (lambda: b"<table>" + b"<tr>" * 200_002, "200,001 rows"),
        (lambda: b"<Workbook>" + b"<Row></Row>" * 200_002, "200,001 rows"),
        (lambda: b"track  type\n" + b"1      A\n" * 200_001, "200,001 rows"),
        (lambda: b"[" * 51 + b"]" * 51, "50 levels"),
        (lambda: b"[" * 100_000, "50 levels"),
        (lambda: stray_cell(1_000_000, 3), "250,000 rows"),
        (lambda: stray_cell(9_000, 16_000), "10,000,000 cells"),
    ],
)
def test_each_limit_is_named(make, limit):
    with pytest.raises(InputError, match=limit):
        read_yard(make())


def test_records_may_be_maps_named_tuples_or_a_query():
    Record = collections.namedtuple("Record", ROWS[0])
    database = sqlite3.connect(":memory:")
    database.execute("create table cars (track, position, car, type)")
    database.executemany("insert into cars values (?, ?, ?, ?)", ROWS[1:])
    forms = (
        (Record(*row)._asdict() for row in ROWS[1:]),
        [Record(*row) for row in ROWS[1:]],
        database.execute("select * from cars"),
    )
    assert [read_records(form) for form in forms] == [read_yard(as_csv(ROWS))] * 3
    database.close()


def test_records_keep_their_dates_and_gaps():
    arrived = datetime.datetime(2026, 3, 4, 7, 30)
    yard = read_records(
        [{"Line": 1.0, "type": float("nan"), "since": arrived}], columns={"track": "Line"}
    )
    assert (types_of(yard), yard.cars[0].since) == ({"1": [""]}, arrived.date())


@pytest.mark.parametrize(
    ("data", "headers", "columns"),
    [
        (b"Track,Type,Track\n1,A,2\n", ["Track#1", "Type", "Track#2"], ["type", "track"]),
        (b"Track,Car\n,Type\n1,A\n", ["Track", "Car Type"], ["type", "track"]),
        (b"x,type\nTrack 1\n7,A\n", ["x", "type"], ["type"]),
        (b"1,A\n1,B\n", ["1", "A", "#1", "#2"], []),
        (b"Track 1,Track 2\nA,B\n", [], []),
    ],
)
def test_a_preview_offers_names_that_pick_out_a_column(data, headers, columns):
    top = preview(Source("list", data), None, None, ReadOptions().wanted())
    assert (top.headers, {*top.columns}) == (headers, {*columns})


TABLE = "<table><tr><th>track<th>type<tr><td>1<td>A<tr><td>1<td>B</table>"


@pytest.mark.parametrize(
    "page",
    [
        f"<!doctype html><title>Yard</title><section>{TABLE}</section>",
        f"<html><head><meta charset=utf-8><main>{TABLE}</main>",
        "<html><table><tr><th>track<th>type<tr><td>1<td>A</table></html><table><tr><td>1<td>B</table>",
        "<table><tr><th>track<th>type<th>note<tr><td>1<td>A<td><strike>old<tr><td>1<td>B</table>",
        "<table><tr><th>track<th>type<th>note<tr><td>1<td>A<td><button>edit<tr><td>1<td>B</table>",
    ],
)
def test_a_web_page_may_leave_tags_open_or_go_on_after_its_end(page):
    yard = read_yard(page.encode())
    assert (types_of(yard), yard.warnings) == ({"1": ["A", "B"]}, ())
