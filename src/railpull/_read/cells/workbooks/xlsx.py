"""An xlsx: the values come from calamine, and what it leaves out from a scan of each sheet.

The scan searches the XML with patterns, since a parser would take longer than calamine does.
"""

from __future__ import annotations

import functools
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Set
from functools import cached_property
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from railpull._model.errors import InputError
from railpull._model.yard import Notice
from railpull._read.cells import limits
from railpull._read.cells.grid import (
    UNSAVED_FORMULA,
    Book,
    Grid,
    Styling,
    column_name,
    is_error,
    place_of,
)
from railpull._read.cells.parsing import Attributes, Merge, XmlReader, with_merges
from railpull._read.cells.source import Source
from railpull._read.cells.workbooks import xlsb
from railpull._read.cells.workbooks.number_formats import adds_to_numbers, is_date_format, shown

_BINARY = (
    ": in an xlsb, error cells, formats and hidden or struck rows cannot be seen. "
    "Save it as xlsx to have them checked."
)
_DATES = {str(code) for code in (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))}
_STRIKE = re.compile(rb'<(?:\w+:)?strike(?: val="(?:1|true)")? ?/?>')
_STRING_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si/>")
_PROMISED = re.compile(rb'uniqueCount="(\d{8,})"')
_CELL = rb'<c r="([A-Z]{1,3})(\d{1,9})"'
_FORMULA = rb"<f\b[^<>]*(?:/>|>[^<]*</f>)"
_FILLED = rb"[^<>/]*>\s*<(?:v|is|f)\b"
_FILLED_CELL = re.compile(_CELL + _FILLED)
_FAR_COLUMN = re.compile(rb'<c r="([A-Z]{2,3}|[A-Z](?=\d{7}))\d{1,9}"' + _FILLED)
_ERROR_CELL = re.compile(_CELL + rb'[^<>]* t="e"[^<>/]*>\s*(?:%s)?\s*(?:<v>([^<]*))?' % _FORMULA)
_UNSAVED = re.compile(_CELL + rb"([^<>/]*)>\s*%s\s*(<v ?/>|<v></v>)?\s*</c>" % _FORMULA)
_NO_VALUE = re.compile(_FORMULA + rb"\s*(?!\s|<v>[^<])")
_HIDDEN = re.compile(rb'<row r="(\d{1,9})"[^<>]* (?:hidden="(?:1|true)"|ht="0(?:\.0*)?")')
_START = re.compile(_CELL)
_SHARED = re.compile(_CELL + rb'[^<>]* t="s"[^<>]*>\s*<v>(\d+)<')
_NO_DATE = rb"(?=[^<>/]*>\s*(?:%s)?\s*<v>(?:-|\d{7}|[\d.]+[Ee]\+?\d|[NIi]))" % _FORMULA
_PREFIX = re.compile(rb"<(/?)\w+:(?=(?:row|c|v|f|is|t|r|sheetData)[\s/>])")
_TAG = re.compile(rb"<(row|c)(?=[\s/>])([^<>]*)>")
_REFERENCE = re.compile(rb'\sr ?= ?"\$?([A-Za-z]{0,3})\$?(\d{1,9})"')
_ODD_TAG = re.compile(rb'<(?:c(?! r="[A-Z])|row(?! r="))[\s>]')
_LAST_BYTES = 10_000
_LONGEST_ROW = 2**25  # bytes


