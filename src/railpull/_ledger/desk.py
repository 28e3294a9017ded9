"""The former names of the ledger's private methods, until the page has switched."""

from typing import Self

from railpull._files import FilePath
from railpull._ledger.entry import Entry
from railpull._ledger.ledger import Day, Ledger, day_of
from railpull._ledger.recording import Done
from railpull._model.departures import Departures
from railpull._model.validation import Names
from railpull._planning.proposing import Snapshot as Snapshot


class Desk(Ledger):
    snapshot, entry, latest = Ledger._snapshot, Ledger._entry, Ledger._latest
    answered, keep_open, take_in_tracks = Ledger._answered, Ledger._keep_open, Ledger._import_tracks
    preview, take_in, fix = Ledger._preview_import, Ledger._import, Ledger._issue_sheet
    drop, open_sheets = Ledger._cancel_sheet, Ledger._open_sheets

    def __init__(self, path: FilePath, name: str | None = None) -> None:
        super().__init__(path, _name=name)

    def guarded(self, revision: int | None = None, request: str | None = None) -> Self:
        return self._guarded(revision, request)

    def revision(self) -> int:
        return self._revision()[0]

    def last_in_force(self, kind: str = "%") -> Entry | None:
        return self._last_in_force(kind)

    def finish(self, sheet: int, left: Names = (), today: Day = None) -> Entry:
        return self._finish_sheet(sheet, Done(day_of(today), Departures.of(left)))

    def tracks_in_work(self) -> dict[int, list[str]]:
        return {sheet: list(tracks) for sheet, tracks in self._snapshot().open_sheets.items()}

    def reprint(self, entry: int, kind: str, language: str | None = None) -> bytes:
        return self._stored_work(entry).document(kind, language)
