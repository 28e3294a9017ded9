"""How the names of cars, types and tracks are compared, sorted and listed."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Iterable, Sequence

_DIGITS = re.compile(r"([0-9]+)")
_NOT_ALNUM = re.compile(r"[\W_]+")
_NOT_DIGIT = re.compile(r"[^0-9]+")
_PADDING = re.compile(r"^([A-Z]*)0+(?=[0-9]+$)")
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
LOOKALIKES = str.maketrans("авекмнорстхуіѕј", "abekmhopctxyisj")  # Cyrillic and Latin
MOST_SUGGESTIONS = 20  # for one input, since each compares a name with all that are known


@functools.lru_cache(8192)  # the same few types and tracks come back in every solve
def name_key(name: str) -> str:
    """Types and tracks are equal regardless of case and spacing, but never approximately."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def european_digits(number: str) -> str | None:
    """The twelve digits of a European car number, whatever stands between them."""
    digits = _NOT_DIGIT.sub("", number)
    return digits if len(digits) == 12 and number[0].isdigit() else None


@functools.lru_cache(32768)  # a server meets the same cars in every request
def car_key(number: str) -> str:
    """A car number in normal form: `cn 020035` is `CN20035`."""
    text = _NOT_ALNUM.sub("", unicodedata.normalize("NFKC", number)).upper()
    return _PADDING.sub(r"\1", european_digits(text) or text)


def check_digit(digits: str) -> int:
    """The Luhn digit that follows the first eleven digits of a European number."""
    doubled = sum((0, 2, 4, 6, 8, 1, 3, 5, 7, 9)[int(digit)] for digit in digits[:11:2])
    return -(doubled + sum(map(int, digits[1:11:2]))) % 10


def natural_key(name: str) -> tuple[list[tuple[int, str]], str]:
    """Sorts S-2 before S-10."""
    parts = _DIGITS.split(name_key(name))
    runs = [part.lstrip("0") if at % 2 else part for at, part in enumerate(parts)]
    return [(len(run) * (at % 2), run) for at, run in enumerate(runs)], name


def matching(pattern: str, keys: Iterable[str]) -> set[str]:
    """The name keys that a pattern with `*` and `?` stands for. An exact name is only itself."""
    pattern, keys = name_key(pattern), keys if isinstance(keys, set) else set(keys)
    if pattern in keys:
        return {pattern}
    if "*" not in pattern and "?" not in pattern:
        return set()
    from fnmatch import fnmatchcase

    return {key for key in keys if fnmatchcase(key, pattern.replace("[", "[[]"))}


def suggestion(name: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """Returns a sentence that offers the nearest known names, or nothing."""
    spelling = {name_key(other): other for other in known}
    key = name_key(name)
    for other in spelling:
        if other != key and other.translate(LOOKALIKES) == key.translate(LOOKALIKES):
            return f" Did you mean {spelling[other]}? One of the two has Cyrillic letters."
    near = difflib.get_close_matches(key, spelling, n=3, cutoff=cutoff)
    return f" Did you mean {' or '.join(spelling[other] for other in near)}?" if near else ""


def first_few(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many follow."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def format_number(number: float) -> str:
    """A number as people write it: no exponent, no trailing zeros, no float noise."""
    return f"{number:.6f}".rstrip("0").rstrip(".") if abs(number) >= 1e-3 else f"{number:g}"


def strip_controls(text: str) -> str:
    """Without the control characters by which text could steer a terminal."""
    return _CONTROL.sub("?", text)


def matching_values(pattern: str, values: Iterable[str]) -> tuple[str, ...]:
    """Returns the values that a pattern stands for: itself, or else its parts between `|`.

    Types, tracks and the cells of any column are all matched so. A blank value never is.
    """
    spellings = _spellings(frozenset(values))
    if exact := spellings.get(name_key(pattern)):
        return tuple(exact)
    keys = {key for part in pattern.split("|") for key in matching(part, spellings)}
    return tuple(value for key in sorted(keys) for value in spellings[key])


@functools.lru_cache(16)  # each line of an order is matched against the same types
def _spellings(values: frozenset[str]) -> dict[str, list[str]]:
    spellings: dict[str, list[str]] = {}
    for value in sorted(values):
        if key := name_key(value):
            spellings.setdefault(key, []).append(value)
    return spellings
