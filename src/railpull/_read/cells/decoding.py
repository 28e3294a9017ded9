"""Finds the encoding of a text file."""

import codecs
import re
from collections.abc import Set

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.yard import Notice
from railpull._read.cells.source import Source
from railpull._read.vocabulary import header_key, vocabulary

SAMPLE = 65_536

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",  # begins like the mark of UTF-16, so it comes first
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CELL = re.compile(r'[^,;|\t\r\n"]+')
_DECLARED = re.compile(
    rb"<(?:meta|\?xml)[^<>]*(?:charset|encoding)=[\"']?([\w-]{3,20})", re.IGNORECASE
)
_COMMONEST = "cp1252"


def find_encoding(
    source: Source, given: str | None, expected: Set[str]
) -> tuple[str, list[Notice]]:
    """An encoding in which the whole file can be read, with a warning if it is a guess.

    `expected` are the keys of words, besides the usual headers, that the file may well hold.
    """
    data = source.data
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if known := marked or given or _unmarked_utf16(data):
        return _checked(source, known), []
    if decodes(data, "utf-8"):
        return "utf-8", []
    if _mostly_utf8(data):
        return _checked(source, "utf-8"), []
    if (declared := _DECLARED.search(data[:4096])) and decodes(data, declared[1].decode()):
        return declared[1].decode().lower(), []
    pages = [page for page in vocabulary().code_pages if decodes(data, page)]
    scores = {page: _known_words(data, page, expected) for page in pages}
    best = [page for page in pages if scores[page] == max(scores.values())]
    if len(best) == 1 and any(scores[best[0]]):
        return best[0], []
    guess = _guess(data, best)
    odd = next(cell for cell in _CELL.findall(data.decode(guess)) if not cell.isascii())
    said = (
        '{file}: its encoding is not marked, and is taken to be {guess}. If "{odd}" '
        "looks wrong, name it with {option}, or save the file as CSV UTF-8."
    )
    message = Message(said, file=source.name, guess=guess, odd=odd[:40], option=Option("encoding"))
    return guess, [Notice("encoding", message)]


def _checked(source: Source, encoding: str) -> str:
    try:
        source.data.decode(encoding)
    except UnicodeDecodeError as error:
        line = source.data.count(b"\n", 0, error.start) + 1
        said = (
            "{file}, row {row}: this is not valid {encoding}. Retype the row, save the "
            "file as CSV UTF-8, or name its encoding with {option}."
        )
        raise InputError(
            Message(said, file=source.name, row=line, encoding=encoding, option=Option("encoding"))
        ) from None
    except (LookupError, ValueError):
        said, pages = "{option} is not known. Try utf-8, utf-16, {pages}.", vocabulary().code_pages
        message = Message(said, option=Option("encoding", encoding), pages=", ".join(pages))
        raise InputError(message) from None
    return encoding


def decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (ValueError, LookupError):
        return False
    return True


def _unmarked_utf16(data: bytes) -> str | None:
    """Detects UTF-16 by the zero that separators and digits leave in every other byte."""
    even, odd = data[:SAMPLE:2].count(0), data[1:SAMPLE:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(data[:SAMPLE]) // 10):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _mostly_utf8(data: bytes) -> bool:
    """Whether this is UTF-8 with a damaged spot, which a code page would garble throughout."""
    read = data.decode("utf-8", "replace")
    broken = read.count("\ufffd")
    return len(read) - len(read.encode("ascii", "ignore")) - broken > 4 * broken


def _known_words(data: bytes, page: str, expected: Set[str]) -> tuple[int, int]:
    """Counts the words that only this code page spells right, and the headers of its languages."""
    cells = set(_CELL.findall(data[:SAMPLE].decode(page, "ignore")))
    keys = {cell: header_key(cell) for cell in cells}
    known = vocabulary()
    spelt = sum(not c.isascii() and (k in known.headers or k in expected) for c, k in keys.items())
    return spelt, sum(key in known.code_pages[page] for key in keys.values())


def _guess(data: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    odd = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data[: 16 * SAMPLE]))
    # Western languages have an accent here and there; other scripts come in whole words.
    if _COMMONEST in pages and not re.search(rb"[\x80-\xff]{3}", odd):
        return _COMMONEST
    match = from_bytes(odd[:SAMPLE], cp_isolation=pages).best() if pages else None
    return match.encoding if match and match.encoding in pages else next(iter(pages), "latin-1")
