"""The measures of a policy: one figure for each year, and their means as a row."""

from collections.abc import Callable, Iterable
from statistics import fmean

from railpull._study.estimates import Estimate, estimate
from railpull._study.results import Row
from railpull._study.year.setting import YearSetting
from railpull._study.year.tally import Tally, Waits

NEARLY_KEPT = 5  # percent of the standing cars, since a car goes first only once it is overdue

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


def hours(setting: YearSetting, years: list[Tally], work: str = "total") -> list[float]:
    return setting.rates.hours_a_year(map(_STEPS_A_DAY[work], years))


def measures(setting: YearSetting, years: list[Tally], limit: int) -> Row:
    """A car is overdue when it stands for longer than `limit` at the end."""
    in_hours = {work: estimate(hours(setting, years, work)) for work in _STEPS_A_DAY}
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


def _waits(years: list[Waits]) -> Row:
    return {name: _mean(map(measure, years)) for name, measure in WAITS.items()}


def _mean(values: Iterable[float]) -> Estimate:
    return estimate(list(values))
