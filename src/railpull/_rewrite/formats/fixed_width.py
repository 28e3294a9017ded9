"""A printed report, whose columns stay lined up."""

from collections.abc import Sequence

from railpull._read.cells.fixed_width import FILLER, as_printed
from railpull._read.cells.grid import text
from railpull._report.text import width
from railpull._rewrite.edit import Written


class FixedWidth:
    """`spans` says where in a line each column stands."""

    def __init__(self, spans: Sequence[slice]) -> None:
        self._spans = spans

    def split(self, line: str) -> list[str]:
        printed = as_printed(line)
        return [printed[span].replace(FILLER, "").rstrip() for span in self._spans]

    def join(self, cells: Sequence[str | Written], like: str) -> str:
        line = ""
        for span, cell, old in zip(self._spans, cells, self.split(like), strict=False):
            line += " " * (span.start - width(line))
            line += cell if isinstance(cell, str) else _lined_up(text(cell.value), old)
        return line.rstrip()


def _lined_up(cell: str, old: str) -> str:
    """A number ends where the old one does, and other text begins where the old does."""
    if cell[:1].isdigit() and old.startswith(" "):
        return cell.rjust(width(old))
    return " " * (len(old) - len(old.lstrip())) + cell
