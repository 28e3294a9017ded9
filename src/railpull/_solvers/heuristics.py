"""The planners' rules of thumb, from section 4 of the paper.

Under yard rules they start with the named cars, pass over cars that cannot be sent, and take
coupled units whole. Units can lead them into a dead end, and then they return None.
"""

from contextlib import suppress
from fractions import Fraction

import numpy as np

from railpull._solvers.clock import Clock, OutOfTime
from railpull._solvers.problem import Bools, Ints, Problem, best_plan


def naive(problem: Problem, clock: Clock) -> list[int] | None:
    """Walk along the cars, and take each one whose type is still wanted. That needs no clock."""
    chosen, wanted = _with_named_cars(problem)
    free = np.flatnonzero((problem.line >= 0) & ~chosen).tolist()
    line, goes_on = problem.line.tolist(), [*problem.coupled[1:].tolist(), False]
    left, unit = wanted.tolist(), []
    for car in free:
        unit.append(car)
        if goes_on[car]:
            continue
        lines = [line[member] for member in unit]
        if all(lines.count(kind) <= left[kind] for kind in lines):
            chosen[unit] = True
            for kind in lines:
                left[kind] -= 1
        unit = []
    return None if any(left) else np.flatnonzero(chosen).tolist()


def lbh(problem: Problem, clock: Clock) -> list[int] | None:
    """Take the largest block of wanted cars, again and again."""
    return _largest_blocks(problem, clock, weighted=False)


def wlbh(problem: Problem, clock: Clock) -> list[int] | None:
    """Take the largest block that holds the scarcest type, again and again."""
    return _largest_blocks(problem, clock, weighted=True)


RULES_OF_THUMB = {"naive": naive, "lbh": lbh, "wlbh": wlbh}


def starting_plan(problem: Problem, clock: Clock) -> list[int] | None:
    """The best that the rules of thumb find. They may run a little over the time limit."""
    grace, plans = clock.with_grace(), []
    with suppress(OutOfTime):
        for rule in (wlbh, lbh):
            plans.append(rule(problem, grace))
    return best_plan(problem, plans) or naive(problem, grace)


def _with_named_cars(problem: Problem) -> tuple[Bools, Ints]:
    """The cars that must go, and the demand that is left."""
    chosen = problem.must_go()
    return chosen, np.array(problem.demand, dtype=np.int64) - problem.count_by_line(chosen)


def _largest_blocks(problem: Problem, clock: Clock, *, weighted: bool) -> list[int] | None:
    chosen, wanted = _with_named_cars(problem)
    index = np.arange(len(problem.line))
    line = np.maximum(problem.line, 0)
    by_line = np.argsort(problem.line, kind="stable")
    rank = np.empty_like(index)
    rank[by_line] = index
    may_end = problem.may_close()
    next_start = np.append(np.where(problem.coupled, len(index), index), len(index))
    next_start = np.minimum.accumulate(next_start[::-1])[::-1]
    while wanted.any():
        clock.check("following a rule of thumb")
        if wanted.min() < 0:
            return None
        free = (problem.line >= 0) & ~chosen & (wanted[line] > 0)
        # A block that holds a car must start after the like car that would be one too many.
        back = rank - wanted[line]
        surplus = by_line[np.maximum(back, 0)]
        start = np.where((back >= 0) & (problem.line[surplus] == line), surplus + 1, 0)
        start = np.where(free, np.where(problem.linked, start, index), index + 1)
        start = next_start[np.maximum.accumulate(start)]
        size = (index + 1 - start) * may_end
        if weighted:
            critical = free & (line == _scarcest(line[free], wanted))
            size *= np.maximum.accumulate(np.where(critical, index, -1)) >= start
        last = int(size.argmax())
        if size[last] <= 0:
            return None
        block = slice(start[last], last + 1)
        chosen[block] = True
        wanted -= np.bincount(line[block], minlength=len(wanted))
    return np.flatnonzero(chosen).tolist()


def _scarcest(free_lines: Ints, wanted: Ints) -> int:
    """The line with the most demand per free car. Of equals, the one with the lowest car."""
    lines, firsts, counts = np.unique(free_lines, return_index=True, return_counts=True)
    ranked = zip(lines.tolist(), firsts.tolist(), counts.tolist(), strict=True)
    keys = [(Fraction(wanted.item(line), count), -first, line) for line, first, count in ranked]
    return int(max(keys)[2]) if keys else -1
