"""The words that an argument can be, and the checks of single values.

`what` names the value in a message: an option, or the words that begin a sentence.
"""

import datetime
import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, Literal, TypeVar, get_args

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option

Method = Literal["auto", "sweep", "branch", "mip", "presorted", "naive", "lbh", "wlbh"]
Prefer = Literal["shallow", "oldest", "none"]
Status = Literal["optimal", "feasible"]
End = Literal["head", "rear"]
Ends = Literal["head", "both"]
Action = Literal["pick", "set"]

Names = Iterable[str | int] | str | int | None  # one name will do for a list of one

LANGUAGES = ("en", "de", "fr", "nl", "pl", "ru", "zh")  # of a crew sheet
PREFERENCES: tuple[Prefer, ...] = get_args(Prefer)


T = TypeVar("T")

_LARGEST = 1e12


def amount(value: object, what: str | Option, *, positive: bool = False) -> float:
    """A finite number that is not negative. Whole numbers come back as `int`."""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if _LARGEST < number < math.inf:
            raise wrong(value, what, f"That is above the limit of {_LARGEST:,.0f}.")
        if math.isfinite(number) and (number > 0 if positive else number >= 0):
            return int(number) if number.is_integer() else number
    raise wrong(value, what, f"Give a number {'above 0' if positive else 'of 0 or more'}.")


def whole(value: object, what: str | Option, *, positive: bool = False) -> int:
    if type(value) is int and 0 < value <= _LARGEST:  # the usual case, which is worth a short cut
        return value
    number = amount(value, what, positive=positive)
    if not isinstance(number, int):
        raise wrong(value, what, "Give a whole number.")
    return number


def one_of(value: object, allowed: Sequence[str], what: str | Option) -> None:
    if not isinstance(value, str) or value not in allowed:
        raise wrong(value, what, f"Choose from: {', '.join(allowed)}.")


def instance(value: object, kind: type[T], what: str | Option) -> T:
    if not isinstance(value, kind):
        raise wrong(value, what, f"Give a {kind.__name__}.")
    return value


def as_tuple(values: Any, kind: type[T], refusal: str) -> tuple[T, ...]:
    members = tuple(values) if isinstance(values, Iterable) else (None,)
    if not all([isinstance(member, kind) for member in members]):  # noqa: C419 (a list is quicker)
        raise InputError(refusal)
    return members


def as_names(names: object) -> tuple[str, ...]:
    """Takes one name as readily as many, so that a string is not split into letters."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        return () if names is None else (str(names),)
    return tuple(map(str, names))


def wrong(value: object, what: str | Option, remedy: str) -> InputError:
    return InputError(Message("{what} is {value!r}. ", what=what, value=value) + remedy)


def as_day(value: object, what: str | Option) -> datetime.date:
    if isinstance(value, datetime.date):
        return datetime.date.fromordinal(value.toordinal())
    try:
        return datetime.date.fromisoformat(str(value))
    except ValueError:
        raise wrong(value, what, "Write a date like 2026-03-31.") from None


def track_name(value: object, option: Option) -> str:
    if not isinstance(value, str | int) or not str(value).strip():
        raise wrong(value, option, "Give the name of a track.")
    return str(value).strip()
