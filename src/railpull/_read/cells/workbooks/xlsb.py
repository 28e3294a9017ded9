"""Measures the sheets of an xlsb, which calamine then reads as it does an xlsx."""

import struct
from collections.abc import Iterator

_SHEET, _ROW = 156, 0  # the kinds of record
_FILLED_CELLS = range(2, 12)


def sheet_links(workbook: bytes) -> dict[str, str]:
    """Returns, by the name of each sheet, the id of the link to its part."""
    links = {}
    for kind, start in _records(workbook):
        if kind == _SHEET:
            link, end = _text(workbook, start + 8)
            links[_text(workbook, end)[0]] = link
    return links


def filled_places(sheet: bytes) -> Iterator[tuple[int, int]]:
    """Yields the row, from 1, and the column, from 0, of each cell that has a value."""
    row = 0
    for kind, start in _records(sheet):
        if kind == _ROW:
            row = _number(sheet, start) + 1
        elif kind in _FILLED_CELLS:
            yield row, _number(sheet, start)


def _records(data: bytes) -> Iterator[tuple[int, int]]:
    """Yields the kind of each record, and where its content starts."""
    at = 0
    while at < len(data):
        kind, at = _varint(data, at)
        size, at = _varint(data, at)
        yield kind, at
        at += size


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for shift in (0, 7, 14, 21):
        value, at = value | (data[at] & 0x7F) << shift, at + 1
        if data[at - 1] < 0x80:
            break
    return value, at


def _number(data: bytes, at: int) -> int:
    return int(struct.unpack_from("<I", data, at)[0])


def _text(data: bytes, at: int) -> tuple[str, int]:
    length = _number(data, at)
    end = at + 4 + (0 if length == 0xFFFFFFFF else 2 * length)  # that length stands for no text
    return data[at + 4 : end].decode("utf-16-le", "replace"), end
