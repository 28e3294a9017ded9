"""The difference between two states, in a size that depends on the change alone."""

import json
from difflib import SequenceMatcher
from typing import Any, NamedTuple

Parts = dict[str, list[Any]]  # a state as named lists of JSON values. A missing list is empty.


class Splice(NamedTuple):
    """`items` take the place of those from `start` up to `stop` in one part."""

    part: str
    start: int
    stop: int
    items: list[Any]


def splices_between(source: Parts, target: Parts) -> list[Splice]:
    """What turns the source into the target. Within a part, the last splice comes first."""
    splices = []
    for part in dict.fromkeys([*source, *target]):
        have, want = source.get(part, []), target.get(part, [])
        if have != want:
            matcher = SequenceMatcher(None, _texts(have), _texts(want), autojunk=False)
            splices += [
                Splice(part, start, stop, want[first:last])
                for action, start, stop, first, last in reversed(matcher.get_opcodes())
                if action != "equal"
            ]
    return splices


def spliced(parts: Parts, splices: list[Splice]) -> Parts:
    parts = dict(parts)
    for part, start, stop, items in splices:
        have = parts.get(part, [])
        parts[part] = [*have[:start], *items, *have[stop:]]
    return parts


def _texts(items: list[Any]) -> list[str]:
    return list(map(json.dumps, items))
