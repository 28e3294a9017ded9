"""Lengths in metres or feet, and the other units in which lists give them."""

import re
import unicodedata

from railpull._read.values.numbers import parse_number
from railpull._read.vocabulary import mentions, role_name

_HEADER_UNIT = re.compile(r"(?:^|[\W_])(mm|cm|dm|m|ft|feet|мм|см|дм|м|米)\W*$")
_AFTER_THE_NAME = re.compile(r"(?:[(\[,]| in )(.*)")
_WORD = re.compile(r"[^\W\d_]+")
_IN_WAGONS = {"усл. ваг.": re.compile(r"\bусл|\bу\. ?в\b"), "换长": re.compile("换长|換長|计长")}
_FEET_AND_INCHES = re.compile(
    r"(\d{1,5}) ?(?:['′’]|ft\.?|feet)[ -]{0,3}(\d\d?(?:[.,]\d{1,3})?)(?:[ -](\d\d?)[/⁄](\d\d?))?"
    r" ?(?:[\"”]|['′’]{2}|in\.?|inch|inches)?"
)
_DASHED = re.compile(r"\d{1,3}-\d\d?")  # 59-06, under a header in feet

# How many metres or feet a unit is.
_UNITS = {
    name: size
    for size, names in {
        ("m", 1.0): "m metre metres meter meters mètres metry м метры метров метрах 米",
        ("m", 0.001): "mm мм 毫米",
        ("m", 0.01): "cm см",
        ("m", 0.1): "dm дм decimetres decimeters dezimeter",
        ("m", 1000.0): "km км",
        ("ft", 1.0): "ft feet foot ′ ’",
        ("ft", 3.0): "yd yds yards",
        ("ft", 1 / 12): "inch inches",
    }.items()
    for name in names.split()
} | {"усл. ваг.": ("m", 14.0), "换长": ("m", 11.0)}
_FOOT = 0.3048
UNKNOWN_UNIT = (
    'the unit "{}" in the header {} is not known. Give the lengths in m or ft, and say so there.'
)


def header_unit(header: str) -> str:
    """Returns the unit of length that a header names, or "" if it names none that is known."""
    header = unicodedata.normalize("NFKC", header).casefold()
    if found := _HEADER_UNIT.search(header):
        return found[1]
    named = [word for word in _WORD.findall(_addition(header)) if word in _UNITS]
    named += [unit for unit, pattern in _IN_WAGONS.items() if pattern.search(header)]
    return next(iter(named), "inch" if _addition(header) in ("in", "in.") else "")


def unknown_unit(header: str) -> str:
    """Returns what a header adds to its name, if that is neither a known unit nor a remark."""
    added = _addition(unicodedata.normalize("NFKC", header))
    is_remark = mentions("measured", added) or role_name(added) in ("length", "usable_length")
    return "" if is_remark or header_unit(header) or not _WORD.search(added) else added


def _addition(header: str) -> str:
    """Returns what stands in brackets, after a comma or after "in"."""
    found = _AFTER_THE_NAME.search(header)
    return found[1].strip("()[] ") if found else ""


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
    length = (parse_number(text, large=(large and factor <= 1) or factor < 0.05) or found)[
        0
    ] * factor
    return (round(length, 6), base) if 1e-3 < length < 1e6 else None


def converted(length: float, unit: str, to: str) -> float:
    if {unit, to} != {"m", "ft"}:
        return length
    return round(length * _FOOT if to == "m" else length / _FOOT, 6)
