"""From file names and flags to yards, orders and trains, and from work to its documents."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from railpull._cli.console import note, warn
from railpull._cli.options import QUOTING
from railpull._files import refuse_to_overwrite, write_all
from railpull._ledger.opening import open_yard as open_yard
from railpull._model.errors import InputError
from railpull._model.order import Order
from railpull._model.work import Work
from railpull._model.yard import Notice, Yard
from railpull._planning.proposing import Snapshot
from railpull._read.order import whole_order
from railpull._read.settings import Flags, as_settings
from railpull._report.documents import document, kind_of
from railpull._report.heading import SheetHeader
from railpull._report.sentences import HeuristicPlans, reading_summary


def describe(yard: Yard) -> None:
    note(reading_summary(yard))
    warn(yard.warnings)


def warn_of(notices: Iterable[Notice], described: Yard) -> None:
    """Prints the warnings that did not come with the yard's description."""
    warn(notice for notice in notices if notice not in described.warnings)


def snapshot_of(file: str, flags: Flags) -> Snapshot:
    """Opens a list or a ledger, and says what was read."""
    snapshot = open_yard(file, flags)
    describe(snapshot.yard)
    return snapshot


def yard_of(file: str, flags: Flags) -> Yard:
    return snapshot_of(file, flags).yard


def order_of(file: str | None, yard: Yard, flags: Flags) -> Order | None:
    if file is not None and "want" in flags:
        if not (Path(file).suffix or Path(file).exists()):
            raise InputError(f"{file} is no order file. If it belongs to --want: {QUOTING}")
        note(f"The --want lines are added to the order in {file}.")
    return whole_order(file, yard, flags)


def check_outputs(outputs: Iterable[str], *inputs: str | None) -> None:
    """Refuses a slip in a file name before the work is done, so that none is wasted."""
    for output in outputs:
        kind_of(output)
        refuse_to_overwrite([output], inputs)


def header_of(flags: Flags, snapshot: Snapshot) -> SheetHeader:
    return SheetHeader(**as_settings(flags).writing, types=snapshot.types)


def write_documents(
    work: Work, outputs: Sequence[str], header: SheetHeader, rivals: HeuristicPlans | None = None
) -> None:
    """Writes all of them or none, so that no new plan lies beside an old sheet."""
    write_all({file: document(work, kind_of(file), rivals, header) for file in outputs})
    for output in outputs:
        note(f"Wrote {output}.")
