"""The seeded families of yards that the solver benchmark runs.

A family is named KIND/SIZE. It has 750 cars on 25 tracks:

    default/30, random/30, sorted/30   the paper's scenarios, with that order size
    mixed/30                           29 shuffled types with shares 1/k^1.1, like a real depot's
    types/25/40, runs/25/40            25 equally common types, shuffled or in runs; order 40
    x3c/60                             exact cover of that many elements, from 187 triples
    owners/30                          default and random yards with five owners, ordered by type
                                       and owner in lines that do not overlap
    overlap/4/30                       the same yards, with up to 4 lines that overlap; order 30
    any/mixed/25                       that family's order, and five more cars of any type
    halls/random/30                    that family, with each type ordered to one of three halls
    rules/30                           default and random yards under a mix of all the rules

The first three rows take another number of cars: random/30@7500.
"""

import datetime
import random
from collections import Counter
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from railpull import Car, Costs, Order, Rules, Track, Yard
from railpull._generate import scenarios
from railpull._generate.constructions import exact_cover
from railpull._model.order import OrderLine

CARS, TRACK_SIZE, MIXED_TYPES = 750, 30, 29
OWNERS, HALLS = ("Agri", "Chem", "Oil", "Pool", "Steel"), ("Hall", "Paint", "Wash")


class Wanted(NamedTuple):
    """An order line for cars that are each a type and an owner. None stands for any."""

    type: int | None
    owner: str | None

    def __contains__(self, car: Any) -> bool:
        return self.type in (None, car[0]) and self.owner in (None, car[1])


def instance(family: str, seed: int, number: int) -> tuple[list[list[Any]], dict[Any, int]]:
    """Tracks and an order with no rules, as the peers need them."""
    name, _, count = family.partition("@")
    kind, *numbers = name.split("/")
    if kind == "halls":
        return instance(family.removeprefix("halls/"), seed, number)
    if kind == "any":
        rows, order = instance(family.removeprefix("any/"), seed, number)
        lines = {Wanted(kind, None): count for kind, count in order.items()}
        return [[(kind, "") for kind in row] for row in rows], {**lines, Wanted(None, None): 5}
    size, order_size, *_ = [*map(int, numbers), 30]
    tracks = int(count or CARS) // TRACK_SIZE
    rng = scenarios.stream(seed, number, family)
    if kind in ("types", "runs"):
        cars = rng.choices(range(1, size + 1), k=tracks * TRACK_SIZE)
        scenario = "random" if kind == "types" else "default"
        row = scenarios.line_up(cars, scenario, scenarios.GAMMA, rng)
        return scenarios.cut(row, tracks), scenarios.draw_order(cars, order_size, rng)
    if kind == "owners":
        rows = _with_owners(seed, number, rng)
        wanted = rng.sample([car for row in rows for car in row], size)
        return rows, Counter(Wanted(*car) for car in wanted)
    if kind == "overlap":
        rows = _with_owners(seed, number, rng)
        return rows, _overlapping_order(rows, size, order_size, rng)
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


def _with_owners(seed: int, number: int, rng: random.Random) -> list[list[tuple[int, str]]]:
    """Cars of one type that stand together have one owner."""
    rows, _ = scenarios.generate(("default", "random")[number % 2], seed=seed, instance=number)

    def owned(row: list[int]) -> list[tuple[int, str]]:
        runs = [(list(run), rng.choice(OWNERS)) for _, run in groupby(row)]
        return [(kind, owner) for run, owner in runs for kind in run]

    return list(map(owned, rows))


def _overlapping_order(
    rows: list[list[tuple[int, str]]], lines: int, size: int, rng: random.Random
) -> Counter[Wanted]:
    """The lines ask in turn for a type, an owner, and both. Each is drawn from a car."""
    cars = [car for row in rows for car in row]
    choices = [
        (Wanted(kind, None), Wanted(None, owner), Wanted(kind, owner))[at % 3]
        for at, (kind, owner) in enumerate(rng.sample(cars, lines))
    ]
    order: Counter[Wanted] = Counter()
    for car in rng.sample(cars, len(cars)):  # each is counted once, so the order can be met
        if order.total() < size and (fitting := [line for line in choices if car in line]):
            order[min(fitting, key=order.__getitem__)] += 1
    return order


def arguments(
    family: str,
    seed: int,
    number: int,
    prefer: str = "shallow",
    *,
    set_out: float = 0,
    as_types: bool = False,
) -> dict[str, Any]:
    """The arguments of `railpull.solve`. Yards under rules bring their own tie-break.

    With `as_types`, each pair of a type and an owner is a type, and no line has a condition.
    """
    if family.startswith("rules/"):
        return _under_rules(int(family.split("/")[1]), seed, number)
    tracks, order = instance(family, seed, number)
    if as_types:
        yard = Yard.from_types([[f"{kind} {owner}" for kind, owner in row] for row in tracks])
        order = {f"{kind} {owner}": count for (kind, owner), count in order.items()}
    elif family.startswith(("owners/", "overlap/", "any/")):
        yard, order = _by_columns(tracks, order)
    else:
        yard = Yard.from_types(tracks)
    if family.startswith("halls/"):
        rng = scenarios.stream(seed, number, "halls")
        order = Order.of(OrderLine(kind, n, rng.choice(HALLS)) for kind, n in order.items())
    if prefer == "oldest":
        rng = scenarios.stream(seed, number, "dates")
        yard = Yard([_dated(track, rng) for track in yard.tracks])
    return {"yard": yard, "order": order, "prefer": prefer, "costs": Costs(set_out=set_out)}


def _by_columns(rows: list[list[Any]], order: dict[Wanted, int]) -> tuple[Yard, Order]:
    tracks = [
        Track(str(name), [Car(str(kind), other=(("Owner", owner),)) for kind, owner in row])
        for name, row in enumerate(rows, 1)
    ]
    lines = [
        OrderLine(kind or "*", count, where=f"Owner={owner}" if owner else ())
        for (kind, owner), count in order.items()
    ]
    return Yard(tracks), Order.of(lines)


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
