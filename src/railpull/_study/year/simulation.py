"""Lives through one year under one policy, with the planner and the parking that a yard uses."""

import datetime
from collections.abc import Iterator
from typing import NamedTuple

from railpull._model.work import Plan
from railpull._model.yard import Yard
from railpull._study.year.policies import Arrival, Policy
from railpull._study.year.setting import FIRST_DAY, YearSetting
from railpull._study.year.tally import Tally
from railpull._study.year.traffic import first_yard, traffic


class Day(NamedTuple):
    """What was done, and the `yard` in the evening."""

    date: datetime.date
    plan: Plan
    arrival: Arrival
    yard: Yard


def days_of(setting: YearSetting, year: int, policy: Policy) -> Iterator[Day]:
    yard = first_yard(setting, year)
    for date, order, train in traffic(setting, year, yard):
        rules = policy.rules_on(date, setting.rules)
        plan = policy.pull(yard, order, setting.costs, rules, setting.time_limit)
        yard = yard.after(plan)
        arrival = policy.park(yard, train, rules)
        yard = yard.after(arrival.parking)
        yield Day(date, plan, arrival, yard)


def simulated(setting: YearSetting, year: int, policy: Policy) -> Tally:
    tally = Tally()
    for day in days_of(setting, year, policy):
        tally.add_solve(day.plan, policy)
        if (day.date - FIRST_DAY).days > setting.warm_up:
            tally.add_plan(day.plan, day.date)
            tally.add_arrival(day.arrival)
    tally.close(day.yard.cars, day.date)
    return tally
