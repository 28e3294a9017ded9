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
    return rank_of(problem, cars)[0]


def rank_of(problem: Problem, cars: list[int]) -> tuple[int, int]:
    """The cost and the tie-break."""
    pieces = cheapest_pieces(problem, cars)
    tie = sum(piece.tie for piece in pieces) + int(problem.tie.each[cars].sum())
    return sum(piece.cost for piece in pieces) + int(problem.cost.each[cars].sum()), tie


def _cheapest(problem: Problem, first: int, last: int) -> list[Piece]:
    if len(problem.reach) == 1 or not problem.reach[1, first]:
        return [_piece(problem, 0, first, last)]
    if not problem.reach[0, first]:
        return [_piece(problem, 1, first, last)]
    ways = [[_piece(problem, end, first, last)] for end in (0, 1)]
    ways += [
        [_piece(problem, 0, first, cut - 1), _piece(problem, 1, cut, last)]
        for cut in range(first + 1, last + 1)
        if not problem.coupled[cut]
    ]
    return min(ways, key=lambda way: (sum(p.cost for p in way), sum(p.tie for p in way)))


def _piece(problem: Problem, end: int, first: int, last: int) -> Piece:
    cost, tie = problem.cost, problem.tie
    price = cost.opening.item(end, first) + cost.closing.item(end, last)
    return Piece(
        price, tie.opening.item(end, first) + tie.closing.item(end, last), end, first, last
    )
