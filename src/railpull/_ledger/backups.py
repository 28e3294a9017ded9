"""Copies of a ledger: one by hand, one each day in its backup folder, and the way back from one."""

import contextlib
import datetime
import os
import re
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from railpull._files import FilePath, refuse_to_overwrite, same_file, write_atomically
from railpull._ledger.database import Database
from railpull._ledger.detect import DamagedError, NoLedgerError
from railpull._ledger.entry import Entry
from railpull._ledger.log import Log
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.yard import Notice

# For each kind of period: how to tell a day's period, and how many of the latest keep a copy.
_KEPT: tuple[tuple[Callable[[datetime.date], object], int | None], ...] = (
    (lambda day: day, 14),
    (lambda day: day.isocalendar()[:2], 8),
    (lambda day: (day.year, day.month), 12),
    (lambda day: day.year, None),
)


def back_up(ledger: Database, path: FilePath) -> None:
    """Replaces only an earlier backup of the same ledger, so a slip in a name loses nothing."""
    copy = Database(path)
    refuse_to_overwrite([path], [ledger.path])
    data = ledger.checked_content()
    if not copy.is_new():
        try:
            with copy.reading() as log:
                revision, mark = log.revision, log.mark()
        except NoLedgerError:
            raise InputError(f"{copy.name} is no ledger. Give the backup another name.") from None
        with ledger.reading() as log:
            if log.mark(revision) != mark:
                raise InputError(
                    f"{copy.name} has entries that {ledger.name} lacks, and they would be lost. "
                    "Name the ledger first, or give the backup another name."
                )
    write_atomically(path, data)


class Backups(NamedTuple):
    """A ledger's backup `folder`, its `copies` by day, the oldest first, and any `failure`."""

    folder: Path | None = None
    copies: tuple[tuple[datetime.date, Path], ...] = ()
    failure: str = ""


class BackupFolder:
    """The daily copies of one ledger, which are named as yard-2026-03-02-3f9a1c07.db.

    The last word comes from the ledger's first entry. So the copies of two ledgers of one name
    stay apart, and no file of anyone else's is taken for a copy.
    """

    def __init__(self, ledger: Database, log: Log, folder: str) -> None:
        self._ledger, self._folder = ledger, Path(folder)
        self._start, self._end = f"{ledger.path.stem}-", f"-{_identity(log)}.db"

    @classmethod
    def of(cls, ledger: Database, log: Log) -> "BackupFolder | None":
        return None if (folder := log.backup_folder) is None else cls(ledger, log, folder)

    def keep_copy(self, day: datetime.date) -> tuple[Notice, ...]:
        """Makes the copy of this day if there is none. A failure is only a warning."""
        try:
            if day not in (copies := self._copies()):
                self._write(self._folder / f"{self._start}{day}{self._end}")
                for old in copies.keys() - _worth_keeping([*copies, day]):
                    with contextlib.suppress(OSError):
                        copies[old].unlink()
        except InputError as error:
            return (Notice("backup", "no backup was made. " + error.message),)
        return ()

    def state(self, last_change: datetime.date) -> Backups:
        try:
            copies = self._copies()
        except InputError as error:
            return Backups(self._folder, failure=error.message)
        failure = ""
        if not copies or max(copies) < last_change:
            failure = (
                f"There is no backup of the change on {last_change}. See that {self._folder} has "
                "room and may be written to. The next change tries again."
            )
        return Backups(self._folder, tuple(sorted(copies.items())), failure)

    def _copies(self) -> dict[datetime.date, Path]:
        """Returns the copies by day. A missing folder is not made: its drive may be unplugged."""
        form = re.compile(rf"{re.escape(self._start)}(\d{{4}}-\d\d-\d\d){re.escape(self._end)}")
        try:
            names = filter(None, (form.fullmatch(file.name) for file in self._folder.iterdir()))
            return dict(self._dated(names))
        except OSError as error:
            said = "The folder {folder} cannot be reached: {why}. Connect its drive, or name "
            said += "another with {option}."
            facts = {"folder": self._folder, "why": error.strerror}
            raise InputError(Message(said, **facts, option=Option("backup-folder"))) from None

    def _dated(self, names: Iterator[re.Match[str]]) -> Iterator[tuple[datetime.date, Path]]:
        for name in names:
            with contextlib.suppress(ValueError):
                yield datetime.date.fromisoformat(name[1]), self._folder / name[0]

    def _write(self, path: Path) -> None:
        data = self._ledger.checked_content(trusting=True)
        write_atomically(path, data)
        with contextlib.suppress(OSError):
            if path.read_bytes() == data:
                return
            path.unlink()
        raise InputError(f"{path} did not read back as it was written. Check its drive.")


