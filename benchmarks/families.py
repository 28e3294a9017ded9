"""The seeded families of yards that the solver benchmark runs.

A family is named KIND/SIZE. It has 750 cars on 25 tracks:

    default/30, random/30, sorted/30   the paper's scenarios, with that order size
    mixed/30                           29 shuffled types with shares 1/k^1.1, like a real depot's
    types/25/40, runs/25/40            25 equally common types, shuffled or in runs; order 40
    x3c/60                             exact cover of that many elements, from 187 triples
    rules/30                           default and random yards under a mix of all the rules

All but the last two take another number of cars: random/30@7500.
"""

import datetime
import random
from collections import Counter
from dataclasses import replace
from typing import Any

from railpull import Car, Costs, Rules, Track, Yard
from railpull._generate import scenarios
from railpull._generate.constructions import exact_cover

CARS, TRACK_SIZE, MIXED_TYPES = 750, 30, 29


def instance(family: str, seed: int, number: int) -> tuple[list[list[int]], dict[int, int]]:
    """Tracks and an order with no rules, as the peers need them."""
    name, _, count = family.partition("@")
    kind, *numbers = name.split("/")
    size, order_size, *_ = [*map(int, numbers), 30]
    tracks = int(count or CARS) // TRACK_SIZE
    rng = scenarios.stream(seed, number, family)
    if kind in ("types", "runs"):
        cars = rng.choices(range(1, size + 1), k=tracks * TRACK_SIZE)
        scenario = "random" if kind == "types" else "default"
        row = scenarios.line_up(cars, scenario, scenarios.GAMMA, rng)
        return scenarios.cut(row, tracks), scenarios.draw_order(cars, order_size, rng)
    if kind == "mixed":
        types = range(1, MIXED_TYPES + 1)
        cars = rng.choices(types, [rank**-1.1 for rank in types], k=tracks * TRACK_SIZE)
        return scenarios.cut(cars, tracks), scenarios.draw_order(cars, size, rng)
    if kind == "x3c":
        # One cover is planted, so every element can be had. Odd instances then lose one of its
        # triples to three others, and may have no exact cover.
        elements = rng.sample(range(1, size + 1), size)
        triples = [elements[at : at + 3] for at in range(0, size, 3)]
        if number % 2:
            triples += [[lost, *rng.sample(elements[:-3], 2)] for lost in triples.pop()]
        triples += [rng.sample(elements, 3) for _ in range(CARS // 4 - len(triples))]
        return exact_cover(size, rng.sample(triples, len(triples)))
    return scenarios.generate(kind, seed=seed, instance=number, tracks=tracks, order_size=size)


def arguments(family: str, seed: int, number: int, prefer: str = "shallow") -> dict[str, Any]:
    """The arguments of `railpull.solve`. Yards under rules bring their own tie-break."""
    if family.startswith("rules/"):
        return _under_rules(int(family.split("/")[1]), seed, number)
    tracks, order = instance(family, seed, number)
    yard = Yard.from_types(tracks)
    if prefer == "oldest":
        rng = scenarios.stream(seed, number, "dates")
        yard = Yard([_dated(track, rng) for track in yard.tracks])
    return {"yard": yard, "order": order, "prefer": prefer}


def _dated(track: Track, rng: random.Random) -> Track:
    return replace(track, cars=[replace(car, since=_some_day(rng)) for car in track.cars])


def _some_day(rng: random.Random) -> datetime.date:
    return datetime.date(2026, 1, 1) + datetime.timedelta(rng.randrange(90))


def _under_rules(size: int, seed: int, number: int) -> dict[str, Any]:
    rng = scenarios.stream(seed, number, "rules")
    rows, _ = scenarios.generate(("default", "random")[number % 2], seed=seed, instance=number)
    tracks = [_track(f"S-{name}", row, rng) for name, row in enumerate(rows, 1)]
    # The order is drawn from what can be sent, so that it can be met.
    free = [car for track in tracks for car in _within_reach(track) if not (car.hold or car.unit)]
    wanted = rng.sample(free, size)
    named = [car.id for car in wanted[: rng.randint(0, 2)]]
    return {
        "yard": Yard(tuple(tracks)),
        "order": Counter(car.type for car in wanted),
        "costs": Costs(1, 2, depth=rng.choice([0, 0.05, 0.25])),
        "rules": Rules(take=tuple(named), lead_length=rng.choice([None, 200, 350])),
        "prefer": rng.choice(["shallow", "shallow", "oldest"]),
    }


def _track(name: str, row: list[int], rng: random.Random) -> Track:
    units = {at + step: f"U{at}" for at in range(0, 30, 3) if rng.random() < 0.1 for step in (0, 1)}
    cars = [
        Car(
            str(kind),
            f"{name} {at + 101}",
            length=rng.choice([14.0, 15.7, 19.9]),
            since=_some_day(rng),
            hold=rng.random() < 0.04,
            immovable=rng.random() < 0.005,
            unit=units.get(at, ""),
        )
        for at, kind in enumerate(row)
    ]
    ends = "both" if rng.random() < 0.3 else "head"
    return Track(name, tuple(cars), ends=ends, extra_cost=rng.choice([0, 0, 0, 0.5, 1]))


def _within_reach(track: Track) -> tuple[Car, ...]:
    stops = [at for at, car in enumerate(track.cars) if car.immovable]
    return track.cars[: min(stops, default=None)]
