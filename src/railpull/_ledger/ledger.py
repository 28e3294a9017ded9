"""The ledger's interface. Its private methods serve the commands, the page and the studies."""

import contextlib
import copy
import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from railpull._files import FilePath, staged, write_all
from railpull._ledger import backups, edit_cars, edit_tracks, history, owed, sheets
from railpull._ledger.backups import BackupFolder, Backups, Restored
from railpull._ledger.database import Database
from railpull._ledger.edit_cars import Selection
from railpull._ledger.entry import Change, Entry
from railpull._ledger.export import export_files
from railpull._ledger.guard import Guard, Subject, about_cars, about_settings, about_tracks
from railpull._ledger.importing import Import, import_of, take_in
from railpull._ledger.log import Log
from railpull._ledger.opening import snapshot_of
from railpull._ledger.recording import Done
from railpull._ledger.stored_settings import change_settings
from railpull._model.departures import Departures
from railpull._model.errors import InputError
from railpull._model.frozen import FrozenDict
from railpull._model.messages import Option
from railpull._model.order import Order
from railpull._model.validation import Names, as_day, as_names
from railpull._model.work import Parking, Plan, Work
from railpull._model.yard import Car, Notice, Place, Yard
from railpull._planning.proposing import Snapshot, saying_when_it_left
from railpull._read.cells.source import Readable, Source
from railpull._read.settings import Settings, as_settings
from railpull._saved.read import saved_work

if TYPE_CHECKING:
    from railpull._report.period_report import Report

Day = datetime.date | str | None
_NO_CELLS: Mapping[str, str] = FrozenDict()


