"""A plan that is fixed under a number when it is printed, and open until it is done or dropped."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from railpull._ledger import recording
from railpull._ledger.detect import AlreadyRecordedError, ConflictError
from railpull._ledger.edits import unmarked
from railpull._ledger.entry import Change, Entry
from railpull._ledger.log import Log
from railpull._ledger.papers import Document, Paper, audited, stored_paper, with_claims
from railpull._model.errors import InputError, RailpullError
from railpull._model.names import counted
from railpull._model.work import Parking, Plan, Work, job_of
from railpull._planning.solving import rules_of_thumb
from railpull._read.settings import Flags
from railpull._report.documents import document
from railpull._report.heading import SheetHeader
from railpull._report.language import known_language
from railpull._saved.write import json_text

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


class StoredWork(NamedTuple):
    """All that the documents of an entry are made from."""

    work: Work
    saved: Document
    imprint: SheetHeader


def kept_work(log: Log, number: int) -> StoredWork:
    """Its own steps, replayed on the yard that it was made for."""
    entry = log.entry(number)
    if (saved := log.document(number)) is None:
        raise InputError(
            f"Entry {number} is no pull and no arrival, so it has no switch list. "
            "Look up the number with railpull ledger log."
        )
    paper = stored_paper(saved)
    stayed = [f"{car['track']}/{car['position']}" for car in entry.details.get("stayed", ())]
    work = audited(paper, unmarked(log.yard(saved["ledger_entry"]), stayed), {}, {})
    return StoredWork(with_claims(work, saved), saved, _imprint(log, entry, saved))


def reprint(kept: StoredWork, kind: str, language: str | None = None) -> bytes:
    work, saved, imprint = kept
    if kind == "json":
        return json_text(saved).encode(errors="replace")
    if language is not None:
        imprint = imprint._replace(language=known_language(language))
    if kind == "xlsx" and isinstance(work, Plan) and "rules_of_thumb" in saved:
        return document(work, kind, rules_of_thumb(job_of(work)), imprint=imprint)
    return document(work, kind, imprint=imprint)


def _imprint(log: Log, entry: Entry, saved: Document) -> SheetHeader:
    """A numbered sheet bears the time of its print. Any other was first seen when recorded."""
    sheet = entry.details.get("sheet")
    printed = entry if sheet is None else log.entries("sheet = ?", [sheet])[0]
    types = [kind for kind, first in log.present.types.items() if first <= saved["ledger_entry"]]
    return SheetHeader(
        saved["settings"].get("language", "en"), sheet, made=printed.time, types=types
    )