def open_xlsx(source: Source, archive: zipfile.ZipFile) -> Book:
    package = XlsxParts(source.name, archive)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
    names = sorted((sheet.name for sheet in sheets), key=hidden.__contains__)
    spent = 0

    def grid(name: str) -> Grid:
        nonlocal spent
        place = place_of(source.name, name if len(names) > 1 else "")
        scan = SheetScan(place, package)
        scan.read(package.sheets[name])
        if (spent := spent + scan.height * scan.width) > 2 * limits.CELLS:
            raise limits.too_many_cells(place)
        own = _mended(package, name) if scan.has_false_dates else workbook
        sheet = own.get_sheet_by_name(name)
        merges = [
            Merge(top + 1, left, bottom + 1)
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()
            if bottom > top
        ]
        height = max([sheet.end[0] + 1 if sheet.end else 0, *scan.errors])
        rows = functools.partial(_rows, sheet, scan, height)
        styling = Styling(scan.hidden_rows, scan.struck_cells)
        return Grid(place, lambda: with_merges(rows(), merges), height, sheet=name, styling=styling)

    warnings = (Notice("xlsb", place_of(source.name) + _BINARY),) if package.is_binary else ()
    grids = {name: functools.partial(grid, name) for name in names}
    return Book(source.name, "xlsx", grids, warnings=warnings, hidden=hidden)


def _rows(sheet: Any, scan: SheetScan, height: int) -> Iterator[tuple[int, list[Any]]]:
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


def _mended(package: XlsxParts, name: str) -> CalamineWorkbook:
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


class XlsxParts:
    """The parts that hold for all sheets of an xlsx. `sheets` has the name of each sheet's part."""

    def __init__(self, file: str, archive: zipfile.ZipFile) -> None:
        self.archive, self.file = archive, file
        self._parts = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}
        usual = "xl/workbook.bin" if "xl/workbook.bin" in self._parts else "xl/workbook.xml"
        main = next(iter(self._targets("", "officeDocument").values()), usual)
        self._folder = posixpath.dirname(main)
        targets = self._targets(main)
        self.is_binary = main.endswith(".bin")
        if self.is_binary:
            links = xlsb.sheet_links(archive.read(self._parts[main.casefold()]))
        else:
            links = {s.get("name", ""): s.get("id", "") for s in self._elements(main, "sheet")}
        self.sheets = {
            name: self._parts.get(targets.get(link, "").casefold(), "")
            for name, link in links.items()
        }
        self.styles = CellStyles(file)
        if part := self._parts.get(f"{self._folder}/styles.xml".casefold().lstrip("/")):
            self.styles.read(self.pieces(part))
        self._strings = self._parts.get(f"{self._folder}/sharedstrings.xml".casefold().lstrip("/"))
        start = next(self.pieces(self._strings), b"")[:999] if self._strings else b""
        if any(int(count) > limits.CELLS for count in _PROMISED.findall(start)):
            raise limits.too_many_cells(file)  # calamine would make room for them all

    def pieces(self, part: str) -> Iterator[bytes]:
        with self.archive.open(part) as stream:
            yield from iter(lambda: stream.read(2**20), b"")

    @cached_property
    def struck_strings(self) -> set[bytes]:
        """The numbers of the shared texts of which some part is struck through."""
        if not self._strings or not any(b"strike" in piece for piece in self.pieces(self._strings)):
            return set()
        struck, count, rest = set(), 0, b""
        for piece in self.pieces(self._strings):
            *strings, rest = _STRING_END.split(rest[-(2**20) :] + piece)
            struck |= {b"%d" % at for at, text in enumerate(strings, count) if _STRIKE.search(text)}
            count += len(strings)
        return struck

    def _targets(self, part: str, kind: str = "") -> dict[str, str]:
        folder, name = posixpath.split(part)
        links = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return {
            link.get("Id", ""): posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            for link in links
            if link.get("Type", "").endswith(kind)
            and (target := link.get("Target", "").replace("\\", "/"))
        }

    def _elements(self, part: str, tag: str) -> list[Attributes]:
        finder = _ElementFinder(self.file, tag)
        if own := self._parts.get(part.casefold()):
            finder.read(self.pieces(own))
        return finder.found


class _ElementFinder(XmlReader):
    def __init__(self, file: str, tag: str) -> None:
        super().__init__(file)
        self.found: list[Attributes] = []
        self._tag = tag

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == self._tag:
            self.found.append(attributes)


