"""The one place where a yard and its rules become prices."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railpull._model.job import Job
from railpull._model.rules import Rules, is_overdue
from railpull._model.yard import Car
from railpull._solvers.problem import Bools, Ints, Prices, Problem, worth

_FINEST = 10**9


def compile_job(job: Job) -> Problem:
    """The job as arrays. The demand is as ordered, whether or not the yard can supply it."""
    tracks = job.yard.tracks
    cars: list[Car] = []
    starts, sizes = [], []
    for track in tracks:
        starts.append(len(cars))
        sizes.append(len(track.cars))
        cars += track.cars
    from_head = np.arange(len(cars)) - np.array(starts, np.int64).repeat(sizes)
    at_head = from_head == 0
    two_ended = "both" in [track.ends for track in tracks]
    ahead = from_head[None]
    if two_ended:
        ahead = np.stack([from_head, np.repeat(sizes, sizes) - 1 - from_head])

    serves = {kind: at for kind, at in job.line_of.items() if job.lines[at].quantity}
    line = np.fromiter([serves.get(car.type, -1) for car in cars], np.int64, len(cars))
    named, coupled = np.zeros(len(cars), bool), np.zeros(len(cars), bool)
    marked = [car for car in cars if car.hold or car.immovable or car.take or car.unit]
    if marked:
        named[:] = [car.take for car in cars]
        coupled[1:] = [bool(a.unit) and a.unit == b.unit for a, b in pairwise(cars)]
        coupled &= ~at_head
        line[[car.hold for car in cars]] = -1

    costs = job.costs
    extras = [track.extra_cost for track in tracks]
    unit, whole = _whole_units({costs.head, costs.block, costs.depth, *extras})
    near = whole[costs.block] + whole[costs.depth] * ahead
    near[ahead == 0] = whole[costs.head]
    if any(extras):
        near += np.repeat([whole[extra] for extra in extras], sizes)
    far = free = np.zeros(ahead.shape, np.int64)
    reach = free == 0
    if marked or two_ended or job.rules.lead_cars or job.rules.lead_length:
        draws = free.copy()
        for track, start in zip(tracks, starts, strict=True):
            here = slice(start, start + len(track.cars))
            draws[0, here] = draws_needed(track.cars, job.rules)
            if track.ends == "both":
                draws[1, here] = draws_needed(track.cars[::-1], job.rules)[::-1]
        far, reach = whole[costs.block] * np.maximum(draws - 1, 0), draws > 0
        line[~reach.any(axis=0)] = -1
        _drop_broken_units(line, coupled)
    usable = line >= 0
    linked = usable & ~at_head
    linked[1:] &= usable[:-1]
    return Problem(
        demand=[wanted.quantity for wanted in job.lines],
        names=[wanted.name for wanted in job.lines],
        line=line,
        at_head=at_head,
        linked=linked,
        coupled=coupled & linked,
        named=named,
        reach=reach,
        cost=_by_end(near, far, free[0]),
        tie=_by_end(
            ahead if job.prefer == "shallow" else free,
            free,
            _days_newer(cars) if job.prefer == "oldest" else free[0],
        ),
        cost_unit=unit,
        rounding=max(abs(cost - worth(units, unit)) for cost, units in whole.items()),
        real=len(cars),
        rules=_rules_in_force(job, marked, two_ended, any(extras)),
    )


def draws_needed(cars: Sequence[Car], rules: Rules) -> list[int]:
    """For each car, the draws of a cut that ends with it; 0 from where no cut can pass."""
    most_cars, most_length = rules.lead_cars or math.inf, rules.lead_length or math.inf
    needed: list[int] = []
    draws, on_lead, lead_used = 1, 0, 0.0
    size, length = 0, 0.0
    for at, car in enumerate(cars, 1):
        size, length = size + 1, length + (car.length or 0)
        if car.immovable or size > most_cars or round(length, 6) > most_length:
            break
        if car.unit and at < len(cars) and cars[at].unit == car.unit:
            continue
        on_lead, lead_used = on_lead + size, lead_used + length
        if on_lead > most_cars or round(lead_used, 6) > most_length:
            draws, on_lead, lead_used = draws + 1, size, length
        needed += [draws] * size
        size, length = 0, 0.0
    return needed + [0] * (len(cars) - len(needed))


def overdue_cars(job: Job) -> Bools:
    return np.array([is_overdue(car, job.rules) for car in job.yard.cars], bool)


def supply(problem: Problem) -> list[int]:
    """How many cars can serve each order line."""
    counts: list[int] = np.bincount(problem.line + 1, minlength=len(problem.demand) + 1).tolist()
    return counts[1:]


def as_partial(problem: Problem) -> Problem:
    """The problem of sending as many of the ordered cars as possible.

    Cutting the demand to the supply is enough, except that coupled units may not add up to it.
    Their lines get stand-in cars, each dearer than any whole plan.
    """
    demand = list(map(min, problem.demand, supply(problem)))
    problem = replace(problem, demand=demand)
    in_unit = problem.coupled | np.roll(problem.coupled, -1)
    lines = [at for at in np.unique(problem.line[in_unit]).tolist() for _ in range(demand[at])]
    if not lines:
        return problem

    def padded(array: NDArray[Any], value: int) -> NDArray[Any]:
        widths = [(0, 0)] * (array.ndim - 1) + [(0, len(lines))]
        return np.pad(array, widths, constant_values=value)

    def priced(prices: Prices, opening: int) -> Prices:
        return Prices._make(map(padded, prices, (opening, 0, 0)))

    flags = ("at_head", "linked", "coupled", "named", "reach")
    return replace(
        problem,
        line=np.append(problem.line, lines),
        cost=priced(problem.cost, problem.cost_ceiling() + 1),
        tie=priced(problem.tie, 0),
        **{name: padded(getattr(problem, name), name == "reach") for name in flags},  # type: ignore[arg-type]
    )


def _by_end(near: Ints, far: Ints, each: Ints) -> Prices:
    """From the head a block's near car is its lowest; from the rear it is its highest."""
    if len(near) == 1:
        return Prices(near, far, each)
    return Prices(np.stack([near[0], far[1]]), np.stack([far[0], near[1]]), each)


