"""Each correction of tracks by hand, as a change with its words for the log."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from railpull._ledger import edits
from railpull._ledger.entry import Change
from railpull._ledger.state import State, all_tracks
from railpull._model.errors import InputError
from railpull._model.names import first_few, format_number, matching, name_key
from railpull._model.validation import instance
from railpull._model.yard import Notice, Track, Yard
from railpull._read.cells.source import Source
from railpull._read.tracks import with_track_list
from railpull._read.values.typos import TypoFinder

TRACK_FACTS = ("ends", "extra_cost", "capacity", "length", "closed")


def set_tracks(state: State, patterns: Sequence[str], facts: Mapping[str, Any]) -> Change:
    """A name that is new, and no pattern, adds an empty track."""
    if unknown := sorted(facts.keys() - TRACK_FACTS):
        raise InputError(f"A track has no {unknown[0]}. Choose from: {', '.join(TRACK_FACTS)}.")
    yard, shut = state.yard, {track.name for track in state.yard.closed}
    chosen, own = _tracks_meant(yard, patterns), {k: facts[k] for k in facts if k != "closed"}
    new = [track.name for track in chosen if not edits.track_called(yard, track.name)]
    if not facts and not new:
        raise InputError(f"Say what is to change on {first_few(patterns)}, such as its capacity.")
    tracks = [replace(track, **own) for track in chosen]
    for track in tracks:
        closed = instance(facts.get("closed", track.name in shut), bool, "`closed`")
        yard = edits.with_track(yard, track, closed=closed)
    names = [track.name for track in tracks]
    sentences = [f"Added track {first_few(new)}."] * bool(new)
    if facts:
        sentences.append(f"Track {first_few(names)}: {', '.join(map(_track_fact, facts.items()))}.")
    details = {"tracks": names, **{key: getattr(tracks[0], key, facts[key]) for key in facts}}
    warnings = (*_slips(new, state.yard), *overfull_tracks(tracks, yard.length_unit))
    return Change(replace(state, yard=yard), "track", " ".join(sentences), details, warnings)


def keep_open(state: State, names: Sequence[str]) -> Change:
    kept = list(dict.fromkeys(edits.find_track(state.yard, name).name for name in names))
    others = [track.name for track in state.yard.tracks if track.name not in kept]
    shut = set_tracks(state, others, {"closed": True}).state if others else state
    summary = f"Closed all tracks but {first_few(kept)}."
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
    summary = f"Removed track {first_few(names)}."
    return Change(replace(state, yard=yard), "track", summary, {"tracks": names})


def overfull_tracks(tracks: Sequence[Track], length_unit: str) -> tuple[Notice, ...]:
    faults = filter(None, (edits.overfull(track, length_unit) for track in tracks))
    return tuple(Notice("overfull", f"there are {fault}.") for fault in faults)


def _slips(new: Sequence[str], yard: Yard) -> list[Notice]:
    """Trains would be parked on a track that was added by a slip of the keys."""
    typos = TypoFinder(track.name for track in all_tracks(yard))
    return [
        Notice("new track", f"{name} is a new track. If you meant {meant}, undo this.")
        for name in new
        if (meant := typos.meant(name))
    ]


def _tracks_meant(yard: Yard, patterns: Sequence[str]) -> list[Track]:
    tracks = {name_key(track.name): track for track in all_tracks(yard)}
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


def _track_fact(fact: tuple[str, Any]) -> str:
    key, value = fact
    if key == "closed":
        return "closed" if value else "open"
    if key == "ends":
        return "worked from both ends" if value == "both" else "worked from the head"
    return f"{key.replace('_', ' ')} {'unlimited' if value is None else format_number(value)}"
