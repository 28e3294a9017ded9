"""The paper's examples, and the rules of thumb as its section 4 describes them."""

from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given
from oracle import plain_cases

from railpull import Yard, solve

FIGURE_1 = [[0, 1, 2, 1, 0, 3], [0, 1, 1, 1, 0, 2, 2, 3], [0, 1, 1, 2, 2, 0]], (3, 2, 1)
FIGURE_3 = [[1, 1, 2, 2, 3, 3], [3, 3, 3, 4, 4]], (1, 2, 2, 1)
FIGURE_4 = [[0, 1, 0, 1, 0, 1], [1, 1, 1]], (3,)
FIGURE_5 = [[0, 1, 1, 1, 1, 2, 0, 2], [0, 2] * 4, *[[2, 1, 2, 1, 2, 0, 0, 0]] * 2], (4, 6)
BURIED_FIRST = [[0, 1, 1], [1, 1]], (2,)


def plan_for(example, method):
    tracks, wanted = example
    return solve(Yard.from_types(tracks), dict(enumerate(wanted, 1)), method=method)


def numbers(plan):
    """The cars as the paper numbers them: from 1, through all tracks."""
    tracks = plan.yard.tracks
    return sorted(
        sum(len(track.cars) for track in tracks[: int(block.track) - 1]) + at
        for block in plan.blocks
        for at in range(block.first, block.last + 1)
    )


@pytest.mark.parametrize("method", ["auto", "sweep", "branch", "mip"])
@pytest.mark.parametrize(
    ("example", "cost"),
    [(FIGURE_1, 4), (FIGURE_3, 4), (FIGURE_4, 1), (FIGURE_5, 2), (BURIED_FIRST, 1)],
)
def test_exact_methods_prove_the_papers_optima(method, example, cost):
    plan = plan_for(example, method)
    assert (plan.cost, plan.lower_bound, plan.status) == (cost, cost, "optimal")


@pytest.mark.parametrize(
    ("example", "method", "cost", "cars"),
    [
        (FIGURE_1, "naive", 8, [2, 3, 4, 6, 8, 12]),
        (FIGURE_1, "lbh", 6, [2, 6, 16, 17, 18, 19]),
        (FIGURE_1, "wlbh", 4, [8, 9, 10, 12, 13, 14]),
        (FIGURE_4, "naive", 6, [2, 4, 6]),
        (FIGURE_5, "lbh", 12, [2, 3, 4, 5, 6, 8, 10, 12, 14, 16]),
        (BURIED_FIRST, "lbh", 2, [2, 3]),
    ],
)
def test_rules_of_thumb_take_the_papers_cars_and_claim_no_proof(example, method, cost, cars):
    plan = plan_for(example, method)
    assert (plan.cost, numbers(plan), plan.status) == (cost, cars, "feasible")


def by_the_book(yard, order, method):
    row = [(track.name, car.type) for track in yard.tracks for car in track.cars]
    wanted, chosen = +Counter(order), set()
    while wanted:
        free = [at for at, (_, kind) in enumerate(row) if at not in chosen and wanted[kind]]
        blocks = [
            range(first, last + 1)
            for first in free
            for last in free
            if first <= last
            and row[first][0] == row[last][0]
            and chosen.isdisjoint(range(first, last))
            and Counter(kind for _, kind in row[first : last + 1]) <= wanted
        ]
        if method == "wlbh":
            left = Counter(row[at][1] for at in free)  # in the order of each type's lowest car
            critical = max(left, key=lambda kind: Fraction(wanted[kind], left[kind]))
            blocks = [block for block in blocks if any(row[at][1] == critical for at in block)]
        block = blocks[0] if method == "naive" else max(blocks, key=len)
        chosen.update(block)
        wanted -= Counter(row[at][1] for at in block)
    return sorted(at + 1 for at in chosen)


@pytest.mark.parametrize("method", ["naive", "lbh", "wlbh"])
@given(plain_cases(most=20))
def test_rules_of_thumb_follow_their_description_ties_included(method, case):
    yard, order, _ = case
    assert numbers(solve(yard, order, method=method)) == by_the_book(yard, order, method)
