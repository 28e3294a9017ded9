import contextlib
import os

import pytest

# `make test-windows` runs these under Wine.
collect_ignore_glob = [] if os.name == "nt" else ["test_*.py"]

_SHARED = {"nothing": 0, "reading": 1}


@pytest.fixture
def held():
    """Holds a file open as another program would. Excel shares reading, and some share nothing."""
    import _winapi

    @contextlib.contextmanager
    def hold(path, shares):
        access, mode = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE, _SHARED[shares]
        handle = _winapi.CreateFile(str(path), access, mode, 0, _winapi.OPEN_EXISTING, 0, 0)
        try:
            yield
        finally:
            _winapi.CloseHandle(handle)

    return hold
