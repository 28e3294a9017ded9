"""What a workbook shows besides its values, in each of its formats."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from files import (
    as_ods,
    as_xls,
    as_xlsb,
    as_xlsx,
    refusal_of,
    types_of,
    warnings_of,
    with_part,
    xml_2003,
)

from railpull import read_order, read_yard
from railpull._read.cells.workbooks.number_formats import shown

HEADER = ["track", "car", "type", "hold"]
SHEET = "xl/worksheets/sheet1.xml"


def xlsx(change, rows=(HEADER, [1, 570, "A"], [1, 571, "B"])):
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(rows)))
    change(book.active)
    book.save(out := io.BytesIO())
    return out.getvalue()


def xls(change):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Yard", cell_overwrite_ok=True)
    for at, row in enumerate([HEADER, [1, 570, "A"], [1, 571, "B"]]):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell)
    change(sheet)
    book.save(out := io.BytesIO())
    return out.getvalue()


def ods(last_row, styles=""):
    data = as_ods([HEADER, [1, 570, "A"]])
    spaces = 'xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0"'
    data = with_part(
        data,
        "content.xml",
        lambda x: x.replace(b"</table:table>", last_row.encode() + b"</table:table>"),
    )
    own = f"<office:automatic-styles {spaces}>{styles}</office:automatic-styles><office:body>"
    return with_part(data, "content.xml", lambda x: x.replace(b"<office:body>", own.encode()))


def ods_row(car="571", last="", row="", style=""):
    cells = [
        f'<table:table-cell office:value-type="float" office:value="{int(text)}" {style}>'
        f"<text:p>{text}</text:p></table:table-cell>"
        for text in ("1", car)
    ]
    kind = "<table:table-cell><text:p>B</text:p></table:table-cell>"
    return f"<table:table-row {row}>{''.join(cells)}{kind}{last}</table:table-row>"


def xml(row="", car="", last="", styles=""):
    def cells(*texts):
        return "".join(f'<Cell><Data ss:Type="String">{text}</Data></Cell>' for text in texts)

    number = f'<Cell {car}><Data ss:Type="Number">571</Data></Cell>'
    rows = f"<Row>{cells(*HEADER)}</Row><Row>{cells(1, 570, 'A')}</Row>"
    own = f"<Row {row}>{cells(1)}{number}{cells('B')}{last}</Row>"
    return xml_2003(rows + own, f'<Styles><Style ss:ID="s">{styles}</Style></Styles>')


def html(last_row):
    top = "<style>.gone {text-decoration: line-through}</style><table><tr><th>" + "<th>".join(
        HEADER
    )
    return f"<html>{top}<tr><td>1<td>570<td>A{last_row}</table>".encode()


def setting(cell, **attributes):
    return lambda sheet: [setattr(sheet[cell], *pair) for pair in attributes.items()]


def rich_text():
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([HEADER, [1, 570, "A"], [1, 571]]):
            sheet.write_row(at, 0, row)
        sheet.write_rich_string(2, 2, book.add_format({"font_strikeout": True}), "B", " ", "C")
    return out.getvalue()


def without_references(data):
    """As some libraries write it: with a prefix on each tag, and no r on rows and cells."""

    def change(part):
        part = re.sub(rb' r="\w+"', b"", part).replace(b"xmlns=", b"xmlns:x=")
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", part)

    return with_part(data, SHEET, change)


ERRORS = {
    "xlsx": lambda: xlsx(setting("D3", value="#REF!")),
    "xlsx without references": lambda: without_references(xlsx(setting("D3", value="#REF!"))),
    "xls": lambda: xls(lambda sheet: sheet.row(2).set_cell_error(3, "#REF!")),
    "ods": lambda: ods(
        ods_row(last='<table:table-cell office:value="0"><text:p>#REF!</text:p></table:table-cell>')
    ),
    "xml": lambda: xml(last='<Cell><Data ss:Type="Error">#REF!</Data></Cell>'),
    "html": lambda: html("<tr><td>1<td>571<td>B<td>#REF!"),
}
UNSAVED = {
    "xlsx": lambda: xlsx(setting("D3", value="=A1")),
    "ods": lambda: ods(ods_row(last='<table:table-cell table:formula="of:=[.A1]"/>')),
    "xml": lambda: xml(last='<Cell ss:Formula="=R1C1"/>'),
}
STRUCK = {
    "xlsx": lambda: xlsx(setting("B3", font=openpyxl.styles.Font(strike=True))),
    "xlsx rich text": rich_text,
    "xls": lambda: xls(lambda sheet: sheet.write(2, 1, 571, xlwt.easyxf("font: struck_out on"))),
    "ods": lambda: ods(
        ods_row(style='table:style-name="s"'),
        '<style:style style:name="s">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>',
    ),
    "xml": lambda: xml(car='ss:StyleID="s"', styles='<Font ss:StrikeThrough="1"/>'),
    "html": lambda: html("<tr><td>1<td><s>571</s><td>B"),
    "html by class": lambda: html('<tr class="gone"><td>1<td>571<td>B'),
}
HIDDEN = {
    "xlsx": lambda: xlsx(lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True)),
    "xls": lambda: xls(lambda sheet: setattr(sheet.row(2), "hidden", 1)),
    "ods": lambda: ods(ods_row(row='table:visibility="filter"')),
    "xml": lambda: xml(row='ss:Hidden="1"'),
    "html": lambda: html('<tr style="display:none"><td>1<td>571<td>B'),
}
PADDED = {
    "xlsx": lambda: xlsx(setting("B3", number_format="000000")),
    "xls": lambda: xls(lambda sheet: sheet.write(2, 1, 571, xlwt.easyxf(num_format_str="000000"))),
    "ods": lambda: ods(ods_row(car="000571")),
    "xml": lambda: xml(car='ss:StyleID="s"', styles='<NumberFormat ss:Format="000000"/>'),
}


@pytest.mark.parametrize("form", ERRORS)
def test_an_error_under_hold_is_refused(form):
    assert "cell D3, under hold, holds the error #REF!" in refusal_of(read_yard, ERRORS[form]())


@pytest.mark.parametrize("form", UNSAVED)
def test_a_formula_with_no_saved_value_under_hold_is_refused(form):
    assert "cell D3, under hold, holds a formula with no" in refusal_of(read_yard, UNSAVED[form]())


def test_a_formula_whose_saved_value_is_empty_is_no_error():
    saved = b'<c r="D3" t="str"><f>A1</f><v></v></c>'
    data = with_part(UNSAVED["xlsx"](), SHEET, lambda x: re.sub(rb'<c r="D3".*?</c>', saved, x))
    assert (len(read_yard(data).cars), read_yard(data).warnings) == (2, ())


def test_a_last_row_of_errors_is_not_lost_from_an_order():
    data = as_xlsx([["type", "quantity"], ["A", 1], ["#SPILL!", "#REF!"]])
    assert "row 3: cell A3, under type, holds the error #SPILL!" in refusal_of(read_order, data)


@pytest.mark.parametrize(("forms", "form"), [(f, name) for f in (STRUCK, HIDDEN) for name in f])
def test_struck_and_hidden_cars_keep_their_place_and_are_named(forms, form):
    yard = read_yard(forms[form]())
    how = "struck through" if forms is STRUCK else "in hidden rows"
    assert len(yard.cars) == 2
    assert f"{how}, but are read as standing in the yard: 571." in warnings_of(yard)


def test_a_struck_order_line_is_told():
    data = xlsx(setting("A2", font=openpyxl.styles.Font(strike=True)), [["B", 2], ["A", 1]])
    assert 'row 2: "A | 1" is struck through' in warnings_of(read_order(data))


@pytest.mark.parametrize("form", PADDED)
def test_a_number_keeps_the_zeros_of_its_format(form):
    assert [car.id for car in read_yard(PADDED[form]()).cars] == ["570", "000571"]


def test_tracks_that_only_a_format_tells_apart_stay_apart():
    data = xlsx(setting("A3", number_format="0.00"), [HEADER, [4.1, 1, "A"], [4.1, 2, "B"]])
    assert types_of(read_yard(data)) == {"4.1": ["A"], "4.10": ["B"]}


@pytest.mark.parametrize(
    ("value", "code", "expected"),
    [
        (318053776148, r"00\ 00\ 0000\ 000\-0", "31 80 5377 614-8"),
        (7, '"S-"0', "S-7"),
        (1234567, "000", 1234567),
        (15.746, "0.00", 15.746),
        (318053776148, "0.00", 318053776148),
        (1250, "#,##0", 1250),
        (40, '0 "ft"', 40),
        (5, '"$"0', 5),
    ],
)
def test_a_format_may_add_to_a_name_but_never_changes_an_amount(value, code, expected):
    assert shown(float(value), code) == expected


@pytest.mark.parametrize("form", [as_xlsx, as_xls])
def test_a_track_that_has_become_a_date_is_told(form):
    data = form([HEADER, ["1-2", 1, "A"], [datetime.date(2026, 1, 2), 2, "B"]])
    assert "row 3: the track 2026-01-02 is a date" in warnings_of(read_yard(data))


@pytest.mark.parametrize("code", ["[h]:mm", "yyyy-mm-dd"])
@pytest.mark.parametrize("value", [318053776148, -1e12, 1e300])
def test_a_number_that_is_no_date_survives_a_dates_format(code, value, capfd):
    yard = read_yard(
        xlsx(
            setting("E3", value=value, number_format=code),
            [[*HEADER, "x"], [1, 1, "A"], [1, 2, "B"]],
        )
    )
    assert (float(dict(yard.cars[1].other)["x"]), capfd.readouterr().err) == (value, "")


def test_a_far_cell_takes_no_room_in_an_xls_or_an_ods():
    gap = '<table:table-row table:number-rows-repeated="1048000"/>'
    far = '<table:table-cell table:number-columns-repeated="16000"/>'
    far += "<table:table-cell><text:p>x</text:p></table:table-cell>"
    in_ods = ods(f"{ods_row()}{gap}<table:table-row>{far}</table:table-row>")
    for data in (in_ods, xls(lambda sheet: sheet.write(65_535, 255, "x"))):
        assert types_of(read_yard(data)) == {"1": ["A", "B"]}


def test_a_cell_that_an_ods_repeats_past_the_limit_is_refused():
    data = ods(ods_row(row='table:number-rows-repeated="99999999"'))
    assert "the limit is" in refusal_of(read_yard, data)


def test_a_far_cell_in_an_xlsx_is_named_and_spoils_only_its_own_sheet():
    assert "as far as cell C1048576" in refusal_of(read_yard, xlsx(setting("C1048576", value="x")))
    for place in (0, 1):
        data = xlsx(
            lambda sheet, at=place: sheet.parent.create_sheet("Notes", at).cell(1_048_576, 1, "x")
        )
        assert len(read_yard(data).cars) == 2


def test_a_password_is_not_called_damage():
    shell = (
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600) + "EncryptedPackage".encode("utf-16-le")
    )
    in_ods = with_part(as_ods([HEADER]), "META-INF/manifest.xml", lambda x: x + b"encryption-data")
    # The record that follows the first of an xls gives way to one that says "encrypted".
    in_xls = as_xls([HEADER]).replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x01\x00", 1)
    for data in (shell, in_ods, in_xls):
        assert "has a password" in refusal_of(read_yard, data)


def test_a_list_of_tracks_may_be_another_sheet():
    yard = read_yard(as_xlsx([HEADER, [1, 1, "A"]], Tracks=[["track", "ends"], [1, "both"]]))
    assert (yard.tracks[0].ends, yard.warnings) == ("both", ())


def test_a_web_page_may_span_cells_and_name_its_tracks_in_headings():
    spans = (
        "<tr><td rowspan=2>2<td>7<td><b>B</b><i hidden>02</i><tr><td>8<td>C&amp;D<script>1</script>"
    )
    assert types_of(read_yard(html(spans))) == {"1": ["A"], "2": ["B", "C&D"]}
    table = "<table><tr><th>Gattung<tr><td>{}</table>"
    page = f'<meta charset="windows-1250"><h2>Tor: Łódź</h2>{table}<h2>Tor 2</h2>{table}'
    yard = read_yard(page.format("A", "B").encode("cp1250"))
    assert (types_of(yard), yard.warnings) == ({"2": ["B"], "Łódź": ["A"]}, ())


def test_xml_of_2003_may_skip_and_merge_cells():
    data = xml().replace(b'<Cell><Data ss:Type="String">1<', b'<Cell ss:MergeDown="1"><Data>1<', 1)
    data = data.replace(
        b'<Cell><Data ss:Type="String">1</Data></Cell><Cell >', b'<Cell ss:Index="2">'
    )
    assert [(car.id, car.type) for car in read_yard(data).track("1").cars] == [
        ("570", "A"),
        ("571", "B"),
    ]


def test_no_entity_is_resolved(tmp_path):
    (own := tmp_path / "own.txt").write_text("Zas")
    doctype = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{own.as_uri()}">]>'.encode()
    data = xml().replace(b"<Workbook", doctype + b"<Workbook").replace(b">B<", b">&e;<")
    assert "declares XML entities" in refusal_of(read_yard, data)
    assert "Zas" not in str(types_of(read_yard(doctype + html("<tr><td>1<td>2<td>&e;"))))


def test_a_workbook_that_promises_too_many_texts_is_refused():
    with zipfile.ZipFile(io.BytesIO(data := rich_text())) as archive:
        assert b"uniqueCount" in archive.read("xl/sharedStrings.xml")
    more = with_part(
        data,
        "xl/sharedStrings.xml",
        lambda x: x.replace(b'uniqueCount="', b'uniqueCount="99999999999'),
    )
    assert "too many cells" in refusal_of(read_yard, more)


def test_an_xlsb_is_measured_before_it_is_read():
    cells = {(0, 0): "track", (0, 1): "type", (1, 0): "1", (1, 1): "A"}
    assert types_of(read_yard(as_xlsb(cells))) == {"1": ["A"]}
    assert "as far as cell XFD1000" in refusal_of(read_yard, as_xlsb(cells | {(999, 16_383): "x"}))
