"""What a pull costs, and the rules of the day."""

import datetime
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.settings import Setting, default, settings_for
from railpull._model.validation import Names, as_names
from railpull._model.yard import Car

COLLECT_TRACK: str = default("collect-track")
SPARE_TRACK: str = default("spare-track")
ARRIVAL_TRACK: str = default("arrival-track")

_COSTS, _RULES = settings_for("costs"), settings_for("rules")


@dataclass(frozen=True)
class Costs:
    """The price of a block at the end of a track, of any other block, and of each car ahead.

    `set_out` is the price of two neighbours in a block for which the order has no common
    destination. `unit` is the word that reports print after a cost.
    """

    head: float = default("head-cost")
    block: float = default("block-cost")
    _: KW_ONLY
    depth: float = default("depth-cost")
    set_out: float = default("set-out-cost")
    unit: str = default("cost-unit")

    def __post_init__(self) -> None:
        _check(self, _COSTS)
        for name, cost in (("head", self.head), ("set-out", self.set_out)):
            if cost > self.block:
                said = "The {name} cost ({cost}) is above the block cost ({block}). "
                said += "Lower {lower} or raise {higher}."
                options = {"lower": Option(f"{name}-cost"), "higher": Option("block-cost")}
                facts = {name: cost, "name": name, "cost": cost, "block": self.block}
                raise InputError(Message(said, **facts, **options))


@dataclass(frozen=True, kw_only=True)
class Rules:
    """Rules on top of those that the cars and tracks carry themselves.

    Cars are given by number or as TRACK/POSITION, tracks by name or pattern. A car is overdue
    when it has waited more than `max_wait` days by `today`. The three tracks lie outside the
    yard, and `step_minutes` turns steps into an estimate of time.

    Only cars that meet all conditions in `where` are chosen by type. Cars that meet all those in
    `first` count as overdue. In a shift, each visit to an area counts as `area_cost` steps.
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
    step_minutes: float = default("step-minutes")
    where: tuple[str, ...] = ()
    first: tuple[str, ...] = ()
    area_cost: float = default("area-cost")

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
            step_minutes: float = ...,
            where: Names = (),
            first: Names = (),
            area_cost: float = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        _check(self, _RULES)
        vars(self).update(close=as_names(self.close), only=as_names(self.only))


def _check(values: object, settings: Iterable[Setting]) -> None:
    """Brings each attribute into its normal form. None is allowed where it is the default."""
    attributes = vars(values)
    for setting in settings:
        value = attributes[name := setting.argument]
        if value is not setting.default or setting.kind is list:
            attributes[name] = setting.checked(value)


def dated(rules: Rules, *, always: bool = False) -> Rules:
    """Fixes the day where it matters, so that a plan means the same tomorrow."""
    matters = always or rules.max_wait is not None or rules.where or rules.first
    return replace(rules, today=today(rules)) if matters and not rules.today else rules


def today(rules: Rules) -> datetime.date:
    return rules.today or datetime.date.today()


def days_waited(car: Car, rules: Rules) -> int | None:
    if car.since is None:
        return None
    return max(0, today(rules).toordinal() - car.since.toordinal())


def is_overdue(car: Car, rules: Rules) -> bool:
    """A car with no date never is."""
    return rules.max_wait is not None and (days_waited(car, rules) or 0) > rules.max_wait


def overdue_count(cars: Iterable[Car], rules: Rules) -> int:
    """Counts the overdue cars, several times as quickly as asking `is_overdue` of each."""
    if rules.max_wait is None:
        return 0
    first_in_time = today(rules).toordinal() - rules.max_wait
    return len([car for car in cars if car.since and car.since.toordinal() < first_in_time])
