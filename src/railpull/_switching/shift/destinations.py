"""Chooses one destination for each car that has several, so that all the cars fit."""

import heapq
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from railpull._switching.shift.task import (
    TOLERANCE,
    DoNotFit,
    NoRoom,
    NotFound,
    ShiftCar,
    ShiftTrack,
    Task,
    Unit,
    UnitParted,
    length_of,
    names_of,
    reach_of,
    units_of,
)

_WIDTH = 64
_PACKING_WORK = 300_000  # ways that are tried in all, where the cars fit only just


class _Choice(NamedTuple):
    """A unit with several destinations, and the steps that each is likely to add by itself."""

    track: str
    at: int
    unit: Unit
    steps: dict[str, float]


class _Way(NamedTuple):
    """Destinations for the first few choices, and the cars and length that they give each track."""

    steps: float
    loads: dict[str, tuple[int, float]]
    chosen: tuple[str, ...]


def with_destinations(task: Task, most: int) -> list[Task]:
    """Returns up to `most` promising versions of a spelt out task. Raises NoList."""
    rows = {track.name: units_of(track.cars) for track in task.tracks}
    allowed = _allowed(task, rows)
    bound_for: dict[frozenset[str], list[ShiftCar]] = defaultdict(list)
    for name, row in rows.items():
        for unit, tracks in zip(row, allowed[name], strict=True):
            bound_for[frozenset(tracks)].extend(unit)
    _require_room(task, {tracks: tuple(cars) for tracks, cars in bound_for.items()})
    if all(len(car.to) == 1 for track in task.tracks for car in track.cars):
        return [task]
    tracks_by_name = {track.name: track for track in task.tracks}
    choices = _choices(task, rows, allowed)
    certain = {name: bound_for[frozenset([name])] for choice in choices for name in choice.steps}
    start = _Way(0, {name: (len(cars), length_of(cars)) for name, cars in certain.items()}, ())
    ways = _cheap_ways(choices, start, tracks_by_name)
    if not ways:
        choices.sort(key=lambda c: (len(c.steps), -length_of(c.unit), -len(c.unit)))
        ways = _tight_ways(choices, start, tracks_by_name)
    return [_assigned(task, rows, allowed, choices, way) for way in ways[:most]]


def _allowed(task: Task, rows: dict[str, list[Unit]]) -> dict[str, list[tuple[str, ...]]]:
    """Returns the tracks on which each unit can end. Raises UnitParted."""
    reach = {name: reach_of(row, task.lead) for name, row in rows.items()}
    clearable = {name for name, row in rows.items() if reach[name] == len(row)}
    reachable = {t.name for t in task.tracks if not t.via or not clearable.isdisjoint(t.via)}
    allowed: dict[str, list[tuple[str, ...]]] = {name: [] for name in rows}
    for track in task.tracks:
        for at, unit in enumerate(rows[track.name]):
            can_leave = track.name in reachable and (at < reach[track.name] or track.two_ended)
            allowed[track.name].append(_among(unit, reachable if can_leave else {track.name}))
    return allowed


def _among(unit: Unit, reachable: set[str]) -> tuple[str, ...]:
    """Returns the destinations that the unit's cars share. One out of reach is a last resort."""
    common = unit[0].to
    for car in unit[1:]:
        common = tuple(to for to in common if to in car.to)
    if not common:
        raise UnitParted(names_of(unit))
    return tuple(to for to in common if to in reachable) or common


def _require_room(task: Task, bound_for: dict[frozenset[str], Unit]) -> None:
    """Raises NoRoom if some tracks are too small for the cars that can end nowhere else."""
    joined: list[frozenset[str]] = []
    for names in bound_for:
        overlapping = [other for other in joined if other & names]
        joined = [*(other for other in joined if not other & names), names.union(*overlapping)]
    for names in sorted(dict.fromkeys([*bound_for, *joined]), key=len):
        cars = [car for some, cars in bound_for.items() if some <= names for car in cars]
        tracks = [track for track in task.tracks if track.name in names]
        too_many = len(cars) - sum(track.capacity for track in tracks)
        too_long = length_of(cars) - sum(track.length for track in tracks)
        if too_many > 0 or too_long > TOLERANCE:
            lacking = int(max(0, too_many)), round(max(0, too_long), 6)
            raise NoRoom(tuple(track.name for track in tracks), *lacking)


