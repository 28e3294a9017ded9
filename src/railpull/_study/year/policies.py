"""The ways to run a yard that are compared: how each pulls an order and parks a train."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from railpull._model.errors import InfeasibleError
from railpull._model.job import Job
from railpull._model.names import counted
from railpull._model.order import Order
from railpull._model.rules import Costs, Rules
from railpull._model.validation import Prefer
from railpull._model.work import Parking, Plan
from railpull._model.yard import Car, Yard
from railpull._planning.job import make_job
from railpull._planning.parking import park
from railpull._planning.solving import plan_of_cars, solve_job
from railpull._study.wording import RULES_OF_THUMB, Way
from railpull._study.year.by_type import park_by_type


class Arrival(NamedTuple):
    """An `overfull` yard had no room for the train, which was parked beyond a track's limit."""

    parking: Parking
    overfull: bool = False


@dataclass(frozen=True)
class Policy:
    """`method` is one of `solve`, or "fifo". `advice` tells a manager to adopt the policy."""

    name: str
    way: Way
    advice: str
    method: str = "auto"
    prefer: Prefer = "none"
    max_wait: int | None = None
    sorts_arrivals: bool = False

    @property
    def is_exact(self) -> bool:
        return self.method == "auto"

    def rules_on(self, day: datetime.date, rules: Rules) -> Rules:
        return rules if self.max_wait is None else replace(rules, max_wait=self.max_wait, today=day)

    def pull(
        self,
        yard: Yard,
        order: Order | Mapping[str, int],
        costs: Costs,
        rules: Rules,
        time_limit: float | None,
    ) -> Plan:
        job = make_job(yard, order, costs, rules, self.prefer)
        if self.method == "fifo":
            return plan_of_cars(job, _oldest_cars(job), self.method)
        return solve_job(job, self.method, time_limit)

    def park(self, yard: Yard, train: Sequence[Car], rules: Rules) -> Arrival:
        """No train is turned away, since all policies must go on with the same cars."""
        try:
            if self.sorts_arrivals and (parking := park_by_type(yard, train, rules)):
                return Arrival(parking)
            return Arrival(park(yard, train, rules=rules))
        except InfeasibleError:
            endless = [replace(track, capacity=None, length=None) for track in yard.tracks]
            return Arrival(park(Yard(endless), train, rules=rules), overfull=True)


def policies(max_wait: int) -> list[Policy]:
    return [
        Policy("naive", RULES_OF_THUMB["naive"], "Take the first cars found.", method="naive"),
        Policy("wlbh", RULES_OF_THUMB["wlbh"], "Take the scarcest type first.", method="wlbh"),
        Policy(
            "fifo",
            Way("Oldest cars first", "always taking the oldest cars"),
            "Always take the oldest cars of each type.",
            method="fifo",
        ),
        Policy(
            "optimal",
            Way("Cheapest pull", "planning with no regard to waiting"),
            "Plan the cheapest pull each day.",
            prefer="shallow",
        ),
        Policy(
            "oldest",
            Way("Cheapest, older cars in a tie", "planning with older cars in a tie"),
            "Plan the cheapest pull each day, and in a tie send the older cars.",
            prefer="oldest",
        ),
        with_limit(max_wait),
        Policy(
            "sorted",
            Way("Cheapest, arrivals sorted", "sorting arrivals by type"),
            "Plan the cheapest pull each day, and park arriving cars by type.",
            prefer="oldest",
            sorts_arrivals=True,
        ),
    ]


def with_limit(max_wait: int) -> Policy:
    days = counted(max_wait, "day")
    return Policy(
        "max-wait",
        Way(f"Cheapest, limit of {days}", f"planning with a limit of {days}"),
        f"Plan the cheapest pull each day, but send first the cars that have waited over {days}.",
        prefer="oldest",
        max_wait=max_wait,
    )


def _oldest_cars(job: Job) -> list[int]:
    """By their index in `yard.cars`. Of cars that came together, those nearest a head go first."""
    cars, wanted = job.yard.cars, [line.quantity for line in job.lines]
    chosen = []
    for at in sorted(range(len(cars)), key=lambda at: cars[at].since or datetime.date.max):
        line = job.line_of.get(cars[at].type)
        if line is not None and wanted[line] and not cars[at].hold:
            wanted[line] -= 1
            chosen.append(at)
    return chosen
