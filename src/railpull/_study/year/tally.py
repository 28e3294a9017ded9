"""What is counted while a yard is run, and the measures that follow from it."""

import datetime
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from railpull._model.work import Plan
from railpull._model.yard import Car
from railpull._study.own_yard import can_be_ordered
from railpull._study.year.policies import Arrival, Policy


class Waits(Counter[int]):
    """How many cars have waited each number of days."""

    def add(self, cars: Iterable[Car], day: datetime.date) -> None:
        self.update(max(0, (day - car.since).days) for car in cars if car.since)

    def mean(self) -> float:
        return sum(days * cars for days, cars in self.items()) / self.total() if self else math.nan

    def within(self, share: float) -> float:
        """The fewest days that this share of the cars did not exceed."""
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
        cars = [car for block in plan.blocks for car in block.cars]
        self.add_pull(plan.cost, len(plan.steps), cars, day)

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
