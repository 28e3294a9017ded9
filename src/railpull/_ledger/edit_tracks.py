"""Corrections of tracks by hand, each as a change with its words for the log."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from railpull._ledger.entry import Change
from railpull._ledger.state import State
from railpull._model.conditions import parse_joined
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import (
    car_key,
    counted,
    first_few,
    format_number,
    matching,
    matching_values,
    name_key,
    natural_key,
    suggestion,
)
from railpull._model.validation import instance
from railpull._model.yard import TRACK_FIELDS, Notice, Place, Track, Yard, places
from railpull._read.cells.source import Source
from railpull._read.columns import Columns, cell_text
from railpull._read.tracks import with_track_list
from railpull._read.values.typos import TypoFinder

TRACK_FACTS = (*(field.name for field in TRACK_FIELDS if field.editable), "closed")


def set_tracks(state: State, patterns: Sequence[str], facts: Mapping[str, Any]) -> Change:
    """Sets fields of tracks. A name that is new, and no pattern, adds an empty track."""
    if unknown := sorted(facts.keys() - TRACK_FACTS):
        raise InputError(f"A track has no {unknown[0]}. Choose from: {', '.join(TRACK_FACTS)}.")
    yard, shut = state.yard, {track.name for track in state.yard.closed}
    chosen, own = _tracks_meant(yard, patterns), {k: facts[k] for k in facts if k != "closed"}
    new = [track.name for track in chosen if not _track_called(yard, track.name)]
    if not facts and not new:
        raise InputError(f"Say what is to change on {first_few(patterns)}, such as its capacity.")
    tracks = [replace(track, **own) for track in chosen]
    for track in tracks:
        closed = instance(facts.get("closed", track.name in shut), bool, "`closed`")
        yard = _with_track(yard, track, closed=closed)
    _refuse_unknown_columns(state, tracks if "accepts" in facts else ())
    for track in tracks if "via" in facts else ():
        if way := _missing_way(track, yard):
            find_track(yard, way)  # which raises the error, with a near name
    names = [track.name for track in tracks]
    values = {key: getattr(tracks[0], key, facts[key]) for key in facts}
    sentences = [f"Added track {first_few(new)}."] if new else []
    if values:
        sentences.append(f"Track {first_few(names)}: {', '.join(map(_in_words, values.items()))}.")
    warnings = (*_slips(new, state.yard), *overfull_tracks(tracks, yard.length_unit))
    details = {"tracks": names, **values}
    return Change(replace(state, yard=yard), "track", " ".join(sentences), details, warnings)


def add_tracks(state: State, names: Sequence[str], facts: Mapping[str, Any]) -> Change:
    for name in names:
        if track := _track_called(state.yard, name):
            said = "There is a track called {track} already. Give another {name}."
            raise InputError(Message(said, track=track.name, name=Option("name")))
        if "*" in name or "?" in name or not name.strip():
            said = "The {name} of a track cannot be blank, or have a * or a ? in it."
            raise InputError(Message(said, name=Option("name")))
    return set_tracks(state, names, facts)


def keep_open(state: State, names: Sequence[str]) -> Change:
    kept = list(dict.fromkeys(find_track(state.yard, name).name for name in names))
    others = [track.name for track in state.yard.tracks if track.name not in kept]
    shut = set_tracks(state, others, {"closed": True}).state if others else state
    summary = f"Closed all tracks but {first_few(kept)}."
    return replace(set_tracks(shut, kept, {"closed": False}), summary=summary)


def import_tracks(state: State, listed: Source) -> Change:
    yard = with_track_list(state.yard, listed)
    warnings = (*yard.warnings, *overfull_tracks(yard.tracks, yard.length_unit))
    summary = f"Imported the list of tracks {listed.name}."
    return Change(replace(state, yard=replace(yard, warnings=())), "track", summary, {}, warnings)


def remove_tracks(state: State, patterns: Sequence[str]) -> Change:
    yard, names = state.yard, [track.name for track in _tracks_meant(state.yard, patterns)]
    for name in names:
        if find_track(yard, name).cars:
            raise InputError(f"Cars stand on track {name}. Move them first, or close the track.")
        yard = _without_track(yard, name)
    for track in yard.all_tracks:
        if (way := _missing_way(track, yard)) and not _missing_way(track, state.yard):
            raise InputError(f"Track {track.name} is reached via {way}. Change that first.")
    goals = dict.fromkeys(debt.line.to for debt in state.owed if debt.line.to)
    said = "cars are owed for {}. With that track gone, a plan would send them out of the yard."
    warnings = [Notice("owed", said.format(to)) for to in goals if matching_values(to, names)]
    summary = f"Removed track {first_few(names)}."
    return Change(replace(state, yard=yard), "track", summary, {"tracks": names}, tuple(warnings))


def _missing_way(track: Track, yard: Yard) -> str:
    """Returns a name in the track's `via` that the yard lacks, which would stop every shift."""
    if _track_called(yard, track.via):
        return ""
    names, ways = [other.name for other in yard.all_tracks], map(str.strip, track.via.split("|"))
    return next((way for way in ways if way and not matching_values(way, names)), "")


