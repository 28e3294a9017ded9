"""The random yards and orders of section 5.1 of the paper. Types are numbers from 1."""

import random
from collections import Counter
from collections.abc import Sequence
from statistics import NormalDist
from typing import TypeVar

T = TypeVar("T")

SCENARIOS = ("default", "random", "sorted")
TRACKS, CARS_PER_TRACK, ORDER_SIZE, GAMMA = 25, 30, 30, 0.91


def type_shares() -> list[float]:
    """Ten types on a cut-off normal curve, and forty of 0.1% each.

    The paper gives two facts about its curve: type 1 has 30%, and types 1 to 5 have 90%. This
    mean and deviation meet both.
    """
    curve = [NormalDist(-0.373, 2.988).pdf(kind) for kind in range(1, 11)]
    return [0.96 * height / sum(curve) for height in curve] + [0.001] * 40


def stream(seed: int, instance: int, purpose: str) -> random.Random:
    """Random numbers that depend on nothing else, so any process can build any instance."""
    return random.Random(f"{seed}/{instance}/{purpose}")


def draw_cars(count: int, rng: random.Random) -> list[int]:
    shares = type_shares()
    return rng.choices(range(1, len(shares) + 1), shares, k=count)


def line_up(cars: Sequence[int], scenario: str, gamma: float, rng: random.Random) -> list[int]:
    """The same cars in one long row.

    In the default scenario the next car has the same type with probability `gamma`, if one is
    left. Otherwise it is any of the remaining cars.
    """
    if scenario == "sorted":
        return sorted(cars)
    if scenario == "random":
        return rng.sample(cars, len(cars))
    left = Counter(sorted(cars))
    row: list[int] = []
    while len(row) < len(cars):
        if not (row and left[row[-1]] and rng.random() < gamma):
            row += rng.choices(list(left), list(left.values()))
        else:
            row.append(row[-1])
        left[row[-1]] -= 1
    return row


def cut(row: Sequence[T], tracks: int) -> list[list[T]]:
    """The row on that many tracks, as equal in length as they can be."""
    return [
        list(row[len(row) * at // tracks : len(row) * (at + 1) // tracks]) for at in range(tracks)
    ]


def draw_order(types: Sequence[T], size: int, rng: random.Random) -> dict[T, int]:
    """The types of `size` different cars, the most wanted first."""
    return dict(Counter(rng.sample(types, size)).most_common())


def generate(
    scenario: str = "default",
    *,
    seed: int = 0,
    instance: int = 0,
    tracks: int = TRACKS,
    cars_per_track: int = CARS_PER_TRACK,
    order_size: int = ORDER_SIZE,
    gamma: float = GAMMA,
) -> tuple[list[list[int]], dict[int, int]]:
    """Tracks and an order. Scenarios of one seed and instance share their cars and the order."""
    cars = draw_cars(tracks * cars_per_track, stream(seed, instance, "cars"))
    row = line_up(cars, scenario, gamma, stream(seed, instance, "row"))
    return cut(row, tracks), draw_order(cars, order_size, stream(seed, instance, "order"))
