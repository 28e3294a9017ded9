"""The command line: a thin shell over the library."""

import gc
import os
import sys
import threading

from railpull._cli.streams import guarded_streams

_INTERRUPTED = 130


def main() -> None:
    with guarded_streams():
        code = _exit_code()
    sys.exit(code)


def _exit_code() -> int:
    try:
        return _run()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except Exception as error:
        # click wraps Ctrl-C in an error of its own, and so does Python while it builds a class.
        if isinstance(error.__cause__, KeyboardInterrupt):
            return _INTERRUPTED
        raise


def _run() -> int:
    # Starting up is most of the time that a plan takes. Nothing here multiplies large matrices,
    # and the objects that imports create live for ever.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    import click

    from railpull._cli.app import app
    from railpull._cli.options import without_single_quotes
    from railpull._solvers.clock import SOLVER_THREAD

    gc.freeze()
    gc.enable()

    words = without_single_quotes(sys.argv[1:])
    try:
        # On Windows click would expand the * in --close "S-*" to the names of files.
        code = app(words, "railpull", standalone_mode=False, windows_expand_args=False) or 0
    except click.ClickException as error:
        error.show()
        code = error.exit_code
    # HiGHS may take long to notice that it is no longer wanted, and Python would wait for it.
    if any(thread.name == SOLVER_THREAD for thread in threading.enumerate()):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    return code
