"""Turns the blocks of a pull into the steps of its switch list.

Steps are saved by gathering cars on the engine. A trip that ends by setting ordered cars out can be
worked just before another trip sets cars on the same destination, if the lead holds both. The two
sets then become one.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from railpull._model.job import Job
from railpull._model.steps import StepDraft
from railpull._model.validation import End
from railpull._model.work import Block
from railpull._model.yard import Track
from railpull._switching.sharing import shared_out
from railpull._switching.trips import Cut, Lead, Run, Trip, trips_for

_ENDS: tuple[End, ...] = ("rear", "head")  # the engine changes ends once, and finishes at the head


def switch_list(job: Job, blocks: Sequence[Block]) -> list[StepDraft]:
    """The blocks must obey the rules. Raises UnitsDoNotFit."""
    goes_to: dict[str, dict[int, str]] = {}
    for (name, position), share in shared_out(job, blocks).items():
        goes_to.setdefault(name, {})[position] = share.to
    destinations = {share.to for share in job.shares}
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
        drafts += gathered(cuts, destinations, lead, spare) if cuts else []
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


@dataclass
class _Loose:
    """A trip that can be worked at any time or, if it is `late`, after all the others."""

    trip: Trip
    late: bool


class _Room(NamedTuple):
    """A guest can be worked before step `at` of the host."""

    in_tow: int
    host: _Loose
    at: int


def gathered(
    cuts: Sequence[list[Trip]], destinations: Collection[str], lead: Lead, spare: str
) -> list[StepDraft]:
    """The trips of all cuts at one end of the yard, as one list."""
    bound: Trip = []  # the trips of long cuts, whose order matters
    loose: list[_Loose] = []
    for trips in cuts:
        trips = _chained(trips, destinations, lead)
        if len(trips) == 1 or all(draft.track != spare for draft in trips[-1]):
            loose.append(_Loose(trips.pop(), late=bool(trips)))
        bound += [draft for trip in trips for draft in trip]

    # Trips that must end on their own come first. Then the longest, which are hardest to fit in.
    loose.sort(
        key=lambda own: (own.trip[-1].track in destinations, lead.is_limited() and -_peak(own))
    )
    placed: list[_Loose] = []
    for guest in loose:
        if not (guest.trip[-1].track in destinations and _joins(guest, placed, bound, lead)):
            placed.append(guest)
    for guest in list(placed):  # a host for it may have come later
        others = [other for other in placed if other is not guest]
        if guest.trip[-1].track in destinations and _joins(guest, others, bound, lead):
            placed = others
    return bound + [draft for own in placed for draft in own.trip]


def _joins(guest: _Loose, hosts: list[_Loose], bound: Trip, lead: Lead) -> bool:
    """Works the guest into a host, where the fewest other cars are in tow, if there is room."""
    hosts = hosts if guest.late else [*hosts, _Loose(bound, late=False)]
    rooms = [
        _Room(load[0] - host.trip[at].size, host, at)
        for host in reversed(hosts)
        for at, load in enumerate(_loads(host.trip[:-1]), 1)
        if host.trip[at].track == guest.trip[-1].track and _fits(guest.trip, load, lead)
    ]
    if rooms:
        _, host, at = min(rooms, key=lambda room: room.in_tow)
        _nest(guest.trip, host.trip, at)
        host.late |= guest.late
    return bool(rooms)


def _chained(trips: list[Trip], destinations: Collection[str], lead: Lead) -> list[Trip]:
    """Each piece of a long cut joins the one before it, where both end at one destination."""
    chained = trips[:1]
    for trip in trips[1:]:
        last = chained[-1][-1]
        alike = last.track == trip[-1].track and last.track in destinations
        if alike and _fits(trip, (last.size, last.length), lead):
            _nest(trip, chained[-1], len(chained[-1]) - 1)
        else:
            chained.append(trip)
    return chained


def _nest(guest: Trip, host: Trip, at: int) -> None:
    own, other = guest[-1], host[at]
    both = other._replace(size=own.size + other.size, length=own.length + other.length)
    host[at : at + 1] = [*guest[:-1], both]


def _fits(trip: Trip, load: tuple[int, float], lead: Lead) -> bool:
    """Whether the trip can be worked with that load on the engine already."""
    return all(lead.holds(load[0] + cars, load[1] + length) for cars, length in _loads(trip))


def _peak(own: _Loose) -> int:
    return max([cars for cars, _ in _loads(own.trip)])


def _loads(trip: Trip) -> Iterator[tuple[int, float]]:
    """The cars on the engine after each step, and their length."""
    cars, length = 0, 0.0
    for draft in trip:
        sign = 1 if draft.action == "pick" else -1
        cars, length = cars + sign * draft.size, length + sign * draft.length
        yield cars, length
