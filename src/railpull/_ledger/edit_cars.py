"""Corrections of cars by hand, each as a change with its words for the log."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from railpull._ledger.edit_tracks import find_track, overfull, overfull_tracks
from railpull._ledger.entry import (
    Change,
    field_name,
    future_dates,
    noted,
    noted_as_changed,
    noted_as_gone,
    shown,
)
from railpull._ledger.holds import Holds, holds_of, marks_of, remembering
from railpull._ledger.log import Log
from railpull._ledger.state import State, cars_by_place
from railpull._model.conditions import parse_conditions
from railpull._model.errors import InputError
from railpull._model.marking import CarFinder, UnknownCarError
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, counted, first_few, name_key, strip_controls, suggestion
from railpull._model.outcome import pushed_together, with_cars
from railpull._model.steps import label
from railpull._model.validation import as_day, instance, whole, wrong
from railpull._model.yard import (
    CAR_FIELDS,
    Car,
    Notice,
    Place,
    Track,
    Yard,
    as_spelt,
    places,
    type_counts,
)
from railpull._planning.proposing import as_returned
from railpull._read.columns import Columns, own_headers
from railpull._read.tables.headers import YARD_ROLES
from railpull._read.values.car_numbers import check_digit_doubt
from railpull._read.vocabulary import role_name

_EDITABLE = {field.name: field for field in CAR_FIELDS if field.editable}
_FIRST_YEAR = 1900  # an earlier one is a year that was typed with two digits

Cars = dict[Place, Car]


class Selection(NamedTuple):
    """The cars that are `named` and meet all conditions in `where`. Either may be left out."""

    named: Sequence[str] = ()
    where: Sequence[str] = ()
    today: datetime.date | None = None

    def among(self, yard: Yard) -> Cars:
        """Returns the cars. Raises InputError if there is none."""
        cars = cars_by_place(yard)
        if self.named or not self.where:
            cars = {place: cars[place] for place in _named_places(yard, self.named)}
        if self.where:
            meeting = self.meeting(yard)
            if not (cars := {place: car for place, car in cars.items() if place in meeting}):
                which = "None of these cars" if self.named else "No car"
                raise InputError(f"{which} meets {' and '.join(self.where)}. Check the values.")
        return cars

    def meeting(self, yard: Yard) -> frozenset[Place]:
        """Returns all the cars that meet the conditions, on closed tracks too."""
        columns = Columns(yard, self.today or datetime.date.today(), yard.all_tracks)
        return columns.select(parse_conditions(self.where, Option("where")))


def _named_places(yard: Yard, references: Sequence[str]) -> list[Place]:
    if not references:
        raise InputError("No car is named. Give its number, or TRACK/POSITION.")
    finder = CarFinder(yard)
    try:
        return finder.places(references)
    except UnknownCarError:
        if finder.find(number := " ".join(references)):
            raise InputError(
                f'Write the number as one word, in double quotes: "{number}".'
            ) from None
        raise


def hold(log: Log, selection: Selection, reason: str | None, immovable: bool) -> Change:
    """Marks cars as held or immovable. A blank reason leaves the old one, and None removes it.

    A condition may pick cars that the dispatcher has not looked at, so those keep their reason too.
    """
    state, cars = log.state(), selection.among(log.yard())
    reason = None if reason is None else _one_line(reason, Option("reason"))
    mark, holds = "immovable" if immovable else "hold", {}
    for place, car in cars.items():
        old = holds_of(state, place.track, car)
        holds[place] = old.with_own(mark, reason, adding=bool(selection.where))
    summary = f"Marked {_labels(cars)} as immovable" if immovable else f"Held {_labels(cars)}"
    summary += f": {reason.rstrip('.')}." if reason else "."
    unnamed = {place: replace(car, take=False) for place, car in cars.items()}
    return _with_holds(state, unnamed, holds, "hold", summary)


def release(log: Log, selection: Selection) -> Change:
    """Lifts all marks. A newer list's hold for another reason takes a second call."""
    state, cars = log.state(), selection.among(log.yard())
    free = {place: car for place, car in cars.items() if not marks_of(car)}
    if free and (free == cars or not selection.where):
        which = f"Car {_labels(free)} is" if len(free) == 1 else f"Cars {_labels(free)} are"
        raise InputError(f"{which} neither held nor immovable. Check the numbers.")
    cars = {place: car for place, car in cars.items() if place not in free}
    holds, warnings = dict.fromkeys(cars, Holds()), []
    for place, car in cars.items():
        if (old := holds_of(state, place.track, car)).has_two_reasons:
            holds[place] = old._replace(own=frozenset(), own_reason="")
            said = f"the last list still holds {label(car, place)}: {old.listed_reason}. "
            warnings.append(Notice("still held", said + "Release it again to lift that too."))
    if selection.where and len(reasons := dict.fromkeys(car.reason for car in cars.values())) > 1:
        listed = first_few([f'"{reason}"' for reason in reasons])
        said = f"these cars were held for different reasons: {listed}. Check that all may go."
        warnings.append(Notice("reasons", said))
    change = _with_holds(state, cars, holds, "release", f"Released {_labels(cars)}.")
    return replace(change, warnings=tuple(warnings))


