"""Goes back in the log: undo, redo, and the work that has been done."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from railpull._ledger.entry import WORK_KINDS, Change, Entry
from railpull._ledger.log import Log
from railpull._ledger.state import state_of
from railpull._model.errors import InputError
from railpull._model.yard import Yard


def undoable(log: Log) -> Entry | None:
    """Returns the entry that an undo would take back. The first import stays."""
    return log.entry(number) if (number := log.last_in_force()) > 1 else None


def undo(log: Log) -> Change:
    """Goes back to the state before the last entry in force. All later entries cancel out."""
    if (entry := undoable(log)) is None:
        raise InputError(
            f"{log.name} has nothing to undo but its first import. "
            "To start again, import into a new file."
        )
    summary = f"Took back entry {entry.number}: {_first_summary(log, entry)}"
    return Change(log.state(entry.number - 1), "undo", summary, {"undoes": entry.number})


def redoable(log: Log) -> Entry | None:
    """Returns the entry that a redo would bring back. Any other change ends the chance of that."""
    redone = set()
    for entry in map(log.entry, range(log.revision, 0, -1)):
        if "redoes" in entry.details:
            redone.add(entry.details["redoes"])
        elif entry.kind != "undo":
            break
        elif entry.details["undoes"] not in redone:
            return log.entry(entry.details["undoes"])
    return None


def redo(log: Log) -> Change:
    """Makes a new entry like the one that was taken back, so that it can be undone again."""
    if (entry := redoable(log)) is None:
        raise InputError(
            f"{log.name} has nothing to redo. An undo can be taken back only until another change "
            "is made."
        )
    return Change(
        log.state(entry.number),
        entry.kind,
        f"Redid entry {entry.number}: {_first_summary(log, entry)}",
        {**entry.details, "redoes": entry.number},
        day=entry.day,
        document=log.document(entry.number),
        fingerprint=log.value("SELECT fingerprint FROM entries WHERE number = ?", entry.number),
    )


def _first_summary(log: Log, entry: Entry) -> str:
    while "redoes" in entry.details:
        entry = log.entry(entry.details["redoes"])
    return entry.summary


class PastWork(NamedTuple):
    """Work that is in force, with its plan as it was saved and the yard before."""

    entry: Entry
    document: dict[str, Any]
    before: Yard


def work_done(log: Log) -> Iterator[PastWork]:
    """Reads the log at once, the oldest work first. Each yard is built only when its turn comes."""
    before = dict(log.parts_before())
    entries = [e for e in log.all_entries() if e.kind in WORK_KINDS and not e.undone]
    documents = [log.document(entry.number) or {} for entry in entries]
    return (
        PastWork(entry, document, state_of(before[entry.number]).yard)
        for entry, document in zip(entries, documents, strict=True)
    )
