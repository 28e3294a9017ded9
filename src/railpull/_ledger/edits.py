"""A dispatcher's corrections, as pure functions from yard to yard."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from railpull._ledger.state import all_tracks
from railpull._model.changes import pushed_together, with_cars
from railpull._model.errors import InputError
from railpull._model.marking import CarFinder
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, counted, name_key, natural_key, plain, suggestion
from railpull._model.validation import whole
from railpull._model.yard import Car, Place, Track, Yard, places


def find_cars(yard: Yard, references: Sequence[str]) -> list[Place]:
    """Where the cars stand that are named by number or as TRACK/POSITION."""
    finder, found = CarFinder(yard), []
    for reference in references:
        if (place := finder.find(reference)) is None:
            if finder.find(number := " ".join(references)):
                raise InputError(f'Write the number as one word, in double quotes: "{number}".')
            numbers = (car.id for _, _, car in places(all_tracks(yard)) if car.id)
            said = "Car {car} is not in the yard. Give its number, or TRACK/POSITION."
            raise InputError(Message(said, car=reference) + suggestion(reference, numbers))
        found.append(Place(place[0].name, place[1]))
    if not found:
        raise InputError("No car is named. Give its number, or TRACK/POSITION.")
    return list(dict.fromkeys(found))


def find_track(yard: Yard, name: str) -> Track:
    if track := track_called(yard, name):
        return track
    near = suggestion(str(name), (track.name for track in all_tracks(yard)))
    said = "The yard has no track called {track}. Correct the name, or add the track first."
    raise InputError(Message(said, track=name) + near)


def track_called(yard: Yard, name: str) -> Track | None:
    return next((t for t in all_tracks(yard) if name_key(t.name) == name_key(str(name))), None)


def car_at(yard: Yard, place: Place) -> Car:
    return find_track(yard, place.track).cars[place.position - 1]


def with_marks(yard: Yard, cars: Sequence[Place], **marks: Any) -> Yard:
    rows = {name: list(find_track(yard, name).cars) for name, _ in cars}
    for name, position in cars:
        rows[name][position - 1] = replace(rows[name][position - 1], **marks)
    return with_cars(yard, rows)


def with_car_added(yard: Yard, car: Car, place: Place) -> Yard:
    if car.id and (found := CarFinder(yard).find(car.id)):
        raise InputError(
            f"Car {car.id} is already in the yard, on track {found[0].name} at position "
            f"{found[1]}. Correct the number, or move that car."
        )
    track = find_track(yard, place.track)
    ahead, behind = _parted(track, place.position)
    return _filled(yard, track, [*ahead, car, *behind])


def with_cars_moved(yard: Yard, cars: Sequence[Place], place: Place) -> Yard:
    """The cars are neighbours. The first of them comes to stand at the place."""
    for at in cars:
        if car_at(yard, at).immovable:
            label = find_track(yard, at.track).label(at.position)
            raise InputError(f"Car {label} is immovable. Release it first.")
    rest = without_cars(yard, cars)
    track = find_track(rest, place.track)
    ahead, behind = _parted(track, place.position)
    row = pushed_together([ahead, [car_at(yard, at) for at in cars], behind])
    return (
        with_cars(rest, {track.name: row})
        if track.name == cars[0].track
        else _filled(rest, track, row)
    )


def without_cars(yard: Yard, cars: Sequence[Place]) -> Yard:
    rows = {}
    for name in {place.track for place in cars}:
        track = find_track(yard, name)
        rows[name] = pushed_together(
            [track.cars[at.position - 1] for at in unit if at not in cars] for unit in _units(track)
        )
    return with_cars(yard, rows)


def unit_of(yard: Yard, car: Place) -> list[Place]:
    """The car, with those that it is coupled to."""
    return next(unit for unit in _units(find_track(yard, car.track)) if car in unit)


def with_track(yard: Yard, track: Track, *, closed: bool) -> Yard:
    """With this track in the place of its namesake, or else where its name sorts."""

    def among(tracks: Sequence[Track]) -> list[Track]:
        if any(other.name == track.name for other in tracks):
            return [track if other.name == track.name else other for other in tracks]
        return sorted([*tracks, track], key=lambda other: natural_key(other.name))

    rest = without_track(yard, track.name)
    if closed:
        return replace(rest, closed=tuple(among(yard.closed)))
    _refuse_doubles(rest, track)
    return replace(rest, tracks=tuple(among(yard.tracks)))


def without_track(yard: Yard, name: str) -> Yard:
    return Yard(
        (track for track in yard.tracks if track.name != name),
        closed=(track for track in yard.closed if track.name != name),
        length_unit=yard.length_unit,
    )


def _refuse_doubles(yard: Yard, opened: Track) -> None:
    """Closed tracks are taken in unchecked."""
    seen = {car_key(car.id): track.name for track, _, car in places(yard.tracks) if car.id}
    for _, position, car in places([opened]):
        if car.id and car_key(car.id) in seen:
            raise InputError(
                f"Car {car.id} on track {opened.name} also stands on track "
                f"{seen[car_key(car.id)]}. Remove the wrong one first, such as "
                f"{opened.name}/{position}."
            )
        seen[car_key(car.id)] = opened.name


def _units(track: Track) -> list[list[Place]]:
    """A car that is coupled to none is a unit of one."""
    units: list[list[Place]] = []
    for _, position, car in places([track]):
        if not (units and car.unit and car.unit == track.cars[position - 2].unit):
            units.append([])
        units[-1].append(Place(track.name, position))
    return units


def _parted(track: Track, position: int) -> tuple[Sequence[Car], Sequence[Car]]:
    """The cars ahead of a position, and the others."""
    option, last = Option("position"), len(track.cars) + 1
    if (position := whole(position, option, positive=True)) > last:
        said = "Track {track} has no position {position}. Give {option} from 1 to {last}."
        raise InputError(
            Message(said, track=track.name, position=position, option=option, last=last)
        )
    ahead, behind = track.cars[: position - 1], track.cars[position - 1 :]
    if ahead and behind and ahead[-1].unit and ahead[-1].unit == behind[0].unit:
        said = "That place on track {track} is inside unit {unit}. Give another {option}."
        raise InputError(Message(said, track=track.name, unit=ahead[-1].unit, option=option))
    return ahead, behind


def _filled(yard: Yard, track: Track, cars: Sequence[Car]) -> Yard:
    if fault := overfull(replace(track, cars=tuple(cars)), yard.length_unit):
        raise InputError(f"That would put {fault}. Choose another track, or raise its limit.")
    return with_cars(yard, {track.name: cars})


def overfull(track: Track, length_unit: str) -> str:
    """How the cars exceed the track's limits, or nothing."""
    if track.capacity is not None and len(track.cars) > track.capacity:
        cars = counted(len(track.cars), "car")
        return f"{cars} on track {track.name}, which has room for {track.capacity:,}"
    length = round(sum(car.length or 0 for car in track.cars), 6)
    if track.length is not None and length > track.length:
        cars, room = (f"{plain(n)} {length_unit}".strip() for n in (length, track.length))
        return f"{cars} of cars on track {track.name}, which has room for {room}"
    return ""