def _with_holds(
    state: State, cars: Cars, holds: Mapping[Place, Holds], kind: str, summary: str
) -> Change:
    cars = {place: holds[place].on(car) for place, car in cars.items()}
    state = remembering(state, ((place.track, car, holds[place]) for place, car in cars.items()))
    changed = [noted(car, place) for place, car in cars.items()]
    return Change(_with_other_cars(state, cars), kind, summary, {"changed": changed})


def add(log: Log, car: Car, place: Place, day: datetime.date, cells: Mapping[str, str]) -> Change:
    state, yard = log.state(), log.yard()
    car, warnings = _new_car(log, instance(car, Car, "The car"), cells)
    car, track = replace(car, since=car.since or day), find_track(yard, place.track)
    ahead, behind = _parted(track, place.position)
    after = with_cars(yard, {track.name: (*ahead, car, *behind)})
    if fault := overfull(track := find_track(after, track.name), yard.length_unit):
        raise InputError(f"That would put {fault}. Choose another track, or raise its limit.")
    place = Place(track.name, len(ahead) + 1)
    summary = f"Added {car.id or 'a car'} ({car.type or 'type unknown'}) at {_in_words(place)}."
    came = [noted(car, place)]
    warnings += (*future_dates(came, day), *_faults_of(track, after))
    return Change(replace(state, yard=after), "add", summary, {"came": came}, warnings, day)


def _new_car(log: Log, typed: Car, cells: Mapping[str, str]) -> tuple[Car, tuple[Notice, ...]]:
    """Checks a car that was typed in, and fills in what is known from its last stay."""
    yard = log.yard()
    values = _Values.of(yard, {name: getattr(typed, name) for name in _EDITABLE}, cells)
    typed, warnings = values.on(typed), list(values.warnings(yard))
    if not (typed.type or typed.id):
        raise InputError(Message("Give the car's number or its {type}.", type=Option("type")))
    _refuse_a_known_number(yard, typed.id)
    car = as_returned(typed, log.former_cars([typed.id]).get(car_key(typed.id), typed))
    if car is not typed:
        said = f"what was not given is taken from the last stay of {car.id}."
        warnings.append(Notice("came back", said))
    if not car.type:
        warnings.append(Notice("no type", f"car {car.id} has no type, so it can go only by name."))
    return car, tuple(warnings)


def edit(
    log: Log, selection: Selection, facts: Mapping[str, Any], cells: Mapping[str, str]
) -> Change:
    yard = log.yard()
    cars, values = selection.among(yard), _Values.of(yard, facts, cells)
    if number := values.facts.get("id"):
        if len(cars) > 1:
            raise InputError("Two cars cannot have one number. Name one car.")
        _refuse_a_known_number(_without_cars(yard, cars), number)
    change = _edited(log.state(), cars, values, f"Changed {_labels(cars)}: {values}.")
    return replace(change, warnings=(*change.warnings, *values.warnings(yard)))


def date_cars(state: State, day: datetime.date) -> Change:
    standing = cars_by_place(state.yard)
    if not (cars := {place: car for place, car in standing.items() if not car.since}):
        raise InputError("Every car has a date. To correct one, edit that car.")
    summary = f"Gave {counted(len(cars), 'car')} with no date the date {day}."
    return _edited(state, cars, _Values.of(state.yard, {"since": day}, {}), summary)


