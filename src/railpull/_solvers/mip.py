"""The paper's model (1)-(6), extended to the yard rules, on HiGHS."""

import numpy as np

from railpull._solvers.clock import Clock
from railpull._solvers.highs import LARGEST_COEFFICIENT, Program, minimise
from railpull._solvers.problem import (
    IMPOSSIBLE,
    Floats,
    Ints,
    Prices,
    Problem,
    Solution,
    best_blocks,
    best_plan,
    totals_of,
)


class _Model:
    """A car has variables for each end that it can be pulled from.

    `pulled` is the paper's x. `opens` is its y, but the price is the coefficient, not the value.
    `closes` is like it, and exists only where closing a block has a price.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.end, self.car = (problem.reach & (problem.line >= 0)).nonzero()
        self.follows = problem.linked[self.car]  # the variable before is the neighbour's
        self.is_followed = np.append(self.follows[1:], False)
        closing = np.any([prices.closing > 0 for prices in problem.objectives], axis=0)
        self.pulled = np.arange(len(self.car))
        self.pays_to_close = self.pulled[closing[self.end, self.car]]
        self.opens = len(self.car) + self.pulled
        self.closes = 2 * len(self.car) + np.arange(len(self.pays_to_close))
        self.program = Program(np.arange(2 * len(self.car) + len(self.closes)) < len(self.car))
        self._meet_the_demand()
        self._open_blocks()
        self._close_blocks()
        self._keep_units_whole()
        self._pull_each_car_once()

    def _meet_the_demand(self) -> None:
        """Each order line gets exactly its quantity."""
        demand = self.problem.demand
        rows = self.program.add_rows(len(demand), demand, demand)
        self.program.put(rows[self.problem.line[self.car]], self.pulled, 1)

    def _open_blocks(self) -> None:
        """A block opens with a pulled car, unless the car before it is pulled too."""
        rows = self.program.add_rows(len(self.opens), 0, np.inf)
        self.program.put(rows, self.opens, 1)
        self.program.put(rows, self.pulled, -1)
        self.program.put(rows[self.follows], self.pulled[self.follows] - 1, 1)

    def _close_blocks(self) -> None:
        """A block closes with a pulled car, unless the car after it is pulled too."""
        rows = self.program.add_rows(len(self.closes), 0, np.inf)
        is_followed = self.is_followed[self.pays_to_close]
        self.program.put(rows, self.closes, 1)
        self.program.put(rows, self.pays_to_close, -1)
        self.program.put(rows[is_followed], self.pays_to_close[is_followed] + 1, 1)

    def _keep_units_whole(self) -> None:
        """A coupled car is pulled if and only if the car before it is."""
        coupled = self.pulled[self.problem.coupled[self.car]]
        rows = self.program.add_rows(len(coupled), 0, 0)
        self.program.put(rows, coupled, 1)
        self.program.put(rows, coupled - 1, -1)

    def _pull_each_car_once(self) -> None:
        """No car is pulled from both ends, and a named car is pulled from one."""
        named = self.problem.named
        limited = (named | (self.problem.reach.sum(axis=0) > 1))[self.car]
        cars, which = np.unique(self.car[limited], return_inverse=True)
        rows = self.program.add_rows(len(cars), named[cars], 1)
        self.program.put(rows[which], self.pulled[limited], 1)

    def settle(self, objective: Ints, total: int) -> None:
        """No plan is worse than this in the objective."""
        paid = objective.nonzero()[0]
        self.program.put(self.program.add_rows(1, 0, total + 0.5), paid, objective[paid])

    def objective(self, prices: Prices) -> Ints:
        at = self.end, self.car
        parts = prices.each[self.car], prices.opening[at], prices.closing[at][self.pays_to_close]
        return np.concatenate(parts)

    def values(self, cars: list[int]) -> Floats:
        by_end = np.zeros(self.problem.reach.shape)
        for block in best_blocks(self.problem, cars):
            by_end[block.end, block.first : block.last + 1] = 1
        pulled = by_end[self.end, self.car]
        opens = pulled * (1 - self.follows * np.roll(pulled, 1))
        closes = pulled * (1 - self.is_followed * np.roll(pulled, -1))
        return np.concatenate([pulled, opens, closes[self.pays_to_close]])

    def cars(self, values: Floats) -> list[int]:
        return sorted(self.car[values[self.pulled] > 0.5].tolist())


def mip(problem: Problem, known: Solution, clock: Clock) -> Solution:
    """Proves one objective after another, as far as time and HiGHS's precision go."""
    model, cars, bound = _Model(problem), known.cars, list(known.bound or ())
    for level, prices in enumerate(problem.objectives):
        if prices.dearest() > LARGEST_COEFFICIENT:
            break
        objective = model.objective(prices)
        bound += [0] * (level + 1 - len(bound))
        if cars is None or totals_of(problem, cars)[level] > bound[level]:
            start = None if cars is None else model.values(cars)
            found = minimise(model.program, objective, start, clock, enough=bound[level])
            if found.bound is None:
                return IMPOSSIBLE
            bound[level] = max(bound[level], found.bound)
            plans = [cars, None if found.values is None else model.cars(found.values)]
            cars = best_plan(problem, plans)
        if cars is None or totals_of(problem, cars)[level] > bound[level]:
            break
        model.settle(objective, bound[level])
    return Solution(cars, tuple(bound))
