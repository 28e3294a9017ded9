"""Lemma 1: a yard sorted by type is a maximum-weight matching problem.

Each type is first priced alone. Where two types touch, taking the last car of one and the first
of the next saves a block. The paper calls a type *leftopen* if it can offer its last car, and
*rightopen* if it can offer its first. Its ten categories say which it can offer, and whether both
at once. A join saves ζ + ζ' - z1: the block, less what each side pays to offer its car. (The
paper has min(ζ, ζ'), which overstates the saving when both sides pay.)
"""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option, joined
from railpull._solvers.problem import HEAD, Problem, Solution, totals_of

_PRESORTED, _AUTO = Option("method", "presorted"), Option("method", "auto")

ALONE, FIRST, LAST, BOTH = (False, False), (True, False), (False, True), (True, True)
Offer = tuple[bool, bool]  # whether a type's first car is taken, and whether its last is

_LEFTOPEN, _EITHER, _EACH = (ALONE, LAST), (ALONE, FIRST, LAST), (ALONE, FIRST, LAST, BOTH)
_OFFERS = {
    **dict.fromkeys(("II", "IV", "VI", "VII"), _LEFTOPEN),  # one vertex, with one edge
    **dict.fromkeys(("III", "IX", "X"), _EITHER),  # one vertex, with two edges
    **dict.fromkeys(("I", "V", "VIII", "spanning"), _EACH),  # two vertices
}


class Take(NamedTuple):
    """The cheapest cars of one type that make an offer."""

    weight: int
    cars: list[int]


def category(pieces: list[int], at_head: bool, wanted: int) -> str:
    """The paper's category of a type that stands on its tracks in pieces of these lengths.

    It has none for a type that fills a track and goes on. Those are "spanning".
    """
    if len(pieces) > 2 or (len(pieces) == 2 and at_head):
        return "spanning"
    if wanted == sum(pieces):
        return "II" if at_head else "I"
    if len(pieces) == 1:
        return "IV" if at_head else "III"
    before, after = pieces
    by_head = 0 if wanted > after else 1 if wanted == after else 2
    return (("V", "VI", "VII") if wanted > before else ("VIII", "IX", "X"))[by_head]


def presorted(problem: Problem) -> Solution:
    _refuse_rules(problem)
    opening, joining = _weights(problem)
    types = _types(problem)
    takes = []
    for pieces, wanted in types:
        kind = category(list(map(len, pieces)), problem.at_head.item(pieces[0].start), wanted)
        offers = {offer: cheapest(pieces, wanted, offer, opening) for offer in _OFFERS[kind]}
        takes.append({offer: take for offer, take in offers.items() if take})
    blocks_saved = [
        opening[after.start] - joining[after.start] if _touch(problem, before, after) else None
        for ([*_, before], _), ([after, *_], _) in pairwise(types)
    ]
    matched = [False, *_best_matching(takes, blocks_saved), False]
    chosen = zip(takes, pairwise(matched), strict=True)
    cars = sorted(car for offers, offer in chosen for car in offers[offer].cars)
    return Solution(cars, totals_of(problem, cars))


def _refuse_rules(problem: Problem) -> None:
    by_age = any(tie_break.each.any() for tie_break in problem.tie_breaks)
    oldest = Message("{oldest}", oldest=Option("prefer", "oldest"))
    refused = [*problem.rules, *([oldest] if by_age else [])]
    if refused:
        raise InputError(
            Message(
                "{presorted} cannot honour {rules}. Use {auto}.",
                presorted=_PRESORTED,
                rules=joined(", ", refused),
                auto=_AUTO,
            )
        )


def _weights(problem: Problem) -> tuple[list[int], list[int]]:
    """Returns the prices of opening and joining by car, with the objectives as their digits."""
    weights = np.zeros((2, len(problem.line)), object)
    for prices in problem.objectives:
        base = 1 + sum(problem.demand) * prices.dearest()
        weights = weights * base + np.array([prices.opening[HEAD], prices.joining], object)
    return list(weights[0]), list(weights[1])


