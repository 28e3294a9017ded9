"""The yards of a server: which there are, how each stands, starting one and removing one."""

from pathlib import PurePath

from fastapi import APIRouter, Response

from railpull._ledger.desk import Desk
from railpull._ledger.detect import ConflictError
from railpull._model.order import Order
from railpull._model.yard import Yard
from railpull._read.cells import limits
from railpull._read.order import whole_order
from railpull._web.answers import as_json
from railpull._web.yards import bodies, fields, starting
from railpull._web.yards.context import Server, TheServer, TheYard
from railpull._web.yards.lists import import_of
from railpull._web.yards.orders import order_view
from railpull._web.yards.yard_view import yard_view

_NO_YARD = Yard(())

router = APIRouter(prefix="/api/yards", tags=["yards"])


@router.get("")
def yards(server: TheServer) -> Response:
    """The yards, and what the page needs to know of the server."""
    return as_json(
        {
            "yards": [{"id": kept.id, "name": kept.name} for kept in server.folder.all()],
            "served": _served(server),
            "labels": fields.LABELS,
            "columns": fields.COLUMNS,
            "most_bytes": limits.FILE_BYTES,
        }
    )


def _served(server: Server) -> dict[str, object] | None:
    """The ledger or the list that the server was started with. A list may have a newer version."""
    if kept := server.folder.served:
        return {"id": kept.id, "name": kept.name, "newer": None}
    if server.defaults.yard_path is None:
        return None
    name, saved = PurePath(server.defaults.yard_path).stem, server.defaults.yard_saved()
    kept = server.folder.named(name)
    taken = kept and kept.desk.last_in_force("import")
    newer = taken and saved > taken.time.timestamp()
    flags = server.defaults.flags
    order = order_view(whole_order(None, _NO_YARD, flags) or Order({}), _NO_YARD)
    order["named"] = [{"car": car, "to": ""} for car in flags.get("take", ())]
    return {"id": kept and kept.id, "name": name, "newer": saved if newer else None, "order": order}


@router.post("")
def new_yard(body: bodies.NewYard, server: TheServer) -> Response:
    """Start a yard from a list. `settings` may also mark cars, and set costs and rules."""
    given, warnings = import_of(body, server.today(), body.tracks), list[str]()

    def fill(desk: Desk) -> None:
        notices = starting.first_entries(desk, body.request, given, body.settings or {})
        warnings.extend(fields.warnings_of(notices))

    kept = server.folder.create(body.name, body.request, fill)
    return as_json({"id": kept.id, "name": kept.name, "warnings": warnings})


@router.post("/example")
def example_yard(_: bodies.Keyed, server: TheServer) -> Response:
    """The example yard, which is made once. On its first day it has an order and a train."""
    kept = server.folder.named(starting.EXAMPLE) or server.folder.create(
        starting.EXAMPLE, "example", lambda desk: starting.fill_example(desk, server.today())
    )
    day = starting.example_day() if kept.desk.revision() == 1 else {}
    return as_json({"id": kept.id, "name": kept.name, **day})


@router.get("/{yard}")
def yard(opened: TheYard) -> Response:
    """The cars, tracks, settings and open sheets."""
    return as_json(yard_view(opened))


@router.get("/{yard}/revision")
def revision(opened: TheYard) -> Response:
    """The number of the last entry, and the day. Poll it to see the changes of others."""
    today = opened.server.today().isoformat()
    return as_json({"revision": opened.desk.revision(), "today": today})


@router.post("/{yard}/remove")
def remove_yard(body: bodies.Write, opened: TheYard) -> Response:
    """Move the ledger to `removed` in the data folder."""
    if body.revision != opened.desk.revision():
        raise ConflictError("The yard has changed in the meantime, so it was not removed.")
    opened.server.folder.remove(opened.kept)
    return as_json({"summary": f"Removed the yard {opened.kept.name}."})
