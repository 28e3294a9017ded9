"""What a plan does about the cars that have waited too long."""

from dataclasses import dataclass
from typing import NamedTuple

from railpull._model.yard import Car, Place


class Staying(NamedTuple):
    """An overdue car that is not sent. `why` completes the sentence "It is ..."."""

    car: Car
    place: Place
    days: int
    why: str


@dataclass(frozen=True)
class Overdue:
    """How many overdue cars a plan sends, and those that stay, the longest waiter first.

    `extra_cost` is what the plan costs over the cheapest that ignores waiting, if that is proved.
    """

    sent: int
    staying: tuple[Staying, ...]
    extra_cost: float | None = None
