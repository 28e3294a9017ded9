"""The ledger's public interface."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from railpull._files import FilePath
from railpull._ledger import edit_cars, edit_tracks, recording
from railpull._ledger.database import Guard, Store, back_up
from railpull._ledger.entry import Change, Entry
from railpull._ledger.export import write_export
from railpull._ledger.importing import Import, import_of, recent_work, take_in
from railpull._ledger.log import Log
from railpull._ledger.papers import paper_of
from railpull._ledger.sheets import kept_work
from railpull._ledger.state import State
from railpull._ledger.stored_settings import flags_of, set_settings
from railpull._ledger.undoing import undo
from railpull._model.messages import Option
from railpull._model.validation import Names, as_day, as_names
from railpull._model.work import Parking, Plan
from railpull._model.yard import Car, Notice, Yard
from railpull._read.cells.source import Readable
from railpull._read.settings import Settings, as_settings

Day = datetime.date | str | None


class Ledger:
    """One yard, kept from day to day in one file. The first `import_list` creates the file.

    Each change is one transaction, and returns its entry in the log. Cars are given by number or
    as TRACK/POSITION. Nothing is held open, and any number of threads and processes may write.
    """

    def __init__(self, path: FilePath) -> None:
        self._store, self._guard = Store(path), Guard()

    def __repr__(self) -> str:
        return f"<Ledger: {self._store.name}>"

    def yard(self, entry: int | None = None) -> Yard:
        """The yard as it stands, or as it stood after the entry of that number."""
        with self._store.reading() as log:
            return log.yard(entry)

    def settings(self) -> Settings:
        """The stored settings, for `solve(yard, order, **ledger.settings().solving)`."""
        with self._store.reading() as log:
            return replace(as_settings(flags_of(log.state())), reading={})

    def log(self) -> tuple[Entry, ...]:
        """All entries, the oldest first."""
        with self._store.reading() as log:
            return tuple(log.all_entries())

    def plan(self, entry: int) -> Plan | Parking:
        """The pull or the parking of an entry as it was planned, for `write_plan`."""
        with self._store.reading() as log:
            return kept_work(log, entry).work

    def export(
        self, path: FilePath, entry: int | None = None, *, tracks_output: FilePath | None = None
    ) -> tuple[Notice, ...]:
        """Writes the yard as .csv, .xlsx or .json, and returns what that form cannot hold."""
        return write_export(self.yard(entry), path, tracks_output, self._store.path)

    def backup(self, path: FilePath) -> None:
        """Checks the whole ledger and copies it, even while others write to it."""
        back_up(self._store, path)

    def import_list(
        self,
        file: Readable | Yard,
        *,
        since: Day = None,
        today: Day = None,
        afresh: bool = False,
        **reading: Any,
    ) -> Entry:
        """Takes in a list of the whole yard. What it does not speak of stays.

        `reading` takes the arguments of `read_yard`. They are remembered for the next list, unless
        that is read `afresh`. `since` is the date for cars that have none.
        """
        return self._import(import_of(file, reading, since, today, afresh))

    def record(self, plan: Plan | Parking | Readable, left: Names = (), today: Day = None) -> Entry:
        """Records a pull or an arrival as done. The cars in `left` stayed where they were.

        Raises InvalidPlanError if the plan no longer fits the yard, or is recorded already.
        """
        return self._record(plan, left, {} if today is None else {"today": today})

    def hold(self, cars: Names, reason: str = "", *, immovable: bool = False) -> Entry:
        """These cars are not to be sent, or not even to be moved."""
        return self._write(
            lambda log: edit_cars.hold(log.state(), as_names(cars), reason, immovable)
        )

    def release(self, cars: Names) -> Entry:
        """Lifts both marks, and their reason."""
        return self._write(lambda log: edit_cars.release(log.state(), as_names(cars)))

    def add(self, car: Car, track: str, position: int = 1, *, today: Day = None) -> Entry:
        """A car with no date has come today."""
        day = as_day(today or datetime.date.today(), Option("today"))
        return self._write(lambda log: edit_cars.add(log.state(), car, track, position, day))

    def edit(self, cars: Names, **facts: Any) -> Entry:
        """Corrects the `id`, `type`, `length`, `since` or `remark` of cars."""
        return self._write(lambda log: edit_cars.edit(log.state(), as_names(cars), facts))

    def date_cars(self, since: datetime.date | str) -> Entry:
        """Gives this date to all cars that have none, so that their wait is counted."""
        day = as_day(since, "The date")
        return self._write(lambda log: edit_cars.date_cars(log.state(), day))

    def move(self, car: str, track: str, position: int = 1) -> Entry:
        """A car takes the rest of its unit along."""
        return self._write(lambda log: edit_cars.move(log.state(), str(car), track, position))

    def remove(self, cars: Names) -> Entry:
        """For cars that have left without a plan."""
        return self._write(lambda log: edit_cars.remove(log.state(), as_names(cars)))

    def set_track(self, tracks: Names, **facts: Any) -> Entry:
        """Sets `capacity`, `length`, `ends`, `extra_cost` or `closed`. A new name adds a track."""
        return self._write(lambda log: edit_tracks.set_tracks(log.state(), as_names(tracks), facts))

    def remove_track(self, tracks: Names) -> Entry:
        """The tracks must be empty."""
        return self._write(lambda log: edit_tracks.remove_tracks(log.state(), as_names(tracks)))

    def set_settings(self, **settings: Any) -> Entry:
        """Stores settings under the names of their flags, as in lead_cars=20. None unsets one."""
        return self._write(lambda log: set_settings(log.state(), settings))

    def undo(self) -> Entry:
        """Takes back the last change that is still in force."""
        return self._write(undo)

    def _import(self, given: Import) -> Entry:
        if self._store.is_new():  # a list that is refused leaves no file behind
            take_in(State(), given)
        return self._store.write(
            lambda log: take_in(log.state(), given, recent_work(log)), self._guard, "create"
        )

    def _record(
        self, plan: Plan | Parking | Readable, left: Names, flags: Mapping[str, Any]
    ) -> Entry:
        paper = paper_of(plan)
        return self._write(lambda log: recording.record(log, paper, as_names(left), flags))

    def _write(self, change: Callable[[Log], Change]) -> Entry:
        return self._store.write(change, self._guard, "write")
