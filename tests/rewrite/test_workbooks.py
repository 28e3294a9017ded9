"""In an xlsx file, apply takes away the pulled cars and nothing else. They are those of type A."""

import io
import re
import zipfile

import openpyxl
import pytest
from files import as_xlsx
from workbooks import CARS, FORM, HEADER, column, workbook

PIXEL = bytes.fromhex(
    "89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c489"
    "0000000d49444154789c63f8cfc0f01f00050001ff89993d1d0000000049454e44ae426082"
)


@pytest.fixture
def pulled(applied):
    def pull(decorate, rows=CARS, order=None, header=HEADER):
        pull.before = workbook(decorate, rows, header)
        pull.data = applied(pull.before, order or {"A": 3}, "xlsx")
        pull.book = openpyxl.load_workbook(io.BytesIO(pull.data))
        pull.saved = openpyxl.load_workbook(io.BytesIO(pull.data), data_only=True)["The yard"]
        return pull.book["The yard"]

    return pull


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def with_part(data, name, change):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for part, content in parts(data).items():
            archive.writestr(part, change(content.decode()) if part == name else content)
    return out.getvalue()


def test_the_other_parts_of_the_file_stay_byte_for_byte(pulled, applied):
    def decorate(book, sheet):
        book.add_worksheet("Rates").write("A1", 12.5)
        book.get_worksheet_by_name("Rates").hide()
        sheet.set_column("C:C", 31)

    sheet = pulled(decorate)
    before, after = parts(pulled.before), parts(pulled.data)
    assert list(before) == list(after)
    assert [name for name in before if before[name] != after[name]] == ["xl/worksheets/sheet1.xml"]
    assert (column(sheet, "B"), column(sheet, "C")) == ([1, 2, 1], ["72", "74", "75"])
    assert applied.warnings == ()


def test_formulas_follow_their_cells_and_keep_their_saved_values(pulled, applied):
    def decorate(book, sheet):
        for row, car in enumerate(CARS, 2):
            sheet.write_formula(f"F{row}", f'=E{row}*Sums!$B$1&"E{row}"', None, car[4] * 2)
        sheet.write("F1", "fee")
        sheet.write_row("A8", ["Total", None, None, None, "=SUM(E2:E7)"])
        sums = book.add_worksheet("Sums")
        sums.write_column("A1", ["=SUM('The yard'!$E$2:$E$5)+E5", "='The yard'!C6", "=LOG10(tons)"])
        sums.write_array_formula("A4:A4", "{=SUM('The yard'!E2:E7*2)}")
        book.define_name("tons", "='The yard'!$E$2:$E$7")
        sheet.print_area("A1:F8")

    sheet = pulled(decorate)
    fees = [f'=E{new}*Sums!$B$1&"E{old}"' for new, old in ((2, 3), (3, 5), (4, 6))]
    assert (column(sheet, "F")[:3], column(pulled.saved, "F")[:3]) == (fees, [40, 80, 100])
    assert sheet["E5"].value == "=SUM(E2:E4)"
    *sums, array = (cell.value for cell in pulled.book["Sums"]["A"])
    assert sums == ["=SUM('The yard'!$E$2:$E$3)+E5", "='The yard'!C4", "=LOG10(tons)"]
    assert array.text == "=SUM('The yard'!E2:E4*2)"
    assert pulled.book.defined_names["tons"].value == "'The yard'!$E$2:$E$4"
    assert sheet.print_area == "'The yard'!$A$1:$F$5"
    assert "copied as they were" not in applied.said
    assert "until they are calculated again" in applied.said


def test_a_shared_formula_outlives_its_first_cell(applied):
    def share(xml):
        xml = xml.replace("<f>E2*2</f>", '<f t="shared" si="0" ref="F2:F7">E2*2</f>')
        return re.sub(r"<f>E\d\*2</f>", '<f t="shared" si="0"/>', xml)

    rows = [[*car, f"=E{row}*2"] for row, car in enumerate(CARS, 2)]
    data = with_part(as_xlsx([[*HEADER, "fee"], *rows]), "xl/worksheets/sheet1.xml", share)
    book = openpyxl.load_workbook(io.BytesIO(applied(data, {"A": 3}, "xlsx")))
    assert column(book.active, "F") == ["=E2*2", "=E3*2", "=E4*2"]
    assert "calculated again" not in applied.said


