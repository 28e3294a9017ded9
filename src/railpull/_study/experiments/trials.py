"""The unit of work: one instance, solved in every case that the studies ask for."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from railpull._generate.scenarios import GAMMA, cut, draw_cars, draw_order, line_up, stream
from railpull._model.rules import Costs
from railpull._model.validation import Prefer
from railpull._model.yard import Car, Track, Yard
from railpull._planning.job import make_job
from railpull._planning.solving import rules_of_thumb, solve_job
from railpull._study import own_yard
from railpull._study.setting import Setting


class Case(NamedTuple):
    """With `tracks`, the cars stand on that many plain tracks, and only the optimum is wanted."""

    scenario: str
    order_size: int
    costs: Costs
    tracks: int | None = None


class Outcome(NamedTuple):
    """The cheapest plan found, whether it is proved optimal, and each rule of thumb's plan."""

    cost: float
    blocks: int
    steps: int
    proved: bool
    cost_by_rule: Mapping[str, float]
    steps_by_rule: Mapping[str, int]


Samples = Mapping[Case, list[Outcome]]  # in the order of the instances


@dataclass(frozen=True)
class Trial:
    """The tasks of the paper's studies: one for each instance."""

    setting: Setting
    cases: tuple[Case, ...]

    @property
    def count(self) -> int:
        return self.setting.instances

    def run(self, instance: int) -> list[Outcome]:
        setting = self.setting

        @functools.cache
        def yard(scenario: str, tracks: int | None) -> Yard:
            if tracks is None:
                return _arranged(setting, instance, scenario)
            return _laid_out(setting, instance, yard(scenario, None), tracks)

        types = _types(setting, instance)
        outcomes = []
        for case in self.cases:
            order = draw_order(types, case.order_size, stream(setting.seed, instance, "order"))
            outcomes.append(_solved(setting, case, yard(case.scenario, case.tracks), order))
        return outcomes


def _solved(setting: Setting, case: Case, yard: Yard, order: Mapping[str, int]) -> Outcome:
    # Cheapest plans can differ in their blocks and steps. Where those are reported, they are
    # those of the plan that `railpull plan` would give.
    prefer: Prefer = "shallow" if case.costs == setting.costs else "none"
    job = make_job(yard, order, case.costs, setting.rules, prefer)
    plan = solve_job(job, time_limit=setting.time_limit)
    by_rule = rules_of_thumb(job) if case.tracks is None else {}
    others = {rule: other for rule, other in by_rule.items() if other}
    best = min([plan, *others.values()], key=lambda found: found.cost)
    return Outcome(
        cost=best.cost,
        blocks=len(best.blocks),
        steps=len(best.steps),
        proved=plan.status == "optimal",
        cost_by_rule={rule: other.cost for rule, other in others.items()},
        steps_by_rule={rule: len(other.steps) for rule, other in others.items()},
    )


def _types(setting: Setting, instance: int) -> list[str]:
    if setting.yard is not None:
        return own_yard.orderable(setting.yard)
    return list(map(str, _generated_cars(setting, instance)))


def _generated_cars(setting: Setting, instance: int) -> list[int]:
    return draw_cars(setting.cars, stream(setting.seed, instance, "cars"))


def _arranged(setting: Setting, instance: int, scenario: str) -> Yard:
    rng = stream(setting.seed, instance, "row")
    if setting.yard is not None:
        return own_yard.rearranged(setting.yard, scenario, rng)
    row = line_up(_generated_cars(setting, instance), scenario, GAMMA, rng)
    cars = {kind: Car(str(kind)) for kind in set(row)}
    return _plain(cut([cars[kind] for kind in row], setting.tracks))


def _laid_out(setting: Setting, instance: int, yard: Yard, tracks: int) -> Yard:
    """The cars in their order on that many tracks. Today's number means today's tracks."""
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
