"""The errors that railpull raises on purpose."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from railpull._model.frozen import FrozenDict
from railpull._model.messages import Message, joined, options_in

_SCREENFUL = 15


class RailpullError(Exception):
    """Base of every error that railpull raises on purpose."""

    _warnings: tuple[Any, ...] = ()  # the notices that came before it, which may name its cause

    @property
    def message(self) -> str:
        """What went wrong, and the remedy."""
        return self.args[0] if self.args and isinstance(self.args[0], str) else str(self)

    @property
    def options(self) -> tuple[str, ...]:
        """The options that the message speaks of, by their keys in a settings file."""
        return tuple(dict.fromkeys(option.key for option in options_in(self.message)))

    @property
    def facts(self) -> Mapping[str, object]:
        """What else the message names, such as the `value` that was given."""
        return FrozenDict(self.message.facts if isinstance(self.message, Message) else {})


class InputError(RailpullError):
    """A file, value or option is wrong. The message names the place and the remedy."""


class Shortage(NamedTuple):
    """An order line that cannot be filled, with the reason in the yard's terms."""

    type: str
    wanted: int
    available: int
    reason: str


class InfeasibleError(RailpullError):
    """The order cannot be met. `shortages` lists the lines that fall short."""

    def __init__(self, message: str, shortages: Iterable[Shortage] = ()) -> None:
        super().__init__(message)
        self.shortages = tuple(shortages)


class InvalidPlanError(RailpullError):
    """A plan does not match the yard, misses the order or breaks a rule."""


def screenful(faults: Sequence[str]) -> str:
    """One fault a line, cut off where a reader would stop."""
    rest = len(faults) - _SCREENFUL
    return joined("\n", [*faults[:_SCREENFUL], *([f"... and {rest:,} more."] if rest > 0 else [])])
