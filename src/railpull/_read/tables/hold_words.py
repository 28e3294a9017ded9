"""The user's own words for "held", such as a status "Out of Service"."""

from collections.abc import Iterable, Sequence

from railpull._model.messages import Message, Option
from railpull._model.names import matching, name_key
from railpull._model.yard import Notice
from railpull._read.tables.car_rows import Entry


class HoldWords:
    """They count in the hold column, in remarks, and in any column that has no role."""

    def __init__(self, words: Sequence[str], cars: Iterable[Entry]) -> None:
        cars = cars if words else ()
        keys = {name_key(entry.at(at)) for entry in cars for at in _columns(entry)} - {""}
        matches = {word: matching(word, keys) for word in words}
        self._keys = set().union(*matches.values())
        self.warnings = [
            Notice(
                "idle word", Message("{option} matches no cell.", option=Option("hold-words", word))
            )
            for word, found in matches.items()
            if not found
        ]

    def said_of(self, entry: Entry) -> str:
        """The word that holds this car, or nothing."""
        cells = map(entry.at, _columns(entry)) if self._keys else ()
        return next((cell for cell in cells if self.has(cell)), "")

    def has(self, cell: str) -> bool:
        return name_key(cell) in self._keys


def _columns(entry: Entry) -> list[int]:
    return [*entry.table.columns.get("hold", ()), *entry.table.free_columns()]
