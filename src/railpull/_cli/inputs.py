"""From file names and flags to a job, saying on the way what was read."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from railpull._cli.console import note, progress, warn
from railpull._cli.options import QUOTING
from railpull._files import refuse_to_overwrite, write_atomically
from railpull._ledger.detect import is_ledger
from railpull._ledger.opening import read_yard, remembered_reading, usual_preference
from railpull._model.errors import InputError
from railpull._model.job import Job
from railpull._model.messages import Message, Option, as_flag, worded
from railpull._model.names import counted
from railpull._model.order import Order
from railpull._model.work import Plan, Work
from railpull._model.yard import Yard
from railpull._planning.job import make_job
from railpull._planning.pull import plan_pull
from railpull._read.cells.source import load
from railpull._read.order import whole_order
from railpull._read.settings import Flags, as_settings
from railpull._read.tables.headers import parse_columns
from railpull._report.documents import document, kind_of
from railpull._report.heading import SheetHeader
from railpull._report.sentences import HeuristicPlans, job_warnings, reading_summary


def describe(yard: Yard) -> None:
    note(reading_summary(yard))
    warn(yard.warnings)


def yard_of(file: str, flags: Flags) -> Yard:
    """The yard in a list or a ledger."""
    yard = read_yard(file, **as_settings(flags).reading)
    describe(yard)
    return yard


def train_of(file: str, yard_file: str, flags: Flags) -> Yard:
    """A train's list often comes from the same system as the yard's, with the same headers."""
    from railpull._read.arrivals import read_train
    from railpull._read.rereading import may_be_in

    before = remembered_reading(yard_file)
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
        raise InputError(worded(error.message, _as_flag_of_the_train)) from None
    warn(
        notice._replace(message=worded(notice.message, _as_flag_of_the_train))
        for notice in train.warnings
        if notice.kind != "idle word"  # most trains have no held car
    )
    return train


def _as_flag_of_the_train(option: Option) -> str:
    return as_flag(option._replace(key="train-sheet") if option.key == "sheet" else option)


def order_of(file: str | None, yard: Yard, flags: Flags) -> Order | None:
    if file is not None and "want" in flags:
        if not (Path(file).suffix or Path(file).exists()):
            raise InputError(f"{file} is no order file. If it belongs to --want: {QUOTING}")
        note(f"The --want lines are added to the order in {file}.")
    return whole_order(file, yard, flags)


def read_job(yard_file: str, order_file: str | None, flags: Flags) -> Job:
    solving = as_settings(flags).solving
    yard = yard_of(yard_file, flags)
    order = order_of(order_file, yard, flags)
    prefer = flags.get("prefer", "shallow")
    if is_ledger(yard_file):
        prefer = flags.get("prefer", usual_preference(yard))
        _ask_for_dates(yard_file, yard, needed="max-wait" in flags, used=prefer == "oldest")
    job = make_job(yard, order or {}, solving["costs"], solving["rules"], prefer)
    if order is None and not job.lines:
        raise InputError(
            Message(
                "There is no order. Give an order file, or {want}.", want=Option("want", "TYPE=N")
            )
        )
    warn_of(job, yard)
    return job


def _ask_for_dates(ledger: str, yard: Yard, *, needed: bool, used: bool) -> None:
    """A list is given dates by naming their column, and a ledger by a command."""
    if not (undated := sum(not car.since for car in yard.cars)):
        return
    remedy = f"Give them one with: railpull ledger date {ledger} DATE"
    if needed and undated == len(yard.cars):
        said = "{option} needs arrival dates, and the cars have none. {remedy}"
        raise InputError(Message(said, option=Option("max-wait"), remedy=remedy))
    if needed or used:
        note(f"The wait of {counted(undated, 'car')} with no date is not counted. {remedy}")


def warn_of(job: Job, as_read: Yard) -> None:
    said = set(as_read.warnings)
    warn(notice for notice in job_warnings(job) if notice not in said)


def solved(job: Job, flags: Flags) -> Plan:
    with progress() as report:
        return plan_pull(job, flags.get("method", "auto"), flags.get("time-limit", 60), report)


def check_outputs(outputs: Iterable[str], *inputs: str | None) -> None:
    """Before the work, so that a slip in a file name does not waste it."""
    for output in outputs:
        kind_of(output)
        refuse_to_overwrite([output], inputs)


def imprint_of(flags: Flags) -> SheetHeader:
    return SheetHeader(**as_settings(flags).writing)


def write_documents(
    work: Work, outputs: Sequence[str], imprint: SheetHeader, rivals: HeuristicPlans | None = None
) -> None:
    reading = work.yard.reading
    if reading and reading.entry and {"html", "svg"} & set(map(kind_of, outputs)):
        from railpull._ledger.desk import Desk

        imprint = imprint._replace(types=Desk(reading.file).snapshot().types)
    for output in outputs:
        write_atomically(output, document(work, kind_of(output), rivals, imprint=imprint))
        note(f"Wrote {output}.")
