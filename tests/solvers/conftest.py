from contextlib import ExitStack
from unittest.mock import patch

import pytest

from railpull._solvers import clock
from railpull._solvers.branch import speed


class StoppedTime:
    """Stands in for the solvers' clock, which then moves only a microsecond at each reading."""

    def __init__(self):
        self.now = 0.0

    def monotonic(self):
        self.now += 1e-6
        return self.now

    def skip(self, seconds):
        self.now += seconds


@pytest.fixture(autouse=True)
def time():
    """However busy the machine is, a time limit passes only when a test skips ahead."""
    with patch.object(clock, "time", StoppedTime()) as stopped:
        yield stopped


@pytest.fixture(scope="module", params=["numpy", "compiled"])
def both_speeds(request):
    with patch.dict("os.environ", {speed.VARIABLE: request.param}):
        yield request.param


@pytest.fixture(scope="session")
def tuned():
    """Patches constants of the solvers, given as module__NAME with __ for each dot."""

    def patched(**values):
        stack = ExitStack()
        for name, value in values.items():
            stack.enter_context(patch(f"railpull._solvers.{name.replace('__', '.', 2)}", value))
        return stack

    return patched
