"""Reads a yard list in the way that the ledger remembers."""

from collections.abc import Sequence
from dataclasses import replace

from railpull._ledger.export import is_export
from railpull._ledger.state import State
from railpull._model.errors import InputError
from railpull._model.messages import Option, options_in
from railpull._model.names import matching, name_key
from railpull._model.settings import settings_for
from railpull._model.yard import Notice, Yard
from railpull._read.cells.source import Source
from railpull._read.rereading import merged, read_as_before
from railpull._read.settings import Flags

# The list of tracks is not among them, since the ledger keeps its values in the yard.
READING_KEYS = tuple(one.key for one in settings_for("reading") if not one.is_path)
_PATTERNS = ("close", "only")


def read_list(state: State, source: Source, given: Flags, afresh: bool) -> tuple[Yard, State]:
    """Returns the list's yard, and the state that remembers how to read the next one.

    The ledger's own export is read without what is remembered, and changes none of that.
    """
    before = {} if afresh else {k: v for k, v in state.reading.items() if k not in _PATTERNS}
    try:
        yard = _read(state, source, before, given)
    except InputError:
        if before and (export := _as_export(state, source, given)):
            return export, state
        raise
    if before and is_export(yard):
        return _read(state, source, {}, given), state
    assert yard.reading
    # The reader may have joined two columns, and the tracks must keep the names that this gave.
    chosen = {**given, "column": yard.reading.settings.get("column", ())}
    remembered = {} if afresh else state.reading
    encoding = {key: remembered[key] for key in remembered if key == "encoding"}
    reading = merged(source, remembered, encoding | chosen)
    sheets = state.sheets if is_export(yard) else tuple(filter(None, yard.reading.sheets))
    return yard, replace(state, reading=reading, sheets=sheets)


def _as_export(state: State, source: Source, given: Flags) -> Yard | None:
    try:
        yard = _read(state, source, {}, given)
    except InputError:
        return None
    return yard if is_export(yard) else None


def _read(state: State, source: Source, before: Flags, given: Flags) -> Yard:
    """Closed tracks stay closed, and so unchecked. An old pattern closes only new tracks."""

    def read(close: Sequence[str]) -> Yard:
        flags = {**given, "close": [*given.get("close", ()), *close], "only": only or ()}
        return read_as_before(source, before, flags, state.sheets).yard

    open_now = {name_key(track.name): track.name for track in state.yard.tracks}
    patterns, only = state.reading.get("close", ()), given.get("only")
    if not only and "only" in state.reading:
        only = [*state.reading["only"], *open_now.values()]
    yard = read([*patterns, *(track.name for track in state.yard.closed)])
    if any(matching(pattern, open_now) for pattern in patterns):
        yard = read([t.name for t in yard.closed if name_key(t.name) not in open_now])
    typed = {Option(key, pattern) for key in _PATTERNS for pattern in given.get(key, ())}
    return replace(yard, warnings=tuple(n for n in yard.warnings if not _is_idle(n, typed)))


def _is_idle(notice: Notice, typed: set[Option]) -> bool:
    """Tells whether a warning is only about a closed track that is empty, and so is not listed."""
    return notice.kind == "idle pattern" and typed.isdisjoint(options_in(notice.message))
