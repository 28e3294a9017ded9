"""Corrections by hand. Each is one entry in the log."""

import datetime
from collections.abc import Iterable
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field, create_model

from railpull._model import fields
from railpull._model.errors import InputError
from railpull._model.settings import STANDING_KEYS
from railpull._model.yard import Car
from railpull._web.dependencies import TheYard
from railpull._web.schemas import Names, Number, Text, Write
from railpull._web.wording import CAR_FORM, TRACK_FORM

router = APIRouter(prefix="/api/yards/{yard}", tags=["corrections"])


def _model_of(name: str, form: Iterable[fields.Field]) -> Any:
    """Makes the part of a body that has the fields of a form. Each may be left out, or null."""

    def declared(field: fields.Field) -> Any:
        kind: Any = {str: Text, int: Number}.get(field.kind, field.kind)
        kind = Literal[field.choices] if field.choices else kind
        return kind | None, Field(None, description=field.help)

    return create_model(name, **{field.name: declared(field) for field in form})


def _given(body: BaseModel, form: Iterable[fields.Field]) -> dict[str, Any]:
    """Returns the fields that the request names. Null stands for the default."""
    named = (field for field in form if field.name in body.model_fields_set)
    values = {field: getattr(body, field.name) for field in named}
    return {field.name: field.default if it is None else it for field, it in values.items()}


class Cars(Write):
    cars: Names = Field(
        description="By number or as TRACK/POSITION, and FIRST..LAST for a stretch."
    )


class Hold(Cars):
    reason: Text | None = Field(None, description="If left out, it stays. Blank or null clears it.")
    immovable: bool = False


class Placed(Write):
    track: Text
    position: Number = 1


class Move(Placed):
    car: Text | None = None
    cars: Names = Field([], description="In place of `car`, or behind it.")


class CarFacts(_model_of("CarFields", CAR_FORM)):  # type: ignore[misc]
    other: dict[Text, Text] = Field(
        {}, max_length=500, description="The list's own columns, by header. Blank clears a cell."
    )


class Add(Placed, CarFacts):
    pass


class Edit(Cars, CarFacts):
    """Only the facts that are given change."""


class Dating(Write):
    since: datetime.date


class Tracks(Write):
    tracks: Names


class TrackFacts(Tracks, _model_of("TrackFields", TRACK_FORM)):  # type: ignore[misc]
    """Only the facts that are given change. A new name adds a track."""

    new: bool = Field(False, description="Refuse a name that the yard has already.")


class NewSettings(Write):
    settings: Annotated[dict[Text, Any], Field(description="By key. null unsets one.")]


@router.post("/cars/hold")
def hold(body: Hold, opened: TheYard) -> Response:
    # To the ledger, a blank reason leaves the old one and None takes it away.
    reason: str | None = ""
    if "reason" in body.model_fields_set:
        reason = (body.reason or "").strip() or None
    return opened.write(body, lambda it: it.hold(body.cars, reason, immovable=body.immovable))


@router.post("/cars/release")
def release(body: Cars, opened: TheYard) -> Response:
    return opened.write(body, lambda ledger: ledger.release(body.cars))


@router.post("/cars/add")
def add(body: Add, opened: TheYard) -> Response:
    car, today = Car(**{"type": "", **_given(body, CAR_FORM)}), opened.site.today()
    return opened.write(
        body,
        lambda ledger: ledger.add(car, body.track, body.position, today=today, cells=body.other),
    )


@router.post("/cars/edit")
def edit(body: Edit, opened: TheYard) -> Response:
    facts = _given(body, CAR_FORM)
    return opened.write(body, lambda ledger: ledger.edit(body.cars, cells=body.other, **facts))


@router.post("/cars/date")
def date_cars(body: Dating, opened: TheYard) -> Response:
    """Give a date of arrival to all cars that have none."""
    return opened.write(body, lambda ledger: ledger.date_cars(body.since))


@router.post("/cars/move")
def move(body: Move, opened: TheYard) -> Response:
    """Move a `car`, or several `cars` as one block."""
    cars = body.cars if body.car is None else [body.car, *body.cars]
    return opened.write(body, lambda ledger: ledger.move(cars, body.track, body.position))


@router.post("/cars/remove")
def remove(body: Cars, opened: TheYard) -> Response:
    return opened.write(body, lambda ledger: ledger.remove(body.cars))


@router.post("/tracks")
def set_tracks(body: TrackFacts, opened: TheYard) -> Response:
    facts = _given(body, TRACK_FORM)
    if body.new:
        return opened.write(body, lambda ledger: ledger._add_track(body.tracks, **facts))
    return opened.write(body, lambda ledger: ledger.set_track(body.tracks, **facts))


@router.post("/tracks/only")
def keep_open(body: Tracks, opened: TheYard) -> Response:
    """Open these tracks, and close all others."""
    return opened.write(body, lambda ledger: ledger._keep_open(body.tracks))


@router.post("/tracks/remove")
def remove_tracks(body: Tracks, opened: TheYard) -> Response:
    return opened.write(body, lambda ledger: ledger.remove_track(body.tracks))


@router.post("/settings")
def set_settings(body: NewSettings, opened: TheYard) -> Response:
    if unknown := sorted(body.settings.keys() - STANDING_KEYS):  # they become keywords
        raise InputError(f"A yard keeps no setting called {unknown[0]}. See /openapi.json.")
    return opened.write(body, lambda ledger: ledger.set_settings(**body.settings))


@router.post("/owed/clear")
def clear_owed(body: Write, opened: TheYard) -> Response:
    """Record that nothing is owed any more."""
    return opened.write(body, lambda ledger: ledger.clear_owed())


@router.post("/undo")
def undo(body: Write, opened: TheYard) -> Response:
    """Take back the last change that is in force."""
    return opened.write(body, lambda ledger: ledger.undo())


@router.post("/redo")
def redo(body: Write, opened: TheYard) -> Response:
    """Take back the last undo."""
    return opened.write(body, lambda ledger: ledger.redo())
