"""Plans a shift: chooses the cars that are ordered by type, finds the steps, or says why not."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from railpull._model.conditions import parse_joined
from railpull._model.errors import InfeasibleError, InputError
from railpull._model.job import Demand, Job, Share
from railpull._model.messages import Message, Option
from railpull._model.names import (
    counted,
    first_few,
    format_number,
    matching_values,
    name_key,
    suggestion,
)
from railpull._model.rules import today
from railpull._model.work import BlockPlace, Plan
from railpull._model.yard import Place, Track, Yard, places_on, require_lengths
from railpull._read.columns import Columns
from railpull._switching.audit import audit
from railpull._switching.sharing import shared_out
from railpull._switching.shift import task as search
from railpull._switching.shift.search import find_steps
from railpull._switching.shift.task import ShiftCar, ShiftTrack, Task
from railpull._switching.trips import Lead

_UNKNOWN_LENGTH = 1e6  # such a car fits on no track whose length is limited
_MAKE_ROOM = "Order fewer cars there, or order away some of those that stand there."


class _Goal(NamedTuple):
    tracks: tuple[str, ...]
    rank: int


_STAYS = _Goal((), 0)


def plan_shift(
    job: Job, solve_pull: Callable[[Job], Plan], progress: Callable[[str], None] | None = None
) -> Plan:
    """Returns the audited plan, or raises InfeasibleError.

    `solve_pull` chooses the cars that are ordered by type, as if they were to leave the yard.
    """
    refusals: dict[bool, InfeasibleError] = {}
    for from_both_ends in _ends_to_choose_from(job):
        try:
            return _planned(job, solve_pull, progress, from_both_ends)
        except search.NoList as reason:
            refusals[from_both_ends] = InfeasibleError(_explained(reason, job))
        except InfeasibleError as refusal:
            refusals[from_both_ends] = refusal
    raise refusals[True]


def _ends_to_choose_from(job: Job) -> list[bool]:
    """Says, for each try, whether the choice by type may count on the rear of two-ended tracks.

    A car from the rear needs another track to get round to the head of its destination.
    """
    two_ended = sum(track.ends == "both" for track in job.yard.tracks)
    if not (two_ended and _has_lines_by_type(job)):
        return [True]
    all_leave = not any(share.tracks for share in job.shares)
    return [True, False] if all_leave or job.has_spare_track or two_ended > 1 else [False, True]


def _planned(
    job: Job,
    solve_pull: Callable[[Job], Plan],
    progress: Callable[[str], None] | None,
    from_both_ends: bool,
) -> Plan:
    def report(done: float, steps: int | None) -> None:
        if progress:
            best = "no list yet" if steps is None else f"{counted(steps, 'step')} so far"
            progress(f"searching for steps: {done:.0%}, {best}")

    acceptance = _Acceptance(job)
    goes_to = {place: share for share in job.shares for place in share.named}
    choice = None
    if _has_lines_by_type(job):
        pull = _as_pull(job, acceptance, from_both_ends)
        choice = solve_pull(pull)
        real = {id(own): share for own, share in zip(pull.shares, job.shares, strict=True)}
        goes_to |= {car: real[id(own)] for car, own in shared_out(pull, choice.blocks).items()}
    found = find_steps(_task(job, goes_to, acceptance), report)
    blocks = [BlockPlace(b.track, b.first, b.last, b.end) for b in choice.blocks] if choice else []
    plan = audit(job, blocks, choice.method if choice else "search", found.drafts)
    bound = max(plan.steps_bound, found.steps_bound)
    is_proved = len(plan.steps) == bound and (choice is None or choice.status == "optimal")
    return replace(
        plan,
        status="optimal" if is_proved else "feasible",
        lower_bound=choice.lower_bound if choice else plan.cost,
        steps_bound=bound,
    )


def _has_lines_by_type(job: Job) -> bool:
    return any(sum(share.quantities) > len(share.named) for share in job.shares)


class _Acceptance:
    """Knows on which tracks of its destination a car may end."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._tracks = {track.name: track for track in job.yard.tracks}
        self._accepted: dict[str, frozenset[Place]] = {}

    @cached_property
    def _columns(self) -> Columns:
        return Columns(self._job.yard, today(self._job.rules))

    def accepting(self, place: Place, share: Share) -> list[Track]:
        """Returns the share's tracks that accept the car. A car may always stay where it is."""
        tracks = [self._tracks[name] for name in share.tracks]
        return [t for t in tracks if t.name == place.track or self._accepts(t, place)]

    def tracks_for(self, place: Place, share: Share) -> tuple[str, ...]:
        """Returns the tracks on which an ordered car may end. Raises InfeasibleError."""
        track = self._tracks[place.track]
        car, tracks = track.cars[place.position - 1], self.accepting(place, share)
        start = f"The shift cannot be worked: car {track.label(place.position)}"
        if share.tracks and not tracks:
            rules = [f"{name} accepts only {self._tracks[name].accepts}" for name in share.tracks]
            raise InfeasibleError(
                f"{start} is ordered to {share.to}, but {first_few(rules, 3)}. "
                "Give it another destination."
            )
        if not car.hold:
            return tuple(other.name for other in tracks) or (share.to,)
        if stored := tuple(other.name for other in tracks if other.storage or other is track):
            return stored
        why = f" ({car.reason})" if car.reason else ""
        raise InfeasibleError(
            f"{start} is held{why}, and may go only to a storage track, not to {share.to}. "
            "Lift the hold, or take the car off the order."
        )

    def _accepts(self, track: Track, place: Place) -> bool:
        if track.accepts and track.name not in self._accepted:
            conditions = parse_joined(track.accepts, f"What track {track.name} accepts")
            self._accepted[track.name] = self._columns.select(conditions)
        return not track.accepts or place in self._accepted[track.name]


