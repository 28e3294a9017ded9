from contextlib import ExitStack
from unittest.mock import patch

import pytest

from railpull._solvers.branch import speed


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
