"""What is counted while a yard is run, and the means of that over the years."""

import datetime
import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from statistics import fmean

from railpull._model.work import Plan
from railpull._model.yard import Car
from railpull._study.estimates import Estimate, estimate
from railpull._study.results import StudyRow
from railpull._study.setting import can_be_ordered
from railpull._study.year.policies import Arrival, Policy
from railpull._study.year.setting import YearSetting

NEARLY_KEPT = 5  # percent of the standing cars, since a car goes first only once it is overdue


class Waits(Counter[int]):
    """How many cars have waited each number of days."""

    def add(self, cars: Iterable[Car], day: datetime.date) -> None:
        self.update(max(0, (day - car.since).days) for car in cars if car.since)

    def mean(self) -> float:
        return sum(days * cars for days, cars in self.items()) / self.total() if self else math.nan

    def within(self, share: float) -> float:
        """Returns the fewest days that this share of the cars did not exceed."""
        cars = 0
        for days in sorted(self):
            cars += self[days]
            if cars >= share * self.total():
                return days
        return math.nan

    def percent_over(self, limit: int) -> float:
        return 100 * sum(cars for days, cars in self.items() if days > limit) / (self.total() or 1)


@dataclass
class Tally:
    """The lists have an item for each pull or each parking, in the order of the days.

    `left` has the waits of the cars that were pulled, and `standing` of the others, at the end.
    """

    costs: list[float] = field(default_factory=list)
    pulling_steps: list[int] = field(default_factory=list)
    parking_steps: list[int] = field(default_factory=list)
    set_outs: list[int] = field(default_factory=list)
    left: Waits = field(default_factory=Waits)
    standing: Waits = field(default_factory=Waits)
    overfull: int = 0
    solves: int = 0
    unproved: int = 0

    def add_solve(self, plan: Plan, policy: Policy) -> None:
        self.solves += policy.is_exact
        self.unproved += policy.is_exact and plan.status != "optimal"

    def add_plan(self, plan: Plan, day: datetime.date) -> None:
        self.add_pull(plan.cost, len(plan.steps), plan.cars, day)

    def add_pull(self, cost: float, steps: int, cars: Iterable[Car], day: datetime.date) -> None:
        self.costs.append(cost)
        self.pulling_steps.append(steps)
        self.left.add(cars, day)

    def add_arrival(self, arrival: Arrival) -> None:
        self.add_parking(len(arrival.parking.steps), len(arrival.parking.set_outs))
        self.overfull += arrival.overfull

    def add_parking(self, steps: int, set_outs: int) -> None:
        self.parking_steps.append(steps)
        self.set_outs.append(set_outs)

    def close(self, cars: Iterable[Car], day: datetime.date) -> None:
        self.standing.add(filter(can_be_ordered, cars), day)


_STEPS_A_DAY: dict[str, Callable[[Tally], float]] = {
    "pulling": lambda year: fmean(year.pulling_steps),
    "parking": lambda year: fmean(year.parking_steps),
    "total": lambda year: fmean(year.pulling_steps) + fmean(year.parking_steps),
}
WAITS: dict[str, Callable[[Waits], float]] = {
    "mean": Waits.mean,
    "median": lambda waits: waits.within(0.5),
    "p95": lambda waits: waits.within(0.95),
    "longest": lambda waits: waits.within(1),
}


def yearly_hours(setting: YearSetting, years: list[Tally], work: str = "total") -> list[float]:
    return setting.rates.hours_a_year(map(_STEPS_A_DAY[work], years))


def mean_figures(setting: YearSetting, years: list[Tally], limit: int) -> StudyRow:
    """Returns the means over the years. A car is overdue if it stands over `limit` at the end."""
    in_hours = {work: estimate(yearly_hours(setting, years, work)) for work in _STEPS_A_DAY}
    return {
        "cost": _mean(fmean(year.costs) for year in years),
        "set_outs": _mean(fmean(year.set_outs) for year in years),
        "overdue_percent": _mean(year.standing.percent_over(limit) for year in years),
        "steps_per_year": {
            work: _mean(steps(year) * setting.rates.orders_a_year for year in years)
            for work, steps in _STEPS_A_DAY.items()
        },
        "hours_per_year": in_hours,
        "money_per_year": setting.rates.money(in_hours["total"]),
        "waiting_days": _waits([year.left for year in years]),
        "standing_days": _waits([year.standing for year in years]),
    }


def all_proved(years: Iterable[list[Tally]]) -> bool:
    return not any(year.unproved for of_policy in years for year in of_policy)


def _waits(years: list[Waits]) -> StudyRow:
    return {name: _mean(map(measure, years)) for name, measure in WAITS.items()}


def _mean(values: Iterable[float]) -> Estimate:
    return estimate(list(values))
