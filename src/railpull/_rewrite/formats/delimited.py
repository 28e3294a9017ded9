"""CSV and other text with a separator. Cells move with their quotes."""

import re
from collections.abc import Sequence

from railpull._files import guarded
from railpull._read.cells.grid import text
from railpull._rewrite.edit import Written


class Delimited:
    def __init__(self, separator: str) -> None:
        self._separator = separator
        self._field = re.compile(rf'(?: *"(?:[^"]|"")*")?[^{re.escape(separator)}]*')

    def split(self, line: str) -> list[str]:
        fields, at = [], 0
        while at <= len(line) and (found := self._field.match(line, at)):
            fields.append(found[0])
            at = found.end() + 1
        return fields

    def join(self, cells: Sequence[str | Written], like: str) -> str:
        return self._separator.join(c if isinstance(c, str) else self._quoted(c) for c in cells)

    def _quoted(self, written: Written) -> str:
        cell = guarded(text(written.value))
        is_plain = self._separator not in cell and '"' not in cell
        return cell if is_plain else '"' + cell.replace('"', '""') + '"'
