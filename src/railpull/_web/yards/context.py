"""What every route of a yard starts from, and what every write answers."""

import datetime
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

from fastapi import Depends, Request, Response

from railpull._ledger.desk import Desk, Snapshot
from railpull._ledger.entry import Entry
from railpull._model.settings import STANDING_KEYS
from railpull._model.validation import as_day
from railpull._read.settings import Flags
from railpull._web.answers import as_json
from railpull._web.defaults import Defaults
from railpull._web.yards.bodies import Write
from railpull._web.yards.fields import summary_of, warnings_of
from railpull._web.yards.folder import Kept, YardFolder, refuse_if_full
from railpull._web.yards.proposals import Proposals


class Server(NamedTuple):
    folder: YardFolder
    defaults: Defaults
    proposals: Proposals

    def today(self) -> datetime.date:
        return as_day(self.defaults.flags.get("today", datetime.date.today()), "today")

    def fixed(self) -> dict[str, Any]:
        """The settings that the server was started with. They win over those of each ledger."""
        return {key: value for key, value in self.defaults.flags.items() if key in STANDING_KEYS}


class OpenYard(NamedTuple):
    server: Server
    kept: Kept

    @property
    def desk(self) -> Desk:
        return self.kept.desk

    def flags(self, snapshot: Snapshot) -> Flags:
        return {**snapshot.flags, **self.server.fixed(), "today": self.server.today().isoformat()}

    def write(self, body: Write, change: Callable[[Desk], Entry]) -> Response:
        refuse_if_full(self.kept)
        return recorded(change(self.desk.guarded(body.revision, body.request)))


def recorded(entry: Entry) -> Response:
    return as_json({**entry_view(entry), "warnings": warnings_of(entry.warnings)})


def entry_view(entry: Entry) -> dict[str, Any]:
    return {
        "number": entry.number,
        "time": f"{entry.time:%H:%M}",
        "day": f"{entry.time:%Y-%m-%d}",
        "done_on": entry.day.isoformat(),
        "kind": entry.kind,
        "summary": summary_of(entry),
        "undone": entry.undone,
        "sheet": entry.details.get("sheet"),
    }


async def _server(request: Request) -> Any:
    return request.app.state.server


async def _yard(yard: str, request: Request) -> Any:
    server: Server = request.app.state.server
    return OpenYard(server, server.folder.get(yard))


TheServer = Annotated[Server, Depends(_server)]
TheYard = Annotated[OpenYard, Depends(_yard)]
