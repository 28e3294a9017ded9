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
from railpull._nextday.applying import apply_plan
from railpull._nextday.checking import read_plan
from railpull._planning import solve
from railpull._read.order import read_order
from railpull._read.settings import Settings, read_settings
from railpull._read.yard import read_records, read_yard
from railpull._report.documents import write_plan

__version__ = "0.1.0"

__all__ = [
    "Block",
    "Car",
    "Costs",
    "InfeasibleError",
    "InputError",
    "InvalidPlanError",
    "Move",
    "Notice",
    "Order",
    "Plan",
    "RailpullError",
    "Reading",
    "Rules",
    "Settings",
    "Shortage",
    "Track",
    "Yard",
    "__version__",
    "apply_plan",
    "read_order",
    "read_plan",
    "read_records",
    "read_settings",
    "read_yard",
    "solve",
    "write_plan",
]
