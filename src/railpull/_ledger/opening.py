"""Reads a yard from a list or from a ledger, whichever the file is."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from railpull._ledger.detect import is_ledger
from railpull._model.marking import marked
from railpull._model.rules import Rules
from railpull._model.yard import Car, Yard
from railpull._read.cells.source import Readable, load
from railpull._read.settings import Flags, as_settings
from railpull._read.tracks import with_track_list
from railpull._read.yard import ReadOptions, read_inventory

if TYPE_CHECKING:
    from railpull._ledger.database import Database
    from railpull._planning.proposing import Snapshot


def read_yard(
    file: Readable,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    count_from: str = "head",
    date_order: str | None = None,
    tracks: Readable | None = None,
    close: Sequence[str] = (),
    only: Sequence[str] = (),
    hold_words: Sequence[str] = (),
) -> Yard:
    """The yard in a list of any kind, given as a path, bytes or open file, or in a ledger's path.

    `columns` names headers by role, as in {"track": "Yard+Line"}. `tracks` is a file with the ends,
    extra cost and room of tracks. Tracks matched by `close`, or not matched by `only`, are left
    out unchecked. The yard's `warnings` and `reading` say what was understood. On a ledger, only
    `tracks`, `close` and `only` have an effect. A car is held if a cell of its row, in a column
    that has no other use, is one of the `hold_words`.

    Raises InputError, which lists the faults with their rows and remedies.
    """
    if not (isinstance(file, str | os.PathLike) and is_ledger(file)):
        options = ReadOptions(
            columns, sheet, encoding, count_from, date_order, tracks, close, only, hold_words
        )
        return read_inventory(load(file), options).yard
    with _database(file).reading() as log:
        yard = log.yard()
    return _narrowed(yard, tracks, close, only)


def open_yard(file: str, flags: Flags) -> "Snapshot":
    """Returns all that a list or a ledger knows for planning, read as the flags say."""
    from railpull._planning.proposing import Snapshot

    reading = as_settings(flags).reading
    if not is_ledger(file):
        return Snapshot(read_yard(file, **reading))
    snapshot = snapshot_of(_database(file))
    tracks, close, only = reading.get("tracks"), reading.get("close", ()), reading.get("only", ())
    return replace(snapshot, yard=_narrowed(snapshot.yard, tracks, close, only))


def snapshot_of(database: "Database") -> "Snapshot":
    from railpull._ledger.owed import owed_lines
    from railpull._planning.proposing import Snapshot

    def former_cars(numbers: Sequence[str]) -> Mapping[str, Car]:
        with database.reading() as log:
            return log.former_cars(numbers)

    def whereabouts(number: str) -> str:
        with database.reading() as log:
            return log.whereabouts(number)

    with database.reading() as log:
        state, sheets = log.state(), log.open_sheets()
        steps = {sheet: (log.document(entry) or {})["steps"] for sheet, entry in sheets.items()}
        return Snapshot(
            log.yard(),
            log.revision,
            log.mark(),
            flags=state.flags,
            stored=dict(state.settings),
            reading=dict(state.reading),
            types=tuple(log.present.types),
            open_sheets={n: list(dict.fromkeys(s["track"] for s in steps[n])) for n in sheets},
            owed=owed_lines(state),
            former_cars=former_cars,
            whereabouts=whereabouts,
        )


def stored_flags(file: str) -> Flags:
    """Returns the settings that a ledger keeps. A list has none."""
    if not is_ledger(file):
        return {}
    with _database(file).reading() as log:
        return log.state().settings


def _database(file: str | os.PathLike[str]) -> "Database":
    from railpull._ledger.database import Database  # a command on a list needs no SQLite

    return Database(file)


def _narrowed(
    yard: Yard, tracks: Readable | None, close: Sequence[str], only: Sequence[str]
) -> Yard:
    if tracks is not None:
        yard = with_track_list(yard, load(tracks))
    return marked(yard, Rules(close=close, only=only))
