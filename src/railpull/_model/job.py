"""A yard, an order and the rules, resolved against each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from railpull._model.order import Order
from railpull._model.rules import Costs, Rules
from railpull._model.validation import Prefer
from railpull._model.yard import Place, Yard


class Share(NamedTuple):
    """What one destination gets: a quantity for each order line, and among them these cars."""

    quantities: Sequence[int]
    named: frozenset[Place] = frozenset()


class Demand(NamedTuple):
    """An order line, with the yard's types that it accepts."""

    name: str
    quantity: int
    types: tuple[str, ...]


@dataclass(frozen=True)
class Job:
    """What solvers and the audit both start from. Every flag is on the cars of `yard`."""

    yard: Yard
    order: Order
    costs: Costs
    rules: Rules
    prefer: Prefer
    lines: tuple[Demand, ...]
    line_of: Mapping[str, int]  # by type, as the yard spells it
    shares: Mapping[str, Share]  # by destination. They add up to the lines.
