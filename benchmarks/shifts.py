"""Measures the search for a shift's steps on generated yards, beside a plain beam search.

python benchmarks/shifts.py [YARDS]     with so many yards of each family; the default is 12
"""

import functools
import heapq
import itertools
import math
import random
import resource
import statistics
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from startup import seconds

from railpull import Car, InfeasibleError, Order, Rules, Track, Yard, solve
from railpull._model.order import OrderLine

SHEDS = ["Shed 1", "Shed 2", "Shed 3", "Shed 4"]
STORES = ["Store 1", "Store 2", "Store 3"]
PREPARING = ["Strip", "Inspect", "Wash", "Paint", "Blast"]
NO_WAITING = ["Wash", "Paint", "Blast", "Wheels"]
BEHIND_THE_GATE = [*SHEDS, "Wheels"]
LENGTHS = (13.2, 13.2, 14.3, 16.5)
PLAIN_WIDTH = 100


class Flow(NamedTuple):
    """A depot's track: its room in cars, and how many batches leave it and how many cars stay."""

    room: int
    batches: int
    staying: int
    destinations: list[str]


DEPOT = {
    "Arrivals": Flow(36, 5, 14, [*STORES, "Strip", "Strip", "Inspect", "Inspect", "Wait"]),
    "Store 1": Flow(9, 0, 7, []),
    "Store 2": Flow(17, 1, 8, PREPARING),
    "Store 3": Flow(18, 1, 6, PREPARING),
    "Departure": Flow(24, 0, 0, []),
    "Wait": Flow(18, 1, 1, PREPARING + SHEDS),
    "Weigh": Flow(6, 1, 0, PREPARING),
    "Strip": Flow(17, 4, 3, [*SHEDS, *SHEDS, "Wash", "Inspect", "Wait"]),
    "Inspect": Flow(15, 2, 6, [*SHEDS, "Wheels"]),
    "Wash": Flow(12, 2, 0, SHEDS),
    "Paint": Flow(8, 1, 0, [*SHEDS, "Wash"]),
    "Blast": Flow(4, 1, 1, [*SHEDS, "Paint"]),
    "Wheels": Flow(4, 0, 0, []),
    **{shed: Flow(12, 1, 2, [*["Departure"] * 6, "Paint", "Wheels"]) for shed in SHEDS},
}


class Case(NamedTuple):
    """`goals` has the destination and the rank of each ordered car, by its number."""

    yard: Yard
    goals: dict[str, tuple[str, int]]
    lead: int


class Result(NamedTuple):
    steps: int
    hauled: int
    visits: int
    bound: int = 0


def depot(seed: int, *, area: str = "", standing: int = 1) -> Case:
    """Returns a repair depot whose cars each move on one stage, in batches.

    With `standing`, the cars that never move are so many times as many, on longer tracks.
    """
    rng = random.Random(seed)
    while True:
        rows, goals = {name: list[Car]() for name in DEPOT}, {}
        for name, flow in DEPOT.items():
            for goal in _goals_on(flow, rng):
                rows[name].append(Car("A", f"{name}#{len(rows[name])}", length=rng.choice(LENGTHS)))
                goals[rows[name][-1].id] = goal or (name, None)
        cars = [car for row in rows.values() for car in row]
        ends = {name: [car for car in cars if goals[car.id][0] == name] for name in DEPOT}
        if all(max(_length(rows[t]), _length(ends[t])) <= 14.3 * DEPOT[t].room for t in DEPOT):
            break
    tracks = []
    for name, row in rows.items():
        never_move = len(list(itertools.takewhile(lambda c: not goals[c.id][1], reversed(row))))
        more = [Car("B", f"{name}+{at}", length=10) for at in range(never_move * (standing - 1))]
        is_behind = name in BEHIND_THE_GATE
        track = Track(
            name,
            row + more,
            length=14.3 * DEPOT[name].room + _length(more),
            temporary=name not in NO_WAITING,
            storage=name in STORES,
            via="Departure|Wait|Inspect|Store 3" if is_behind else "",
            area=area if is_behind else "",
        )
        tracks.append(track)
    return Case(Yard(tracks), {car: goal for car, goal in goals.items() if goal[1]}, 20)


