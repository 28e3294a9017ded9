"""The two ways into a ledger: to read it, and to add one entry."""

import contextlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

from railpull._ledger.database import Access, Database
from railpull._ledger.entry import Change, Entry
from railpull._ledger.errors import ConflictError
from railpull._ledger.log import Log


class Guard(NamedTuple):
    """The revision that a writer has seen, and a key that is the same when it asks again."""

    revision: int | None = None
    request: str | None = None


class Store(Database):
    @contextlib.contextmanager
    def reading(self) -> Iterator[Log]:
        with self.transaction() as db:
            yield Log(db, self.name)

    def write(self, change: Callable[[Log], Change], guard: Guard, access: Access) -> Entry:
        """The change is worked out under the lock, so no other can come between."""
        with self.transaction(access) as db:
            log = Log(db, self.name)
            if guard.request and (earlier := log.entries("request = ?", [guard.request])):
                return earlier[0]
            if guard.revision not in (None, log.revision):
                last = f" {log.entry(log.revision)}" if log.revision else ""
                raise ConflictError(
                    f"The yard has changed in the meantime, so this was not recorded.{last} "
                    "Look at the yard, and try again."
                )
            return log.append(change(log), guard.request or None)
