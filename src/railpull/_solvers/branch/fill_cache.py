"""The process that compiles the search into Numba's cache, while plans go on without it."""

import importlib
import os
import sys
import time
from contextlib import suppress
from pathlib import Path


def _wait_for_turn(descriptor: int) -> None:
    """A study's workers all start one. The first compiles, and the others find it done."""
    if sys.platform == "win32":
        import msvcrt

        os.lseek(descriptor, 2**30, os.SEEK_SET)  # past the end, so that the file can still be read
        for _ in range(600):
            with suppress(OSError):
                msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
                break
            time.sleep(0.5)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX)


if __name__ == "__main__":
    if sys.platform != "win32":
        os.nice(5)
    with Path(__file__).open("rb") as this_file:
        with suppress(OSError):  # some network drives have no locks
            _wait_for_turn(this_file.fileno())
        importlib.import_module("railpull._solvers.branch.compiled")
