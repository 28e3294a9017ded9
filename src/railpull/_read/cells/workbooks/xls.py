"""An xls of Excel 97 to 2003. xlrd gives its errors and styles, and keeps no empty far cells."""

import functools
import io
from typing import Any

import xlrd

from railpull._read.cells import limits
from railpull._read.cells.grid import Book, Grid, place_of
from railpull._read.cells.parsing import SheetBuilder
from railpull._read.cells.source import Source
from railpull._read.cells.workbooks.number_formats import as_date, shown


class Encrypted(Exception):
    """The workbook has a password."""


def open_xls(source: Source) -> Book:
    try:
        workbook = xlrd.open_workbook(
            file_contents=source.data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # many exports have a flaw that Excel overlooks
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise Encrypted from None
        raise
    # The public way to learn this would load each sheet.
    visibility = zip(workbook.sheet_names(), workbook._sheet_visibility, strict=True)
    hidden = {name for name, is_hidden in visibility if is_hidden}
    names = sorted(workbook.sheet_names(), key=hidden.__contains__)

    def grid(name: str) -> Grid:
        place = place_of(source.name, name if len(names) > 1 else "")
        built = _built(workbook, workbook.sheet_by_name(name), place)
        workbook.unload_sheet(name)
        return built.grid(place, name)

    return Book(source.name, "xls", {n: functools.partial(grid, n) for n in names}, hidden=hidden)


def _built(workbook: Any, sheet: Any, place: str) -> SheetBuilder:
    @functools.cache
    def style(index: int) -> tuple[str, bool]:
        """Its number format, and whether it is struck through."""
        if index >= len(workbook.xf_list):
            return "", False
        own = workbook.xf_list[index]
        form, fonts = workbook.format_map.get(own.format_key), workbook.font_list
        struck = own.font_index < len(fonts) and fonts[own.font_index].struck_out
        return (form and form.format_str) or "", bool(struck)

    if sum(map(sheet.row_len, range(sheet.nrows))) > limits.CELLS:
        raise limits.too_many_cells(place)
    built = SheetBuilder(place)
    for row in range(sheet.nrows):
        for column, value in enumerate(sheet.row_values(row)):
            if value != "":
                code, struck = style(sheet.cell_xf_index(row, column))
                value = _value(sheet.cell_type(row, column), value, code, workbook.datemode)
                built.put(row + 1, column, value, struck)
    built.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
    for top, bottom, left, _ in sheet.merged_cells:
        built.merge(top + 1, left, bottom - top)
    return built


def _value(kind: int, value: Any, code: str, date_mode: int) -> Any:
    if kind == xlrd.XL_CELL_NUMBER:
        return shown(float(value), code)
    if kind == xlrd.XL_CELL_DATE:
        return as_date(value, from_1904=bool(date_mode))
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#ERROR!")
    return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value
