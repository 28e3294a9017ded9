"""Saves steps by gathering cars on the engine.

A trip that ends by setting ordered cars out need not end on its own. It can be worked just before
another trip sets cars on the same destination, if the lead holds both. The two sets become one.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from railpull._model.steps import StepDraft
from railpull._switching.steps import Lead
from railpull._switching.trips import Trip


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
