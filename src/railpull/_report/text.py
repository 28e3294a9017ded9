"""Lines, tables and lists of facts for a terminal, fitted to its width.

They are laid out here because loading rich would add a tenth to the time of `railpull plan`.
"""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Literal, NamedTuple

from railpull._model.names import strip_controls


def width(text: str) -> int:
    """Returns the width in columns, of which a Chinese character takes two."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def shortened(text: str, most: int) -> str:
    """Cuts a text in the middle, since names of tracks often differ only at their end."""
    if width(text) <= most:
        return text
    keep = most // 2
    while width(text[:keep] + text[-keep:]) >= most:
        keep -= 1
    return f"{text[:keep]}…{text[-keep:]}"


def wrapped(parts: Iterable[str], joint: str, columns: int) -> Iterator[str]:
    """Gives lines that break only between the parts, so that no car number is cut in two."""
    line = ""
    for part in parts:
        if line and width(line + joint + part + joint.rstrip()) > columns:
            yield line + joint.rstrip()
            line = ""
        line = line + joint + part if line else part
    yield line


Style = Literal["", "bold", "dim", "reverse"]

_WIDEST_LABEL = 24
_NARROWEST_COLUMN = 12
_GAP = "  "


class Part(NamedTuple):
    text: str
    style: Style = ""


TextLine = Sequence[Part]
Screen = Iterator[TextLine]
Words = list[str]

BLANK: TextLine = ()


def line(text: str, style: Style = "") -> TextLine:
    return (Part(one_line(text), style),)


def one_line(text: str) -> str:
    """Users' text can steer no terminal, and starts no line that would pass for a step."""
    return strip_controls(text.replace("\r\n", " ").replace("\n", " "))


def fitted(screen: Iterable[TextLine], columns: int) -> Screen:
    """Wraps long sentences between their words."""
    for parts in screen:
        if len(parts) == 1 and width(parts[0].text) > columns:
            text, style = parts[0]
            yield from (line(piece, style) for piece in wrapped(text.split(" "), " ", columns))
        else:
            yield parts


class TextTable:
    """A header that begins with > is for numbers, and with ~ for words that may be wrapped.

    A cell is wrapped at its spaces. If it is given as a list, it is wrapped only between the items.
    """

    def __init__(
        self, headers: Sequence[str], rows: Iterable[Sequence[object]], columns: int
    ) -> None:
        self._kinds = [header[:1] for header in headers]
        self._titles = [
            _words(header[1:] if header.startswith((">", "~")) else header) for header in headers
        ]
        self._rows = [list(map(_words, row)) for row in rows]
        by_column = list(zip_longest(self._titles, *self._rows, fillvalue=[""]))
        self.widths = [max(width(" ".join(cell)) for cell in cells) for cells in by_column]
        self._narrow(by_column, columns)

    def __iter__(self) -> Screen:
        yield from self.head()
        for index in range(len(self._rows)):
            yield from self.row(index)

    def head(self) -> Screen:
        yield from self._laid_out(self._titles, "bold")
        yield line("-" * (sum(self.widths) + len(_GAP) * (len(self.widths) - 1)), "dim")

    def row(self, index: int) -> Screen:
        return self._laid_out(self._rows[index], "")

    def _narrow(self, by_column: Sequence[Sequence[Words]], columns: int) -> None:
        """The widest column gives way first, down to its longest word."""
        least = {
            at: max(_NARROWEST_COLUMN, *(width(word) for cell in cells for word in cell))
            for at, cells in enumerate(by_column)
            if self._kinds[at] == "~"
        }
        for _ in range(sum(self.widths) + len(_GAP) * (len(self.widths) - 1) - columns):
            if yielding := [at for at in least if self.widths[at] > least[at]]:
                self.widths[max(yielding, key=self.widths.__getitem__)] -= 1

    def _laid_out(self, cells: Sequence[Words], style: Style) -> Screen:
        pieces = [wrapped(cell, " ", room) for cell, room in zip(cells, self.widths, strict=False)]
        for texts in zip_longest(*pieces, fillvalue=""):
            padded = map(_padded, texts, self.widths, self._kinds)
            yield line(_GAP.join(padded).rstrip(), style)


def _words(cell: object) -> Words:
    if isinstance(cell, list):
        return list(map(one_line, cell))
    return one_line("" if cell is None else str(cell)).split(" ")


def _padded(text: str, room: int, kind: str) -> str:
    padding = " " * (room - width(text))
    return padding + text if kind == ">" else text + padding


def facts(pairs: Sequence[tuple[str, str]], columns: int) -> Screen:
    """A long label has a line of its own."""
    indent = max([0, *(width(label) for label, _ in pairs if width(label) <= _WIDEST_LABEL)]) + 2
    for label, text in pairs:
        lines = wrapped(text.split(", "), ", ", columns - indent)
        parts = [part for it in lines for part in wrapped(it.split(" "), " ", columns - indent)]
        if width(label) > _WIDEST_LABEL:
            parts.insert(0, "")
        for at, part in enumerate(parts):
            yield line((_padded("" if at else label, indent, "") + part).rstrip())
