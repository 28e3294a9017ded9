"""Signs that a car number was mistyped, or spoilt by a spreadsheet."""

import re

from railpull._model.names import check_digit, european_digits
from railpull._read.cells.grid import Row, text
from railpull._read.values.dates import looks_like_date

_WITHIN_TEXT = re.compile(
    r"\d{6}|\d\d \d\d \d{3} ?\d \d{3}|\b(?![A-Z]{3,4} 20\d\d\b)[A-Z]{2,4} ?\d{3}"
)  # not MAR 2026
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+|\d[.,]\d+E\d+", re.IGNORECASE)
_CAR = re.compile(r"(?:\D*\d){6}.*|[A-Za-z]{2,4} ?\d{3,6}")
_PROSE = re.compile(r"\d[./]\d\d?[./]\d|\d{4}-\d\d-\d\d|[^\W\d]{5}")
BARE_NUMBER = re.compile(r"(?:[A-Z]{2,4} ?)?\d[\d -]{2,}\d")  # also a short one, such as 4711
_SHORT = re.compile(r"(?:(?:[A-Z]{1,4}|[a-z]{4})[ -]?)?\d{1,5}[A-Z]?")  # not "Part 2"
ROUNDED = (
    "car number {} was rounded by a spreadsheet, and its last digits are lost. "
    "Export the list again with this column formatted as text."
)


def looks_like_car_number(cell: str) -> bool:
    return len(cell) < 60 and bool(_CAR.fullmatch(cell) and not _PROSE.search(cell))


def is_bare_number(cell: str) -> bool:
    return bool(BARE_NUMBER.fullmatch(cell)) and not looks_like_date(cell)


def is_short_number(cell: str) -> bool:
    """Whether it is a number such as 12, W-3 or 5001A. Only its column shows that it is a car's."""
    return bool(_SHORT.fullmatch(cell)) and not looks_like_date(cell)


def holds_car_number(cells: Row) -> bool:
    return any(_WITHIN_TEXT.search(text(cell)) for cell in cells)


def is_rounded(number: str) -> bool:
    """Whether a spreadsheet took the car number for a quantity, and dropped its last digits."""
    zeroed = len(number) == 12 and number.endswith("00000") and bool(wrong_check_digit(number))
    return zeroed or bool(_ROUNDED.fullmatch(number))


def wrong_check_digit(number: str) -> str | None:
    """The digit that a European number should end in, if it does not."""
    digits = european_digits(number) if len(number) >= 12 else None
    right = str(check_digit(digits)) if digits else None
    return None if not digits or right == digits[11] else right


def check_digit_doubt(number: str) -> str | None:
    """Returns a sentence for a warning, if the number is European and its check digit is wrong."""
    if right := wrong_check_digit(number):
        return f"car {number} has a wrong check digit ({right} would fit). Look for a typo."
    return None
