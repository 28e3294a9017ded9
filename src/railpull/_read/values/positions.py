"""Positions on a track, as lists write them."""

import functools
import re
import unicodedata

from railpull._model.names import name_key

# With more decimals, 1.10 could follow 1.9, and 1.000 could be a thousand.
_POSITION = re.compile(
    r"(\D*?|[^\W\d].{0,20}\d[-/])((?<![\w#])-)?(\d{1,15}(?:[.,](?:\d|00))?)[.)]?"
)


@functools.lru_cache(maxsize=4096)
def parse_position(text: str) -> tuple[str, float] | None:
    """The prefix and the number: `W-003` is ("w", 3)."""
    found = _POSITION.fullmatch(unicodedata.normalize("NFKC", text))
    if not found:
        return None
    prefix, sign = name_key(found[1]).strip("-.# "), found[2] or ""
    return prefix, float(("" if prefix else sign) + found[3].replace(",", "."))


def follows(before: str, after: str) -> bool:
    first, second = parse_position(before), parse_position(after)
    return bool(first and second and second[1] == first[1] + 1)
