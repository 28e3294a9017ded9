"""Each correction by hand, as a change with its words for the log."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from railpull._ledger import edits
from railpull._ledger.entry import Change, former_values, noted
from railpull._ledger.state import State, all_tracks, mark_key
from railpull._model.errors import InputError
from railpull._model.messages import Option
from railpull._model.names import counted, matching, name_key, plain, some
from railpull._model.reading import Notice
from railpull._model.rules import as_day
from railpull._model.validation import instance
from railpull._model.yard import Car, Place, Track, Yard, places, type_counts
from railpull._read.cells.source import Source
from railpull._read.tracks import with_track_list

CAR_FACTS = ("id", "type", "length", "since", "remark")
TRACK_FACTS = ("ends", "extra_cost", "capacity", "length", "closed")


def hold(state: State, cars: Sequence[str], reason: str, immovable: bool) -> Change:
    found = edits.find_cars(state.yard, cars)
    reason = " ".join(instance(reason, str, Option("reason")).split())
    mark = "immovable" if immovable else "hold"
    marks = {mark: True} | ({"reason": reason} if reason else {})
    yard = edits.with_values(state.yard, found, take=False, **marks)
    what = "Marked {} as immovable" if immovable else "Held {}"
    summary = what.format(_labels(yard, found)) + (f": {reason.rstrip('.')}." if reason else ".")
    own = {mark_key(mark, place.track, edits.car_at(yard, place)) for place in found}
    after = replace(state, yard=yard, listed_marks=state.listed_marks - own)
    return Change(after, "hold", summary, {"changed": _noted(yard, found)})


def release(state: State, cars: Sequence[str]) -> Change:
    found = edits.find_cars(state.yard, cars)
    for place in found:
        if not ((car := edits.car_at(state.yard, place)).hold or car.immovable):
            label = _labels(state.yard, [place])
            raise InputError(f"Car {label} is neither held nor immovable. Check its number.")
    yard = edits.with_values(state.yard, found, hold=False, immovable=False, reason="")
    summary = f"Released {_labels(yard, found)}."
    return Change(replace(state, yard=yard), "release", summary, {"changed": _noted(yard, found)})


def add(state: State, car: Car, track: str, position: int, day: datetime.date) -> Change:
    instance(car, Car, "The car")
    car = replace(car, type=_spelt(state.yard, car.type), id=car.id.strip(), since=car.since or day)
    place = Place(edits.find_track(state.yard, track).name, position)
    yard = edits.with_car_added(state.yard, car, place)
    summary = f"Added {car.id or 'a car'} ({car.type or 'type unknown'}) at {_where(place)}."
    return Change(replace(state, yard=yard), "add", summary, {"came": [noted(car, place)]}, day=day)


def edit(state: State, cars: Sequence[str], facts: Mapping[str, Any]) -> Change:
    found = edits.find_cars(state.yard, cars)
    facts = _car_facts(state.yard, facts)
    if facts.get("id"):
        if len(found) > 1:
            raise InputError("Two cars cannot have one number. Name one car.")
        edits.refuse_a_known_number(edits.without_cars(state.yard, found), facts["id"])
    yard = edits.with_values(state.yard, found, **facts)
    changed = [
        noted(now, place, was=former_values(edits.car_at(state.yard, place), now))
        for place in found
        for now in [edits.car_at(yard, place)]
    ]
    summary = f"Changed {_labels(state.yard, found)}: {', '.join(map(_car_fact, facts.items()))}."
    return Change(replace(state, yard=yard), "edit", summary, {"changed": changed})


def date_cars(state: State, day: datetime.date) -> Change:
    found = [Place(t.name, at) for t, at, car in places(all_tracks(state.yard)) if not car.since]
    if not found:
        raise InputError("Every car has a date. To correct one, edit that car.")
    yard = edits.with_values(state.yard, found, since=day)
    changed = [noted(edits.car_at(yard, place), place, was={"since": None}) for place in found]
    summary = f"Gave {counted(len(found), 'car')} with no date the date {day}."
    return Change(replace(state, yard=yard), "edit", summary, {"changed": changed})


def move(state: State, car: str, track: str, position: int) -> Change:
    unit = edits.unit_of(state.yard, edits.find_cars(state.yard, [car])[0])
    place = Place(edits.find_track(state.yard, track).name, position)
    yard = edits.with_cars_moved(state.yard, unit, place)
    moved = [
        noted(edits.car_at(state.yard, was), Place(place.track, now), was=was._asdict())
        for now, was in enumerate(unit, int(position))
    ]
    summary = f"Moved {_labels(state.yard, unit)} from {_where(unit[0])}, to {_where(place)}."
    return Change(replace(state, yard=yard), "move", summary, {"moved": moved})


def remove(state: State, cars: Sequence[str]) -> Change:
    found = edits.find_cars(state.yard, cars)
    tracks = some(list(dict.fromkeys(place.track for place in found)))
    return Change(
        replace(state, yard=edits.without_cars(state.yard, found)),
        "remove",
        f"Removed {_labels(state.yard, found)} from {tracks}.",
        {"gone": _noted(state.yard, found)},
    )


def set_tracks(state: State, patterns: Sequence[str], facts: Mapping[str, Any]) -> Change:
    """A name that is new, and no pattern, adds an empty track."""
    if unknown := sorted(facts.keys() - TRACK_FACTS):
        raise InputError(f"A track has no {unknown[0]}. Choose from: {', '.join(TRACK_FACTS)}.")
    yard, shut = state.yard, {track.name for track in state.yard.closed}
    chosen, own = _tracks_meant(yard, patterns), {k: facts[k] for k in facts if k != "closed"}
    new = [track.name for track in chosen if not edits.track_called(yard, track.name)]
    if not facts and not new:
        raise InputError(f"Say what is to change on {some(patterns)}, such as its capacity.")
    tracks = [replace(track, **own) for track in chosen]
    for track in tracks:
        closed = instance(facts.get("closed", track.name in shut), bool, "`closed`")
        yard = edits.with_track(yard, track, closed=closed)
    names = [track.name for track in tracks]
    sentences = [f"Added track {some(new)}."] * bool(new)
    sentences += [f"Track {some(names)}: {', '.join(map(_track_fact, facts.items()))}."] * bool(
        facts
    )
    details = {"tracks": names, **{key: getattr(tracks[0], key, facts[key]) for key in facts}}
    warnings = overfull_tracks(tracks, yard.length_unit)
    return Change(replace(state, yard=yard), "track", " ".join(sentences), details, warnings)


def keep_open(state: State, names: Sequence[str]) -> Change:
    kept = list(dict.fromkeys(edits.find_track(state.yard, name).name for name in names))
    others = [track.name for track in state.yard.tracks if track.name not in kept]
    shut = set_tracks(state, others, {"closed": True}).state if others else state
    summary = f"Closed all tracks but {some(kept)}."
    return replace(set_tracks(shut, kept, {"closed": False}), summary=summary)


def list_tracks(state: State, listed: Source) -> Change:
    yard = with_track_list(state.yard, listed)
    warnings = (*yard.warnings, *overfull_tracks(yard.tracks, yard.length_unit))
    summary = f"Imported the list of tracks {listed.name}."
    return Change(replace(state, yard=replace(yard, warnings=())), "track", summary, {}, warnings)


def remove_tracks(state: State, patterns: Sequence[str]) -> Change:
    yard, names = state.yard, [track.name for track in _tracks_meant(state.yard, patterns)]
    for name in names:
        if edits.find_track(yard, name).cars:
            raise InputError(f"Cars stand on track {name}. Move them first, or close the track.")
        yard = edits.without_track(yard, name)
    summary = f"Removed track {some(names)}."
    return Change(replace(state, yard=yard), "track", summary, {"tracks": names})


def overfull_tracks(tracks: Sequence[Track], length_unit: str) -> tuple[Notice, ...]:
    faults = filter(None, (edits.overfull(track, length_unit) for track in tracks))
    return tuple(Notice("overfull", f"there are {fault}.") for fault in faults)


def _spelt(yard: Yard, kind: str) -> str:
    """A type as the yard's other cars have it."""
    spellings = {name_key(known): known for known in type_counts(all_tracks(yard))}
    return spellings.get(name_key(kind), kind.strip())


