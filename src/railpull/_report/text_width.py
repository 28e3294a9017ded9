"""Fits text into a number of columns."""

import unicodedata
from collections.abc import Iterable, Iterator


def width(text: str) -> int:
    """In columns, of which a Chinese character takes two."""
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def shortened(text: str, most: int) -> str:
    """Cut in the middle, since names of tracks often differ only at their end."""
    if width(text) <= most:
        return text
    keep = most // 2
    while width(text[:keep] + text[-keep:]) >= most:
        keep -= 1
    return f"{text[:keep]}…{text[-keep:]}"


def wrapped(parts: Iterable[str], joint: str, columns: int) -> Iterator[str]:
    """Lines that break only between the parts, so that no car number is cut in two."""
    line = ""
    for part in parts:
        if line and width(line + joint + part + joint.rstrip()) > columns:
            yield line + joint.rstrip()
            line = ""
        line += joint * bool(line) + part
    yield line
