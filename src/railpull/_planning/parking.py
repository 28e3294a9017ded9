"""From an arriving train to an audited parking."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from typing import NamedTuple

from railpull._model.conditions import parse_joined
from railpull._model.errors import InfeasibleError, InputError, screenful
from railpull._model.marking import marked
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, counted, first_few
from railpull._model.rules import Rules, dated, overdue_count, today
from railpull._model.steps import StepDraft
from railpull._model.validation import as_tuple, instance
from railpull._model.work import Parking
from railpull._model.yard import Car, Notice, Place, Track, Yard, as_spelt, places, require_lengths
from railpull._planning.job import with_free_names
from railpull._read.columns import Columns
from railpull._read.values.lengths import converted
from railpull._solvers.parking import (
    UNLIMITED,
    OutOfWork,
    Parked,
    SetOut,
    Size,
    fewest_set_outs,
    total,
    units_that_fit,
)
from railpull._switching.audit import audit_parking

Train = Yard | Track | Iterable[Car]

_DAYS_OF_GRACE = 3  # a train of Friday may be parked on Monday
_MILLIONTHS = 10**6
_FOR_LENGTHS = "Parking on tracks of limited length"


def on_arrival_track(train: Train, yard: Yard, rules: Rules) -> Track:
    """The train, with its lengths in the yard's unit and its types in the yard's spelling."""
    track = _as_track(train, yard, rules)
    spelt = as_spelt(yard, {car.type for car in track.cars})
    cars = (c if spelt[c.type] == c.type else replace(c, type=spelt[c.type]) for c in track.cars)
    return replace(track, cars=tuple(cars))


def _as_track(train: Train, yard: Yard, rules: Rules) -> Track:
    if not isinstance(train, Yard):
        refusal = "Give the train as Car objects, or read it with read_train."
        cars = train.cars if isinstance(train, Track) else as_tuple(train, Car, refusal)
        return Track(rules.arrival_track, cars)
    if len(train.tracks) != 1:
        raise InputError(f"The train stands on {len(train.tracks)} tracks. Give it as one.")
    units = train.length_unit, yard.length_unit
    cars = tuple(
        replace(car, length=converted(car.length, *units)) if car.length else car
        for car in train.cars
    )
    return replace(train.tracks[0], name=rules.arrival_track, cars=cars)


def cars_already_there(train: Track, yard: Yard) -> list[str]:
    """A sentence on each arriving car that stands in the yard, or earlier in the train."""
    arriving: dict[str, Car] = {}
    faults = []
    for car in (car for car in train.cars if car.id):
        if car_key(car.id) in arriving:
            faults.append(f"Car {car.id} is in the train twice.")
        arriving[car_key(car.id)] = car
    return faults + [
        f"Car {car.id} is already in the yard, on track {track.name} at position {at}."
        for track, at, car in (places((*yard.tracks, *yard.closed)) if arriving else ())
        if car.id and car_key(car.id) in arriving
    ]


def _refuse_unfit_train(train: Track, yard: Yard, rules: Rules) -> None:
    if not train.cars:
        raise InputError("The train has no cars. List them, the one next to the engine first.")
    if twice := cars_already_there(train, yard):
        remedy = "\nCorrect the number in the train, or take the car out of the yard first."
        raise InputError(screenful(twice) + remedy)
    if fixed := [train.label(at) for at, car in enumerate(train.cars, 1) if car.immovable]:
        raise InfeasibleError(
            f"Car {fixed[0]} of the train is immovable, so the train cannot be parked. "
            "If the car may be moved, mark it as held instead."
        )
    if rules.lead_length is not None:
        require_lengths([train], Option("lead-length"))


def doubtful_dates(train: Track, day: datetime.date, max_wait: int | None) -> list[Notice]:
    """A train's own dates win over the day of its parking, but may be those of anything."""
    grace = _DAYS_OF_GRACE if max_wait is None else min(_DAYS_OF_GRACE, max_wait)
    dates = [car.since for car in train.cars if car.since]
    if not (odd := [since for since in dates if not 0 <= (day - since).days <= grace]):
        return []
    named = first_few([str(since) for since in sorted(set(odd))], 3)
    said = f"by the train's list, the wait of {counted(len(odd), 'car')} counts from {named}, "
    said += f"and not from {day}."
    if max_wait is not None and (late := sum((day - since).days > max_wait for since in odd)):
        said += f" That makes {counted(late, 'car')} overdue at once."
    said += " If those are not their days of arrival, delete that column and park the train again."
    return [Notice("train's dates", said)]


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
    try:
        parked = _parked(job)
    except InfeasibleError:
        _require_lengths(job.train, job.yard)  # with those, it might have fitted
        raise
    parking = audited_parking(job, parked.set_outs)
    return replace(parking, status="optimal") if parked.fewest else parking


