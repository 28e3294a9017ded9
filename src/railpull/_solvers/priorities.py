"""What matters more than the cost: sending the most ordered cars, and the most urgent ones.

Most lines are simple, since any of their cars can take the place of another. Counting then settles
both questions. Only where units or overlapping lines leave a choice do they become objectives.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.pricing import supply
from railpull._solvers.problem import Bools, Prices, Problem


def as_partial(problem: Problem) -> Problem:
    """Cuts the demand to the supply, so that the problem sends as many cars as it can.

    Lines with units or overlaps may still fall short. They get stand-in cars, and the first
    priority is to take few of those.
    """
    demand = list(map(min, problem.demand, supply(problem)))
    stand_ins = [
        line for line in _tangled_lines(problem, problem.in_unit()) for _ in range(demand[line])
    ]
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


def with_urgent_first(problem: Problem, urgent: Bools) -> Problem:
    """Makes the problem send as many urgent cars as it can."""
    if not (urgent & (problem.line >= 0)).any():
        return problem
    problem = replace(
        _with_loose_lines_settled(problem, urgent), rules=(*problem.rules, "cars that go first")
    )
    in_open_line = _in_open_line(problem)
    if not (in_open_line & urgent).any():
        return problem
    others = Prices.by_car((in_open_line & ~urgent).astype(np.int64), len(problem.reach))
    return replace(problem, priorities=(others,))


def as_urgent_as(problem: Problem, cars: list[int], urgent: Bools) -> Problem:
    """Returns a problem in which every plan sends as many urgent cars as these cars include.

    Just their units go, and cars that can serve the same lines become one plain line.
    """
    if problem.overlaps:
        counts = np.bincount(problem.line[cars], minlength=len(problem.lines_of) - 1)
        problem = replace(problem, demand=counts.tolist(), overlaps=(), destination=())
    chosen = np.isin(np.arange(len(problem.line)), cars)
    decided = problem.in_unit()
    decided[problem.real :] = True
    settled = problem.narrowed(go=decided & chosen, stay=decided & ~chosen)
    return _with_loose_lines_settled(settled, np.pad(urgent, (0, len(chosen) - len(urgent))))


def _with_loose_lines_settled(problem: Problem, urgent: Bools) -> Problem:
    """In a line that is not open, either only urgent cars go, or all of them do."""
    must_go = problem.must_go()
    free = (problem.line >= 0) & ~must_go & ~_in_open_line(problem)
    wanted = problem.demand - problem.count_by_line(must_go)
    too_many = (problem.count_by_line(free & urgent) > wanted).take(problem.line, mode="clip")
    return problem.narrowed(go=free & urgent & ~too_many, stay=free & ~urgent & too_many)


def _in_open_line(problem: Problem) -> Bools:
    """Returns the cars whose line overlaps another, or has a unit that may go or stay."""
    lines = _tangled_lines(problem, problem.in_unit() & ~problem.must_go())
    return np.isin(problem.line, lines) | (problem.line >= len(problem.demand))


def _tangled_lines(problem: Problem, in_unit: Bools) -> list[int]:
    """Returns the lines that overlap another, and those of these cars."""
    with_units = np.flatnonzero(problem.count_by_line(in_unit)).tolist()
    return sorted(set(with_units).union(*problem.overlaps))
