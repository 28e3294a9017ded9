"""Makes a problem send as many of the ordered cars as it can."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.pricing import supply
from railpull._solvers.problem import Prices, Problem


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
