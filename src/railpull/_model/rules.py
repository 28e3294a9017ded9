"""What a pull costs, and the rules of the day."""

import datetime
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.validation import amount, as_names, instance, whole, wrong
from railpull._model.yard import Car

COLLECT_TRACK, SPARE_TRACK, ARRIVAL_TRACK = "collecting track", "spare track", "arrival track"
STEP_MINUTES = 5  # a real depot works about 30 steps in 150 minutes

Names = Iterable[str | int] | str | int | None  # one name will do for a list of one


@dataclass(frozen=True)
class Costs:
    """The price of a block at the end of a track, of any other block, and of each car ahead.

    `unit` is the word that reports print after a cost.
    """

    head: float = 1
    block: float = 2
    _: KW_ONLY
    depth: float = 0
    unit: str = ""

    def __post_init__(self) -> None:
        for name in ("head", "block", "depth"):
            object.__setattr__(self, name, amount(getattr(self, name), Option(f"{name}-cost")))
        instance(self.unit, str, Option("cost-unit"))
        if self.head > self.block:
            raise InputError(
                Message(
                    "The head cost ({head}) is above the block cost ({block}). "
                    "Lower {head_cost} or raise {block_cost}.",
                    head=self.head,
                    block=self.block,
                    head_cost=Option("head-cost"),
                    block_cost=Option("block-cost"),
                )
            )


@dataclass(frozen=True, kw_only=True)
class Rules:
    """Rules on top of those that the cars and tracks carry themselves.

    Cars are given by number or as TRACK/POSITION, tracks by name or pattern. A car is overdue
    when it has waited more than `max_wait` days by `today`. The three tracks lie outside the
    yard, and `step_minutes` turns steps into an estimate of time.
    """

    hold: tuple[str, ...] = ()
    immovable: tuple[str, ...] = ()
    take: tuple[str, ...] = ()
    close: tuple[str, ...] = ()
    only: tuple[str, ...] = ()
    lead_cars: int | None = None
    lead_length: float | None = None
    partial: bool = False
    max_wait: int | None = None
    today: datetime.date | None = None
    collect_track: str = COLLECT_TRACK
    spare_track: str = SPARE_TRACK
    arrival_track: str = ARRIVAL_TRACK
    step_minutes: float = STEP_MINUTES

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            hold: Names = (),
            immovable: Names = (),
            take: Names = (),
            close: Names = (),
            only: Names = (),
            lead_cars: int | None = None,
            lead_length: float | None = None,
            partial: bool = False,
            max_wait: int | None = None,
            today: datetime.date | str | None = None,
            collect_track: str = COLLECT_TRACK,
            spare_track: str = SPARE_TRACK,
            arrival_track: str = ARRIVAL_TRACK,
            step_minutes: float = STEP_MINUTES,
        ) -> None: ...

    def __post_init__(self) -> None:
        checked: dict[str, object] = {
            name: as_names(getattr(self, name))
            for name in ("hold", "immovable", "take", "close", "only")
        }
        if self.lead_cars is not None:
            checked["lead_cars"] = whole(self.lead_cars, Option("lead-cars"), positive=True)
        if self.lead_length is not None:
            checked["lead_length"] = amount(self.lead_length, Option("lead-length"), positive=True)
        if isinstance(self.partial, str):  # "no" would count as true
            raise wrong(self.partial, Option("partial"), "Give True or False.")
        if self.max_wait is not None:
            checked["max_wait"] = whole(self.max_wait, Option("max-wait"))
        if self.today is not None:
            checked["today"] = as_day(self.today, Option("today"))
        for name in ("collect_track", "spare_track", "arrival_track"):
            checked[name] = _track_name(getattr(self, name), Option(name.replace("_", "-")))
        checked["step_minutes"] = amount(self.step_minutes, Option("step-minutes"), positive=True)
        for name, value in checked.items():
            object.__setattr__(self, name, value)


def dated(rules: Rules) -> Rules:
    """With the day fixed where it matters, so that a plan means the same tomorrow."""
    return rules if rules.max_wait is None or rules.today else replace(rules, today=today(rules))


def today(rules: Rules) -> datetime.date:
    return rules.today or datetime.date.today()


def days_waited(car: Car, rules: Rules) -> int | None:
    return None if car.since is None else today(rules).toordinal() - car.since.toordinal()


def is_overdue(car: Car, rules: Rules) -> bool:
    """A car with no date never is."""
    return rules.max_wait is not None and (days_waited(car, rules) or 0) > rules.max_wait


def overdue_count(cars: Iterable[Car], rules: Rules) -> int:
    """Several times as quick as asking `is_overdue` of each."""
    if rules.max_wait is None:
        return 0
    first_in_time = today(rules).toordinal() - rules.max_wait
    return len([car for car in cars if car.since and car.since.toordinal() < first_in_time])


def as_day(value: object, what: str | Option) -> datetime.date:
    if isinstance(value, datetime.date):
        return datetime.date.fromordinal(value.toordinal())
    try:
        return datetime.date.fromisoformat(str(value))
    except ValueError:
        raise wrong(value, what, "Write a date like 2026-03-31.") from None


def _track_name(value: object, option: Option) -> str:
    if not isinstance(value, str | int) or not str(value).strip():
        raise wrong(value, option, "Give the name of a track.")
    return str(value).strip()
