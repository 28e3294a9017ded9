"""Writes rows into a workbook."""

import datetime
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import xlsxwriter

from railpull._report.text import width

_WIDEST = 70
_LINE = 15  # points
_TIMES = {
    datetime.date: "yyyy-mm-dd",
    datetime.datetime: "yyyy-mm-dd hh:mm",
    datetime.time: "hh:mm",
    datetime.timedelta: "[h]:mm",
}

Rows = Iterable[Sequence[Any]]


def workbook_bytes(sheets: Mapping[str, Rows], *, headed: bool = False) -> bytes:
    """Text is always written as text, so it turns into no formula, link or number."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "remove_timezone": True}) as book:
        looks: dict[str | type, dict[str, Any]] = {
            "text": {"num_format": "@", "text_wrap": headed},
            "title": {"num_format": "@", "bold": headed},
            "header": {"num_format": "@", "bold": True, "bottom": 1},
            "number": {"align": "left" if headed else "right"},
            "long number": {"num_format": "0"},  # or a car number shows as 3.18E+11
            **{kind: {"num_format": form, "align": "left"} for kind, form in _TIMES.items()},
        }
        formats = {name: book.add_format({"valign": "top", **look}) for name, look in looks.items()}
        for name, rows in sheets.items():
            _fill(book.add_worksheet(name), rows, formats, headed)
    return out.getvalue()


def _fill(sheet: Any, rows: Rows, formats: dict[Any, Any], headed: bool) -> None:
    widths: dict[int, int] = {}
    for at, row in enumerate(rows):
        filled = {column: cell for column, cell in enumerate(row) if cell not in (None, "")}
        look = "header" if headed and not at else "text" if len(filled) > 1 else "title"
        for column, cell in filled.items():
            _write(sheet, (at, column), cell, formats, look)
            if len(filled) > 1:  # a title may run over
                widths[column] = max(widths.get(column, 6), width(str(cell)))
        if headed and look == "text" and (longest := max(map(width, map(str, row)))) > _WIDEST:
            sheet.set_row(at, _LINE * (longest // (_WIDEST - 8) + 1))
    for column, widest in widths.items():
        sheet.set_column(column, column, min(widest, _WIDEST) + 2)
    if headed:
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)


def _write(sheet: Any, at: tuple[int, int], cell: Any, formats: dict[Any, Any], look: str) -> None:
    if isinstance(cell, bool):
        sheet.write_boolean(*at, cell)
    elif isinstance(cell, int | float) and abs(cell) < 1e15:
        sheet.write_number(*at, cell, formats["number" if cell < 1e9 else "long number"])
    elif type(cell) in _TIMES:
        sheet.write_datetime(*at, cell, formats[type(cell)])
    elif (text := str(cell)).startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would pass this on as its own markup for rich text.
        sheet.write_rich_string(*at, text[0], text[1], text[2:], formats[look])
    else:
        sheet.write_string(*at, text, formats[look])
