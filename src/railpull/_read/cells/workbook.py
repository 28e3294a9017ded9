"""Sheets of xlsx, xls and ods files."""

import contextlib
import functools
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from railpull._model.errors import InputError
from railpull._read.cells import limits
from railpull._read.cells.grid import Book, Grid, MergedRow, Row, place_of
from railpull._read.cells.ods import Merge, merged_cells
from railpull._read.cells.source import Source

_LAST_ROW = re.compile(rb'.* r="[A-Z]{1,3}(\d{1,9})"[^>/]{0,200}>', re.DOTALL)
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]{0,200}>')
_ODS_GAP = re.compile(rb'rows-repeated="(\d{4,9})"(?:(?!</table:table>).){0,4000}?value-type', re.S)


def open_workbook(source: Source) -> Book:
    with _opening(source):
        kind = _measured_archive(source) if source.data.startswith(b"PK") else "xls"
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        ods_merges = merged_cells(source.data) if kind == "ods" else {}
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)

    def grid(name: str) -> Grid:
        with _opening(source):
            sheet = workbook.get_sheet_by_name(name)
            merges = sheet.merged_cell_ranges or ods_merges.get(name, [])
        place = place_of(source.name, name if len(sheets) > 1 else "")
        return Grid(
            place, lambda: _rows(sheet, merges), sheet.end[0] + 1 if sheet.end else 0, sheet=name
        )

    return Book(source.name, kind, {s.name: functools.partial(grid, s.name) for s in sheets})


def _rows(sheet: Any, merges: list[Merge]) -> Iterator[tuple[int, Row]]:
    """The rows from A1 on. A cell that is merged down over several rows stands in each."""
    if sheet.end is None:
        return
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, _) in merges:
        if bottom > top:
            merged.setdefault(top, []).append((left, bottom))
    carried: dict[int, tuple[Any, int]] = {}
    for at, cells in enumerate(sheet.iter_rows()):
        row = [""] * (sheet.end[1] + 1 - len(cells)) + cells
        if carried:
            carried = {column: held for column, held in carried.items() if held[1] >= at}
            row = MergedRow(row)
            row.merged = frozenset(carried)
            for column, (value, _) in carried.items():
                row[column] = value
        for column, bottom in merged.get(at, ()):
            if column < len(row):
                carried[column] = row[column], bottom
        yield at + 1, row


@contextlib.contextmanager
def _opening(source: Source) -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise InputError(f"{source.name} has a password. Save a copy without one.") from None
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(
            f"{source.name} is damaged, or is not a workbook ({str(error)[:80]}). "
            "Open it in a spreadsheet program, and save it as xlsx or CSV."
        ) from None


def _measured_archive(source: Source) -> str:
    """The format, once it is clear that the sheets fit in memory.

    Calamine holds a sheet as one rectangle, so a single stray value far out can take gigabytes.
    """
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
            raise limits.too_large(source.name, "it unpacks to too much", "500 MB unpacked")
        for part in parts:
            if part.filename.endswith(".xml"):
                with archive.open(part) as stream:
                    _measure(source.name, part.filename, iter(lambda: stream.read(2**20), b""))
        return "ods" if "content.xml" in archive.namelist() else "xlsx"


def _measure(file: str, part: str, chunks: Iterator[bytes]) -> None:
    height, width = 0, 26
    for chunk in chunks:
        if part == "content.xml":
            height += chunk.count(b"</table:table-row>") + sum(map(int, _ODS_GAP.findall(chunk)))
        elif "worksheets/" in part:
            if last := _LAST_ROW.match(chunk):
                height = max(height, int(last[1]))
            width = max([width, *map(_column_number, set(_FAR_COLUMN.findall(chunk)))])
        if height > limits.SHEET_ROWS:
            raise limits.too_many_rows(file, limits.SHEET_ROWS)
        if height * width > limits.CELLS:
            raise limits.too_many_cells(file)


def _column_number(letters: bytes) -> int:
    return functools.reduce(lambda number, letter: 26 * number + letter - 64, letters, 0)