@pytest.mark.parametrize(
    ("rows", "sums"),
    [(CARS, ["=E2", "=F2+E3", "=E4"]), (FORM, ["=E2", "=F2+E3", None, None, None, "=E7"])],
)
def test_running_sums_and_counts_close_up(pulled, rows, sums):
    def decorate(_, sheet):
        sheet.write("F1", "so far")
        for row, car in enumerate(rows, 2):
            if car[1] > 1:
                sheet.write_formula(f"B{row}", f"=B{row - 1}+1", None, car[1])
            if len(car) > 2:
                sheet.write_formula(f"F{row}", f"=F{row - 1}+E{row}" if car[1] > 1 else f"=E{row}")

    sheet = pulled(decorate, rows)
    assert column(sheet, "F")[: len(sums)] == sums
    assert (column(sheet, "B")[:2], column(pulled.saved, "B")[:2]) == ([1, "=B2+1"], [1, 2])


def test_a_formula_on_a_pulled_car_alone_is_named(pulled, applied):
    pulled(lambda book, _: book.add_worksheet("Sums").write("B2", "='The yard'!E4+1"))
    assert pulled.book["Sums"]["B2"].value == "='The yard'!#REF!+1"
    assert "Sums!B2" in applied.said


def test_the_sum_over_an_emptied_track_keeps_a_row_to_add_up(pulled, applied):
    def decorate(book, _):
        book.add_worksheet("Sums").write("A1", "=SUM('The yard'!E6:E7)")

    sheet = pulled(decorate, order={"A": 3, "B": 2})
    assert pulled.book["Sums"]["A1"].value == "=SUM('The yard'!E3:E3)"
    assert (column(sheet, "A"), column(sheet, "C")) == (["1", "2"], ["74", None])
    assert "#REF!" not in applied.said


@pytest.mark.parametrize("rows", [CARS, FORM])
def test_comments_links_formats_and_heights_go_with_their_car(pulled, rows):
    def decorate(book, sheet):
        sheet.write("C2", "71", book.add_format({"bg_color": "#FF0000"}))
        sheet.write_url("C5", "https://example.org/74", book.add_format({"bold": True}), "74")
        sheet.write_url("C4", "https://example.org/73", None, "73")
        sheet.write_comment("C4", "leaves")
        sheet.write_comment("D5", "stays")
        sheet.set_row(4, 45)

    sheet = pulled(decorate, rows)
    cells = [cell for row in sheet for cell in row]
    assert {c.coordinate: c.comment.text for c in cells if c.comment} == {"D3": "stays"}
    links = {c.coordinate: c.hyperlink.target for c in cells if c.hyperlink}
    assert links == {"C3": "https://example.org/74"}
    assert [c.coordinate for c in cells if c.font.b or c.fill.fill_type] == ["C3"]
    assert {at: row.height for at, row in sheet.row_dimensions.items() if row.height} == {3: 45}
    boxes = parts(pulled.data)["xl/drawings/vmlDrawing1.vml"]
    assert re.findall(rb"<x:Row>(\d+)", boxes) == [b"2"]


@pytest.mark.filterwarnings("ignore:.* extension is not supported:UserWarning:openpyxl")
def test_rules_filters_and_page_breaks_shrink_with_the_list(pulled):
    def decorate(book, sheet):
        red = {"type": "formula", "format": book.add_format({"bold": True})}
        sheet.conditional_format("A2:E7", {**red, "criteria": "=$E2>AVERAGE($E$2:$E$7)"})
        sheet.conditional_format("E4", {**red, "criteria": "=$E4>1"})
        sheet.conditional_format("E5:E7", {"type": "data_bar", "data_bar_2010": True})
        sheet.data_validation("D4:D7", {"validate": "custom", "value": "=LEN(D4)=1"})
        sheet.data_validation("E2", {"validate": "list", "source": [10]})
        sheet.autofilter("A1:E7")
        sheet.set_h_pagebreaks([3, 4, 5])

    sheet = pulled(decorate)
    formats = {str(rules.sqref): rules.rules[0].formula for rules in sheet.conditional_formatting}
    assert formats == {"A2:E4": ["$E2>AVERAGE($E$2:$E$4)"], "E3:E4": []}
    assert b">E3:E4</xm:sqref>" in parts(pulled.data)["xl/worksheets/sheet1.xml"]
    rules = [(str(rule.sqref), rule.formula1) for rule in sheet.data_validations.dataValidation]
    assert (rules, sheet.auto_filter.ref) == ([("D3:D4", "LEN(D3)=1")], "A1:E4")
    assert [page_break.id for page_break in sheet.row_breaks.brk] == [2, 3]


