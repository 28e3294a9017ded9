"""The user's yard in a study: which rules carry over, and its cars in other arrangements."""

import random
from collections import Counter
from dataclasses import replace
from itertools import islice

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import counted, first_few, format_number, name_key
from railpull._model.rules import Rules
from railpull._model.yard import Car, Yard, places
from railpull._planning.job import make_job


def prepared(yard: Yard, rules: Rules) -> tuple[Yard, list[str]]:
    """The yard in which every drawn order can be met however the cars stand, and what changed.

    Scenarios are compared on the same orders, so no rule may make a car's supply depend on its
    place. Named cars belong to one order, not to the yard.
    """
    yard = make_job(yard, {}, rules=replace(rules, max_wait=None)).yard
    _refuse_cars_longer_than(rules.lead_length, yard)
    cars = yard.cars
    changes = {
        "Immovable cars count as held, and shield no others": sum(car.immovable for car in cars),
        "Coupled units are taken as single cars": sum(bool(car.unit) for car in cars),
        "Named cars are taken as ordinary ones": sum(car.take for car in cars),
    }
    notes = [f"{change} ({counted(count, 'car')})." for change, count in changes.items() if count]
    tracks = [replace(track, cars=tuple(map(_loosened, track.cars))) for track in yard.tracks]
    yard = replace(yard, tracks=tuple(tracks), closed=())
    if not orderable(yard):
        raise InputError(
            "The yard has no car to draw an order from: each is held, of unknown type or on a "
            "closed track. Check what was read with `railpull show`."
        )
    return yard, notes


def can_be_ordered(car: Car) -> bool:
    return bool(car.type.strip()) and not car.hold


def orderable(yard: Yard) -> list[str]:
    """The type of each car that may be sent."""
    return [car.type for car in yard.cars if can_be_ordered(car)]


def without_empty_tracks(yard: Yard) -> Yard:
    return replace(yard, tracks=tuple(track for track in yard.tracks if track.cars))


def rearranged(yard: Yard, scenario: str, rng: random.Random) -> Yard:
    """The same tracks, each as full as before, with the cars "sorted" or at "random"."""
    cars = list(yard.cars)
    if scenario == "random":
        rng.shuffle(cars)
    elif scenario == "sorted":  # the commonest type first, as in the generated yards
        keys = {kind: name_key(kind) for kind in {car.type for car in cars}}
        counts = Counter(keys[car.type] for car in cars)
        cars.sort(key=lambda car: (not car.type, -counts[keys[car.type]], keys[car.type]))
    row = iter(cars)
    tracks = [replace(track, cars=tuple(islice(row, len(track.cars)))) for track in yard.tracks]
    return replace(yard, tracks=tuple(tracks))


def _loosened(car: Car) -> Car:
    hold = car.hold or car.immovable
    return Car(car.type, car.id, length=car.length, since=car.since, hold=hold)


def _refuse_cars_longer_than(lead: float | None, yard: Yard) -> None:
    if lead is None:
        return
    long = [track.label(at) for track, at, car in places(yard.tracks) if (car.length or 0) > lead]
    if long:
        raise InputError(
            Message(
                "A study needs every car to fit the lead of {lead}, and these do not: {cars}. "
                "Raise {lead_length}, or leave their tracks out with {close}.",
                lead=format_number(lead),
                cars=first_few(long),
                lead_length=Option("lead-length"),
                close=Option("close"),
            )
        )
