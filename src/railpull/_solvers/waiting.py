"""Makes a problem send as many overdue cars as it can."""

from dataclasses import replace

import numpy as np

from railpull._solvers.problem import Bools, Prices, Problem

WAITING = "a limit on waiting"


def with_overdue_first(problem: Problem, overdue: Bools) -> Problem:
    """Where units leave a choice, taking few newer cars of their lines becomes a priority."""
    if not (overdue & (problem.line >= 0)).any():
        return problem
    problem = replace(_with_loose_lines_settled(problem, overdue), rules=(*problem.rules, WAITING))
    in_open_line = _in_line_with_open_unit(problem)
    if not (in_open_line & overdue).any():
        return problem
    newer = Prices.by_car((in_open_line & ~overdue).astype(np.int64), len(problem.reach))
    return replace(problem, priorities=(newer,))


def with_units_of(problem: Problem, cars: list[int], overdue: Bools) -> Problem:
    """Just the units among these cars go, which leaves no choice in how many overdue cars do."""
    chosen = np.isin(np.arange(len(problem.line)), cars)
    decided = problem.in_unit()
    decided[problem.real :] = True
    settled = _narrowed(problem, go=decided & chosen, stay=decided & ~chosen)
    return _with_loose_lines_settled(settled, np.pad(overdue, (0, len(chosen) - len(overdue))))


def _with_loose_lines_settled(problem: Problem, overdue: Bools) -> Problem:
    """In a line with no unit to decide on, either only overdue cars go, or all of them do."""
    must_go = problem.must_go()
    free = (problem.line >= 0) & ~must_go & ~_in_line_with_open_unit(problem)
    wanted = problem.demand - problem.count_by_line(must_go)
    too_many = (problem.count_by_line(free & overdue) > wanted)[problem.line]
    return _narrowed(problem, go=free & overdue & ~too_many, stay=free & ~overdue & too_many)


def _narrowed(problem: Problem, *, go: Bools, stay: Bools) -> Problem:
    linked = problem.linked & ~stay & ~np.roll(stay, 1)
    return replace(
        problem,
        line=np.where(stay, -1, problem.line),
        linked=linked,
        coupled=problem.coupled & linked,
        named=problem.named | go,
    )


def _in_line_with_open_unit(problem: Problem) -> Bools:
    """A unit that may go or stay has a car of this car's line."""
    return np.isin(problem.line, problem.line[problem.in_unit() & ~problem.must_go()])
