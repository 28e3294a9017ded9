"""Cuts the yard into independent segments of steps, and drops those that no best plan needs."""

from typing import NamedTuple

import numpy as np

from railpull._solvers.problem import HEAD, REAR, Bools, Prices, Problem


class Ruled(NamedTuple):
    """What a car under yard rules adds. Prices are by end, and None where that is forbidden."""

    lines: tuple[int, ...]  # it may serve any one of these
    opening: list[int | None]
    closing: list[int | None]
    each: int
    named: bool


class Step(NamedTuple):
    """A run of like cars with no rule on them, or else one car with its rules."""

    line: int
    first: int  # car
    stop: int  # the index after the last car
    front: int  # a block may end after up to this many of the first cars
    through: int  # the length of the run if a block can pass over it to the next step, else 0
    tail: int  # a block may open with up to this many of the last cars, and go on
    opening: int  # the price of opening at the first car
    last_opening: int  # and at the last
    slope: int  # by how much less it is for each car before the last
    joining: int  # the price of going on with a block that is open at the car before the first
    ruled: Ruled | None

    @property
    def is_named(self) -> bool:
        return self.ruled is not None and self.ruled.named


Segment = list[Step]


class Runs(NamedTuple):
    """Runs of like cars. Within one, a block may slide towards the head and is never dearer."""

    edge: Bools  # a run begins with this car; one more entry is for the end
    ruled: Bools  # the car has a rule on it, and is a run of its own


def runs_of(problem: Problem, prices: Prices) -> Runs:
    line = problem.line
    ruled = problem.named | problem.in_unit() | (prices.closing[HEAD] + prices.each > 0)
    if len(problem.reach) > 1:
        ruled |= problem.reach[REAR]
    if problem.overlaps:
        ruled |= line >= len(problem.demand)
    edge = np.empty(len(line) + 1, bool)
    edge[0] = edge[-1] = True
    edge[1:-1] = ~problem.linked[1:] | (line[1:] != line[:-1]) | ruled[1:] | ruled[:-1]
    return Runs(edge, ruled)


def segments_of(problem: Problem, prices: Prices, runs: Runs) -> list[Segment]:
    """Stretches that no block leaves, so that they can be swept in any order."""
    edges, opening = runs.edge.nonzero()[0], prices.opening[HEAD]
    usable = problem.line[edges[:-1]] >= 0
    firsts, stops = edges[:-1][usable], edges[1:][usable]
    last_openings = opening[stops - 1]
    slopes = (last_openings - opening[stops - 2]) * (stops - firsts > 2)
    go_on = problem.linked.take(stops, mode="wrap")  # the first car of all is linked to none
    by_run = (problem.line[firsts], firsts, stops, go_on, opening[firsts], last_openings, slopes)
    rules, joinings = _rules(problem, prices, runs.ruled), prices.joining[firsts]
    most = problem.demand + [1] * len(problem.overlaps)  # a car with a choice is a step of its own

    segments: list[Segment] = [[]]
    rows = zip(*[column.tolist() for column in (*by_run, joinings)], strict=True)
    for line, first, stop, goes_on, price, last_price, slope, joining in rows:
        count, wanted = stop - first, most[line]
        through = count if goes_on and count <= wanted else 0
        front, tail = count if count < wanted else wanted, through and through - 1
        ruled = rules.get(first)
        step = Step(
            line, first, stop, front, through, tail, price, last_price, slope, joining, ruled
        )
        segments[-1].append(step)
        if not goes_on:
            segments.append([])
        elif not through:
            # No block can span a run longer than the demand, and blocks at its two ends cannot
            # collide. So the run ends one segment, and its tail begins the next.
            rest = Step(line, first, stop, 0, 0, wanted, price, last_price, slope, 0, None)
            segments.append([rest])
    return segments[:-1]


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
        if not last.ruled and last.front == demand[last.line]:
            if last.opening < runs.setdefault(last.line, last).opening:
                runs[last.line] = last
            if _is_joint(segment):
                pair = segment[0].line, last.line
                if last.opening < joints.setdefault(pair, last).opening:
                    joints[pair] = last

    kept = []
    for segment in segments:
        last = cheapest = segment[-1]
        if len(segment) == 1 and not last.ruled:
            cheapest = runs.get(last.line, last)
        elif _is_joint(segment):
            cheapest = joints.get((segment[0].line, last.line), last)
        # The segment with the cheapest run is kept whole, since other blocks move there.
        if cheapest is last or last.opening < cheapest.opening or runs.get(last.line) is last:
            kept.append(segment)
    return kept


def _is_joint(segment: Segment) -> bool:
    """The tail of a long run, and the front of one more run."""
    return len(segment) == 2 and not segment[0].front and not segment[1].ruled


def _rules(problem: Problem, prices: Prices, ruled: Bools) -> dict[int, Ruled]:
    """By car."""
    cars = ruled.nonzero()[0]
    if not len(cars):
        return {}
    opening, closing = prices.opening.astype(object), prices.closing.astype(object)
    opening[~problem.reach | problem.coupled] = None
    closing[~problem.reach | ~problem.may_close()] = None
    fields = (opening.T, closing.T, prices.each, problem.named)
    lines = map(problem.lines_of.__getitem__, problem.line[cars].tolist())
    rules = map(Ruled, lines, *[field[cars].tolist() for field in fields])
    return dict(zip(cars.tolist(), rules, strict=True))
