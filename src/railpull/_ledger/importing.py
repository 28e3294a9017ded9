"""An import as a change: what came, left and moved, and what to look at."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from railpull._ledger.detect import is_ledger
from railpull._ledger.edit_tracks import overfull_tracks
from railpull._ledger.edits import refuse_doubles
from railpull._ledger.entry import Change, Entry, future_dates, labels
from railpull._ledger.lists import READING_KEYS, read_list
from railpull._ledger.log import Log
from railpull._ledger.merging import Difference, merged
from railpull._ledger.opening import read_yard
from railpull._ledger.state import State, all_tracks
from railpull._ledger.stored_settings import set_settings
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, counted, first_few, name_key
from railpull._model.validation import as_day, as_names
from railpull._model.yard import Notice, Yard, places
from railpull._read.cells.source import Readable, Source, load
from railpull._read.settings import KEYS, Flags
from railpull._read.tables.headers import parse_columns
from railpull._read.tracks import with_track_list
from railpull._read.values.typos import TypoFinder
from railpull._read.yard import ReadOptions
from railpull._report.sentences import reading_summary


def signs_of_age(difference: Difference, recent: Sequence[Entry]) -> Iterator[str]:
    """A pulled car on another track is no sign: some lists show the workshop's tracks too."""
    for entry in (entry for entry in recent if entry.kind != "import"):
        if entry.kind == "pull":
            worked, undone, words = entry.details["gone"], difference.came, "still has"
        else:
            worked, undone, words = entry.details["came"], difference.gone, "lacks"
        tracks = {car_key(car["id"]): car["track"] for car in worked if car["id"]}
        if cars := [
            car["id"]
            for car in undone
            if (track := tracks.get(car_key(car["id"])))
            and (entry.kind == "arrival" or track == car["track"])
        ]:
            yield (
                f"the list {words} cars of the {entry.kind} in entry {entry.number}: "
                f"{first_few(cars, 3)}. If it is older than that {entry.kind}, undo this import."
            )


def lost_marks(difference: Difference, recent: Sequence[Entry]) -> Iterator[str]:
    """A car that one list forgot comes back as a new car."""
    for entry in (entry for entry in recent if entry.kind == "import"):
        marked = {car_key(car["id"]) for car in entry.details["gone"] if _is_marked(car)}
        back = [car for car in difference.came if car["id"] and car_key(car["id"]) in marked]
        if free := labels([car for car in back if not _is_marked(car)]):
            yield (
                f"cars that were held or immovable when they left in entry {entry.number} are "
                f"back, and free: {first_few(free)}. Hold them again if they must stay."
            )


def _is_marked(car: Mapping[str, Any]) -> bool:
    return bool(car.get("hold") or car.get("immovable"))


def doubts(old: Yard, new: Yard, difference: Difference) -> Iterator[str]:
    count = sum(len(track.cars) for track in all_tracks(old))
    if count >= 10 and 2 * len(difference.gone) > count:
        yield "more than half of the cars are not in this list. Does it show the whole yard?"
    yield from _renamed_tracks(old, new)
    reordered = [car for car in difference.moved if car["track"] == car["was"]["track"]]
    if count >= 10 and 2 * len(reordered) > count:
        yield Message(
            "most cars stand in another order on their tracks. If this list counts from the other "
            "end, undo the import, and give {option}.",
            option=Option("count-from"),
        )
    if kept := labels(difference.kept):
        yield (
            f"the list has no mark for {first_few(kept)}. "
            "Marks set in the ledger stay until released."
        )
    if lost := labels([car for car in difference.gone if _is_marked(car)]):
        yield f"held or immovable cars have left: {first_few(lost)}."
    stirred = {car["track"] for car in (*difference.came, *difference.gone) if not car["id"]}
    marked = (
        t.label(at)
        for t, at, car in places(new.tracks)
        if t.name in stirred and not car.id and (car.hold or car.immovable)
    )
    if count and (unsure := list(marked)):
        yield f"cars with no number look alike. Check the marks on {first_few(unsure)}."
    if not count and (undated := sum(not car.since for car in new.cars)):
        yield (
            f"there is no date for {counted(undated, 'car')}, so their wait is not counted. "
            "Give them one with railpull ledger date."
        )


def _renamed_tracks(old: Yard, new: Yard) -> Iterator[str]:
    """The old name would pass for an empty track, and trains would be parked onto its cars."""
    known = {name_key(track.name) for track in all_tracks(old)}
    empty = TypoFinder(t.name for t in all_tracks(new) if not t.cars and name_key(t.name) in known)
    for track in all_tracks(new):
        if name_key(track.name) not in known and (meant := empty.meant(track.name)):
            yield (
                f"{track.name} is a new track, and {meant} is empty. If they are one track, undo "
                f"this import and correct the list, or remove {meant} from the ledger."
            )


