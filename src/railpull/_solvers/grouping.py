"""Groups a set of chosen cars into the best blocks, and adds up their prices."""

from typing import NamedTuple

from railpull._solvers.problem import HEAD, REAR, Problem, Totals


class Block(NamedTuple):
    """The cars from `first` to `last`, by their index in the problem's arrays."""

    first: int
    last: int
    end: int


def best_blocks(problem: Problem, cars: list[int]) -> list[Block]:
    """Neighbours form one block, or two if pulling one from each end is better."""
    blocks, start = [], 0
    for at, car in enumerate(cars):
        if at + 1 == len(cars) or cars[at + 1] != car + 1 or not problem.linked[car + 1]:
            blocks += _best_way(problem, cars[start], car)
            start = at + 1
    return blocks


def best_plan(problem: Problem, plans: list[list[int] | None]) -> list[int] | None:
    found = [cars for cars in plans if cars is not None]
    return min(found, key=lambda cars: totals_of(problem, cars), default=None)


def totals_of(problem: Problem, cars: list[int]) -> Totals:
    return totals_of_blocks(problem, best_blocks(problem, cars))


def totals_of_blocks(problem: Problem, blocks: list[Block]) -> Totals:
    totals = []
    for opening, closing, each in problem.objectives:
        total = 0
        for first, last, end in blocks:
            total += opening.item(end, first) + closing.item(end, last)
            total += sum(each[first : last + 1].tolist())
        totals.append(total)
    return tuple(totals)


def _best_way(problem: Problem, first: int, last: int) -> list[Block]:
    if len(problem.reach) == 1 or not problem.reach[REAR, first]:
        return [Block(first, last, HEAD)]
    if not problem.reach[HEAD, first]:
        return [Block(first, last, REAR)]
    ways = [[Block(first, last, end)] for end in (HEAD, REAR)]
    ways += [
        [Block(first, cut - 1, HEAD), Block(cut, last, REAR)]
        for cut in range(first + 1, last + 1)
        if not problem.coupled[cut]
    ]
    return min(ways, key=lambda way: totals_of_blocks(problem, way))
