"""Saves steps by gathering cars on the engine.

A trip that ends by setting ordered cars out need not end on its own. It can be worked just before
another trip sets cars on the same destination, if the lead holds both. The two sets become one.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from railpull._switching.drafts import Draft, Lead
from railpull._switching.trips import Trip


@dataclass
class _Loose:
    """A trip that can be worked at any time or, if it is `late`, after all the others."""

    trip: Trip
    late: bool


def gathered(
    cuts: Sequence[list[Trip]], destinations: Collection[str], lead: Lead, spare: str
) -> list[Draft]:
    """The trips of all cuts at one end of the yard, as one list."""
    bound: Trip = []  # the trips of long cuts, whose order matters
    loose: list[_Loose] = []
    for trips in cuts:
        trips = _chained(trips, destinations, lead)
        if len(trips) == 1 or all(draft.track != spare for draft in trips[-1]):
            loose.append(_Loose(trips.pop(), late=bool(trips)))
        bound += [draft for trip in trips for draft in trip]

    # The trips with the most cars first, since they are the hardest to fit in.
    guests = [guest for guest in loose if guest.trip[-1].track in destinations]
    for guest in sorted(guests, key=lambda guest: -max(cars for cars, _ in _loads(guest.trip))):
        others = [other for other in loose if other is not guest]
        hosts = [other.trip for other in others] + [bound] * (not guest.late)
        if room := _best_room(guest.trip, hosts, lead):
            host, at = room
            _nest(guest.trip, hosts[host], at)
            if host < len(others):
                others[host].late |= guest.late
            loose = others
    return bound + [draft for other in loose for draft in other.trip]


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


def _best_room(guest: Trip, hosts: list[Trip], lead: Lead) -> tuple[int, int] | None:
    """The host, and the step of it before which the guest is worked with the fewest cars in tow."""
    rooms = [
        (load[0], -host, -at)
        for host, trip in enumerate(hosts)
        for at, load in enumerate(_loads(trip), 1)
        if at < len(trip) and trip[at].track == guest[-1].track and _fits(guest, load, lead)
    ]
    return (-min(rooms)[1], -min(rooms)[2]) if rooms else None


def _nest(guest: Trip, host: Trip, at: int) -> None:
    own, other = guest[-1], host[at]
    both = other._replace(size=own.size + other.size, length=own.length + other.length)
    host[at : at + 1] = [*guest[:-1], both]


def _fits(trip: Trip, load: tuple[int, float], lead: Lead) -> bool:
    """Whether the trip can be worked with that load on the engine already."""
    return all(lead.holds(load[0] + cars, load[1] + length) for cars, length in _loads(trip))


def _loads(trip: Trip) -> Iterator[tuple[int, float]]:
    """The cars on the engine after each step, and their length."""
    cars, length = 0, 0.0
    for draft in trip:
        sign = 1 if draft.action == "pick" else -1
        cars, length = cars + sign * draft.size, length + sign * draft.length
        yield cars, length
