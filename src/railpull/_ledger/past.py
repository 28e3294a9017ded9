"""The former home of `Ledger._work_done`."""

from railpull._ledger.history import PastWork
from railpull._ledger.ledger import Ledger

__all__ = ["PastWork", "work_done"]

work_done = Ledger._work_done
