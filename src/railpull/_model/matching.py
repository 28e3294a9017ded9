"""Gives each item one of the slots that it fits, such as each car a line of the order."""

from collections.abc import Sequence


def assign(options: Sequence[Sequence[int]], room: Sequence[int]) -> list[int | None]:
    """Returns a slot for as many items as possible, and None for the others.

    `options` has the slots that each item fits, and `room` how many items each slot takes. An item
    is never left out in favour of a later one.
    """
    chosen: list[int | None] = [None] * len(options)
    members: list[set[int]] = [set() for _ in room]
    for item in range(len(options)):
        for moving, slot in _way_in(item, options, room, members):
            if (old := chosen[moving]) is not None:
                members[old].remove(moving)
            members[slot].add(moving)
            chosen[moving] = slot
    return chosen


def _way_in(
    item: int, options: Sequence[Sequence[int]], room: Sequence[int], members: list[set[int]]
) -> list[tuple[int, int]]:
    """Returns the fewest changes of slot that make room for the item, or none if none do."""
    ways = [[(item, slot)] for slot in options[item]]
    seen = set(options[item])
    for way in ways:  # the list grows as it is read, which makes this a breadth-first search
        slot = way[-1][1]
        if len(members[slot]) < room[slot]:
            return way
        for member in sorted(members[slot]):
            ways += [[*way, (member, other)] for other in options[member] if other not in seen]
            seen.update(options[member])
    return []
