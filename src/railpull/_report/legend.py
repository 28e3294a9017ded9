"""Gives each type a short code and a tint. The code alone tells types apart."""

import string
from collections.abc import Iterable, Iterator
from itertools import chain, count, product
from typing import NamedTuple

from railpull._model.yard import Yard, type_counts
from railpull._report.text_width import width

# Light enough for black text, also on a black and white printer.
_TINTS = (
    "#b9d7f1", "#f8d49b", "#b5e0c3", "#e9c2de", "#f3ee9f", "#cfc6f0",
    "#f5b9ac", "#a9e2e4", "#d9cbb2", "#d3e6a2", "#f9cfd8", "#c3cfdc",
)  # fmt: skip
_UNTINTED = "#eceff1"


class Key(NamedTuple):
    type: str
    code: str
    tint: str
    cars: int


def legend(yard: Yard, order: Iterable[str] = ()) -> dict[str, Key]:
    """By type, the commonest first. Closed tracks count, so closing one changes no code.

    The types in `order` come first, also those that the yard lacks today. Give the keys of an
    earlier legend, and they keep their tints and codes, unless a new type is named like a code.
    """
    fixed, open_ = dict.fromkeys(filter(None, order)), type_counts(yard.tracks)
    everywhere = fixed | dict.fromkeys(type_counts((*yard.tracks, *yard.closed)))
    used, spare = set[str](), _spare_codes()
    keys = {}
    for rank, kind in enumerate(everywhere):
        # A name that is short enough is its own type's code, and never another's.
        free = (c for c in chain(_codes(kind), spare) if c == kind or c not in everywhere)
        code = next(c for c in free if c not in used)
        used.add(code)
        tint = _TINTS[rank] if rank < len(_TINTS) else _UNTINTED
        keys[kind] = Key(kind, code, tint, open_.get(kind, 0))
    return keys


def _is_code(kind: str) -> bool:
    return width(kind) <= 2 and kind != "?"


def _codes(kind: str) -> Iterator[str]:
    """Codes that recall the name: Ea for Eanos, then Eo for Eaos."""
    if _is_code(kind):
        yield kind
    letters = [letter for letter in kind if letter.isalnum()]
    yield from (letter for letter in letters if width(letter) == 2 and letter == letters[0])
    narrow = [letter for letter in letters if width(letter) == 1]
    yield from (narrow[0] + letter for letter in narrow[1:])


def _spare_codes() -> Iterator[str]:
    yield from map("".join, product(string.ascii_uppercase, string.digits + string.ascii_lowercase))
    yield from map(str, count(100))