def _car_facts(yard: Yard, given: Mapping[str, Any]) -> dict[str, Any]:
    if not given or given.keys() - CAR_FACTS:
        raise InputError("Say what is to change: the number, type, length, date or remark.")
    facts = dict(given)
    for key in facts.keys() & {"id", "type", "remark"}:
        facts[key] = " ".join(instance(facts[key], str, f"`{key}`").split())
    if "type" in facts:
        facts["type"] = _spelt(yard, facts["type"])
    if facts.get("since") is not None:
        facts["since"] = as_day(facts["since"], Option("since"))
    return facts


def _car_fact(fact: tuple[str, Any]) -> str:
    key, value = fact
    shown = plain(value) if isinstance(value, float) else value
    return f"{'number' if key == 'id' else key} {shown or 'none'}"


def _tracks_meant(yard: Yard, patterns: Sequence[str]) -> list[Track]:
    tracks = {name_key(track.name): track for track in all_tracks(yard)}
    keys: set[str] = set()
    for pattern in patterns:
        if not (found := matching(pattern, tracks)):
            if not pattern.strip() or "*" in pattern or "?" in pattern:
                names = some([track.name for track in tracks.values()])
                raise InputError(f'"{pattern}" matches no track. The tracks: {names}.')
            tracks[name_key(pattern)] = Track(pattern.strip(), ())
        keys |= found or {name_key(pattern)}
    if not keys:
        raise InputError("No track is named. Give its name, or a pattern such as S-*.")
    return [track for key, track in tracks.items() if key in keys]


def _track_fact(fact: tuple[str, Any]) -> str:
    key, value = fact
    if key == "closed":
        return "closed" if value else "open"
    if key == "ends":
        return "worked from both ends" if value == "both" else "worked from the head"
    return f"{key.replace('_', ' ')} {'unlimited' if value is None else plain(value)}"


def _labels(yard: Yard, cars: Sequence[Place]) -> str:
    return some([edits.find_track(yard, name).label(position) for name, position in cars])


def _noted(yard: Yard, cars: Sequence[Place]) -> list[dict[str, Any]]:
    return [noted(edits.car_at(yard, place), place) for place in cars]


def _where(place: Place) -> str:
    return f"track {place.track}, position {place.position}"
