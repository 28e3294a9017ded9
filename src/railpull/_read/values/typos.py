"""Tells a slip in a track's name from the name of another track."""

import difflib
import re
from collections.abc import Iterable

from railpull._model.names import name_key

_LETTERS, _NUMBERS = re.compile(r"[^\W\d_]+"), re.compile(r"\d{1,18}")
_LETTER_FOR_DIGIT = re.compile(r"(?<=\d)o\b|(?<=-)[ol](?=\d|$)")
_LOOKALIKES = str.maketrans("авекмнорстху", "abekmhopctxy")
_MOST_COMPARED = 50


class TypoFinder:
    """Finds the known name that a misspelt one stands for.

    S5 and S-05 are slips for S-5, and Nrth 5 for North 5. S-6 is another track.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self._by_numbers: dict[tuple[int, ...], dict[str, str]] = {}
        for name in names:
            numbers, letters = _parts(name)
            self._by_numbers.setdefault(numbers, {})[letters] = name

    def meant(self, name: str) -> str | None:
        numbers, letters = _parts(name)
        alike = self._by_numbers.get(numbers, {})
        if letters in alike:
            return alike[letters]
        for other in list(alike)[:_MOST_COMPARED]:
            if (numbers and not (letters and other)) or _one_slip(letters, other):
                return alike[other]
        return None


def _parts(name: str) -> tuple[tuple[int, ...], str]:
    key = name_key(name).translate(_LOOKALIKES)
    key = _LETTER_FOR_DIGIT.sub(lambda found: "0" if found[0] == "o" else "1", key)
    return tuple(map(int, _NUMBERS.findall(key))), "".join(_LETTERS.findall(key))


def _one_slip(first: str, second: str) -> bool:
    """Whether two names differ by a slip. In short names and at the end, a letter is no slip."""
    if min(len(first), len(second)) < 4 or (first[:-1] == second[:-1]):
        return False
    swapped = sorted(first) == sorted(second)
    return difflib.SequenceMatcher(None, first, second).ratio() >= (0.7 if swapped else 0.8)
