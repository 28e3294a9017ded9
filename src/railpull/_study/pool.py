"""Runs the tasks of a study: in this process, in several, or on a cluster."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.validation import instance, whole
from railpull._study.cluster import on_cluster

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_ON_WINDOWS = 61


@dataclass(frozen=True)
class Pool:
    """Says where tasks run. By default there is one process for each core.

    `cluster` is the address of a Dask scheduler. `progress` is called with the number of tasks that
    are done, and the number of all.
    """

    processes: int | None = None
    cluster: str | None = None
    progress: Callable[[int, int], None] | None = None

    def map(self, task: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """Returns the task's result for each item, in their order. Both must be picklable."""
        given = cores() if self.processes is None else self.processes
        processes = whole(given, Option("processes"), positive=True)
        if self.cluster is None:
            finished = _in_processes(task, items, processes)
        else:
            finished = on_cluster(task, items, instance(self.cluster, str, Option("cluster")))
        done: dict[int, Result] = {}
        report = self.progress or (lambda done, count: None)
        with contextlib.closing(finished):
            report(0, len(items))
            for number, result in finished:
                done[number] = result
                report(len(done), len(items))
        return [done[number] for number in range(len(items))]


def cores() -> int:
    """Returns the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _in_processes(
    task: Callable[[Item], Result], items: Sequence[Item], count: int
) -> Generator[tuple[int, Result], None, None]:
    """Yields each result as it comes, with the index of its item."""
    waiting = enumerate(items)
    count = min(count, len(items), _MOST_ON_WINDOWS if os.name == "nt" else count)
    if count == 1:
        yield from ((number, task(item)) for number, item in waiting)
        return
    others = set(multiprocessing.active_children())
    # Spawned everywhere: Windows cannot fork, and a fork would copy the progress bar's locks.
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _start_worker)
    running: dict[Future[Result], int] = {}
    try:
        while True:
            with _ctrl_c_deferred():
                for number, item in islice(waiting, 2 * count - len(running)):
                    running[pool.submit(task, item)] = number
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
        with _ctrl_c_deferred():
            if running:  # a solve may have a minute to go
                for worker in set(multiprocessing.active_children()) - others:
                    worker.terminate()
            pool.shutdown()


@contextlib.contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """Delays Ctrl-C until the block ends, and blocks it in the processes that start in it.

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


def _start_worker() -> None:
    """Makes a worker ignore Ctrl-C, which its parent handles, and end when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
