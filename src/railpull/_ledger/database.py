"""Transactions on the file, with each of SQLite's failures put in the user's terms."""

import contextlib
import os
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from railpull._files import FilePath, refuse_to_overwrite, write_atomically
from railpull._ledger import detect, schema
from railpull._ledger.detect import (
    ConflictError,
    NewerLedgerError,
    NoLedgerError,
    UnwritableError,
    damaged,
)
from railpull._ledger.entry import Change, Entry
from railpull._ledger.log import Log
from railpull._model.errors import InputError

Access = Literal["read", "write", "create"]


class Database:
    """Holds no connection between transactions, so the file can be copied or replaced."""

    def __init__(self, file: str | os.PathLike[str], name: str | None = None) -> None:
        if not isinstance(file, str | os.PathLike) or "\0" in str(file):
            raise InputError(f"Give the path of a ledger, not {file!r:.60}.")
        self.name, self.path = name or os.fspath(file), Path(file).absolute()
        self._checked: tuple[int, int] | None = None  # the file as it was when known to be sound

    def is_new(self) -> bool:
        """A first import that was cut short leaves an empty file."""
        try:
            return (self.path.is_file() and not self.path.stat().st_size) or not self.path.exists()
        except OSError:
            return False

    @contextlib.contextmanager
    def transaction(self, access: Access = "read") -> Iterator[sqlite3.Connection]:
        """All of it is written, or nothing. A reader sees one state of the file throughout."""
        with self._explained(), detect.own_turn(self.path, self.name):
            self._look_at_header(access)
            connection = sqlite3.connect(self.path, timeout=detect.PATIENCE, isolation_level=None)
            with contextlib.closing(connection) as db:  # closing rolls back what is unfinished
                self._begin(db, access)
                if access != "read":
                    schema.migrate(db)
                    self._refuse_damage(db)
                    yield db
                    db.execute("COMMIT")
                    self._checked = self._stamp()
                elif schema.is_outdated(db):
                    with contextlib.closing(schema.migrated_copy(db)) as copy:
                        yield copy
                else:
                    yield db

    def _look_at_header(self, access: Access) -> None:
        """Merely opening another program's database could change it."""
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

    def _begin(self, db: sqlite3.Connection, access: Access) -> None:
        db.row_factory = sqlite3.Row
        db.execute("PRAGMA cache_spill = OFF")  # so that the header is the first page written
        db.execute("PRAGMA synchronous = EXTRA")  # a commit outlasts a power cut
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
        """Work that is recorded in a damaged file would be lost with it."""
        if self._checked != self._stamp() and not schema.is_sound(db):
            raise damaged(self.name)

    def _stamp(self) -> tuple[int, int]:
        status = self.path.stat()
        return status.st_mtime_ns, status.st_size

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            raise self._failure(error) from error
        except (zlib.error, UnicodeDecodeError) as error:
            raise damaged(self.name) from error
        except OSError as error:
            raise NoLedgerError(
                f"{self.name}: cannot be read: {error.strerror}. Give a file that you can open."
            ) from error

    def _failure(self, error: sqlite3.DatabaseError) -> InputError:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # without the extended part
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return detect.locked(self.name)
        if code == sqlite3.SQLITE_CANTOPEN and not self.path.parent.is_dir():
            return UnwritableError(f"Cannot write {self.name}. Create its folder first.")
        if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
            return self._read_only()
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            return UnwritableError(
                f"{self.name}: its disk is full or cannot be reached. Nothing was changed. "
                "Make room or connect the drive, and try again."
            )
        return damaged(self.name)

    def _missing(self) -> NoLedgerError:
        return NoLedgerError(
            f"{self.name}: there is no such ledger. Check the name and folder, or start it with "
            "railpull ledger import."
        )

    def _foreign(self, header: bytes) -> NoLedgerError:
        if header.startswith(detect.SQLITE):
            return NoLedgerError(
                f"{self.name} is another program's database, not a ledger. "
                "Export a yard list from that program, and give a new ledger a name of its own."
            )
        return NoLedgerError(
            f"{self.name} is not a ledger. Name the ledger first, as in "
            "railpull ledger import yard.db list.csv."
        )

    def _read_only(self) -> UnwritableError:
        return UnwritableError(
            f"{self.name} or its folder is read-only. Nothing was changed. "
            "Allow writing to both, or work on a copy."
        )


class Guard(NamedTuple):
    """The revision that a writer has seen, and a key that is the same when it asks again."""

    revision: int | None = None
    request: str | None = None


class Store(Database):
    @contextlib.contextmanager
    def reading(self) -> Iterator[Log]:
        with self.transaction() as db:
            yield Log(db, self.name)

    def write(self, change: Callable[[Log], Change], guard: Guard, access: Access) -> Entry:
        """The change is worked out under the lock, so no other can come between."""
        with self.transaction(access) as db:
            log = Log(db, self.name)
            if guard.request and (earlier := log.entries("request = ?", [guard.request])):
                return earlier[0]
            if guard.revision not in (None, log.revision):
                last = f" {log.entry(log.revision)}" if log.revision else ""
                raise ConflictError(
                    f"The yard has changed in the meantime, so this was not recorded.{last} "
                    "Look at the yard, and try again."
                )
            return log.append(change(log), guard.request or None)


_CHECKSUM = "SELECT checksum FROM entries WHERE number = ?"


def back_up(store: Store, path: FilePath) -> None:
    """It replaces only an earlier backup of the same ledger, so a slip in a name loses nothing."""
    copy = Store(path)
    refuse_to_overwrite([path], [store.path])
    last = None if copy.is_new() else _last_entry(copy)
    with store.reading() as log:
        if not schema.is_sound(log.db):
            raise damaged(store.name)
        if last and log.value(_CHECKSUM, last[0]) != last[1]:
            raise InputError(
                f"{copy.name} has entries that {store.name} lacks, and they would be lost. "
                "Name the ledger first, or give the backup another name."
            )
        data = store.path.read_bytes()  # last, since closing the file gives up the lock
    write_atomically(path, data)


def _last_entry(store: Store) -> tuple[int, int]:
    """Its number and its checksum."""
    try:
        with store.reading() as log:
            return log.revision, log.value(_CHECKSUM, log.revision)
    except NoLedgerError:
        raise InputError(f"{store.name} is no ledger. Give the backup another name.") from None
