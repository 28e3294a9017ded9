"""Reads a yard list in the way that the ledger remembers."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from railpull._ledger.export import is_export
from railpull._ledger.state import State
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option, joined
from railpull._model.names import matching, name_key
from railpull._model.yard import Notice, Yard
from railpull._read.cells.source import Source
from railpull._read.rereading import may_be_in
from railpull._read.settings import Flags, reading_of
from railpull._read.tables.headers import parse_columns
from railpull._read.yard import ReadOptions, read_inventory

# All options but the list of tracks, whose values the ledger keeps in the yard.
READING_KEYS = (
    "column",
    *(f.name.replace("_", "-") for f in fields(ReadOptions) if f.name not in ("columns", "tracks")),
)
_PATTERNS = ("close", "only")


def read_list(state: State, source: Source, given: Flags, afresh: bool) -> tuple[Yard, Flags]:
    """The list's yard, and what to remember for the next. An export needs no such help."""
    before = {} if afresh else {k: v for k, v in state.reading.items() if k not in _PATTERNS}
    if "encoding" in before and not may_be_in(source.data, before["encoding"]):
        del before["encoding"]
    if not before:
        yard = _read(state, source, given, given)
    else:
        try:
            yard = _read(state, source, _over(before, given), given)
        except InputError as error:
            if not (yard_of_export := _as_export(state, source, given)):
                raise InputError(error.message + _hint(before)) from error
            return yard_of_export, state.reading
        if is_export(yard):
            return _read(state, source, given, given), state.reading
        if used := {key: before[key] for key in before if key not in given or key == "column"}:
            note = Message(
                "It was read as the last list was, with {options}.", options=as_options(used)
            )
            yard = replace(yard, warnings=(Notice("as before", note), *yard.warnings))
    # The reader may have joined two columns, and the tracks must keep the names that this gave.
    columns = yard.reading.settings.get("column", ()) if yard.reading else ()
    return yard, _over({} if afresh else state.reading, {**given, "column": columns})


def _as_export(state: State, source: Source, given: Flags) -> Yard | None:
    try:
        yard = _read(state, source, given, given)
    except InputError:
        return None
    return yard if is_export(yard) else None


def _read(state: State, source: Source, flags: Flags, given: Flags) -> Yard:
    """Closed tracks stay closed, and so unchecked. An old pattern closes only new tracks."""

    def read(close: Sequence[str]) -> Yard:
        options = {**flags, "close": [*given.get("close", ()), *close], "only": only or ()}
        return read_inventory(source, ReadOptions(**reading_of(options))).yard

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
    """A closed track may well be empty, and absent from the list."""
    parts = getattr(notice.message, "parts", ())
    return notice.kind == "idle pattern" and typed.isdisjoint(parts)


def _over(before: Flags, given: Flags) -> dict[str, Any]:
    columns = parse_columns([*before.get("column", ()), *given.get("column", ())])
    flags = {**before, **given, "column": [f"{role}={name}" for role, name in columns.items()]}
    return {key: value for key, value in flags.items() if value}


def as_options(flags: Flags) -> Message:
    options = [
        Option(key, value)
        for key, values in flags.items()
        for value in (values if isinstance(values, list) else [values])
    ]
    return joined(" ", (Message("{option}", option=option) for option in options))


def _hint(before: Flags) -> Message:
    said = "\nIt was read as the last list was, with {options}. For a new layout, give {afresh}."
    return Message(said, options=as_options(before), afresh=Option("afresh", True))
