"""Find the cheapest way to pull a workshop's order of freight cars from a flat yard.

The names in `__all__` are the public interface. Modules that begin with `_` are private.
"""

from railpull._model.errors import (
    InfeasibleError,
    InputError,
    InvalidPlanError,
    RailpullError,
    Shortage,
)
from railpull._model.order import Order
from railpull._model.plan import Block, Move, Plan
from railpull._model.reading import Notice, Reading
from railpull._model.rules import Costs, Rules
from railpull._model.yard import Car, Track, Yard
from railpull._planning import solve

__version__ = "0.1.0"
