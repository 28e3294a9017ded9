"""Counts the steps of switch lists, beside the blocks pulled one at a time, the plain procedure,
and the fewest steps that exhaustive search finds."""

import random
import statistics
import sys
from collections import Counter
from pathlib import Path

from railpull import Order, Plan, Rules, Yard, solve
from railpull._generate.scenarios import generate

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from shunting import destinations_of, fewest_steps, plain_steps

YARDS, SMALL_YARDS = 100, 100


def one_at_a_time(plan: Plan) -> int:
    """Each move is a pick, and a set for the cars that are sent and for those that are not."""
    return sum(1 + (move.sent > 0) + (move.sent < len(move.cars)) for move in plan.moves)


def spread(order: dict, destinations: int, rng: random.Random) -> Order:
    parts: dict[str, Counter] = {f"Hall {at}": Counter() for at in range(destinations)}
    for kind in Counter(order).elements():
        parts[rng.choice(list(parts))][kind] += 1
    return Order.by_destination(parts)


def default_yards(lead: int | None, destinations: int) -> None:
    plans = []
    for seed in range(YARDS):
        tracks, order = generate("default", seed=seed)
        order = spread(order, destinations, random.Random(seed))
        plans.append(solve(Yard.from_types(tracks), order, rules=Rules(lead_cars=lead)))
    ours = statistics.mean(len(plan.steps) for plan in plans)
    plain = statistics.mean(plain_steps(plan, destinations_of(plan)) for plan in plans)
    single = f"{statistics.mean(map(one_at_a_time, plans)):.1f}" if destinations == 1 else ""
    print(f"| {lead or 'none'} | {destinations} | {ours:.1f} | {plain:.1f} | {single} |")


def small_yards(lead: int, destinations: int) -> None:
    rng, counts = random.Random(lead), []
    while len(counts) < SMALL_YARDS:
        tracks = [rng.choices("AB0", k=5) for _ in range(3)]
        cars = [kind for track in tracks for kind in track if kind != "0"]
        if len(cars) >= 6:
            order = spread(Counter(rng.sample(cars, 6)), destinations, rng)
            plan = solve(Yard.from_types(tracks), order, rules=Rules(lead_cars=lead))
            goes_to = destinations_of(plan)
            counts.append(
                (len(plan.steps), plain_steps(plan, goes_to), fewest_steps(plan, goes_to))
            )
    ours, plain, fewest = (statistics.mean(column) for column in zip(*counts, strict=True))
    gaps = [own - best for own, _, best in counts]
    print(
        f"| {lead} | {destinations} | {ours:.2f} | {fewest:.2f} | {plain:.2f} "
        f"| {gaps.count(0) / len(gaps):.0%} | {max(gaps)} |"
    )


def main() -> None:
    print("| lead | destinations | steps | plain procedure | one block at a time |")
    for lead, destinations in ((None, 1), (15, 1), (8, 1), (None, 3), (15, 3)):
        default_yards(lead, destinations)
    print(
        "\n| lead | destinations | steps | fewest | plain procedure | at the fewest | worst gap |"
    )
    for lead, destinations in ((3, 1), (4, 1), (3, 2), (4, 2)):
        small_yards(lead, destinations)


if __name__ == "__main__":
    main()
