"""The ways to run a yard that are compared: how each pulls an order and parks a train."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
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
from railpull._planning.parking import ParkingJob, audited_parking, make_parking_job, park
from railpull._planning.solving import plan_of_cars, solve_job
from railpull._solvers.parking import SetOut, Size, total
from railpull._study.wording import RULES_OF_THUMB, Way


class Arrival(NamedTuple):
    """A parked train. It is `overfull` if it had no room, and was parked beyond a track's limit."""

    parking: Parking
    overfull: bool = False


@dataclass(frozen=True)
class Policy:
    """A way to run a yard. `method` is one of `solve`, or "fifo". `advice` recommends it."""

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
        job = make_job(yard, order, costs, rules, self.prefer, is_pull=True)
        if self.method == "fifo":
            return plan_of_cars(job, _oldest_cars(job), self.method)
        return solve_job(job, self.method, time_limit)

    def park(self, yard: Yard, train: Sequence[Car], rules: Rules) -> Arrival:
        """Parks even a train that does not fit, since all policies must keep the same cars."""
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
    """Returns indexes into `yard.cars`. Of cars that came together, the first listed go first."""
    cars, wanted = job.yard.cars, [line.quantity for line in job.lines]
    serves = [lines for track in job.yard.tracks for lines in job.serves[track.name]]
    chosen = []
    for at in sorted(range(len(cars)), key=lambda at: cars[at].since or datetime.date.max):
        line = next((line for line in serves[at] if wanted[line]), None)
        if line is not None and not cars[at].hold:
            wanted[line] -= 1
            chosen.append(at)
    return chosen


def park_by_type(yard: Yard, train: Sequence[Car], rules: Rules) -> Parking | None:
    """Parks like cars together, as many yards do. Returns None if a car then has no room.

    The train must have no coupled units.
    """
    job = make_parking_job(yard, train, rules)
    tracks = _track_of_each_car(job)
    return None if tracks is None else audited_parking(job, _set_outs(job, tracks))


def _track_of_each_car(job: ParkingJob) -> list[int] | None:
    """Each run of like cars goes in front of its like, or else to the emptiest track."""
    rooms = list(job.rooms)
    heads = [track.cars[0].type if track.cars else None for track in job.tracks]
    chosen: list[int] = []
    for kind, cars in groupby(job.train.cars, lambda car: car.type):
        stop = len(chosen) + len(list(cars))
        while run := job.units[len(chosen) : stop]:
            whole, taken = total(run), set(chosen)
            ranks = [
                (not room.holds(whole), heads[track] != kind, track in taken, track)
                for track, room in enumerate(rooms)
                if room.holds(run[0])
            ]
            if not ranks:
                return None
            *_, track = min(ranks)
            fitting = _leading(run, rooms[track])
            rooms[track], heads[track] = rooms[track].less(total(fitting)), kind
            chosen += [track] * len(fitting)
    return chosen


def _set_outs(job: ParkingJob, tracks: list[int]) -> list[SetOut]:
    set_outs, at = [], 0
    for track, cars in groupby(tracks):
        stop = at + len(list(cars))
        while at < stop:
            set_outs.append(SetOut(track, len(_leading(job.units[at:stop], job.lead))))
            at += set_outs[-1].units
    return set_outs


def _leading(cars: list[Size], room: Size) -> list[Size]:
    """Returns as many of the first cars as the room holds."""
    for count, car in enumerate(cars):
        if not room.holds(car):
            return cars[:count]
        room = room.less(car)
    return cars
