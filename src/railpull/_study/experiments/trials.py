"""Solves one instance in every case that the studies ask for, and measures the samples."""

import functools
import random
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from railpull._generate.scenarios import GAMMA, cut, draw_cars, draw_order, line_up, stream
from railpull._model.names import name_key
from railpull._model.rules import Costs
from railpull._model.validation import Prefer
from railpull._model.yard import Car, Track, Yard
from railpull._planning.job import make_job
from railpull._planning.solving import rules_of_thumb, solve_job
from railpull._study.estimates import Estimate, change, estimate
from railpull._study.experiments.paper import RULES
from railpull._study.setting import Setting, orderable


class Case(NamedTuple):
    """With `tracks`, the cars stand on that many plain tracks, and only the optimum is wanted."""

    scenario: str
    order_size: int
    costs: Costs
    tracks: int | None = None


class Solved(NamedTuple):
    """The figures of the cheapest plan that was found, and of each rule of thumb's plan."""

    cost: float
    blocks: int
    steps: int
    proved: bool
    cost_by_rule: Mapping[str, float]
    steps_by_rule: Mapping[str, int]


Samples = Mapping[Case, list[Solved]]  # in the order of the instances


def solve_instance(setting: Setting, cases: Sequence[Case], instance: int) -> list[Solved]:
    @functools.cache
    def yard(scenario: str, tracks: int | None) -> Yard:
        if tracks is None:
            return _arranged(setting, instance, scenario)
        return _laid_out(setting, instance, yard(scenario, None), tracks)

    types = _types(setting, instance)
    solved = []
    for case in cases:
        order = draw_order(types, case.order_size, stream(setting.seed, instance, "order"))
        solved.append(_solved(setting, case, yard(case.scenario, case.tracks), order))
    return solved


def _solved(setting: Setting, case: Case, yard: Yard, order: Mapping[str, int]) -> Solved:
    # Cheapest plans can differ in their blocks and steps. Where those are reported, they are
    # those of the plan that `railpull plan` would give.
    prefer: Prefer = "shallow" if case.costs == setting.costs else "none"
    job = make_job(yard, order, case.costs, setting.rules, prefer)
    plan = solve_job(job, time_limit=setting.time_limit)
    by_rule = rules_of_thumb(job) if case.tracks is None else {}
    others = {rule: other for rule, other in by_rule.items() if other}
    best = min([plan, *others.values()], key=lambda found: found.cost)
    return Solved(
        cost=best.cost,
        blocks=len(best.blocks),
        steps=len(best.steps),
        proved=plan.status == "optimal",
        cost_by_rule={rule: other.cost for rule, other in others.items()},
        steps_by_rule={rule: len(other.steps) for rule, other in others.items()},
    )


def _types(setting: Setting, instance: int) -> list[str]:
    if setting.yard is not None:
        return orderable(setting.yard)
    return list(map(str, _generated_cars(setting, instance)))


def _generated_cars(setting: Setting, instance: int) -> list[int]:
    return draw_cars(setting.cars, stream(setting.seed, instance, "cars"))


def _arranged(setting: Setting, instance: int, scenario: str) -> Yard:
    rng = stream(setting.seed, instance, "row")
    if setting.yard is not None:
        return _rearranged(setting.yard, scenario, rng)
    row = line_up(_generated_cars(setting, instance), scenario, GAMMA, rng)
    cars = {kind: Car(str(kind)) for kind in set(row)}
    return _plain(cut([cars[kind] for kind in row], setting.tracks))


def _rearranged(yard: Yard, scenario: str, rng: random.Random) -> Yard:
    """Returns the same tracks, each as full as before, with the cars sorted or shuffled."""
    cars = list(yard.cars)
    if scenario == "random":
        rng.shuffle(cars)
    elif scenario == "sorted":  # the commonest type first, as in the generated yards
        keys = {kind: name_key(kind) for kind in {car.type for car in cars}}
        counts = Counter(keys[car.type] for car in cars)
        cars.sort(key=lambda car: (not car.type, -counts[keys[car.type]], keys[car.type]))
    row = iter(cars)
    tracks = [replace(track, cars=tuple(islice(row, len(track.cars)))) for track in yard.tracks]
    return replace(yard, tracks=tuple(tracks))


def _laid_out(setting: Setting, instance: int, yard: Yard, tracks: int) -> Yard:
    """Puts the cars, in their order, on that many tracks. Today's number keeps today's tracks."""
    if tracks == len(yard.tracks):
        return _plain([list(track.cars) for track in yard.tracks])
    row = yard.cars
    if setting.yard is not None:
        # One fixed row, always cut alike, would credit a layout with the cars that happen to
        # land at its heads, and no interval would show that luck.
        start = stream(setting.seed, instance, "cuts").randrange(len(row))
        row = row[start:] + row[:start]
    return _plain(cut(row, tracks))


def _plain(rows: list[list[Car]]) -> Yard:
    return Yard(tuple(Track(str(name), tuple(row)) for name, row in enumerate(rows, 1)))


def costs_of(sample: list[Solved], rule: str | None = None) -> list[float]:
    """Returns what a rule of thumb pays in each instance, or else the least cost."""
    return [solved.cost_by_rule[rule] if rule else solved.cost for solved in sample]


def hours_of(setting: Setting, sample: list[Solved], rule: str | None = None) -> list[float]:
    """Returns for each instance the hours of a year in which every day is like it."""
    steps = [solved.steps_by_rule[rule] if rule else solved.steps for solved in sample]
    return setting.rates.hours_a_year(steps)


def gaps_of(sample: list[Solved], rule: str) -> list[float]:
    """Returns by how many percent the rule is dearer. An order that costs nothing has no gap."""
    return [100 * (found.cost_by_rule[rule] / found.cost - 1) for found in sample if found.cost]


def mean_gaps(sample: list[Solved]) -> dict[str, Estimate]:
    return {rule: estimate(gaps_of(sample, rule)) for rule in RULES}


def mean_savings(sample: list[Solved]) -> dict[str, Estimate]:
    """Estimates what optimising saves on one order, against each rule."""
    return {rule: change(costs_of(sample), costs_of(sample, rule)) for rule in RULES}


def all_proved(samples: Iterable[list[Solved]]) -> bool:
    return all(solved.proved for sample in samples for solved in sample)
