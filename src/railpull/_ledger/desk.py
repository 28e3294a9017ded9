"""What the commands, the page and the studies need of a ledger, beyond its public interface."""

import copy
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from railpull._files import FilePath
from railpull._ledger import edit_tracks, sheets
from railpull._ledger.database import Guard, Store
from railpull._ledger.entry import Change, Entry
from railpull._ledger.importing import Import, recent_work, take_in
from railpull._ledger.ledger import Day, Ledger
from railpull._ledger.papers import paper_of
from railpull._ledger.sheets import kept_work, reprint
from railpull._ledger.state import State
from railpull._ledger.stored_settings import flags_of
from railpull._model.validation import Names, as_names
from railpull._model.work import Work
from railpull._model.yard import Yard
from railpull._read.cells.source import Readable, Source
from railpull._read.settings import Flags


class Snapshot(NamedTuple):
    """One revision. `flags` are the `stored` settings over a ledger's defaults.

    `types` has every type ever seen, in that order, so its index can fix a code and a colour.
    `reading` is what is remembered of how the list is read.
    """

    revision: int
    yard: Yard
    flags: Flags
    stored: Flags
    reading: Flags
    types: Sequence[str]


class Desk(Ledger):
    """`name` stands for the path in messages and on sheets. The errors are in `errors.py`."""

    def __init__(self, path: FilePath, name: str | None = None) -> None:
        self._store, self._guard = Store(path, name), Guard()

    def guarded(self, revision: int | None = None, request: str | None = None) -> Self:
        """The same ledger, for one write: `desk.guarded(17, key).hold(car, reason)`.

        If the log has that request, the write returns its entry and does nothing. Otherwise it
        raises ConflictError, unless the ledger is still at that revision.
        """
        guarded = copy.copy(self)
        guarded._guard = Guard(revision, request)
        return guarded

    def revision(self) -> int:
        """The number of the last entry. It is cheap enough to poll."""
        with self._store.reading() as log:
            return log.revision

    def snapshot(self) -> Snapshot:
        with self._store.reading() as log:
            state, types = log.state(), tuple(log.present.types)
            stored, reading = dict(state.settings), dict(state.reading)
            return Snapshot(log.revision, log.yard(), flags_of(state), stored, reading, types)

    def entry(self, number: int) -> Entry:
        with self._store.reading() as log:
            return log.entry(number)

    def latest(self, count: int, before: int | None = None) -> list[Entry]:
        """A page of the log, the oldest first."""
        with self._store.reading() as log:
            last = log.revision if before is None else min(before - 1, log.revision)
            return log.entries("number BETWEEN ? AND ?", [max(last - count + 1, 0), max(last, 0)])

    def answered(self, request: str) -> Entry | None:
        """The entry that a write with this key has made."""
        with self._store.reading() as log:
            return next(iter(log.entries("request = ?", [request])), None)

    def last_in_force(self, kind: str = "%") -> Entry | None:
        """Of any kind, this is the entry that `undo` takes back."""
        with self._store.reading() as log:
            return log.entry(number) if (number := log.last_in_force(kind)) else None

    def keep_open(self, tracks: Names) -> Entry:
        """Opens these tracks, and closes all others."""
        return self._write(lambda log: edit_tracks.keep_open(log.state(), as_names(tracks)))

    def take_in_tracks(self, listed: Source) -> Entry:
        return self._write(lambda log: edit_tracks.list_tracks(log.state(), listed))

    def preview(self, given: Import) -> Change:
        """What `take_in` would do: see its `summary`, `details`, `warnings` and `state.yard`."""
        if self._store.is_new():
            return take_in(State(), given)
        with self._store.reading() as log:
            state, recent = log.state(), recent_work(log)
        return take_in(state, given, recent)

    def take_in(self, given: Import) -> Entry:
        return self._import(given)

    def record_under(self, flags: Flags, plan: Work | Readable, left: Names = ()) -> Entry:
        """As `record`, with flags that win over the plan's own settings."""
        return self._record(plan, left, flags)

    def fix(self, plan: Work | Readable) -> Entry:
        """Keeps a plan under the next sheet number, which is `details["sheet"]` of the entry."""
        paper = paper_of(plan)
        return self._write(lambda log: sheets.fix(log, paper))

    def finish(self, sheet: int, left: Names = (), today: Day = None) -> Entry:
        """Records an open sheet. `details["left_over"]` is what its order still lacks."""
        flags: dict[str, Any] = {} if today is None else {"today": today}
        return self._write(lambda log: sheets.finish(log, sheet, as_names(left), flags))

    def drop(self, sheet: int) -> Entry:
        return self._write(lambda log: sheets.drop(log, sheet))

    def open_sheets(self) -> list[sheets.Sheet]:
        with self._store.reading() as log:
            return sheets.open_sheets(log)

    def tracks_in_work(self) -> dict[int, list[str]]:
        """The tracks in the steps of each open sheet, by its number."""
        with self._store.reading() as log:
            return sheets.tracks_in_work(log)

    def reprint(self, entry: int, kind: str, language: str | None = None) -> bytes:
        """The document of a print, a pull or an arrival. `kind` is an ending, such as "html"."""
        with self._store.reading() as log:
            kept = kept_work(log, entry)
        return reprint(kept, kind, language)
