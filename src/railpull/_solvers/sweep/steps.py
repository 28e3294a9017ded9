"""Cuts the yard into independent segments of steps, and drops those that no best plan needs."""

from typing import NamedTuple

import numpy as np

from railpull._solvers.problem import Bools, Prices, Problem


class Ruled(NamedTuple):
    """What a car under yard rules adds. Prices are by end, and None where that is forbidden."""

    opening: list[int | None]
    closing: list[int | None]
    each: int
    named: bool


# A step is a run of like cars with no rule on them, or else one car with its `Ruled`:
#   line, car     the order line, and the first car
#   front         a block may end after up to this many of the first cars,
#   opening       having come from the step before, or having opened here at this price
#   through       the length of the run if a block can pass over it to the next step, else 0
#   tail          a block may open with up to this many of the last cars, and go on
#   stop          the index after the last car
#   last_opening  the price of opening at the last car; it is `slope` less for each car before
# Plain tuples, because building and reading them is a good part of a small solve.
Step = tuple[int, int, int, int, int, int, int, int, int, Ruled | None]
Segment = list[Step]


class Runs(NamedTuple):
    """Runs of like cars. Within one, a block may slide towards the head and is never dearer."""

    edge: Bools  # a run begins with this car; one more entry is for the end
    ruled: Bools  # the car has a rule on it, and is a run of its own


def runs_of(problem: Problem, prices: Prices) -> Runs:
    line = problem.line
    ruled = problem.named | problem.coupled | (prices.closing[0] > 0)
    ruled[:-1] |= problem.coupled[1:]
    if len(problem.reach) > 1:
        ruled |= problem.reach[1]
    if np.count_nonzero(prices.each):
        ruled[:] = True
    edge = np.empty(len(line) + 1, bool)
    edge[0] = edge[-1] = True
    edge[1:-1] = ~problem.linked[1:] | (line[1:] != line[:-1]) | ruled[1:] | ruled[:-1]
    return Runs(edge, ruled)


def segments_of(problem: Problem, prices: Prices, runs: Runs) -> list[Segment]:
    """Stretches that no block leaves, so that they can be swept in any order."""
    line, linked, opening = problem.line, problem.linked, prices.opening[0]
    edge, ruled = runs
    edges = edge.nonzero()[0]
    usable = line[edges[:-1]] >= 0
    first, stop = edges[:-1][usable], edges[1:][usable]
    last_opening = opening[stop - 1]
    slope = (last_opening - opening[stop - 2]) * (stop - first > 2)
    goes_on = linked.take(stop, mode="wrap")  # the first car of all is linked to none
    columns = (line[first], first, stop, opening[first], last_opening, slope, goes_on, ruled[first])
    rules = _rules(problem, prices) if np.count_nonzero(ruled) else []

    segments: list[Segment] = []
    segment: Segment = []
    demand = problem.demand
    for kind, car, end, price, last, rise, on, is_ruled in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        count, wanted = end - car, demand[kind]
        if is_ruled:
            segment.append((kind, car, 1, price, int(on), 0, end, last, 0, rules[car]))
        elif on and count <= wanted:
            segment.append((kind, car, count, price, count, count - 1, end, last, rise, None))
        else:
            front = count if count < wanted else wanted
            segment.append((kind, car, front, price, 0, 0, end, last, rise, None))
            if on:
                # No block can span a run longer than the demand, and blocks at its two ends
                # cannot collide. So the run ends one segment and begins the next.
                segments.append(segment)
                segment = [(kind, car, 0, price, 0, wanted, end, last, rise, None)]
        if not on:
            segments.append(segment)
            segment = []
    return segments


def undominated(segments: list[Segment], demand: list[int]) -> list[Segment]:
    """Drops segments whose blocks can always move to a cheaper place with room for them.

    A run that holds a line's whole demand always has room: whatever else the plan takes from
    it counts towards the same demand. So a block of one type can move to the front of the
    cheapest such run, and a block across the joint of two types to the cheapest joint of two
    such runs. It merges with any block that it meets there, which costs nothing.
    """
    runs: dict[int, Step] = {}
    joints: dict[tuple[int, int], Step] = {}
    for segment in segments:
        last = segment[-1]
        line, _, front, opening = last[:4]
        if front == demand[line] and not last[9]:
            if line not in runs or opening < runs[line][3]:
                runs[line] = last
            if _is_joint(segment):
                pair = segment[0][0], line
                if pair not in joints or opening < joints[pair][3]:
                    joints[pair] = last

    kept = []
    for segment in segments:
        last = segment[-1]
        if len(segment) == 1 and not last[9]:
            cheapest = runs.get(last[0], last)
        elif _is_joint(segment):
            cheapest = joints.get((segment[0][0], last[0]), last)
        else:
            cheapest = last
        # The segment with the cheapest run is kept whole, since other blocks move there.
        if cheapest is last or last[3] < cheapest[3] or runs.get(last[0]) is last:
            kept.append(segment)
    return kept


def _is_joint(segment: Segment) -> bool:
    """The tail of a long run, and the front of one more run."""
    return len(segment) == 2 and not segment[0][2] and not segment[1][9]


def _rules(problem: Problem, prices: Prices) -> list[Ruled]:
    may_open = problem.reach & ~problem.coupled
    may_close = problem.reach & ~np.append(problem.coupled[1:], False)
    opening = np.where(may_open, prices.opening.astype(object), None).T.tolist()  # type: ignore[call-overload]
    closing = np.where(may_close, prices.closing.astype(object), None).T.tolist()  # type: ignore[call-overload]
    return list(map(Ruled, opening, closing, prices.each.tolist(), problem.named.tolist()))