class CellStyles(XmlReader):
    """The styles that matter, each by its number as a sheet writes it."""

    def __init__(self, file: str) -> None:
        super().__init__(file)
        self.struck: set[bytes] = set()
        self.dates: set[bytes] = set()
        self.formats: dict[bytes, str] = {}
        self._codes = {"2": "0.00"}
        self._fonts: list[bool] = []  # whether each is struck
        self._within, self._count = "", 0

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("numFmts", "fonts", "cellXfs", "cellStyleXfs", "dxfs", "extLst"):
            self._within = tag
        elif (self._within, tag) == ("numFmts", "numFmt"):
            self._codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
        elif (self._within, tag) == ("fonts", "font"):
            self._fonts.append(False)
        elif (self._within, tag) == ("fonts", "strike") and self._fonts:
            self._fonts[-1] = attributes.get("val", "1") in ("1", "true")
        elif (self._within, tag) == ("cellXfs", "xf"):
            self._style(b"%d" % self._count, attributes)
            self._count += 1

    def _style(self, number: bytes, attributes: Attributes) -> None:
        font, form = attributes.get("fontId", ""), attributes.get("numFmtId", "")
        if font.isdecimal() and any(self._fonts[int(font) : int(font) + 1]):
            self.struck.add(number)
        code = self._codes.get(form)
        if is_date_format(code) if code else form in _DATES:
            self.dates.add(number)
        elif code and adds_to_numbers(code):
            self.formats[number] = code


class SheetScan:
    """`errors` and `formats` have, by row, the columns that hold an error or have such a format."""

    def __init__(self, place: str, package: XlsxParts) -> None:
        self.place, self._package = place, package
        self.height = self.width = 0
        self.has_false_dates = False
        self.errors: dict[int, list[tuple[int, str]]] = {}
        self.formats: dict[int, list[tuple[int, str]]] = {}
        self.hidden_rows: set[int] = set()
        self.struck_cells: set[tuple[int, int]] = set()

    def read(self, part: str) -> None:
        if self._package.is_binary:
            self._measure_binary(self._package.archive.read(part))
            return
        for chunk in chunks_of(self._package, part):
            self._measure(chunk)
            self._find_errors(chunk)
            self._find_styles(chunk, self._package)
            if b"hidden=" in chunk or b' ht="0' in chunk:
                self.hidden_rows.update(map(int, _HIDDEN.findall(chunk)))

    def _measure(self, chunk: bytes) -> None:
        """Refuses a sheet that reaches too far, since calamine allocates its whole rectangle."""
        far = set(_FAR_COLUMN.findall(chunk))
        if any(len(letters) == 1 for letters in far):  # a row past a million, wherever it stands
            places = _places(chunk, 0)
        else:  # the rows are in order, so the end of the chunk has the last
            places = _places(chunk, len(chunk) - _LAST_BYTES) or _places(chunk, 0)
        self.height = max([self.height, *(row for row, _ in places)])
        columns = [*map(_column, far), *(column for _, column in places)]
        self.width = max([self.width, *(column + 1 for column in columns)])
        too_high = self.height > limits.SHEET_ROWS
        if too_high or self.height * self.width > limits.CELLS:
            row, column = max(_places(chunk, 0), key=lambda at: at if too_high else at[::-1])
            raise limits.too_far(self.place, f"{column_name(column)}{row}", too_high)

    def _measure_binary(self, sheet: bytes) -> None:
        for row, column in xlsb.filled_places(sheet):
            self.height, self.width = max(self.height, row), max(self.width, column + 1)
            too_high = self.height > limits.SHEET_ROWS
            if too_high or self.height * self.width > limits.CELLS:
                raise limits.too_far(self.place, f"{column_name(column)}{row}", too_high)

    def _find_errors(self, chunk: bytes) -> None:
        for letters, row, value in _ERROR_CELL.findall(chunk) if b't="e"' in chunk else ():
            error = value.decode("utf-8", "replace")
            self._error(row, letters, error if is_error(error) else "#ERROR!")
        lacks_values = b"<f" in chunk and _NO_VALUE.search(chunk)  # much the quicker question
        for letters, row, attributes, empty in _UNSAVED.findall(chunk) if lacks_values else ():
            if not (empty and b't="str"' in attributes):  # which is a saved ""
                self._error(row, letters, UNSAVED_FORMULA)

    def _error(self, row: bytes, letters: bytes, error: str) -> None:
        self.errors.setdefault(int(row), []).append((_column(letters), error))

    def _find_styles(self, chunk: bytes, package: XlsxParts) -> None:
        styles = package.styles
        if styles.dates and not self.has_false_dates:
            self.has_false_dates = bool(_with_style(styles.dates, _NO_DATE).search(chunk))
        telling = {*styles.struck, *styles.formats}
        for found in _with_style(telling, _FILLED).finditer(chunk) if telling else ():
            if cell := _START.match(chunk, chunk.rfind(b"<", 0, found.start())):
                row, column = int(cell[2]), _column(cell[1])
                if found[1] in styles.struck:
                    self.struck_cells.add((row, column))
                if code := styles.formats.get(found[1]):
                    self.formats.setdefault(row, []).append((column, code))
        for letters, number, string in _SHARED.findall(chunk) if package.struck_strings else ():
            if string in package.struck_strings:
                self.struck_cells.add((int(number), _column(letters)))


