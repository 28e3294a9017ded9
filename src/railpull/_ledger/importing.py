"""An import as a change: what came, left and moved, and what to look at."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from railpull._ledger.detect import is_ledger
from railpull._ledger.edit_tracks import overfull_tracks, refuse_doubles
from railpull._ledger.entry import Change, Entry, Noted, future_dates, labels
from railpull._ledger.lists import READING_KEYS, read_list
from railpull._ledger.log import Log
from railpull._ledger.merging import Difference, Merging, merged, sign_of
from railpull._ledger.opening import read_yard
from railpull._ledger.state import State
from railpull._ledger.stored_settings import set_settings
from railpull._model.messages import Command, Message, Option
from railpull._model.names import car_key, counted, first_few, name_key
from railpull._model.settings import SETTINGS
from railpull._model.validation import as_day, as_names
from railpull._model.yard import Car, Notice, Yard, places
from railpull._read.cells.source import Readable, Source, load
from railpull._read.columns import own_headers
from railpull._read.settings import Flags
from railpull._read.tables.headers import parse_columns
from railpull._read.tracks import with_track_list
from railpull._read.values.typos import TypoFinder
from railpull._read.yard import ReadOptions
from railpull._report.sentences import reading_summary

_FEWEST_CARS = 5  # that must be affected before a change to most cars is worth a warning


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
    part: bool = False


def import_of(
    file: Readable | Yard, arguments: Mapping[str, Any], since: object = None, today: object = None
) -> Import:
    """Makes an import of a file and the arguments of `read_yard`."""
    ReadOptions(**arguments)  # refuses a name that it does not have
    flags = {key.replace("_", "-"): value for key, value in arguments.items() if value is not None}
    flags["column"] = list(map("=".join, parse_columns(flags.get("columns")).items()))
    lists = (key for key in READING_KEYS if SETTINGS[key].kind is list)
    flags |= {key: list(as_names(flags.get(key))) for key in lists}
    return Import(
        file if isinstance(file, Yard) else (read_yard if is_ledger(file) else load)(file),
        reading={key: flags[key] for key in READING_KEYS if flags.get(key)},
        tracks=load(flags["tracks"]) if "tracks" in flags else None,
        since=None if since is None else as_day(since, Option("since")),
        today=None if today is None else as_day(today, Option("today")),
    )


def take_in(log: Log | None, given: Import, *, is_preview: bool = False) -> Change:
    """Lays a list over the ledger's yard. With no log, it is the first list of a new ledger."""
    state = log.state() if log else State()
    first, day = not state.yard.all_tracks, given.today or datetime.date.today()
    listed, state = _read(state, given)
    former = _former_cars(log, listed) if log else {}
    # A car that the last list lacked has just come. Nothing is known of those in the first.
    how = Merging(given.since or (None if first else day), given.since, former, given.part)
    after, difference = merged(state, listed, how)
    yard = with_track_list(after.yard, given.tracks) if given.tracks else after.yard
    name = PurePath(listed.reading.file).name if listed.reading else "a yard"
    summary = f"Imported {name}: {yard if first else _counts(difference, state.yard, yard)}."
    details = {"file": name, "first": first, "read": reading_summary(listed), **vars(difference)}
    remedy = "do not accept it" if is_preview else "undo this import"
    doubts = _Doubts(state.yard, yard, difference, _recent_work(log) if log else (), remedy)
    warnings = (
        *listed.warnings,
        *yard.warnings,
        *(fault for track in listed.tracks for fault in track._faults),
        *overfull_tracks(yard.tracks, yard.length_unit),
        *future_dates((*difference.came, *difference.changed), day),
        *doubts.warnings(is_part=given.part),
    )
    after, warnings = replace(after, yard=yard), tuple(dict.fromkeys(warnings))
    change = Change(after, "import", summary, details, warnings, day, listed=listed)
    return _with_settings(change, given.settings)


