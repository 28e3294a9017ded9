"""What matters more than the cost: sending the most ordered cars, and the most urgent ones."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.pricing import supply
from railpull._solvers.problem import Bools, Prices, Problem


def as_partial(problem: Problem) -> Problem:
    """Cutting the demand to the supply is enough, except that coupled units may not add up to it.

    Their lines get stand-in cars, and the first priority is to take few of those.
    """
    demand = list(map(min, problem.demand, supply(problem)))
    lines_with_units = np.unique(problem.line[problem.in_unit()]).tolist()
    stand_ins = [line for line in lines_with_units for _ in range(demand[line])]
    if not stand_ins:
        return replace(problem, demand=demand)

    def padded(by_car: NDArray[Any], value: int = 0) -> NDArray[Any]:
        padding = np.full((*by_car.shape[:-1], len(stand_ins)), value, by_car.dtype)
        return np.concatenate([by_car, padding], axis=-1)

    def free_for_stand_ins(objectives: tuple[Prices, ...]) -> tuple[Prices, ...]:
        return tuple(Prices(*map(padded, prices)) for prices in objectives)

    missing = Prices.by_car(padded(np.zeros_like(problem.line), 1), len(problem.reach))
    return replace(
        problem,
        demand=demand,
        line=np.append(problem.line, stand_ins),
        at_head=padded(problem.at_head),
        linked=padded(problem.linked),
        coupled=padded(problem.coupled),
        named=padded(problem.named),
        reach=padded(problem.reach, True),
        priorities=(missing, *free_for_stand_ins(problem.priorities)),
        costs=free_for_stand_ins(problem.costs),
        tie_breaks=free_for_stand_ins(problem.tie_breaks),
    )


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