def _as_pull(job: Job, acceptance: _Acceptance, from_both_ends: bool) -> Job:
    """Returns the choice of cars as a plain pull, whose shares match those of the job one by one.

    It keeps the named cars that a pull could take, since their neighbours then come cheap. A line
    is split where its destinations accept different cars.
    """
    named = frozenset().union(*(share.named for share in job.shares))
    kept = frozenset(car for car in named if _could_be_pulled(job, car))
    parts = [part for at in range(len(job.lines)) for part in _parts(job, at, kept, acceptance)]
    serves = {
        track.name: [
            tuple(at for at, (line, _) in enumerate(parts) if car in line.only)
            for car in places_on(track)
        ]
        for track in job.yard.tracks
    }
    shares = [
        Share(_outside(share.to), [wanted[at] for _, wanted in parts], share.named & kept)
        for at, share in enumerate(job.shares)
    ]
    return replace(
        job,
        yard=_yard_to_pull_from(job.yard, named - kept, from_both_ends),
        lines=tuple(line for line, _ in parts),
        serves=serves,
        shares=tuple(shares),
        overlaps=any(len(own) > 1 for row in serves.values() for own in row),
        is_shift=False,
        has_spare_track=True,
    )


def _could_be_pulled(job: Job, place: Place) -> bool:
    track, car = job.yard.track(place.track), job.car(place)
    unit = [other for other in track.cars if other.unit == car.unit] if car.unit else [car]
    is_a_destination = any(track.name in share.tracks for share in job.shares)
    return track.storage and not is_a_destination and not any(other.hold for other in unit)