def _choices(
    task: Task, rows: dict[str, list[Unit]], allowed: dict[str, list[tuple[str, ...]]]
) -> list[_Choice]:
    """Prices each destination by whether it is worked anyway, and by the unit's neighbours."""
    openings = _opening_steps(task, allowed)
    choices = []
    for name, row in rows.items():
        for at, (unit, tracks) in enumerate(zip(row, allowed[name], strict=True)):
            if len(tracks) > 1:
                certain = [to for to in allowed[name][max(0, at - 1) : at + 2] if len(to) == 1]
                steps = {
                    to: len(certain) - certain.count((to,)) + (0 if to == name else openings[to])
                    for to in tracks
                }
                choices.append(_Choice(name, at, unit, steps))
    return choices


def _opening_steps(task: Task, allowed: dict[str, list[tuple[str, ...]]]) -> dict[str, float]:
    """Estimates what it adds to send a unit to each track, which is less if others go there."""
    leaving = [(name, to) for name, row in allowed.items() for to in row if name not in to]
    awaited = {to[0] for _, to in leaving if len(to) == 1}
    worked = awaited | {name for name, _ in leaving}
    visited = {"", *(track.area for track in task.tracks if track.name in worked)}
    return {
        track.name: (0.5 if track.name in awaited else 0.6)
        + (0 if track.area in visited else task.area_cost / 2)
        for track in task.tracks
    }


def _cheap_ways(choices: list[_Choice], start: _Way, tracks: dict[str, ShiftTrack]) -> list[_Way]:
    """Goes through the choices in the order of the yard, and keeps the cheapest ways that fit.

    It costs a step to part two neighbours, and half a step to use one more track.
    """
    ways, before = [start], None
    for choice in choices:
        follows = before == (choice.track, choice.at - 1)
        offers = [
            (
                way.steps
                + choice.steps[to]
                + (1 if follows and way.chosen[-1] != to else 0)
                + (0.5 if way.loads[to] == start.loads[to] else 0),
                way,
                to,
            )
            for way in ways
            for to in _with_room(way, choice, tracks)
        ]
        cheapest = heapq.nsmallest(_WIDTH, offers, key=lambda offer: offer[0])
        ways = [_extended(way, choice, to, steps) for steps, way, to in cheapest]
        before = (choice.track, choice.at)
    return ways


def _tight_ways(choices: list[_Choice], start: _Way, tracks: dict[str, ShiftTrack]) -> list[_Way]:
    """Looks for any ways that fit, keeping one for each set of loads. Raises NoList."""
    width = max(_WIDTH, _PACKING_WORK // sum(len(choice.steps) for choice in choices))
    ways, is_exhaustive = [start], True
    for choice in choices:
        by_loads: dict[tuple[tuple[int, float], ...], _Way] = {}
        for way in ways:
            for to in _with_room(way, choice, tracks):
                longer = _extended(way, choice, to, way.steps + choice.steps[to])
                by_loads.setdefault(tuple(longer.loads.values()), longer)
        ways = list(by_loads.values())
        if len(ways) > width:  # an even sample keeps more kinds of way than the first few would
            ways, is_exhaustive = ways[:: len(ways) // width + 1], False
    if ways:
        return sorted(ways, key=lambda way: way.steps)
    if not is_exhaustive:
        raise NotFound(exhaustive=False)
    room = {
        name: (tracks[name].capacity - cars, round(tracks[name].length - length, 6))
        for name, (cars, length) in start.loads.items()
    }
    raise DoNotFit(names_of([car for choice in choices for car in choice.unit]), room)


def _with_room(way: _Way, choice: _Choice, tracks: dict[str, ShiftTrack]) -> list[str]:
    cars, length, loads = len(choice.unit), length_of(choice.unit), way.loads
    return [
        to for to in choice.steps if tracks[to].holds(loads[to][0] + cars, loads[to][1] + length)
    ]


def _extended(way: _Way, choice: _Choice, to: str, steps: float) -> _Way:
    cars, length = way.loads[to]
    load = cars + len(choice.unit), round(length + length_of(choice.unit), 9)
    return _Way(steps, way.loads | {to: load}, (*way.chosen, to))


def _assigned(
    task: Task,
    rows: dict[str, list[Unit]],
    allowed: dict[str, list[tuple[str, ...]]],
    choices: list[_Choice],
    way: _Way,
) -> Task:
    chosen = {(c.track, c.at): (to,) for c, to in zip(choices, way.chosen, strict=True)}
    tracks = []
    for track in task.tracks:
        cars = [
            car._replace(to=chosen.get((track.name, at), allowed[track.name][at]))
            if len(car.to) > 1
            else car
            for at, unit in enumerate(rows[track.name])
            for car in unit
        ]
        tracks.append(replace(track, cars=tuple(cars)))
    return replace(task, tracks=tuple(tracks))
