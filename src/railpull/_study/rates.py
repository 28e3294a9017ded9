"""From steps to what a manager counts in: hours a year, and money."""

from collections.abc import Iterable
from dataclasses import dataclass

from railpull._model.names import counted, format_number
from railpull._study.estimates import Estimate
from railpull._study.wording import rounded

DAYS_A_YEAR, DAYS_A_WEEK = 365, 7
HOURS = "hours a year"

_AGAINST = {
    "more": "That saves about {amount} a year against {other}.",
    "less": "That takes about {amount} a year more than {other}.",
    "same": "That takes just as long as {other}.",
    "unclear": "The data cannot decide whether that takes less time than {other}.",
}


@dataclass(frozen=True)
class Rates:
    """What a step takes, on how many days a week, and what an hour costs, if that is known."""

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
        """Without its sign, as in "194 hours (worth 23,300 EUR)"."""
        number = rounded(abs(hours))
        time = "1 hour" if number == "1" else f"{number} hours"
        if self.hour_cost is None:
            return time
        money = float(f"{abs(hours) * self.hour_cost:.3g}")
        return f"{time} (worth {self._in_currency(rounded(money))})"

    def against(self, other: str, extra: Estimate) -> str:
        """A sentence on the hours a year that another way of working takes over the advised one."""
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
