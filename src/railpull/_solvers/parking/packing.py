"""Whether a train fits at all. With any number of set-outs, that is bin packing."""

from bisect import bisect_left
from collections.abc import Iterator

from railpull._solvers.parking.sizes import OutOfWork, Size, Work, total, usable

_NODES = 20_000


def packing(units: list[Size], rooms: list[Size]) -> list[int] | None:
    """A track for each unit, or None if there is no way. Raises OutOfWork."""
    order = sorted(range(len(units)), key=lambda at: units[at], reverse=True)
    largest_first, work = [units[at] for at in order], Work(_NODES)
    failed: set[tuple[int, tuple[Size, ...]]] = set()

    def choices(placed: int, rooms: list[Size]) -> Iterator[tuple[int, list[Size]]]:
        """The tracks that can take the next unit, the tightest first, and the rooms after that."""
        work.spend()
        rest = largest_first[placed:]
        kinds = list(set(rest))
        rooms = [usable(room, kinds) for room in rooms]
        state = placed, tuple(sorted(rooms))
        if state not in failed and total(rooms).holds(total(rest)):
            for room in sorted({room for room in rooms if room.holds(rest[0])}):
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
