"""From file names and flags to yards, orders and trains, and from work to its documents."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from railpull._cli.console import note, warn
from railpull._cli.options import QUOTING
from railpull._files import refuse_to_overwrite, write_all
from railpull._ledger.detect import is_ledger
from railpull._ledger.opening import read_yard
from railpull._model.errors import InputError
from railpull._model.messages import Option, with_options
from railpull._model.order import Order
from railpull._model.work import Work
from railpull._model.yard import Notice, Yard
from railpull._planning.proposing import Snapshot
from railpull._read.cells.source import load
from railpull._read.order import whole_order
from railpull._read.settings import Flags, as_settings
from railpull._read.tables.headers import parse_columns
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


def open_yard(file: str, flags: Flags) -> Snapshot:
    yard = read_yard(file, **as_settings(flags).reading)
    if not is_ledger(file):
        return Snapshot(yard)
    from railpull._ledger.desk import Desk

    kept = Desk(file).snapshot()
    sheets = Desk(file).tracks_in_work()
    return Snapshot(
        yard, kept.revision, "", kept.flags, kept.stored, kept.reading, kept.types, sheets
    )


def yard_of(file: str, flags: Flags) -> Yard:
    return snapshot_of(file, flags).yard


def train_of(file: str, before: Flags, flags: Flags) -> Yard:
    """A train's list often comes from the same system as the yard's, with the same headers."""
    from dataclasses import replace

    from railpull._read.arrivals import read_train
    from railpull._read.rereading import may_be_in

    columns = parse_columns([*before.get("column", ()), *flags.get("column", ())])
    date_order = flags.get("date-order", before.get("date-order"))
    words = flags.get("hold-words", before.get("hold-words", ()))
    source, encoding = load(file), flags.get("encoding", before.get("encoding"))
    try:
        train = read_train(
            source,
            columns=columns,
            sheet=flags.get("train-sheet"),
            encoding=encoding if encoding and may_be_in(source.data, encoding) else None,
            date_order=date_order,
            hold_words=words,
        )
    except InputError as error:
        raise InputError(with_options(error.message, _of_the_train)) from None
    warnings = tuple(
        notice._replace(message=with_options(notice.message, _of_the_train))
        for notice in train.warnings
        if notice.kind != "idle word"  # most trains have no held car
    )
    return replace(train, warnings=warnings)


def _of_the_train(option: Option) -> Option:
    return option._replace(key="train-sheet") if option.key == "sheet" else option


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
    write_all({file: document(work, kind_of(file), rivals, imprint=header) for file in outputs})
    for output in outputs:
        note(f"Wrote {output}.")
