"""New work while a printed sheet is open. Cars that are parked in front of a pull spoil it."""

from dataclasses import replace

from railpull._ledger.desk import Desk
from railpull._model.errors import InfeasibleError
from railpull._model.names import first_few
from railpull._model.rules import Rules
from railpull._model.work import Parking, Work
from railpull._model.yard import Notice, Yard
from railpull._planning.parking import park


def park_beside(desk: Desk, yard: Yard, train: Yard, rules: Rules) -> Parking:
    """Off the tracks that an open sheet works, if the train fits on the others."""
    busy = {name for tracks in desk.tracks_in_work().values() for name in tracks}
    best = park(yard, train, rules=rules)
    if busy.isdisjoint(step.track for step in best.set_outs):
        return best
    close = tuple(track.name for track in yard.tracks if track.name in busy)
    try:
        beside = park(yard, train, rules=replace(rules, close=close))
    except InfeasibleError:
        return best
    as_good = len(beside.set_outs) <= len(best.set_outs)
    return replace(beside, status=best.status if as_good else "feasible")


def clashes(desk: Desk, work: Work) -> list[Notice]:
    own = {step.track for step in work.steps} & {track.name for track in work.yard.tracks}
    return [
        Notice(
            "open sheet",
            f"Sheet {sheet} is open, and also works {first_few(shared)}. "
            "Confirm it before you print "
            "this one, or one of the two may no longer fit the yard.",
        )
        for sheet, tracks in desk.tracks_in_work().items()
        if (shared := [name for name in tracks if name in own])
    ]
