"""How a study words its findings: numbers, lists, and steps as hours a year and money."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from railpull._model.names import counted, format_number
from railpull._study.estimates import Estimate

DAYS_A_YEAR, DAYS_A_WEEK = 365, 7
HOURS = "hours a year"

_AGAINST = {
    "more": "That saves about {amount} a year against {other}.",
    "less": "That takes about {amount} a year more than {other}.",
    "same": "That takes just as long as {other}.",
    "unclear": "The data cannot decide whether that takes less time than {other}.",
}


class Way(NamedTuple):
    """Names a way of working: `label` in a chart, and `doing` in a sentence."""

    label: str
    doing: str


RULES_OF_THUMB = {
    "naive": Way("First cars found", "taking the first cars found"),
    "lbh": Way("Largest block first", "taking the largest block first"),
    "wlbh": Way("Scarcest type first", "taking the scarcest type first"),
}


def figure(value: Estimate | float | None, unit: str = "") -> str:
    """Writes a number, or an estimate with its margin, to about three digits. None is blank."""
    if value is None:
        return ""
    mean, margin = (value.mean, value.margin) if isinstance(value, Estimate) else (value, math.nan)
    if math.isnan(mean):
        return "n/a"
    places = _decimal_places(max(abs(mean), 0 if math.isnan(margin) else margin), unit)
    text = f"{mean:z,.{places}f}"
    if not math.isnan(margin):
        text += f" ± {margin:,.{places}f}"
    elif places and not isinstance(value, Estimate):
        text = text.rstrip("0").rstrip(".")
    return text + (unit if unit in ("", "%") else f" {unit}")


def _decimal_places(size: float, unit: str) -> int:
    if size >= 100:
        return 0
    if size >= 10 or unit == "%":
        return 1
    return 1 - math.floor(math.log10(size)) if 0 < size < 0.1 else 2


def size_of(difference: Estimate, unit: str = "") -> str:
    """Writes a difference without its sign, for a sentence that gives the direction in words."""
    return figure(Estimate(abs(difference.mean), difference.margin), unit)


def rounded(number: float) -> str:
    """Writes a whole number from 10 on, and one decimal below that."""
    return f"{number:z,.0f}" if abs(number) >= 10 else f"{number:z.1f}".removesuffix(".0")


def listed(words: Sequence[object], joint: str = "and") -> str:
    *first, last = map(str, words)
    return f"{', '.join(first)} {joint} {last}" if first else last


@dataclass(frozen=True)
class Rates:
    """Turns steps into hours a year, and into money if the cost of an hour is known."""

    step_minutes: float
    work_days: int
    hour_cost: float | None
    currency: str

    @property
    def orders_a_year(self) -> float:
        return DAYS_A_YEAR * self.work_days / DAYS_A_WEEK

    def hours(self, steps: float) -> float:
        return steps * self.step_minutes / 60

    def hours_a_year(self, steps_a_day: Iterable[float]) -> list[float]:
        return [self.hours(steps) * self.orders_a_year for steps in steps_a_day]

    def money(self, hours: Estimate) -> Estimate | None:
        if self.hour_cost is None:
            return None
        return Estimate(hours.mean * self.hour_cost, hours.margin * self.hour_cost)

    def amount(self, hours: float) -> str:
        """Writes hours without their sign, as in "194 hours (worth 23,300 EUR)", for a sentence."""
        number = rounded(abs(hours))
        time = "1 hour" if number == "1" else f"{number} hours"
        if self.hour_cost is None:
            return time
        money = float(f"{abs(hours) * self.hour_cost:.3g}")
        return f"{time} (worth {self._in_currency(rounded(money))})"

    def against(self, other: str, extra: Estimate) -> str:
        """Returns a sentence on the `extra` hours a year that the `other` way of working takes."""
        return _AGAINST[extra.verdict].format(amount=self.amount(extra.mean), other=other)

    def basis(self, order_size: int) -> str:
        time = (
            f"The hours are those of the engine and its crew: an order of "
            f"{counted(order_size, 'car')} on {counted(self.work_days, 'day')} a week, at "
            f"{format_number(self.step_minutes)} min for each step of a switch list."
        )
        if self.hour_cost is None:
            return time
        return f"{time} An hour costs {self._in_currency(format_number(self.hour_cost))}."

    def _in_currency(self, number: str) -> str:
        return f"{number} {self.currency}".strip()
