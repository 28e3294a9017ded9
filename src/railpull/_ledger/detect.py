"""Tells a ledger by its first bytes, and names what can be wrong with the file.

No database is opened here, which would be slow and could change another program's file.
"""

import contextlib
import os
import threading
from collections.abc import Iterator
from pathlib import Path

from railpull._files import LockedError as LockedError
from railpull._files import locked
from railpull._model.errors import InputError, InvalidPlanError, RailpullError
from railpull._model.messages import Command, Message


class NoLedgerError(InputError):
    """The file is missing, or is something else."""


class NewerLedgerError(InputError):
    """A later release wrote the file."""


class DamagedError(InputError):
    """The file is a ledger, but a part of it cannot be read."""


class UnwritableError(InputError):
    """The file is read-only, or its disk is full or failing."""


class ConflictError(RailpullError):
    """The change was made against an older state of the ledger."""


class AlreadyRecordedError(InvalidPlanError):
    """The work is in the log."""


def damaged(name: str) -> DamagedError:
    said = (
        "{name} is damaged. Nothing was changed. Go on from your last backup with {restore}. "
        "If only its log is hit, {export} can first save the yard as it stands."
    )
    commands = {"restore": Command("ledger restore"), "export": Command("ledger export")}
    return DamagedError(Message(said, name=name, **commands))


APPLICATION_ID = b"rpul"
SQLITE = b"SQLite format 3\0"
PATIENCE = 10.0  # seconds to wait for another writer

_turns: dict[str, threading.Lock] = {}


def is_ledger(file: object) -> bool:
    """Tells whether the file is a ledger, or was meant as one.

    A missing or damaged ledger counts too, so that the ledger's own error says what is wrong.
    """
    if not isinstance(file, str | os.PathLike):
        return False
    path = Path(file)
    named_so = path.suffix.lower() == ".db"
    try:
        if not path.is_file():
            return named_so and not path.exists()
        with own_turn(path, os.fspath(file)):
            header = header_of(path)
    except OSError:
        return False
    wiped = not any(header[: len(SQLITE)])
    return header.startswith(SQLITE) or is_signed(header) or (named_so and wiped)


def header_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(100)


def is_signed(header: bytes) -> bool:
    return header[68:72] == APPLICATION_ID


@contextlib.contextmanager
def own_turn(path: Path, name: str) -> Iterator[None]:
    """Lets one thread at a time use the file.

    On POSIX, closing a file drops all the locks that a process has on it. So a look at the header
    would otherwise unlock another thread's transaction.
    """
    turn = _turns.setdefault(os.path.realpath(path), threading.Lock())
    if not turn.acquire(timeout=PATIENCE):
        raise locked(name)
    try:
        yield
    finally:
        turn.release()
