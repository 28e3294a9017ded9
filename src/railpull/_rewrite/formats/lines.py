"""Text files. Lines that do not change stay as they were, byte for byte."""

import codecs
from collections.abc import Sequence
from itertools import pairwise
from typing import Protocol

from railpull._model.errors import InputError
from railpull._read.cells.grid import Book
from railpull._read.cells.source import Source, open_text
from railpull._rewrite.edit import Edit, Written
from railpull._rewrite.formats.rows import Rows, new_rows, value_of


class LineForm(Protocol):
    def split(self, line: str) -> list[str]:
        """The cells, as they are written."""

    def join(self, cells: Sequence[str | Written], like: str) -> str:
        """`like` is the old line that it replaces or is added to."""


def edited_lines(book: Book, source: Source, rows: Rows, edit: Edit, form: LineForm) -> bytes:
    assert book.encoding
    lines = open_text(source, book.encoding).readlines()
    starts = [*rows, len(lines) + 1]
    old = {start: "".join(lines[start - 1 : stop - 1]) for start, stop in pairwise(starts)}
    cells = {number: form.split(line.rstrip("\r\n")) for number, line in old.items()}
    out = lines[: starts[0] - 1]
    usual_end = lines[0][len(lines[0].rstrip("\r\n")) :] or "\n"
    for row in new_rows(cells, edit):
        line = old[row.number]
        if row.changed:
            bare = line.rstrip("\r\n")
            contents = [c if isinstance(c, Written) else value_of(cells, c) for c in row.contents]
            line = form.join(contents, bare) + line[len(bare) :]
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
