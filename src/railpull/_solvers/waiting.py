"""Makes a problem send as many overdue cars as it can."""

from dataclasses import replace

import numpy as np

from railpull._solvers.problem import Bools, Prices, Problem


def with_overdue_first(problem: Problem, overdue: Bools) -> Problem:
    """Where units leave a choice, each newer car of their lines is dearer than any whole plan."""
    if not (overdue & (problem.line >= 0)).any():
        return problem
    problem = _with_loose_lines_settled(problem, overdue)
    in_open_line = np.isin(problem.line, problem.line[_in_open_unit(problem)])
    newer = in_open_line & ~overdue
    cost = problem.cost._replace(each=newer * (problem.cost_ceiling() + 1))
    return replace(problem, cost=cost, rules=(*problem.rules, "a limit on waiting"))


def without_costs(problem: Problem) -> Problem:
    """Only the cars sent and the overdue ones among them count."""
    real = np.arange(len(problem.line)) < problem.real
    nothing = Prices._make(map(np.zeros_like, problem.cost))
    cost = nothing._replace(
        opening=nothing.opening + ~real * (sum(problem.demand) + 1),
        each=np.sign(problem.cost.each),
    )
    return replace(problem, cost=cost, tie=nothing)


def with_units_of(problem: Problem, cars: list[int]) -> Problem:
    """Just the units among these cars go. That leaves no choice in how many overdue cars do."""
    chosen = np.isin(np.arange(len(problem.line)), cars)
    decided = _in_open_unit(problem)
    decided[problem.real :] = True
    settled = _narrowed(problem, must_go=decided & chosen, must_stay=decided & ~chosen)
    return _with_loose_lines_settled(settled, problem.cost.each == 0)


def _with_loose_lines_settled(problem: Problem, overdue: Bools) -> Problem:
    """In a line with no unit to decide on, either only overdue cars go, or all of them do."""
    line, lines = problem.line, len(problem.demand)
    named = _with_their_units(problem, problem.named)
    free = (line >= 0) & ~named & ~np.isin(line, line[_in_open_unit(problem)])
    wanted = problem.demand - np.bincount(line[named], minlength=lines)
    enough = (np.bincount(line[free & overdue], minlength=lines) > wanted)[line]
    return _narrowed(problem, must_go=free & overdue & ~enough, must_stay=free & ~overdue & enough)


def _narrowed(problem: Problem, *, must_go: Bools, must_stay: Bools) -> Problem:
    linked = problem.linked & ~must_stay & ~np.roll(must_stay, 1)
    return replace(
        problem,
        line=np.where(must_stay, -1, problem.line),
        linked=linked,
        coupled=problem.coupled & linked,
        named=problem.named | must_go,
    )


def _in_open_unit(problem: Problem) -> Bools:
    """The car is in a unit that may go or stay."""
    in_unit = problem.coupled | np.roll(problem.coupled, -1)
    return in_unit & ~_with_their_units(problem, problem.named)


def _with_their_units(problem: Problem, cars: Bools) -> Bools:
    unit = (~problem.coupled).cumsum()
    return np.isin(unit, unit[cars])
