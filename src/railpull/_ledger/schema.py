"""The tables, and the way from each version of them to the next.

A BLOB is JSON packed by zlib. Checksums show the damage within a value, which SQLite cannot see.
"""

import json
import sqlite3
import zlib
from collections.abc import Callable, Mapping
from typing import Any

from railpull._ledger.detect import APPLICATION_ID

_VERSION_1 = (
    f"PRAGMA application_id = {int.from_bytes(APPLICATION_ID)}",
    """CREATE TABLE present (
        state BLOB NOT NULL              -- one row: the yard and its settings after the last entry
    )""",
    """CREATE TABLE entries (
        number INTEGER PRIMARY KEY,
        time TEXT NOT NULL,              -- by the clock, with its offset from UTC
        day TEXT NOT NULL,               -- in the yard
        kind TEXT NOT NULL,
        summary TEXT NOT NULL,
        undoes INTEGER REFERENCES entries,
        sheet INTEGER,                   -- the number under which a plan was printed
        request TEXT,                    -- a client's key, so that a repeat is recorded once
        fingerprint TEXT,                -- of the work that was recorded
        details BLOB NOT NULL,
        way_back BLOB NOT NULL,          -- the splices that restore the state before
        document BLOB,                   -- the saved plan or parking
        checksum INTEGER NOT NULL        -- CRC-32 of the columns above
    )""",
    "CREATE UNIQUE INDEX by_undoes ON entries (undoes) WHERE undoes IS NOT NULL",
    "CREATE UNIQUE INDEX by_request ON entries (request) WHERE request IS NOT NULL",
    "CREATE INDEX by_sheet ON entries (sheet, kind) WHERE sheet IS NOT NULL",
    "CREATE INDEX by_fingerprint ON entries (fingerprint) WHERE fingerprint IS NOT NULL",
    """CREATE VIEW in_force AS SELECT * FROM entries AS entry WHERE undoes IS NULL
        AND NOT EXISTS (SELECT 1 FROM entries WHERE undoes = entry.number)""",
    """CREATE TRIGGER no_update BEFORE UPDATE ON entries
        BEGIN SELECT RAISE(ABORT, 'the log only grows'); END""",
    """CREATE TRIGGER no_delete BEFORE DELETE ON entries
        BEGIN SELECT RAISE(ABORT, 'the log only grows'); END""",
)
_CHECKED = (
    *("number", "time", "day", "kind", "summary", "undoes", "sheet", "request", "fingerprint"),
    *("details", "way_back", "document"),
)


def _create(db: sqlite3.Connection) -> None:
    for statement in _VERSION_1:
        db.execute(statement)


# MIGRATIONS[n] takes a file from version n to n + 1. Add to the end, and never change one. A new
# key in a stored car or track needs a new version too, so that older releases leave the file alone.
# A step that rewrites entries must first see that they are intact, or it would hide damage.
MIGRATIONS: list[Callable[[sqlite3.Connection], None]] = [_create]


def version_of(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def is_outdated(db: sqlite3.Connection) -> bool:
    return version_of(db) < len(MIGRATIONS)


def migrate(db: sqlite3.Connection) -> None:
    """Within the caller's transaction, so that a file is never between two versions."""
    for version in range(version_of(db), len(MIGRATIONS)):
        MIGRATIONS[version](db)
        db.execute(f"PRAGMA user_version = {version + 1}")


def migrated_copy(db: sqlite3.Connection) -> sqlite3.Connection:
    """In memory, so that reading changes no file, and an old backup may be read-only."""
    copy = sqlite3.connect(":memory:", isolation_level=None)
    copy.row_factory = db.row_factory
    db.backup(copy)
    migrate(copy)
    return copy


def checksum(entry: Mapping[str, object] | sqlite3.Row) -> int:
    crc = 0
    for column in _CHECKED:
        value = entry[column]
        crc = zlib.crc32(value if isinstance(value, bytes) else json.dumps(value).encode(), crc)
    return crc


def is_intact(entry: sqlite3.Row) -> bool:
    has_columns = {*_CHECKED, "checksum"} <= {*entry.keys()}
    return has_columns and bool(checksum(entry) == entry["checksum"])


def is_sound(db: sqlite3.Connection) -> bool:
    """This reads the whole file."""
    if db.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
        return False
    intact = list(map(is_intact, db.execute("SELECT * FROM entries")))
    revisions = [unpacked(row[0])["revision"] for row in db.execute("SELECT state FROM present")]
    return all(intact) and revisions == ([len(intact)] if intact else [])


def packed(value: object) -> bytes:
    return zlib.compress(json.dumps(value, separators=(",", ":")).encode())


def unpacked(blob: object) -> Any:
    if not isinstance(blob, bytes):
        raise zlib.error("not a packed value")
    return json.loads(zlib.decompress(blob))
