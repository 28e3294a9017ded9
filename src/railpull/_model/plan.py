"""A plan: its blocks, the crew's moves and what it costs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from railpull._model.job import Job
from railpull._model.yard import Car

PLAN_FORMAT = 1  # of saved plans. Keys may be added; any other change needs a new number.


class Span(NamedTuple):
    """A block before it is audited and priced."""

    track: str
    first: int
    last: int
    end: str = "head"


@dataclass(frozen=True, kw_only=True)
class Block:
    """Neighbouring cars that leave together. `first` and `last` count from 1 at the head.

    `ahead` is the number of cars between `end` and the block, as they stand in the inventory.
    """

    track: str
    first: int
    last: int
    end: str
    cars: tuple[Car, ...]
    cost: float
    ahead: int
    draws: int


class Move(NamedTuple):
    """One draw onto the lead, and where its cars go.

    `cars` are inventory positions on `track`, the car next to the engine first. They come from
    `source`: "track", or "aside" for cars parked earlier. The last `sent` of them are set on
    the collecting track, and the others go to `rest`: "track" or "aside".
    """

    block: int
    track: str
    end: str
    source: str
    cars: tuple[int, ...]
    sent: int
    rest: str


@dataclass(frozen=True, kw_only=True)
class Plan:
    """An audited plan, with its blocks in pulling order.

    `status` is "optimal" only when no cheaper plan exists, and "feasible" otherwise.
    `shortfall` counts the cars that a partial plan leaves unsent, by order line.
    """

    status: str
    method: str
    cost: float
    lower_bound: float
    blocks: tuple[Block, ...]
    moves: tuple[Move, ...]
    shortfall: Mapping[str, int]
    _job: Job = field(compare=False, repr=False)

    @property
    def cars(self) -> tuple[Car, ...]:
        """The outgoing train from the engine back: what is pulled last stands in front."""
        return tuple(self._job.yard.track(name).cars[at - 1] for name, at in consist(self))

    @property
    def cars_moved(self) -> int:
        """The cars in all draws. A car that is drawn twice counts twice."""
        return sum(len(move.cars) for move in self.moves)

    @property
    def length(self) -> float | None:
        """The length of the outgoing train, if every car's length is known."""
        lengths = [car.length for block in self.blocks for car in block.cars]
        return round(sum(filter(None, lengths)), 6) if lengths and all(lengths) else None


def consist(plan: Plan) -> list[tuple[str, int]]:
    """Track and position of each car of the outgoing train, from the engine back."""
    return [
        (move.track, position)
        for move in reversed(plan.moves)
        for position in move.cars[len(move.cars) - move.sent :]
    ]


def block_numbers(plan: Plan) -> dict[tuple[str, int], int]:
    """The number of the block in which each car leaves, by track and position."""
    return {
        (block.track, position): number
        for number, block in enumerate(plan.blocks, 1)
        for position in range(block.first, block.last + 1)
    }
