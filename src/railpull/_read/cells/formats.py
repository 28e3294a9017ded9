"""Opens a file by what is in it, whatever its name ends in."""

import re
from collections.abc import Iterable

from railpull._model.errors import InputError
from railpull._model.names import name_key, some
from railpull._read.cells.decoding import find_encoding
from railpull._read.cells.delimited import SEPARATORS, open_delimited, open_text
from railpull._read.cells.grid import Book
from railpull._read.cells.jsonfile import open_json
from railpull._read.cells.source import Source
from railpull._read.vocabulary import header_key

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*([\[\]{"]|\d+\s*[,\]]))')
_OTHER = {
    "a PDF": re.compile(r"%PDF"),
    "a web page or XML": re.compile(r"\s*<(\?xml|!doctype|html|table|meta|head)", re.IGNORECASE),
    "not text": re.compile(r"[^\x00]*\x00+[^\x00]"),
}


def open_book(
    source: Source,
    encoding: str | None = None,
    expected: Iterable[str] = (),
    separators: str = SEPARATORS,
) -> Book:
    """`expected` are words that the file may hold. They help to find encoding and separator."""
    if source.data.startswith(_WORKBOOKS):
        from railpull._read.cells.workbook import open_workbook

        return open_workbook(source)
    keys = set(map(header_key, expected)) - {""}
    encoding, warnings = find_encoding(source, encoding, keys)
    start = open_text(source, encoding).read(4096)
    if not start.strip() and len(start) < 4096:
        raise InputError(f"{source.name} is empty. Export or save the list again.")
    if _JSON.match(start) or (source.name.lower().endswith(".json") and start.lstrip()[:1] in "{["):
        return open_json(source, encoding, warnings)
    for what, pattern in _OTHER.items():
        if pattern.match(start):
            raise InputError(f"{source.name} is {what}. Save the list as CSV, xlsx or JSON.")
    return open_delimited(source, encoding, keys, warnings, separators)


def sheets_to_try(book: Book, sheet: str | None, flag: str = "--sheet") -> list[str]:
    """The sheet that was asked for, or all. A file with no sheets has nothing to choose."""
    names = list(book.sheets)
    if not names:
        raise InputError(f"{book.file} holds no table. Export or save the list again.")
    if sheet is None or names == [""]:
        return names
    sheet = str(sheet)
    for alike in (
        [name for name in names if name == sheet],
        [name for name in names if name_key(name) == name_key(sheet)],
        [name for name in names if book.format == "json" and sheet in name.split(".")],
    ):
        if len(alike) == 1:
            return alike
    raise InputError(f"{book.file}: {flag} {sheet} is not there. Choose from: {some(names, 12)}.")
