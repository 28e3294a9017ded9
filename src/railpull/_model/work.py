"""Work is a list of steps on a yard: a plan for an order, or the parking of a train."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, groupby
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from railpull._model.departures import AS_PLANNED, Departures, amended
from railpull._model.frozen import FrozenDict
from railpull._model.job import Demand, Job
from railpull._model.names import counted, format_number, name_key
from railpull._model.order import Order
from railpull._model.outcome import Outcome
from railpull._model.rules import Costs, Rules
from railpull._model.steps import Move, Replay, Step, consist, drafts_of
from railpull._model.validation import End, Names, Prefer, Status
from railpull._model.yard import Car, Place, Track, Yard

Kind = Literal["pull", "shift", "arrival"]


class _Steps:
    """A list of steps on a yard. Whatever prints or records work needs no more than this."""

    if TYPE_CHECKING:  # a subclass has these as fields or as properties

        @property
        def kind(self) -> Kind: ...
        @property
        def yard(self) -> Yard: ...
        @property
        def train(self) -> Track | None: ...
        @property
        def rules(self) -> Rules: ...
        @property
        def steps(self) -> tuple[Step, ...]: ...
        @property
        def status(self) -> Status: ...

    @property
    def minutes(self) -> float:
        """An estimate of the time that the steps take."""
        return len(self.steps) * self.rules.step_minutes

    @property
    def hauled(self) -> int:
        """The sum, over the steps, of the cars that are then on the engine."""
        return sum(accumulate(s.count if s.action == "pick" else -s.count for s in self.steps))

    @property
    def visits(self) -> int:
        """The number of runs of steps that lie in one area."""
        areas = {track.name: name_key(track.area) for track in self.yard.tracks}
        return sum(bool(area) for area, _ in groupby(areas.get(step.track) for step in self.steps))

    @cached_property
    def _outcome(self) -> Outcome:
        replay = Replay(self.yard, self.train)
        for draft in drafts_of(self.steps):
            replay.work(draft)
        return replay.outcome()

    def _likely_destination(self, car: Car) -> str | None:
        """Returns where a car would have gone, had the work sent it. None means unclear."""
        return self.rules.collect_track

    def _yard_after(self, yard: Yard, left: Names, took: Any, put: Any) -> Yard:
        departures = Departures.of(left, took, put)
        planned = self._outcome.in_yard(yard) if any(departures) else self._outcome
        return amended(planned, departures, self._likely_destination).applied_to(yard)


def outcome_of(
    work: _Steps, departures: Departures = AS_PLANNED, yard_now: Yard | None = None
) -> Outcome:
    """Returns the outcome of the steps, with what the crew did otherwise.

    With `yard_now`, it is carried over by car number to a yard in which other cars have moved.
    """
    return amended(work._outcome, departures, work._likely_destination, yard_now)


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
class Plan(_Steps):
    """An audited plan for an order: the `blocks` that are chosen, and the crew's `steps`.

    Its `kind` is "pull" if all cars go from storage out of the yard, and else "shift". `status` is
    "optimal" only when no cheaper plan exists and, for a shift, no shorter list for these cars.
    No list for these cars has fewer steps than `steps_bound`. `tie_is_open` says that the cost is
    proved, but the time ran out before the best of the equally cheap plans was.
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
    steps_bound: int = field(default=0, compare=False)
    tie_is_open: bool = field(default=False, compare=False)
    overdue: Overdue | None = field(default=None, compare=False)
    seconds: float = field(default=0.0, compare=False)
    _job: Job = field(compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "shortfall", FrozenDict(self.shortfall))

    def __str__(self) -> str:
        cars = counted(len(self.cars), "car")
        if self.kind == "shift":
            return f"{cars} moved in {counted(len(self.steps), 'step')} ({self.status})"
        work = f"{counted(len(self.blocks), 'block')} and {counted(len(self.steps), 'step')}"
        return f"{cars} in {work}, cost {format_number(self.cost)} ({self.status})"

    def __repr__(self) -> str:
        return f"<Plan: {self}>"

    @property
    def kind(self) -> Kind:
        return "shift" if self._job.is_shift else "pull"

    @property
    def train(self) -> None:
        """A plan parks no train."""

    @property
    def yard(self) -> Yard:
        """The yard before the work, with the closed tracks and the marks that the rules add."""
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
    def cars(self) -> tuple[Car, ...]:
        """The cars that are delivered. A pull has them as if its blocks were pulled one by one."""
        if self.kind == "shift":
            return tuple(map(self._outcome.car, self._outcome.destinations))
        return tuple(self.yard.track(name).cars[at - 1] for name, at in consist(self.moves))

    @property
    def cars_moved(self) -> int:
        """The cars in all `moves`. A car that is drawn twice counts twice."""
        return sum(len(move.cars) for move in self.moves)

    @property
    def length(self) -> float | None:
        """The length of the cars that are delivered, if that of each is known."""
        lengths = [car.length for car in self.cars]
        return round(sum(filter(None, lengths)), 6) if lengths and all(lengths) else None

    def _likely_destination(self, car: Car) -> str | None:
        job = self._job
        lines = [at for at, line in enumerate(job.lines) if car.type in line.types]
        shares = [s for s in job.shares if any(s.quantities[at] for at in lines)] or job.shares
        tracks = list(dict.fromkeys(name for s in shares for name in s.tracks or [s.to]))
        if len(tracks) > 1 and job.is_shift:
            return None
        return tracks[0] if tracks else self.rules.collect_track


def job_of(plan: Plan) -> Job:
    """Returns the job that the plan was made for."""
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
class Parking(_Steps):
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
    def kind(self) -> Kind:
        return "arrival"

    @property
    def set_outs(self) -> tuple[Step, ...]:
        """The steps that set cars on a storage track."""
        return tuple(step for step in self.steps if step.action == "set")


Work = Plan | Parking
