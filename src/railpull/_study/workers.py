"""Runs the tasks of a study on this machine's cores."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from typing import Protocol, TypeVar

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option

Result = TypeVar("Result", covariant=True)
Finished = Generator[tuple[int, Result], None, None]  # by number, in any order

_MOST_ON_WINDOWS = 61


class Tasks(Protocol[Result]):
    """Numbered from 0. A result depends only on the number, and not on where the task runs."""

    @property
    def count(self) -> int: ...

    def run(self, number: int, /) -> Result: ...


def cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_processes(tasks: Tasks[Result], count: int) -> Finished[Result]:
    numbers = iter(range(tasks.count))
    count = min(count, tasks.count, _MOST_ON_WINDOWS if os.name == "nt" else count)
    if count == 1:
        yield from ((number, tasks.run(number)) for number in numbers)
        return
    strangers = set(multiprocessing.active_children())
    # Spawned everywhere: Windows cannot fork, and a fork would copy the progress bar's locks.
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _serve_the_parent)
    running: dict[Future[Result], int] = {}
    try:
        while True:
            with _ctrl_c_put_off():
                for number in islice(numbers, 2 * count - len(running)):
                    running[pool.submit(tasks.run, number)] = number
            if not running:
                return
            # Windows does not interrupt a wait that has no timeout.
            for future in wait(running, 0.2, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    except BrokenProcessPool as error:
        raise InputError(
            Message(
                "A worker process of the study was killed, perhaps for lack of memory. "
                "Try fewer with {option}.",
                option=Option("processes"),
            )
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
