"""Transactions on the file, with each of SQLite's failures put in the user's terms."""

import contextlib
import datetime
import itertools
import os
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Literal

from railpull._files import (
    FilePath,
    locked,
    refuse_forbidden_name,
    refuse_if_held,
    write_all,
    write_atomically,
)
from railpull._ledger import detect, schema
from railpull._ledger.detect import (
    DamagedError,
    NewerLedgerError,
    NoLedgerError,
    UnwritableError,
    damaged,
)
from railpull._ledger.log import Log
from railpull._model.errors import InputError
from railpull._model.messages import Command, Message
from railpull._windows import Use

Access = Literal["read", "write", "create"]

_JOURNAL = "-journal"


class Database:
    """A ledger's file. No connection stays open, so the file can be copied or replaced."""

    def __init__(self, file: FilePath, name: str | None = None) -> None:
        if not isinstance(file, str | os.PathLike) or "\0" in str(file):
            raise InputError(f"Give the path of a ledger, not {file!r:.60}.")
        self.name, self.path = name or os.fspath(file), Path(file).absolute()
        self._sound_at: object = None  # its `_stamp` when last known to be sound

    def is_new(self) -> bool:
        """Tells whether the file is missing, or empty after a first import was cut short."""
        try:
            return (self.path.is_file() and not self.path.stat().st_size) or not self.path.exists()
        except OSError:
            return False

    @contextlib.contextmanager
    def reading(self) -> Iterator[Log]:
        """Gives the log, which stays in one state throughout."""
        with self._transaction("read") as (db, _):
            if schema.is_outdated(db):
                with contextlib.closing(schema.migrated_copy(db)) as copy:
                    yield Log(copy, self.name)
            else:
                yield Log(db, self.name)

    @contextlib.contextmanager
    def writing(self, *, may_create: bool = False) -> Iterator[Log]:
        """Gives the log under a lock. All that the body writes is committed, or nothing."""
        with self._transaction("create" if may_create else "write") as (db, content):
            version = schema.version_of(db)
            schema.migrate(db)
            self._refuse_damage(db)
            yield Log(db, self.name)
            if 0 < version < schema.version_of(db):  # the file itself is unchanged until COMMIT
                self._set_aside(f"version-{version}", content())
            db.execute("COMMIT")
            self._sound_at = self._stamp()

    def checked_content(self, *, trusting: bool = False) -> bytes:
        """Returns the bytes of a sound file. `trusting` relies on the check of the last write."""
        with self._transaction("read") as (db, content):
            if not trusting:
                self._sound_at = None
            self._refuse_damage(db)
            return content()

    def replace_with(self, source: "Database") -> Path | None:
        """Gives this file the content of another. Returns the copy that is kept of the old one."""
        label = f"before-{datetime.datetime.now():%Y-%m-%d_%H%M}"
        try:
            return self._overwrite_with(source, label)
        except DamagedError:
            pass
        except NoLedgerError:
            if not (self.is_new() or self._has_lost_its_header()):
                raise
        return self._exchange_for(source.path.read_bytes(), label)

    def _overwrite_with(self, source: "Database", label: str) -> Path:
        """Lets SQLite copy the pages, so that others who use the ledger wait for their turn."""
        with self._transaction("write", is_exclusive=True) as (db, content):
            self._refuse_damage(db)
            old_file = self._set_aside(label, content())
            db.execute("COMMIT")
            with contextlib.closing(sqlite3.connect(source.path)) as pages:
                pages.backup(db)
            return old_file

    def _exchange_for(self, data: bytes, label: str) -> Path | None:
        """Replaces a file that nobody can write to. Its journal would damage the new one."""
        journal, old_file = Path(os.path.realpath(self.path) + _JOURNAL), None
        with self._explained(), detect.own_turn(self.path, self.name):
            if journal.exists() or not self.is_new():
                old = b"" if self.is_new() else self.path.read_bytes()
                old_file = self._set_aside(label, old, journal)
                journal.unlink(missing_ok=True)
            write_atomically(self.path, data)
        return old_file

    def _has_lost_its_header(self) -> bool:
        is_named_so = self.path.suffix.lower() == ".db" and self.path.is_file()
        return is_named_so and not detect.is_ledger(self.path)

    def _set_aside(self, label: str, data: bytes, journal: Path | None = None) -> Path:
        """Writes a copy beside the ledger. It does not end in .db, so no server takes it up."""
        labels = (label if n == 1 else f"{label}_{n}" for n in itertools.count(1))
        names = (self.path.with_name(f"{self.path.stem}.{one}.bak") for one in labels)
        copy = next(name for name in names if not name.exists())
        files = {copy: data}
        if journal and journal.exists():
            files[Path(f"{copy}{_JOURNAL}")] = journal.read_bytes()
        write_all(files)
        return copy

    @contextlib.contextmanager
    def _transaction(
        self, access: Access, *, is_exclusive: bool = False
    ) -> Iterator[tuple[sqlite3.Connection, Callable[[], bytes]]]:
        """Gives a connection, and a function that reads the bytes of the file under its lock.

        Closing the connection rolls back what is unfinished. The files are closed only after it,
        since that would give up the lock.
        """
        refuse_forbidden_name(self.path, spare=len(_JOURNAL))
        with (
            self._explained(),
            detect.own_turn(self.path, self.name),
            contextlib.ExitStack() as files,
        ):
            self._look_at_header(access)
            connection = sqlite3.connect(self.path, timeout=detect.PATIENCE, isolation_level=None)
            with contextlib.closing(connection) as db:
                self._begin(db, access, is_exclusive)
                yield db, lambda: files.enter_context(self.path.open("rb")).read()

    def _look_at_header(self, access: Access) -> None:
        """Refuses other files unopened, since SQLite might change another program's database."""
        if self.is_new():
            if access != "create":
                raise self._missing()
            return
        header = detect.header_of(self.path) if self.path.is_file() else b"?"
        if not detect.is_signed(header):
            if not any(header[:16]) or (header.startswith(detect.SQLITE) and len(header) < 100):
                raise damaged(self.name)
            raise self._foreign(header)
        if access != "read" and not self.path.stat().st_mode & 0o222:
            raise self._read_only()

    def _begin(self, db: sqlite3.Connection, access: Access, is_exclusive: bool) -> None:
        db.row_factory = sqlite3.Row
        db.execute("PRAGMA cache_spill = OFF")  # so that the header is the first page written
        db.execute("PRAGMA synchronous = EXTRA")  # a commit outlasts a power cut
        if is_exclusive:
            db.execute("BEGIN EXCLUSIVE")
            db.execute("PRAGMA locking_mode = EXCLUSIVE")  # the lock outlasts the transaction
        else:
            db.execute("BEGIN" if access == "read" else "BEGIN IMMEDIATE")
        version = schema.version_of(db)
        if version > len(schema.MIGRATIONS):
            raise NewerLedgerError(
                f"{self.name} is a ledger of version {version}, from a newer railpull. "
                f"This one reads up to version {len(schema.MIGRATIONS)}. Update railpull."
            )
        if version < 1 and not self.is_new():
            raise damaged(self.name)
        if version < 1 and access != "create":
            raise self._missing()

    def _refuse_damage(self, db: sqlite3.Connection) -> None:
        """Raises DamagedError, since work that is recorded in a damaged file is lost with it."""
        if self._sound_at != self._stamp() and not schema.is_sound(db):
            raise damaged(self.name)

    def _stamp(self) -> tuple[int, int, datetime.date]:
        """Returns what changes with each write, and each day, so that a server checks daily."""
        status = self.path.stat()
        return status.st_mtime_ns, status.st_size, datetime.date.today()

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            raise self._failure(error) from error
        except (zlib.error, UnicodeDecodeError) as error:
            raise damaged(self.name) from error
        except OSError as error:
            refuse_if_held(self.path, Use.READ, self.name)
            raise NoLedgerError(
                f"{self.name}: cannot be read: {error.strerror}. Give a file that you can open."
            ) from error

    def _failure(self, error: sqlite3.DatabaseError) -> InputError:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # without the extended part
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return locked(self.name)
        if code == sqlite3.SQLITE_CANTOPEN and not self.path.parent.is_dir():
            return UnwritableError(f"Cannot write {self.name}. Create its folder first.")
        if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
            refuse_if_held(self.path, Use.WRITE, self.name)
            return self._read_only()
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            return UnwritableError(
                f"{self.name}: its disk is full or cannot be reached. Nothing was changed. "
                "Make room or connect the drive, and try again."
            )
        return damaged(self.name)

    def _missing(self) -> NoLedgerError:
        said = "{name}: there is no such ledger. Check the name and folder, or start it with {how}."
        return NoLedgerError(Message(said, name=self.name, how=Command("ledger import")))

    def _foreign(self, header: bytes) -> NoLedgerError:
        if header.startswith(detect.SQLITE):
            return NoLedgerError(
                f"{self.name} is another program's database, not a ledger. "
                "Export a yard list from that program, and give a new ledger a name of its own."
            )
        said = "{name} is not a ledger. Name the ledger first, as in {example}."
        example = Command("ledger import yard.db list.csv")
        return NoLedgerError(Message(said, name=self.name, example=example))

    def _read_only(self) -> UnwritableError:
        return UnwritableError(
            f"{self.name} or its folder is read-only. Nothing was changed. Allow writing to both."
        )
