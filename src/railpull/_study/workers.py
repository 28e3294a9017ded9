"""Runs the instances of a trial on this machine's cores."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from itertools import islice

from railpull._model.errors import InputError
from railpull._study.trials import Outcome, Trial

Finished = Generator[tuple[int, list[Outcome]], None, None]  # instances, in any order

_MOST_ON_WINDOWS = 61


def cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_processes(trial: Trial, count: int) -> Finished:
    instances = iter(range(trial.setting.instances))
    count = min(count, trial.setting.instances, _MOST_ON_WINDOWS if os.name == "nt" else count)
    if count == 1:
        yield from ((instance, trial.run(instance)) for instance in instances)
        return
    strangers = set(multiprocessing.active_children())
    # Spawned everywhere: Windows cannot fork, and a fork would copy the progress bar's locks.
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _serve_the_parent)
    running: dict[Future[list[Outcome]], int] = {}
    try:
        while True:
            with _ctrl_c_put_off():
                for instance in islice(instances, 2 * count - len(running)):
                    running[pool.submit(trial.run, instance)] = instance
            if not running:
                return
            # Windows does not interrupt a wait that has no timeout.
            for future in wait(running, 0.2, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    except BrokenProcessPool as error:
        raise InputError(
            "A worker process of the study was killed, perhaps for lack of memory. "
            "Try fewer with --processes."
        ) from error
    finally:
        with _ctrl_c_put_off():
            if running:  # a solve may have a minute to go
                for worker in set(multiprocessing.active_children()) - strangers:
                    worker.terminate()
            pool.shutdown()


@contextlib.contextmanager
def _ctrl_c_put_off() -> Iterator[None]:
    """Keeps Ctrl-C for the end of the block, and from the processes that start in it.

    The terminal sends it to workers too. One that is still importing would print a traceback.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed: list[int] = []
    with contextlib.ExitStack() as undo:
        handler = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
        undo.callback(signal.signal, signal.SIGINT, handler)
        if hasattr(signal, "pthread_sigmask"):  # unlike a handler, a mask is inherited
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield
    if pressed:
        signal.raise_signal(signal.SIGINT)


def _serve_the_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
