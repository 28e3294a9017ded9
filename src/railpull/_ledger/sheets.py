"""Work that is kept under a number when it is printed, and open until it is done or dropped."""

from dataclasses import replace
from typing import Literal, NamedTuple

from railpull._ledger import recording
from railpull._ledger.detect import AlreadyRecordedError, ConflictError
from railpull._ledger.entry import Change, Entry, labels
from railpull._ledger.log import Log
from railpull._model.errors import InputError, RailpullError
from railpull._model.messages import Command, Message
from railpull._model.names import car_key, counted
from railpull._model.outcome import with_cars
from railpull._model.work import Plan, Work, job_of, outcome_of
from railpull._model.yard import Car, Track, Yard
from railpull._planning.recheck import recheck, with_claims
from railpull._planning.solving import rules_of_thumb
from railpull._read.settings import arguments_of
from railpull._report.documents import document, saved_json
from railpull._report.heading import SheetHeader, Void
from railpull._report.language import known_language
from railpull._saved.read import SavedWork, parsed_work
from railpull._saved.write import Document

SheetState = Literal["open", "done", "cancelled", "undone"]

_RECENT = 50  # sheets, among which the last of each kind is looked for


class Sheet(NamedTuple):
    """An open sheet. `entry` printed it, and `work` is its kind. A `fault` says why it is void."""

    number: int
    work: str
    entry: Entry
    fault: str = ""


class Withdrawn(NamedTuple):
    """A sheet that was cancelled or taken back, with the `entry` and `request` that printed it."""

    number: int
    work: str
    entry: Entry
    request: str | None


def issue(log: Log, saved: SavedWork) -> Change:
    """Gives work the next sheet number. One order and one arrival may be open at a time."""
    work = recording.still_to_do(log, saved).work
    if not work.steps:
        raise InputError("There is nothing to print. Order some cars that can be sent.")
    for sheet, entry in log.open_sheets().items():
        if (log.entry(entry).details["work"] == "arrival") == (work.kind == "arrival"):
            raise ConflictError(f"Sheet {sheet} is still open. Confirm or cancel it.")
    number = _last_sheet(log) + 1
    cars = counted(len(outcome_of(work).destinations), "car")
    return Change(
        log.state(),
        "print",
        f"Printed sheet {number}, for the {work.kind} of {cars}.",
        {"sheet": number, "work": work.kind},
        document=recording.as_planned(log, saved, work, {}),
    )


def finish(log: Log, number: int, done: recording.Done) -> Change:
    return _finishing(number, recording.record(log, _saved(log, _open_sheet(log, number)), done))


def record(log: Log, saved: SavedWork, done: recording.Done) -> Change:
    """Records saved work. If it is the work of an open sheet, this finishes that sheet."""
    change = recording.record(log, saved, done)
    for sheet, printed in log.open_sheets().items():
        if _saved(log, log.entry(printed)).fingerprint == saved.fingerprint:
            return _finishing(sheet, change)
    return change


def _finishing(number: int, change: Change) -> Change:
    summary, details = f"Sheet {number}: {change.summary}", {**change.details, "sheet": number}
    return replace(change, summary=summary, details=details)


def cancel(log: Log, number: int) -> Change:
    _open_sheet(log, number)
    return Change(log.state(), "drop", f"Cancelled sheet {number}.", {"sheet": number})


def open_sheets(log: Log) -> list[Sheet]:
    entries = {sheet: log.entry(number) for sheet, number in log.open_sheets().items()}
    return [
        Sheet(n, entry.details["work"], entry, _fault(log, entry)) for n, entry in entries.items()
    ]


def withdrawn_sheets(log: Log) -> list[Withdrawn]:
    """Returns the last sheet for an order and the last for an arrival, if they were withdrawn."""
    last: dict[bool, Entry] = {}
    for sheet in range(_last_sheet(log), 0, -1)[:_RECENT]:
        printed = _entries_of(log, sheet)[0]
        last.setdefault(printed.details["work"] == "arrival", printed)
        if len(last) == 2:
            break
    query = "SELECT request FROM entries WHERE number = ?"
    return [
        Withdrawn(sheet, entry.details["work"], entry, log.value(query, entry.number))
        for entry in last.values()
        if state_of_sheet(log, sheet := entry.details["sheet"]) in ("cancelled", "undone")
    ]


def state_of_sheet(log: Log, sheet: int) -> SheetState:
    if (last := _last_word_on(log, sheet)) is None:
        return "undone"
    return "open" if last.kind == "print" else "cancelled" if last.kind == "drop" else "done"


