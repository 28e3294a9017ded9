"""Parks a train in the fewest set-outs, by iterative deepening. It sees only sizes, and no cars.

A set-out takes the next units of the train to one track. A track may get several, since a small
gap can be the only place for a later car. The largest rooms bound what the remaining set-outs can
take, and in all but a nearly full yard the first descent meets that bound. Whether the train fits
at all, with any number of set-outs, is a problem of bin packing.
"""

import heapq
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import accumulate, groupby
from typing import NamedTuple

UNLIMITED = 10**18


class Size(NamedTuple):
    """A number of cars and a length. Lengths are whole millionths, so that sums are exact.

    The room of a track may be `barred` to some units. It has a bit for each, by its index.
    """

    cars: int
    length: int
    barred: int = 0

    def bars(self, unit: int) -> bool:
        return bool(self.barred >> unit & 1)

    def holds(self, other: "Size") -> bool:
        return other.cars <= self.cars and other.length <= self.length

    def less(self, other: "Size") -> "Size":
        return Size(self.cars - other.cars, self.length - other.length, self.barred)

    def capped(self, other: "Size") -> "Size":
        return Size(min(self.cars, other.cars), min(self.length, other.length), self.barred)


def total(sizes: Iterable[Size]) -> Size:
    listed = list(sizes)
    return Size(sum([size.cars for size in listed]), sum([size.length for size in listed]))