def _read(state: State, given: Import) -> tuple[Yard, State]:
    """Returns the list's yard, and the state that remembers how it was read."""
    if isinstance(given.listed, Yard):
        refuse_doubles(listed := given.listed)
    else:
        listed, remembering = read_list(state, given.listed, given.reading, given.afresh)
        # Notes from a walk along some tracks say nothing of how the next whole list will look.
        state = state if given.part and state.yard.all_tracks else remembering
    headers = (*(() if given.afresh and not given.part else state.headers), *own_headers(listed))
    return listed, replace(state, headers=tuple({name_key(h): h for h in headers}.values()))


def _former_cars(log: Log, listed: Yard) -> dict[str, Car]:
    present = {car_key(car.id) for track in log.state().yard.all_tracks for car in track.cars}
    numbers = (car.id for track in listed.all_tracks for car in track.cars)
    return log.former_cars(number for number in numbers if car_key(number) not in present)


def _with_settings(change: Change, settings: Flags) -> Change:
    if not (new := {k: v for k, v in settings.items() if change.state.settings.get(k) != v}):
        return change
    stored = set_settings(change.state, new)
    summary, details = f"{change.summary} {stored.summary}", {**change.details, **stored.details}
    return replace(change, state=stored.state, summary=summary, details=details)


def _counts(difference: Difference, old: Yard, new: Yard) -> str:
    came, gone, moved = map(len, (difference.came, difference.gone, difference.moved))
    words = f"{counted(came, 'car')} came, {gone:,} left, {moved:,} moved"
    if difference.changed:
        words += f", {len(difference.changed):,} changed"
    known = {track.name: replace(track, cars=()) for track in old.all_tracks}
    now = {track.name: replace(track, cars=()) for track in new.all_tracks}
    shut = {track.name for track in old.closed}
    tracks = {
        "New tracks": [name for name in now if name not in known],
        "Other values for tracks": [
            name for name in now if known.get(name, now[name]) != now[name]
        ],
        "Now closed": [track.name for track in new.closed if track.name not in shut],
    }
    return ". ".join([words, *(f"{title}: {first_few(n)}" for title, n in tracks.items() if n)])


def _recent_work(log: Log) -> list[Entry]:
    """Returns the last list and the last pull, and the last shift and arrival since that list."""
    imported, pull, *others = map(log.last_in_force, ("import", "pull", "shift", "arrival"))
    numbers = (imported, pull, *(number for number in others if number > imported))
    return [log.entry(number) for number in numbers if number]


