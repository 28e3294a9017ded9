"""A plan that is fixed under a number when it is printed, and open until it is done or dropped."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from railpull._ledger import recording
from railpull._ledger.entry import Change, Entry
from railpull._ledger.errors import AlreadyRecordedError, ConflictError
from railpull._ledger.log import Log
from railpull._ledger.papers import Paper, stored_paper
from railpull._model.errors import InputError, RailpullError
from railpull._model.names import counted
from railpull._model.parking import Parking
from railpull._read.settings import Flags

_OPEN = """SELECT sheet FROM in_force WHERE sheet IS NOT NULL
    GROUP BY sheet HAVING count(*) = 1 ORDER BY sheet"""


class Sheet(NamedTuple):
    """`entry` printed it, and `work` is "pull" or "arrival". With a `fault` it cannot be done."""

    number: int
    work: str
    entry: Entry
    fault: str = ""


def fix(log: Log, paper: Paper) -> Change:
    work = recording.still_to_do(log, paper, {})
    number = (log.value("SELECT max(sheet) FROM entries WHERE sheet IS NOT NULL") or 0) + 1
    kind, cars = ("arrival", work.train.cars) if isinstance(work, Parking) else ("pull", work.cars)
    return Change(
        log.state(),
        "print",
        f"Printed sheet {number}, for the {kind} of {counted(len(cars), 'car')}.",
        {"sheet": number, "work": kind},
        document=recording.as_planned(log, paper, work, {}),
    )


def finish(log: Log, number: int, left: Sequence[str], given: Flags) -> Change:
    change = recording.record(log, _paper(log, _printed(log, number)), left, given)
    summary, details = f"Sheet {number}: {change.summary}", {**change.details, "sheet": number}
    return replace(change, summary=summary, details=details)


def drop(log: Log, number: int) -> Change:
    _printed(log, number)
    return Change(log.state(), "drop", f"Dropped sheet {number}.", {"sheet": number})


def open_sheets(log: Log) -> list[Sheet]:
    entries = {number: _printed(log, number) for (number,) in log.db.execute(_OPEN).fetchall()}
    return [
        Sheet(n, entry.details["work"], entry, _fault(log, entry)) for n, entry in entries.items()
    ]


def tracks_in_work(log: Log) -> dict[int, list[str]]:
    numbers = [number for (number,) in log.db.execute(_OPEN).fetchall()]
    steps = {n: (log.document(_printed(log, n).number) or {})["steps"] for n in numbers}
    return {n: list(dict.fromkeys(step["track"] for step in steps[n])) for n in numbers}


def _printed(log: Log, number: int) -> Entry:
    """The entry of a sheet that is open."""
    entries = log.entries("sheet = ?", [number]) if 0 < number <= log.revision else []
    if not entries:
        raise InputError(f"There is no sheet {number}. Choose one of the open sheets.")
    printed, *later = entries
    closing = next((entry for entry in later if not entry.undone), None)
    if printed.undone or (closing and closing.kind == "drop"):
        raise ConflictError(f"Sheet {number} was dropped or taken back. Make a new plan.")
    if closing:
        raise AlreadyRecordedError(
            f"Sheet {number} is already recorded, as entry {closing.number}."
        )
    return printed


def _paper(log: Log, printed: Entry) -> Paper:
    document = log.document(printed.number)
    assert document is not None
    return stored_paper(document)


def _fault(log: Log, printed: Entry) -> str:
    try:
        recording.still_to_do(log, _paper(log, printed), {})
    except RailpullError as error:
        return error.message
    return ""
