"""Checks of single values, shared by the classes that validate themselves."""

import math
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real

from railpull._model.errors import InputError

_LARGEST = 1e12


def amount(value: object, what: str, *, positive: bool = False) -> float:
    """A finite number that is not negative. Whole numbers come back as `int`."""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if _LARGEST < number < math.inf:
            raise InputError(f"{what} is {value}, above the limit of {_LARGEST:,.0f}.")
        if math.isfinite(number) and (number > 0 if positive else number >= 0):
            return int(number) if number.is_integer() else number
    least = "above 0" if positive else "of 0 or more"
    raise InputError(f"{what} is {value!r}. Give a number {least}.")


def whole(value: object, what: str, *, positive: bool = False) -> int:
    number = amount(value, what, positive=positive)
    if not isinstance(number, int):
        raise InputError(f"{what} is {value!r}. Give a whole number.")
    return number


def one_of(value: object, allowed: Sequence[str], what: str) -> None:
    if value not in allowed:
        raise InputError(f"{what} is {value!r}. Choose from: {', '.join(allowed)}.")
