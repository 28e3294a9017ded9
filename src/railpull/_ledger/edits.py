"""A dispatcher's corrections, as pure functions from yard to yard."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from railpull._ledger.state import all_tracks
from railpull._model.errors import InputError
from railpull._model.marking import CarFinder
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, counted, format_number, name_key, natural_key, suggestion
from railpull._model.outcome import pushed_together, with_cars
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


def with_values(yard: Yard, cars: Sequence[Place], **values: Any) -> Yard:
    rows = {name: list(find_track(yard, name).cars) for name, _ in cars}
    for name, position in cars:
        rows[name][position - 1] = replace(rows[name][position - 1], **values)
    return with_cars(yard, rows)


def unmarked(yard: Yard, references: Sequence[str]) -> Yard:
    """With these cars neither held nor immovable. One that is not in the yard is passed over."""
    if not references:
        return yard
    cars = [Place(t.name, at) for t, at in filter(None, map(CarFinder(yard).find, references))]
    return replace(with_values(yard, cars, hold=False, immovable=False), reading=yard.reading)


def refuse_a_known_number(yard: Yard, number: str) -> None:
    if number and (found := CarFinder(yard).find(number)):
        raise InputError(
            f"Car {number} is already in the yard, on track {found[0].name} at position "
            f"{found[1]}. Correct the number, or move that car."
        )


def with_car_added(yard: Yard, car: Car, place: Place) -> Yard:
    refuse_a_known_number(yard, car.id)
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
    opened = replace(rest, tracks=tuple(among(yard.tracks)))
    refuse_doubles(opened)  # closed tracks are taken in unchecked
    return opened


def without_track(yard: Yard, name: str) -> Yard:
    return Yard(
        (track for track in yard.tracks if track.name != name),
        closed=(track for track in yard.closed if track.name != name),
        length_unit=yard.length_unit,
    )


def refuse_doubles(yard: Yard) -> None:
    seen: dict[str, str] = {}
    for track, position, car in places(yard.tracks):
        place = f"{track.name}/{position}"
        if car.id and (first := seen.setdefault(car_key(car.id), place)) != place:
            raise InputError(
                f"Car {car.id} would stand both at {first} and at {place}. "
                "Remove the wrong one first."
            )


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
        cars, room = (f"{format_number(n)} {length_unit}".strip() for n in (length, track.length))
        return f"{cars} of cars on track {track.name}, which has room for {room}"
    return ""
