"""A newer list laid over the yard. What the list does not speak of stays."""

import datetime
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import pairwise
from typing import Any, NamedTuple

from railpull._ledger.entry import Noted, noted, noted_as_changed, noted_as_gone
from railpull._ledger.export import is_export
from railpull._ledger.holds import MARKS, Holds, holds_of, marks_of, remembering
from railpull._ledger.state import State, cars_by_place
from railpull._model.fields import record_of
from railpull._model.names import car_key, name_key, natural_key
from railpull._model.outcome import pushed_together
from railpull._model.yard import CAR_FIELDS, TRACK_FIELDS, Car, Place, Track, Yard, places_on
from railpull._planning.proposing import as_returned
from railpull._read.columns import own_headers
from railpull._read.values.lengths import converted

# A blank cell in one of these columns says that the value is not known. In others it clears it.
_KEPT_IF_BLANK = ("id", "type", "length", "since")
_VALUES = [one for one in CAR_FIELDS if one.name not in (*MARKS, "reason")]


@dataclass
class Difference:
    """`changed` are cars with other values. `kept` stay marked, though the list has no mark."""

    came: list[Noted] = field(default_factory=list)
    gone: list[Noted] = field(default_factory=list)
    moved: list[Noted] = field(default_factory=list)
    changed: list[Noted] = field(default_factory=list)
    kept: list[Noted] = field(default_factory=list)


class Merging(NamedTuple):
    """How a list is taken in.

    Where it has no date, a new car gets `arrived`, and any other car `undated`. `former` has the
    cars that were here before, by `car_key`. A list that is a `part` changes only its own tracks.
    """

    arrived: datetime.date | None
    undated: datetime.date | None
    former: Mapping[str, Car]
    part: bool


def merged(state: State, listed: Yard, how: Merging) -> tuple[State, Difference]:
    listed, roles = _in_unit_of(state.yard, listed), _roles(listed)
    headers = set(map(name_key, own_headers(listed)))
    earlier, moved = _earlier_places(state.yard, listed)
    unseen, difference = cars_by_place(state.yard), Difference()
    rows: dict[str, list[Car]] = {track.name: [] for track in listed.all_tracks}
    held = []
    for place, shown in cars_by_place(listed).items():
        if (was := earlier.get(place)) is None:
            car, holds = _newcomer(shown, listed, headers, how)
            difference.came.append(noted(car, place))
        else:
            old = unseen.pop(was)
            holds = holds_of(state, was.track, old).as_listed(shown, roles)
            car = holds.on(_updated(old, shown, roles, headers, how.undated))
            if (holds.own & roles) - marks_of(shown):
                difference.kept.append(noted(car, place))
            if (change := noted_as_changed(replace(old, id=car.id), car, place))["was"]:
                difference.changed.append(change)
            if place in moved:
                difference.moved.append(noted(car, place, was=was._asdict()))
        rows[place.track].append(car)
        held.append((place.track, car, holds))
    for track in _other_tracks(state.yard, listed) if how.part else ():
        staying = {p.position: unseen.pop(p) for p in places_on(track) if p in unseen}
        held += [(track.name, car, holds_of(state, track.name, car)) for car in staying.values()]
        rows[track.name] = _closed_up(staying)
    difference.gone = [noted_as_gone(car, place) for place, car in unseen.items()]
    after = replace(state, listed_marks=frozenset(), listed_reasons={})
    return replace(remembering(after, held), yard=_laid_out(state.yard, listed, rows)), difference


def _newcomer(car: Car, listed: Yard, headers: Set[str], how: Merging) -> tuple[Car, Holds]:
    """The marks in an export or another ledger are a dispatcher's, which no plain list lifts."""
    if former := how.former.get(car_key(car.id)):
        other = tuple(cell for cell in former.other if name_key(cell[0]) not in headers)
        car = as_returned(car, replace(former, other=other))
    holds = Holds(listed=marks_of(car), listed_reason=car.reason)
    if holds.listed and (is_export(listed) or (listed.reading and listed.reading.entry)):
        holds = Holds(marks_of(car), car.reason)
    return replace(car, since=car.since or how.arrived), holds