def _identity(log: Log) -> str:
    return log.mark(1)[-8:]


def _worth_keeping(days: Collection[datetime.date]) -> set[datetime.date]:
    """Returns the first day of each period. Periods with no copy do not count."""
    kept: set[datetime.date] = set()
    for period_of, count in _KEPT:
        first_days = {period_of(day): day for day in sorted(days, reverse=True)}
        kept.update(list(first_days.values())[:count])
    return kept


def prepared_folder(folder: FilePath) -> str:
    """Returns the folder's whole path, and makes the folder if that is possible."""
    if not isinstance(folder, str | os.PathLike) or not (name := os.fspath(folder)).isprintable():
        raise InputError(f"Give the path of a folder for the backups, not {folder!r:.60}.")
    if not name.strip():
        raise InputError(
            Message("{option} is blank. Name a folder.", option=Option("backup-folder"))
        )
    path = Path(os.path.abspath(os.path.expanduser(name)))  # noqa: PTH100, PTH111 (links stay)
    with contextlib.suppress(OSError):  # the first copy will say what is wrong
        path.mkdir(parents=True, exist_ok=True)
    return str(path)


class Restored(NamedTuple):
    """The `last` entry of a ledger that was restored, and where its `old_file` is kept."""

    last: Entry
    old_file: Path | None
    warnings: tuple[Notice, ...] = ()


def restore(ledger: Database, backup: Database, *, may_bring_folder: bool) -> Restored:
    """Puts a backup in the ledger's place. The ledger keeps its backup folder.

    If the ledger is lost, the folder is taken from a backup that `may_bring_folder`.
    """
    import tempfile

    if same_file(ledger.path, backup.path):
        raise InputError(f"{backup.name} is the ledger itself. Name the ledger, and then a backup.")
    with tempfile.TemporaryDirectory() as scratch:
        copy = Database(Path(scratch, "copy.db"), backup.name)
        write_atomically(copy.path, _content_of_backup(backup))
        identity, folder = None, None
        with contextlib.suppress(DamagedError, NoLedgerError), ledger.reading() as log:
            identity, folder = _identity(log), log.backup_folder
        with copy.writing() as log:
            loses_folder = bool(log.backup_folder) and not (identity or may_bring_folder)
            if identity or not may_bring_folder:
                log.set_backup_folder(folder)
            last, is_foreign = log.entry(log.revision), identity not in (None, _identity(log))
        old_file = ledger.replace_with(copy)
    warnings = []
    if is_foreign:
        said = f"{backup.name} is a copy of another ledger. "
        warnings.append(Notice("restore", said + "If that was a slip, restore the old file."))
    if loses_folder:
        said = "the daily backups have stopped. Name their folder again with {option}."
        warnings.append(Notice("backup", Message(said, option=Option("backup-folder"))))
    return Restored(last, old_file, tuple(warnings))


def _content_of_backup(backup: Database) -> bytes:
    try:
        return backup.checked_content()
    except DamagedError:
        said = f"The backup {backup.name} is damaged. Nothing was changed. Restore an earlier one."
        raise DamagedError(said) from None
    except NoLedgerError:
        fault = "is no backup of a ledger" if backup.path.exists() else "does not exist"
        said = f"{backup.name} {fault}. Nothing was changed. Name the ledger, and then its backup."
        raise NoLedgerError(said) from None
