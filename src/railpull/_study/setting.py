"""What a study runs on: the paper's generated yards, or the user's own."""

import math
from dataclasses import dataclass, field
from pathlib import PurePath

from railpull._generate.scenarios import CARS_PER_TRACK, ORDER_SIZE, TRACKS
from railpull._model.errors import InputError
from railpull._model.names import counted, plain
from railpull._model.rules import Costs, Rules
from railpull._model.validation import amount, whole
from railpull._model.yard import Yard
from railpull._study import own

_MOST_INSTANCES = 100_000


@dataclass(frozen=True, kw_only=True)
class Setting:
    """Built by `make_setting`. Without a `yard`, each instance generates its own."""

    instances: int
    seed: int
    order_size: int
    costs: Costs
    rules: Rules
    time_limit: float | None
    yard: Yard | None
    cars: int
    tracks: int
    largest_order: int
    notes: tuple[str, ...] = field(default=(), compare=False)

    @property
    def scenario(self) -> str:
        """The scenario that the others are compared with."""
        return "default" if self.yard is None else "own"

    @property
    def is_the_papers(self) -> bool:
        """Whether the paper's figures may stand beside the results."""
        prices = self.costs.head, self.costs.block, self.costs.depth
        same_problem = prices == (1, 2, 0) and self.rules == Rules()
        return self.yard is None and self.order_size == ORDER_SIZE and same_problem

    def describe(self) -> str:
        size = f"{counted(self.cars, 'car')} on {counted(self.tracks, 'track')}"
        order = counted(self.order_size, "car")
        if self.yard is None:
            sample = f"{counted(self.instances, 'generated yard')} of {size}, orders of {order}"
        else:
            name = PurePath(self.yard.reading.file).name if self.yard.reading else "your yard"
            sample = f"{counted(self.instances, 'order')} of {order}, drawn from {name} ({size})"
        terms = {
            "head cost": self.costs.head,
            "block cost": self.costs.block,
            "depth cost": self.costs.depth or None,
            "cars on the lead": self.rules.lead_cars,
            "lead length": self.rules.lead_length,
        }
        given = [f"{name} {plain(value)}" for name, value in terms.items() if value is not None]
        return f"{sample}; {', '.join(given)}; seed {self.seed}."


def make_setting(
    yard: Yard | None = None,
    *,
    instances: int = 100,
    seed: int = 0,
    order_size: int | None = None,
    costs: Costs | None = None,
    rules: Rules | None = None,
    time_limit: float | None = 60,
) -> Setting:
    instances = whole(instances, "--instances", positive=True)
    if instances > _MOST_INSTANCES:
        raise InputError(f"--instances is {instances:,}, above the limit of {_MOST_INSTANCES:,}.")
    if time_limit not in (None, math.inf):
        amount(time_limit, "--time-limit")
    costs, rules = costs or Costs(), rules or Rules()
    if not costs.block:
        raise InputError("A study compares the costs of blocks. Give a --block-cost above 0.")
    notes: list[str] = []
    if yard is None:
        cars = largest = TRACKS * CARS_PER_TRACK
        tracks = TRACKS
    else:
        yard, notes = own.prepared(yard, rules)
        cars, tracks, largest = len(yard.cars), len(yard.tracks), len(own.orderable(yard))
    if order_size is None:
        order_size = min(ORDER_SIZE, max(1, largest // 2))
    order_size = whole(order_size, "--order-size", positive=True)
    if order_size > largest:
        raise InputError(
            f"--order-size is {order_size:,}, but only {counted(largest, 'car')} can be ordered. "
            "Give a smaller size."
        )
    return Setting(
        instances=instances,
        seed=seed,
        order_size=order_size,
        costs=costs,
        rules=Rules(lead_cars=rules.lead_cars, lead_length=rules.lead_length),
        time_limit=time_limit,
        yard=yard,
        cars=cars,
        tracks=tracks,
        largest_order=largest,
        notes=tuple(notes),
    )
