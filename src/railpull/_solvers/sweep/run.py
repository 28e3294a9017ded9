"""Prepares a sweep, says what it will take, and runs it."""

import math
from typing import Any, NamedTuple

import numpy as np

from railpull._solvers.clock import Clock
from railpull._solvers.problem import IMPOSSIBLE, Problem, Solution
from railpull._solvers.sweep.schedule import Phase, Shape, schedule
from railpull._solvers.sweep.steps import Step, runs_of, segments_of, undominated
from railpull._solvers.sweep.tables import Scalars, Shifts, Tables, advance, reshaped, strides
from railpull._solvers.sweep.trace import Trace
from railpull._solvers.sweep.weights import Weights, weigh

_MEMORY = 600 * 2**20  # for tables, which leaves room for the yard itself within 1 GB
_KEEP_ALL = 2**21  # bytes, up to which keeping every table is quicker than computing some again


def _seconds(steps: int, table_bytes: int, run_length: float) -> float:
    """Roughly what a sweep takes, given the sum of its steps' tables and the cars in a run."""
    passes = 1 + 1.2 * math.log2(run_length)
    return steps * 8e-6 + passes * min(table_bytes, 10**30) / 3.5e9


class Sweep(NamedTuple):
    """A sweep that is ready to run."""

    demand: list[int]
    weights: Weights
    dtype: np.dtype[Any]
    phases: list[Phase]
    steps: int
    work: int  # the sum over the steps of their tables' sizes
    seconds: float  # roughly

    @property
    def stage(self) -> int:
        """Tables are kept every so many steps, and those between are computed again."""
        return max(4, math.isqrt(self.steps) // 2)

    def memory(self) -> int:
        """An upper bound on the bytes of all tables that exist at one time."""
        if self.work * self.dtype.itemsize <= _KEEP_ALL:
            return 64 * _KEEP_ALL  # a step has three tables, and a mask for each doubling
        kept = working = 0
        for shape, size, steps in self.phases:
            stages = math.ceil(len(steps) / self.stage)
            kept += size * (3 * stages - 2)
            shifts = min(sum(shape.values()), sum(max(step.front, step.tail) for step in steps))
            shifts += len(shape)  # a car may have a choice of lines
            working = max(working, size * (8 + shifts + 3 * min(self.stage, len(steps))))
        return (kept + working) * self.dtype.itemsize


def prepared(problem: Problem, seconds: float) -> Sweep | None:
    """None if the sweep would take longer, would not fit in memory, or could part a unit."""
    usable = problem.line >= 0
    cars = int(np.count_nonzero(usable))
    weights = weigh(problem)
    if not weights or problem.has_units_to_share_out():
        return None
    runs = runs_of(problem, weights.prices)
    count = int(np.count_nonzero(runs.edge[:-1] & usable))
    # Among short runs a schedule is itself slow to make. About a quarter of all states are live.
    states = math.prod([wanted + 1 for wanted in problem.demand])
    if 3 * count > cars and _seconds(count, count * states // 4, cars / count) > seconds:
        return None
    segments = undominated(segments_of(problem, weights.prices, runs), problem.demand)
    phases = schedule(segments, problem)
    dtype = np.min_scalar_type(weights.largest)
    steps = sum([len(phase.steps) for phase in phases])
    work = sum([len(phase.steps) * phase.size for phase in phases])
    expected = _seconds(steps, work * dtype.itemsize, cars / count)
    if problem.overlaps:  # a car's tables are shifted once for each line that it can serve
        expected *= float(problem.count_by_line(usable).sum()) / cars
    sweep = Sweep(problem.demand, weights, dtype, phases, steps, work, expected)
    return sweep if expected <= seconds and sweep.memory() <= _MEMORY else None


def run(sweep: Sweep, clock: Clock) -> Solution:
    demand, infinity = sweep.demand, sweep.weights.infinity
    scalars = Scalars(sweep.dtype)
    work, done = sweep.work, 0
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
            if trace.was_there(history[0]) and not any(step.is_named for step in steps):
                continue
            if not keep_all:
                clock.check("tracing the plan")
                tables, history = history[0], []
                history.append(advance(tables, steps[:-1], shifts, scalars, history))
            trace.undo(steps, history)
    return Solution(sorted(trace.cars), sweep.weights.totals(best.item()))