def cheapest(pieces: list[range], wanted: int, offer: Offer, opening: list[int]) -> Take | None:
    """The cheapest `wanted` cars of one type, which include its first or last car if offered.

    Every piece after the first starts at a head, and those between the first and the last are
    interchangeable but for length. So it is enough to try the k longest of them, with or without
    the first piece, and the last piece from its front, from its end, or whole.
    """
    first, last = offer
    *before, final = pieces
    middle = sorted(before[1:], key=len, reverse=True)
    if before:
        starts = [[before[0]]] if first else [[], [before[0]]]
    else:
        starts = [[final[:1]]] if first and last and wanted < len(final) else [[]]
    ways = []
    for start, count in product(starts, range(len(middle) + 1)):
        fronts = [*start, *middle[:count]]
        if not last:
            ways += [_fronts(fronts, wanted), _fronts([*fronts, final], wanted)]
            continue
        size = min(len(final), wanted - len(fronts))  # the longer, the fewer cars ahead
        rest = _fronts(fronts, wanted - size) if size > 0 else None
        if rest is not None:
            ways.append([*rest, final[-size:]])
    takes = [
        Take(sum(opening[block.start] for block in way), [car for block in way for car in block])
        for way in ways
        if way
    ]
    return min(takes, default=None)


def _fronts(pieces: list[range], wanted: int) -> list[range] | None:
    """One block from the front of each piece, with `wanted` cars in all."""
    if not len(pieces) <= wanted <= sum(map(len, pieces)):
        return None
    spare, blocks = wanted - len(pieces), []
    for piece in pieces:
        blocks.append(piece[: 1 + spare])
        spare -= len(blocks[-1]) - 1
    return blocks


def _best_matching(takes: list[dict[Offer, Take]], blocks_saved: list[int | None]) -> list[bool]:
    """Which neighbours are joined, in a matching of the greatest weight.

    Edges only link neighbouring types, so the graph is a chain, and one pass along it does the
    work of the Hungarian method. `both` is what a type loses by serving two edges: nothing for
    two vertices, forbidden for one. For a spanning type it can be any amount, even a gain.
    """

    def pays(at: int, offer: Offer) -> int:
        return takes[at][offer].weight - takes[at][ALONE].weight

    without: tuple[int, list[bool]] = (0, [])  # the best matching so far whose last edge is unused
    with_edge: tuple[int, list[bool]] | None = None
    for at, saved in enumerate(blocks_saved):
        options = []
        if saved is not None and LAST in takes[at] and FIRST in takes[at + 1]:
            leftopen, rightopen = saved - pays(at, LAST), saved - pays(at + 1, FIRST)
            edge = leftopen + rightopen - saved
            options.append((without[0] + edge, [*without[1], True]))
            if with_edge and BOTH in takes[at]:
                both = pays(at, BOTH) - pays(at, FIRST) - pays(at, LAST)
                options.append((with_edge[0] + edge - both, [*with_edge[1], True]))
        weight, edges = max(without, with_edge or without)
        without, with_edge = (weight, [*edges, False]), max(options, default=None)
    return max(without, with_edge or without)[1]


def _touch(problem: Problem, before: range, after: range) -> bool:
    return before.stop == after.start and bool(problem.linked[after.start])


def _types(problem: Problem) -> list[tuple[list[range], int]]:
    """Each ordered type in yard order: its cars track by track, and its demand."""
    types = []
    for line, wanted in enumerate(problem.demand):
        if not wanted:
            continue
        cars = np.flatnonzero(problem.line == line)
        if cars[-1] - cars[0] >= len(cars):
            raise InputError(
                Message(
                    "{presorted} needs a yard sorted by type, and other cars stand between "
                    "those of {line}. Use {auto}.",
                    presorted=_PRESORTED,
                    line=problem.names[line],
                    auto=_AUTO,
                )
            )
        cuts = [int(cars[0]), *cars[1:][problem.at_head[cars[1:]]].tolist(), int(cars[-1]) + 1]
        types.append(([range(*ends) for ends in pairwise(cuts)], wanted))
    return sorted(types, key=lambda kind: kind[0][0].start)
