"""A car as someone types it on one line: its number, and perhaps its type and its length."""

import re
from typing import NamedTuple

from railpull._read.values.car_numbers import wrong_check_digit
from railpull._read.values.dates import looks_like_date
from railpull._read.values.lengths import parse_length

_NUMBER = re.compile(
    r"\d(?:[ -]?\d){11}"  # European, in any groups
    r"|\d\d \d{3} \d{3}|\d{3,}(?:-\d+)*[A-Z]?"
    r"|(?:[A-Z]{2,4}|[a-z]{4})[ -]?\d{3,10}|[A-Z][ -]\d{3,10}|[A-Z]{3}X ?\d\d?"
)
_JOINT = r"(?: ?[,;:|/] ?| [-–—] | )"
_LINE = re.compile(
    rf"(?:(?P<count>\d{{1,3}})[.)]? )??(?P<car>{_NUMBER.pattern})"
    rf"(?:{_JOINT}(?P<type>[^\W\d][^,;]*?))?"
    rf"(?:{_JOINT}(?P<length>\d{{1,3}}[.,]\d{{1,3}}(?: ?m| ?ft)?|\d{{1,3}} ?(?:m|ft)))?[,;]?"
)
_NO_TYPE = re.compile(r"\d{4}| (?:[5-9]|[1-9]\d)$")  # another car follows, or a length, or tons
_THREE_CARS = re.compile(r"\d{4} \d{4} \d{4}")
_LONGEST = 100


class TypedCar(NamedTuple):
    car: str
    type: str
    length: str


def parse_typed_car(line: str, place: int) -> TypedCar | None:
    """Reads a line such as "4711 Eanos 15.74", or returns None if it has no single reading.

    The line may begin with its `place` in the train, as in "1 4711 Eanos".
    """
    found = _LINE.fullmatch(line) if len(line) < _LONGEST else None
    if not found or not is_car_number(found["car"]):
        return None
    kind, length = found["type"] or "", found["length"] or ""
    if found["count"] and int(found["count"]) != place:
        return None
    if _NO_TYPE.search(kind) or (length and not parse_length(length, "")):
        return None
    return TypedCar(found["car"], kind, length)


def is_car_number(cell: str) -> bool:
    """Whether a cell can be a car's number, even one as short as 471."""
    if _THREE_CARS.fullmatch(cell) and wrong_check_digit(cell):
        return False
    return bool(_NUMBER.fullmatch(cell)) and not (len(cell) < 11 and looks_like_date(cell))


def begins_with_a_number(line: str) -> bool:
    """Whether the line was meant as a typed car, and is no bare type such as C70 or Fcs 092."""
    return bool(re.match(r"\d+[.)]?[ -]", line) or _NUMBER.match(line))
