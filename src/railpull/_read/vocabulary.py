"""The words that files use, from the data files in `words`, one for each language."""

import functools
import re
import tomllib
import unicodedata
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from railpull._model.yard import CAR_FIELDS, TRACK_FIELDS

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_NOT_ALNUM = re.compile(r"[\W_]+")
_LENGTH_UNIT = re.compile(
    r"(?:in|en|w)?(?:[mcd]?m|ft|feet|metres|meters?|[мсд]?м|米|inches|yd|в?услваг(?:онах)?|ув)$"
)
_YES_OR_NO = [field.column for field in (*CAR_FIELDS, *TRACK_FIELDS) if field.kind is bool]
_SUFFIXES = (
    (_LENGTH_UNIT, ("length",)),
    (re.compile(r"(?:[yjo]n|yesno|janein|ouinon)$"), (*_YES_OR_NO, "released")),
)
_WORD = re.compile(r"[^\W\d_]+")
_LONGEST_HEADER = 200


class Vocabulary(NamedTuple):
    headers: dict[str, tuple[str, int]]  # by key: the role, and the tier within it
    special: dict[str, dict[str, tuple[str, int]]]  # the same, for one context such as "order"
    code_pages: dict[str, set[str]]  # the header keys of the languages that use each
    values: dict[str, set[str]]  # yes, no, empty and so on, in lower case
    months: dict[str, int]


@functools.cache
def vocabulary() -> Vocabulary:
    known = Vocabulary({}, defaultdict(dict), defaultdict(set), defaultdict(set), {})
    for path in sorted(Path(__file__).with_name("words").glob("*.toml")):
        words = tomllib.loads(path.read_text("utf-8"))
        roles = words.pop("headers", {})
        for context in [key for key in roles if isinstance(roles[key], dict)]:
            known.special[context].update(_by_key(roles.pop(context)))
        known.headers.update(headers := _by_key(roles))
        if code_page := words.pop("code_page", None):
            known.code_pages[code_page].update(headers)
        known.months.update((word_key(m), at) for at, m in enumerate(words.pop("months", ()), 1))
        for meaning, alike in words.items():
            known.values[meaning].update(word.casefold() for word in alike)
    return known


def _by_key(roles: dict[str, list[list[str]]]) -> dict[str, tuple[str, int]]:
    return {
        word_key(header): (role, tier)
        for role, tiers in roles.items()
        for tier, alike in enumerate(tiers)
        for header in alike
    }


def word_key(text: str) -> str:
    """The letters and digits, without case or accents."""
    folded = unicodedata.normalize("NFKD", text).casefold().replace("ł", "l")
    return _NOT_ALNUM.sub("", folded)


def header_key(text: str) -> str:
    """Returns the `word_key` of a header, leaving out a unit in brackets."""
    if len(text) > _LONGEST_HEADER:
        return ""
    return word_key(_BRACKETS.sub("", unicodedata.normalize("NFKC", text))) or word_key(text)


@functools.lru_cache(8192)  # several layouts ask about the same cells
def role_of(text: str, context: str = "") -> tuple[str, int] | None:
    """Returns the role that a header stands for, and its tier. A `context` knows more headers."""
    headers, key = _headers_in(context), header_key(text)
    if found := headers.get(key):
        return found
    for suffix, roles in _SUFFIXES:
        if (found := headers.get(suffix.sub("", key))) and found[0] in roles:
            return found
    return None


@functools.cache
def _headers_in(context: str) -> dict[str, tuple[str, int]]:
    return vocabulary().headers | vocabulary().special.get(context, {})


def role_name(text: str, context: str = "") -> str:
    """Returns the role that a header stands for, or "" if it has none."""
    found = role_of(text, context)
    return found[0] if found else ""


def means(meaning: str, text: str) -> bool:
    return text.casefold() in vocabulary().values[meaning]


def parse_flag(text: str) -> bool | None:
    """Reads yes or no in any language. A blank is no, and other text gives None."""
    if not text or means("no", text):
        return False
    return True if means("yes", text) else None


def mentions(meaning: str, text: str) -> bool:
    """Whether the text is such a word or holds one, as "Total S-1" does."""
    words = vocabulary().values[meaning]
    return text.casefold() in words or not words.isdisjoint(_WORD.findall(text.casefold()))


def without_phrase(meaning: str, text: str) -> str | None:
    """The rest of the text, if it has such a word or phrase in it."""
    rest, found = _phrases(meaning).subn(" ", text.casefold())
    return rest if found else None


@functools.cache
def _phrases(meaning: str) -> re.Pattern[str]:
    words = sorted(vocabulary().values[meaning], key=len, reverse=True)
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(map(re.escape, words))})(?![^\W_])")


def roles_in(header: str) -> set[str]:
    """The roles that the single words of a header stand for, as "hold" does in "Hold code"."""
    return {
        found[0] for word in _WORD.findall(header[:_LONGEST_HEADER]) if (found := role_of(word))
    }


def may_name_track(header: str) -> bool:
    """Whether a column that has no role might be the track, as "Line" might."""
    return ("track" in roles_in(header) or mentions("line", header)) and not (
        mentions("elsewhere", header) or "length" in roles_in(header)
    )
