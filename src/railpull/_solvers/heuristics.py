"""The planners' rules of thumb, from section 4 of the paper.

Under yard rules they start with the named cars, pass over cars that cannot be sent, and take
coupled units whole. Units can lead them into a dead end, and then they return None. Where order
lines overlap, a car is wanted as long as it and the cars already taken can each have a line.
"""

from collections import deque
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from railpull._model.matching import Matching
from railpull._solvers.clock import Clock, OutOfTime
from railpull._solvers.problem import Bools, Ints, Problem, best_plan, earliest_firsts


def naive(problem: Problem, clock: Clock) -> list[int] | None:
    """Walk along the cars, and take each one whose type is still wanted. That needs no clock."""
    chosen = problem.must_go()
    if (sent := _matched(problem, chosen)) is None:
        return None
    line, may_close = problem.line.tolist(), problem.may_close().tolist()
    unit: list[int] = []
    full = set()  # the values of `line` for which a single car has found no room
    for car in np.flatnonzero((problem.line >= 0) & ~chosen).tolist():
        if line[car] in full and may_close[car] and not unit:
            continue
        unit.append(car)
        if not may_close[car]:
            continue
        if not all(map(sent.add, unit)):
            if len(unit) == 1:
                full.add(line[car])
            for member in unit:
                sent.remove(member)
        unit = []
    return sorted(sent.slot_of) if len(sent.slot_of) == sum(problem.demand) else None


def lbh(problem: Problem, clock: Clock) -> list[int] | None:
    """Take the largest block of wanted cars, again and again."""
    return _largest_blocks(problem, clock, weighted=False)


def wlbh(problem: Problem, clock: Clock) -> list[int] | None:
    """Take the largest block that holds the scarcest type, again and again."""
    return _largest_blocks(problem, clock, weighted=True)


RULES_OF_THUMB = {"naive": naive, "lbh": lbh, "wlbh": wlbh}


def starting_plan(problem: Problem, clock: Clock) -> list[int] | None:
    """The best that the rules of thumb find. They may run a little over the time limit."""
    if problem.has_units_to_share_out():  # the rules of thumb could part one, so they get none
        in_unit = problem.in_unit()
        if problem.named[in_unit].any():
            return None
        problem = problem.narrowed(stay=in_unit)
    grace, plans = clock.with_grace(), []
    with suppress(OutOfTime):
        for rule in (wlbh, lbh):
            plans.append(rule(problem, grace))
    return best_plan(problem, plans) or naive(problem, grace)


def _matched(problem: Problem, chosen: Bools) -> Matching | None:
    """Gives each chosen car an order line. Returns None if they are more than the order wants."""
    sent = Matching(problem.lines_by_car(), problem.demand)
    return sent if all(map(sent.add, np.flatnonzero(chosen).tolist())) else None


class _Choices(NamedTuple):
    """The blocks that the rest of the order has room for."""

    wanted: Ints  # by order line
    free: Bools  # by car: it may be taken
    earliest_first: Ints  # by the last car of a block


def _largest_blocks(problem: Problem, clock: Clock, *, weighted: bool) -> list[int] | None:
    chosen, index, may_end = problem.must_go(), np.arange(len(problem.line)), problem.may_close()
    next_start = np.append(np.where(problem.coupled, len(index), index), len(index))
    next_start = np.minimum.accumulate(next_start[::-1])[::-1]
    choices_after = _choices_among_overlaps if problem.overlaps else _choices
    while (choices := choices_after(problem, chosen)) and choices.wanted.any():
        clock.check("following a rule of thumb")
        start = next_start[choices.earliest_first]
        size = (index + 1 - start) * may_end
        if weighted:
            critical = _of_scarcest_line(problem, choices)
            size[np.maximum.accumulate(np.where(critical, index, -1)) < start] = 0
        last = int(size.argmax())
        if size[last] <= 0:
            return None
        chosen[start[last] : last + 1] = True
    return np.flatnonzero(chosen).tolist() if choices else None


def _choices(problem: Problem, chosen: Bools) -> _Choices | None:
    wanted = problem.demand - problem.count_by_line(chosen)
    if wanted.min() < 0:
        return None
    free = (problem.line >= 0) & ~chosen & (wanted[problem.line] > 0)
    line = np.where(free, problem.line, -1)
    return _Choices(wanted, free, earliest_firsts(line, problem.linked & free, wanted.tolist()))


def _choices_among_overlaps(problem: Problem, chosen: Bools) -> _Choices | None:
    """Slides a block along the cars. The chosen cars may change lines to make room for it."""
    if (sent := _matched(problem, chosen)) is None:
        return None
    wanted = np.subtract(problem.demand, list(map(len, sent.members)))
    free, linked = (problem.line >= 0) & ~chosen, problem.linked.tolist()
    earliest_first = np.arange(1, len(free) + 1)
    block: deque[int] = deque()
    for car in np.flatnonzero(free).tolist() if wanted.any() else []:
        while block and not (linked[car] and block[-1] == car - 1):
            sent.remove(block.pop())
        while not (fits := sent.add(car)) and block:
            sent.remove(block.popleft())
        if fits:
            block.append(car)
            earliest_first[car] = block[0]
        free[car] = fits
    if free[: problem.real].any():  # a stand-in must not take the room that a real car could have
        free[problem.real :] = False
    return _Choices(wanted, free, earliest_first)


def _of_scarcest_line(problem: Problem, choices: _Choices) -> Bools:
    """Returns the free cars of the line with the most demand per free car.

    Of equally scarce lines it takes the one with the lowest car.
    """
    wanted, supply = choices.wanted.tolist(), problem.count_by_line(choices.free).tolist()
    shares = [Fraction(n, count) if count else 0 for n, count in zip(wanted, supply, strict=True)]
    most = max(shares)
    lines_of = problem.lines_of
    is_scarcest = np.array([any(shares[at] == most for at in lines) for lines in lines_of])
    lowest_car = (choices.free & is_scarcest[problem.line]).argmax()
    scarcest = max(lines_of[problem.line[lowest_car]], key=shares.__getitem__, default=-1)
    cars: Bools = choices.free & np.array([scarcest in lines for lines in lines_of])[problem.line]
    return cars
