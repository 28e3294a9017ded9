"""From an arriving train to an audited parking."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from railpull._model.destinations import with_free_names
from railpull._model.errors import InfeasibleError
from railpull._model.marking import marked
from railpull._model.messages import Message
from railpull._model.names import counted
from railpull._model.parking import Parking
from railpull._model.rules import Rules, dated, overdue_count, today
from railpull._model.steps import Draft
from railpull._model.validation import instance
from railpull._model.yard import Car, Track, Yard
from railpull._planning.arrivals import Train, doubtful_dates, on_arrival_track, refuse_unfit_train
from railpull._solvers.parking.packing import units_that_fit
from railpull._solvers.parking.set_outs import Parked, SetOut, fewest_set_outs
from railpull._solvers.parking.sizes import UNLIMITED, OutOfWork, Size, total
from railpull._switching.parking_audit import audit_parking

_MILLIONTHS = 10**6


class ParkingJob(NamedTuple):
    """A train in its `units`, and the `tracks` that take arrivals, the best first."""

    yard: Yard
    train: Track
    rules: Rules
    units: list[Size]
    lead: Size
    tracks: list[Track]
    rooms: list[Size]


def park(yard: Yard, train: Train, *, rules: Rules | None = None) -> Parking:
    """The steps that bring a train to the heads of the open tracks, in the fewest set-outs.

    `train` comes from `read_train`, or lists the cars with the one next to the engine first.
    Raises InputError for a car that is in the yard already, and InfeasibleError if the train
    does not fit. Doubts about the train's dates are among the `warnings` of the parking's `yard`.
    """
    job = make_parking_job(yard, train, rules)
    parked = _parked(job.units, job.rooms, job.lead)
    parking = audited_parking(job, parked.set_outs)
    return replace(parking, status="optimal") if parked.fewest else parking


def make_parking_job(yard: Yard, train: Train, rules: Rules | None) -> ParkingJob:
    yard, rules = under_rules(yard, rules)
    arriving = on_arrival_track(train, yard, rules)
    refuse_unfit_train(arriving, yard, rules)
    if doubts := doubtful_dates(arriving, today(rules), rules.max_wait):
        yard = replace(yard, warnings=(*yard.warnings, *doubts))
    units, lead = _units(arriving.cars), _limit(rules.lead_cars, rules.lead_length)
    _refuse_units_too_long(arriving, units, lead)
    tracks = _by_preference(yard, rules)
    return ParkingJob(yard, arriving, rules, units, lead, tracks, list(map(_room, tracks)))


def audited_parking(job: ParkingJob, set_outs: list[SetOut]) -> Parking:
    return audit_parking(job.yard, job.train, job.rules, list(_drafts(job, set_outs)))


def under_rules(yard: Yard, rules: Rules | None) -> tuple[Yard, Rules]:
    """The yard with its tracks closed and its cars marked, and the rules for parking in it."""
    rules = Rules() if rules is None else dated(instance(rules, Rules, "rules"))
    yard = marked(instance(yard, Yard, "The yard"), replace(rules, take=()))
    return yard, with_free_names(rules, yard, ["arrival_track"])


def _by_preference(yard: Yard, rules: Rules) -> list[Track]:
    """The tracks that take arrivals: those that bury the fewest overdue cars, then the emptiest."""
    free = [track for track in yard.tracks if not [car for car in track.cars if car.immovable]]
    return sorted(free, key=lambda track: (overdue_count(track.cars, rules), len(track.cars)))


def _size(cars: Sequence[Car]) -> Size:
    return Size(len(cars), round(sum([car.length or 0 for car in cars]) * _MILLIONTHS))


def _limit(cars: int | None, length: float | None) -> Size:
    most_length = UNLIMITED if length is None else round(length * _MILLIONTHS)
    return Size(UNLIMITED if cars is None else cars, most_length)


def _room(track: Track) -> Size:
    taken = Size(len(track.cars), 0) if track.length is None else _size(track.cars)
    return _limit(track.capacity, track.length).less(taken)


def _units(cars: Sequence[Car]) -> list[Size]:
    """The parts of the train that cannot be divided: coupled units, and single cars."""
    runs = groupby(enumerate(cars), lambda item: item[1].unit or item[0])
    return [_size([car for _, car in run]) for _, run in runs]


def _refuse_units_too_long(train: Track, units: list[Size], lead: Size) -> None:
    position = 1
    for unit in units:
        if not lead.holds(unit):
            name = train.cars[position - 1].unit
            what = f"Unit {name}" if name else f"Car {train.label(position)}"
            raise InfeasibleError(
                f"{what} is too long for the lead, so the train cannot be parked. Only the "
                f"{counted(position - 1, 'car')} in front of it could be drawn."
            )
        position += unit.cars


def _parked(units: list[Size], rooms: list[Size], lead: Size) -> Parked:
    verdict = "The train does not fit."
    try:
        if parked := fewest_set_outs(units, rooms, lead):
            return parked
    except OutOfWork:
        verdict = "No way was found to park the whole train, though one may exist."
    fitting = total(units[: units_that_fit(units, rooms)]).cars
    raise InfeasibleError(
        Message(
            "{verdict} The first {fitting} of its {cars} cars would fit. "
            "Park fewer cars, open more tracks, or pull an order first.",
            verdict=Message(verdict),
            fitting=fitting,
            cars=total(units).cars,
        )
    )


def _drafts(job: ParkingJob, set_outs: list[SetOut]) -> Iterator[Draft]:
    """The engine draws as many set-outs as the lead holds, and sets the farthest first."""
    loads: list[list[tuple[str, Size]]] = [[]]
    start = 0
    for track, count in set_outs:
        size, start = total(job.units[start : start + count]), start + count
        if not job.lead.holds(total([size, *(other for _, other in loads[-1])])):
            loads.append([])
        loads[-1].append((job.tracks[track].name, size))
    for load in loads:
        yield Draft("pick", job.train.name, "head", sum(size.cars for _, size in load))
        yield from (Draft("set", name, "head", size.cars) for name, size in reversed(load))