def _updated(
    old: Car, new: Car, roles: Set[str], headers: Set[str], undated: datetime.date | None
) -> Car:
    values: dict[str, Any] = {
        one.name: getattr(new, one.name) or getattr(old, one.name)
        for one in _VALUES
        if one.name not in roles
    }
    values["since"] = values["since"] or undated
    unlisted = (cell for cell in old.other if name_key(cell[0]) not in headers)
    return replace(new, **values, other=(*new.other, *unlisted))


def _roles(listed: Yard) -> set[str]:
    """Returns the fields in which a blank cell of this list says something."""
    fields = [one for one in CAR_FIELDS if one.name not in _KEPT_IF_BLANK]
    if listed.reading and listed.reading.columns:
        return {one.name for one in fields if one.column in listed.reading.columns}
    return {key for car in cars_by_place(listed).values() for key in record_of(car, fields)}


def _other_tracks(old: Yard, listed: Yard) -> list[Track]:
    """Returns the tracks that a list of a part of the yard does not speak of.

    A list of tracks beside it names them all, and does not mean that they are empty.
    """
    has_track_list = any(record_of(track, TRACK_FIELDS) for track in listed.all_tracks)
    named = {name_key(t.name) for t in listed.all_tracks if t.cars or not has_track_list}
    return [track for track in old.all_tracks if name_key(track.name) not in named]


def _closed_up(cars: Mapping[int, Car]) -> list[Car]:
    """Joins the cars that stay on a track, which are given by their old positions."""
    runs: list[list[Car]] = []
    for position, car in cars.items():
        if position - 1 not in cars:
            runs.append([])
        runs[-1].append(car)
    return pushed_together(runs)


def _laid_out(old: Yard, listed: Yard, rows: Mapping[str, list[Car]]) -> Yard:
    """A track with no row is empty. One that the list closes is closed."""
    known = {name_key(track.name): track for track in old.all_tracks}
    tracks = dict(known)
    for track in listed.all_tracks:
        key = name_key(track.name)
        tracks[key] = replace(known.get(key, track), **record_of(track, TRACK_FIELDS), _faults=())
    cars = {name_key(name): tuple(row) for name, row in rows.items()}
    tracks = {key: replace(track, cars=cars.get(key, ())) for key, track in tracks.items()}
    shut = {name_key(track.name) for track in (*old.closed, *listed.closed)}
    shut -= {name_key(track.name) for track in listed.tracks}
    keys = sorted(tracks, key=natural_key) if known and len(tracks) > len(known) else list(tracks)
    return Yard(
        (tracks[key] for key in keys if key not in shut),
        closed=(tracks[key] for key in keys if key in shut),
        length_unit=listed.length_unit,
    )


def _in_unit_of(old: Yard, listed: Yard) -> Yard:
    """The first list with lengths decides whether the ledger keeps metres or feet."""
    if old.length_unit == listed.length_unit or (_has_lengths(listed) and not _has_lengths(old)):
        return listed

    def length(value: float | None) -> float | None:
        return value and converted(value, listed.length_unit, old.length_unit)

    def track(own: Track) -> Track:
        cars = tuple(replace(car, length=length(car.length)) for car in own.cars)
        return replace(own, cars=cars, length=length(own.length))

    tracks, closed = tuple(map(track, listed.tracks)), tuple(map(track, listed.closed))
    return replace(listed, tracks=tracks, closed=closed, length_unit=old.length_unit)


def _has_lengths(yard: Yard) -> bool:
    return any(car.length for track in yard.all_tracks for car in track.cars)


