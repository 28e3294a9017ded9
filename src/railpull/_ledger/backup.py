"""A copy of a ledger that is known to be whole."""

from railpull._ledger import schema
from railpull._ledger.errors import NoLedgerError, damaged
from railpull._ledger.store import Store
from railpull._model.errors import InputError
from railpull._report.files import FilePath, refuse_to_overwrite, write_atomically

_CHECKSUM = "SELECT checksum FROM entries WHERE number = ?"


def back_up(store: Store, path: FilePath) -> None:
    """It replaces only an earlier backup of the same ledger, so a slip in a name loses nothing."""
    copy = Store(path)
    refuse_to_overwrite([path], [store.path])
    last = None if copy.is_new() else _last_entry(copy)
    with store.reading() as log:
        if not schema.is_sound(log.db):
            raise damaged(store.name)
        if last and log.value(_CHECKSUM, last[0]) != last[1]:
            raise InputError(
                f"{copy.name} has entries that {store.name} lacks, and they would be lost. "
                "Name the ledger first, or give the backup another name."
            )
        data = store.path.read_bytes()  # last, since closing the file gives up the lock
    write_atomically(path, data)


def _last_entry(store: Store) -> tuple[int, int]:
    """Its number and its checksum."""
    try:
        with store.reading() as log:
            return log.revision, log.value(_CHECKSUM, log.revision)
    except NoLedgerError:
        raise InputError(f"{store.name} is no ledger. Give the backup another name.") from None
