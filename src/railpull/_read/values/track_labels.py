"""The name of a track where it stands in a heading, in a header or on a sheet's tab."""

import re

from railpull._read.values.dates import looks_like_date
from railpull._read.values.lengths import header_unit
from railpull._read.vocabulary import means, mentions, role_name, role_of

_WORD_ENDS = re.compile(r"(?<=[^\W\d_])(?![^\W\d_])|(?<=[№#])")
_TAIL = re.compile(r"\s*[(（]|[,;:]\s|\s[-–—]\s")
_FACT = re.compile(r"\d\s*[^\W\d]|:\s*\d|^\W*\d+\W*$")
_MEASURED = re.compile(r"\(?\d[\d.,]{0,8} ([^\W\d]{1,12})\)?")
_LETTERS = re.compile(r"[^\W\d_]+")
_LONGEST = 120


def labelled(text: str, role: str = "track") -> str | None:
    """The S-1 of "Track S-1 (12 cars)", or None if the text does not begin with such a word."""
    if len(text) > _LONGEST or role_of(text, role):
        return None
    ends = [found.end() for found in _WORD_ENDS.finditer(text)][:3]
    for end in reversed(ends):
        found, rest = role_of(text[:end], role), text[end:]
        if found and found[0] == role and (name := without_facts(rest.lstrip(" .:=#№："))):
            if role_name(name.split()[0]) not in ("", "yard", "to"):
                return None  # as in "Track length 450"
            # "Siding 4" is not the same as "Track 4".
            return without_facts(text) if found[1] or rest[0] in "-_" else name
    return None


def without_facts(name: str) -> str:
    """Strips a count, a length or "continued" from a name. A part such as "(north)" stays."""
    for tail in _TAIL.finditer(name, 1):
        rest = name[tail.end() :]
        if _FACT.search(rest) or mentions("continued", rest):
            return name[: tail.start()].strip(" :")
    words = name.strip(" :").split()
    if len(words) > 2 and words[-2].isdecimal() and _is_measure(words[-1]):
        return without_facts(" ".join(words[:-2]))
    return " ".join(words)


def is_fact(cell: str) -> bool:
    """Whether it says how long or how full a track is, as "450 m" and "12 cars" do."""
    found = _MEASURED.fullmatch(cell)
    return bool(found and _is_measure(found[1]))


def _is_measure(word: str) -> bool:
    return role_name(word) in ("car", "quantity") or bool(header_unit(word))


def track_label(text: str) -> str | None:
    """Works like `labelled`, but finds no track in "Track list" or "Track machine"."""
    name = labelled(text)
    return name if name and looks_like_track(name) else None


def looks_like_track(name: str) -> bool:
    """Whether the name is like 4, S-1, B or Hall 2. A word such as North could be anything."""
    if len(name.split()) > 3 or names_a_time(name) or is_default_name(name):
        return False
    numbered = any(map(str.isdigit, name)) or len(name.rpartition(" ")[2]) <= 2
    return numbered and not (mentions("total", name) or mentions("page", name))


def names_a_time(name: str) -> bool:
    return looks_like_date(name) or mentions("weekdays", name)


def is_default_name(name: str) -> bool:
    """Whether a spreadsheet program made up this name for a sheet, as in Sheet2."""
    words = _LETTERS.findall(name)
    return len(words) == 1 and means("sheet", words[0])
