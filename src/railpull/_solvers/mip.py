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
    `closes` is like it, and exists only where closing a block has a price. `joins` says that a car
    is in one block with the car before it, and exists only where that has a price.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.program = problem, Program()
        self.end, self.car = (problem.reach & (problem.line >= 0)).nonzero()
        self.follows = problem.linked[self.car]  # the variable before is the neighbour's
        self.is_followed = np.append(self.follows[1:], False)
        closing = np.any([prices.closing > 0 for prices in problem.objectives], axis=0)
        joining = np.any([prices.joining > 0 for prices in problem.objectives], axis=0)
        self.pulled = self.program.add_columns(len(self.car), whole=True)
        self.pays_to_close = self.pulled[closing[self.end, self.car]]
        self.pays_to_join = self.pulled[joining[self.car] & self.follows]
        self.opens = self.program.add_columns(len(self.car), whole=False)
        self.closes = self.program.add_columns(len(self.pays_to_close), whole=False)
        self.joins = self.program.add_columns(len(self.pays_to_join), whole=True)
        self._meet_the_demand()
        self._open_blocks()
        self._close_blocks()
        self._join_only_pulled_cars()
        self._keep_units_whole()
        self._pull_each_car_once()

    def _meet_the_demand(self) -> None:
        """Each order line gets exactly its quantity."""
        demand = self.problem.demand
        rows = self.program.add_rows(len(demand), demand, demand)
        if self.problem.overlaps:
            self._deal_out_cars(rows)
        else:
            self.program.put(rows[self.problem.line[self.car]], self.pulled, 1)

    def _deal_out_cars(self, line_rows: Ints) -> None:
        """Cars that can serve the same lines form a pool, which is dealt out among those lines.

        The amounts need not be whole, since a matching that fits in fractions fits in whole cars.
        Only a unit that could be parted needs more, and each of its cars is a pool of its own.
        """
        problem, program = self.problem, self.program
        lines_of = problem.lines_of
        is_alone = problem.in_unit() & problem.has_units_to_share_out()
        pool_of_car = np.where(is_alone, len(lines_of) + np.arange(len(is_alone)), problem.line)
        _, firsts, pool = np.unique(pool_of_car[self.car], return_index=True, return_inverse=True)
        pool_rows = program.add_rows(len(firsts), 0, 0)
        program.put(pool_rows[pool], self.pulled, 1)
        amounts = {}  # by the first car of a pool: the variables for its lines
        for row, car in zip(pool_rows.tolist(), self.car[firsts].tolist(), strict=True):
            lines = list(lines_of[problem.line[car]])
            most = np.take(problem.demand, lines)
            amounts[car] = program.add_columns(len(lines), whole=is_alone[car], most=most)
            program.put(row, amounts[car], -1)
            program.put(line_rows[lines], amounts[car], 1)
        for car in (is_alone & problem.coupled).nonzero()[0].tolist():
            # Each destination gets this car if and only if it gets the one before.
            rows = program.add_rows(max(problem.destination) + 1, 0, 0)
            for one, sign in ((car, 1), (car - 1, -1)):
                destinations = np.take(problem.destination, lines_of[problem.line[one]])
                program.put(rows[destinations], amounts[one], sign)

    def _open_blocks(self) -> None:
        """A block opens with a pulled car, unless that is joined to the car before it."""
        joined = self.pulled - 1
        joined[self.pays_to_join] = self.joins
        rows = self.program.add_rows(len(self.opens), 0, np.inf)
        self.program.put(rows, self.opens, 1)
        self.program.put(rows, self.pulled, -1)
        self.program.put(rows[self.follows], joined[self.follows], 1)

    def _close_blocks(self) -> None:
        """A block closes with a pulled car, unless that is joined to the car after it."""
        joined = self.pulled + 1
        joined[self.pays_to_join - 1] = self.joins
        rows = self.program.add_rows(len(self.closes), 0, np.inf)
        is_followed = self.is_followed[self.pays_to_close]
        self.program.put(rows, self.closes, 1)
        self.program.put(rows, self.pays_to_close, -1)
        self.program.put(rows[is_followed], joined[self.pays_to_close[is_followed]], 1)

    def _join_only_pulled_cars(self) -> None:
        for pulled in (self.pays_to_join - 1, self.pays_to_join):
            rows = self.program.add_rows(len(self.joins), 0, np.inf)
            self.program.put(rows, pulled, 1)
            self.program.put(rows, self.joins, -1)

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
        closing = prices.closing[at][self.pays_to_close]
        joining = prices.joining[self.car[self.pays_to_join]]
        return np.concatenate([prices.each[self.car], prices.opening[at], closing, joining])

    def values(self, cars: list[int]) -> Floats:
        by_end = np.zeros(self.problem.reach.shape)
        for block in best_blocks(self.problem, cars):
            by_end[block.end, block.first : block.last + 1] = 1
        pulled = by_end[self.end, self.car]
        opens = pulled * (1 - self.follows * np.roll(pulled, 1))
        closes = pulled * (1 - self.is_followed * np.roll(pulled, -1))
        joins = (pulled - opens)[self.pays_to_join]
        return np.concatenate([pulled, opens, closes[self.pays_to_close], joins])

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