@pytest.mark.parametrize(("order", "area"), [({"A": 3}, "A1:E4"), ({"A|B|C": 6}, "A1:E2")])
def test_a_table_shrinks_but_keeps_a_row(pulled, order, area):
    columns = [{"header": title} for title in HEADER]
    sheet = pulled(lambda _, sheet: sheet.add_table("A1:E7", {"columns": columns}), order=order)
    assert (sheet.tables["Table1"].ref, sheet.tables["Table1"].autoFilter.ref) == (area, area)


def test_pictures_and_charts_move_with_their_rows(pulled):
    def decorate(book, sheet):
        for cell in ("F4", "F5", "A10"):
            sheet.insert_image(cell, "dot.png", {"image_data": io.BytesIO(PIXEL)})
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "='The yard'!$E$2:$E$7"})
        sheet.insert_chart("H4", chart)

    pulled(decorate)
    after = parts(pulled.data)
    tops = re.findall(rb"<xdr:from>.*?<xdr:row>(\d+)", after["xl/drawings/drawing1.xml"])
    assert sorted(map(int, tops)) == [2, 2, 6]
    assert b"'The yard'!$E$2:$E$4" in after["xl/charts/chart1.xml"]
    assert after["xl/media/image1.png"] == PIXEL


def test_macros_stay_in_an_xlsm_and_are_named_where_they_cannot(applied):
    data = workbook(lambda book, _: book.add_vba_project(io.BytesIO(b"macros"), is_stream=True))
    kept = parts(applied(data, {"A": 3}, "xlsm"))
    assert (kept["xl/vbaProject.bin"], applied.said) == (b"macros", "")
    assert b"macroEnabled" in kept["[Content_Types].xml"]
    plain = parts(applied(data, {"A": 3}, "xlsx"))
    assert "xl/vbaProject.bin" not in plain and b"macroEnabled" not in plain["[Content_Types].xml"]
    assert "Write .xlsm" in applied.said


@pytest.mark.parametrize("rows", [CARS, FORM])
@pytest.mark.parametrize(("area", "merged"), [("E2:E5", ["E2:E3"]), ("E2:E3", [])])
def test_a_merged_value_is_neither_lost_nor_doubled(pulled, rows, area, merged):
    sheet = pulled(lambda _, sheet: sheet.merge_range(area, 100), rows)
    assert column(sheet, "E")[:2] == [100, None if merged else 40]
    assert column(sheet, "E").count(100) == 1
    assert list(map(str, sheet.merged_cells)) == merged


def test_a_merged_value_stands_once_in_a_csv_unless_it_is_read(applied):
    def decorate(_, sheet):
        sheet.merge_range("E2:E5", 100)
        sheet.merge_range("A2:A5", "1")

    rows = applied(workbook(decorate), {"A": 3}).decode().splitlines()
    assert rows[1:3] == ['"1",1,"72","B",100', '"1",2,"74","C",""']


@pytest.mark.parametrize(("rows", "merged"), [(CARS, "A2:A3"), (FORM, "A2:A6")])
def test_a_track_named_in_a_merged_cell_keeps_its_name(pulled, rows, merged):
    area = "A2:A6" if rows is FORM else "A2:A5"
    sheet = pulled(lambda _, sheet: sheet.merge_range(area, "1"), rows)
    assert (sheet["A2"].value, list(map(str, sheet.merged_cells))) == ("1", [merged])