def find_track(yard: Yard, name: str) -> Track:
    """Returns the open or closed track of that name, in any spelling."""
    if track := _track_called(yard, name):
        return track
    near = suggestion(str(name), (track.name for track in yard.all_tracks))
    said = "The yard has no track called {track}. Correct the name, or add the track first."
    raise InputError(Message(said, track=name) + near)


def overfull_tracks(tracks: Iterable[Track], length_unit: str) -> tuple[Notice, ...]:
    faults = filter(None, (overfull(track, length_unit) for track in tracks))
    return tuple(Notice("overfull", f"there are {fault}.") for fault in faults)


def overfull(track: Track, length_unit: str) -> str:
    """Says how the cars exceed the track's limits. The result is blank if they do not."""
    if track.capacity is not None and len(track.cars) > track.capacity:
        cars = counted(len(track.cars), "car")
        return f"{cars} on track {track.name}, which has room for {track.capacity:,}"
    length = round(sum(car.length or 0 for car in track.cars), 6)
    if track.length is not None and length > track.length:
        cars, room = (f"{format_number(n)} {length_unit}".strip() for n in (length, track.length))
        return f"{cars} of cars on track {track.name}, which has room for {room}"
    return ""


def refuse_doubles(yard: Yard) -> None:
    """Refuses a number that stands twice on the open tracks."""
    seen: dict[str, Place] = {}
    for track, position, car in places(yard.tracks):
        place = Place(track.name, position)
        if car.id and (first := seen.setdefault(car_key(car.id), place)) != place:
            raise InputError(
                f"Car {car.id} would stand both at {first} and at {place}. "
                "Remove the wrong one first."
            )


def _track_called(yard: Yard, name: str) -> Track | None:
    return next((t for t in yard.all_tracks if name_key(t.name) == name_key(str(name))), None)


def _tracks_meant(yard: Yard, patterns: Sequence[str]) -> list[Track]:
    tracks = {name_key(track.name): track for track in yard.all_tracks}
    keys: set[str] = set()
    for pattern in patterns:
        if not (found := matching(pattern, tracks)):
            if not pattern.strip() or "*" in pattern or "?" in pattern:
                names = first_few([track.name for track in tracks.values()])
                raise InputError(f'"{pattern}" matches no track. The tracks: {names}.')
            tracks[name_key(pattern)] = Track(pattern.strip(), ())
        keys |= found or {name_key(pattern)}
    if not keys:
        raise InputError("No track is named. Give its name, or a pattern such as S-*.")
    return [track for key, track in tracks.items() if key in keys]


def _with_track(yard: Yard, track: Track, *, closed: bool) -> Yard:
    """Puts the track in the place of its namesake, or else where its name sorts."""

    def among(tracks: Sequence[Track]) -> list[Track]:
        if any(other.name == track.name for other in tracks):
            return [track if other.name == track.name else other for other in tracks]
        return sorted([*tracks, track], key=lambda other: natural_key(other.name))

    rest = _without_track(yard, track.name)
    if closed:
        return replace(rest, closed=tuple(among(yard.closed)))
    opened = replace(rest, tracks=tuple(among(yard.tracks)))
    refuse_doubles(opened)  # closed tracks are taken in unchecked
    return opened


def _without_track(yard: Yard, name: str) -> Yard:
    return Yard(
        (track for track in yard.tracks if track.name != name),
        closed=(track for track in yard.closed if track.name != name),
        length_unit=yard.length_unit,
    )


def _refuse_unknown_columns(state: State, tracks: Iterable[Track]) -> None:
    """Refuses a condition on a column that no car has, which would stop every parking."""
    columns = Columns(state.yard_as_read(""), datetime.date.today())
    for track in tracks:
        columns.select(parse_joined(track.accepts, Option("accepts")))


def _slips(new: Sequence[str], yard: Yard) -> list[Notice]:
    """Warns of a name that is nearly a known one, since trains would be parked on that track."""
    typos = TypoFinder(track.name for track in yard.all_tracks)
    return [
        Notice("new track", f"{name} is a new track. If you meant {meant}, undo this.")
        for name in new
        if (meant := typos.meant(name))
    ]


def _in_words(fact: tuple[str, Any]) -> str:
    key, value = fact
    if key == "closed":
        return "closed" if value else "open"
    if key == "ends":
        return "worked from both ends" if value == "both" else "worked from the head"
    return f"{key.replace('_', ' ')} {'unlimited' if value is None else cell_text(value) or 'none'}"
