"""One quick pass over a sheet's XML, for its size and for all that calamine leaves out.

It searches with patterns and parses nothing, since a parser would take longer than calamine does.
"""

import functools
import re
from collections.abc import Iterator, Set

from railpull._read.cells import limits
from railpull._read.cells.grid import UNSAVED_FORMULA, column_name, is_error
from railpull._read.cells.workbooks.xlsx_parts import Package

_CELL = rb'<c r="([A-Z]{1,3})(\d{1,9})"'
_FORMULA = rb"<f\b[^<>]*(?:/>|>[^<]*</f>)"
_FILLED = rb"[^<>/]*>\s*<(?:v|is|f)\b"
_FILLED_CELL = re.compile(_CELL + _FILLED)
_FAR_COLUMN = re.compile(rb'<c r="([A-Z]{2,3}|[A-Z](?=\d{7}))\d{1,9}"' + _FILLED)
_ERROR = re.compile(_CELL + rb'[^<>]* t="e"[^<>/]*>\s*(?:%s)?\s*(?:<v>([^<]*))?' % _FORMULA)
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


class Scan:
    """`errors` and `formats` have, by row, the columns that hold an error or have such a format."""

    def __init__(self, place: str, package: Package | None) -> None:
        self.place, self._package = place, package
        self.height = self.width = 0
        self.has_false_dates = False
        self.errors: dict[int, list[tuple[int, str]]] = {}
        self.formats: dict[int, list[tuple[int, str]]] = {}
        self.hidden_rows: set[int] = set()
        self.struck_cells: set[tuple[int, int]] = set()

    def read(self, part: str) -> None:
        assert self._package
        for chunk in chunks_of(self._package, part):
            self._measure(chunk)
            self._find_errors(chunk)
            self._find_styles(chunk, self._package)
            if b"hidden=" in chunk or b' ht="0' in chunk:
                self.hidden_rows.update(map(int, _HIDDEN.findall(chunk)))

    def _measure(self, chunk: bytes) -> None:
        """Calamine holds a sheet as one rectangle, so a single stray value can take gigabytes."""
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

    def _find_errors(self, chunk: bytes) -> None:
        for letters, row, value in _ERROR.findall(chunk) if b't="e"' in chunk else ():
            error = value.decode("utf-8", "replace")
            self._error(row, letters, error if is_error(error) else "#ERROR!")
        lacks_values = b"<f" in chunk and _NO_VALUE.search(chunk)  # much the quicker question
        for letters, row, attributes, empty in _UNSAVED.findall(chunk) if lacks_values else ():
            if not (empty and b't="str"' in attributes):  # which is a saved ""
                self._error(row, letters, UNSAVED_FORMULA)

    def _error(self, row: bytes, letters: bytes, error: str) -> None:
        self.errors.setdefault(int(row), []).append((_column(letters), error))

    def _find_styles(self, chunk: bytes, package: Package) -> None:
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


def without_false_dates(chunk: bytes, package: Package) -> bytes:
    """Calamine fails on a number in a date's format that is too large for one, or negative."""
    return _with_style(package.styles.dates, _NO_DATE).sub(b"", chunk)


def _with_style(numbers: Set[bytes], rest: bytes) -> re.Pattern[bytes]:
    return re.compile(rb' s="(%s)"' % b"|".join(sorted(numbers)) + rest)


def chunks_of(package: Package, part: str) -> Iterator[bytes]:
    """The sheet in pieces of whole rows, where each row and cell begins with its reference."""
    rest, numberer = b"", _Numberer()
    for piece in package.pieces(part):
        rest += piece
        end = max(rest.rfind(b"</row>"), rest.rfind(b":row>") - 1)
        if end >= 0:
            chunk, rest = rest[: end + 6], rest[end + 6 :]
            yield numberer.numbered(chunk)
        elif len(rest) > _LONGEST_ROW:
            raise limits.too_many_cells(package.file)
    yield numberer.numbered(rest)


class _Numberer:
    """Some programs leave out the references, put them last, or give each tag a prefix."""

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
