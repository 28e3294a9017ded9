"""Questions about the cars of a yard: where some stand, and how many could serve an order line."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field

from railpull._model.conditions import Condition, parse_joined
from railpull._model.errors import InputError
from railpull._model.marking import CarFinder
from railpull._model.names import car_key, name_key, natural_key
from railpull._model.order import OrderLine
from railpull._model.yard import Car, Place, Yard, places
from railpull._read.columns import Columns, own_headers
from railpull._web.answers import as_json
from railpull._web.dependencies import EntryNumber, TheYard
from railpull._web.schemas import Strict, Text
from railpull._web.views import View, available
from railpull._web.wording import in_page_words

router = APIRouter(prefix="/api/yards/{yard}", tags=["search"])

_MOST_VALUES = 200  # of one column


class Choice(Strict):
    type: Text
    where: list[Text] = Field([], max_length=100)


class Choices(Strict):
    lines: list[Choice] = Field(max_length=200)
    values: bool = Field(False, description="Also list what such cars have in the list's columns.")


@router.get("/find")
def find(
    opened: TheYard, q: Annotated[str, Query(max_length=300)], entry: EntryNumber = None
) -> Response:
    """The cars and tracks that contain a text, or the cars that meet conditions."""
    yard, text = opened.ledger.yard(entry), q.strip()
    if conditions := _conditions_in(text):
        return as_json(_meeting(yard, conditions, opened.site.today()))
    standing = places(yard.all_tracks) if text else ()
    cars = [Place(track.name, at) for track, at, car in standing if _has_text(car, text)]
    tracks = [t.name for t in yard.all_tracks if text and name_key(text) in name_key(t.name)]
    note = ""
    if text and not (cars or tracks):
        note = opened.ledger._whereabouts(text) if entry is None else ""
        note = note or f"Nothing in the yard has “{text}”.{CarFinder(yard).suggestion(text)}"
    return as_json(_found(cars, tracks, note))


def _found(cars: Sequence[Place], tracks: Sequence[str] = (), note: str = "") -> View:
    in_order = sorted(cars, key=lambda place: (natural_key(place.track), place.position))
    return {"cars": [place._asdict() for place in in_order], "tracks": tracks, "note": note}


def _conditions_in(text: str) -> tuple[Condition, ...]:
    try:
        return parse_joined(text, "The search")
    except InputError:
        return ()


def _meeting(yard: Yard, conditions: Sequence[Condition], today: datetime.date) -> View:
    """A condition may be only half typed, so its first fault is a note and no error."""
    try:
        cars = Columns(yard, today, yard.all_tracks).select(conditions)
    except InputError as error:
        return _found([], note=in_page_words(error.message).splitlines()[0])
    note = "" if cars else f"No car meets {' and '.join(map(str, conditions))}."
    return _found(list(cars), note=note)


def _has_text(car: Car, text: str) -> bool:
    """A number is found by any part of it, and in any spelling of the whole."""
    if (part := _letters_and_digits(text)) and (
        part in _letters_and_digits(car.id) or car_key(text) == car_key(car.id)
    ):
        return True
    cells = [car.type, car.unit, car.reason, car.remark, str(car.since or "")]
    cells += [cell for _, cell in car.other]
    wanted = name_key(text)
    return any(wanted in name_key(cell) for cell in cells if cell)


def _letters_and_digits(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


@router.get("/values")
def values(column: str, opened: TheYard) -> Response:
    """The distinct cells of a column in ascending order, by which a table can be sorted."""
    yard = opened.ledger.yard()
    columns = Columns(yard, opened.site.today(), yard.all_tracks)
    return as_json({"values": columns.ascending(column)})


@router.post("/supply")
def supply(body: Choices, opened: TheYard) -> Response:
    """How many cars could serve each line, taken by itself."""
    snapshot = opened.ledger._snapshot()
    yard, rules, views = snapshot.yard, opened.rules(snapshot), []
    for choice in body.lines:
        line = OrderLine(choice.type, where=choice.where)
        view: View = {"available": available(yard, line, rules)}
        if body.values:
            view["columns"] = list(_values_of(yard, line.type, opened.site.today()))
        views.append(view)
    return as_json({"lines": views})


def _values_of(yard: Yard, pattern: str, today: datetime.date) -> Iterator[View]:
    """Yields each of the list's own columns, with the commonest values of cars of these types."""
    columns = Columns(yard, today)
    cars = sorted(columns.meeting(Condition("type", "=", pattern)))
    for header in own_headers(yard):
        by_place = columns.cells(header)
        if any(cells := [by_place[place] for place in cars]):
            offered = list(_choices_among(header, cells))
            unlisted = len(cells) - sum(choice["count"] for choice in offered)
            yield {"column": header, "values": offered, "unlisted": unlisted}


def _choices_among(header: str, cells: Sequence[str]) -> Iterator[View]:
    """A value that cannot be written as a condition, such as "<5", is not offered."""
    spellings = {name_key(cell): cell for cell in reversed(cells)}
    counts = Counter(spellings[name_key(cell)] for cell in cells)
    for value in sorted(dict(counts.most_common(_MOST_VALUES)), key=natural_key):
        condition = Condition(header, "=", value)
        if _conditions_in(str(condition)) == (condition,):
            yield {"value": value, "condition": str(condition), "count": counts[value]}
