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

_KEEP_ALL = 2**21  # bytes, up to which keeping every table is quicker than computing some again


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
        return (kept + working) * self.dtype.itemsize + 3 * _KEEP_ALL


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
    keep_all = work * sweep.dtype.itemsize <= _KEEP_ALL
    tables: Tables = np.zeros(1, sweep.dtype), None, None
    shape: Shape = {}
    passed: list[tuple[Phase, list[tuple[list[Step], list[Tables]]]]] = []
    for phase in sweep.phases:
        best = reshaped(tables[0], shape, phase.shape, demand, infinity)
        if best is None:
            return IMPOSSIBLE
        tables, shape = (best, None, None), phase.shape
        shifts = Shifts(phase, sweep.dtype, infinity)
        stages = []
        stage = len(phase.steps) if keep_all else sweep.stage
        for at in range(0, len(phase.steps), stage):
            clock.check(f"sweeping the yard, {100 * done // work}% done")
            steps = phase.steps[at : at + stage]
            history: list[Tables] = [] if keep_all else [tables]
            stages.append((steps, history))
            tables = advance(tables, steps, shifts, scalars, history if keep_all else None)
            done += phase.size * len(steps)
        passed.append((phase, stages))
    best = reshaped(tables[0], shape, {}, demand, infinity)
    if best is None or best.item() >= infinity:
        return IMPOSSIBLE

    trace = Trace(demand, best.item())
    for phase, stages in reversed(passed):
        trace.enter(strides(phase.shape))
        if not keep_all:
            shifts = Shifts(phase, sweep.dtype, infinity)
        for steps, history in reversed(stages):
            if trace.was_there(history[0]) and not any(s[9] and s[9].named for s in steps):
                continue
            if not keep_all:
                clock.check("tracing the plan")
                tables, history = history[0], []
                history.append(advance(tables, steps[:-1], shifts, scalars, history))
            trace.undo(steps, history)
    return Solution(sorted(trace.cars), best.item() // sweep.weights.scale)
