"""Numbers and quantities as people write them."""

import re
import unicodedata

_NUMBER = re.compile(r"([+-]?)(\d[\d.,' ]{0,24}|[.,]\d{1,12})(?<!') ?([^\d]{0,12})")
_EXPONENT = re.compile(r"\d([.,]\d{1,17})?[Ee][+-]\d\d")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*")


def parse_number(text: str, *, large: bool = False) -> tuple[float, str] | None:
    """The value and the unit after it.

    A lone mark before three digits is a decimal mark, unless the number is known to be `large`.
    """
    if _EXPONENT.fullmatch(text):
        return float(text.replace(",", ".")), ""
    found = _NUMBER.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-"))
    if not found:
        return None
    digits = found[2].strip()
    grouped = _GROUPED.match(digits)
    if grouped and (large or grouped[1] in "' " or grouped[2] or grouped.end() < len(digits) - 1):
        rest = digits[grouped.end() :]
        if not rest[:1].isdigit():
            digits = grouped[0].replace(grouped[1], "") + rest
    try:
        return float(found[1] + digits.replace(",", ".")), found[3].strip(". ").casefold()
    except ValueError:
        return None


def could_be_thousands(text: str) -> bool:
    """Whether this is a number like 1,250, which is 1.25 in half the world."""
    return parse_number(text) != parse_number(text, large=True)


def parse_quantity(text: str) -> int | None:
    found = parse_number(text.removeprefix("x").removeprefix("×").strip())
    if not found or could_be_thousands(text) or found[1] in ("%", "+", "?"):
        return None
    return int(found[0]) if found[0].is_integer() and 0 <= found[0] <= 1e9 else None