def _earlier_places(old: Yard, new: Yard) -> tuple[dict[Place, Place], set[Place]]:
    """Returns where each car of `new` stood in `old`, and which of them have moved.

    A car has not moved if only the cars around it came or went. One with no number is known by
    its type, its date and its neighbours, so it cannot be followed to another track.
    """
    tracks = {name_key(track.name): track for track in old.all_tracks}
    earlier: dict[Place, Place] = {}
    for track in new.all_tracks:
        if before := tracks.get(name_key(track.name)):
            earlier |= _in_line(before, track)
    in_line = set(earlier.values())
    missing = {
        car_key(car.id): place
        for place, car in cars_by_place(old).items()
        if car.id and place not in in_line
    }
    for place, car in cars_by_place(new).items():
        if place not in earlier and car_key(car.id) in missing:
            earlier[place] = missing.pop(car_key(car.id))
    return earlier, _moved(earlier, {place for place in earlier if earlier[place] not in in_line})


def _moved(earlier: Mapping[Place, Place], out_of_line: set[Place]) -> set[Place]:
    """Of two cars that swap places both have moved, and none of the cars between them has."""
    stayed = {new: old for new, old in earlier.items() if name_key(new[0]) == name_key(old[0])}

    def rank(place: Place) -> tuple[str, int]:
        return name_key(place.track), place.position

    # The place that each car would have if those that stayed on their track had kept their order.
    in_order = dict(zip(sorted(stayed.values(), key=rank), sorted(stayed, key=rank), strict=True))
    due = {new: in_order[old] for new, old in stayed.items()}
    moved = {place for place in out_of_line if due.get(place) != place}
    moved |= {due[place] for place in moved if place in due and due[due[place]] == place}
    # A car that stands where it stood has not moved. Those that have passed it have.
    unmoved = {place for place in moved if rank(place) == rank(earlier[place])}
    passing = (
        other
        for place in unmoved
        for other, old in stayed.items()
        if other.track == place.track and (other < place) != (old < stayed[place])
    )
    return {place for place in moved.union(passing) if rank(place) != rank(earlier[place])}


def _in_line(old: Track, new: Track) -> dict[Place, Place]:
    """Pairs the cars that stand in the same order on both.

    They are compared from the rear, since like cars more often come and go at the head.
    """
    before, now = old.cars[::-1], new.cars[::-1]
    has_dates = any(car.since and not car.id for car in now)
    pairs = _matches(before, now, _dated_sign if has_dates else sign_of)
    if has_dates:
        pairs += _between(pairs, before, now)
    return {Place(new.name, len(now) - j): Place(old.name, len(before) - i) for i, j in pairs}


def _between(
    pairs: Sequence[tuple[int, int]], before: Sequence[Car], now: Sequence[Car]
) -> Iterator[tuple[int, int]]:
    """Pairs by type the cars between those with equal dates. A later date is another car's.

    An earlier one may be the true date of a car that the ledger dated when it first saw it.
    """
    for (i, j), (i_end, j_end) in pairwise([(-1, -1), *pairs, (len(before), len(now))]):
        for a, b in _matches(before[i + 1 : i_end], now[j + 1 : j_end], sign_of):
            old, new = before[i + 1 + a], now[j + 1 + b]
            if old.id or not (old.since and new.since and new.since > old.since):
                yield i + 1 + a, j + 1 + b


def _matches(
    before: Sequence[Car], now: Sequence[Car], sign: Callable[[Car], Hashable]
) -> list[tuple[int, int]]:
    matcher = SequenceMatcher(None, list(map(sign, before)), list(map(sign, now)), autojunk=False)
    return [(i + n, j + n) for i, j, size in matcher.get_matching_blocks() for n in range(size)]


def sign_of(car: Car) -> Hashable:
    """Returns what a car is known by in another list: its number, or else its type."""
    return car_key(car.id) or (name_key(car.type),)


def _dated_sign(car: Car) -> Hashable:
    return car_key(car.id) or (name_key(car.type), car.since)