def _drop_broken_units(line: Ints, coupled: Bools) -> None:
    """A unit with one car that cannot be sent cannot be sent at all."""
    unit = (~coupled).cumsum()
    line[np.isin(unit, unit[line < 0])] = -1


def _days_newer(cars: list[Car]) -> Ints:
    """Every plan sends equally many cars, so the most days waited is the least of these.

    A car with no date counts as the newest.
    """
    days = [car.since.toordinal() if car.since else 0 for car in cars]
    oldest, newest = min(filter(None, days), default=0), max(days, default=0)
    return np.array([(day or newest) - oldest for day in days], dtype=np.int64)


def _whole_units(costs: set[float]) -> tuple[Fraction, dict[float, int]]:
    """The largest unit in which all costs are whole, but no finer than nine digits need."""
    if all(isinstance(cost, int) and cost <= _FINEST for cost in costs):
        divisor = math.gcd(*map(int, costs)) or 1
        return Fraction(divisor), {cost: int(cost) // divisor for cost in costs}
    exact = {cost: _fraction(cost) for cost in costs}
    scale = math.lcm(*(value.denominator for value in exact.values()))
    unit = Fraction(math.gcd(*(int(value * scale) for value in exact.values())), scale)
    unit = max(unit, max(exact.values()) / _FINEST)
    return unit, {cost: round(value / unit) for cost, value in exact.items()}


def _fraction(cost: float) -> Fraction:
    """The number that was meant: 0.1 is a tenth, and 1 / 3 a third."""
    simple = Fraction(cost).limit_denominator(10**6)
    return simple if math.isclose(simple, cost, rel_tol=1e-14) else Fraction(repr(cost))


def _rules_in_force(job: Job, marked: list[Car], two_ended: bool, extra: bool) -> tuple[str, ...]:
    in_force = {
        "held cars": any(car.hold for car in marked),
        "immovable cars": any(car.immovable for car in marked),
        "named cars": any(car.take for car in marked),
        "coupled units": any(car.unit for car in marked),
        "two-ended tracks": two_ended,
        "extra costs of tracks": extra,
        "a depth cost": job.costs.depth,
        "a limited lead": job.rules.lead_cars or job.rules.lead_length,
    }
    return tuple(rule for rule, holds in in_force.items() if holds)
