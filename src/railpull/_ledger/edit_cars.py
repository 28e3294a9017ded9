"""Each correction of cars by hand, as a change with its words for the log."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from railpull._ledger import edits
from railpull._ledger.entry import Change, former_values, future_dates, noted, shown
from railpull._ledger.state import State, all_tracks, mark_key
from railpull._model.errors import InputError
from railpull._model.messages import Option
from railpull._model.names import counted, first_few, strip_controls, suggestion
from railpull._model.validation import as_day, instance
from railpull._model.yard import Car, Notice, Place, Yard, as_spelt, places, type_counts

CAR_FACTS = ("id", "type", "length", "since", "remark")


def hold(state: State, cars: Sequence[str], reason: str, immovable: bool) -> Change:
    found = edits.find_cars(state.yard, cars)
    reason = _one_line(reason, Option("reason"))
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
    texts = {"id": car.id, "type": car.type, "remark": car.remark}
    car = replace(car, **_car_facts(state.yard, texts), since=car.since or day)
    place = Place(edits.find_track(state.yard, track).name, position)
    yard = edits.with_car_added(state.yard, car, place)
    summary = f"Added {car.id or 'a car'} ({car.type or 'type unknown'}) at {_where(place)}."
    came = [noted(car, place)]
    warnings = (*future_dates(came, day), *_new_type(state.yard, car.type))
    return Change(replace(state, yard=yard), "add", summary, {"came": came}, warnings, day)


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
    values = (f"{'number' if key == 'id' else key} {shown(value)}" for key, value in facts.items())
    summary = f"Changed {_labels(state.yard, found)}: {', '.join(values)}."
    warnings = future_dates(changed if "since" in facts else (), datetime.date.today())
    warnings += _new_type(state.yard, facts.get("type", ""))
    return Change(replace(state, yard=yard), "edit", summary, {"changed": changed}, warnings)


def date_cars(state: State, day: datetime.date) -> Change:
    found = [Place(t.name, at) for t, at, car in places(all_tracks(state.yard)) if not car.since]
    if not found:
        raise InputError("Every car has a date. To correct one, edit that car.")
    yard = edits.with_values(state.yard, found, since=day)
    changed = [noted(edits.car_at(yard, place), place, was={"since": None}) for place in found]
    summary = f"Gave {counted(len(found), 'car')} with no date the date {day}."
    warnings = future_dates(changed, datetime.date.today())
    return Change(replace(state, yard=yard), "edit", summary, {"changed": changed}, warnings)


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
    tracks = first_few(list(dict.fromkeys(place.track for place in found)))
    return Change(
        replace(state, yard=edits.without_cars(state.yard, found)),
        "remove",
        f"Removed {_labels(state.yard, found)} from {tracks}.",
        {"gone": _noted(state.yard, found)},
    )


def _one_line(text: object, what: str | Option) -> str:
    return strip_controls(" ".join(instance(text, str, what).split()))


def _new_type(yard: Yard, kind: str) -> tuple[Notice, ...]:
    """No order would ever ask for a type that is a slip of the keys."""
    known = type_counts(all_tracks(yard))
    if kind in known or not (kind and (near := suggestion(kind, known))):
        return ()
    return (Notice("new type", f"no other car is of type {kind}.{near}"),)


def _car_facts(yard: Yard, given: Mapping[str, Any]) -> dict[str, Any]:
    if not given or given.keys() - CAR_FACTS:
        raise InputError("Say what is to change: the number, type, length, date or remark.")
    facts = dict(given)
    for key in facts.keys() & {"id", "type", "remark"}:
        facts[key] = _one_line(facts[key], f"`{key}`")
    if "type" in facts:
        (facts["type"],) = as_spelt(yard, [facts["type"]]).values()
    if facts.get("since") is not None:
        facts["since"] = as_day(facts["since"], Option("since"))
    return facts


def _labels(yard: Yard, cars: Sequence[Place]) -> str:
    return first_few([edits.find_track(yard, name).label(position) for name, position in cars])


def _noted(yard: Yard, cars: Sequence[Place]) -> list[dict[str, Any]]:
    return [noted(edits.car_at(yard, place), place) for place in cars]


def _where(place: Place) -> str:
    return f"track {place.track}, position {place.position}"
