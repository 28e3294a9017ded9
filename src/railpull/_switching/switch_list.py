"""Turns the blocks of a plan into the steps of its switch list."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from railpull._model.job import Job
from railpull._model.steps import StepDraft
from railpull._model.validation import End
from railpull._model.work import Block
from railpull._model.yard import Track
from railpull._switching.gathering import gathered
from railpull._switching.sharing import shared_out
from railpull._switching.steps import Lead
from railpull._switching.trips import Cut, Run, trips_for

_ENDS: tuple[End, ...] = ("rear", "head")  # the engine changes ends once, and finishes at the head


def switch_list(job: Job, blocks: Sequence[Block]) -> list[StepDraft]:
    """The blocks must obey the rules. Raises UnitsDoNotFit."""
    goes_to = shared_out(job, blocks)
    lead, spare = Lead.of(job.rules), job.rules.spare_track
    worked = [track for track in job.yard.tracks if track.name in goes_to]
    gone: dict[str, set[int]] = {track.name: set() for track in worked}
    drafts = []
    for end in _ENDS:
        cuts = []
        for track in worked:
            sent = goes_to[track.name]
            if positions := _positions(track, end, blocks, gone[track.name]):
                cuts.append(trips_for(_cut(track, end, positions, sent, lead), lead, spare))
                gone[track.name].update(sent.keys() & positions)
        drafts += gathered(cuts, job.shares, lead, spare) if cuts else []
    return drafts


def _positions(track: Track, end: End, blocks: Sequence[Block], gone: set[int]) -> list[int]:
    """The cars from that end down to the last of its blocks. A block in the way goes along."""
    here = [b for b in blocks if b.track == track.name and b.end == end and b.first not in gone]
    if not here:
        return []
    if end == "head":
        return [at for at in range(1, max([b.last for b in here]) + 1) if at not in gone]
    return list(range(len(track.cars), min([b.first for b in here]) - 1, -1))


def _cut(track: Track, end: End, positions: list[int], sent: Mapping[int, str], lead: Lead) -> Cut:
    """`sent` has the destination of each car that leaves, by its position."""
    if not lead.is_limited():
        runs = groupby(map(sent.get, positions))
        return Cut(track.name, end, [Run(to, len(list(cars)), 0) for to, cars in runs])
    units: list[Run] = []  # under a short lead, a run may be drawn in parts, but a unit may not
    for before, at in zip([-1, *positions], positions, strict=False):
        car = track.cars[at - 1]
        if car.unit and abs(at - before) == 1 and track.cars[before - 1].unit == car.unit:
            last = units.pop()
            units.append(Run(last.to, last.size + 1, last.length + (car.length or 0)))
        else:
            units.append(Run(sent.get(at), 1, car.length or 0))
    return Cut(track.name, end, units)
