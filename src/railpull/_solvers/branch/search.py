"""Proves one objective after another, with a cutoff that rises until a plan meets the bound."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from railpull._solvers.branch import speed
from railpull._solvers.branch.blocks import (
    Blocks,
    TooLarge,
    all_blocks,
    run_of_each_car,
    with_named_cars_as_lines,
)
from railpull._solvers.branch.cuts import overlap_cuts, rounding_cuts, with_cuts
from railpull._solvers.branch.root import Goal, fits, layout_of, program_of
from railpull._solvers.branch.sifting import least_totals, most_promising, sifted_duals
from railpull._solvers.branch.simplex import Bound, Program
from railpull._solvers.branch.tree import Layout, Node
from railpull._solvers.clock import Clock, OutOfTime
from railpull._solvers.grouping import totals_of
from railpull._solvers.problem import IMPOSSIBLE, Floats, Ints, Problem, Solution

_SLICE = 20_000_000  # of work between two looks at the clock: about 20 ms on NumPy
_FEW_BLOCKS = 16_000  # above this, the search starts with a core of the most promising
_FIRST_CORE = 2000
_MOST_STORED = 25_000_000  # numbers in the open nodes
_MOST_CUT_ROUNDS = 20
_FIRST_GAP = 1 / 8  # between the root's bound and the first cutoff, as a share of the mean price
_GAP_GROWTH = 1.5
_SLICES_PER_DIVE = 8


class _OutOfWork(Exception):
    """The search has done the work that it was allowed."""


class _Root(NamedTuple):
    blocks: Blocks
    layout: Layout
    node: Node
    floor: float


def branch(problem: Problem, known: Solution, clock: Clock, allowance: float) -> Solution:
    """`allowance` counts arithmetic, not time, so that every run and both speeds decide alike."""
    search = _Search(problem, known, clock, allowance)
    with suppress(OutOfTime, TooLarge, _OutOfWork):
        search.run()
    return search.solution()


class _Search:
    def __init__(self, problem: Problem, known: Solution, clock: Clock, allowance: float) -> None:
        self.problem = with_named_cars_as_lines(problem)
        self.clock, self.allowance, self.work = clock, allowance, 0
        self.cars = known.cars
        self.totals = () if known.cars is None else totals_of(problem, known.cars)
        self.bound = list(known.bound or ())
        self.is_impossible = False
        self.proofs: list[tuple[Goal, Floats]] = []  # the duals of the settled objectives
        self.listed: tuple[Ints, Blocks] | None = None

    def solution(self) -> Solution:
        return IMPOSSIBLE if self.is_impossible else Solution(self.cars, tuple(self.bound))

    def run(self) -> None:
        if not fits(len(self.problem.demand), 0):
            raise TooLarge
        for level in range(len(self.problem.objectives)):
            self.goal = Goal.after(self.totals[:level], self.problem)
            self.bound += [0] * (level + 1 - len(self.bound))
            if self.bound[level] < self._to_beat():
                self._minimise()
            if self.cars is None:
                self.is_impossible = True
                return
            if self.goal.is_rough:  # all its ties were compared in the later objectives too
                self.bound = list(self.totals)
                return

    def _to_beat(self) -> int:
        """Only plans below this total are of interest."""
        if self.cars is None:
            dearest = self.problem.objectives[self.goal.level].dearest()
            return sum(self.problem.demand) * dearest + 1
        return self.totals[self.goal.level] + self.goal.is_rough

    def _raise_bound(self, bound: float) -> None:
        level = self.goal.level
        most = self._to_beat() if self.cars is None else self.totals[level]
        self.bound[level] = max(self.bound[level], int(min(bound, most)))

    def _minimise(self) -> None:
        run, blocks = self._candidates()
        if len(blocks.first) <= _FEW_BLOCKS:
            self._deepen(blocks, run, math.inf)
            return
        duals = sifted_duals(self.goal, blocks, self._duals_of)
        self.proofs.append((self.goal, duals))
        least, size = least_totals(self.goal, blocks, duals), _FIRST_CORE
        self._raise_bound(self._in_whole(least.min()))
        while True:
            useful = (least <= (self._to_beat() - 1) / self.goal.unit).nonzero()[0]
            core = useful[most_promising(self.goal, blocks.only(useful), least[useful], size)]
            left_out = np.delete(least, core).min(initial=np.inf)
            if self._deepen(blocks.only(core), run, self._in_whole(left_out)):
                return
            size *= 4

    def _candidates(self) -> tuple[Ints, Blocks]:
        """The runs, and the blocks that a plan with the settled totals can have."""
        goal = self.goal
        objectives = self.problem.objectives[: None if goal.is_rough else goal.level + 1]
        run = run_of_each_car(self.problem, objectives)
        if self.listed is None or self.listed[0][-1] != run[-1]:
            self.listed = run, all_blocks(self.problem, run)
        blocks = self.listed[1]
        for level, total in enumerate(goal.settled):
            blocks = blocks.only((blocks.prices[level] <= total).nonzero()[0])
        for earlier, duals in self.proofs:
            least = least_totals(earlier, blocks, duals)
            blocks = blocks.only((least <= goal.settled[earlier.level]).nonzero()[0])
        return run, blocks

    def _deepen(self, blocks: Blocks, run: Ints, left_out: float) -> bool:
        """True if the goal is reached. No plan with other blocks totals less than `left_out`."""
        if not len(blocks.first):
            self._raise_bound(left_out)
            return left_out >= self._to_beat()
        root = self._root(blocks, run)
        prices = blocks.prices[self.goal.level]
        step = int(np.gcd.reduce(prices)) or 1  # every plan is a multiple of it
        gap = _FIRST_GAP * root.layout.price.mean() if not self.goal.level else math.inf
        bound = max(self.bound[self.goal.level], self._in_whole(root.floor))
        dive = [root.node]
        while True:
            bound += -bound % step
            self._raise_bound(min(bound, left_out))
            if bound >= self._to_beat():
                return left_out >= self._to_beat()
            cutoff = max(bound, min(self._in_whole(root.floor + gap) - 1, self._to_beat() - 1))
            bound = self._pass(root, dive, bound, cutoff - cutoff % step, step) + 1
            gap = _GAP_GROWTH * max(gap, cutoff / self.goal.unit - root.floor)
            if left_out < bound < self._to_beat():
                self._raise_bound(left_out)
                return False

    def _pass(self, root: _Root, dive: list[Node], bound: int, cutoff: int, step: int) -> int:
        """Finds the best plan up to the cutoff. Returns the total up to which none is better."""
        open_nodes, dive_at = [root.node], self.work + _SLICES_PER_DIVE * _SLICE
        while open_nodes and cutoff >= bound:
            self._explore(root, open_nodes, cutoff)
            if dive and self.work > dive_at:
                # A low cutoff gives no plan for long, and the time limit may come first.
                self._explore(root, dive, self._to_beat() - 1)
                dive_at = self.work + _SLICES_PER_DIVE * _SLICE
            cutoff = min(cutoff, (self._to_beat() - 1) // step * step)
        return cutoff

    def _explore(self, root: _Root, open_nodes: list[Node], cutoff: int) -> None:
        explore = self._kernel().explore
        progress = explore(open_nodes.pop(), root.layout, cutoff / self.goal.unit, _SLICE)
        open_nodes += progress.open_nodes
        self._count(progress.work)
        if len(progress.plan):
            cars = root.blocks.cars(progress.plan)
            totals = totals_of(self.problem, cars)
            if self.cars is None or totals < self.totals:
                self.cars, self.totals = cars, totals
        elif (
            sum(
                [
                    node.program.columns.matrix.size + node.program.basis.inverse.size
                    for node in open_nodes
                ]
            )
            > _MOST_STORED
        ):
            raise TooLarge

    def _root(self, blocks: Blocks, run: Ints) -> _Root:
        program, layout = program_of(self.goal, blocks), layout_of(self.goal, blocks, run)
        floor = self._solve(program).floor
        if not (self.proofs and self.proofs[-1][0] is self.goal):
            self.proofs.append((self.goal, program.basis.duals.copy()))
        in_lots = 2 * run[-1] < len(run) or self.problem.coupled.any()
        for _ in range(_MOST_CUT_ROUNDS):
            if self._in_whole(floor) >= self._to_beat():
                break
            cuts = [*overlap_cuts(program, layout)]
            if in_lots:
                cuts += rounding_cuts(program, layout)
            if not cuts or not fits(len(program.rest) + len(cuts), len(blocks.first)):
                break
            program = with_cuts(program, cuts)
            floor = max(floor, self._solve(program).floor)
        nothing = np.zeros(0, np.int64)
        return _Root(blocks, layout, Node(program, nothing, 0.0, nothing), max(floor, 0.0))

    def _duals_of(self, program: Program) -> Floats:
        return self._solve(program).duals

    def _solve(self, program: Program) -> Bound:
        while True:
            bound = self._kernel().solve(program, (self._to_beat() - 1) / self.goal.unit, _SLICE)
            self._count(bound.work)
            if bound.is_final:
                return bound

    def _in_whole(self, floor: float) -> int:
        """The least total that is not below a bound of the program."""
        if not abs(floor) < 2**62:
            return self._to_beat() if floor > 0 else 0
        numerator, denominator = float(floor).as_integer_ratio()
        return -(-numerator * self.goal.unit // denominator)

    def _kernel(self) -> speed.Kernel:
        on_cost = self.goal.level < len(self.problem.objectives) - len(self.problem.tie_breaks)
        self.clock.check(
            "proving the least cost" if on_cost else "choosing among the cheapest plans"
        )
        if self.work > self.allowance:
            raise _OutOfWork
        return speed.kernel(self.clock.left())

    def _count(self, work: int) -> None:
        self.work += work
        speed.count(work)
