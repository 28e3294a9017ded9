"""What a route starts from: the site, the yard that its path names, and a thread for a solve."""

import asyncio
import datetime
import threading
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, TypeVar

from fastapi import Depends, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from railpull._ledger.entry import Entry
from railpull._ledger.ledger import Ledger
from railpull._model.errors import InputError
from railpull._model.rules import Rules
from railpull._model.settings import STANDING_KEYS
from railpull._model.validation import as_day
from railpull._planning.proposing import Snapshot
from railpull._read.settings import Flags, rules_of
from railpull._web.answers import as_json
from railpull._web.defaults import Defaults
from railpull._web.schemas import Write
from railpull._web.views import entry_view
from railpull._web.wording import warnings_of
from railpull._web.yard_store import Proposals, StoredYard, YardFolder, refuse_if_full

T = TypeVar("T")
Progress = Callable[[str], None]


class Site(NamedTuple):
    """All that the yards of one server share."""

    folder: YardFolder
    defaults: Defaults
    proposals: Proposals

    def today(self) -> datetime.date:
        return as_day(self.defaults.flags.get("today", datetime.date.today()), "today")

    def fixed(self) -> dict[str, Any]:
        """Returns the settings that the server was started with. They win over a ledger's."""
        return {key: value for key, value in self.defaults.flags.items() if key in STANDING_KEYS}


class OpenYard(NamedTuple):
    site: Site
    stored: StoredYard

    @property
    def ledger(self) -> Ledger:
        return self.stored.ledger

    def flags(self, snapshot: Snapshot) -> Flags:
        """Returns the settings that are in force. No solve may take longer than the server's."""
        flags, most = {**snapshot.flags, **self.site.fixed()}, self.site.defaults.time_limit
        seconds = min(flags.get("time-limit", most), most)
        return flags | {"time-limit": seconds, "today": self.site.today().isoformat()}

    def rules(self, snapshot: Snapshot) -> Rules:
        return rules_of(self.flags(snapshot))

    def write(self, body: Write, change: Callable[[Ledger], Entry]) -> Response:
        """Makes a change if the client has seen what it concerns, and answers with its entry."""
        refuse_if_full(self.stored)
        return self.answer(change(self.ledger._guarded(body.revision, body.request, body.mark)))

    def answer(self, entry: Entry) -> Response:
        return as_json({**entry_view(entry, self.ledger), "warnings": warnings_of(entry.warnings)})


# These are coroutines, since FastAPI would hand a plain function to another thread.
async def _defaults(request: Request) -> Any:
    return request.app.state.defaults


async def _site(request: Request) -> Any:
    return request.app.state.site


async def _yard(yard: str, request: Request) -> Any:
    site: Site = request.app.state.site
    return OpenYard(site, site.folder.get(yard))


TheDefaults = Annotated[Defaults, Depends(_defaults)]
TheSite = Annotated[Site, Depends(_site)]
TheYard = Annotated[OpenYard, Depends(_yard)]
EntryNumber = Annotated[int | None, Query(ge=1, lt=2**31)]


async def while_wanted(connection: Request, work: Callable[[Progress], T]) -> T:
    """Runs a solve on a thread. It ends at its next report once nobody waits for it."""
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
