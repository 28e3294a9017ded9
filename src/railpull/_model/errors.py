"""The errors that railpull raises on purpose."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

_SCREENFUL = 15


class RailpullError(Exception):
    """Base of every error that railpull raises on purpose."""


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
    return "\n".join([*faults[:_SCREENFUL], *([f"... and {rest:,} more."] if rest > 0 else [])])
