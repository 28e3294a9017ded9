"""Orders the segments so that few order lines are live at once, and sizes the tables."""

import math
from typing import NamedTuple

from railpull._solvers.sweep.steps import Segment, Step

Shape = dict[int, int]  # the length of each live line's axis, the outermost first


class Phase(NamedTuple):
    """Steps that work on tables of one shape."""

    shape: Shape
    size: int
    steps: list[Step]


# Reshaping a table takes as long as many steps on a small one. Up to so many states,
_SMALL = 2048  # a finished line keeps its axis, and a coming line gets one early;
_WHOLE_AXES = 16_384  # an axis has its full length from the start.


def schedule(segments: list[Segment], demand: list[int]) -> list[Phase]:
    """A line's axis appears with its first car, grows with its cars, and goes after its last."""
    groups: dict[frozenset[int], list[Step]] = {}
    for segment in segments:
        groups.setdefault(frozenset([step[0] for step in segment]), []).extend(segment)
    rounds = _rounds(groups, demand)
    finishing = [line for line, _ in rounds]

    phases: list[Phase] = []

    def append(shape: Shape, steps: list[Step]) -> None:
        if phases:
            last = phases[-1].shape
            both = {k: shape.get(k) or last[k] for k in finishing if k in shape or k in last}
            if shape == last or math.prod(both.values()) <= _SMALL:
                earlier = phases.pop().steps
                earlier += steps
                shape, steps = both, earlier
        phases.append(Phase(shape, math.prod(shape.values()), steps))

    seen = [0] * len(demand)
    for at, (_, members) in enumerate(rounds):
        if not members:
            continue
        live = frozenset().union(*members)
        shape = {line: demand[line] + 1 for line in finishing[at:] if seen[line] or line in live}
        if math.prod(shape.values()) <= _WHOLE_AXES:
            for line in live:
                seen[line] = demand[line]
            shape = {k: min(seen[k], demand[k]) + 1 for k in shape}
            append(shape, [step for lines in members for step in groups[lines]])
            continue
        for lines in members:
            for line, _, front, _, _, tail, *_ in groups[lines]:
                seen[line] += max(front, tail)
            shape = {k: min(seen[k], demand[k]) + 1 for k in finishing[at:] if seen[k]}
            append(shape, groups[lines])
    return phases


def _rounds(
    groups: dict[frozenset[int], list[Step]], demand: list[int]
) -> list[tuple[int, list[frozenset[int]]]]:
    """Each round finishes the line that frees the most of the table for the fewest steps."""
    holding: dict[int, list[frozenset[int]]] = {}
    work: dict[int, int] = {}
    for lines, steps in groups.items():
        for line in lines:
            holding.setdefault(line, []).append(lines)
            work[line] = work.get(line, 0) + len(steps)
    gain = {line: math.log(demand[line] + 1) for line in work}
    rounds, waiting = [], set(groups)
    while gain:
        line = min(gain, key=lambda line: work[line] / gain[line])
        del gain[line]
        members = sorted((lines for lines in holding[line] if lines in waiting), key=len)
        for lines in members:
            waiting.remove(lines)
            for other in lines:
                work[other] -= len(groups[lines])
        rounds.append((line, members))
    return rounds
