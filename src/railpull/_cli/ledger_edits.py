"""The commands that correct a ledger by hand."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

import click

from railpull._cli.command import command
from railpull._cli.ledger import LEDGER, WHERE, announce, opened
from railpull._cli.options import argument, option, switch
from railpull._model.errors import InputError
from railpull._model.fields import Field
from railpull._model.messages import Option
from railpull._model.validation import as_day, wrong
from railpull._model.yard import CAR_FIELDS, TRACK_FIELDS, Car
from railpull._read.cells.source import load
from railpull._read.vocabulary import parse_flag

_CARS = click.Argument(["cars"], nargs=-1, required=True, metavar="CAR...")
_SOME_CARS = click.Argument(["cars"], nargs=-1, metavar="[CAR]...")
_TRACK = click.Option(["--track"], required=True, metavar="NAME", help="The track to stand on.")
_POSITION = option("--position", int, "N", "Counted from the head.", 1)
_SET = click.Option(
    ["--set", "cells"],
    multiple=True,
    metavar="HEADER=VALUE",
    help="A cell in one of the list's own columns. Repeatable.",
)
_VALUE_NAMES = {str: "TEXT", int: "N", float: "NUMBER", bool: "yes|no", datetime.date: "DATE"}


def _field_option(field: Field) -> click.Option:
    """Returns the flag of a field. Its value is text, which `_typed` reads."""
    name = "number" if field.name == "id" else field.name.replace("_", "-")
    value = "|".join(field.choices) or _VALUE_NAMES[field.kind]
    value += "|none" if field.default is None else ""
    return click.Option([f"--{name}", field.name], metavar=value, help=field.help)


def _typed(fields: Sequence[Field], texts: Mapping[str, str | None]) -> dict[str, Any]:
    """Returns the values of those fields whose flags were given."""
    return {
        one.name: _value(one, text) for one in fields if (text := texts.get(one.name)) is not None
    }


def _value(field: Field, text: str) -> object:
    name = Option(field.name.replace("_", "-"))
    if field.default is None and text.strip().lower() in ("none", ""):
        return None
    if field.kind is datetime.date:
        return as_day(text, name)
    if field.kind is bool:
        if not text or (answer := parse_flag(text)) is None:
            raise wrong(text, name, "Give yes or no.")
        return answer
    try:
        return text if field.kind is str else float(text)
    except ValueError:
        remedy = (
            ", or none for no limit." if field in TRACK_FIELDS and field.default is None else "."
        )
        raise wrong(text, name, "Give a number" + remedy) from None


def _cells(texts: Sequence[str]) -> dict[str, str]:
    if odd := next((text for text in texts if "=" not in text), None):
        raise wrong(odd, Option("set"), 'Write a header, "=" and the value, as in "Clean=Y".')
    return {header: value for header, _, value in (text.partition("=") for text in texts)}


@command(
    LEDGER,
    _SOME_CARS,
    option("--reason", str, "TEXT", 'Why. It is shown with the car, and "" takes it away.'),
    switch("--immovable", "The car may not even be moved."),
    *WHERE,
    settings=False,
)
def hold(ledger: str, cars: Sequence[str], reason: str | None, **more: Any) -> None:
    """Keep cars from being sent, until they are released.

    CAR is a number, TRACK/POSITION, or FIRST..LAST for a stretch of one track. Put a number with
    spaces in double quotes.
    """
    announce(opened(ledger).hold(cars, "" if reason is None else reason or None, **more))


@command(LEDGER, _SOME_CARS, *WHERE, settings=False)
def release(ledger: str, cars: Sequence[str], **more: Any) -> None:
    """Let held or immovable cars be sent again."""
    announce(opened(ledger).release(cars, **more))


# A new car's number is an argument, and its unit can be given only now.
_OF_A_NEW_CAR = [
    one for one in CAR_FIELDS if (one.editable or one.name == "unit") and one.name != "id"
]


@command(
    LEDGER,
    argument("car", required=False),
    _TRACK,
    _POSITION,
    *map(_field_option, _OF_A_NEW_CAR),
    _SET,
    settings=False,
)
def add(
    ledger: str, car: str | None, track: str, position: int, cells: Sequence[str], **texts: Any
) -> None:
    """Put one car on a track. CAR is its number, if it has one.

    With no date it has come today. For a whole train, use railpull park.
    """
    values = {"type": "", "id": car or "", **_typed(_OF_A_NEW_CAR, texts)}
    announce(opened(ledger).add(Car(**values), track, position, cells=_cells(cells)))


@command(
    LEDGER,
    _SOME_CARS,
    *(_field_option(field) for field in CAR_FIELDS if field.editable),
    _SET,
    *WHERE,
    settings=False,
)
def edit(
    ledger: str,
    cars: Sequence[str],
    cells: Sequence[str],
    where: Sequence[str],
    today: str | None,
    **texts: Any,
) -> None:
    """Correct the values of cars, or their cells in the list's own columns."""
    facts = _typed(CAR_FIELDS, texts)
    announce(opened(ledger).edit(cars, cells=_cells(cells), where=where, today=today, **facts))


@command(LEDGER, click.Argument(["since"], metavar="DATE"), settings=False)
def date(ledger: str, since: str) -> None:
    """Give a day of arrival to all cars that have none.

    Their wait then counts from DATE, which is written as 2026-03-31.
    """
    announce(opened(ledger).date_cars(since))


@command(LEDGER, _CARS, _TRACK, _POSITION, settings=False)
def move(ledger: str, cars: Sequence[str], track: str, position: int) -> None:
    """Record that cars, with their units, now stand in another place.

    FIRST..LAST is the stretch between two cars. The cars of one track keep their order.
    """
    announce(opened(ledger).move(cars, track, position))


@command(LEDGER, _CARS, settings=False)
def remove(ledger: str, cars: Sequence[str]) -> None:
    """Record that cars have left the yard without a plan."""
    announce(opened(ledger).remove(cars))


@command(
    LEDGER,
    click.Argument(["tracks"], nargs=-1, metavar="[TRACK]..."),
    *(_field_option(field) for field in TRACK_FIELDS if field.editable),
    click.Option(["--close/--open", "closed"], default=None, help="Take it out of use, or back."),
    switch("--remove", "Take an empty track out of the yard."),
    click.Option(["--tracks", "file"], metavar="FILE", help="Take all this from a list of tracks."),
    settings=False,
)
def track(
    ledger: str,
    tracks: Sequence[str],
    closed: bool | None,
    remove: bool,
    file: str | None,
    **texts: Any,
) -> None:
    """Add a track, or change its room, its rules or whether it is open.

    In TRACK, * and ? match.
    """
    facts = _typed(TRACK_FIELDS, texts) | ({} if closed is None else {"closed": closed})
    if file is not None:
        if tracks or facts or remove:
            raise InputError(
                "--tracks has its own tracks and values, so give nothing else with it."
            )
        announce(opened(ledger)._import_tracks(load(file)))
    elif remove:
        if facts:
            raise InputError("--remove takes the track away, so give no other flag with it.")
        announce(opened(ledger).remove_track(tracks))
    else:
        announce(opened(ledger).set_track(tracks, **facts))


EDITS = (hold, release, add, move, remove, edit, date, track)
