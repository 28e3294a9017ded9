"""Groups a set of chosen cars into the cheapest blocks."""

from typing import NamedTuple

from railpull._solvers.problem import Problem


class Piece(NamedTuple):
    """A block in terms of the problem's arrays. `end` is 0 for the head and 1 for the rear."""

    cost: int
    tie: int
    end: int
    first: int
    last: int


def cheapest_pieces(problem: Problem, cars: list[int]) -> list[Piece]:
    """Neighbours form one block, or two if pulling one from each end is cheaper."""
    pieces, start = [], 0
    for at, car in enumerate(cars):
        if at + 1 == len(cars) or cars[at + 1] != car + 1 or not problem.linked[car + 1]:
            pieces += _cheapest(problem, cars[start], car)
            start = at + 1
    return pieces


def cost_of(problem: Problem, cars: list[int]) -> int:
    return sum(piece.cost for piece in cheapest_pieces(problem, cars))


def rank_of(problem: Problem, cars: list[int]) -> tuple[int, int]:
    """The cost and the tie-break."""
    pieces = cheapest_pieces(problem, cars)
    tie = sum(piece.tie for piece in pieces) + int(problem.tie.each[cars].sum())
    return sum(piece.cost for piece in pieces), tie


def _cheapest(problem: Problem, first: int, last: int) -> list[Piece]:
    def piece(end: int, low: int, high: int) -> Piece:
        cost, tie = problem.cost, problem.tie
        return Piece(
            cost.opening.item(end, low) + cost.closing.item(end, high),
            tie.opening.item(end, low) + tie.closing.item(end, high),
            end,
            low,
            high,
        )

    ways = [[piece(end, first, last)] for end, reach in enumerate(problem.reach) if reach[first]]
    if len(ways) == 1:
        return ways[0]
    ways += [
        [piece(0, first, cut - 1), piece(1, cut, last)]
        for cut in range(first + 1, last + 1)
        if not problem.coupled[cut]
    ]
    return min(ways, key=lambda way: (sum(p.cost for p in way), sum(p.tie for p in way)))
