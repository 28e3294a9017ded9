"""Takes the last change back, with an entry of its own."""

from railpull._ledger.entry import Change
from railpull._ledger.log import Log
from railpull._model.errors import InputError


def undo(log: Log) -> Change:
    """All entries after the last one in force cancel out, so the state before it is exact."""
    if (number := log.last_in_force()) <= 1:
        raise InputError(
            f"{log.name} has nothing to undo but its first import. "
            "To start again, import into a new file."
        )
    summary = f"Took back entry {number}: {log.entry(number).summary}"
    return Change(log.state(number - 1), "undo", summary, {"undoes": number})
