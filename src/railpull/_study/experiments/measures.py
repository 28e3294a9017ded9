"""The measures that several studies take of a sample."""

from collections.abc import Iterable

from railpull._study.estimates import Estimate, change, estimate
from railpull._study.experiments.names import RULES
from railpull._study.experiments.trials import Outcome
from railpull._study.setting import Setting


def costs(sample: list[Outcome], rule: str | None = None) -> list[float]:
    """What a rule of thumb pays in each instance, or else the least cost."""
    return [outcome.cost_by_rule[rule] if rule else outcome.cost for outcome in sample]


def hours(setting: Setting, sample: list[Outcome], rule: str | None = None) -> list[float]:
    """The hours of a year in which each day is like the instance."""
    steps = [outcome.steps_by_rule[rule] if rule else outcome.steps for outcome in sample]
    return setting.rates.hours_a_year(steps)


def gaps(sample: list[Outcome], rule: str) -> list[float]:
    """By how many percent the rule is dearer. An order that can be had for free has no gap."""
    return [100 * (found.cost_by_rule[rule] / found.cost - 1) for found in sample if found.cost]


def mean_gaps(sample: list[Outcome]) -> dict[str, Estimate]:
    return {rule: estimate(gaps(sample, rule)) for rule in RULES}


def mean_savings(sample: list[Outcome]) -> dict[str, Estimate]:
    """What optimising saves on one order, against each rule."""
    return {rule: change(costs(sample), costs(sample, rule)) for rule in RULES}


def all_proved(samples: Iterable[list[Outcome]]) -> bool:
    return all(outcome.proved for sample in samples for outcome in sample)
