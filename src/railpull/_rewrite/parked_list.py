"""The yard list after a parking."""

from railpull._model.rules import today
from railpull._model.work import Parking, outcome_of
from railpull._planning.parking import doubtful_dates
from railpull._rewrite.listing import ListFile
from railpull._rewrite.next_list import NextList, list_after


def parked_list(old: ListFile, parking: Parking, name: str) -> NextList:
    day = today(parking.rules)
    result = list_after(old, outcome_of(parking).dated(day), name)
    result.warnings.extend(doubtful_dates(parking.train, day, parking.rules.max_wait))
    return result
