"""Lengths in metres or feet."""

import re
import unicodedata

from railpull._read.values.numbers import parse_number

_HEADER_UNIT = re.compile(r"(?:^|[\W_])(mm|cm|m|ft|feet|мм|м|米)\W*$")
_FEET_AND_INCHES = re.compile(
    r"(\d{1,5}) ?(?:['′’]|ft\.?|feet)[ -]{0,3}(\d\d?(?:[.,]\d{1,3})?)(?:[ -](\d\d?)[/⁄](\d\d?))?"
    r" ?(?:[\"”]|['′’]{2}|in\.?|inch|inches)?"
)
_DASHED = re.compile(r"\d{1,3}-\d\d?")  # 59-06, under a header in feet

# How many metres or feet a unit is.
_UNITS = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters", "м", "米"), ("m", 1.0)),
    **dict.fromkeys(("mm", "мм"), ("m", 0.001)),
    "cm": ("m", 0.01),
    **dict.fromkeys(("ft", "feet", "foot", "′", "’"), ("ft", 1.0)),
}
_FOOT = 0.3048


def header_unit(header: str) -> str:
    found = _HEADER_UNIT.search(unicodedata.normalize("NFKC", header).casefold())
    return found[1] if found else ""


def parse_length(text: str, usual_unit: str, *, large: bool = False) -> tuple[float, str] | None:
    """The length in "m" or "ft", or in "" where the file names no unit."""
    if found_feet := _FEET_AND_INCHES.fullmatch(unicodedata.normalize("NFKC", text).casefold()):
        feet, inches = int(found_feet[1]), float(found_feet[2].replace(",", "."))
        inches += int(found_feet[3] or 0) / max(int(found_feet[4] or 1), 1)
        return (round(feet + inches / 12, 6), "ft") if feet and inches < 12 else None
    if _UNITS.get(usual_unit, ("",))[0] == "ft" and _DASHED.fullmatch(text):
        return parse_length(text.replace("-", "'"), usual_unit)
    text = text.replace("'", "′") if text.endswith("'") else text
    found = parse_number(text)
    unit = (found and found[1]) or usual_unit
    if not found or (unit and unit not in _UNITS):
        return None
    base, factor = _UNITS.get(unit, ("", 1.0))
    length = (parse_number(text, large=large or factor < 1) or found)[0] * factor
    return (round(length, 6), base) if 1e-3 < length < 1e6 else None


def converted(length: float, unit: str, to: str) -> float:
    if {unit, to} != {"m", "ft"}:
        return length
    return round(length * _FOOT if to == "m" else length / _FOOT, 6)
