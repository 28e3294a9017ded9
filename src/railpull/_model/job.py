"""A yard, an order and the rules, resolved against each other. `_planning/job.py` makes one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from railpull._model.conditions import Condition
from railpull._model.frozen import FrozenDict
from railpull._model.names import name_key
from railpull._model.order import Order
from railpull._model.rules import Costs, Rules
from railpull._model.validation import Prefer
from railpull._model.yard import Car, Notice, Place, Yard


class Demand(NamedTuple):
    """So many cars of one description. Order lines that ask for the same cars make one demand.

    `pattern` is the type as it was ordered, and `types` are the yard's types that it stands for.
    `passed_over` has the cars of those types that cannot serve, each with words that complete "It
    is ...". `to` has the destinations that the order gives for such cars. A demand that has `only`
    is for those named cars alone.
    """

    name: str
    quantity: int
    types: tuple[str, ...]
    pattern: str = ""
    where: tuple[Condition, ...] = ()
    to: frozenset[str] = frozenset()
    only: frozenset[Place] = frozenset()
    passed_over: Mapping[Place, str] = FrozenDict()


class Share(NamedTuple):
    """What one destination gets at one rank: a quantity of each demand, among them the `named`.

    `tracks` are the open tracks that the destination stands for. It has none if it lies outside.
    """

    to: str
    quantities: Sequence[int]
    named: frozenset[Place] = frozenset()
    rank: int | None = None
    tracks: tuple[str, ...] = ()

    def ends_on(self, track: str) -> bool:
        return name_key(track) in map(name_key, self.tracks or [self.to])


class Slot(NamedTuple):
    """So many cars of one line are wanted in one share."""

    share: Share
    line: int
    quantity: int


@dataclass(frozen=True)
class Job:
    """What the solvers, the makers of steps and the audit all start from.

    The cars of `yard` bear every mark, so each named car has `take`. The `shares` add up to the
    `lines`. `serves` has, for each car of each open track, the lines that it could serve if no
    hold or other obstacle were in the way. Only if the job `overlaps` can a car have several, and
    then each line belongs to one share. In a shift each named car serves one line, and is named
    in one share. The `urgent` cars go first.
    """

    yard: Yard
    order: Order
    costs: Costs
    rules: Rules
    prefer: Prefer
    lines: tuple[Demand, ...]
    serves: Mapping[str, Sequence[tuple[int, ...]]]
    shares: tuple[Share, ...]
    overlaps: bool = False
    is_shift: bool = False
    has_spare_track: bool = True
    urgent: frozenset[Place] = frozenset()
    warnings: tuple[Notice, ...] = ()

    @property
    def has_urgency(self) -> bool:
        """Whether the rules let some cars go first, even if no car does so today."""
        return self.rules.max_wait is not None or bool(self.rules.first)

    @property
    def slots(self) -> list[Slot]:
        """All that is wanted, by share and line."""
        return [
            Slot(share, line, quantity)
            for share in self.shares
            for line, quantity in enumerate(share.quantities)
            if quantity
        ]

    def car(self, place: Place) -> Car:
        return self.yard.track(place.track).cars[place.position - 1]

    def lines_of(self, place: Place) -> tuple[int, ...]:
        return self.serves[place.track][place.position - 1]

    def destinations_of(self, place: Place) -> frozenset[str]:
        """Returns the destinations that the order has for a car."""
        named_for = frozenset(share.to for share in self.shares if place in share.named)
        return named_for or frozenset().union(*(self.lines[at].to for at in self.lines_of(place)))
