"""Finds the cars of one yard again in a newer list of it."""

from difflib import SequenceMatcher

from railpull._ledger.state import all_tracks
from railpull._model.names import car_key, name_key
from railpull._model.yard import Car, Place, Track, Yard, places


def earlier_places(old: Yard, new: Yard) -> tuple[dict[Place, Place], set[Place]]:
    """Where each car of `new` stood in `old`, and which of them have moved.

    A car has not moved if only the cars around it came or went. One with no number is known by
    its type and its neighbours, so it cannot be followed to another track.
    """
    tracks = {name_key(track.name): track for track in all_tracks(old)}
    earlier: dict[Place, Place] = {}
    for track in all_tracks(new):
        if before := tracks.get(name_key(track.name)):
            earlier |= _in_line(before, track)
    found = set(earlier.values())
    missing = {
        car_key(car.id): place
        for track, position, car in places(all_tracks(old))
        if car.id and (place := Place(track.name, position)) not in found
    }
    moved = {
        place: missing.pop(car_key(car.id))
        for track, position, car in places(all_tracks(new))
        if car_key(car.id) in missing and (place := Place(track.name, position)) not in earlier
    }
    return earlier | moved, set(moved)


def _in_line(old: Track, new: Track) -> dict[Place, Place]:
    """Compared from the rear, since like cars are more likely to have come or gone at the head."""
    before, now = ([_sign(car) for car in reversed(track.cars)] for track in (old, new))
    blocks = SequenceMatcher(None, before, now, autojunk=False).get_matching_blocks()
    return {
        Place(new.name, len(now) - block.b - step): Place(old.name, len(before) - block.a - step)
        for block in blocks
        for step in range(block.size)
    }


def _sign(car: Car) -> tuple[str, str]:
    return (car_key(car.id), "") if car.id else ("", name_key(car.type))
