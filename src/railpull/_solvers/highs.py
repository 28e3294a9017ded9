"""Runs an integer program on HiGHS, within the time limit and open to Ctrl-C."""

import math
import threading
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from railpull._solvers.clock import SOLVER_THREAD, Clock
from railpull._solvers.problem import Floats, Ints

# HiGHS takes a value within a millionth of a whole number for whole. With larger coefficients that
# is worth enough to pass a dearer plan off as the best.
LARGEST_COEFFICIENT = 100_000

_GRACE = 0.4  # seconds that HiGHS gets to notice that its time is up
# Nodes of these programs are cheap, so plain branching beats the work that HiGHS does to save
# nodes. Together these settings about halve the time. A release that lacks one ignores it.
_PLAIN_BRANCHING = {
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,  # no strong branching
}


@dataclass
class Program:
    """Linear rows over variables that are not negative."""

    _whole: list[bool] = field(default_factory=list)
    _most: list[float] = field(default_factory=list)
    _entries: list[list[NDArray[Any]]] = field(default_factory=list)
    _lower: list[float] = field(default_factory=list)
    _upper: list[float] = field(default_factory=list)

    @property
    def width(self) -> int:
        return len(self._whole)

    def add_columns(self, count: int, *, whole: ArrayLike, most: ArrayLike = 1) -> Ints:
        """Adds variables, and returns their indices."""
        self._whole += np.broadcast_to(whole, count).tolist()
        self._most += np.broadcast_to(most, count).tolist()
        return np.arange(self.width - count, self.width)

    def add_rows(self, count: int, lower: ArrayLike, upper: ArrayLike) -> Ints:
        """Adds empty rows, and returns their indices."""
        self._lower += np.broadcast_to(lower, count).tolist()
        self._upper += np.broadcast_to(upper, count).tolist()
        return np.arange(len(self._lower) - count, len(self._lower))

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        self._entries.append(list(np.broadcast_arrays(rows, columns, values)))

    def loaded(self, objective: Ints) -> highspy.Highs:
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        order = np.argsort(columns, kind="stable")
        width = self.width
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.passModel(
            width,
            len(self._lower),
            len(order),
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            np.append(objective, np.zeros(width - len(objective))).astype(float),
            np.zeros(width),
            np.array(self._most, dtype=float),
            np.array(self._lower, dtype=float),
            np.array(self._upper, dtype=float),
            np.searchsorted(columns[order], np.arange(width + 1)).astype(np.int32),
            rows[order].astype(np.int32),
            values[order].astype(float),
            np.array(self._whole, np.int32),
        )
        return highs


class Outcome(NamedTuple):
    """The best values found, and a bound on the objective; no bound if no values exist."""

    values: Floats | None
    bound: int | None


def minimise(
    program: Program,
    objective: Ints,
    start: Floats | None,
    clock: Clock,
    enough: int = 0,
) -> Outcome:
    """Minimises an objective that is a whole number, and not negative, at every solution.

    It stops at a solution of `enough` or less. The objective and the start may leave out the last
    variables.
    """
    highs = program.loaded(objective)
    # The default relative gap of 1e-4 would call a dearer plan optimal. An absolute gap below
    # 1 is safe, since no whole number fits in it.
    limits = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.5, "time_limit": clock.left()}
    for name, value in {**_PLAIN_BRANCHING, **limits, "objective_target": enough + 0.5}.items():
        highs.setOptionValue(name, value)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    search = _Search(highs, start)
    if not search.finish(clock):
        return Outcome(search.values, _rounded_up(search.bound))

    status, info = highs.getModelStatus(), highs.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible and start is None:
        return Outcome(None, None)
    values = start
    if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
        values = np.array(highs.getSolution().col_value)
    return Outcome(values, _rounded_up(info.mip_dual_bound))


def _rounded_up(bound: float) -> int:
    """To the next whole number, unless only HiGHS's tolerances put the bound above the last."""
    return max(0, math.ceil(bound * (1 - 1e-9) - 0.01)) if math.isfinite(bound) else 0


class _Search:
    """HiGHS on a thread of its own, since it polls its time limit rarely and Ctrl-C never.

    highspy's own version of this takes locks that all instances share, so two requests to a
    server would wait for each other.
    """

    def __init__(self, highs: highspy.Highs, start: Floats | None) -> None:
        self.highs, self.values, self.bound = highs, start, 0.0
        self._stop, self._done = threading.Event(), threading.Event()

    def finish(self, clock: Clock) -> bool:
        """Waits for the end. False if HiGHS overran and was left to wind down alone."""
        self.highs.cbMipInterrupt.subscribe(self._poll)
        self.highs.cbMipImprovingSolution.subscribe(self._keep)
        threading.Thread(target=self._run, name=SOLVER_THREAD).start()
        try:
            while clock.left():
                if self._done.wait(min(0.1, clock.left())):
                    return True
                clock.report("searching" if self.values is None else "improving and proving a plan")
        finally:
            self._stop.set()
        return self._done.wait(_GRACE)

    def _run(self) -> None:
        try:
            self.highs.run()
            # As highspy does, against a deadlock on Windows. HiGHS keeps a scheduler for each
            # thread, so other solves are not touched. Older releases call it the global one.
            reset = getattr(highspy.Highs, "resetThreadScheduler", None)
            (reset or highspy.Highs.resetGlobalScheduler)(False)
        finally:
            self.highs.clearCallbacks()
            self._done.set()

    def _poll(self, event: Any) -> None:
        self.bound = event.data_out.mip_dual_bound
        if self._stop.is_set():
            event.interrupt()

    def _keep(self, event: Any) -> None:
        self.values = np.array(event.data_out.mip_solution)
