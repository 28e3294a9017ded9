"""The command line: a thin shell over the library."""

import gc
import os
import sys
import threading

from railpull._cli.options import without_single_quotes
from railpull._cli.streams import guarded_streams


def main() -> None:
    with guarded_streams():
        _run()


def _run() -> None:
    # Starting up is most of the time that a plan takes. Nothing here multiplies large matrices,
    # and the objects that imports create live for ever.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    try:
        from railpull._cli.app import app
        from railpull._solvers.clock import SOLVER_THREAD
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()
    gc.enable()

    try:
        # On Windows click would expand the * in --close "S-*" to the names of files.
        app(without_single_quotes(sys.argv[1:]), prog_name="railpull", windows_expand_args=False)
    except SystemExit as stop:
        # HiGHS may take long to notice that it is no longer wanted, and Python would wait for it.
        if any(thread.name == SOLVER_THREAD for thread in threading.enumerate()):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(stop.code if isinstance(stop.code, int) else 0)
        raise