def usable(room: Size, units: list[Size]) -> Size:
    """The room, less what no choice of these cars could fill. It makes bounds much tighter.

    A single car counts as a unit here.
    """
    if not any(map(room.holds, units)):
        return Size(0, 0)
    shortest = min([unit.length // unit.cars for unit in units])
    longest = max([-(-unit.length // unit.cars) for unit in units])
    cars = min(room.cars, room.length // shortest) if shortest else room.cars
    return Size(cars, min(room.length, cars * longest), room.barred)


class OutOfWork(Exception):
    """A search has used up its work, which is counted so that every run gives the same result."""


class Budget:
    def __init__(self, amount: int) -> None:
        self._left = amount

    def spend(self, amount: int = 1) -> None:
        self._left -= amount
        if self._left < 0:
            raise OutOfWork


_NODES = 20_000


def packing(units: list[Size], rooms: list[Size]) -> list[int] | None:
    """A track for each unit, or None if there is no way. Raises OutOfWork."""
    order = sorted(range(len(units)), key=lambda at: units[at], reverse=True)
    largest_first, work = [units[at] for at in order], Budget(_NODES)
    failed: set[tuple[int, tuple[Size, ...]]] = set()

    def choices(placed: int, rooms: list[Size]) -> Iterator[tuple[int, list[Size]]]:
        """The tracks that can take the next unit, the tightest first, and the rooms after that."""
        work.spend()
        rest = largest_first[placed:]
        kinds = list(set(rest))
        rooms = [usable(room, kinds) for room in rooms]
        state = placed, tuple(sorted(rooms))
        if state not in failed and total(rooms).holds(total(rest)):
            fitting = {r for r in rooms if r.holds(rest[0]) and not r.bars(order[placed])}
            for room in sorted(fitting):
                track = rooms.index(room)
                yield track, [*rooms[:track], room.less(rest[0]), *rooms[track + 1 :]]
        failed.add(state)

    stack, chosen = [choices(0, rooms)], list[int]()
    while stack and len(chosen) < len(units):
        if choice := next(stack[-1], None):
            chosen.append(choice[0])
            stack.append(choices(len(chosen), choice[1]))
        else:
            stack.pop()
            del chosen[-1:]
    track_of = dict(zip(order, chosen, strict=False))
    return [track_of[at] for at in range(len(units))] if stack else None


def units_that_fit(units: list[Size], rooms: list[Size]) -> int:
    """How many of the first units were found to fit."""

    def fails(count: int) -> bool:
        try:
            return packing(units[:count], rooms) is None
        except OutOfWork:
            return True

    return bisect_left(range(1, len(units) + 1), True, key=fails)


_WORK_TO_PROVE = 150_000  # tracks looked at
_WORK_TO_TRY = 20_000  # for each further number of set-outs, once a proof is out of reach
_MOST_SET_OUTS = 300  # the search is recursive
_NO_ROOM, _NO_LIMIT = Size(0, 0), Size(UNLIMITED, UNLIMITED)


class SetOut(NamedTuple):
    track: int
    units: int


class Parked(NamedTuple):
    """The set-outs from the front of the train. If they are `fewest`, that is proved."""

    set_outs: list[SetOut]
    fewest: bool


def fewest_set_outs(units: list[Size], rooms: list[Size], lead: Size) -> Parked | None:
    """None if the train does not fit. Raises OutOfWork if that cannot be decided.

    Among equally few set-outs, tracks that come early in `rooms` are preferred. Each unit must fit
    the lead.
    """
    kinds = list(set(units))
    rooms = [usable(room, kinds) for room in rooms]
    search = _Search(units, rooms, lead)
    # Most trains go on the first few tracks tried, with no need to ask whether they fit at all.
    counts = range(max(1, search.least[0]), len(units) + 1)
    least = next((n for n in counts if search.bound(n, lead).holds(search.rest[0])), 0)
    if not least:
        return None
    try:
        if least <= _MOST_SET_OUTS and (found := search.within(least, Budget(_WORK_TO_TRY))):
            return Parked(found, fewest=True)
    except OutOfWork:
        pass
    if (tracks := packing(units, rooms)) is None:
        return None
    return _deepened(search, least, _in_set_outs(tracks, search))


def _deepened(search: "_Search", least: int, known: list[SetOut]) -> Parked:
    work, proved = Budget(_WORK_TO_PROVE), len(known) <= _MOST_SET_OUTS
    for count in range(least, min(len(known), _MOST_SET_OUTS)):
        try:
            if found := search.within(count, work):
                return Parked(found, proved)
        except OutOfWork:
            work, proved = Budget(_WORK_TO_TRY), False
    return Parked(known, proved)


def _in_set_outs(tracks: list[int], search: "_Search") -> list[SetOut]:
    set_outs, at = [], 0
    for track, run in groupby(tracks):
        stop = at + len(list(run))
        while at < stop:
            set_outs.append(SetOut(track, min(search.reach(at, search.lead), stop) - at))
            at += set_outs[-1].units
    return set_outs


class _Search:
    def __init__(self, units: list[Size], rooms: list[Size], lead: Size) -> None:
        self.lead, self._given = lead, rooms
        self._rooms = dict(enumerate(rooms))  # by track, as the set-outs so far have left them
        cars = accumulate((unit.cars for unit in reversed(units)), initial=0)
        lengths = accumulate((unit.length for unit in reversed(units)), initial=0)
        self.rest = list(map(Size, cars, lengths))[::-1]  # of the train, from each unit on
        # By set-outs and rooms: the last unit from which they failed. An earlier one fails too.
        self._failed: dict[tuple[int, tuple[Size, ...]], int] = {}
        # From each unit on: the set-outs that are needed if no room is ever used up.
        self.least = [0] * len(self.rest)
        if any(room.barred for room in rooms):
            alike = {room.capped(lead) for room in rooms}
            for at in reversed(range(len(units))):
                stop = max(self.reach(at, room) for room in alike)
                self.least[at] = self.least[stop] + 1 if stop > at else UNLIMITED

    def within(self, set_outs: int, work: Budget) -> list[SetOut] | None:
        self._rooms = dict(enumerate(self._given))
        needed = self.rest[0].less(self.bound(set_outs - 1, self.lead))
        self._rooms = {track: room for track, room in self._rooms.items() if room.holds(needed)}
        return self._from(0, set_outs, work)

    def bound(self, set_outs: int, lead: Size) -> Size:
        """No so many set-outs take more cars, or a greater length."""
        cars = _largest([room.cars for room in self._rooms.values()], lead.cars, set_outs)
        length = _largest([room.length for room in self._rooms.values()], lead.length, set_outs)
        return Size(cars, length)

    def reach(self, at: int, room: Size) -> int:
        """Where the longest row of units ends that starts there and fits the room."""
        left, stop = self.rest[at].less(room), at + 1  # so much of the train must be left
        while stop < len(self.rest) and self.rest[stop].holds(left) and not room.bars(stop - 1):
            stop += 1
        return stop - 1

    def _from(self, at: int, set_outs: int, work: Budget) -> list[SetOut] | None:
        rest = self.rest[at]
        if not rest.cars:
            return []
        state = set_outs, tuple(sorted(self._rooms.values()))
        if self.least[at] > set_outs or self._failed.get(state, -1) >= at:
            return None
        if not self.bound(set_outs, self.lead).holds(rest):
            return None
        work.spend(len(self._rooms))
        # If fewer tracks than set-outs cannot hold the rest, each track is used once, to the full.
        once = not self.bound(set_outs - 1, _NO_LIMIT).holds(rest)
        for track, stop in self._choices(at, self.bound(set_outs - 1, self.lead), once=once):
            room = self._rooms[track]
            self._rooms[track] = _NO_ROOM if once else room.less(rest.less(self.rest[stop]))
            if (later := self._from(stop, set_outs - 1, work)) is not None:
                return [SetOut(track, stop - at), *later]
            self._rooms[track] = room
        self._failed[state] = at
        return None

    def _choices(self, at: int, later: Size, *, once: bool) -> Iterator[tuple[int, int]]:
        """Tracks with where their set-out ends. First all that are filled as far as they go."""
        first_with: dict[Size, int] = {}  # tracks with equal room are as good as each other
        for track, room in self._rooms.items():
            first_with.setdefault(room, track)
        shortest = next(n for n in range(at + 1, len(self.rest)) if later.holds(self.rest[n]))
        reaches = []
        for room, track in first_with.items():
            if (stop := self.reach(at, room.capped(self.lead))) >= shortest:
                reaches.append((track, stop))
                yield track, stop
        for track, stop in () if once else reaches:
            yield from ((track, end) for end in range(stop - 1, shortest - 1, -1))


def _largest(rooms: list[int], lead: int, set_outs: int) -> int:
    """The most that so many set-outs bring into these rooms, none more than the lead holds."""
    full = sum([room // lead for room in rooms])
    if full >= set_outs:
        return set_outs * lead
    return full * lead + sum(heapq.nlargest(set_outs - full, [room % lead for room in rooms]))