def _edited(state: State, cars: Cars, values: "_Values", summary: str) -> Change:
    edited = {place: values.on(car) for place, car in cars.items()}
    changed = [noted_as_changed(cars[place], car, place) for place, car in edited.items()]
    warnings = future_dates(changed, datetime.date.today()) if "since" in values.facts else ()
    after = replace(state, headers=tuple(dict.fromkeys((*state.headers, *values.cells))))
    return Change(_with_other_cars(after, edited), "edit", summary, {"changed": changed}, warnings)


class _Values(NamedTuple):
    """New values for cars: `facts` by the name of their field, and `cells` by their header."""

    facts: Mapping[str, Any]
    cells: Mapping[str, str]

    @classmethod
    def of(cls, yard: Yard, facts: Mapping[str, Any], cells: Mapping[str, str]) -> "_Values":
        """Checks what was typed. A cell whose header stands for a field becomes that fact."""
        given, own = dict(facts), {}
        for column, cell in instance(cells, Mapping, Option("set")).items():  # type: ignore[type-abstract]
            header, is_a_field = _column_called(yard, _one_line(column, "A header"))
            if is_a_field:
                given[header] = _as_fact(header, cell)
            else:
                own[header] = _one_line(cell, f"The value for {header}")
        if not (given or own) or given.keys() - _EDITABLE.keys():
            names = ", ".join(map(field_name, _EDITABLE))
            raise InputError(f"Say what is to change: {names}, or a column of the list.")
        return cls({name: _checked(yard, name, value) for name, value in given.items()}, own)

    def __str__(self) -> str:
        facts = ((field_name(name), value) for name, value in self.facts.items())
        return ", ".join(f"{name} {shown(value)}" for name, value in (*facts, *self.cells.items()))

    def on(self, car: Car) -> Car:
        cells = {name_key(header): (header, cell) for header, cell in self.cells.items()}
        other = [cells.pop(name_key(header), (header, cell)) for header, cell in car.other]
        filled = tuple(pair for pair in (*other, *cells.values()) if pair[1])
        return replace(car, **self.facts, other=filled)

    def warnings(self, yard: Yard) -> Iterator[Notice]:
        """Warns of what may be a slip of the keys."""
        kind, known = self.facts.get("type"), type_counts(yard.all_tracks)
        if kind and kind not in known and (near := suggestion(kind, known)):
            yield Notice("new type", f"no other car is of type {kind}.{near}")
        if doubt := check_digit_doubt(self.facts.get("id", "")):
            yield Notice("check digit", doubt)
        if new := [header for header in self.cells if header not in own_headers(yard)]:
            yield Notice("new column", f"the list had no column {first_few(new)}, so it is added.")


def _column_called(yard: Yard, column: str) -> tuple[str, bool]:
    """Returns the name of a field and True, or else a header and False. A header may be new."""
    headers = own_headers(yard)
    if known := next((header for header in headers if name_key(header) == name_key(column)), None):
        return known, False
    role = role_name(column) or name_key(column)
    if name := next((name for name, field in _EDITABLE.items() if field.column == role), None):
        return name, True
    if role in YARD_ROLES or not column:
        said = '"{column}" is no cell that {option} can change. Move, hold or release the car.'
        raise InputError(Message(said, column=column, option=Option("set")))
    if near := suggestion(column, headers):
        raise InputError(f'The list has no column "{column}".{near}')
    return column, False


def _as_fact(name: str, cell: Any) -> Any:
    kind = _EDITABLE[name].kind
    if kind is str or not isinstance(cell, str):
        return cell
    try:
        return float(cell) if kind is float and cell else cell or None
    except ValueError:
        return cell  # the car itself says what is wrong with it


def _checked(yard: Yard, name: str, value: Any) -> Any:
    kind = _EDITABLE[name].kind
    if kind is str:
        text = _one_line(value, f"`{name}`")
        return as_spelt(yard, [text])[text] if name == "type" else text
    if kind is not datetime.date or value is None:
        return value
    if (day := as_day(value, Option(name))).year < _FIRST_YEAR:
        raise wrong(str(day), Option(name), "Write the year with four digits, as in 2026-03-31.")
    return day