@pytest.mark.parametrize(("rows", "last"), [(CARS, 4), (FORM, 8)])
def test_ruled_lines_stay_where_they_were(pulled, rows, last):
    def decorate(book, sheet):
        sheet.write("C2", "71", book.add_format({"top": 5}))
        sheet.write(len(rows) - (rows is FORM), 2, "76", book.add_format({"bottom": 5}))

    lines = [
        (c.row, c.border.top.style, c.border.bottom.style) for c in pulled(decorate, rows)["C"]
    ]
    assert [line for line in lines if any(line[1:])] == [(2, "thick", None), (last, None, "thick")]


def test_an_emptied_slot_gets_the_formula_that_empty_slots_have(pulled):
    def decorate(_, sheet):
        sheet.write("F1", "fee")
        for row, car in enumerate(FORM, 2):
            sheet.write_formula(f"F{row}", f"=E{row}*2", None, sum(car[4:]) * 2)

    assert column(pulled(decorate, FORM), "F") == [f"=E{row}*2" for row in range(2, 10)]
    assert column(pulled.saved, "F") == [40, 80, 0, 0, 0, 100, 0, 0]


def test_a_table_alongside_stays_while_the_list_moves_up(pulled):
    def decorate(_, sheet):
        for row, cells in enumerate([["Shift", "Load"], ["Early", "=SUM(E2:E5)"], ["Late", "=H2"]]):
            sheet.write_row(row, 6, cells)
        sheet.merge_range("A9:H9", "Signed")

    sheet = pulled(decorate)
    assert column(sheet, "C")[:4] == ["72", "74", "75", None]
    assert (column(sheet, "G")[:2], column(sheet, "H")[:2]) == (
        ["Early", "Late"],
        ["=SUM(E2:E3)", "=H2"],
    )
    assert (sheet["A9"].value, list(map(str, sheet.merged_cells))) == ("Signed", ["A9:H9"])


def test_cells_and_rows_need_not_say_where_they_stand(applied):
    data = with_part(
        workbook(lambda *_: None), "xl/worksheets/sheet1.xml", lambda x: re.sub(r' r="\w+"', "", x)
    )
    sheet = openpyxl.load_workbook(io.BytesIO(applied(data, {"A": 3}, "xlsx"))).active
    assert (column(sheet, "C"), applied.said) == (["72", "74", "75"], "")


def test_a_package_that_cannot_be_edited_is_written_as_values_and_said_so(applied):
    data = with_part(workbook(lambda *_: None), "[Content_Types].xml", lambda _: "<Types")
    sheet = openpyxl.load_workbook(io.BytesIO(applied(data, {"A": 3}, "xlsx"))).active
    assert column(sheet, "C") == ["72", "74", "75"]
    assert "not its formulas" in applied.said


def ruled_lines(book, sheet):
    sheet.write("C2", "71", book.add_format({"top": 5}))
    sheet.write("C3", "72", book.add_format({"bold": True}))  # which will need a new style
    sheet.write("C7", "76", book.add_format({"bottom": 5}))
    book.add_vba_project(io.BytesIO(b"macros"), is_stream=True)  # whose content type is removed


@pytest.mark.parametrize(
    ("part", "tag", "added"),
    [
        ("xl/styles.xml", "cellXfs", "><!-- note -->"),
        ("xl/styles.xml", "borders", "><!-- note -->"),
        ("xl/styles.xml", "border", "><!-- note -->"),
        ("xl/styles.xml", "borders", "><?tool note?>"),
        ("[Content_Types].xml", "Types", "><!-- note -->"),
        ("xl/styles.xml", "styleSheet", ' xmlns:own="relative/name">'),
    ],
)
def test_xml_that_excel_ignores_changes_nothing(applied, part, tag, added):

    plain = workbook(ruled_lines)
    unusual = with_part(plain, part, lambda xml: re.sub(rf"(<{tag}\b[^>]*)>", rf"\1{added}", xml))
    assert parts(unusual) != parts(plain)
    sheet = openpyxl.load_workbook(io.BytesIO(applied(unusual, {"A": 3}, "xlsx"))).active
    cells = [(c.value, c.border.top.style, c.border.bottom.style) for c in sheet["C"][1:]]
    assert cells == [("72", "thick", None), ("74", None, None), ("75", None, "thick")]
    assert "not its formulas" not in applied.said
