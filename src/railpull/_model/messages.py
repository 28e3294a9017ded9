"""Sentences that keep their facts, so that each interface can name an option in its own way."""

import re
import string
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, Self

_BARE_WORD = re.compile(r"[\w./=+#:-]+")
_ARGUMENTS = {
    "head-cost": "Costs.head",
    "block-cost": "Costs.block",
    "depth-cost": "Costs.depth",
    "set-out-cost": "Costs.set_out",
    "cost-unit": "Costs.unit",
    "order-sheet": "sheet",
    "train-sheet": "sheet",
    "train-count-from": "count_from",
    "ignore-column": "ignore_columns",
    "column": "columns",
}


class Option(NamedTuple):
    """An option by its key in a settings file, with the value to give it. True is for a switch."""

    key: str
    value: object = None


class Command(NamedTuple):
    """A command that a message points to, by its words after "railpull", as in "ledger date"."""

    words: str


Naming = Callable[[Option], str]
Part = str | Option | Command


def as_typed(command: Command) -> str:
    return f"railpull {command.words}"


def as_flag(option: Option) -> str:
    """As it is typed on the command line. Double quotes work in every shell."""
    if option.value is None or option.value is True:
        return f"--{option.key}"
    value = str(option.value)
    return f"--{option.key} {value}" if _BARE_WORD.fullmatch(value) else f'--{option.key} "{value}"'


def as_argument(option: Option) -> str:
    """As it is written in Python."""
    name = _ARGUMENTS.get(option.key, option.key.replace("-", "_"))
    if option.key == "column" and option.value is not None:
        role, _, header = str(option.value).partition("=")
        return f"{name}={ {role: header}!r}"
    return name if option.value is None else f"{name}={option.value!r}"


class Message(str):
    """A sentence with named slots: `Message("Give {flag}.", flag=Option("sheet", name))`.

    As a string it names options as the library does. `+` and `joined` keep the options and the
    facts, while an f-string loses them. Users' text belongs in a slot, never in the template.
    """

    parts: tuple[Part, ...]
    facts: Mapping[str, object]

    def __new__(cls, template: str, /, **facts: object) -> Self:
        parts: list[Part] = []
        for literal, slot, spec, conversion in string.Formatter().parse(template):
            parts.append(literal)
            if slot is not None:
                parts.append(_filled(facts[slot], spec or "", conversion))
        return cls._of(
            parts, {k: v for k, v in facts.items() if not isinstance(v, Message | Option | Command)}
        )

    @classmethod
    def _of(cls, pieces: Iterable[Part], facts: Mapping[str, object]) -> Self:
        parts: list[Part] = []
        for piece in pieces:
            parts += piece.parts if isinstance(piece, Message) else [piece]
            facts = {**piece.facts, **facts} if isinstance(piece, Message) else facts
        message = super().__new__(cls, _spelt_out(parts, as_argument, as_typed))
        message.parts, message.facts = tuple(parts), facts
        return message

    def __add__(self, other: str) -> "Message":
        return Message._of((self, other), {})

    def __radd__(self, other: str) -> "Message":
        return Message._of((other, self), {})

    def __reduce__(self) -> tuple[Any, ...]:
        return Message._of, (self.parts, self.facts)


def joined(joint: str, texts: Iterable[str]) -> Message:
    """As `str.join`, but it keeps the options. Where facts clash, those of the first text stand."""
    return Message._of([piece for text in texts for piece in (joint, text)][1:], {})


def worded(text: str, naming: Naming, commands: Callable[[Command], str] = as_typed) -> str:
    """Returns the text with its options and commands named as one interface names them."""
    return _spelt_out(text.parts, naming, commands) if isinstance(text, Message) else text


def with_options(text: str, change: Callable[[Option], Option]) -> str:
    """Returns the message with other options in its slots, as for another file."""
    if not isinstance(text, Message):
        return text
    return Message._of([change(p) if isinstance(p, Option) else p for p in text.parts], text.facts)


def options_in(text: str) -> tuple[Option, ...]:
    parts = text.parts if isinstance(text, Message) else ()
    return tuple(dict.fromkeys(part for part in parts if isinstance(part, Option)))


def _filled(fact: object, spec: str, conversion: str | None) -> Part:
    if isinstance(fact, Message | Option | Command):
        return fact
    return format(repr(fact) if conversion == "r" else fact, spec)


def _spelt_out(parts: Iterable[Part], naming: Naming, commands: Callable[[Command], str]) -> str:
    def words(part: Part) -> str:
        if isinstance(part, Option):
            return naming(part)
        return commands(part) if isinstance(part, Command) else part

    return "".join(map(words, parts))
