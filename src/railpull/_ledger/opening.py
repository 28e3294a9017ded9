"""Reads a yard from a list or from a ledger, whichever the file is."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from railpull._ledger.detect import is_ledger
from railpull._model.marking import marked
from railpull._model.rules import Rules
from railpull._model.validation import Prefer
from railpull._model.yard import Yard
from railpull._read.cells.source import Readable, load
from railpull._read.settings import Flags
from railpull._read.tracks import with_track_list
from railpull._read.yard import ReadOptions, read_inventory

if TYPE_CHECKING:
    from railpull._ledger.state import State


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
    from railpull._ledger.database import Store

    with Store(file).reading() as log:
        yard = log.yard()
    if tracks is not None:
        yard = with_track_list(yard, load(tracks))
    return marked(yard, Rules(close=close, only=only))


def stored_flags(file: str) -> Flags:
    """The settings that a ledger keeps. A list has none."""
    return _state_of(file).settings if is_ledger(file) else {}


def remembered_reading(file: str) -> Flags:
    """How a ledger reads its lists."""
    return _state_of(file).reading if is_ledger(file) else {}


def _state_of(file: str) -> "State":
    from railpull._ledger.database import Store

    with Store(file).reading() as log:
        return log.state()


def usual_preference(yard: Yard) -> Prefer:
    """A ledger's tie-break. Day after day, any other leaves some cars standing for good."""
    return "oldest" if any(car.since for car in yard.cars) else "shallow"
