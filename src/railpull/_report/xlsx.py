"""Writes rows into a workbook."""

import datetime
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import xlsxwriter

from railpull._report.measure import width

_WIDEST = 70


def workbook_bytes(sheets: Mapping[str, Iterable[Sequence[Any]]], *, headed: bool = False) -> bytes:
    """Text is always written as text, so it turns into no formula, link or number."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "remove_timezone": True}) as book:
        plain = book.add_format({"num_format": "@", "valign": "top", "text_wrap": headed})
        bold = book.add_format({"num_format": "@", "bold": True, "bottom": 1})
        number = book.add_format({"valign": "top", "align": "left" if headed else "right"})
        long_number = book.add_format({"num_format": "0"})  # or a car number shows as 3.18E+11
        times = {
            kind: book.add_format({"num_format": pattern, "valign": "top", "align": "left"})
            for kind, pattern in (
                (datetime.date, "yyyy-mm-dd"),
                (datetime.datetime, "yyyy-mm-dd hh:mm"),
                (datetime.time, "hh:mm"),
                (datetime.timedelta, "[h]:mm"),
            )
        }
        for name, rows in sheets.items():
            sheet, widths = book.add_worksheet(name), dict[int, int]()
            for at, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if cell is None or cell == "":
                        continue
                    if isinstance(cell, bool):
                        sheet.write_boolean(at, column, cell)
                    elif isinstance(cell, int | float) and abs(cell) < 1e15:
                        sheet.write_number(at, column, cell, number if cell < 1e9 else long_number)
                    elif type(cell) in times:
                        sheet.write_datetime(at, column, cell, times[type(cell)])
                    else:
                        sheet.write_string(
                            at, column, str(cell), bold if headed and not at else plain
                        )
                    if headed or any(row[column + 1 :]) or column:  # a title may run over
                        widths[column] = max(widths.get(column, 6), width(str(cell)))
            for column, widest in widths.items():
                sheet.set_column(column, column, min(widest, _WIDEST) + 2)
            if headed:
                sheet.freeze_panes(1, 0)
                sheet.repeat_rows(0)
                sheet.set_landscape()
                sheet.fit_to_pages(1, 0)
    return out.getvalue()
