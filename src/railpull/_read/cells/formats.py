"""Opens a file by what is in it, whatever its name ends in."""

import re
from collections.abc import Iterable
from dataclasses import replace

from railpull._model.errors import InputError
from railpull._model.messages import Command, Message, Option
from railpull._model.names import first_few, name_key
from railpull._read.cells.decoding import SAMPLE, find_encoding
from railpull._read.cells.delimited import SEPARATORS, likeliest_separator, open_delimited
from railpull._read.cells.grid import Book, Grid
from railpull._read.cells.jsonfile import open_json
from railpull._read.cells.limits import InputTooLarge
from railpull._read.cells.source import Source, open_text
from railpull._read.vocabulary import header_key

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SQLITE = b"SQLite format 3\0"
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*([\[\]{"]|\d+\s*[,\]]))')
_COMMENTED_JSON = re.compile(
    r'(?:\s*+(?:(?://|#)[^\n]*+|/\*.*?\*/))++\s*+[\[{]\s*["{\[]', re.DOTALL
)
_MARKUP = re.compile(r"\s*<(\?xml|!--|!doctype|[a-z][\w:]*[\s>])", re.IGNORECASE)
_XML_2003 = re.compile(r"<(\w+:)?Workbook\b")
_WEB_PAGE = re.compile(r"<(html|table|body|tr)\b", re.IGNORECASE)
_OTHER = {
    "a PDF": re.compile(r"%PDF"),
    "a web archive": re.compile(r"MIME-Version:|From: <Saved by"),
    "XML of an unknown kind": re.compile(r"\s*<\?xml"),
    "not text": re.compile(r"[^\x00]*\x00+[^\x00]"),
}


def open_book(
    source: Source,
    encoding: str | None = None,
    expected: Iterable[str] = (),
    separators: str = SEPARATORS,
) -> Book:
    """Opens a file. `expected` are words in it that help to find the encoding and separator."""
    if source.data.startswith(_WORKBOOKS):
        from railpull._read.cells.workbooks.opening import open_workbook

        return open_workbook(source)
    if source.data.startswith(_SQLITE):
        said = "{file} is a ledger or another database, and a list is needed here. "
        said += "To write a ledger's yard as a list, use {export}. "
        said += "In Python, `Ledger.record` records a pull or a parking in it."
        raise InputError(Message(said, file=source.name, export=Command("ledger export")))
    keys = set(map(header_key, expected)) - {""}
    encoding, warnings = find_encoding(source, encoding, keys)
    sample = open_text(source, encoding).read(SAMPLE)
    start = sample[:4096]
    if not start.strip() and len(start) < 4096:
        raise InputError(f"{source.name} is empty. Export or save the list again.")
    if _JSON.match(start) or (source.name.lower().endswith(".json") and start.lstrip()[:1] in "{["):
        return open_json(source, encoding, warnings)
    if _COMMENTED_JSON.match(start):
        raise InputError(
            f"{source.name} begins with a comment, which JSON does not allow. Remove it."
        )
    if _MARKUP.match(start) and (book := _open_markup(source, encoding, sample)):
        return replace(book, warnings=tuple(warnings))
    for what, pattern in _OTHER.items():
        if pattern.match(start):
            raise InputError(f"{source.name} is {what}. Save the list as CSV, xlsx or JSON.")
    separator, headers = likeliest_separator(sample, separators, keys)
    if headers < 2:
        from railpull._read.cells.fixed_width import open_report, report_header

        line, words = report_header(sample, keys)
        if words > 1 and sample.count(separator) < sample.count("  ") + sample.count("\n") / 2:
            report = open_report(source, encoding, line, warnings)
            return report or open_delimited(source, encoding, " ", warnings)
    return open_delimited(source, encoding, separator, warnings)


def _open_markup(source: Source, encoding: str, sample: str) -> Book | None:
    if _XML_2003.search(sample[:4096]):
        from railpull._read.cells.workbooks.xml_2003 import open_xml_2003

        return open_xml_2003(source.name, source.data.decode(encoding), encoding)
    if _WEB_PAGE.search(sample):
        from railpull._read.cells.web_table import open_web_table

        return open_web_table(source.name, source.data.decode(encoding), encoding)
    return None


def sheets_to_try(book: Book, sheet: str | None, key: str = "sheet") -> list[str]:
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
    said = "{file}: {option} is not there. Choose from: {sheets}."
    raise InputError(
        Message(said, file=book.file, option=Option(key, sheet), sheets=first_few(names, 12))
    )


def grids_to_try(book: Book, sheet: str | None, key: str = "sheet") -> dict[str, Grid]:
    """Opens the `sheets_to_try`. One that is too large is passed over, if there are others."""
    grids, refusals = {}, []
    for name in sheets_to_try(book, sheet, key):
        try:
            grids[name] = book.sheets[name]()
        except InputTooLarge as refusal:
            refusals.append(refusal)
    if not grids:
        raise refusals[0]
    return grids
