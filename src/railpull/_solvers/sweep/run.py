"""Prepares a sweep, says what it will take, and runs it."""

import math
from typing import Any, NamedTuple

import numpy as np

from railpull._solvers.clock import Clock
from railpull._solvers.problem import IMPOSSIBLE, Problem, Solution
from railpull._solvers.sweep.schedule import Phase, Shape, schedule
from railpull._solvers.sweep.steps import Step, segments_of, undominated
from railpull._solvers.sweep.tables import Scalars, Shifts, Tables, advance, reshaped, strides
from railpull._solvers.sweep.trace import Trace
from railpull._solvers.sweep.weights import Weights, weigh


def table_seconds(steps: int, table_bytes: int) -> float:
    """Roughly what a sweep takes, from its steps and the sum of their tables' sizes."""
    return steps * 6e-6 + min(table_bytes, 10**30) / 4e9


class Sweep(NamedTuple):
    """A sweep that is ready to run."""

    demand: list[int]
    weights: Weights
    dtype: np.dtype[Any]
    phases: list[Phase]
    stage: int  # tables are kept every so many steps, and those between are computed again

    def seconds(self) -> float:
        work = sum(phase.size * len(phase.steps) for phase in self.phases)
        steps = sum(len(phase.steps) for phase in self.phases)
        return table_seconds(steps, work * self.dtype.itemsize)

    def memory(self) -> int:
        """An upper bound on the bytes of all tables that exist at one time."""
        kept = working = 0
        for shape, size, steps in self.phases:
            stages = math.ceil(len(steps) / self.stage)
            kept += size * (3 * stages - 2)
            shifts = min(sum(shape.values()), sum(max(step[2], step[5]) for step in steps))
            working = max(working, size * (8 + shifts + 3 * min(self.stage, len(steps))))
        return (kept + working) * self.dtype.itemsize


def prepare(problem: Problem, ceiling: int) -> Sweep | None:
    """A sweep for plans that cost `ceiling` or less; None if its numbers would not fit."""
    weights = weigh(problem, ceiling)
    if weights is None:
        return None
    segments = undominated(segments_of(problem, weights.prices), problem.demand)
    phases = schedule(segments, problem.demand)
    dtype = np.min_scalar_type(weights.infinity + weights.prices.dearest() + weights.scale)
    stage = max(4, math.isqrt(sum(len(phase.steps) for phase in phases)) // 2)
    return Sweep(problem.demand, weights, dtype, phases, stage)


def run(sweep: Sweep, clock: Clock) -> Solution:
    demand, infinity = sweep.demand, sweep.weights.infinity
    scalars = Scalars(sweep.dtype)
    work = sum(phase.size * len(phase.steps) for phase in sweep.phases)
    done = 0
    tables = Tables(np.zeros(1, sweep.dtype))
    shape: Shape = {}
    passed: list[tuple[Phase, list[tuple[Tables, list[Step]]]]] = []
    for phase in sweep.phases:
        best = reshaped(tables.best, shape, phase.shape, demand, infinity)
        if best is None:
            return IMPOSSIBLE
        tables, shape = Tables(best), phase.shape
        shifts = Shifts(phase, sweep.dtype, infinity)
        stages = []
        for at in range(0, len(phase.steps), sweep.stage):
            clock.check(f"sweeping the yard, {100 * done // work}% done")
            steps = phase.steps[at : at + sweep.stage]
            stages.append((tables, steps))
            tables = advance(tables, steps, shifts, scalars)
            done += phase.size * len(steps)
        passed.append((phase, stages))
    best = reshaped(tables.best, shape, {}, demand, infinity)
    if best is None or best.item() >= infinity:
        return IMPOSSIBLE

    trace = Trace(demand, best.item())
    for phase, stages in reversed(passed):
        trace.enter(strides(phase.shape))
        shifts = Shifts(phase, sweep.dtype, infinity)
        for tables, steps in reversed(stages):
            if trace.was_there(tables) and not any(step[9] and step[9].named for step in steps):
                continue
            clock.check("tracing the plan")
            history: list[Tables] = []
            history.append(advance(tables, steps[:-1], shifts, scalars, history))
            for step, before in zip(reversed(steps), reversed(history), strict=True):
                trace.undo(step, before)
    return Solution(sorted(trace.cars), best.item() // sweep.weights.scale)