@dataclass(frozen=True)
class _Doubts:
    """Finds the signs that a list is not what it was taken for. `remedy` says what to do then."""

    old: Yard
    new: Yard
    difference: Difference
    recent: Sequence[Entry]
    remedy: str

    def warnings(self, *, is_part: bool) -> Iterator[Notice]:
        yield from (Notice("old list", sign) for sign in self._signs_of_age())
        doubts = (*self._lost_marks(), *self._layout(is_part), *self._renamed_tracks())
        yield from (Notice("import", doubt) for doubt in (*doubts, *self._marks(), *self._dates()))

    def _signs_of_age(self) -> Iterator[str]:
        """Finds recorded work that the list does not show yet.

        A pulled car on another track is no sign: some lists show the workshop's tracks too.
        """
        difference = self.difference
        for entry in (entry for entry in self.recent if entry.kind != "import"):
            if entry.kind == "arrival":
                came = {car_key(car["id"]) for car in entry.details["came"]} - {""}
                signs = {"lacks": [car for car in difference.gone if car_key(car["id"]) in came]}
            else:
                moved = [car for car in entry.details.get("moved", ()) if _changed_track(car)]
                origins = [{**car, **car["was"]} for car in moved]
                signs = {
                    "still has": _on_the_same_track(difference.came, entry.details["gone"]),
                    "puts back": _on_the_same_track(difference.moved, origins),
                }
            yield from (
                f"the list {words} cars of the {entry.kind} in entry {entry.number}: "
                f"{first_few(labels(cars), 3)}. If it is older than that {entry.kind}, "
                f"{self.remedy}."
                for words, cars in signs.items()
                if cars
            )

    def _lost_marks(self) -> Iterator[str]:
        """Finds cars that the last list forgot, and that come back without their marks."""
        for entry in (entry for entry in self.recent if entry.kind == "import"):
            marked = {car_key(car["id"]) for car in entry.details["gone"] if _is_marked(car)} - {""}
            back = (car for car in self.difference.came if car_key(car["id"]) in marked)
            if free := labels(car for car in back if not _is_marked(car)):
                yield (
                    f"cars that were held or immovable when they left in entry {entry.number} are "
                    f"back, and free: {first_few(free)}. Hold them again if they must stay."
                )

    def _layout(self, is_part: bool) -> Iterator[str]:
        most = max(_FEWEST_CARS, sum(len(track.cars) for track in self.old.all_tracks) // 2 + 1)
        if len(self.difference.gone) >= most and not is_part:
            said = "more than half of the cars are not in this list. Does it show the whole yard? "
            said += "If it shows only some tracks, {remedy}, and use {option}."
            yield Message(said, remedy=self.remedy, option=Option("part", True))
        reordered = [car for car in self.difference.moved if not _changed_track(car)]
        if len(reordered) >= most:
            said = "most cars stand in another order on their tracks. If this list counts from the "
            said += "other end, {remedy}, and use {option}."
            yield Message(said, remedy=self.remedy, option=Option("count-from"))

    def _renamed_tracks(self) -> Iterator[str]:
        """Finds tracks under a new spelling. Trains would be parked on the old name, as if free."""
        known = {name_key(track.name): track for track in self.old.all_tracks}
        tracks = self.new.all_tracks
        empty = TypoFinder(t.name for t in tracks if not t.cars and name_key(t.name) in known)
        for track in (track for track in tracks if name_key(track.name) not in known):
            meant = empty.meant(track.name)
            had = known[name_key(meant)].cars if meant else ()
            if not set(map(sign_of, had)).isdisjoint(map(sign_of, track.cars)):
                yield (
                    f"{track.name} is a new track, and {meant} is empty. If they are one track, "
                    f"{self.remedy} and correct it, or remove {meant} from the ledger."
                )

    def _marks(self) -> Iterator[str]:
        difference = self.difference
        if kept := labels(difference.kept):
            said = "Marks set in the ledger stay until released."
            yield f"the list has no mark for {first_few(kept)}. {said}"
        if lost := labels(filter(_is_marked, difference.gone)):
            yield f"held or immovable cars have left: {first_few(lost)}."
        stirred = {car["track"] for car in (*difference.came, *difference.gone) if not car["id"]}
        unsure = [
            track.label(at)
            for track, at, car in places(self.new.tracks)
            if track.name in stirred and not car.id and (car.hold or car.immovable)
        ]
        if unsure and self._had_cars():
            yield f"cars with no number look alike. Check the marks on {first_few(unsure)}."

    def _dates(self) -> Iterator[str]:
        if not self._had_cars() and (undated := sum(not car.since for car in self.new.cars)):
            said = "there is no date for {cars}, so their wait is not counted. "
            said += "Give them one with {command}."
            yield Message(said, cars=counted(undated, "car"), command=Command("ledger date"))

    def _had_cars(self) -> bool:
        return any(track.cars for track in self.old.all_tracks)


def _changed_track(car: Noted) -> bool:
    return bool(car["track"] != car["was"]["track"])


def _on_the_same_track(cars: Sequence[Noted], others: Sequence[Noted]) -> list[Noted]:
    """Returns those of the cars that are among the others, by their number and their track."""
    known = {(car_key(car["id"]), car["track"]) for car in others if car["id"]}
    return [car for car in cars if (car_key(car["id"]), car["track"]) in known]


def _is_marked(car: Mapping[str, Any]) -> bool:
    return bool(car.get("hold") or car.get("immovable"))
