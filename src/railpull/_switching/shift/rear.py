"""The part of a shift that is worked from the rear, before the engine changes ends.

It takes cars from the rear of two-ended tracks. Those that leave the yard go to their destination.
The others are left on the spare track or on another two-ended track, to be fetched from the head.
Seen in a mirror this is a shift like any other, so the same search plans it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from railpull._model.steps import StepDraft
from railpull._switching.shift.task import (
    Blocked,
    NoWayRound,
    ShiftCar,
    ShiftTrack,
    Task,
    TooLong,
    Unit,
    length_of,
    names_of,
    reach_of,
    units_of,
)
from railpull._switching.trips import Lead

Cuts = dict[str, int]  # by track, how many units are drawn from its rear


def rear_cuts(task: Task) -> Iterator[Cuts]:
    """Yields what must be drawn from the rear, and then what may be quicker to draw from there.

    Each car of the task has one destination. Raises NoList.
    """
    outside = {track.name for track in task.tracks if track.outside}
    needed, leaving, nearer = {}, {}, {}
    for track in task.tracks:
        if not track.two_ended:
            continue
        units = units_of(track.cars)
        misplaced = _misplaced(track.name, units)
        needed[track.name] = _needed_cut(track.name, units, misplaced, task.lead)
        gaps = zip([-1, *misplaced], [*misplaced, len(units)], strict=True)
        _, first = max(gaps, key=lambda gap: (gap[1] - gap[0], gap[1]))
        depth = len(units) - first
        if depth > reach_of(units[::-1], task.lead):
            depth = 0
        nearer[track.name] = max(needed[track.name], depth)
        all_leave = all(units[at][0].to[0] in outside for at in misplaced if at >= first)
        leaving[track.name] = (nearer if all_leave else needed)[track.name]
    for cuts in dict.fromkeys(tuple(cuts.items()) for cuts in (needed, leaving, nearer)):
        yield {name: depth for name, depth in cuts if depth}


def mirrored(task: Task, cuts: Cuts) -> Task:
    """Returns the work at the rear as a task of its own. Raises NoWayRound."""
    transfers = _Transfers(task)
    last_rank = max(car.rank for track in task.tracks for car in track.cars)
    tracks = []
    for track in task.tracks:
        units, depth = units_of(track.cars), cuts.get(track.name, 0)
        misplaced = set(_misplaced(track.name, units))
        cars: list[ShiftCar] = []
        for at, unit in reversed(list(enumerate(units))):
            is_drawn = at >= len(units) - depth
            if is_drawn and at in misplaced:
                cars += transfers.sent(unit, track)[::-1]
                continue
            for car in unit[::-1]:
                rank = last_rank + 1 + len(cars)
                cars.append(car._replace(to=(track.name,), rank=rank, immovable=not is_drawn))
        temporary = track.temporary and (track.two_ended or track.outside)
        tracks.append(replace(track, cars=tuple(cars), temporary=temporary))
    return replace(task, tracks=tuple(tracks))


def worked_from_rear(task: Task, drafts: Sequence[StepDraft]) -> tuple[list[StepDraft], Task]:
    """Returns the steps of a mirrored task as the crew works them, and the task that is left."""
    outside = {track.name for track in task.tracks if track.outside}
    rows = {track.name: track.cars[::-1] for track in task.tracks}
    engine: Unit = ()
    for draft in drafts:
        kept = len(engine) + (draft.size if draft.action == "pick" else -draft.size)
        line = engine + rows[draft.track]
        engine, rows[draft.track] = line[:kept], line[kept:]
    tracks = [
        replace(track, cars=rows[track.name] if track.outside else rows[track.name][::-1])
        for track in task.tracks
    ]
    steps = [draft if draft.track in outside else draft._replace(end="rear") for draft in drafts]
    return steps, replace(task, tracks=tuple(tracks))


def _misplaced(track: str, units: list[Unit]) -> list[int]:
    """Returns the units that must leave the track, or get in front of a car of that track."""
    misplaced, highest = [], None
    for at, unit in enumerate(units):
        if unit[0].to != (track,) or (highest is not None and unit[0].rank < highest):
            misplaced.append(at)
        else:
            highest = unit[-1].rank
    return misplaced


def _needed_cut(track: str, units: list[Unit], misplaced: list[int], lead: Lead) -> int:
    """Counts the units from the rear to the last one that cannot be reached from the head."""
    from_head, from_rear = reach_of(units, lead), reach_of(units[::-1], lead)
    beyond = [at for at in misplaced if at >= from_head]
    if not beyond:
        return 0
    if len(units) - beyond[0] <= from_rear:
        return len(units) - beyond[0]
    immovable = [car for car in units[from_head] if car.immovable]
    if immovable:
        raise Blocked(units[beyond[0]][0].name, immovable[0].name, track)
    raise TooLong(names_of(units[from_head]))


class _Transfers:
    """Shares out the room on the tracks that can pass cars from the rear to the head."""

    def __init__(self, task: Task) -> None:
        self._lead = task.lead
        self._outside = {track.name for track in task.tracks if track.outside}
        self._tracks = [
            track
            for track in task.tracks
            if track.outside or (track.two_ended and self._obstacle(track) is None)
        ]
        self._loads = {track.name: track.cars for track in self._tracks}

    def sent(self, unit: Unit, source: ShiftTrack) -> Unit:
        """Returns the unit with its destination at the rear. Raises NoWayRound."""
        (home,) = unit[0].to
        if home in self._outside:
            return unit
        fitting = [
            track
            for track in self._tracks
            if track is not source
            and (track.temporary or track.name == home)
            and track.holds(len(cars := self._loads[track.name] + unit), length_of(cars))
        ]
        if not fitting:
            obstacle = self._obstacle(source) or unit
            raise NoWayRound(unit[0].name, obstacle[0].name, source.name)
        best = min(fitting, key=lambda track: (len(track.cars), track.name != home))
        self._loads[best.name] += unit
        return tuple(car._replace(to=(best.name,), rank=0) for car in unit)

    def _obstacle(self, track: ShiftTrack) -> Unit | None:
        units = units_of(track.cars)
        reach = reach_of(units, self._lead)
        return units[reach] if reach < len(units) else None
