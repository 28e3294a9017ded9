"""CSV and fixed-width reports. What does not change stays as it was, byte for byte."""

import codecs
import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from railpull._model.errors import InputError
from railpull._read.cells.grid import Book, text
from railpull._read.cells.source import Source, open_text
from railpull._report.files import guarded
from railpull._rewrite.edit import Edit, Written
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

    def join(cells: Sequence[str | Written], _: str) -> str:
        return separator.join(c if isinstance(c, str) else _field(c, separator) for c in cells)

    return _edited(book, source, rows, edit, split, join)


def _field(written: Written, separator: str) -> str:
    cell = guarded(text(written.value))
    return '"' + cell.replace('"', '""') + '"' if separator in cell or '"' in cell else cell


def _edited(
    book: Book,
    source: Source,
    rows: Rows,
    edit: Edit,
    split: Callable[[str], Sequence[str]],
    join: Callable[[Sequence[str | Written], str], str],
) -> bytes:
    """`split` gives a row's cells as they are written. `join` is also given the old row."""
    assert book.encoding
    lines = open_text(source, book.encoding).readlines()
    starts = [*rows, len(lines) + 1]
    old = {start: "".join(lines[start - 1 : stop - 1]) for start, stop in pairwise(starts)}
    cells = {number: split(line.rstrip("\r\n")) for number, line in old.items()}
    out = lines[: starts[0] - 1]
    usual_end = lines[0][len(lines[0].rstrip("\r\n")) :] or "\n"
    for row in new_rows(cells, edit):
        line = old[row.number]
        if row.changed:
            bare = line.rstrip("\r\n")
            contents = [c if isinstance(c, Written) else value_of(cells, c) for c in row.contents]
            line = join(contents, bare) + line[len(bare) :]
        if out and not out[-1].endswith(("\r", "\n")):
            out.append(usual_end)
        out.append(line)
    return encoded("".join(out), book.encoding, source)


def encoded(content: str, encoding: str, source: Source) -> bytes:
    """In the encoding of the source, and with its order of bytes."""
    if encoding == "utf-16" and source.data.startswith(codecs.BOM_UTF16_BE):
        return codecs.BOM_UTF16_BE + content.encode("utf-16-be")
    try:
        return content.encode(encoding)
    except UnicodeEncodeError as error:
        raise InputError(
            f'{source.name} is in {encoding}, which has no "{content[error.start]}". '
            "Save it as CSV UTF-8, or write the new list as .xlsx."
        ) from None
