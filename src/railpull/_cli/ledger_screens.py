"""A ledger's log, differences, settings and backups as lines of text."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from railpull._ledger.backups import Backups
from railpull._ledger.entry import CAR_GROUPS, Entry, changes_of, place_of
from railpull._ledger.stored_settings import worded_setting
from railpull._model.messages import Message, Option, as_flag, worded
from railpull._planning.proposing import Snapshot
from railpull._read.rereading import as_options

_MARKS = {"hold": "held", "immovable": "immovable"}


def log_lines(entries: Sequence[Entry]) -> Iterator[str]:
    digits = len(str(entries[-1].number))
    for entry in entries:
        day = f"On {entry.day}: " if entry.day != entry.time.date() else ""
        undone = "(taken back) " if entry.undone else ""
        yield f"{entry.number:>{digits}}  {entry.time:%Y-%m-%d %H:%M}  {undone}{day}{entry.summary}"


def difference_lines(details: Mapping[str, Any], most: int | None = None) -> Iterator[str]:
    for key, title in CAR_GROUPS.items():
        if cars := details.get(key):
            yield f"{title} ({len(cars):,}):"
            yield from (f"  {_described(car, key)}" for car in cars[:most])
            if most and len(cars) > most:
                yield f"  ... and {len(cars) - most:,} more"


def _described(car: Mapping[str, Any], group: str) -> str:
    text = f"{car['id'] or 'no number'} ({car['type'] or 'type unknown'}), {place_of(car)}"
    if group == "moved":
        return f"{text}, from {place_of(car['was'])}"
    if "to" in car:
        text += f", to {car['to']}"
    marks = [word for mark, word in _MARKS.items() if car.get(mark)]
    notes = changes_of(car) if "was" in car else list(filter(None, (*marks, car.get("reason"))))
    return f"{text}: {'; '.join(notes)}" if notes else text


def settings_lines(snapshot: Snapshot) -> Iterator[str]:
    yield from (worded_setting(key, value) for key, value in snapshot.stored.items())
    if not snapshot.stored:
        yield "No settings are stored."
    if snapshot.reading:
        yield "Lists are read with " + as_options(snapshot.reading)


def backup_lines(backups: Backups) -> Iterator[str]:
    if backups.folder is None:
        said = "No daily backups are made. Name a folder for them with {option}."
        yield Message(said, option=Option("backup-folder"))
        return
    last = f" The last is {backups.copies[-1][1].name}." if backups.copies else ""
    yield f"Daily backups go to {backups.folder}.{last}"
    if backups.failure:
        yield backups.failure


def settings_document(snapshot: Snapshot, backups: Backups) -> dict[str, Any]:
    folder = {"backup-folder": str(backups.folder)} if backups.folder else {}
    return {
        "settings": {**snapshot.stored, **folder},
        "reading": snapshot.reading,
        "backups": [str(path) for _, path in backups.copies],
        "backup_failure": worded(backups.failure, as_flag),
    }