def _parts(
    job: Job, number: int, kept: frozenset[Place], acceptance: _Acceptance
) -> Iterator[tuple[Demand, Counter[int]]]:
    """Yields a line once for each set of cars that its shares accept, with what each share wants.

    Of the named cars, only those that are `kept` count.
    """
    line = job.lines[number]
    cars = {car for t in job.yard.tracks for car in places_on(t) if number in job.lines_of(car)}
    free = cars.difference(*(share.named for share in job.shares))
    by_accepted: dict[frozenset[Place], Counter[int]] = defaultdict(Counter)
    for at, share in enumerate(job.shares):
        if wanted := share.quantities[number] - len(share.named & cars - kept):
            accepted = (car for car in free if not share.tracks or acceptance.accepting(car, share))
            by_accepted[frozenset(accepted)][at] = wanted
    for fitting, quantities in by_accepted.items():
        shares = [job.shares[at] for at in quantities]
        only = fitting.union(*(share.named & cars & kept for share in shares))
        refusal = f"not accepted on {first_few([share.to for share in shares])}"
        passed_over = {
            car: refusal if car in free else "ordered by number" for car in sorted(cars - only)
        }
        part = line._replace(
            quantity=quantities.total(),
            to=frozenset(map(_outside, line.to)),
            only=only,
            passed_over={**line.passed_over, **passed_over},
        )
        yield part, quantities


def _outside(destination: str) -> str:
    """Returns a name for the destination that no track of a yard has."""
    return destination + "\0"


def _yard_to_pull_from(yard: Yard, unnamed: frozenset[Place], from_both_ends: bool) -> Yard:
    """Returns the yard with the `unnamed` cars no longer marked as named."""
    tracks = []
    for track in yard.tracks:
        pairs = zip(places_on(track), track.cars, strict=True)
        cars = tuple(replace(car, take=False) if place in unnamed else car for place, car in pairs)
        tracks.append(replace(track, cars=cars, ends=track.ends if from_both_ends else "head"))
    return replace(yard, tracks=tuple(tracks))


def _task(job: Job, goes_to: Mapping[Place, Share], acceptance: _Acceptance) -> Task:
    """Describes the shift to the search."""
    goals = {
        place: _Goal(acceptance.tracks_for(place, share), -1 if share.rank is None else share.rank)
        for place, share in sorted(goes_to.items(), key=lambda pair: pair[0])
    }
    _require_lengths(job, goals)
    tracks = [_described(track, job.yard, goals) for track in job.yard.tracks]
    outside = dict.fromkeys(share.to for share in job.shares if not share.tracks)
    tracks += [ShiftTrack(name, temporary=False, outside=True) for name in outside]
    if job.has_spare_track:
        tracks.append(ShiftTrack(job.rules.spare_track, outside=True))
    return Task(tuple(tracks), Lead.of(job.rules), job.rules.area_cost)


def _described(track: Track, yard: Yard, goals: Mapping[Place, _Goal]) -> ShiftTrack:
    """Describes a track. If its room cannot be told, it takes back only its own cars."""
    cars = [
        ShiftCar(
            track.label(place.position),
            *goals.get(place, _STAYS),
            length=car.length or _UNKNOWN_LENGTH,
            unit=car.unit and f"{track.name}/{car.unit}",
            immovable=car.immovable,
        )
        for place, car in zip(places_on(track), track.cars, strict=True)
    ]
    has_unknown_room = track.length is not None and not all(car.length for car in track.cars)
    return ShiftTrack(
        track.name,
        tuple(cars),
        capacity=math.inf if track.capacity is None else track.capacity,
        length=math.inf if track.length is None or has_unknown_room else track.length,
        two_ended=track.ends == "both",
        temporary=track.temporary and not has_unknown_room,
        via=_ways_to(track, yard),
        area=name_key(track.area),
    )


def _require_lengths(job: Job, goals: Mapping[Place, _Goal]) -> None:
    """Raises InputError unless the room on each destination of limited length can be told."""
    for track in job.yard.tracks:
        bound_here = [car for car, goal in goals.items() if track.name in goal.tracks]
        arriving = [car for car in bound_here if car.track != track.name]
        if track.length is None or not arriving:
            continue
        if not all(car.length for car in (*track.cars, *map(job.car, arriving))):
            names = sorted({track.name, *(car.track for car in arriving)})
            require_lengths(list(map(job.yard.track, names)), f"The length of track {track.name}")


