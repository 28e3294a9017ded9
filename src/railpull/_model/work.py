"""Work is a list of steps on a yard: a plan for an order, or the parking of a train."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from railpull._model.frozen import FrozenDict
from railpull._model.job import Demand, Job
from railpull._model.names import counted, format_number
from railpull._model.order import Order
from railpull._model.rules import Costs, Rules
from railpull._model.steps import Move, Step, consist
from railpull._model.validation import End, Prefer, Status
from railpull._model.yard import Car, Place, Track, Yard


class Staying(NamedTuple):
    """An overdue car that is not sent. `why` completes the sentence "It is ..."."""

    car: Car
    place: Place
    days: int
    why: str


@dataclass(frozen=True)
class Overdue:
    """How many overdue cars a plan sends, and those that stay, the longest waiter first.

    `extra_cost` is what the plan costs over the cheapest that ignores waiting, if that is proved.
    """

    sent: int
    staying: tuple[Staying, ...]
    extra_cost: float | None = None


PLAN_FORMAT = 1  # of saved plans. Keys may be added; any other change needs a new number.


class BlockPlace(NamedTuple):
    """Where a block stands, and the end that it is pulled from: all that a solver decides."""

    track: str
    first: int
    last: int
    end: End = "head"


@dataclass(frozen=True, kw_only=True)
class Block:
    """Neighbouring cars that leave together. `first` and `last` count from 1 at the head.

    `ahead` is the number of cars between `end` and the block, as they stand in the yard list.
    """

    track: str
    first: int
    last: int
    end: End
    cars: tuple[Car, ...]
    cost: float
    ahead: int
    draws: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan:
    """An audited plan: the `blocks` that leave, and the `steps` in which a crew pulls them.

    `status` is "optimal" only when no cheaper plan exists, and "feasible" otherwise.
    `shortfall` counts the cars that a partial plan leaves unsent, by order line.
    `overdue` is given under a limit on waiting. `seconds` is how long the solve took.
    """

    status: Status
    method: str
    cost: float
    lower_bound: float
    blocks: tuple[Block, ...]
    moves: tuple[Move, ...]
    shortfall: Mapping[str, int]
    steps: tuple[Step, ...] = ()
    overdue: Overdue | None = field(default=None, compare=False)
    seconds: float = field(default=0.0, compare=False)
    _job: Job = field(compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "shortfall", FrozenDict(self.shortfall))

    def __str__(self) -> str:
        cars = counted(sum(len(block.cars) for block in self.blocks), "car")
        work = f"{counted(len(self.blocks), 'block')} and {counted(len(self.steps), 'step')}"
        return f"{cars} in {work}, cost {format_number(self.cost)} ({self.status})"

    def __repr__(self) -> str:
        return f"<Plan: {self}>"

    @property
    def yard(self) -> Yard:
        """The yard before the pull, with the closed tracks and the marks that the rules add."""
        return self._job.yard

    @property
    def order(self) -> Order:
        return self._job.order

    @property
    def costs(self) -> Costs:
        return self._job.costs

    @property
    def rules(self) -> Rules:
        return self._job.rules

    @property
    def prefer(self) -> Prefer:
        return self._job.prefer

    @property
    def minutes(self) -> float:
        """An estimate of the time that the steps take."""
        return len(self.steps) * self.rules.step_minutes

    @property
    def cars(self) -> tuple[Car, ...]:
        """The cars that leave, as they would stand if the blocks were pulled one at a time."""
        return tuple(self.yard.track(name).cars[at - 1] for name, at in consist(self.moves))

    @property
    def cars_moved(self) -> int:
        """The cars in all `moves`. A car that is drawn twice counts twice."""
        return sum(len(move.cars) for move in self.moves)

    @property
    def length(self) -> float | None:
        """The length of the cars that leave, if that of each is known."""
        lengths = [car.length for block in self.blocks for car in block.cars]
        return round(sum(filter(None, lengths)), 6) if lengths and all(lengths) else None


def job_of(plan: Plan) -> Job:
    """For solving the plan's job again."""
    return plan._job


def ordered_lines(plan: Plan) -> list[Demand]:
    return [line for line in plan._job.lines if line.quantity]


def block_numbers(plan: Plan) -> dict[tuple[str, int], int]:
    """The number of the block in which each car leaves, by track and position."""
    return {
        (block.track, position): number
        for number, block in enumerate(plan.blocks, 1)
        for position in range(block.first, block.last + 1)
    }


@dataclass(frozen=True, kw_only=True, repr=False)
class Parking:
    """Audited steps that bring `train` from the arrival track to the heads of tracks of `yard`.

    `train` is the arrival track with its cars, and the engine couples to the first. `status` is
    "optimal" only when no parking has fewer set-outs.
    """

    yard: Yard
    train: Track
    rules: Rules
    steps: tuple[Step, ...]
    status: Status = "feasible"

    def __str__(self) -> str:
        cars, steps = counted(len(self.train.cars), "car"), counted(len(self.steps), "step")
        return f"{cars} parked in {steps}"

    def __repr__(self) -> str:
        return f"<Parking: {self}>"

    @property
    def set_outs(self) -> tuple[Step, ...]:
        """The steps that set cars on a storage track."""
        return tuple(step for step in self.steps if step.action == "set")

    @property
    def minutes(self) -> float:
        """An estimate of the time that the steps take."""
        return len(self.steps) * self.rules.step_minutes


Work = Plan | Parking
