"""The one place where a yard and its rules become prices."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from railpull._model.job import Job
from railpull._model.rules import Rules
from railpull._model.yard import Car, places_on
from railpull._solvers.problem import HEAD, REAR, Bools, Ints, Prices, Problem, largest
from railpull._solvers.tariff import Tier, tiers


class _Places(NamedTuple):
    """Where the cars stand."""

    track_sizes: list[int]
    ahead: Ints  # by end and car
    draws: Ints  # by end and car: of the cut that ends with it, or 0 if there can be none


def compile_job(job: Job) -> Problem:
    """Turns a job into arrays. The demand is as ordered, even if the yard cannot supply it."""
    cars: list[Car] = []
    for track in job.yard.tracks:
        cars += track.cars
    marked = [car for car in cars if car.hold or car.immovable or car.take or car.unit]
    places = _places(job, any(car.immovable for car in marked))
    at_head, reach = places.ahead[HEAD] == 0, places.draws > 0

    line, overlaps = _lines(job, len(cars))
    if not reach.all():
        line[~reach.any(axis=0)] = -1
    named = coupled = np.zeros(len(cars), bool)
    if marked:
        named, coupled = np.array([car.take for car in cars]), _coupled(cars) & ~at_head
        line[[car.hold for car in cars]] = -1
        _drop_broken_units(line, coupled)
    linked = (line >= 0) & ~at_head
    linked[1:] &= line[:-1] >= 0
    if overlaps and largest(line) < len(job.lines):  # no car with a choice can be sent
        overlaps = ()
    parted, tariff = _parted(job, cars, linked), _tariff(job, places)
    return Problem(
        demand=[wanted.quantity for wanted in job.lines],
        names=[wanted.name for wanted in job.lines],
        line=line,
        at_head=at_head,
        linked=linked,
        coupled=coupled & linked,
        named=named,
        reach=reach,
        priorities=(),
        costs=tuple([_cost(job, places, parted, tier) for tier in tariff]),
        cost_scales=tuple([tier.scale for tier in tariff]),
        tie_breaks=_tie_breaks(job, places, cars),
        real=len(cars),
        rules=_rules_in_force(job, marked),
        overlaps=overlaps,
        destination=_destination_by_line(job) if overlaps else (),
    )


def supply(problem: Problem) -> list[int]:
    """How many cars can serve each order line."""
    counts: list[int] = problem.count_by_line(problem.line >= 0).tolist()
    return counts


def urgent_cars(job: Job) -> Bools:
    return np.array([car in job.urgent for t in job.yard.tracks for car in places_on(t)], bool)


def _coupled(cars: list[Car]) -> Bools:
    """Returns the cars that are in the unit of the car before."""
    return np.array([False, *(bool(a.unit) and a.unit == b.unit for a, b in pairwise(cars))])


def _tariff(job: Job, places: _Places) -> list[Tier]:
    extras = [track.extra_cost for track in job.yard.tracks]
    costs = {job.costs.head, job.costs.block, job.costs.depth, job.costs.set_out, *extras}
    return tiers(costs, lambda: _most_uses(job, places))


def _lines(job: Job, cars: int) -> tuple[Ints, tuple[tuple[int, ...], ...]]:
    """Returns `line` and `overlaps` of the problem, as if every car could be sent."""
    serves: list[tuple[int, ...]] = []
    for of_track in job.serves.values():
        serves += of_track
    if not job.overlaps:
        return np.fromiter([lines[0] if lines else -1 for lines in serves], np.int64, cars), ()
    overlaps = sorted({lines for lines in serves if len(lines) > 1})
    choices = [(), *zip(range(len(job.lines))), *overlaps]
    numbers = {lines: at for at, lines in enumerate(choices, -1)}
    return np.fromiter(map(numbers.__getitem__, serves), np.int64, cars), tuple(overlaps)


def _destination_by_line(job: Job) -> tuple[int, ...]:
    """Where lines overlap, each belongs to one share."""
    return tuple(np.argmax([share.quantities for share in job.shares], axis=0).tolist())


def _parted(job: Job, cars: list[Car], linked: Bools) -> Bools:
    """Returns the cars that share no destination with the car before, if that has a price."""
    parted = np.zeros(len(cars), bool)
    if job.costs.set_out:
        everyone = [place for track in job.yard.tracks for place in places_on(track)]
        serves = list(chain.from_iterable(job.serves.values()))
        by_lines = {
            lines: frozenset().union(*(job.lines[at].to for at in lines)) for lines in set(serves)
        }
        to = [
            job.destinations_of(place) if car.take else by_lines[lines]
            for place, car, lines in zip(everyone, cars, serves, strict=True)
        ]
        parted[1:] = list(map(frozenset.isdisjoint, to, to[1:]))
    return parted & linked


def _cost(job: Job, places: _Places, parted: Bools, tier: Tier) -> Prices:
    """The price of a block, as docs/rules.md gives it, in the multiples of one tier."""
    costs, multiple = job.costs, tier.multiple
    # Each car of a plan pays each of five costs less often than the yard has cars.
    fits_64_bits = 5 * max(multiple.values()) * (places.ahead.size + 1) ** 2 < 2**62
    dtype = np.int64 if fits_64_bits else object
    ahead, draws = places.ahead.astype(dtype, copy=False), places.draws.astype(dtype, copy=False)

    head_then_block = np.array([multiple[costs.head], multiple[costs.block]], dtype)
    head_or_block = head_then_block.take(places.ahead, mode="clip")
    depth = multiple[costs.depth] * ahead
    extra_by_track = np.array([multiple[track.extra_cost] for track in job.yard.tracks], dtype)
    extra = extra_by_track.repeat(places.track_sizes)
    further_draws = multiple[costs.block] * np.maximum(draws - 1, 0)
    prices = _by_end(nearest_car=head_or_block + depth + extra, farthest_car=further_draws)
    if not costs.set_out:
        return prices
    return prices._replace(joining=multiple[costs.set_out] * parted.astype(np.int64).astype(dtype))


def _most_uses(job: Job, places: _Places) -> Counter[float]:
    """How often at most a plan pays each cost. At worst each car is a block."""
    blocks = max(1, min(sum([line.quantity for line in job.lines]), sum(places.track_sizes)))
    uses: Counter[float] = Counter({track.extra_cost: blocks for track in job.yard.tracks})
    uses[job.costs.head] += blocks
    uses[job.costs.set_out] += blocks
    uses[job.costs.block] += blocks * max(1, largest(places.draws))
    uses[job.costs.depth] += blocks * max([1, *places.track_sizes])
    return uses


def _tie_breaks(job: Job, places: _Places, cars: list[Car]) -> tuple[Prices, ...]:
    if job.prefer == "shallow":
        return (_by_end(nearest_car=places.ahead, farthest_car=np.zeros_like(places.ahead)),)
    if job.prefer == "oldest":
        return (Prices.by_car(_days_newer(cars), len(places.ahead)),)
    return ()


def _by_end(*, nearest_car: Ints, farthest_car: Ints) -> Prices:
    """From the head a block's nearest car is its lowest; from the rear it is its highest."""
    nothing = np.zeros(nearest_car.shape[1], np.int64)
    if len(nearest_car) == 1:
        return Prices(nearest_car, farthest_car, nothing, nothing)
    opening = np.stack([nearest_car[HEAD], farthest_car[REAR]])
    closing = np.stack([farthest_car[HEAD], nearest_car[REAR]])
    return Prices(opening, closing, nothing, nothing)


