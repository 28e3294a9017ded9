"""The first entries of a new yard: from a list and its settings, or from the example."""

import datetime
from dataclasses import replace
from typing import Any

from railpull._generate.example import example_files
from railpull._ledger.desk import Desk
from railpull._ledger.importing import Import
from railpull._ledger.opening import read_yard
from railpull._model.errors import InputError
from railpull._model.marking import CarFinder
from railpull._model.messages import Message, Option
from railpull._model.names import first_few
from railpull._model.outcome import with_cars
from railpull._model.settings import STANDING_KEYS
from railpull._model.yard import Notice
from railpull._read.cells.source import Source
from railpull._read.order import read_order
from railpull._read.settings import Flags
from railpull._web.yards.lists import checked
from railpull._web.yards.orders import order_view

EXAMPLE = "Example"


def first_entries(desk: Desk, request: str, given: Import, settings: Flags) -> list[Notice]:
    """A setting or a mark that cannot be kept is reported, and does not keep the yard out."""
    flags = checked(settings)
    notices = list(desk.guarded(0, request).take_in(given).warnings)
    if standing := {key: flags[key] for key in STANDING_KEYS if key in flags}:
        try:
            desk.set_settings(**standing)
        except InputError as error:
            notices += [Notice("settings", error.message), *_one_by_one(desk, standing)]
    finder = CarFinder(desk.yard())
    for mark in ("hold", "immovable"):
        if found := [car for car in flags.get(mark, ()) if finder.find(car)]:
            desk.hold(found, immovable=mark == "immovable")
        if lost := [car for car in flags.get(mark, ()) if car not in found]:
            notices.append(Notice("marks", f"These marked cars are not listed: {first_few(lost)}."))
    return notices


def _one_by_one(desk: Desk, settings: Flags) -> list[Notice]:
    refused = []
    for key, value in settings.items():
        try:
            desk.set_settings(**{key: value})
        except InputError:
            said = "{option} was not kept."
            refused.append(Notice("settings", Message(said, option=Option(key, value))))
    return refused


def fill_example(desk: Desk, today: datetime.date) -> None:
    """Its dates are moved, so that the newest car came yesterday."""
    yard = read_yard(_example("yard.csv"))
    shift = today - max(car.since for car in yard.cars if car.since) - datetime.timedelta(1)
    rows = {
        track.name: [replace(car, since=car.since and car.since + shift) for car in track.cars]
        for track in yard.tracks
    }
    listed = replace(with_cars(yard, rows), reading=yard.reading)
    desk.guarded(0, "example").take_in(Import(listed, tracks=_example("tracks.csv"), today=today))


def example_day() -> dict[str, Any]:
    order = order_view(read_order(_example("order.csv")), read_yard(_example("yard.csv")))
    return {"order": order, "train": _example("train.csv").data.decode()}


def _example(name: str) -> Source:
    return Source(f"example-{name}", example_files()[name])
