"""Runs a solve off the event loop, for as long as someone waits for it."""

import asyncio
import threading
from collections.abc import Callable
from typing import TypeVar

from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from railpull._model.errors import InputError

T = TypeVar("T")
Progress = Callable[[str], None]


async def while_wanted(connection: Request, work: Callable[[Progress], T]) -> T:
    """The solve ends at its next report once the client has hung up, or the server stops."""
    gone, stopping = threading.Event(), connection.app.state.stopping

    def progress(_: str) -> None:
        if gone.is_set() or stopping.is_set():
            raise InputError("The search was stopped. Ask again when the server is running.")

    async def watch() -> None:
        try:
            await connection.receive()  # the body has been read, so this is the disconnect
        finally:
            gone.set()

    watcher = asyncio.create_task(watch())
    try:
        return await run_in_threadpool(work, progress)
    finally:
        watcher.cancel()
