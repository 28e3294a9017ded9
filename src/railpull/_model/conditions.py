"""A condition on a car, as it is written. `_read/columns.py` finds the cars that meet it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.validation import as_names

_FORM = re.compile(r"\s*([^=<>]*?[^=<>!\s])\s*(!=|<=|>=|=|<|>)\s*(.*?)\s*", re.DOTALL)
_AND = re.compile(r"( and )", re.IGNORECASE)


class Condition(NamedTuple):
    """A column of the list, one of the signs = != < <= > >=, and a value."""

    column: str
    sign: str
    value: str

    def __str__(self) -> str:
        return "".join(self)


def parse_condition(text: str, what: str | Option) -> Condition:
    """Reads a condition such as "Owner=Agri*|Chem". `what` names its place in an error."""
    found = _FORM.fullmatch(text)
    if not found or found[3].startswith(("=", "<", ">")):
        said = (
            '{what}: "{value}" is no condition. Write a column, one of the signs = != < <= > >=, '
            'and a value, as in "Owner=Agri*" or "Tons<10".'
        )
        raise InputError(Message(said, what=what, value=text))
    return Condition(*found.groups())


def parse_conditions(texts: Iterable[str], what: str | Option) -> tuple[Condition, ...]:
    """Reads several texts, each with one condition or more."""
    return tuple(condition for text in texts for condition in parse_joined(text, what))


def parse_joined(text: str, what: str | Option) -> tuple[Condition, ...]:
    """Reads conditions that are joined by " and ". The word may also be part of a value."""
    first, *rest = _AND.split(text)
    texts = [first] if text.strip() else []
    for word, part in zip(rest[::2], rest[1::2], strict=True):
        if _FORM.fullmatch(part):
            texts.append(part)
        else:
            texts[-1] += word + part
    return tuple(parse_condition(one, what) for one in texts)


def checked_conditions(texts: object, option: Option) -> tuple[str, ...]:
    return tuple(map(str, parse_conditions(as_names(texts), option)))