def _ways_to(track: Track, yard: Yard) -> tuple[str, ...]:
    """Returns the tracks of which one must be empty. A closed one is named, but never serves."""
    if not track.via:
        return ()
    names = [other.name for other in yard.all_tracks]
    ways = matching_values(track.via, names)
    for part in () if name_key(track.via) in map(name_key, ways) else track.via.split("|"):
        if part.strip() and not matching_values(part, names):
            raise InputError(
                f"Track {track.name} is reached via {part.strip()}, which is no track of the yard. "
                f"Correct its column via, or add the track.{suggestion(part.strip(), names)}"
            )
    return ways


def _explained(reason: search.NoList, job: Job) -> str:
    """Returns why there is no list, and what the dispatcher can do about it."""
    spare = Message("name a spare track with {option}", option=Option("spare-track"))
    if isinstance(reason, search.NotFound):
        verdict = (
            "The shift cannot be worked: the tracks leave too little room to sort the cars. "
            if reason.exhaustive
            else "The search found no switch list and gave up, though one may exist. "
        )
        if job.has_spare_track:
            return verdict + "Make room on the tracks, or plan the order in two parts."
        return verdict + "Plan the order in two parts, or " + spare + "."
    return "The shift cannot be worked: " + _obstacle(reason, job, spare)


def _obstacle(reason: search.NoList, job: Job, spare: Message) -> str:
    match reason:
        case search.NoRoom():
            return _lack_of_room(reason, job.yard.length_unit)
        case search.DoNotFit():
            return _misfit(reason, job.yard.length_unit)
        case search.Blocked(car, by, track) if car == by:
            return f"car {car} on track {track} is immovable. Free it, or take it off the order."
        case search.Blocked(car, by, track):
            return (
                f"immovable car {by} on track {track} blocks car {car}. "
                f"Free car {by}, or take car {car} off the order."
            )
        case search.TooLong(cars):
            what = f"the unit of cars {first_few(cars)}" if cars[1:] else f"car {cars[0]}"
            return f"{what} must be moved, and is too long for the lead. Change the order."
        case search.UnitParted(cars):
            return (
                f"cars {first_few(cars)} are coupled as a unit, and the order would part them. "
                "Order them all to one track, with one rank."
            )
        case search.NoWay(track, via):
            return (
                f"track {track} can be worked only while {' or '.join(via)} is empty. "
                f"{'Each' if via[1:] else 'That'} is closed, or has a car that cannot be moved. "
                f"Clear the way, or leave {track} out of the order."
            )
        case search.NoWayRound(car, by, track):
            return (
                f"car {by} on track {track} cannot be moved, so car {car} must leave by the rear. "
                "No other two-ended track can pass it on to the head. "
                "Take it off the order, or " + spare + "."
            )
    raise reason


def _lack_of_room(reason: search.NoRoom, unit: str) -> str:
    lacking = [f"room for {counted(reason.cars, 'car')}"] if reason.cars else []
    if reason.length:
        lacking.append(f"{format_number(reason.length)} {unit} of length")
    tracks = first_few(reason.tracks)
    subject = f"tracks {tracks} together lack" if reason.tracks[1:] else f"track {tracks} lacks"
    return f"{subject} {' and '.join(lacking)}. {_MAKE_ROOM}"


def _misfit(reason: search.DoNotFit, unit: str) -> str:
    rooms = []
    for name, (cars, length) in reason.room.items():
        limits = [counted(int(cars), "car")] if cars < math.inf else []
        limits += [f"{format_number(length)} {unit}"] if length < math.inf else []
        if limits:
            rooms.append(f"{name} has room for {' and '.join(limits)}")
    return (
        f"{first_few(rooms)}. However they are shared out, that does not hold "
        f"{'cars' if reason.cars[1:] else 'car'} {first_few(reason.cars)}. {_MAKE_ROOM}"
    )