@dataclass(frozen=True)
class Import:
    """A list with all that was said about it. `reading` and `settings` are by flag name."""

    listed: Source | Yard
    reading: Flags = field(default_factory=dict)
    tracks: Source | None = None
    settings: Flags = field(default_factory=dict)
    since: datetime.date | None = None  # for all cars that have no date
    today: datetime.date | None = None
    afresh: bool = False


def import_of(
    file: Readable | Yard, arguments: Mapping[str, Any], since: object, today: object, afresh: bool
) -> Import:
    """From the arguments of `read_yard`."""
    ReadOptions(**arguments)  # refuses a name that it does not have
    flags = {key.replace("_", "-"): value for key, value in arguments.items() if value is not None}
    flags["column"] = list(map("=".join, parse_columns(flags.get("columns")).items()))
    flags |= {key: list(as_names(flags.get(key))) for key in READING_KEYS if KEYS[key] is list}
    return Import(
        file if isinstance(file, Yard) else (read_yard if is_ledger(file) else load)(file),
        reading={key: flags[key] for key in READING_KEYS if flags.get(key)},
        tracks=load(flags["tracks"]) if "tracks" in flags else None,
        since=None if since is None else as_day(since, Option("since")),
        today=None if today is None else as_day(today, Option("today")),
        afresh=afresh,
    )


def recent_work(log: Log) -> list[Entry]:
    """What a newer list is held against: the last list and pull, and an arrival since that list."""
    imported, pull, arrival = map(log.last_in_force, ("import", "pull", "arrival"))
    numbers = (imported, pull, arrival * (arrival > imported))
    return [log.entry(number) for number in numbers if number]


def take_in(state: State, given: Import, recent: Sequence[Entry] = ()) -> Change:
    first, day = not all_tracks(state.yard), given.today or datetime.date.today()
    if isinstance(given.listed, Yard):
        listed, reading = given.listed, state.reading
        refuse_doubles(listed)
    else:
        listed, reading = read_list(state, given.listed, given.reading, given.afresh)
    # A car that the last list lacked has just come. Nothing is known of those in the first.
    after, difference = merged(state, listed, given.since or (None if first else day), given.since)
    yard = with_track_list(after.yard, given.tracks) if given.tracks else after.yard
    after = replace(after, yard=yard, reading=reading)
    name = PurePath(listed.reading.file).name if listed.reading else "a yard"
    summary = f"Imported {name}: {yard if first else _counts(difference, state.yard, yard)}."
    details: dict[str, Any] = {"file": name, "first": first, "read": reading_summary(listed)}
    details |= vars(difference)
    if changes := {k: v for k, v in given.settings.items() if state.settings.get(k) != v}:
        settings = set_settings(after, changes)
        after, summary = settings.state, f"{summary} {settings.summary}"
        details |= settings.details
    warnings = (
        *listed.warnings,
        *yard.warnings,
        *(fault for track in listed.tracks for fault in track._faults),
        *overfull_tracks(yard.tracks, yard.length_unit),
        *future_dates((*difference.came, *difference.changed), day),
        *(Notice("old list", sign) for sign in signs_of_age(difference, recent)),
        *(Notice("import", lost) for lost in lost_marks(difference, recent)),
        *(Notice("import", doubt) for doubt in doubts(state.yard, yard, difference)),
    )
    return Change(after, "import", summary, details, tuple(dict.fromkeys(warnings)), day)


def _counts(difference: Difference, old: Yard, new: Yard) -> str:
    came, gone, moved = map(len, (difference.came, difference.gone, difference.moved))
    words = f"{counted(came, 'car')} came, {gone:,} left, {moved:,} moved"
    words += f", {len(difference.changed):,} changed" * bool(difference.changed)
    known = {track.name: replace(track, cars=()) for track in all_tracks(old)}
    shut = {track.name for track in old.closed}
    altered = [
        t.name for t in all_tracks(new) if t.name in known and replace(t, cars=()) != known[t.name]
    ]
    added = [track.name for track in all_tracks(new) if track.name not in known]
    closed = [track.name for track in new.closed if track.name not in shut]
    words += f". New tracks: {first_few(added)}" * bool(added)
    words += f". Other values for tracks: {first_few(altered)}" * bool(altered)
    return words + f". Now closed: {first_few(closed)}" * bool(closed)
