"""Gives each type a short code and a tint, or one letter. The code alone tells types apart."""

import colorsys
import string
import zlib
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, count, product, repeat
from typing import NamedTuple

from railpull._model.yard import Yard, type_counts
from railpull._report.text import width

# Light enough for black text, also on a black and white printer.
_TINTS = (
    "#b9d7f1", "#f8d49b", "#b5e0c3", "#e9c2de", "#f3ee9f", "#cfc6f0",
    "#f5b9ac", "#a9e2e4", "#d9cbb2", "#d3e6a2", "#f9cfd8", "#c3cfdc",
)  # fmt: skip
_UNTINTED = "#eceff1"
_SHADES = ((0.88, 0.75), (0.81, 0.7), (0.77, 0.4))  # lightness and saturation
# In text, h and x mark held and immovable cars. The others left out look like I or O.
_LETTERS = [
    it
    for it in string.ascii_uppercase + string.ascii_lowercase + string.digits
    if it not in "HXhxl01"
]


class Key(NamedTuple):
    type: str
    code: str
    tint: str
    cars: int


def legend(yard: Yard, order: Iterable[str] = ()) -> dict[str, Key]:
    """Returns the key of each type, the commonest first. Closing a track changes no code.

    The types in `order` come first, also those that the yard lacks today. They keep their tints
    and codes as long as `order` only grows, unless a new type is named like a code. Any other
    type gets its tint from its name alone, and so has it on every day.
    """
    remembered, open_ = list(dict.fromkeys(filter(None, order))), type_counts(yard.tracks)
    tints = dict(zip(remembered, chain(_TINTS, repeat(_UNTINTED)), strict=False))
    counts = type_counts(yard.all_tracks)
    others = [kind for kind in _in_turn(counts) if kind not in tints]
    codes = _codes_in_turn([*remembered, *others])
    return {
        kind: Key(kind, codes[kind], tints.get(kind) or _tint_of(kind), open_.get(kind, 0))
        for kind in tints | dict.fromkeys(counts)
    }


def letters(yard: Yard, arriving: Iterable[str] = ()) -> dict[str, str]:
    """Gives each type a letter while they last, and if it can one from the type's name.

    They depend on the yard alone, so that they are the same whatever is ordered or arrives.
    """
    kinds = _in_turn(type_counts(yard.all_tracks))
    chosen = {kind: kind for kind in kinds if kind in _LETTERS}
    free = [letter for letter in _LETTERS if letter not in chosen]
    for kind in (*kinds, *arriving):
        if free and kind not in chosen:
            own = (letter for letter in kind.upper() + kind.lower() if letter in free)
            chosen[kind] = next(own, free[0])
            free.remove(chosen[kind])
    return chosen


def _in_turn(counts: Mapping[str, int]) -> list[str]:
    """Sorts types by the digits of their count, so that a few cars more or less change nothing."""
    return sorted(counts, key=lambda kind: (-len(str(counts[kind])), kind))


def _tint_of(kind: str) -> str:
    shade, hue = divmod(zlib.crc32(kind.encode(errors="replace")) % (360 * len(_SHADES)), 360)
    red, green, blue = colorsys.hls_to_rgb(hue / 360, *_SHADES[shade])
    return f"#{round(255 * red):02x}{round(255 * green):02x}{round(255 * blue):02x}"


def _codes_in_turn(kinds: list[str]) -> dict[str, str]:
    """A name that is short enough is its own type's code, and never another's."""
    names, spare = set(kinds), _spare_codes()
    types_by_code: dict[str, str] = {}
    for kind in kinds:
        free = (code for code in chain(_codes(kind), spare) if code == kind or code not in names)
        types_by_code[next(code for code in free if code not in types_by_code)] = kind
    return {kind: code for code, kind in types_by_code.items()}


def _is_code(kind: str) -> bool:
    return width(kind) <= 2 and kind != "?"


def _codes(kind: str) -> Iterator[str]:
    """Gives codes that recall the name: Ea for Eanos, then Eo for Eaos."""
    if _is_code(kind):
        yield kind
    own = [letter for letter in kind if letter.isalnum()]
    yield from (letter for letter in own if width(letter) == 2 and letter == own[0])
    narrow = [letter for letter in own if width(letter) == 1]
    yield from (narrow[0] + letter for letter in narrow[1:])


def _spare_codes() -> Iterator[str]:
    yield from map("".join, product(string.ascii_uppercase, string.digits + string.ascii_lowercase))
    yield from map(str, count(100))
