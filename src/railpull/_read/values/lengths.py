"""Lengths in metres or feet."""

import re
import unicodedata

from railpull._read.values.numbers import parse_number

_HEADER_UNIT = re.compile(r"(?:^|[\W_])(mm|cm|m|ft|feet|мм|м|米)\W*$")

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
