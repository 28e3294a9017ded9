"""The orders and arrivals in a ledger's log, in a form that any policy can work through.

A policy sends other cars than were really sent. But it sends as many of each type, so every later
order can still be met. Only the storage tracks count: a car in a shed is out of the yard.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from railpull._ledger.entry import labels, place_of
from railpull._ledger.history import PastWork
from railpull._ledger.ledger import Ledger
from railpull._model.marking import CarFinder
from railpull._model.names import car_key, name_key
from railpull._model.order import Order
from railpull._model.rules import Costs, Rules
from railpull._model.yard import Car, Place, Track, Yard, car_of, places
from railpull._read.settings import as_settings, value_of
from railpull._study.setting import storage_tracks
from railpull._study.wording import DAYS_A_WEEK

_ENOUGH_WEEKS = 2

_CarKey = tuple[str, str, datetime.date | None]


class PastPull(NamedTuple):
    """A recorded pull. `cars` really left, and `rules` names the cars that were held that day."""

    day: datetime.date
    order: Order
    costs: Costs
    rules: Rules
    cars: list[Car]
    cost: float
    steps: int


class PastParking(NamedTuple):
    """A recorded parking of the `cars` that came."""

    day: datetime.date
    rules: Rules
    cars: list[Car]
    steps: int
    set_outs: int


class Correction(NamedTuple):
    """Cars that came or went with no recorded work, as between two imported lists."""

    came: list[Car]
    gone: list[Car]


Event = PastPull | PastParking | Correction


@dataclass(frozen=True)
class History:
    """The yard before the first work, what happened to it, and the cars `standing` at the end.

    It is `eased` if there were units, immovable cars, named cars or conditions, which bind no
    policy. No policy works a shift, so the `shifts` are only counted.
    """

    yard: Yard
    events: Sequence[Event]
    standing: Sequence[Car]
    eased: bool
    shifts: int

    @property
    def pulls(self) -> list[PastPull]:
        return [event for event in self.events if isinstance(event, PastPull)]

    @property
    def trains(self) -> list[PastParking]:
        return [event for event in self.events if isinstance(event, PastParking)]

    @property
    def days(self) -> list[datetime.date]:
        """Lists the days with any work, in order."""
        return sorted({work.day for works in (self.pulls, self.trains) for work in works})

    @property
    def usual_order(self) -> int:
        """Is the mean number of cars that left on a day with any pull."""
        pulls = self.pulls
        return round(sum(len(pull.cars) for pull in pulls) / len({pull.day for pull in pulls}))

    @property
    def work_days(self) -> int | None:
        """Is the number of days a week with a pull, or None until there are enough whole weeks."""
        days = {pull.day.toordinal() for pull in self.pulls}
        weeks = (max(days) - min(days) + 1) // DAYS_A_WEEK
        within = sum(day < min(days) + weeks * DAYS_A_WEEK for day in days)
        return max(1, round(within / weeks)) if weeks >= _ENOUGH_WEEKS else None


class Stock:
    """Keeps a stand-in for each car that is really in the yard. `made` has all there ever were.

    Each has a number of its own, because a real car can come back while a policy still has it.
    """

    def __init__(self) -> None:
        self.made: list[Car] = []
        self._present: defaultdict[_CarKey, list[Car]] = defaultdict(list)

    def cars(self) -> list[Car]:
        return [car for alike in self._present.values() for car in alike]

    def add(self, real: Car, day: datetime.date) -> Car:
        car = Car(real.type, str(len(self.made) + 1), length=real.length, since=real.since or day)
        self._present[_key(real)].append(car)
        self.made.append(car)
        return car

    def remove(self, real: Car) -> Car:
        return self._present[_key(real)].pop()

    def numbers_of(self, real: Iterable[Car]) -> tuple[str, ...]:
        counts = Counter(map(_key, real))
        return tuple(car.id for key, n in counts.items() for car in self._present[key][:n])

    def corrected(self, real: Sequence[Car], day: datetime.date) -> Correction:
        """Adds and removes stand-ins until they match these real cars, and returns the changes."""
        keys = list(map(_key, real))
        gone = list(self._surplus(Counter(keys)))
        seen, came = Counter[_CarKey](), []
        for key, car in zip(keys, real, strict=True):
            seen[key] += 1
            if seen[key] > len(self._present[key]):
                came.append(self.add(car, day))
        return Correction(came, gone)

    def _surplus(self, wanted: Counter[_CarKey]) -> Iterator[Car]:
        for key, alike in list(self._present.items()):
            while len(alike) > wanted[key]:
                yield alike.pop()
            if not alike:
                del self._present[key]


def _key(car: Car) -> _CarKey:
    """Cars with no number are told apart as far as their types and dates go."""
    return car_key(car.id), name_key(car.type), None if car.id else car.since


def history_of(ledger: Ledger) -> History | None:
    """Returns None if no car has been pulled yet."""
    stock, events, eased, shifts = Stock(), list[Event](), False, 0
    tracks: dict[str, Track] = {}  # all that were open at any time, with their latest limits
    first: dict[str, list[Car]] = {}
    for work in ledger._work_done():
        if work.entry.kind == "shift":  # the next correction has the cars that it brought or took
            shifts += 1
            continue
        real, day = Yard(storage_tracks(work.before)), work.entry.day
        if not tracks:
            first = {t.name: [stock.add(car, day) for car in t.cars] for t in real.tracks}
        tracks |= {track.name: track for track in real.tracks}
        if any(correction := stock.corrected(real.cars, day)):
            events.append(correction)
        event = (_pull if work.entry.kind == "pull" else _parking)(work, real, stock)
        if event.cars:
            events.append(event)
        eased = eased or _has_ties(work)
    yard = Yard(replace(track, cars=tuple(first.get(name, ()))) for name, track in tracks.items())
    history = History(yard, events, stock.cars(), eased, shifts)
    return _measurable(history, stock.made) if history.pulls else None


def _pull(work: PastWork, storage: Yard, stock: Stock) -> PastPull:
    """Orders the cars that really left. One with no type cannot be ordered, and is left out."""
    entry, solving = work.entry, as_settings(work.document["settings"]).solving
    records = [record for record in _on(storage, entry.details["gone"]) if record["type"]]
    held = _held(work.before, solving["rules"]) - set(map(place_of, records))
    staying = [car for track, at, car in places(storage.tracks) if (track.name, at) in held]
    rules = replace(_lead_of(solving["rules"]), hold=stock.numbers_of(staying))
    gone = [stock.remove(car_of(record)) for record in records]
    order = _order(work, records, gone)
    done = entry.details["cost"], entry.details["steps"]
    return PastPull(entry.day, order, solving["costs"], rules, gone, *done)


def _held(yard: Yard, rules: Rules) -> set[Place]:
    """Returns where cars were held: in the ledger, or for that one plan."""
    found = filter(None, map(CarFinder(yard).find, (*rules.hold, *rules.immovable)))
    marked = ((track, at) for track, at, car in places(yard.tracks) if car.hold or car.immovable)
    return {Place(track.name, position) for track, position in (*found, *marked)}


def _order(work: PastWork, records: list[Mapping[str, Any]], gone: list[Car]) -> Order:
    """Returns the types of the cars that left, for the tracks that they went to."""
    # An entry of a ledger of version 1 has the destinations only in its steps.
    sets = (step for step in work.document["steps"] if step["action"] == "set")
    set_on = {label: step["track"] for step in sets for label in step["cars"]}
    collect_track = value_of(work.document["settings"], "collect-track")
    parts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for record, label, car in zip(records, labels(records), gone, strict=True):
        to = record.get("to") or set_on.get(label, collect_track)
        parts["" if to == collect_track else to][car.type] += 1
    return Order.by_destination(parts)


def _parking(work: PastWork, storage: Yard, stock: Stock) -> PastParking:
    entry, rules = work.entry, as_settings(work.document["settings"]).solving["rules"]
    cars = [stock.add(car_of(record), entry.day) for record in _on(storage, entry.details["came"])]
    done = entry.details["steps"], entry.details["set_outs"]
    return PastParking(entry.day, _lead_of(rules), cars, *done)


def _on(storage: Yard, records: Iterable[Mapping[str, Any]]) -> list[Mapping[str, Any]]:
    names = {track.name for track in storage.tracks}
    return [record for record in records if record["track"] in names]


def _lead_of(rules: Rules) -> Rules:
    return Rules(lead_cars=rules.lead_cars, lead_length=rules.lead_length)


def _has_ties(work: PastWork) -> bool:
    settings = work.document["settings"]
    return bool(
        work.document.get("order", {}).get("named")
        or any(map(settings.get, ("take", "where", "first")))
        or any(track.accepts for track in work.before.tracks)
        or any(car.unit or car.immovable or car.take for car in work.before.cars)
    )


def _measurable(history: History, cars: list[Car]) -> History:
    """Drops each limit of length that some car breaks, since a policy may still have that car."""
    longest = max(car.length or float("inf") for car in cars)

    def passable(event: Event) -> Event:
        if isinstance(event, Correction) or longest <= (event.rules.lead_length or longest):
            return event
        return event._replace(rules=replace(event.rules, lead_length=None))

    yard = history.yard
    if not all(car.length for car in cars):
        yard = Yard(replace(track, length=None) for track in yard.tracks)
    return replace(history, yard=yard, events=list(map(passable, history.events)))
