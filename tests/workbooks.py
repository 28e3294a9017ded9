"""A small workbook, which tests decorate as a keeper would."""

import io

import xlsxwriter

HEADER = ["track", "position", "car", "type", "tons"]
# Rows 2 to 7. The cars of type A are in rows 2, 4 and 7.
CARS = [
    ["1", 1, "71", "A", 10],
    ["1", 2, "72", "B", 20],
    ["1", 3, "73", "A", 30],
    ["1", 4, "74", "C", 40],
    ["2", 1, "75", "B", 50],
    ["2", 2, "76", "A", 60],
]
FORM = [*CARS[:4], ["1", 5], *CARS[4:], ["2", 3]]


def workbook(decorate, rows=CARS, header=HEADER):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet("The yard")
        for at, row in enumerate([header, *rows]):
            sheet.write_row(at, 0, row)
        decorate(book, sheet)
    return out.getvalue()


def column(sheet, letter):
    return [cell.value for cell in sheet[letter][1:]]
