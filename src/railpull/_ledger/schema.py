"""The tables, and the way from each version of them to the next.

A BLOB is JSON packed by zlib. Checksums show the damage within a value, which SQLite cannot see.
"""

import json
import sqlite3
import zlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from railpull._ledger.detect import APPLICATION_ID
from railpull._model.names import car_key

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
_VERSION_2 = (
    # A random word that tells this entry from any other of its number. The checksum covers it.
    "ALTER TABLE entries ADD COLUMN token TEXT",
    "CREATE INDEX by_day ON entries (day)",
    """CREATE TABLE gone (               -- an index of the cars that each entry lists as gone
        car TEXT NOT NULL,               -- its number in normal form
        entry INTEGER NOT NULL REFERENCES entries,
        PRIMARY KEY (car, entry)
    ) WITHOUT ROWID""",
    """CREATE TABLE backups (
        folder TEXT NOT NULL             -- at most one row. It lies outside the state and the log.
    )""",
)
_CHECKED = (
    *("number", "time", "day", "kind", "summary", "undoes", "sheet", "request", "fingerprint"),
    *("details", "way_back", "document"),
)


def _create(db: sqlite3.Connection) -> None:
    for statement in _VERSION_1:
        db.execute(statement)


def _to_version_2(db: sqlite3.Connection) -> None:
    """Rewrites no entry. A damaged one is passed over, so that the yard can still be exported."""
    for statement in _VERSION_2:
        db.execute(statement)
    for row in filter(is_intact, db.execute("SELECT * FROM entries").fetchall()):
        index_gone_cars(db, row["number"], unpacked(row["details"]))
    last_pull = "SELECT * FROM in_force WHERE kind = 'pull' ORDER BY number DESC LIMIT 1"
    if (pull := db.execute(last_pull).fetchone()) and is_intact(pull):
        details, plan = unpacked(pull["details"]), unpacked(pull["document"])
        for (blob,) in db.execute("SELECT state FROM present").fetchall():
            present = unpacked(blob)
            rows = (row for part, row in present["parts"].items() if part.startswith("cars on "))
            standing = {car.get("id") for row in rows for car in row}
            present["parts"]["owed"] = [
                {**line, "entry": pull["number"]}
                for line in _lacking_in_version_1(details, plan)
                if not line.get("car") or line["car"] in standing
            ]
            db.execute("UPDATE present SET state = ?", [packed(present)])


def _lacking_in_version_1(details: Any, plan: Any) -> Iterator[dict[str, Any]]:
    """Yields the order lines that a pull did not fill. Version 1 showed those of the last pull."""
    orders = details["order"].get("destinations", {})
    sets = (step for step in plan["steps"] if step["action"] == "set" and step["track"] in orders)
    went_to = {car: step["track"] for step in sets for car in step["cars"]}
    named = set(map(car_key, (*details["order"]["named"], *plan["settings"].get("take", ()))))
    for car in details["stayed"]:
        to = went_to.get(car["id"] or f"{car['track']}/{car['position']}", "")
        is_named = car.get("take") or car_key(car["id"]) in named
        yield {"type": car["type"], "to": to, "car": car["id"] if is_named else ""}
    for kind, quantity in plan["shortfall"].items():
        wanting = [to for to, order in orders.items() if kind in order["quantities"]]
        yield {"type": kind, "quantity": quantity, "to": wanting[-1] if wanting else ""}


def index_gone_cars(db: sqlite3.Connection, entry: int, details: Mapping[str, Any]) -> None:
    cars = {car_key(car["id"]) for car in details.get("gone", ())} - {""}
    db.executemany("INSERT INTO gone VALUES (?, ?)", [(car, entry) for car in sorted(cars)])


# MIGRATIONS[n] takes a file from version n to n + 1. Add to the end, and never change one. A new
# key in a stored car or track needs a new version too, so that older releases leave the file alone.
# A step that rewrites entries must first see that they are intact, or it would hide damage.
MIGRATIONS: list[Callable[[sqlite3.Connection], None]] = [_create, _to_version_2]


def version_of(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def is_outdated(db: sqlite3.Connection) -> bool:
    return version_of(db) < len(MIGRATIONS)


def migrate(db: sqlite3.Connection) -> None:
    """Runs in the caller's transaction, so that a file is never between two versions."""
    for version in range(version_of(db), len(MIGRATIONS)):
        MIGRATIONS[version](db)
        db.execute(f"PRAGMA user_version = {version + 1}")


def migrated_copy(db: sqlite3.Connection) -> sqlite3.Connection:
    """Returns a copy in memory, so that reading changes no file and needs no right to write."""
    copy = sqlite3.connect(":memory:", isolation_level=None)
    copy.row_factory = db.row_factory
    db.backup(copy)
    migrate(copy)
    return copy


def checksum(entry: Mapping[str, object]) -> int:
    """Returns the CRC-32 of an entry's columns. One that version 1 wrote has no token."""
    crc, token = 0, entry.get("token")
    for value in (*(entry[column] for column in _CHECKED), *([] if token is None else [token])):
        crc = zlib.crc32(value if isinstance(value, bytes) else json.dumps(value).encode(), crc)
    return crc


def is_intact(row: sqlite3.Row) -> bool:
    entry = dict(zip(row.keys(), row, strict=True))
    return entry.keys() >= {*_CHECKED} and checksum(entry) == entry.get("checksum")


def is_sound(db: sqlite3.Connection) -> bool:
    """Checks SQLite's structures and every checksum. It reads the whole file."""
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
