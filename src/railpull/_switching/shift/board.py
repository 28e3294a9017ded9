"""A shift at one end of the yard, reduced to the cars that may move and the tracks that matter.

Cars that may end in any order among themselves form a group, so the goal of a track is a sequence
of groups. Every row of cars runs from the engine's side to the buffer.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from railpull._switching.shift.task import (
    TOLERANCE,
    Blocked,
    NoWay,
    ShiftTrack,
    Task,
    TooLong,
    Unit,
    UnitParted,
    length_of,
    names_of,
    reach_of,
    units_of,
)
from railpull._switching.trips import Lead

_IDLE_TRACKS = 3  # of the tracks that the order does not touch, at least so many are kept


@dataclass(frozen=True, slots=True, eq=False)
class Piece:
    """A car or a coupled unit. Pieces that are alike are one object, so they compare quickly.

    It ends on track number `home`. The groups of a track have consecutive numbers, which rise
    towards the buffer, and `peers` counts the pieces of its group. In a set of groups, `bit` stands
    for its own, and `in_front` for those that end in front of it.
    """

    cars: int
    length: float
    home: int
    group: int
    peers: int
    bit: int
    in_front: int


class Siding(NamedTuple):
    """A track without the cars at its buffer that never move. `cars` and `length` are its room.

    `via` numbers the tracks of which one must be empty, and is None if the way is always open.
    Area 0 is no area.
    """

    name: str
    start: tuple[Piece, ...]
    goal: tuple[int, ...]
    cars: float
    length: float
    temporary: bool
    via: tuple[int, ...] | None
    area: int


class Board(NamedTuple):
    """On a `thorough` board the search tries every step, and not just the promising ones."""

    sidings: tuple[Siding, ...]
    lead: Lead
    area_cost: float
    thorough: bool


class _Group(NamedTuple):
    track: str
    first_rank: int
    last_rank: int


def board_for(task: Task, extra_depth: int = 0) -> Board:
    """Reduces a task in which each car has one destination. Raises NoList.

    With an `extra_depth` the board is thorough, and so many more units of each track may move.
    """
    rows = {track.name: units_of(track.cars) for track in task.tracks}
    goals = _goals(rows)
    depths = {name: _depth(row, goals[name]) for name, row in rows.items()}
    reach = {name: reach_of(row, task.lead) for name, row in rows.items()}
    for name, row in rows.items():
        if depths[name] > reach[name]:
            raise _obstacle(name, row, goals[name], reach[name])
    worked = {name for name, row in rows.items() if depths[name] or len(goals[name]) > len(row)}
    clearable = {name for name, row in rows.items() if reach[name] == len(row)}
    depths = {name: min(reach[name], depth + extra_depth) for name, depth in depths.items()}
    _open_ways(task, worked, clearable, rows, depths)
    tracks = task.tracks if extra_depth else _tracks_that_matter(task, worked, rows, depths)
    moving = {track.name: rows[track.name][: depths[track.name]] for track in tracks}
    lead = Lead(task.lead.cars, task.lead.length + TOLERANCE)
    return Board(_sidings(tracks, moving, lead), lead, task.area_cost, thorough=bool(extra_depth))


def _group(unit: Unit) -> _Group:
    return _Group(unit[0].to[0], unit[0].rank, unit[-1].rank)


def _goals(rows: dict[str, list[Unit]]) -> dict[str, list[Unit]]:
    """Returns the units of each track at the end, head first. Raises UnitParted."""
    goals: dict[str, list[Unit]] = {name: [] for name in rows}
    for row in rows.values():
        for unit in row:
            goals[unit[0].to[0]].append(unit)
    for goal in goals.values():
        goal.sort(key=lambda unit: (unit[0].rank, unit[-1].rank))
        ranks = [(car.rank, unit) for unit in goal for car in unit]
        for (rank, unit), (next_rank, _) in pairwise(ranks):
            if rank > next_rank:
                raise UnitParted(names_of(unit))
    return goals


def _depth(row: list[Unit], goal: list[Unit]) -> int:
    """Counts the units in front of those that already stand as they must at the end."""
    depth = len(row)
    for unit, wanted in zip(reversed(row), reversed(goal), strict=False):
        if unit is not wanted and _group(unit) != _group(wanted):
            break
        depth -= 1
    return depth


def _obstacle(track: str, row: list[Unit], goal: list[Unit], reach: int) -> Blocked | TooLong:
    immovable = [car for car in row[reach] if car.immovable]
    if not immovable:
        return TooLong(names_of(row[reach]))
    depth = _depth(row, goal)
    misplaced = row[depth - 1]
    if misplaced[0].to == (track,):  # it is another car that belongs in this place
        misplaced = goal[depth - len(row) - 1]
    return Blocked(misplaced[0].name, immovable[0].name, track)


def _open_ways(
    task: Task,
    worked: set[str],
    clearable: set[str],
    rows: dict[str, list[Unit]],
    depths: dict[str, int],
) -> None:
    """Deepens `depths` where a track must be cleared to reach a worked one. Raises NoWay."""
    tracks = {track.name: track for track in task.tracks}
    waiting = [track for track in task.tracks if track.name in worked]
    while waiting:
        track = waiting.pop()
        ways = [name for name in track.via if name in clearable]
        if track.via and not ways and track.name in worked:
            raise NoWay(track.name, track.via)
        if all(depths[name] < len(rows[name]) for name in ways):
            for name in sorted(ways, key=lambda name: len(rows[name]) - depths[name])[:2]:
                depths[name] = len(rows[name])
                waiting.append(tracks[name])


def _tracks_that_matter(
    task: Task, worked: set[str], rows: dict[str, list[Unit]], depths: dict[str, int]
) -> tuple[ShiftTrack, ...]:
    """Returns the worked tracks, the tracks that may lead to others, and the roomiest of the rest.

    Of the rest, each area keeps room for twice the cars of the deepest cut.
    """
    room = _room_in_cars(task)
    ways = {way for track in task.tracks for way in track.via if way in rows}
    kept = worked | {way for way in ways if depths[way] == len(rows[way])}
    deepest = max([sum(map(len, rows[name][: depths[name]])) for name in kept], default=0)
    idle = defaultdict(list)
    for track in sorted(task.tracks, key=lambda track: -room[track.name]):
        if track.temporary and track.name not in kept:
            idle[track.area, track.via].append(track.name)
    for alike in idle.values():
        found = 0.0
        for count, name in enumerate(alike):
            if count < _IDLE_TRACKS or found < 2 * deepest:
                kept.add(name)
                found += room[name]
    return tuple(track for track in task.tracks if track.name in kept)


def _room_in_cars(task: Task) -> dict[str, float]:
    """Estimates how many more cars of middling length each track holds."""
    lengths = sorted(car.length for track in task.tracks for car in track.cars if car.length) or [1]
    middling = lengths[len(lengths) // 2]
    return {
        track.name: min(
            track.capacity - len(track.cars), (track.length - length_of(track.cars)) / middling
        )
        for track in task.tracks
    }


def _sidings(
    tracks: tuple[ShiftTrack, ...], moving: dict[str, list[Unit]], lead: Lead
) -> tuple[Siding, ...]:
    numbers = {track.name: number for number, track in enumerate(tracks)}
    areas = list(dict.fromkeys(["", *(track.area for track in tracks)]))
    is_measured = min([lead.length, *(track.length for track in tracks)]) < math.inf
    starts = _pieces(moving, numbers, is_measured)
    goals = defaultdict(list)
    for row in starts.values():
        for piece in row:
            goals[piece.home].append(piece.group)
    fixed = {track.name: track.cars[sum(map(len, moving[track.name])) :] for track in tracks}
    ways = {name: number for name, number in numbers.items() if not fixed[name]}
    return tuple(
        Siding(
            track.name,
            starts[track.name],
            tuple(sorted(goals[number])),
            track.capacity - len(fixed[track.name]),
            track.length - length_of(fixed[track.name]) + TOLERANCE,
            track.temporary,
            tuple(ways[name] for name in track.via if name in ways) if track.via else None,
            areas.index(track.area),
        )
        for number, track in enumerate(tracks)
    )


def _pieces(
    moving: dict[str, list[Unit]], homes: dict[str, int], is_measured: bool
) -> dict[str, tuple[Piece, ...]]:
    """Turns units into pieces. Where no length is limited, their lengths are left out."""
    peers = Counter(_group(unit) for row in moving.values() for unit in row)
    groups = sorted(peers, key=lambda group: (homes[group.track], group))
    # The gap before each track keeps its first group from following the last of another.
    numbers = {group: at + homes[group.track] for at, group in enumerate(groups)}
    first = {group.track: numbers[group] for group in reversed(groups)}
    made: dict[tuple[_Group, int, float], Piece] = {}

    def piece(unit: Unit) -> Piece:
        group, length = _group(unit), length_of(unit) if is_measured else 0
        number, home = numbers[group], homes[group.track]
        in_front = (1 << number) - (1 << first[group.track])
        new = Piece(len(unit), length, home, number, peers[group], 1 << number, in_front)
        return made.setdefault((group, len(unit), length), new)

    return {name: tuple(map(piece, row)) for name, row in moving.items()}
