"""The commands that correct a ledger by hand."""

from collections.abc import Sequence
from typing import Any

import click

from railpull._cli.command import command
from railpull._cli.ledger import LEDGER, desk, report
from railpull._cli.options import argument, option, switch
from railpull._model.errors import InputError
from railpull._model.messages import Option
from railpull._model.validation import as_day, wrong
from railpull._model.yard import Car
from railpull._read.cells.source import load

_CARS = click.Argument(["cars"], nargs=-1, required=True, metavar="CAR...")
_TRACK = click.Option(["--track"], required=True, metavar="NAME", help="The track to stand on.")
_POSITION = option("--position", int, "N", "Counted from the head.", 1)


@command(
    LEDGER,
    _CARS,
    option("--reason", str, "TEXT", "Why. It is shown with the car."),
    switch("--immovable", "The car may not even be moved."),
    settings=False,
)
def hold(ledger: str, cars: Sequence[str], reason: str | None, immovable: bool) -> None:
    """Keep cars from being sent, until they are released.

    CAR is a number, or TRACK/POSITION. Put a number with spaces in double quotes.
    """
    report(desk(ledger).hold(cars, reason or "", immovable=immovable))


@command(LEDGER, _CARS, settings=False)
def release(ledger: str, cars: Sequence[str]) -> None:
    """Let held or immovable cars be sent again."""
    report(desk(ledger).release(cars))


@command(
    LEDGER,
    argument("car", required=False),
    click.Option(["--type", "kind"], required=True, metavar="TYPE", help="The car's type."),
    _TRACK,
    _POSITION,
    option("--length", float, "LENGTH", "In the unit of the other cars."),
    option("--since", str, "DATE", "The day of its arrival. Default: today."),
    option("--unit", str, "NAME", "The coupled unit that it is part of."),
    option("--remark", str, "TEXT", "What a crew should know of it."),
    settings=False,
)
def add(ledger: str, car: str | None, kind: str, track: str, position: int, **values: Any) -> None:
    """Put one car on a track. CAR is its number, if it has one.

    For a whole train, use railpull park.
    """
    values["since"] = values["since"] and as_day(values["since"], Option("since"))
    given = {key: value for key, value in values.items() if value not in (None, "")}
    report(desk(ledger).add(Car(kind, car or "", **given), track, position))


@command(
    LEDGER,
    _CARS,
    click.Option(["--number", "id"], metavar="NUMBER", help="The car's number."),
    option("--type", str, "TYPE", "The car's type."),
    option("--length", float, "LENGTH", "In the unit of the other cars."),
    option("--since", str, "DATE", "The day of its arrival."),
    option("--remark", str, "TEXT", "What a crew should know of it."),
    settings=False,
)
def edit(ledger: str, cars: Sequence[str], **values: Any) -> None:
    """Correct the number, type, length, date or remark of cars."""
    report(desk(ledger).edit(cars, **{k: v for k, v in values.items() if v is not None}))


@command(LEDGER, click.Argument(["since"], metavar="DATE"), settings=False)
def date(ledger: str, since: str) -> None:
    """Give a day of arrival to all cars that have none.

    Their wait then counts from DATE, which is written as 2026-03-31.
    """
    report(desk(ledger).date_cars(since))


@command(LEDGER, argument("car"), _TRACK, _POSITION, settings=False)
def move(ledger: str, car: str, track: str, position: int) -> None:
    """Record that a car, with its unit, now stands in another place."""
    report(desk(ledger).move(car, track, position))


@command(LEDGER, _CARS, settings=False)
def remove(ledger: str, cars: Sequence[str]) -> None:
    """Record that cars have left the yard without a plan."""
    report(desk(ledger).remove(cars))


@command(
    LEDGER,
    click.Argument(["tracks"], nargs=-1, metavar="[TRACK]..."),
    option("--capacity", str, "N|none", "The most cars that it holds."),
    option("--length", str, "LENGTH|none", "Its usable length."),
    option("--ends", str, "head|both", "Where an engine can reach it."),
    option("--extra-cost", float, "COST", "What it costs to work it at all."),
    click.Option(["--close/--open", "closed"], default=None, help="Take it out of use, or back."),
    switch("--remove", "Take an empty track out of the yard."),
    click.Option(["--tracks", "file"], metavar="FILE", help="Take all this from a list of tracks."),
    settings=False,
)
def track(
    ledger: str, tracks: Sequence[str], remove: bool, file: str | None, **values: Any
) -> None:
    """Add a track, or change its room, its ends or whether it is open.

    In TRACK, * and ? match.
    """
    facts = {key: value for key, value in values.items() if value is not None}
    facts |= {key: _limit(facts[key], key) for key in ("capacity", "length") if key in facts}
    if file is not None:
        if tracks or facts or remove:
            raise InputError(
                "--tracks has its own tracks and values, so give nothing else with it."
            )
        report(desk(ledger).take_in_tracks(load(file)))
        return
    if remove and facts:
        raise InputError("--remove takes the track away, so give no other flag with it.")
    report(desk(ledger).remove_track(tracks) if remove else desk(ledger).set_track(tracks, **facts))


def _limit(text: str, key: str) -> float | None:
    try:
        return None if text.strip().lower() in ("none", "") else float(text)
    except ValueError:
        raise wrong(text, Option(key), "Give a number, or none for no limit.") from None
