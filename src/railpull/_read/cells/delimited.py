"""CSV and its relatives, read row by row so that a huge file can be refused early."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Set
from itertools import islice

from railpull._model.errors import InputError
from railpull._model.yard import Notice
from railpull._read.cells import limits
from railpull._read.cells.decoding import SAMPLE
from railpull._read.cells.grid import Book, Grid, Row, place_of
from railpull._read.cells.source import Source, open_text
from railpull._read.vocabulary import header_key, role_of

SEPARATORS = "\t;,|"  # a comma may be a decimal mark, and a bar part of an order line
SEPARATOR_LINE = re.compile(r'\ufeff?"?sep=(.)"?[,;\t]*[\r\n]', re.IGNORECASE)


def likeliest_separator(sample: str, separators: str, expected: Set[str]) -> tuple[str, int]:
    """Returns the separator that gives a row the most known headers, and their number."""
    declared = SEPARATOR_LINE.match(sample)
    if declared and declared[1] not in '"\r\n':
        return declared[1], 99
    fits = {mark: _fit(sample, mark, expected) for mark in separators}
    best = max(fits, key=fits.__getitem__)
    return best, fits[best][0]


def open_delimited(source: Source, encoding: str, separator: str, warnings: list[Notice]) -> Book:
    sample = open_text(source, encoding).read(SAMPLE)
    declared = SEPARATOR_LINE.match(sample)
    height = max(source.data.count(b"\n"), source.data.count(b"\r")) + 1
    if height > limits.TEXT_LINES:
        raise limits.too_many_rows(source.name, limits.TEXT_LINES)
    if source.data.count(separator.encode()) > limits.CELLS:
        raise limits.too_many_cells(source.name)
    widths = Counter(len(row) for row in _sample_rows(sample, separator) if len(row) > 1)
    width = max(widths, key=widths.__getitem__, default=1)

    def rows() -> Iterator[tuple[int, Row]]:
        ended = False  # a row that ends only when the lines do has a quote left open

        def lines() -> Iterator[str]:
            nonlocal ended
            yield from open_text(source, encoding)
            ended = True

        reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
        line = 0
        try:
            for row in reader:
                if ended or (reader.line_num > line + 1 and _swallows_rows(row, separator, width)):
                    raise csv.Error
                if line or not declared:
                    yield line + 1, row
                line = reader.line_num
        except csv.Error as error:
            if "field limit" in str(error) and reader.line_num == line + 1:
                limit = f"{csv.field_size_limit():,} characters"
                raise InputError(
                    f"{source.name}, row {line + 1}: a cell is longer than the limit of {limit}. "
                    "Shorten it."
                ) from None
            raise InputError(
                f"{source.name}, row {line + 1}: a cell runs on and on, most likely from a "
                'quotation mark (") that is never closed. Close or remove it.'
            ) from None

    grid = Grid(place_of(source.name), rows, height)
    return Book(source.name, "csv", {"": grid.itself}, encoding, separator, tuple(warnings))


def _sample_rows(sample: str, separator: str) -> list[list[str]]:
    lines = io.StringIO(sample, newline="")
    return list(islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), 200))


def _fit(sample: str, separator: str, expected: Set[str]) -> tuple[int, int]:
    """The most headers that a row shows when cut at this separator, then the rows that it cuts."""
    cut = [row for row in _sample_rows(sample, separator) if len(row) > 1]
    best = 0
    for row in cut:
        words = [cell for cell in row[:500] if not cell.isdigit()]
        best = max(best, sum(bool(role_of(cell)) or header_key(cell) in expected for cell in words))
        if best > 2:
            break
    return best, len(cut)


def _swallows_rows(row: list[str], separator: str, width: int) -> bool:
    """Whether a cell of several lines holds what should have been rows of their own."""
    lines = separator.join(row).splitlines()
    alike = row[0] and any(line.startswith(row[0] + separator) for line in lines[1:])
    return bool(alike) or sum(line.count(separator) >= width - 1 for line in lines) > 1
