"""Runs the search in slices, and looks at the clock and the work between them."""

from collections.abc import Callable

from railpull._solvers.branch import speed
from railpull._solvers.branch.blocks import TooLarge
from railpull._solvers.branch.simplex import Bound, Program
from railpull._solvers.branch.tree import Layout, Node
from railpull._solvers.clock import Clock
from railpull._solvers.problem import Ints

SLICE = 20_000_000  # of work: about 30 ms on NumPy
_MOST_STORED = 25_000_000  # numbers in the open nodes of one tree


class OutOfWork(Exception):
    """The search has done the work that it was allowed."""


class Effort:
    """Work counts arithmetic, not time, so that every run and both speeds decide alike."""

    def __init__(self, clock: Clock, may_go_on: Callable[[int], bool]) -> None:
        self._clock, self._may_go_on = clock, may_go_on
        self.work, self.doing = 0, ""

    def solve(self, program: Program, cutoff: float) -> Bound:
        while True:
            bound = self._kernel().solve(program, cutoff, SLICE)
            self._count(bound.work)
            if bound.is_final:
                return bound

    def explore(self, open_nodes: list[Node], layout: Layout, cutoff: float) -> Ints:
        """Goes on with a tree for one slice. Returns the blocks of a plan, or none."""
        progress = self._kernel().explore(open_nodes.pop(), layout, cutoff, SLICE)
        open_nodes += progress.open_nodes
        self._count(progress.work)
        programs = [node.program for node in open_nodes]
        if sum([p.columns.matrix.size + p.basis.inverse.size for p in programs]) > _MOST_STORED:
            raise TooLarge
        return progress.plan

    def _kernel(self) -> speed.Kernel:
        self._clock.check(self.doing)
        if not self._may_go_on(self.work):
            raise OutOfWork
        return speed.kernel(self._clock.left())

    def _count(self, work: int) -> None:
        self.work += work
        speed.count(work)