def _places(job: Job, any_immovable: bool) -> _Places:
    tracks, rules = job.yard.tracks, job.rules
    sizes = np.array([len(track.cars) for track in tracks], np.int64)
    starts = sizes.cumsum() - sizes
    from_head = np.arange(sizes.sum()) - starts.repeat(sizes)
    two_ended = "both" in [track.ends for track in tracks]
    ahead = from_head[None]
    if two_ended:
        ahead = np.stack([from_head, sizes.repeat(sizes) - 1 - from_head])
    if not (two_ended or any_immovable or rules.lead_cars or rules.lead_length):
        return _Places(sizes.tolist(), ahead, np.ones(ahead.shape, np.int64))
    draws = np.zeros(ahead.shape, np.int64)
    for track, start in zip(tracks, starts.tolist(), strict=True):
        here = slice(start, start + len(track.cars))
        draws[HEAD, here] = draws_needed(track.cars, rules)
        if track.ends == "both":
            draws[REAR, here] = draws_needed(track.cars[::-1], rules)[::-1]
    return _Places(sizes.tolist(), ahead, draws)


def _drop_broken_units(line: Ints, coupled: Bools) -> None:
    """A unit with one car that cannot be sent cannot be sent at all."""
    unit = (~coupled).cumsum()
    line[np.isin(unit, unit[line < 0])] = -1


def _days_newer(cars: list[Car]) -> Ints:
    """Every plan sends equally many cars, so the most days waited is the least of these.

    A car with no date counts as the newest.
    """
    days = np.array([car.since.toordinal() if car.since else 0 for car in cars], np.int64)
    days[days == 0] = largest(days)
    days -= days.min(initial=largest(days))
    return days


def _rules_in_force(job: Job, marked: list[Car]) -> tuple[str, ...]:
    in_force = {
        "held cars": any(car.hold for car in marked),
        "immovable cars": any(car.immovable for car in marked),
        "named cars": any(car.take for car in marked),
        "coupled units": any(car.unit for car in marked),
        "two-ended tracks": "both" in [track.ends for track in job.yard.tracks],
        "extra costs of tracks": any(track.extra_cost for track in job.yard.tracks),
        "order lines that overlap": job.overlaps,
        "a depth cost": job.costs.depth,
        "a limited lead": job.rules.lead_cars or job.rules.lead_length,
    }
    return tuple(rule for rule, holds in in_force.items() if holds)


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
