"""The work that a ledger has recorded, each piece with the yard that it met."""

from collections.abc import Iterator
from typing import NamedTuple

from railpull._ledger.entry import Entry
from railpull._ledger.ledger import Ledger
from railpull._ledger.papers import Document
from railpull._ledger.state import state_of
from railpull._model.yard import Yard


class PastWork(NamedTuple):
    """A pull or an arrival that is in force, with its plan as it was saved."""

    entry: Entry
    document: Document
    before: Yard


def work_done(ledger: Ledger) -> Iterator[PastWork]:
    """The oldest first. The log is walked once, and each yard is built only when its turn comes."""
    with ledger._store.reading() as log:
        before = dict(log.parts_before())
        entries = [e for e in log.all_entries() if e.kind in ("pull", "arrival") and not e.undone]
        documents = [log.document(entry.number) or {} for entry in entries]
    for entry, document in zip(entries, documents, strict=True):
        yield PastWork(entry, document, state_of(before[entry.number]).yard)
