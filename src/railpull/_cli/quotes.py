"""Mends arguments in single quotes, which cmd.exe passes on where other shells remove them."""

from collections.abc import Sequence

QUOTING = "Put a car number or a name that has spaces in double quotes."


def without_single_quotes(arguments: Sequence[str]) -> list[str]:
    """cmd.exe also cuts 'Hall 1' in two. A lone apostrophe, as in 's-Hertogenbosch, stays."""
    mended, rest = [], list(arguments)
    while rest:
        flag, equals, value = rest[0].partition("=") if rest[0].startswith("--") else ("", "", "")
        words = [value if equals else rest[0], *rest[1:]]
        if size := _quoted(words):
            mended.append(flag * bool(equals) + equals + " ".join(words[:size])[1:-1])
        else:
            mended.append(rest[0])
        del rest[: size or 1]
    return mended


def _quoted(words: list[str]) -> int:
    """How many of the first words stand in one pair of quotes."""
    if not words[0].startswith("'"):
        return 0
    for size, word in enumerate([words[0][1:], *words[1:]], 1):
        if size > 1 and word.startswith("-"):
            break
        if word.endswith("'"):
            return size
    return 0
