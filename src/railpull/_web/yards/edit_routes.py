"""Corrections by hand. Each is one entry in the log."""

from fastapi import APIRouter, Response

from railpull._model.errors import InputError
from railpull._model.settings import STANDING_KEYS
from railpull._model.yard import Car
from railpull._web.yards import bodies
from railpull._web.yards.context import TheYard

router = APIRouter(prefix="/api/yards/{yard}", tags=["corrections"])


@router.post("/cars/hold")
def hold(body: bodies.Hold, opened: TheYard) -> Response:
    return opened.write(body, lambda d: d.hold(body.cars, body.reason, immovable=body.immovable))


@router.post("/cars/release")
def release(body: bodies.Cars, opened: TheYard) -> Response:
    return opened.write(body, lambda desk: desk.release(body.cars))


@router.post("/cars/add")
def add(body: bodies.Add, opened: TheYard) -> Response:
    car = Car(body.type, body.id, length=body.length, since=body.since, remark=body.remark.strip())
    today = opened.server.today()
    return opened.write(body, lambda desk: desk.add(car, body.track, body.position, today=today))


@router.post("/cars/edit")
def edit(body: bodies.Edit, opened: TheYard) -> Response:
    facts = body.model_dump(exclude_unset=True, exclude={*bodies.Cars.model_fields})
    return opened.write(body, lambda desk: desk.edit(body.cars, **facts))


@router.post("/cars/date")
def date_cars(body: bodies.Dating, opened: TheYard) -> Response:
    """Give a date of arrival to all cars that have none."""
    return opened.write(body, lambda desk: desk.date_cars(body.since))


@router.post("/cars/move")
def move(body: bodies.Move, opened: TheYard) -> Response:
    return opened.write(body, lambda desk: desk.move(body.car, body.track, body.position))


@router.post("/cars/remove")
def remove(body: bodies.Cars, opened: TheYard) -> Response:
    return opened.write(body, lambda desk: desk.remove(body.cars))


@router.post("/tracks")
def set_tracks(body: bodies.TrackFacts, opened: TheYard) -> Response:
    facts = body.model_dump(exclude_unset=True, exclude={*bodies.Tracks.model_fields})
    return opened.write(body, lambda desk: desk.set_track(body.tracks, **facts))


@router.post("/tracks/only")
def keep_open(body: bodies.Tracks, opened: TheYard) -> Response:
    """Open these tracks, and close all others."""
    return opened.write(body, lambda desk: desk.keep_open(body.tracks))


@router.post("/tracks/remove")
def remove_tracks(body: bodies.Tracks, opened: TheYard) -> Response:
    return opened.write(body, lambda desk: desk.remove_track(body.tracks))


@router.post("/settings")
def set_settings(body: bodies.NewSettings, opened: TheYard) -> Response:
    if unknown := sorted(body.settings.keys() - STANDING_KEYS):
        raise InputError(f"A yard keeps no setting called {unknown[0]}. See /openapi.json.")
    return opened.write(body, lambda desk: desk.set_settings(**body.settings))


@router.post("/undo")
def undo(body: bodies.Write, opened: TheYard) -> Response:
    """Take back the last change that is in force."""
    return opened.write(body, lambda desk: desk.undo())
