"""What a crew did otherwise than the sheet said, as a change to the outcome of any work."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.marking import CarFinder
from railpull._model.messages import Message, Option
from railpull._model.names import name_key, suggestion
from railpull._model.outcome import Outcome, Rows
from railpull._model.steps import label
from railpull._model.validation import Names, as_names, wrong
from railpull._model.yard import Car, Place, Yard


class Sent(NamedTuple):
    """Cars as a user names them, and the track that they went to. Blank means: as was likely."""

    cars: tuple[str, ...]
    to: str


class Departures(NamedTuple):
    """The cars that stayed, those that went unplanned, and those that stand on another track."""

    left: tuple[str, ...] = ()
    took: tuple[Sent, ...] = ()
    put: tuple[Sent, ...] = ()

    @classmethod
    def of(cls, left: Names = (), took: Any = (), put: Any = ()) -> "Departures":
        """Each entry of `took` and `put` is "CARS:TRACK", or a pair of cars and track."""
        return cls(as_names(left), _entries(took, "took"), _entries(put, "put"))


AS_PLANNED = Departures()


def _entries(given: Any, key: str) -> tuple[Sent, ...]:
    if isinstance(given, Mapping) or not isinstance(given, Iterable | int | None):
        raise wrong(given, Option(key), 'Give a list of entries such as "4711,4712:S-2".')
    entries = []
    for entry in as_names(given) if isinstance(given, str | int | None) else given:
        if isinstance(entry, tuple) and len(entry) == 2:
            cars, to = as_names(entry[0]), str(entry[1] or "")
        else:
            listed, _, to = str(entry).partition(":")
            cars = tuple(filter(None, map(str.strip, listed.split(","))))
        if not cars or (key == "put" and not to.strip()):
            said = '{option}: write the cars, a colon and their track, as in "4711,4712:S-2".'
            raise InputError(
                Message(said, option=Option(key, entry if isinstance(entry, str) else None))
            )
        entries.append(Sent(cars, to.strip()))
    return tuple(entries)


def amended(
    planned: Outcome,
    departures: Departures,
    likely_destination: Callable[[Car], str | None],
    yard_now: Yard | None = None,
) -> Outcome:
    """Returns what really happened. Raises InputError for a record that cannot be true.

    `likely_destination` says where the order would have sent a car. With `yard_now` the outcome
    is carried over to that yard by the numbers of the cars.
    """
    if not any(departures) and yard_now is None:
        return planned
    stayed = _stayed(planned, departures.left)
    vacancies = [(planned.car(place).type, planned.destinations[place]) for place in stayed]
    outcome = replace(_without(planned, stayed), stayed=tuple(stayed))
    if yard_now is not None:
        outcome = outcome.by_number_in(yard_now)
    named = dict.fromkeys(outcome.stayed, "left")
    for cars, to in departures.took:
        for place in _newly_named(outcome, cars, "took", named):
            where = to or _instead(outcome, place, vacancies, likely_destination)
            is_outside = name_key(where) in map(name_key, planned.gone)
            outcome = _sent(outcome, [place], where, is_outside=is_outside)
    for cars, to in departures.put:
        _refuse_an_unknown_track(outcome.yard, to)
        outcome = _sent(outcome, _newly_named(outcome, cars, "put", named), to, is_outside=False)
    _refuse_split_units(outcome, named)
    return outcome


def _stayed(planned: Outcome, references: Sequence[str]) -> list[Place]:
    places = _newly_named(planned, references, "left", {})
    for place in places:
        if place not in planned.destinations:
            said = "Car {car} is not one that the plan sends. Correct it in {option}."
            raise InputError(Message(said, car=_label(planned, place), option=Option("left")))
    return places


def _newly_named(
    outcome: Outcome, references: Sequence[str], key: str, named: dict[Place, str]
) -> list[Place]:
    """Finds the cars, and notes them in `named` under the option that names them."""
    places = CarFinder(outcome.yard, outcome.train).places(references, Option(key))
    if key == "left":  # released programs may name a car there twice
        places = list(dict.fromkeys(places))
    for place in places:
        if place in named:
            said = "Car {car} is named twice in {second}. Name it once."
            if named[place] != key:
                said = "Car {car} is named both in {first} and in {second}. Keep the true one."
            options = {"first": Option(named[place]), "second": Option(key)}
            raise InputError(Message(said, car=_label(outcome, place), **options))
        named[place] = key
    return places


def _instead(
    outcome: Outcome,
    place: Place,
    vacancies: list[tuple[str, str]],
    likely_destination: Callable[[Car], str | None],
) -> str:
    """Returns where a car went: to the place of one of its type that stayed, if there is one."""
    car, name = outcome.car(place), _label(outcome, place)
    if place in outcome.destinations:
        said = "The plan sends car {car} anyway. If it went elsewhere, write {option}."
    elif vacancy := next((pair for pair in vacancies if pair[0] == car.type), None):
        vacancies.remove(vacancy)
        return vacancy[1]
    elif to := likely_destination(car):
        return to
    else:
        said = "It is not clear where car {car} went. Write {option}."
    raise InputError(Message(said, car=name, option=Option("took", f"{name}:TRACK")))


def _sent(outcome: Outcome, cars: Sequence[Place], to: str, *, is_outside: bool) -> Outcome:
    """Returns the outcome with these cars at the head of a track, in the yard or outside it."""
    outcome = _without(outcome, cars)
    own = next((t.name for t in outcome.yard.all_tracks if name_key(t.name) == name_key(to)), None)
    if own and not is_outside:
        row = (*cars, *outcome.placed.get(own, ()))
        return replace(outcome, placed={**outcome.placed, own: row})
    to = next((name for name in outcome.gone if name_key(name) == name_key(to)), to)
    return replace(outcome, gone={**outcome.gone, to: (*cars, *outcome.gone.get(to, ()))})


def _without(outcome: Outcome, cars: Collection[Place]) -> Outcome:
    def rest(rows: Rows) -> Rows:
        kept = {name: tuple(p for p in row if p not in cars) for name, row in rows.items()}
        return {name: row for name, row in kept.items() if row}

    return replace(outcome, placed=rest(outcome.placed), gone=rest(outcome.gone))


def _refuse_an_unknown_track(yard: Yard, name: str) -> None:
    names = [track.name for track in yard.all_tracks]
    if name_key(name) not in map(name_key, names):
        said = "The yard has no track called {track}. Correct it in {put}, or name cars that left "
        said += "the yard in {took}."
        message = Message(said, track=name, put=Option("put"), took=Option("took"))
        raise InputError(message + suggestion(name, names))


def _refuse_split_units(outcome: Outcome, named: Mapping[Place, str]) -> None:
    went_to = outcome.destinations
    for place, key in named.items():
        for mate in _coupled_to(outcome, place):
            row = outcome.placed.get(went_to.get(place, ""), ())
            is_apart = place in row and mate in row and abs(row.index(place) - row.index(mate)) > 1
            if is_apart or went_to.get(place) != went_to.get(mate):
                said = (
                    "Car {car} is coupled to {other} in unit {unit}, so both stayed or both went. "
                    "Name the whole unit in {option}."
                )
                cars = {"car": _label(outcome, place), "other": _label(outcome, mate)}
                unit = outcome.car(place).unit
                raise InputError(Message(said, **cars, unit=unit, option=Option(key)))


def _coupled_to(outcome: Outcome, place: Place) -> list[Place]:
    track, unit = outcome.track_of(place), outcome.car(place).unit
    beside = (at for at in (place.position - 1, place.position + 1) if 0 < at <= len(track.cars))
    return [Place(place.track, at) for at in beside if unit and track.cars[at - 1].unit == unit]


def _label(outcome: Outcome, place: Place) -> str:
    return label(outcome.car(place), place)
