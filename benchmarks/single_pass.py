"""Compares LBH and WLBH as the paper defines them with versions that make a single pass.

python benchmarks/single_pass.py [YARDS]

In a single pass each candidate block starts where the one before it ended, so the pass can miss the
largest block. docs/paper.md uses the mean gaps to the optimum that this prints.
"""

import statistics
import sys
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from railpull import Yard, solve
from railpull._generate.scenarios import generate

Place = tuple[int, int]  # a track and a position, both from 0


def candidates(cars: dict[Place, int], wanted: Counter[int]) -> Iterator[list[Place]]:
    """Extends a block while the order has room, and starts the next with the car that had none."""
    block: list[Place] = []
    left = wanted.copy()
    for (track, at), kind in cars.items():
        if block and (block[-1] != (track, at - 1) or not left[kind]):
            yield block
            block, left = [], wanted.copy()
        if left[kind]:
            block.append((track, at))
            left[kind] -= 1
    yield block


def single_pass_cost(tracks: list[list[int]], order: dict[int, int], *, weighted: bool) -> int:
    cars = {(track, at): kind for track, row in enumerate(tracks) for at, kind in enumerate(row)}
    wanted, taken = Counter(order), set()
    while wanted.total():
        blocks = list(candidates(cars, wanted))
        if weighted:
            supply = Counter(cars.values())
            critical = max(supply, key=lambda kind: Fraction(wanted[kind], supply[kind]))
            blocks = [block for block in blocks if critical in map(cars.get, block)]
        for place in max(blocks, key=len):
            wanted[cars.pop(place)] -= 1
            taken.add(place)
    return sum(2 if at else 1 for track, at in taken if (track, at - 1) not in taken)


def with_interval(gaps: tuple[float, ...]) -> str:
    margin = 1.96 * statistics.stdev(gaps) / len(gaps) ** 0.5
    return f"{statistics.mean(gaps):.1f} ± {margin:.1f}"


def main(yards: int) -> None:
    print("| scenario | rule | as defined | single pass |\n|---|---|--:|--:|")
    for scenario in ("default", "random"):
        gaps: dict[str, list[tuple[float, float]]] = {"lbh": [], "wlbh": []}
        for number in range(yards):
            tracks, order = generate(scenario, instance=number)
            yard = Yard.from_types(tracks)
            optimum = solve(yard, order, prefer="none").cost
            for rule, pairs in gaps.items():
                defined = solve(yard, order, method=rule).cost
                single = single_pass_cost(tracks, order, weighted=rule == "wlbh")
                pairs.append((100 * (defined / optimum - 1), 100 * (single / optimum - 1)))
        for rule, pairs in gaps.items():
            cells = map(with_interval, zip(*pairs, strict=True))
            print(f"| {scenario} | {rule.upper()} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
