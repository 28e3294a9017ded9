"""Turns the blocks of a plan into the steps of its switch list."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from railpull._model.choices import End
from railpull._model.job import Job
from railpull._model.plan import BlockPlace
from railpull._model.yard import Track
from railpull._switching.drafts import Draft, Lead
from railpull._switching.gathering import gathered
from railpull._switching.sharing import shared_out
from railpull._switching.trips import Cut, Run, trips_for

_ENDS: tuple[End, ...] = ("rear", "head")  # the engine changes ends once, and finishes at the head


def switch_list(job: Job, blocks: Sequence[BlockPlace]) -> list[Draft]:
    """The blocks must obey the rules. Raises UnitsDoNotFit."""
    goes_to = shared_out(job, blocks)
    lead, spare = Lead.of(job.rules), job.rules.spare_track
    worked = [track for track in job.yard.tracks if track.name in goes_to]
    gone: dict[str, set[int]] = {track.name: set() for track in worked}
    drafts = []
    for end in _ENDS:
        cuts = []
        for track in worked:
            here = [block for block in blocks if block.track == track.name and block.end == end]
            if pulled := {at for block in here for at in range(block.first, block.last + 1)}:
                sent = {at: goes_to[track.name][at] for at in pulled}
                cut = _cut(track, end, sent, gone[track.name], lead)
                cuts.append(trips_for(cut, lead, spare))
                gone[track.name] |= pulled
        drafts += gathered(cuts, job.shares, lead, spare) if cuts else []
    return drafts


def _cut(track: Track, end: End, sent: Mapping[int, str], gone: set[int], lead: Lead) -> Cut:
    """`sent` has the destination of each car that leaves by this end, by its position."""
    reach = range(1, max(sent) + 1) if end == "head" else range(len(track.cars), min(sent) - 1, -1)
    positions = [at for at in reach if at not in gone]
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
