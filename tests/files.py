"""Writes rows in each of the forms that railpull reads."""

import csv
import datetime
import io
import json
import struct
import unicodedata
import zipfile
from html import escape
from itertools import zip_longest

import pytest

from railpull import InputError
from railpull._model.messages import as_flag, worded
from railpull._model.names import check_digit

HEADER = ["track", "position", "car", "type"]


def number(serial):
    """A European car number with a right check digit."""
    digits = f"31805377{serial:03}"
    return f"{digits}{check_digit(digits)}"


def rows_of(tracks):
    """A header and a row for each car, from types by track."""
    places = [(name, *place) for name, row in tracks.items() for place in enumerate(row, 1)]
    return [HEADER, *([t, at, number(n), kind] for n, (t, at, kind) in enumerate(places, 1))]


def types_of(yard):
    return {track.name: [car.type for car in track.cars] for track in yard.tracks}


def as_csv(rows, separator=",", encoding="utf-8", line_end="\n"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=line_end).writerows(rows)
    return out.getvalue().encode(encoding)


def as_json(rows):
    return json.dumps([dict(zip(rows[0], r, strict=True)) for r in rows[1:]], default=str).encode()


def as_xlsx(rows, merged=(), **more_sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in {**more_sheets, "Yard": rows}.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append([None if cell == "" else cell for cell in row])
    for cells in merged:
        sheet.merge_cells(cells)
    return _saved(book)


def as_xls(rows):
    import xlwt

    book = xlwt.Workbook()
    sheet, dated = book.add_sheet("Yard"), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell, *[dated] * isinstance(cell, datetime.date))
    return _saved(book)


def as_ods(rows, merged=()):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    book, table = OpenDocumentSpreadsheet(), Table(name="Yard")
    for row in rows:
        table.addElement(line := TableRow())
        for cell in row:
            if isinstance(cell, int | float):
                line.addElement(TableCell(valuetype="float", value=cell))
            else:
                line.addElement(own := TableCell(valuetype="string"))
                own.addElement(P(text=str(cell)))
    for cells in merged:  # such as B3:B4
        first = table.childNodes[int(cells[1]) - 1].childNodes[ord(cells[0]) - ord("A")]
        first.setAttribute("numberrowsspanned", int(cells[4]) - int(cells[1]) + 1)
    book.spreadsheet.addElement(table)
    return _saved(book)


def as_html(rows):
    cells = ("".join(f"<td>{escape(str(cell))}</td>" for cell in row) for row in rows)
    body = "".join(f"<tr>{row}</tr>\n" for row in cells)
    return f'<html><meta charset="utf-8"><table>{body}</table></html>'.encode()


def as_xml_2003(rows):
    def cell(value):
        kind = "Number" if isinstance(value, int | float) else "String"
        return f'<Cell><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>'

    return xml_2003("".join(f"<Row>{''.join(map(cell, row))}</Row>\n" for row in rows))


def xml_2003(table, styles=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?>\n<Workbook xmlns="{space}" xmlns:ss="{space}">{styles}'
        f'<Worksheet ss:Name="Yard"><Table>{table}</Table></Worksheet></Workbook>'
    ).encode()


def as_report(rows, gap=2):
    """Lined up with spaces, and numbers to the right. A row of one cell runs across the page."""

    def width(cell):
        return sum(1 + (unicodedata.east_asian_width(letter) == "W") for letter in str(cell))

    def padded(cell, room):
        spaces = " " * (room - width(cell))
        return f"{spaces}{cell}" if isinstance(cell, int) else f"{cell}{spaces}"

    full = [row for row in rows if len(row) > 1]
    widths = [max(map(width, column)) for column in zip_longest(*full, fillvalue="")]
    return "".join(
        (" " * gap).join(map(padded, row, widths)).rstrip() + "\n" for row in rows
    ).encode()


def with_part(data, name, change):
    """A zipped workbook, one of whose parts has gone through `change`."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return out.getvalue()


def warnings_of(result):
    """As the command line words them."""
    return " ".join(worded(warning.message, as_flag) for warning in result.warnings)


def refusal_of(read, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return worded(caught.value.message, as_flag)


def _saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def sheets_of(data):
    import openpyxl

    return {sheet.title: list(sheet.rows) for sheet in openpyxl.load_workbook(io.BytesIO(data))}


def as_xlsb(cells):
    """The least that calamine takes for an xlsb. `cells` has texts by row and column, from 0."""

    def record(kind, content=b""):
        head = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return head + bytes([len(content)]) + content

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(148, bytes(16)) + record(145)
    for (row, column), words in sorted(cells.items()):
        sheet += record(0, struct.pack("<I", row) + bytes(21))
        sheet += record(6, struct.pack("<II", column, 0) + text(words))
    link = '<Relationships><Relationship Id="r1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    book = record(156, bytes(8) + text("r1") + text("Yard")) + record(144) + record(132)
    parts = {
        "_rels/.rels": link.format(kinds + "officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": book,
        "xl/_rels/workbook.bin.rels": link.format(kinds + "worksheet", "worksheets/sheet1.bin"),
        "xl/worksheets/sheet1.bin": sheet + record(146),
    }
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()
