"""The orders and arrivals in a ledger's log, in a form that any policy can work through.

A policy sends other cars than were really sent. But it sends as many of each type, so every later
order can still be met.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from railpull._ledger.entry import cars_in
from railpull._ledger.ledger import Ledger
from railpull._ledger.past import PastWork, work_done
from railpull._model.marking import CarFinder
from railpull._model.order import Order
from railpull._model.rules import Costs, Rules
from railpull._model.yard import Car, Track, Yard, places
from railpull._read.settings import as_settings
from railpull._study.rates import DAYS_A_WEEK
from railpull._study.year.stock import Correction, Stock

_ENOUGH_WEEKS = 2


class Pull(NamedTuple):
    """The `cars` that really left, in so many `steps`. The `rules` name the cars held that day."""

    day: datetime.date
    order: Order
    costs: Costs
    rules: Rules
    cars: list[Car]
    cost: float
    steps: int


class Train(NamedTuple):
    """The `cars` that came, and how they were really parked."""

    day: datetime.date
    rules: Rules
    cars: list[Car]
    steps: int
    set_outs: int


Event = Pull | Train | Correction


@dataclass(frozen=True)
class History:
    """From the yard before the first work, to the cars that were `standing` after the last.

    It is `eased` if there were units, immovable cars or named cars, which bind no policy.
    """

    yard: Yard
    events: Sequence[Event]
    standing: Sequence[Car]
    eased: bool

    @property
    def pulls(self) -> list[Pull]:
        return [event for event in self.events if isinstance(event, Pull)]

    @property
    def trains(self) -> list[Train]:
        return [event for event in self.events if isinstance(event, Train)]

    @property
    def days(self) -> list[datetime.date]:
        """Those with any work, the first one first."""
        return sorted({work.day for works in (self.pulls, self.trains) for work in works})

    @property
    def usual_order(self) -> int:
        """The cars that left on a day with any pull."""
        pulls = self.pulls
        return round(sum(len(pull.cars) for pull in pulls) / len({pull.day for pull in pulls}))

    @property
    def work_days(self) -> int | None:
        """The days a week with a pull, once the history has enough whole weeks to tell."""
        days = {pull.day.toordinal() for pull in self.pulls}
        weeks = (max(days) - min(days) + 1) // DAYS_A_WEEK
        within = sum(day < min(days) + weeks * DAYS_A_WEEK for day in days)
        return max(1, round(within / weeks)) if weeks >= _ENOUGH_WEEKS else None


def history_of(ledger: Ledger) -> History | None:
    """None if no car has been pulled yet."""
    stock, events, eased = Stock(), list[Event](), False
    tracks: dict[str, Track] = {}  # all that were open at any time, with their latest limits
    first: dict[str, list[Car]] = {}
    for work in work_done(ledger):
        real, day = work.before, work.entry.day
        if not tracks:
            first = {t.name: [stock.add(car, day) for car in t.cars] for t in real.tracks}
        tracks |= {track.name: track for track in real.tracks}
        if any(correction := stock.corrected(real.cars, day)):
            events.append(correction)
        event = _pull(work, stock) if work.entry.kind == "pull" else _train(work, stock)
        events += [event] if event.cars else []
        eased = eased or _has_ties(work)
    yard = Yard(replace(track, cars=tuple(first.get(name, ()))) for name, track in tracks.items())
    history = History(yard, events, stock.cars(), eased)
    return _measurable(history, stock.made) if history.pulls else None


def _pull(work: PastWork, stock: Stock) -> Pull:
    entry, solving = work.entry, as_settings(work.document["settings"]).solving
    rules = replace(
        _lead_of(solving["rules"]), hold=stock.numbers_of(_held(work.before, solving["rules"]))
    )
    gone = [stock.remove(car) for car in cars_in(entry, "gone")]
    order = _order(work, gone)
    done = entry.details["cost"], entry.details["steps"]
    return Pull(entry.day, order, solving["costs"], rules, gone, *done)


def _held(yard: Yard, rules: Rules) -> list[Car]:
    """In the ledger, or for that one plan."""
    found = filter(None, map(CarFinder(yard).find, (*rules.hold, *rules.immovable)))
    named = {(track.name, position) for track, position in found}
    return [
        car
        for track, at, car in places(yard.tracks)
        if car.hold or car.immovable or (track.name, at) in named
    ]


def _order(work: PastWork, gone: list[Car]) -> Order:
    """The types of the cars that left, for the tracks that they went to."""
    destinations = work.document["order"].get("destinations", {})
    set_on = {
        label: step["track"]
        for step in work.document["steps"]
        if step["action"] == "set" and step["track"] in destinations
        for label in step["cars"]
    }
    parts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for record, car in zip(work.entry.details["gone"], gone, strict=True):
        parts[set_on.get(_label(record), "")][car.type] += 1
    return Order.by_destination(parts)


def _label(record: Mapping[str, Any]) -> str:
    return record["id"] or f"{record['track']}/{record['position']}"


def _train(work: PastWork, stock: Stock) -> Train:
    entry, rules = work.entry, as_settings(work.document["settings"]).solving["rules"]
    cars = [stock.add(car, entry.day) for car in cars_in(entry, "came")]
    return Train(
        entry.day, _lead_of(rules), cars, entry.details["steps"], entry.details["set_outs"]
    )


def _lead_of(rules: Rules) -> Rules:
    return Rules(lead_cars=rules.lead_cars, lead_length=rules.lead_length)


def _has_ties(work: PastWork) -> bool:
    named = work.document.get("order", {}).get("named") or work.document["settings"].get("take")
    return bool(named) or any(car.unit or car.immovable or car.take for car in work.before.cars)


def _measurable(history: History, cars: list[Car]) -> History:
    """Without limits of length that some car defeats: a policy may still have that car."""
    longest = max(car.length or float("inf") for car in cars)

    def passable(event: Event) -> Event:
        if isinstance(event, Correction) or longest <= (event.rules.lead_length or longest):
            return event
        return event._replace(rules=replace(event.rules, lead_length=None))

    yard = history.yard
    if not all(car.length for car in cars):
        yard = Yard(replace(track, length=None) for track in yard.tracks)
    return replace(history, yard=yard, events=list(map(passable, history.events)))
