"""Files that come to a yard: a look at one, a newer list, a list of tracks, an order."""

from fastapi import APIRouter, Response

from railpull._ledger.entry import Change
from railpull._ledger.export import is_export
from railpull._ledger.importing import take_in
from railpull._read.order import whole_order
from railpull._web import uploads
from railpull._web.answers import as_json
from railpull._web.dependencies import TheSite, TheYard
from railpull._web.schemas import File, Upload, Write
from railpull._web.views import View, car_groups, order_view
from railpull._web.wording import warnings_of

router = APIRouter(prefix="/api/yards", tags=["lists"])


class NewerList(Upload, Write):
    pass


class TrackList(Write):
    file: File


@router.post("/look")
def look(body: Upload) -> Response:
    """The sheets and first rows of a file, and the `kind` that its columns suggest."""
    return as_json(uploads.first_look(body))


@router.post("/text")
def text(body: Upload) -> Response:
    """The cells of a file's sheet as rows with tabs, so that they can be corrected."""
    return as_json({"text": uploads.cells_as_text(body)})


@router.post("/difference")
def first_difference(body: Upload, site: TheSite) -> Response:
    """What a new yard would be like. Nothing is stored."""
    if uploads.is_backup(body.file.source()):
        summary = str(uploads.yard_in_backup(body.file))
        return as_json({"summary": summary, "warnings": [], "groups": [], "read": None})
    change = take_in(None, uploads.import_in(body, site.today()), is_preview=True)
    return as_json(_difference(change))


@router.post("/{yard}/difference")
def difference(body: Upload, opened: TheYard) -> Response:
    """What a newer list would change, at `revision`. Nothing is stored."""
    revision, mark = opened.ledger._revision()
    change = opened.ledger._preview_import(uploads.import_in(body, opened.site.today()))
    return as_json({**_difference(change), "revision": revision, "mark": mark})


def _difference(change: Change) -> View:
    assert change.listed and change.listed.reading
    return {
        "summary": str(change.state.yard),
        "warnings": warnings_of(change.warnings),
        "groups": [] if change.details["first"] else car_groups(change.details),
        "read": uploads.reading_view(change.listed.reading),
        "reading": {} if is_export(change.listed) else dict(change.state.reading),
    }


@router.post("/{yard}/import")
def take_in_list(body: NewerList, opened: TheYard) -> Response:
    """Accept a newer list. Marks stay with their cars."""
    given = uploads.import_in(body, opened.site.today())
    return opened.write(body, lambda ledger: ledger._import(given))


@router.post("/{yard}/tracks/import")
def take_in_tracks(body: TrackList, opened: TheYard) -> Response:
    """Set the room and the rules of tracks from a list of tracks."""
    return opened.write(body, lambda ledger: ledger._import_tracks(body.file.source()))


@router.post("/{yard}/order")
def read_order(body: Upload, opened: TheYard) -> Response:
    """Read an order file into the lines that `plan` takes. Nothing is stored."""
    yard = opened.ledger.yard()
    order = whole_order(uploads.list_in(body), yard, uploads.flags_of(body))
    assert order is not None
    return as_json({**order_view(order.lines, yard), "warnings": warnings_of(order.warnings)})
