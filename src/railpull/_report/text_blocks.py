"""Lines, tables and lists of facts for a terminal. Users' text is `Text`, never markup."""

from collections.abc import Iterator, Sequence
from typing import Literal

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from railpull._model.names import harmless
from railpull._report.text_width import width, wrapped

Screen = Iterator[RenderableType]

_WIDEST_LABEL = 24


def line(text: object, style: str = "") -> Text:
    return Text(harmless(str(text)), style)


def table(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> Table:
    """A header that begins with > is for numbers. A column called Car is never folded."""
    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        side: Literal["left", "right"] = "right" if header.startswith(">") else "left"
        title = line(header.removeprefix(">"))
        made.add_column(title, justify=side, overflow="fold", no_wrap=header == "Car")
    for row in rows:
        made.add_row(*(line("" if cell is None else cell) for cell in row))
    return made


def facts(pairs: Sequence[tuple[str, str]], columns: int) -> Screen:
    """A long label has a line of its own."""
    indent = max([0, *(width(label) for label, _ in pairs if width(label) <= _WIDEST_LABEL)]) + 2
    for label, text in pairs:
        lines = wrapped(text.split(", "), ", ", columns - indent)
        parts = [part for it in lines for part in wrapped(it.split(" "), " ", columns - indent)]
        for at, part in enumerate([""] * (width(label) > _WIDEST_LABEL) + parts):
            start = "" if at else label
            yield line(start + " " * (indent - width(start)) * bool(part) + part)
