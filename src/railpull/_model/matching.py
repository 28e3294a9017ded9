"""Gives each item one of the slots that it fits, such as each car a line of the order."""

from collections.abc import Sequence


class Matching:
    """Holds items in slots, and moves them to other slots to make room for more.

    `options` has the slots that each item fits, and `room` how many items each slot takes.
    """

    def __init__(self, options: Sequence[Sequence[int]], room: Sequence[int]) -> None:
        self._options, self._room = options, room
        self.slot_of: dict[int, int] = {}
        self.members: list[set[int]] = [set() for _ in room]

    def add(self, item: int) -> bool:
        """Returns False, and changes nothing, if no room can be made for the item."""
        way = self._way_in(item)
        for moving, slot in way:
            self.remove(moving)
            self.members[slot].add(moving)
            self.slot_of[moving] = slot
        return bool(way)

    def remove(self, item: int) -> None:
        """Takes the item out of its slot, if it has one."""
        if item in self.slot_of:
            self.members[self.slot_of.pop(item)].remove(item)

    def _way_in(self, item: int) -> list[tuple[int, int]]:
        """Returns the fewest changes of slot that make room for the item, or none if none do."""
        options = self._options
        ways = [[(item, slot)] for slot in options[item]]
        seen = set(options[item])
        for way in ways:  # the list grows as it is read, which makes this a breadth-first search
            slot = way[-1][1]
            if len(self.members[slot]) < self._room[slot]:
                return way
            for member in sorted(self.members[slot]):
                if not seen.issuperset(others := options[member]):
                    ways += [[*way, (member, other)] for other in others if other not in seen]
                    seen.update(others)
        return []


def assign(options: Sequence[Sequence[int]], room: Sequence[int]) -> list[int | None]:
    """Returns a slot for as many items as possible, and None for the others.

    An item is never left out in favour of a later one.
    """
    matching, items = Matching(options, room), range(len(options))
    for item in items:
        matching.add(item)
    return list(map(matching.slot_of.get, items))