def _places(chunk: bytes, start: int) -> list[tuple[int, int]]:
    """The row and column of each cell that has a value."""
    found = _FILLED_CELL.findall(chunk, max(start, 0))
    return [(int(row), _column(letters)) for letters, row in found]


def without_false_dates(chunk: bytes, package: XlsxParts) -> bytes:
    """Drops the date format from numbers that can be no date, on which calamine would fail."""
    return _with_style(package.styles.dates, _NO_DATE).sub(b"", chunk)


def _with_style(numbers: Set[bytes], rest: bytes) -> re.Pattern[bytes]:
    return re.compile(rb' s="(%s)"' % b"|".join(sorted(numbers)) + rest)


def chunks_of(package: XlsxParts, part: str) -> Iterator[bytes]:
    """The sheet in pieces of whole rows, where each row and cell begins with its reference."""
    rest, numberer = b"", _ReferenceFiller()
    for piece in package.pieces(part):
        rest += piece
        end = max(rest.rfind(b"</row>"), rest.rfind(b":row>") - 1)
        if end >= 0:
            chunk, rest = rest[: end + 6], rest[end + 6 :]
            yield numberer.numbered(chunk)
        elif len(rest) > _LONGEST_ROW:
            raise limits.too_many_cells(package.file)
    yield numberer.numbered(rest)


class _ReferenceFiller:
    """Puts a reference first in each row and cell. Some programs omit it, or prefix the tags."""

    def __init__(self) -> None:
        self._row = self._column = 0

    def numbered(self, chunk: bytes) -> bytes:
        if b":row" in chunk:
            chunk = _PREFIX.sub(rb"<\1", chunk)
        if _ODD_TAG.search(chunk):
            return _TAG.sub(self._tag, chunk)
        if (last := chunk.rfind(b'<row r="')) >= 0 and (found := _TAG.match(chunk, last)):
            self._tag(found)
        return chunk

    def _tag(self, tag: re.Match[bytes]) -> bytes:
        attributes = tag[2].replace(b"'", b'"')
        given = _REFERENCE.search(attributes)
        attributes = _REFERENCE.sub(b"", attributes)
        if tag[1] == b"row":
            self._row, self._column = int(given[2]) if given else self._row + 1, -1
            return b'<row r="%d"%s>' % (self._row, attributes)
        self._column = _column(given[1].upper()) if given and given[1] else self._column + 1
        row = int(given[2]) if given else self._row
        return b'<c r="%s%d"%s>' % (column_name(self._column).encode(), row, attributes)


@functools.cache
def _column(letters: bytes) -> int:
    return functools.reduce(lambda number, letter: 26 * number + letter - 64, letters, 0) - 1
