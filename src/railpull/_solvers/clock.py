"""The time limit of one solve, and its progress reports."""

import time
from collections.abc import Callable

Progress = Callable[[str], None]

SOLVER_THREAD = "railpull-highs"

_GRACE = 0.3  # seconds


class OutOfTime(Exception):
    """The time limit passed in a solver that has no plan until it finishes."""


class Clock:
    def __init__(self, seconds: float, progress: Progress | None = None) -> None:
        self._deadline = time.monotonic() + seconds
        self._progress = progress

    def left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def with_grace(self) -> "Clock":
        """For the rules of thumb, so that even a limit of 0 gives a plan."""
        return Clock(self.left() + _GRACE)

    def report(self, state: str) -> None:
        if self._progress:
            self._progress(state)

    def check(self, state: str) -> None:
        if time.monotonic() > self._deadline:
            raise OutOfTime
        if self._progress:
            self._progress(state)