def move(state: State, references: Sequence[str], to: Place) -> Change:
    """Moves cars with their units. Those of one track keep their order.

    It has happened, so a rule of the yard that it breaks gives only a warning.
    """
    yard = state.yard
    named = _named_places(yard, references)
    if twice := [place for place, count in Counter(named).items() if count > 1]:
        car = find_track(yard, twice[0].track).label(twice[0].position)
        raise InputError(f"Car {car} is named twice. Name it once.")
    units = _whole_units(yard, named)
    cars = {place: car for unit in units for place, car in unit.items()}
    rest = _without_cars(yard, cars)
    track = find_track(rest, to.track)
    ahead, behind = _parted(track, to.position)
    row = pushed_together([ahead, *(list(unit.values()) for unit in units), behind])
    after = with_cars(rest, {track.name: row})
    new = [Place(track.name, len(ahead) + at) for at in range(1, len(cars) + 1)]
    moved = [noted(cars[old], now, was=old._asdict()) for old, now in zip(cars, new, strict=True)]
    tracks = list(dict.fromkeys(place.track for place in cars))
    origin = _in_words(min(cars)) if len(tracks) == 1 else f"tracks {first_few(tracks)}"
    summary = f"Moved {_labels(cars)} from {origin}, to {_in_words(new[0])}."
    warnings = []
    if fixed := {place: car for place, car in cars.items() if car.immovable}:
        warnings.append(Notice("rules", f"immovable cars were moved: {_labels(fixed)}."))
    if tracks != [track.name]:
        warnings += _faults_of(find_track(after, track.name), after)
    return Change(replace(state, yard=after), "move", summary, {"moved": moved}, tuple(warnings))


def _faults_of(track: Track, yard: Yard) -> Iterator[Notice]:
    yield from overfull_tracks([track], yard.length_unit)
    if track in yard.closed:
        said = f"track {track.name} is closed, so no plan will use the cars that stand on it."
        yield Notice("rules", said)


def remove(state: State, references: Sequence[str]) -> Change:
    cars = Selection(references).among(state.yard)
    tracks = first_few(list(dict.fromkeys(place.track for place in cars)))
    marked = {place: car for place, car in cars.items() if marks_of(car)}
    said = f"held or immovable cars have left: {_labels(marked)}."
    return Change(
        replace(state, yard=_without_cars(state.yard, cars)),
        "remove",
        f"Removed {_labels(cars)} from {tracks}.",
        {"gone": [noted_as_gone(car, place) for place, car in cars.items()]},
        (Notice("rules", said),) if marked else (),
    )


def _with_other_cars(state: State, cars: Cars) -> State:
    """Returns the state with these cars in the places of those that stand there."""
    rows = {name: list(find_track(state.yard, name).cars) for name in {p.track for p in cars}}
    for (name, position), car in cars.items():
        rows[name][position - 1] = car
    return replace(state, yard=with_cars(state.yard, rows))


def _without_cars(yard: Yard, cars: Cars) -> Yard:
    rows = {}
    for track in (find_track(yard, name) for name in {place.track for place in cars}):
        rows[track.name] = pushed_together(
            [track.cars[at.position - 1] for at in unit if at not in cars] for unit in _units(track)
        )
    return with_cars(yard, rows)


def _whole_units(yard: Yard, named: Sequence[Place]) -> list[Cars]:
    """Returns the units of these cars as they stand, track by track in the order of naming."""
    tracks = (find_track(yard, name) for name in dict.fromkeys(place.track for place in named))
    chosen = set(named)
    return [
        {place: track.cars[place.position - 1] for place in unit}
        for track in tracks
        for unit in _units(track)
        if not chosen.isdisjoint(unit)
    ]


def _units(track: Track) -> list[list[Place]]:
    """Returns the places of each coupled unit. A car that is coupled to none is a unit of one."""
    units: list[list[Place]] = []
    for _, position, car in places([track]):
        if not (units and car.unit and car.unit == track.cars[position - 2].unit):
            units.append([])
        units[-1].append(Place(track.name, position))
    return units


def _parted(track: Track, position: int) -> tuple[Sequence[Car], Sequence[Car]]:
    """Returns the cars ahead of a position, and the others."""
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


def _refuse_a_known_number(yard: Yard, number: str) -> None:
    if number and (found := CarFinder(yard).find(number)):
        raise InputError(
            f"Car {number} is already in the yard, on track {found[0].name} at position "
            f"{found[1]}. Correct the number, or move that car."
        )


def _one_line(text: object, what: str | Option) -> str:
    return strip_controls(" ".join(instance(text, str, what).split()))


def _labels(cars: Cars) -> str:
    return first_few([label(car, place) for place, car in cars.items()])


def _in_words(place: Place) -> str:
    return f"track {place.track}, position {place.position}"
