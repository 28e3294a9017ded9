"""Numbers, lengths, flags and car numbers as people write them."""

import re
import unicodedata

from railpull._model.names import check_digit, european_digits
from railpull._read.vocabulary import means

_NUMBER = re.compile(r"([+-]?)(\d[\d.,' ]{0,24}|[.,]\d{1,12})(?<!') ?([^\d]{0,12})")
_EXPONENT = re.compile(r"\d([.,]\d{1,17})?[Ee][+-]\d\d")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*")
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+|\d[.,]\d+E\d+", re.IGNORECASE)
_HEADER_UNIT = re.compile(r"(?:^|[\W_])(mm|cm|m|ft|feet|мм|м|米)\W*$")

# How many metres or feet a unit is.
_UNITS = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters", "м", "米"), ("m", 1.0)),
    **dict.fromkeys(("mm", "мм"), ("m", 0.001)),
    "cm": ("m", 0.01),
    **dict.fromkeys(("ft", "feet", "foot", "′", "’"), ("ft", 1.0)),
}
_FOOT = 0.3048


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


def header_unit(header: str) -> str:
    found = _HEADER_UNIT.search(unicodedata.normalize("NFKC", header).casefold())
    return found[1] if found else ""


def parse_length(text: str, usual_unit: str) -> tuple[float, str] | None:
    """The length in "m" or "ft", or in "" where the file names no unit."""
    text = text.replace("'", "′") if text.endswith("'") else text
    found = parse_number(text)
    unit = (found and found[1]) or usual_unit
    if not found or (unit and unit not in _UNITS):
        return None
    base, factor = _UNITS.get(unit, ("", 1.0))
    length = (parse_number(text, large=factor < 1) or found)[0] * factor
    return (round(length, 6), base) if 1e-3 < length < 1e6 else None


def converted(length: float, unit: str, to: str) -> float:
    if {unit, to} != {"m", "ft"}:
        return length
    return round(length * _FOOT if to == "m" else length / _FOOT, 6)


def parse_flag(text: str) -> bool | None:
    if not text or means("no", text):
        return False
    return True if means("yes", text) else None


def is_rounded(number: str) -> bool:
    """Whether a spreadsheet took the car number for a quantity, and dropped its last digits."""
    zeroed = len(number) == 12 and number.endswith("00000") and bool(wrong_check_digit(number))
    return zeroed or bool(_ROUNDED.fullmatch(number))


def wrong_check_digit(number: str) -> str | None:
    """The digit that a European number should end in, if it does not."""
    digits = european_digits(number) if len(number) >= 12 else None
    right = str(check_digit(digits)) if digits else None
    return None if not digits or right == digits[11] else right


ROUNDED = (
    "car number {} was rounded by a spreadsheet, and its last digits are lost. "
    "Export the list again with this column formatted as text."
)
