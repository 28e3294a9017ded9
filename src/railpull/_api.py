"""The public names, gathered from where they are defined."""

from railpull._ledger.entry import Entry
from railpull._ledger.ledger import Ledger
from railpull._ledger.opening import read_yard
from railpull._model.errors import (
    InfeasibleError,
    InputError,
    InvalidPlanError,
    RailpullError,
    Shortage,
)
from railpull._model.order import Order, OrderLine
from railpull._model.rules import Costs, Rules
from railpull._model.steps import Move, Step
from railpull._model.work import Block, Overdue, Parking, Plan
from railpull._model.yard import Car, Notice, Reading, Track, Yard
from railpull._planning.parking import park
from railpull._planning.pull import solve
from railpull._planning.recheck import read_parking, read_plan
from railpull._read.arrivals import read_train
from railpull._read.order import read_order
from railpull._read.settings import Settings, read_settings
from railpull._read.yard import read_records
from railpull._report.documents import write_plan
from railpull._report.period_report import Report
from railpull._rewrite.applying import apply_plan
from railpull._study.library import Study, study

__all__ = [
    "Block",
    "Car",
    "Costs",
    "Entry",
    "InfeasibleError",
    "InputError",
    "InvalidPlanError",
    "Ledger",
    "Move",
    "Notice",
    "Order",
    "OrderLine",
    "Overdue",
    "Parking",
    "Plan",
    "RailpullError",
    "Reading",
    "Report",
    "Rules",
    "Settings",
    "Shortage",
    "Step",
    "Study",
    "Track",
    "Yard",
    "apply_plan",
    "park",
    "read_order",
    "read_parking",
    "read_plan",
    "read_records",
    "read_settings",
    "read_train",
    "read_yard",
    "solve",
    "study",
    "write_plan",
]
