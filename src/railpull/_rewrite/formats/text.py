"""CSV and fixed-width reports. What does not change stays as it was, byte for byte."""

import codecs
import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from railpull._read.cells.delimited import open_text
from railpull._read.cells.grid import Book
from railpull._read.cells.source import Source
from railpull._rewrite.edit import Edit
from railpull._rewrite.formats.rows import Rows, new_rows, value_of


def edited_csv(book: Book, source: Source, rows: Rows, edit: Edit) -> bytes:
    separator = book.separator
    assert separator
    mark = re.escape(separator)
    field = re.compile(rf'(?: *"(?:[^"]|"")*")?[^{mark}]*')

    def split(line: str) -> list[str]:
        fields, at = [], 0
        while at <= len(line) and (found := field.match(line, at)):
            fields.append(found[0])
            at = found.end() + 1
        return fields

    return _edited(book, source, rows, edit, split, lambda cells, _: separator.join(cells))


def _edited(
    book: Book,
    source: Source,
    rows: Rows,
    edit: Edit,
    split: Callable[[str], Sequence[str]],
    join: Callable[[list[str], str], str],
) -> bytes:
    """`split` gives a row's cells as they are written. `join` is also given the old row."""
    assert book.encoding
    lines = open_text(source, book.encoding).readlines()
    starts = [*rows, len(lines) + 1]
    old = {start: "".join(lines[start - 1 : stop - 1]) for start, stop in pairwise(starts)}
    cells = {number: split(text.rstrip("\r\n")) for number, text in old.items()}
    out = lines[: starts[0] - 1]
    for row in new_rows(cells, edit):
        text = old[row.number]
        if row.changed:
            bare = text.rstrip("\r\n")
            text = join([value_of(cells, cell) for cell in row.sources], bare) + text[len(bare) :]
        out.append(text)
    return encoded("".join(out), book.encoding, source)


def encoded(content: str, encoding: str, source: Source) -> bytes:
    """In the encoding of the source, and with its order of bytes."""
    if encoding == "utf-16" and source.data.startswith(codecs.BOM_UTF16_BE):
        return codecs.BOM_UTF16_BE + content.encode("utf-16-be")
    return content.encode(encoding)
