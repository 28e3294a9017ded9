"""An xlsx: the values come from calamine, and what it leaves out from a scan of each sheet."""

import functools
import io
import zipfile
from collections.abc import Iterator
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from railpull._model.errors import InputError
from railpull._model.yard import Notice
from railpull._read.cells import limits
from railpull._read.cells.grid import Book, Grid, Looks, place_of
from railpull._read.cells.sheet_builder import Merge, with_merges
from railpull._read.cells.source import Source
from railpull._read.cells.workbooks.number_formats import shown
from railpull._read.cells.workbooks.xlsx_parts import Package
from railpull._read.cells.workbooks.xlsx_scan import Scan, chunks_of, without_false_dates

_BINARY = (
    ": in an xlsb, error cells, formats and hidden or struck rows cannot be seen. "
    "Save it as xlsx to have them checked."
)


def open_xlsx(source: Source, archive: zipfile.ZipFile) -> Book:
    package = None if "xl/workbook.bin" in archive.namelist() else Package(source.name, archive)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
    names = sorted((sheet.name for sheet in sheets), key=hidden.__contains__)
    spent = 0

    def grid(name: str) -> Grid:
        nonlocal spent
        place = place_of(source.name, name if len(names) > 1 else "")
        scan = Scan(place, package)
        if package:
            scan.read(package.sheets[name])
        if (spent := spent + scan.height * scan.width) > 2 * limits.CELLS:
            raise limits.too_many_cells(place)
        own = _mended(package, name) if package and scan.has_false_dates else workbook
        sheet = own.get_sheet_by_name(name)
        merges = [
            Merge(top + 1, left, bottom + 1)
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()
            if bottom > top
        ]
        height = max([sheet.end[0] + 1 if sheet.end else 0, *scan.errors])
        looks = Looks(scan.hidden_rows, scan.struck_cells)
        return Grid(
            place,
            lambda: with_merges(_rows(sheet, scan, height), merges),
            height,
            "sheet",
            name,
            looks=looks,
        )

    warnings = () if package else (Notice("xlsb", place_of(source.name) + _BINARY),)
    grids = {name: functools.partial(grid, name) for name in names}
    return Book(source.name, "xlsx", grids, warnings=warnings, hidden=hidden)


def _rows(sheet: Any, scan: Scan, height: int) -> Iterator[tuple[int, list[Any]]]:
    """The rows from A1 on."""
    width, values = (sheet.end[1] + 1, sheet.iter_rows()) if sheet.end else (0, iter(()))
    for number in range(1, height + 1):
        row = _next_row(values, scan.place)
        if len(row) < width:
            row = [""] * (width - len(row)) + row
        for column, code in scan.formats.get(number, ()):
            if column < width and type(row[column]) in (float, int):
                row[column] = shown(float(row[column]), code)
        for column, error in scan.errors.get(number, ()):
            row += [""] * (column + 1 - len(row))
            row[column] = error
        yield number, row


def _next_row(values: Iterator[list[Any]], place: str) -> list[Any]:
    try:
        return next(values, [])
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        remedy = "Open it in a spreadsheet program, and save it as xlsx or CSV."
        raise InputError(place + f": a cell cannot be read ({str(error)[:80]}). {remedy}") from None


def _mended(package: Package, name: str) -> CalamineWorkbook:
    """A copy in which the numbers that can be no date have lost their date format."""
    out, own = io.BytesIO(), package.sheets[name]
    others = {*package.sheets.values()} - {own}
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for part in dict.fromkeys(package.archive.namelist()):
            with copy.open(part, "w") as stream:
                if part == own:
                    chunks = chunks_of(package, part)
                    stream.writelines(without_false_dates(chunk, package) for chunk in chunks)
                elif part not in others and part.endswith((".xml", ".rels")):
                    stream.write(package.archive.read(part))
    return CalamineWorkbook.from_filelike(io.BytesIO(out.getvalue()))
