"""Orders the segments so that few order lines are live at once, and sizes the tables."""

import math
from typing import NamedTuple

from railpull._solvers.problem import Problem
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


def schedule(segments: list[Segment], problem: Problem) -> list[Phase]:
    """A line's axis appears with its first car, grows with its cars, and goes after its last."""
    groups: dict[frozenset[int], list[Step]] = {}
    demand, lines_of = problem.demand, problem.lines_of
    for segment in segments:
        lines = frozenset([line for step in segment for line in lines_of[step.line]])
        groups.setdefault(lines, []).extend(segment)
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
            steps = []
            for lines in members:
                steps += groups[lines]
            for line in shape:
                seen[line] = demand[line]
            append(shape, steps)
            continue
        for lines in members:
            for step in groups[lines]:
                for line in lines_of[step.line]:
                    seen[line] += max(step.front, step.tail)
            shape = {k: min(seen[k], demand[k]) + 1 for k in finishing[at:] if seen[k]}
            append(shape, groups[lines])
    return phases


def _rounds(
    groups: dict[frozenset[int], list[Step]], demand: list[int]
) -> list[tuple[int, list[frozenset[int]]]]:
    """Each round finishes the line that frees the most of the table for the fewest steps."""
    work = [0] * len(demand)
    for lines, steps in groups.items():
        for line in lines:
            work[line] += len(steps)
    gain = {line: math.log(demand[line] + 1) for line, steps in enumerate(work) if steps}
    rounds, waiting = [], sorted(groups, key=len)
    while gain:
        line = min([(work[line] / freed, line) for line, freed in gain.items()])[1]
        del gain[line]
        members = [lines for lines in waiting if line in lines]
        waiting = [lines for lines in waiting if line not in lines]
        for lines in members:
            for other in lines:
                work[other] -= len(groups[lines])
        rounds.append((line, members))
    return rounds
