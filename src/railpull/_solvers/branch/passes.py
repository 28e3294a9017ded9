"""Searches the tree again and again, with a cutoff that rises until a plan meets the bound."""

import math

import numpy as np

from railpull._solvers.branch.effort import SLICE, Effort
from railpull._solvers.branch.goal import Goal
from railpull._solvers.branch.root import Root
from railpull._solvers.branch.tree import Layout, Node

_FIRST_GAP = 1 / 8  # between the root's bound and the first cutoff, as a share of the mean price
_LATER_GAP = 0.3  # and as a share of the way from there to a known plan
_GAP_GROWTH = 1.5
_WORK_PER_DIVE = 8 * SLICE


class Passes:
    def __init__(self, goal: Goal, root: Root, effort: Effort) -> None:
        self._goal, self._root, self._effort = goal, root, effort
        self._step = int(np.gcd.reduce(root.blocks.prices[goal.level])) or 1  # divides every total
        self._dive = [root.node]
        # Taking whole blocks comes to a plan soonest, whatever the size of the order.
        self._dive_layout = root.layout._replace(many_cars=math.inf)

    def reach_goal(self, left_out: int) -> bool:
        """False if a block that the root lacks may be needed. That totals `left_out` or more."""
        goal, floor, price = self._goal, self._root.floor, self._root.layout.price
        gap = _FIRST_GAP * float(price.sum()) / len(price)
        if goal.level:
            # The plan of an earlier objective is seldom far off, unless many cars come from lots.
            is_far_off = 0 < self._root.layout.many_cars < sum(goal.problem.demand)
            gap = _LATER_GAP * (goal.best / goal.scale - floor) if is_far_off else math.inf
        bound = max(goal.bound, goal.least_total_from(floor))  # of plans from the root's blocks
        while True:
            bound += -bound % self._step
            goal.raise_bound(min(bound, left_out))
            if bound > goal.cutoff:
                return left_out > goal.cutoff
            cutoff = self._search(bound, max(bound, goal.least_total_from(floor + gap) - 1))
            bound, gap = cutoff + 1, _GAP_GROWTH * max(gap, cutoff / goal.scale - floor)
            if left_out < bound <= goal.cutoff:
                goal.raise_bound(left_out)
                return False

    def _search(self, bound: int, cutoff: int) -> int:
        """Finds the best plan up to the cutoff. Returns the total up to which none is left."""
        open_nodes, last_dive = [self._root.node], self._effort.work
        while True:
            cutoff = min(cutoff, self._goal.cutoff) // self._step * self._step
            if cutoff < bound or not open_nodes:
                return cutoff
            self._explore(open_nodes, self._root.layout, cutoff)
            if self._dive and self._effort.work > last_dive + _WORK_PER_DIVE:
                # A low cutoff gives no plan for long, and the time limit may come first.
                self._explore(self._dive, self._dive_layout, self._goal.cutoff)
                if self._goal.cars is not None:
                    last_dive = self._effort.work

    def _explore(self, open_nodes: list[Node], layout: Layout, cutoff: int) -> None:
        plan = self._effort.explore(open_nodes, layout, cutoff / self._goal.scale)
        if len(plan):
            self._goal.offer(self._root.blocks.cars(plan))
