"""Tells a slip in a name from another name, and finds letters that only look alike."""

import difflib
import re
from collections.abc import Iterable, Iterator

from railpull._model.names import LOOKALIKES, name_key

_LETTERS, _NUMBERS = re.compile(r"[^\W\d_]+"), re.compile(r"\d{1,18}")
_LETTER_FOR_DIGIT = re.compile(r"(?<=\d)o\b|(?<=-)[ol](?=\d|$)")
_CYRILLIC = re.compile("[\u0400-\u04ff]")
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


def lookalike_types(types: Iterable[str], known: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yields each type that only looks like another, or that mixes alphabets, with a sentence."""
    types = list(types)
    alike: dict[str, dict[str, str]] = {}
    for kind in (*types, *known):
        alike.setdefault(name_key(kind).translate(LOOKALIKES), {})[name_key(kind)] = kind
    for kind in types:
        key = name_key(kind)
        twins = [other for k, other in alike[key.translate(LOOKALIKES)].items() if k != key]
        cyrillic = max([kind, *twins], key=lambda name: len(_CYRILLIC.findall(name)))
        letters = ", ".join(dict.fromkeys(_CYRILLIC.findall(cyrillic)))
        if twins and (kind == cyrillic or cyrillic not in types):
            other = twins[0] if kind == cyrillic else kind
            said = f"the types {cyrillic} and {other} are read as two, for the first has Cyrillic "
            yield kind, said + f"letters ({letters}). If they are one, spell it alike."
        elif not twins and any(map(_mixes_alphabets, _LETTERS.findall(key))):
            said = f"the type {kind} mixes Latin letters with Cyrillic ones ({letters}), so an "
            yield kind, said + "order for it may not match. Type it again in one alphabet."


def _mixes_alphabets(word: str) -> bool:
    return bool(_CYRILLIC.search(word) and re.search("[a-z]", word))


def _parts(name: str) -> tuple[tuple[int, ...], str]:
    key = name_key(name).translate(LOOKALIKES)
    key = _LETTER_FOR_DIGIT.sub(lambda found: "0" if found[0] == "o" else "1", key)
    return tuple(map(int, _NUMBERS.findall(key))), "".join(_LETTERS.findall(key))


def _one_slip(first: str, second: str) -> bool:
    """Whether two names differ by a slip. In short names and at the end, a letter is no slip."""
    if min(len(first), len(second)) < 4 or (first[:-1] == second[:-1]):
        return False
    swapped = sorted(first) == sorted(second)
    return difflib.SequenceMatcher(None, first, second).ratio() >= (0.7 if swapped else 0.8)
