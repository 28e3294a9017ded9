"""The yard after a pull or a parking, as pure functions from yard to yard."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from railpull._model.errors import InputError, InvalidPlanError
from railpull._model.marking import CarFinder
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, name_key
from railpull._model.validation import as_names, instance
from railpull._model.work import Parking, Plan, block_numbers
from railpull._model.yard import Car, Place, Track, Yard

_REMEDY = "Make a new plan, or give the yard that this one was made for."


def after(yard: Yard, plan: Plan | Parking, left: Iterable[str] | str = ()) -> Yard:
    if isinstance(plan, Parking):
        if as_names(left):
            said = "{option} is for a pull. Take those cars out of the train, and park it again."
            raise InputError(Message(said, option=Option("left")))
        return _after_parking(yard, plan)
    gone = pulled_places(instance(plan, Plan, "The plan"), left)
    tracks = _worked_tracks(yard, plan.yard, {block.track for block in plan.blocks})
    return with_cars(yard, {name: _without(track, gone) for name, track in tracks.items()})


def pulled_places(plan: Plan, left: Iterable[str] | str = ()) -> set[Place]:
    """Where the cars stood that really went, when those in `left` stayed after all."""
    planned = {Place(*place) for place in block_numbers(plan)}
    if not (references := as_names(left)):
        return planned
    finder = CarFinder(plan.yard)
    stayed = {}
    for reference in references:
        found = finder.find(reference)
        if found is None or (place := Place(found[0].name, found[1])) not in planned:
            said = "Car {car} is not one that the plan sends. Correct it in {option}."
            raise InputError(Message(said, car=reference, option=Option("left")))
        stayed[place] = found[0]
    for place, track in stayed.items():
        _refuse_half_a_unit(track, place, stayed)
    return planned - stayed.keys()


def with_cars(yard: Yard, cars: Mapping[str, Sequence[Car]]) -> Yard:
    """The yard with other cars on the tracks of these names. What was said of its file is over."""

    def changed(tracks: Iterable[Track]) -> list[Track]:
        return [replace(t, cars=tuple(cars[t.name])) if t.name in cars else t for t in tracks]

    return Yard(changed(yard.tracks), closed=changed(yard.closed), length_unit=yard.length_unit)


def pushed_together(rows: Iterable[Sequence[Car]]) -> list[Car]:
    """Rows of cars as one. Two units of one name that come to touch are kept apart by renaming."""
    rows = list(filter(None, rows))
    cars: list[Car] = []
    for row in rows:
        unit, size = row[0].unit, 0
        if unit and cars and cars[-1].unit == unit:
            taken = {car.unit for cars_of in (cars, *rows) for car in cars_of}
            name = next(new for n in count(2) if (new := f"{unit} ({n})") not in taken)
            size = next((at for at, car in enumerate(row) if car.unit != unit), len(row))
            cars += [replace(car, unit=name) for car in row[:size]]
        cars += row[size:]
    return cars


def _without(track: Track, gone: set[Place]) -> list[Car]:
    rows: list[list[Car]] = [[]]
    for position, car in enumerate(track.cars, 1):
        if (track.name, position) in gone:
            rows.append([])
        else:
            rows[-1].append(car)
    return pushed_together(rows)


def _after_parking(yard: Yard, parking: Parking) -> Yard:
    tracks = _worked_tracks(yard, parking.yard, {step.track for step in parking.set_outs})
    rows = {name: [track.cars] for name, track in tracks.items()}
    for step in parking.set_outs:
        rows[step.track].insert(0, step.cars)
    # Joined from the rear, so that it is an arriving unit that gets the new name.
    joined = {name: pushed_together(row[::-1] for row in rows[name][::-1])[::-1] for name in rows}
    return with_cars(yard, joined)


def _worked_tracks(yard: Yard, planned_on: Yard, names: set[str]) -> dict[str, Track]:
    """The yard's tracks of these names, which must hold the cars that they held in the plan."""
    tracks = {track.name: track for track in (*yard.closed, *yard.tracks) if track.name in names}
    for name in sorted(names):
        if name not in tracks:
            raise InvalidPlanError(f"Track {name} is not in the yard. {_REMEDY}")
        now, then = tracks[name].cars, planned_on.track(name).cars
        if now is not then and list(map(_identity, now)) != list(map(_identity, then)):
            raise InvalidPlanError(f"Track {name} has other cars than in the plan. {_REMEDY}")
    return tracks


def _identity(car: Car) -> tuple[str, str]:
    return car_key(car.id), name_key(car.type)


def _refuse_half_a_unit(track: Track, place: Place, stayed: Mapping[Place, Track]) -> None:
    unit = track.cars[place.position - 1].unit
    for other in (place.position - 1, place.position + 1):
        coupled = unit and 1 <= other <= len(track.cars) and track.cars[other - 1].unit == unit
        if coupled and (track.name, other) not in stayed:
            raise InputError(
                Message(
                    "Car {car} is coupled to {other} in unit {unit}, so both stayed or both went. "
                    "Name the whole unit in {option}.",
                    car=track.label(place.position),
                    other=track.label(other),
                    unit=unit,
                    option=Option("left"),
                )
            )
