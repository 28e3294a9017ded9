"""The paper's model (1)-(6), extended to the yard rules, on HiGHS.

x says that a car is pulled, and y that a block opens with it. The paper's y carries the price;
here the price is its coefficient. Rules add a second x for the rear end, and a z like y for
where a block closes.
"""

import numpy as np

from railpull._solvers.clock import Clock
from railpull._solvers.grouping import cheapest_pieces, cost_of
from railpull._solvers.highs import Program, minimise
from railpull._solvers.problem import IMPOSSIBLE, Floats, Ints, Prices, Problem, Solution


class _Model:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.end, self.car = (problem.reach & (problem.line >= 0)).nonzero()
        count = len(self.car)
        x = np.arange(count)
        self.joined = problem.linked[self.car]  # then the x before it is its neighbour's
        self.goes_on = np.append(self.joined[1:], False)
        closing = problem.cost.closing + problem.tie.closing
        self.closes = x[closing[self.end, self.car] > 0]
        self.program = program = Program(np.arange(2 * count + len(self.closes)) < count)

        rows = program.add_rows(len(problem.demand), problem.demand, problem.demand)
        program.put(rows[problem.line[self.car]], x, 1)

        rows = program.add_rows(count, 0, np.inf)
        program.put(rows, count + x, 1)
        program.put(rows, x, -1)
        program.put(rows[self.joined], x[self.joined] - 1, 1)

        rows = program.add_rows(len(self.closes), 0, np.inf)
        inner = self.goes_on[self.closes]
        program.put(rows, 2 * count + np.arange(len(rows)), 1)
        program.put(rows, self.closes, -1)
        program.put(rows[inner], self.closes[inner] + 1, 1)

        coupled = x[problem.coupled[self.car]]
        rows = program.add_rows(len(coupled), 0, 0)
        program.put(rows, coupled, 1)
        program.put(rows, coupled - 1, -1)

        limited = (problem.named | (problem.reach.sum(axis=0) > 1))[self.car]
        cars, which = np.unique(self.car[limited], return_inverse=True)
        program.put(program.add_rows(len(cars), problem.named[cars], 1)[which], x[limited], 1)

    def objective(self, prices: Prices) -> Ints:
        at = self.end, self.car
        parts = prices.each[self.car], prices.opening[at], prices.closing[at][self.closes]
        return np.concatenate(parts)

    def values(self, cars: list[int]) -> Floats:
        pulled = np.zeros(self.problem.reach.shape)
        for piece in cheapest_pieces(self.problem, cars):
            pulled[piece.end, piece.first : piece.last + 1] = 1
        x = pulled[self.end, self.car]
        opens = x * (1 - self.joined * np.roll(x, 1))
        closes = x * (1 - self.goes_on * np.roll(x, -1))
        return np.concatenate([x, opens, closes[self.closes]])

    def cars(self, values: Floats) -> list[int]:
        return sorted(self.car[values[: len(self.car)] > 0.5].tolist())


def mip(problem: Problem, known: Solution, clock: Clock) -> Solution:
    """Proves the least cost, and then spends what time is left on the tie-break."""
    model = _Model(problem)
    cost, tie = model.objective(problem.cost), model.objective(problem.tie)
    cars, bound = known.cars, known.bound or 0
    if cars is None or cost_of(problem, cars) > bound:
        start = model.values(cars) if cars else None
        # A plan that meets a bound proved earlier needs no more proof.
        found = minimise(model.program, cost, start, clock, enough=bound)
        if found.bound is None:
            return IMPOSSIBLE
        bound = max(bound, found.bound)
        if found.values is None:
            return Solution(None, bound)
        cars = model.cars(found.values)
    least = cost_of(problem, cars)
    if least <= bound and tie @ model.values(cars) > 0 and clock.left():
        paid = cost.nonzero()[0]
        model.program.put(model.program.add_rows(1, 0, least + 0.5), paid, cost[paid])
        tied = minimise(model.program, tie, model.values(cars), clock).values
        if tied is not None and cost_of(problem, model.cars(tied)) <= least:
            cars = model.cars(tied)
    return Solution(cars, min(least, bound))