def make_parking_job(yard: Yard, train: Train, rules: Rules | None) -> ParkingJob:
    yard, rules = under_rules(yard, rules)
    arriving = on_arrival_track(train, yard, rules)
    _refuse_unfit_train(arriving, yard, rules)
    doubts = doubtful_dates(arriving, today(rules), rules.max_wait)
    if doubts := doubts + _without_lengths(arriving, yard):
        yard = replace(yard, warnings=(*yard.warnings, *doubts))
    units, lead = _units(arriving.cars), _limit(rules.lead_cars, rules.lead_length)
    _refuse_units_too_long(arriving, units, lead)
    tracks = _by_preference(yard, rules)
    bars = _barred_units(arriving, tracks, yard, rules)
    rooms = [_room(track)._replace(barred=bars.get(track.name, 0)) for track in tracks]
    return ParkingJob(yard, arriving, rules, units, lead, tracks, rooms)


def _measured(yard: Yard) -> list[Track]:
    return [track for track in yard.tracks if track.length is not None and track.storage]


def _require_lengths(train: Track, yard: Yard) -> None:
    if measured := _measured(yard):
        require_lengths([train, *measured], _FOR_LENGTHS)


def _without_lengths(train: Track, yard: Yard) -> list[Notice]:
    measured = _measured(yard)
    cars = places([train, *measured] if measured else ())
    if not (unknown := [track.label(at) for track, at, car in cars if car.length is None]):
        return []
    said = f"there is no length for {first_few(unknown)}, so no such car shares a track of limited "
    return [Notice("no length", said + "length with an arriving one.")]


def _barred_units(train: Track, tracks: list[Track], yard: Yard, rules: Rules) -> dict[str, int]:
    """Returns the units that each track cannot take, as bits. Most tracks have none."""
    if not any(track.accepts or track.length is not None for track in tracks):
        return {}
    runs = groupby(enumerate(train.cars, 1), lambda item: item[1].unit or item[0])
    bit = {Place(train.name, at): 1 << unit for unit, (_, run) in enumerate(runs) for at, _ in run}
    unmeasured = {place for place in bit if train.cars[place.position - 1].length is None}
    columns, bars = None, {}
    for track in tracks:
        barred: set[Place] = set()
        if track.length is not None:
            barred |= unmeasured if all(car.length for car in track.cars) else bit.keys()
        if track.accepts:
            columns = columns or Columns(yard, today(rules), (*yard.tracks, train))
            conditions = parse_joined(track.accepts, f"What track {track.name} accepts")
            barred |= bit.keys() - columns.select(conditions)
        bars[track.name] = sum({bit[place] for place in barred})
    return bars


def audited_parking(job: ParkingJob, set_outs: list[SetOut]) -> Parking:
    return audit_parking(job.yard, job.train, job.rules, list(_drafts(job, set_outs)))


def under_rules(yard: Yard, rules: Rules | None) -> tuple[Yard, Rules]:
    """The yard with its tracks closed and its cars marked, and the rules for parking in it."""
    rules = Rules() if rules is None else dated(instance(rules, Rules, "rules"))
    yard = marked(instance(yard, Yard, "The yard"), replace(rules, take=()))
    return yard, with_free_names(rules, yard, ["arrival_track"])


def _by_preference(yard: Yard, rules: Rules) -> list[Track]:
    """The tracks that take arrivals: those that bury the fewest overdue cars, then the emptiest."""
    free = [t for t in yard.tracks if t.storage and not [car for car in t.cars if car.immovable]]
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


def _refuse_unwelcome_cars(job: ParkingJob) -> None:
    if not any(track.accepts for track in job.tracks):
        return
    firsts = accumulate((unit.cars for unit in job.units[:-1]), initial=1)
    if cars := [
        job.train.label(first)
        for unit, first in enumerate(firsts)
        if all(room.bars(unit) for room in job.rooms)
    ]:
        wishes = first_few([f"{t.name}: {t.accepts}" for t in job.tracks if t.accepts], 3)
        raise InfeasibleError(
            f"No track accepts {first_few(cars)} ({wishes}). Give the train's list the columns "
            "that these conditions ask about, or change what a track accepts."
        )


def _parked(job: ParkingJob) -> Parked:
    _refuse_unwelcome_cars(job)
    units, rooms, lead = job.units, job.rooms, job.lead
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


def _drafts(job: ParkingJob, set_outs: list[SetOut]) -> Iterator[StepDraft]:
    """The engine draws as many set-outs as the lead holds, and sets the farthest first."""
    loads: list[list[tuple[str, Size]]] = [[]]
    start = 0
    for track, count in set_outs:
        size, start = total(job.units[start : start + count]), start + count
        if not job.lead.holds(total([size, *(other for _, other in loads[-1])])):
            loads.append([])
        loads[-1].append((job.tracks[track].name, size))
    for load in loads:
        yield StepDraft("pick", job.train.name, "head", sum(size.cars for _, size in load))
        yield from (StepDraft("set", name, "head", size.cars) for name, size in reversed(load))
