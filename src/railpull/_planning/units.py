"""Finds the best plan whose coupled units can each go to one destination.

The solvers see only the totals of an order, so the units that they choose may not fit its
destinations. Every plan that does fit leaves at least one of those units in the yard. So each of
them is held in turn, and the job is solved again, the most promising case first.
"""

import heapq
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from railpull._model.errors import InfeasibleError
from railpull._model.job import Job
from railpull._model.marking import marked
from railpull._model.names import first_few
from railpull._model.rules import Rules
from railpull._model.work import Block, BlockPlace, Plan
from railpull._model.yard import Place, places
from railpull._planning.overdue import overdue_sent
from railpull._switching.audit import audit
from railpull._switching.sharing import UnitsDoNotFit

_MOST_SOLVES = 500


class Solver(NamedTuple):
    solve: Callable[[Job], Plan]
    seconds_left: Callable[[], float | None]
    is_exact: bool


class _Rank(NamedTuple):
    """The smaller, the better."""

    minus_cars: int
    minus_overdue: int
    cost: float


class _Case(NamedTuple):
    """With these cars held, the solver's best choice had that rank and units that do not fit."""

    rank: _Rank
    held: list[Place]
    units: Sequence[Place]


def with_units_that_fit(job: Job, misfit: UnitsDoNotFit, solver: Solver) -> Plan:
    search = _Search(job, solver)
    search.open.append(root := _Case(search.rank(misfit.blocks), [], misfit.units))
    root_is_proved = solver.is_exact and solver.seconds_left() != 0
    # Without any unit, every choice fits. That gives a plan even if the search is cut short.
    in_units = [Place(t.name, at) for t, at, car in places(job.yard.tracks) if car.unit]
    search.try_holding(in_units)
    while search.is_open() and len(search.tried) < _MOST_SOLVES and solver.seconds_left() != 0:
        case = heapq.heappop(search.open)
        for unit in case.units:
            search.try_holding([*case.held, unit])
    proved = not search.is_open() and search.is_exact and solver.seconds_left() != 0
    if search.best is None:
        raise _no_plan(job, misfit.units, proved=proved)
    best = search.best
    plan = audit(
        job, [BlockPlace(b.track, b.first, b.last, b.end) for b in best.blocks], best.method
    )
    if proved:
        return replace(plan, status="optimal", lower_bound=plan.cost, tie_is_open=best.tie_is_open)
    bound = min(root.rank.cost, plan.cost) if root_is_proved and search.is_exact else 0
    return replace(plan, lower_bound=bound)


class _Search:
    def __init__(self, job: Job, solver: Solver) -> None:
        self._job, self._solver = job, solver
        self.open: list[_Case] = []
        self.tried: set[frozenset[Place]] = set()
        self.best: Plan | None = None
        self.is_exact = solver.is_exact  # every solve so far was proved

    def rank(self, blocks: Sequence[Block]) -> _Rank:
        cars, cost = sum(len(block.cars) for block in blocks), sum(block.cost for block in blocks)
        return _Rank(-cars, -overdue_sent(blocks, self._job), cost)

    def is_open(self) -> bool:
        """Whether a case is left that could beat the best plan."""
        return bool(self.open) and not (
            self.best and self.rank(self.best.blocks) <= self.open[0].rank
        )

    def try_holding(self, cars: list[Place]) -> None:
        if frozenset(cars) in self.tried:
            return
        self.tried.add(frozenset(cars))
        try:
            plan = self._solver.solve(_holding(self._job, cars))
        except UnitsDoNotFit as misfit:
            heapq.heappush(self.open, _Case(self.rank(misfit.blocks), cars, misfit.units))
        except InfeasibleError:
            pass
        else:
            self.is_exact &= plan.status == "optimal"
            if self.best is None or self.rank(plan.blocks) < self.rank(self.best.blocks):
                self.best = plan


def _holding(job: Job, cars: Collection[Place]) -> Job:
    rules = Rules(hold=map(str, cars))
    return replace(job, yard=marked(job.yard, rules))


def _no_plan(job: Job, units: Sequence[Place], *, proved: bool) -> InfeasibleError:
    verdict = "The order cannot be met:" if proved else "No plan was found, though one may exist:"
    return InfeasibleError(
        f"{verdict} {units_do_not_fit(job, units)} Change the quantities of the destinations."
    )


def units_do_not_fit(job: Job, units: Sequence[Place]) -> str:
    names = [f"{job.yard.track(t).cars[at - 1].unit} on track {t}" for t, at in units]
    return f"a coupled unit goes to one destination, and none has room for {first_few(names, 3)}."
