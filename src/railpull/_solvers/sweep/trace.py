"""Walks back through the sweep's tables to the cars of a best plan."""

from railpull._solvers.sweep.steps import Ruled, Step
from railpull._solvers.sweep.tables import Tables

_CLOSED, _HEAD = 0, 1  # which of the `Tables` the plan passes through


class Trace:
    """Where the plan is: its counts, its weight so far, and whether a block is open."""

    def __init__(self, demand: list[int], weight: int) -> None:
        self.counts = list(demand)
        self.weight = weight
        self.table = _CLOSED
        self.cars: list[int] = []
        self._strides: dict[int, int] = {}
        self._state = 0

    def enter(self, strides: dict[int, int]) -> None:
        if strides is not self._strides:
            self._strides = strides
            self._state = sum(self.counts[line] * stride for line, stride in strides.items())

    def was_there(self, tables: Tables) -> bool:
        """Whether the plan had already come this far, with no block open."""
        return self.table == _CLOSED and tables[0].item(self._state) == self.weight

    def undo(self, steps: list[Step], history: list[Tables]) -> None:
        """Walks back over the steps, given the tables before each."""
        for step, before in zip(reversed(steps), reversed(history), strict=True):
            if not self.was_there(before) or step.is_named:
                self._undo_step(step, before)

    def _undo_step(self, step: Step, before: Tables) -> None:
        if step.ruled:
            self._undo_ruled(step, step.ruled, before)
            return
        passing_through = [step.through] if step.through else []
        for count in range(1, step.front + 1) if self.table == _CLOSED else passing_through:
            cars = range(step.first, step.first + count)
            if self._came(before, _HEAD, step.line, cars, step.joining):
                return
            if self._came(before, _CLOSED, step.line, cars, step.opening):
                return
        for count in range(step.tail, 0, -1):
            price = step.last_opening - step.slope * (count - 1)
            if self._came(before, _CLOSED, step.line, range(step.stop - count, step.stop), price):
                return
        raise AssertionError("the sweep's tables do not lead back to the start")

    def _undo_ruled(self, step: Step, ruled: Ruled, before: Tables) -> None:
        cars = range(step.first, step.stop)
        for table, (opening, closing) in enumerate(
            zip(ruled.opening, ruled.closing, strict=True), _HEAD
        ):
            if self.table == table:
                paid = ruled.each
            elif self.table == _CLOSED and closing is not None:
                paid = ruled.each + closing
            else:
                continue
            for line in ruled.lines:
                if self._came(before, table, line, cars, paid + step.joining):
                    return
                if opening is not None and self._came(before, _CLOSED, line, cars, paid + opening):
                    return
        raise AssertionError("the sweep's tables do not lead back to the start")

    def _came(self, before: Tables, table: int, line: int, cars: range, price: int) -> bool:
        """Steps back if taking these cars at this price, from that table, led here."""
        weights = before[table]
        if weights is None or len(cars) > self.counts[line]:
            return False
        state = self._state - len(cars) * self._strides[line]
        if weights.item(state) + price != self.weight:
            return False
        self._state, self.table = state, table
        self.weight -= price
        self.counts[line] -= len(cars)
        self.cars += cars
        return True