class Ledger:
    """One yard, kept from day to day in one file. The first `import_list` creates the file.

    Each change is one transaction, and returns its entry in the log. Cars are given by number or
    as TRACK/POSITION, and neighbours as FIRST..LAST. `where` picks the cars that meet conditions
    such as "Owner=Agri". Nothing is held open, and any number of threads and processes may write.
    """

    def __init__(self, path: FilePath, *, _name: str | None = None) -> None:
        self._database, self._guard = Database(path, _name), Guard()

    def __repr__(self) -> str:
        return f"<Ledger: {self._database.name}>"

    # Reading

    def yard(self, entry: int | None = None) -> Yard:
        """Returns the yard as it stands, or as it stood after the entry of that number."""
        with self._database.reading() as log:
            return log.yard(entry)

    def settings(self) -> Settings:
        """Returns the stored settings, for `solve(yard, order, **ledger.settings().solving)`."""
        with self._database.reading() as log:
            return replace(as_settings(log.state().flags), reading={})

    def log(self) -> tuple[Entry, ...]:
        """Returns all entries, the oldest first."""
        with self._database.reading() as log:
            return tuple(log.all_entries())

    def report(
        self, first: Day = None, last: Day = None, *, by: str | None = None, today: Day = None
    ) -> "Report":
        """Reports on a period, by default the last 30 days. `by` names a column to sum up by."""
        from railpull._ledger.period import period_report

        with self._database.reading() as log:
            return period_report(log, first, last, by, today)

    def plan(self, entry: int) -> Plan | Parking:
        """Returns the work of an entry as it was planned, for `write_plan`."""
        return self._stored_work(entry).work

    def owed(self) -> Order:
        """Returns what orders still lack. Recording a plan for these lines settles them."""
        with self._database.reading() as log:
            return Order.of(replace(line, _owed=True) for line in owed.owed_lines(log.state()))

    def export(
        self,
        path: FilePath,
        entry: int | None = None,
        *,
        tracks_output: FilePath | None = None,
        where: Names = (),
        today: Day = None,
    ) -> tuple[Notice, ...]:
        """Writes the yard as .csv, .xlsx or .json, and returns what that form cannot hold."""
        yard = self.yard(entry)
        only = _selection((), where, today).meeting(yard) if as_names(where) else None
        files, warnings = export_files(yard, path, self._database.path, tracks_output, only)
        write_all(files)
        return warnings

    # Lists and work

    def import_list(
        self,
        file: Readable | Yard,
        *,
        since: Day = None,
        today: Day = None,
        afresh: bool = False,
        part: bool = False,
        **reading: Any,
    ) -> Entry:
        """Takes in a list of the whole yard, or with `part` of only the tracks that it names.

        What the list does not speak of stays. `reading` takes the arguments of `read_yard`. They
        are remembered for the next list, unless that is read `afresh`. `since` is the date for
        cars that have none.
        """
        given = import_of(file, reading, since, today)
        return self._import(replace(given, afresh=afresh, part=part))

    def record(
        self,
        plan: Plan | Parking | Readable,
        left: Names = (),
        today: Day = None,
        *,
        took: Any = (),
        put: Any = (),
        despite_changes: bool = False,
    ) -> Entry:
        """Records work as done. `left`, `took` and `put` are as in `Yard.after`.

        Raises InvalidPlanError if the work is recorded already, or no longer fits the yard. With
        `despite_changes`, work that no longer fits is recorded by the numbers of its cars.
        """
        return self._record(
            plan, Done(day_of(today), Departures.of(left, took, put), despite_changes)
        )

    def clear_owed(self) -> Entry:
        """Records that nothing is owed any more."""
        return self._write(lambda log: owed.clear(log.state()), owed.owed_lines)

    # Corrections

    def hold(
        self,
        cars: Names = (),
        reason: str | None = "",
        *,
        immovable: bool = False,
        where: Names = (),
        today: Day = None,
    ) -> Entry:
        """Keeps cars from being sent, or even moved. A `reason` of None takes the old one away."""
        chosen = _selection(cars, where, today)
        return self._write(
            lambda log: edit_cars.hold(log, chosen, reason, immovable), _about(chosen)
        )

    def release(self, cars: Names = (), *, where: Names = (), today: Day = None) -> Entry:
        """Lifts both marks. If a list holds the car for another reason, that takes two calls."""
        chosen = _selection(cars, where, today)
        return self._write(lambda log: edit_cars.release(log, chosen), _about(chosen))

    def add(
        self,
        car: Car,
        track: str,
        position: int = 1,
        *,
        today: Day = None,
        cells: Mapping[str, str] = _NO_CELLS,
    ) -> Entry:
        """Puts a car on a track. If it has no date, it has come today. `cells` are as in `edit`."""
        place, day = Place(track, position), day_of(today)
        return self._write(
            lambda log: edit_cars.add(log, car, place, day, cells), about_cars(to=place)
        )

    def edit(
        self,
        cars: Names = (),
        *,
        cells: Mapping[str, str] = _NO_CELLS,
        where: Names = (),
        today: Day = None,
        **facts: Any,
    ) -> Entry:
        """Corrects the `id`, `type`, `length`, `since` or `remark` of cars.

        `cells` has new values for the list's own columns, by their headers.
        """
        chosen = _selection(cars, where, today)
        return self._write(lambda log: edit_cars.edit(log, chosen, facts, cells), _about(chosen))

    def date_cars(self, since: datetime.date | str) -> Entry:
        """Gives this date to all cars that have none, so that their wait is counted."""
        day = as_day(since, "The date")
        return self._write(lambda log: edit_cars.date_cars(log.state(), day))

    def move(self, car: Names, track: str, position: int = 1) -> Entry:
        """Moves one car or several, with their units. Those of one track keep their order."""
        cars, place = as_names(car), Place(track, position)
        return self._write(
            lambda log: edit_cars.move(log.state(), cars, place), about_cars(cars, place)
        )

    def remove(self, cars: Names) -> Entry:
        """Records that cars have left without a plan."""
        named = as_names(cars)
        return self._write(lambda log: edit_cars.remove(log.state(), named), about_cars(named))

    def set_track(self, tracks: Names, **facts: Any) -> Entry:
        """Sets `closed`, or any field of `Track` such as `capacity`. A new name adds a track."""
        names = as_names(tracks)
        return self._write(
            lambda log: edit_tracks.set_tracks(log.state(), names, facts), about_tracks(names)
        )

    def remove_track(self, tracks: Names) -> Entry:
        """Takes empty tracks out of the yard."""
        names = as_names(tracks)
        return self._write(
            lambda log: edit_tracks.remove_tracks(log.state(), names), about_tracks(names)
        )

    def set_settings(self, **settings: Any) -> Entry:
        """Stores settings under the names of their flags, as in lead_cars=20. None unsets one."""
        return self._write(
            lambda log: change_settings(log.state(), settings), about_settings(settings)
        )

    def undo(self) -> Entry:
        """Takes back the last change that is still in force."""
        return self._write(history.undo)

    def redo(self) -> Entry:
        """Takes back the last undo, unless another change has been made since."""
        return self._write(history.redo)

    # Backups

    def backup(self, path: FilePath) -> None:
        """Checks the whole ledger and copies it, even while others write to it."""
        backups.back_up(self._database, path)

    def set_backup_folder(self, folder: FilePath | None) -> tuple[Notice, ...]:
        """From now on, the first change of each day leaves a copy there. None stops that.

        This makes no entry, so no undo takes it back. Returns a warning if today's copy failed.
        """
        with self._database.writing() as log:
            log.set_backup_folder(None if folder is None else backups.prepared_folder(folder))
            chosen = BackupFolder.of(self._database, log)
        return chosen.keep_copy(datetime.date.today()) if chosen else ()

    def restore(self, backup: FilePath) -> Restored:
        """Checks a backup and puts it in the ledger's place, even if that is damaged or missing.

        The result has the `last` entry, the path at which the `old_file` is kept, and `warnings`.
        """
        return backups.restore(self._database, Database(backup), may_bring_folder=True)

    # For the commands, the page and the studies

    def _guarded(
        self, revision: int | None = None, request: str | None = None, mark: str | None = None
    ) -> Self:
        """Returns the same ledger for one write: `ledger._guarded(17, key).hold(car, reason)`.

        If the log has that request, the write returns its entry and does nothing. Otherwise it
        raises ConflictError, unless the ledger is still in the state of that mark or revision.
        With a mark, a write about named cars, tracks or settings passes if they are unchanged.
        """
        guarded = copy.copy(self)
        guarded._guard = Guard(revision, request, mark)
        return guarded

    def _check(self) -> None:
        """Raises ConflictError if the ledger is no longer in the state of its guard."""
        with self._database.reading() as log:
            self._guard.check(log)

    def _revision(self) -> tuple[int, str]:
        """Returns the number of the last entry and the state's mark. It is cheap enough to poll."""
        with self._database.reading() as log:
            return log.revision, log.mark()

    def _snapshot(self) -> Snapshot:
        return snapshot_of(self._database)

    def _entry(self, number: int) -> Entry:
        with self._database.reading() as log:
            return log.entry(number)

    def _latest(self, count: int, before: int | None = None) -> list[Entry]:
        """Returns a page of the log, the oldest first."""
        with self._database.reading() as log:
            last = log.revision if before is None else min(before - 1, log.revision)
            return log.entries("number BETWEEN ? AND ?", [max(last - count + 1, 0), max(last, 0)])

    def _answered(self, request: str) -> Entry | None:
        with self._database.reading() as log:
            return log.answered(request)

    def _whereabouts(self, number: str) -> str:
        with self._database.reading() as log:
            return log.whereabouts(number)

    def _last_in_force(self, kind: str) -> Entry | None:
        with self._database.reading() as log:
            return log.entry(number) if (number := log.last_in_force(kind)) else None

    def _undo_and_redo(self) -> tuple[Entry | None, Entry | None]:
        """Returns the entry that `undo` would take back, and the one that `redo` would repeat."""
        with self._database.reading() as log:
            return history.undoable(log), history.redoable(log)

    def _work_done(self) -> Iterator[history.PastWork]:
        with self._database.reading() as log:
            return history.work_done(log)

    def _add_track(self, tracks: Names, **facts: Any) -> Entry:
        names = as_names(tracks)
        return self._write(
            lambda log: edit_tracks.add_tracks(log.state(), names, facts), about_tracks(names)
        )

    def _keep_open(self, tracks: Names) -> Entry:
        """Opens these tracks, and closes all others."""
        return self._write(lambda log: edit_tracks.keep_open(log.state(), as_names(tracks)))

    def _import_tracks(self, listed: Source) -> Entry:
        return self._write(lambda log: edit_tracks.import_tracks(log.state(), listed))

    def _preview_import(self, given: Import) -> Change:
        if self._database.is_new():
            return take_in(None, given, is_preview=True)
        with self._database.reading() as log:
            return _worked_out(log, lambda log: take_in(log, given, is_preview=True))

    def _import(self, given: Import) -> Entry:
        if self._database.is_new():  # a list that is refused leaves no file behind
            take_in(None, given)
        return self._write(lambda log: take_in(log, given), may_create=True)

    def _record(self, plan: Work | Readable, done: Done, export: FilePath | None = None) -> Entry:
        """Also writes the yard to `export`. If an error is raised, nothing has been recorded."""
        saved = saved_work(plan)

        def change(log: Log) -> Change:
            recorded = sheets.record(log, saved, done)
            if export is None:
                return recorded
            files, warnings = export_files(
                recorded.state.yard_as_read(""), export, self._database.path
            )
            pending.enter_context(staged(files))
            return replace(recorded, warnings=(*recorded.warnings, *warnings))

        with contextlib.ExitStack() as pending:
            entry = self._write(change)
            try:
                pending.close()
            except InputError as error:
                failure = Notice(
                    "not written", "the work is recorded all the same. " + error.message
                )
                return replace(entry, warnings=(*entry.warnings, failure))
        return entry

    def _issue_sheet(self, plan: Work | Readable) -> Entry:
        """Keeps work under the next sheet number, which is `details["sheet"]` of the entry."""
        saved = saved_work(plan)
        return self._write(lambda log: sheets.issue(log, saved))

    def _preview_sheet(self, sheet: int, done: Done) -> Change:
        """Returns what `_finish_sheet` would record."""
        with self._database.reading() as log:
            return _worked_out(log, lambda log: sheets.finish(log, sheet, done))

    def _finish_sheet(self, sheet: int, done: Done) -> Entry:
        left, took, put = done.departures
        named = (*left, *(car for sent in (*took, *put) for car in sent.cars))
        return self._write(lambda log: sheets.finish(log, sheet, done), about_cars(named))

    def _cancel_sheet(self, sheet: int) -> Entry:
        return self._write(lambda log: sheets.cancel(log, sheet), about_cars())

    def _open_sheets(self) -> list[sheets.Sheet]:
        with self._database.reading() as log:
            return sheets.open_sheets(log)

    def _sheet_states(self, numbers: Iterable[int]) -> dict[int, sheets.SheetState]:
        with self._database.reading() as log:
            return {number: sheets.state_of_sheet(log, number) for number in numbers}

    def _withdrawn_sheets(self) -> list[sheets.Withdrawn]:
        with self._database.reading() as log:
            return sheets.withdrawn_sheets(log)

    def _stored_work(self, entry: int) -> sheets.StoredWork:
        """Returns the work of an entry. Its `document` method prints it again."""
        with self._database.reading() as log:
            return sheets.stored_work(log, entry)

    def _backups(self) -> Backups:
        with self._database.reading() as log:
            folder, last = BackupFolder.of(self._database, log), log.entry(log.revision)
        return folder.state(last.time.date()) if folder else Backups()

    def _restore_upload(self, backup: FilePath, name: str) -> Restored:
        """Restores a file that a client has sent, which must not choose a folder on the server."""
        return backups.restore(self._database, Database(backup, name), may_bring_folder=False)

    def _write(
        self,
        change: Callable[[Log], Change],
        subject: Subject | None = None,
        *,
        may_create: bool = False,
    ) -> Entry:
        """Works out the change under the lock, so that no other can come between."""
        with self._database.writing(may_create=may_create) as log:
            if earlier := log.answered(self._guard.request):
                return earlier
            self._guard.check(log, subject)
            entry = log.append(_worked_out(log, change), self._guard.request or None)
            folder = BackupFolder.of(self._database, log)
        failures = folder.keep_copy(entry.time.date()) if folder else ()
        return replace(entry, warnings=(*entry.warnings, *failures))


def day_of(today: Day) -> datetime.date:
    return datetime.date.today() if today is None else as_day(today, Option("today"))


def _selection(cars: Names, where: Names, today: Day) -> Selection:
    return Selection(as_names(cars), as_names(where), day_of(today))


def _about(chosen: Selection) -> Subject | None:
    """Returns None for a condition, since that may pick other cars after any change."""
    return None if chosen.where else about_cars(chosen.named)


def _worked_out(log: Log, change: Callable[[Log], Change]) -> Change:
    with saying_when_it_left(log.whereabouts):
        return owed.following_named_cars(change(log))