def _goals_on(flow: Flow, rng: random.Random) -> Iterator[tuple[str, int] | None]:
    for _ in range(rng.randint((flow.batches + 1) // 2, flow.batches + (flow.batches > 1))):
        to = rng.choice(flow.destinations)
        size = rng.choice([1, 1, 1, 2, 2, 3]) + (to == "Departure")
        yield from [(to, rng.choice([1, 1, 1, 1, 2]))] * size
        if rng.random() < 0.06:
            yield None
    yield from [None] * rng.randint(flow.staying // 2, flow.staying * 4 // 3)


def _length(cars: list[Car]) -> float:
    return sum(car.length or 0 for car in cars)


def deep_cuts(seed: int) -> Case:
    """Returns ten full tracks, from anywhere on which six runs of cars go to a shed."""
    rng = random.Random(seed)
    tracks = [Track(t, [Car("A", f"{t}#{at}") for at in range(30)], capacity=36) for t in range(10)]
    goals = {}
    for track in rng.sample(tracks, 6):
        first = rng.randrange(26)
        goals |= {car.id: ("Shed", 1) for car in track.cars[first : first + rng.randint(1, 5)]}
    return Case(Yard([*tracks, Track("Shed", [], temporary=False), Track("Spare", [])]), goals, 8)


def inglenook(seed: int) -> Case:
    """Returns the Inglenook puzzle: five of eight cars must end in order on the long track."""
    cars = [Car("A", f"#{number}") for number in random.Random(seed).sample(range(1, 9), 8)]
    tracks = [Track("A", cars[:5], capacity=5), Track("B", cars[5:], capacity=3)]
    goals = {f"#{number}": ("A", number) if number <= 5 else ("B|C", 1) for number in range(1, 9)}
    return Case(Yard([*tracks, Track("C", [], capacity=3)]), goals, 3)


@functools.cache
def inglenook_distances() -> dict[tuple[str, ...], int]:
    """Returns the fewest steps from every position, whose last row is the engine's."""
    steps = {("12345", "x" * on_b, "x" * (3 - on_b), ""): 0 for on_b in range(4)}
    queue = deque(steps)
    while queue:
        *rows, engine = position = queue.popleft()
        for track, room in enumerate((5, 3, 3)):
            line = engine + rows[track]
            for kept in range(max(0, len(line) - room), min(3, len(line)) + 1):
                after = (*rows[:track], line[kept:], *rows[track + 1 :], line[:kept])
                if after not in steps:
                    steps[after] = steps[position] + 1
                    queue.append(after)
    return steps


def fewest_for_inglenook(case: Case) -> int:
    rows = ["".join(c.id[1] if c.id < "#6" else "x" for c in t.cars) for t in case.yard.tracks]
    return inglenook_distances()[(*rows, "")]


def railpull_search(case: Case) -> Result | None:
    lines = [OrderLine("", 1, to, car=car, rank=rank) for car, (to, rank) in case.goals.items()]
    try:
        plan = solve(case.yard, Order.of(lines), rules=Rules(lead_cars=case.lead))
    except InfeasibleError:
        return None
    return Result(len(plan.steps), plan.hauled, plan.visits, plan.steps_bound)


def plain_beam(case: Case) -> Result | None:
    """One beam of fixed width, which counts wrong couplings and the tracks still to be worked.

    It prices hauling, and knows nothing of visits or of what a short lead costs. A car is its
    destination, its rank there, and its length.
    """
    tracks = case.yard.tracks
    start = tuple(
        tuple(
            (*case.goals.get(car.id, (track.name, 100 + at)), car.length or 0)
            for at, car in enumerate(track.cars)
        )
        for track in tracks
    )
    everyone = sorted(car[:2] for row in start for car in row)
    goals = [[car for car in everyone if car[0] == track.name] for track in tracks]
    neighbours = set(itertools.pairwise(everyone))
    ways = [[at for at, way in enumerate(tracks) if way.name in t.via.split("|")] for t in tracks]

    @functools.cache
    def left(at: int | None, row: tuple) -> tuple[float, int]:
        """Returns the estimate for a track or the engine, and how many of its cars must move."""
        goal, loose = [] if at is None else list(goals[at]), [car[:2] for car in row]
        while goal and loose and goal[-1] == loose[-1]:
            goal.pop(), loose.pop()
        wrong = sum(a[0] != b[0] or (a, b) not in neighbours for a, b in itertools.pairwise(loose))
        picking = 0 if not loose else 1 if at is None else 1.6
        return wrong + picking + 0.3 * bool(goal) + 0.03 * len(loose), len(loose)

    def steps_from(rows: tuple, engine: tuple) -> Iterator[tuple[int, tuple, tuple]]:
        for at, (track, row) in enumerate(zip(tracks, rows, strict=True)):
            if ways[at] and all(rows[way] for way in ways[at]):
                continue
            line, most = engine + row, min(case.lead, len(engine) + left(at, row)[1])
            for kept in range(most, -1, -1):
                rest, is_set = line[kept:], kept < len(engine)
                if is_set and not (track.temporary or line[kept][0] == track.name):
                    break
                if len(rest) > (track.capacity or math.inf) or (
                    is_set and sum(car[2] for car in rest) > (track.length or math.inf) + 1e-6
                ):
                    break
                if kept != len(engine) and (kept in (0, most) or line[kept - 1][:2] != rest[0][:2]):
                    yield at, rest, line[:kept]

    def is_shut_out(rows: tuple) -> bool:
        """Says whether every way to an unfinished track has a car that is there to stay."""
        return any(
            left(at, rows[at])[0] and all(left(w, rows[w])[1] < len(rows[w]) for w in own)
            for at, own in enumerate(ways)
            if own
        )

    level, seen = [(0.0, start, (), ())], set()
    for _ in range(200):
        offers = []
        for cost, rows, engine, worked in level:
            estimate = sum(left(at, row)[0] for at, row in enumerate(rows))
            if not estimate and not engine:
                areas = itertools.groupby(tracks[at].area for at in worked)
                visits = sum(bool(area) for area, _ in areas)
                return Result(len(worked), round((cost - len(worked)) * 25), visits)
            for at, row, taken in steps_from(rows, engine):
                price = cost + 1 + len(taken) / 25
                change = left(at, row)[0] - left(at, rows[at])[0] + left(None, taken)[0]
                offers.append(
                    (price + estimate + change, len(offers), price, rows, at, row, taken, worked)
                )
        level = []
        for *_, price, rows, at, row, taken, worked in heapq.nsmallest(3 * PLAIN_WIDTH, offers):
            position = (*rows[:at], row, *rows[at + 1 :]), taken
            if len(level) < PLAIN_WIDTH and position not in seen and not is_shut_out(position[0]):
                seen.add(position)
                level.append((price, *position, (*worked, at)))
    return None


def measured(search: Callable[[Case], Result | None], cases: list[Case], start_up: float) -> str:
    """Returns the figures of a row. It runs in a process of its own, whose peak memory it gives."""
    results, times = [], []
    for case in cases:
        started = time.process_time()
        results.append(search(case))
        times.append((time.process_time() - started) / start_up)
    found = [result for result in results if result]
    steps, hauled, visits, bound = map(
        statistics.mean, zip(*found or [Result(0, 0, 0)], strict=True)
    )
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return (
        f"{len(found)} | {steps:.1f} | {bound:.1f} | {hauled:.0f} | {visits:.1f} "
        f"| {statistics.mean(times):.1f} ({max(times):.1f}) | {megabytes:.0f}"
    )


def start_up_seconds() -> float:
    """Returns the CPU time of the whole command on the example pull."""
    command = [str(Path(sys.executable).with_name("railpull")), "plan", "yard.csv", "order.csv"]
    times = []
    for _ in range(9):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds(command)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return statistics.median(times)


def main() -> None:
    seeds = range(1000, 1000 + (int(sys.argv[1]) if sys.argv[1:] else 12))
    start_up = start_up_seconds()
    depots = [depot(seed) for seed in seeds]
    cars = statistics.mean(len(case.yard.cars) for case in depots)
    ordered = statistics.mean(len(case.goals) for case in depots)
    print(
        f"Start-up: {1000 * start_up:.0f} ms. A depot has {cars:.0f} cars, {ordered:.0f} ordered."
    )
    print("| yards | search | solved | steps | bound | hauled | visits | time (worst) | MB |")
    both = {"railpull": railpull_search, "plain beam": plain_beam}
    for family, cases, searches in (
        ("depot", depots, both),
        ("depot, sheds as an area", [depot(seed, area="Works") for seed in seeds], both),
        ("depot, 10 times the standing cars", [depot(s, standing=10) for s in seeds], ["railpull"]),
        ("deep cuts, lead of 8", list(map(deep_cuts, seeds)), both),
        ("Inglenook", list(map(inglenook, seeds)), ["railpull"]),
    ):
        for name in searches:
            with ProcessPoolExecutor(1) as process:
                figures = process.submit(measured, both[name], cases, start_up).result()
            print(f"| {family} | {name} | {figures} |", flush=True)
    fewest = statistics.mean(fewest_for_inglenook(inglenook(seed)) for seed in seeds)
    print(f"The fewest steps for these Inglenooks, by exhaustive search: {fewest:.1f}")


if __name__ == "__main__":
    main()
