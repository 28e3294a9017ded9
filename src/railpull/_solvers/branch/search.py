"""Proves one objective after another, each on the blocks that those before it have left."""

import numpy as np

from railpull._solvers.branch.blocks import (
    Blocks,
    Runs,
    TooLarge,
    all_blocks,
    best_inside_lots,
    runs_and_lots,
    with_named_cars_as_lines,
)
from railpull._solvers.branch.effort import Effort, OutOfWork
from railpull._solvers.branch.goal import Goal
from railpull._solvers.branch.passes import Passes
from railpull._solvers.branch.root import fits, solved_root
from railpull._solvers.branch.sifting import least_totals, most_promising, sifted_duals
from railpull._solvers.clock import OutOfTime
from railpull._solvers.problem import IMPOSSIBLE, Floats, Problem, Solution

_FEW_BLOCKS = 16_000  # above this, the search starts with a core of the most promising
_FIRST_CORE, _CORE_GROWTH = 2000, 4


def branch(problem: Problem, known: Solution, effort: Effort) -> Solution:
    """Goes on from what is known, as far as time, work and memory allow."""
    problem = with_named_cars_as_lines(problem)
    if not fits(len(problem.demand), 0):
        return known
    search, first_tie_break = _Search(effort), len(problem.objectives) - len(problem.tie_breaks)
    for level in range(len(problem.objectives)):
        goal = Goal(problem, level, known)
        on_cost = level < first_tie_break
        effort.doing = "proving the least cost" if on_cost else "choosing among the cheapest plans"
        try:
            search.minimise(goal)
        except (OutOfTime, OutOfWork, TooLarge):
            return Solution(goal.cars, (*goal.settled, goal.bound))
        if goal.cars is None:
            return IMPOSSIBLE
        if goal.is_rough:  # all its ties were compared in the later objectives too
            return Solution(goal.cars, goal.totals)
        known = Solution(goal.cars, max(known.bound or (), goal.totals[: level + 1]))
    return known


class _Search:
    def __init__(self, effort: Effort) -> None:
        self._effort = effort
        self._reached: list[tuple[Goal, Floats]] = []  # with the duals of their roots
        self._listed: dict[int, Blocks] = {}  # by the number of runs

    def minimise(self, goal: Goal) -> None:
        if goal.bound > goal.cutoff:
            return
        runs, blocks = self._candidates(goal)
        if len(blocks.first) > _FEW_BLOCKS:
            self._on_ever_larger_cores(goal, blocks, runs)
        elif len(blocks.first):
            root = solved_root(goal, blocks, runs, self._effort)
            Passes(goal, root, self._effort).reach_goal(left_out=goal.cutoff + 1)
            self._reached.append((goal, root.duals_before_cuts))

    def _on_ever_larger_cores(self, goal: Goal, blocks: Blocks, runs: Runs) -> None:
        duals = sifted_duals(goal, blocks, self._effort)
        least, size = least_totals(goal, blocks, duals), _FIRST_CORE
        goal.raise_bound(goal.least_total_from(least.min()))
        while len(useful := (least <= goal.cutoff / goal.scale).nonzero()[0]):
            core = useful[most_promising(goal, blocks.only(useful), least[useful], size)]
            left_out = goal.least_total_from(np.delete(least, core).min(initial=np.inf))
            root = solved_root(goal, blocks.only(core), runs, self._effort)
            if Passes(goal, root, self._effort).reach_goal(left_out):
                break
            size *= _CORE_GROWTH
        self._reached.append((goal, duals))

    def _candidates(self, goal: Goal) -> tuple[Runs, Blocks]:
        """The runs, and the blocks that a plan with the settled totals can have."""
        objectives = goal.problem.objectives[: None if goal.is_rough else goal.level + 1]
        run, lot = runs = runs_and_lots(goal.problem, objectives, goal.level)
        if run.item(-1) not in self._listed:
            self._listed = {run.item(-1): all_blocks(goal.problem, run)}
        blocks = self._listed[run.item(-1)]
        for earlier, duals in self._reached:
            blocks = blocks.where(least_totals(earlier, blocks, duals) <= earlier.best)
        for level, total in enumerate(goal.settled):
            blocks = blocks.where(blocks.prices[level] <= total)
        return runs, blocks if lot is run else best_inside_lots(blocks, lot)
