"""Files that come to a yard: a look at one, a newer list, a list of tracks, an order."""

from typing import Any

from fastapi import APIRouter, Response

from railpull._ledger.entry import Change
from railpull._ledger.importing import Import, take_in
from railpull._ledger.state import State
from railpull._model.errors import InputError
from railpull._read.cells.source import Source
from railpull._read.order import whole_order
from railpull._read.preview import Preview, preview
from railpull._read.settings import reading_of
from railpull._read.tracks import read_track_list
from railpull._read.yard import ReadOptions, read_inventory
from railpull._web.answers import as_json
from railpull._web.yards import bodies
from railpull._web.yards.context import TheServer, TheYard
from railpull._web.yards.fields import warnings_of
from railpull._web.yards.history_routes import groups_of
from railpull._web.yards.lists import checked, import_of, no_saved_work, reading_view
from railpull._web.yards.orders import order_view

router = APIRouter(prefix="/api/yards", tags=["lists"])


@router.post("/look")
def look(body: bodies.Listed) -> Response:
    """The sheets and first rows of a file, and the `kind` that its columns suggest."""
    source = no_saved_work(body.file.source())
    options = ReadOptions(**reading_of(checked(body.settings)))
    try:
        top = preview(source, options.sheet, options.encoding, options.wanted())
    except InputError:  # reading it will say why, where the choices are offered
        top = Preview([], "", [], None, [], {}, [])
    return as_json({**vars(top), "kind": _kind(source, top)})


def _kind(source: Source, top: Preview) -> str | None:
    if "track" not in top.columns:
        return None
    if "type" in top.columns:
        return "yard"
    try:
        read_track_list(source, [])
    except InputError:
        return None
    return "tracks"


@router.post("/difference")
def first_difference(body: bodies.Listed, server: TheServer) -> Response:
    """What a new yard would be like. Nothing is stored."""
    given = import_of(body, server.today())
    return as_json(_difference(take_in(State(), given), given))


@router.post("/{yard}/difference")
def difference(body: bodies.Listed, opened: TheYard) -> Response:
    """What a newer list would change, at `revision`. Nothing is stored."""
    given, revision = import_of(body, opened.server.today()), opened.desk.revision()
    return as_json({**_difference(opened.desk.preview(given), given), "revision": revision})


def _difference(change: Change, given: Import) -> dict[str, Any]:
    return {
        "summary": str(change.state.yard),
        "warnings": [
            text.replace("undo this import", "do not accept it")
            for text in warnings_of(change.warnings)
        ],
        "groups": [] if change.details["first"] else groups_of(change.details),
        "read": _how_it_was_read(change, given),
    }


def _how_it_was_read(change: Change, given: Import) -> dict[str, Any] | None:
    assert isinstance(given.listed, Source)
    closed = [track.name for track in change.state.yard.closed]
    options = ReadOptions(**reading_of({**change.state.reading, "close": closed, "only": ()}))
    try:
        reading = read_inventory(given.listed, options).yard.reading
    except InputError:  # an export, which the ledger reads without the choices that it remembers
        return None
    return reading_view(reading) if reading else None


@router.post("/{yard}/import")
def take_in_list(body: bodies.NewerList, opened: TheYard) -> Response:
    """Accept a newer list. Marks stay with their cars."""
    return opened.write(body, lambda desk: desk.take_in(import_of(body, opened.server.today())))


@router.post("/{yard}/tracks/import")
def take_in_tracks(body: bodies.TrackList, opened: TheYard) -> Response:
    """Set capacities, lengths, ends and extra costs from a list of tracks."""
    return opened.write(body, lambda desk: desk.take_in_tracks(body.file.source()))


@router.post("/{yard}/order")
def read_order(body: bodies.Listed, opened: TheYard) -> Response:
    """Read an order file into the lines that `plan` takes. Nothing is stored."""
    yard = opened.desk.yard()
    order = whole_order(no_saved_work(body.file.source()), yard, checked(body.settings))
    assert order is not None
    return as_json({**order_view(order, yard), "warnings": warnings_of(order.warnings)})
