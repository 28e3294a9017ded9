"""A newer list laid over the yard. What the list does not speak of stays."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from typing import Any

from railpull._ledger.entry import former_values, noted
from railpull._ledger.state import MARKS, State, all_tracks, mark_key
from railpull._model.names import car_key, name_key, natural_key
from railpull._model.yard import Car, Place, Track, Yard, places
from railpull._read.values.lengths import converted


def earlier_places(old: Yard, new: Yard) -> tuple[dict[Place, Place], set[Place]]:
    """Where each car of `new` stood in `old`, and which of them have moved.

    A car has not moved if only the cars around it came or went. One with no number is known by
    its type and its neighbours, so it cannot be followed to another track.
    """
    tracks = {name_key(track.name): track for track in all_tracks(old)}
    earlier: dict[Place, Place] = {}
    for track in all_tracks(new):
        if before := tracks.get(name_key(track.name)):
            earlier |= _in_line(before, track)
    found = set(earlier.values())
    missing = {
        car_key(car.id): place
        for track, position, car in places(all_tracks(old))
        if car.id and (place := Place(track.name, position)) not in found
    }
    moved = {
        place: missing.pop(car_key(car.id))
        for track, position, car in places(all_tracks(new))
        if car_key(car.id) in missing and (place := Place(track.name, position)) not in earlier
    }
    return earlier | moved, set(moved)


def _in_line(old: Track, new: Track) -> dict[Place, Place]:
    """Compared from the rear, since like cars are more likely to have come or gone at the head."""
    before, now = ([_sign(car) for car in reversed(track.cars)] for track in (old, new))
    blocks = SequenceMatcher(None, before, now, autojunk=False).get_matching_blocks()
    return {
        Place(new.name, len(now) - block.b - step): Place(old.name, len(before) - block.a - step)
        for block in blocks
        for step in range(block.size)
    }


def _sign(car: Car) -> tuple[str, str]:
    return (car_key(car.id), "") if car.id else ("", name_key(car.type))


_ROLES = (*MARKS, "take", "unit", "remark")  # in which a blank cell says something

Noted = list[dict[str, Any]]


@dataclass
class Difference:
    """`changed` are cars with other values. `kept` stay marked, though the list has no mark."""

    came: Noted = field(default_factory=list)
    gone: Noted = field(default_factory=list)
    moved: Noted = field(default_factory=list)
    changed: Noted = field(default_factory=list)
    kept: Noted = field(default_factory=list)


def merged(
    state: State, listed: Yard, arrived: datetime.date | None, undated: datetime.date | None
) -> tuple[State, Difference]:
    """Where the list has no date, a new car gets `arrived`, and any other car `undated`."""
    listed, roles, headers = _in_unit_of(state.yard, listed), _roles(listed), _headers(listed)
    earlier, moved = earlier_places(state.yard, listed)
    unseen = {Place(t.name, at): car for t, at, car in places(all_tracks(state.yard))}
    rows: dict[str, list[Car]] = {track.name: [] for track in all_tracks(listed)}
    difference, marks = Difference(), set[str]()
    for track, position, car in places(all_tracks(listed)):
        place, own = Place(track.name, position), set[str]()
        if (was := earlier.get(place)) is None:
            car = replace(car, since=car.since or arrived)
            difference.came.append(noted(car, place))
        else:
            own = _own_marks(state, track, old := unseen.pop(was))
            new = _updated(old, car, roles - own, headers)
            if any(not getattr(car, mark) for mark in own & roles):
                difference.kept.append(noted(new, place))
            car = replace(new, since=new.since or undated)
            if place in moved:
                difference.moved.append(noted(car, place, was=was._asdict()))
            if before := former_values(replace(old, id=car.id), car):
                difference.changed.append(noted(car, place, was=before))
        rows[track.name].append(car)
        marks |= {mark_key(m, track.name, car) for m in MARKS if getattr(car, m) and m not in own}
    difference.gone = [noted(car, place) for place, car in unseen.items()]
    yard = _laid_out(state.yard, listed, rows)
    return replace(state, yard=yard, listed_marks=frozenset(marks)), difference


def _updated(old: Car, new: Car, roles: Collection[str], headers: Collection[str]) -> Car:
    values: dict[str, Any] = {
        key: getattr(new, key) or getattr(old, key) for key in ("type", "length", "since", *_ROLES)
    }
    values |= {role: getattr(new, role) for role in roles}
    marked = any(values[mark] for mark in MARKS)
    cells = {header: cell for header, cell in old.other if header not in headers}
    other = (*new.other, *cells.items())
    return replace(new, **values, reason=new.reason or old.reason * marked, other=other)


def _own_marks(state: State, track: Track, old: Car) -> set[str]:
    """Those that were set in the ledger. A list does not know them, so it cannot lift them."""
    marks = (mark for mark in MARKS if getattr(old, mark))
    return {mark for mark in marks if mark_key(mark, track.name, old) not in state.listed_marks}


def _roles(listed: Yard) -> set[str]:
    if listed.reading and listed.reading.columns:
        return set(_ROLES) & listed.reading.columns.keys()
    return {r for r in _ROLES for _, _, car in places(all_tracks(listed)) if getattr(car, r)}


def _headers(listed: Yard) -> set[str]:
    filled = {header for _, _, car in places(all_tracks(listed)) for header, _ in car.other}
    return filled.union(listed.reading.other_columns if listed.reading else ())


def _laid_out(old: Yard, listed: Yard, rows: dict[str, list[Car]]) -> Yard:
    """A track that the list lacks is empty. One that the list closes is closed."""
    known = {name_key(track.name): track for track in all_tracks(old)}
    tracks = {key: replace(track, cars=()) for key, track in known.items()}
    for track in all_tracks(listed):
        facts = known.get(key := name_key(track.name), track)
        tracks[key] = replace(
            facts, **_stated_facts(track), cars=tuple(rows[track.name]), _faults=()
        )
    shut = {name_key(track.name) for track in (*old.closed, *listed.closed)}
    shut -= {name_key(track.name) for track in listed.tracks}
    keys = sorted(tracks, key=natural_key) if known and len(tracks) > len(known) else list(tracks)
    return Yard(
        (tracks[key] for key in keys if key not in shut),
        closed=(tracks[key] for key in keys if key in shut),
        length_unit=listed.length_unit,
    )


def _stated_facts(track: Track) -> dict[str, Any]:
    blank, keys = Track("", ()), ("ends", "extra_cost", "capacity", "length")
    return {key: getattr(track, key) for key in keys if getattr(track, key) != getattr(blank, key)}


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
    return any(car.length for _, _, car in places(all_tracks(yard)))
