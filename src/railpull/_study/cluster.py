"""Runs the tasks of a study on a Dask cluster."""

import asyncio
import contextlib
import logging
import pickle
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING, Any

from railpull import __version__
from railpull._model.errors import InputError, RailpullError
from railpull._model.messages import Message, Option

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 3.0
NO_WORKER_SECONDS = 15.0  # enough for Dask to replace a worker that died


def on_cluster(
    task: Callable[[Any], Any], items: Sequence[Any], address: str
) -> Generator[tuple[int, Any], None, None]:
    """Yields each result as it comes, with the index of its item."""
    with _quiet(), _connected(address) as client:
        try:
            yield from _gathered(client, pickle.dumps((task, items)), len(items), address)
        except RailpullError:
            raise
        except (OSError, CancelledError) as error:
            raise _refusal(
                "The connection to the Dask scheduler at {address} was lost. "
                "Start it again and repeat the study, or leave out {option}.",
                address=address,
            ) from error
        except Exception as error:  # whatever went wrong on another machine arrives here
            raise InputError(
                f"The cluster at {address} could not run the study: {_reason(error)}. The "
                f"scheduler and each worker need railpull {__version__}, the same Python and "
                "Dask as this machine, and enough memory."
            ) from error


def _gathered(
    client: "Client", packed: bytes, count: int, address: str
) -> Iterator[tuple[int, Any]]:
    # A task, not scattered data: the scheduler can then rebuild it when its worker dies.
    shared = client.submit(_unpacked, packed, __version__, pure=False)
    running = dict(enumerate(client.map(_run, range(count), work=shared, pure=False)))
    last_worker_seen = time.monotonic()
    while running:
        for number, future in list(running.items()):
            # A finished result can be lost with its worker, and is then computed again.
            with contextlib.suppress(TimeoutError):
                if future.done():
                    yield number, future.result(timeout=CONNECT_SECONDS)
                    del running[number]
        if client.status != "running":
            raise ConnectionError
        if client.nthreads():
            last_worker_seen = time.monotonic()
        elif time.monotonic() - last_worker_seen > NO_WORKER_SECONDS:
            raise _refusal(
                "The Dask scheduler at {address} has no workers. "
                "Start one with `dask worker {address}`, or leave out {option}.",
                address=address,
            )
        time.sleep(0.1)


def _unpacked(packed: bytes, version: str) -> object:
    if version != __version__:
        raise InputError(
            f"A worker of the cluster has railpull {__version__}, and this machine has {version}. "
            "Install the same version everywhere."
        )
    return pickle.loads(packed)


def _run(number: int, work: tuple[Callable[[Any], Any], Sequence[Any]]) -> Any:
    task, items = work
    return task(items[number])


def _connected(address: str) -> "Client":
    try:
        from distributed import Client
    except ImportError as error:
        raise _refusal("{option} needs Dask. Install railpull with the extra `cluster`.") from error
    if not address.strip():
        raise _refusal("{option} is empty. Give an address such as tcp://127.0.0.1:8786.")
    try:
        asyncio.run(asyncio.wait_for(_check_is_scheduler(address), CONNECT_SECONDS))
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # a bad address or a foreign server can raise nearly anything
        raise _refusal(
            "Cannot reach a Dask scheduler at {address}: {reason}. Give the address that "
            "`dask scheduler` prints, such as tcp://127.0.0.1:8786, or leave out {option}.",
            address=address,
            reason=_reason(error),
        ) from error


async def _check_is_scheduler(address: str) -> None:
    """A Client waits for ever on a port that is open but silent, such as the dashboard's."""
    from distributed import Security, rpc

    async with rpc(address, connection_args=Security().get_connection_args("client")) as scheduler:
        if (await scheduler.identity())["type"] != "Scheduler":
            raise ConnectionError("that is a worker")


def _refusal(template: str, **facts: str) -> InputError:
    return InputError(Message(template, option=Option("cluster"), **facts))


def _reason(error: Exception) -> str:
    if isinstance(error, TimeoutError):
        return "no answer"
    return (str(error).strip() or type(error).__name__).splitlines()[0].rstrip(".")


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """Silences Dask, which logs a traceback for faults that it mends or that are reported here."""
    disabled = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            yield
    finally:
        logging.disable(disabled)