def _last_sheet(log: Log) -> int:
    return log.value("SELECT max(sheet) FROM entries WHERE sheet IS NOT NULL") or 0


def _entries_of(log: Log, sheet: int) -> list[Entry]:
    entries = log.entries("sheet = ?", [sheet]) if 0 < sheet <= log.revision else []
    if not entries:
        raise InputError(f"There is no sheet {sheet}. Choose one of the open sheets.")
    return entries


def _last_word_on(log: Log, sheet: int) -> Entry | None:
    """Returns the entry in force that printed, cancelled or recorded the sheet."""
    return next((entry for entry in reversed(_entries_of(log, sheet)) if not entry.undone), None)


def _open_sheet(log: Log, sheet: int) -> Entry:
    last = _last_word_on(log, sheet)
    if last is None or last.kind == "drop":
        raise ConflictError(f"Sheet {sheet} was cancelled or taken back. Make a new plan.")
    if last.kind != "print":
        raise AlreadyRecordedError(f"Sheet {sheet} is already recorded, as entry {last.number}.")
    return last


def _saved(log: Log, entry: Entry) -> SavedWork:
    if (saved := log.document(entry.number)) is None:
        said = "Entry {entry} is no pull, shift or arrival, so it has no switch list. "
        said += "Look up the number with {log}."
        raise InputError(Message(said, entry=entry.number, log=Command("ledger log")))
    return parsed_work(saved)


def _fault(log: Log, printed: Entry) -> str:
    try:
        recording.still_to_do(log, _saved(log, printed))
    except RailpullError as error:
        return error.message
    return ""


def void_of(log: Log, entry: Entry) -> Void | None:
    """Says why the sheet of an entry must not be worked. None means that it is open and fits."""
    is_print = entry.kind == "print"
    if not (is_print or entry.undone):
        return "finished"
    if is_print and (state := state_of_sheet(log, entry.details["sheet"])) != "open":
        return "finished" if state == "done" else state
    try:
        recording.still_to_do(log, _saved(log, entry))
    except AlreadyRecordedError:  # by a redo, or from its saved file
        return "finished"
    except RailpullError:
        return "overtaken" if is_print else "undone"
    return None if is_print else "undone"


class StoredWork(NamedTuple):
    """All that the documents of an entry are made from."""

    work: Work
    saved: Document
    header: SheetHeader

    def document(self, kind: str, language: str | None = None) -> bytes:
        work, saved, header = self
        if kind == "json":
            return saved_json(saved, header)
        if language is not None:
            header = header._replace(language=known_language(language))
        if kind == "xlsx" and isinstance(work, Plan) and "rules_of_thumb" in saved:
            return document(work, kind, rules_of_thumb(job_of(work)), header=header)
        return document(work, kind, header=header)


def stored_work(log: Log, number: int) -> StoredWork:
    """Replays the steps of an entry on the yard that they were made for."""
    entry = log.entry(number)
    saved, void = _saved(log, entry), void_of(log, entry)
    assert saved.document and saved.made_after
    yard = log.yard(saved.made_after)
    if void is None:
        yard = _with_remarks_of(log.yard(), yard)
    stayed = labels(entry.details.get("stayed", ()))
    work = with_claims(recheck(saved, yard, left=stayed).work, saved)
    # A numbered sheet bears the time of its print. Any other was first seen when it was recorded.
    sheet = entry.details.get("sheet")
    header = SheetHeader(
        **arguments_of(saved.flags, "writing"),
        number=sheet,
        made=(entry if sheet is None else _entries_of(log, sheet)[0]).time,
        types=[kind for kind, first in log.present.types.items() if first <= saved.made_after],
        void=void,
    )
    return StoredWork(work, saved.document, header)


def _with_remarks_of(present: Yard, then: Yard) -> Yard:
    """Returns the earlier yard with the remarks that its cars have at present.

    A car with no number is known by its place, if its track has as many cars as it had.
    """
    rows = {track.name: track.cars for track in present.all_tracks}
    if not (changed := [track for track in then.all_tracks if track.cars != rows.get(track.name)]):
        return then
    numbered = {car_key(car.id): car for row in rows.values() for car in row}

    def cars_on(track: Track) -> list[Car]:
        row = rows.get(track.name, ())
        row = row if len(row) == len(track.cars) else track.cars
        now = (
            numbered.get(car_key(car.id), car) if car.id else in_its_place
            for car, in_its_place in zip(track.cars, row, strict=True)
        )
        return [replace(car, remark=it.remark) for car, it in zip(track.cars, now, strict=True)]

    cars = {track.name: cars_on(track) for track in changed}
    return replace(with_cars(then, cars), reading=then.reading)
