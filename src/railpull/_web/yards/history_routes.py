"""The log, and the documents and exports of its entries."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response

from railpull._ledger.entry import CAR_GROUPS, Entry, shown
from railpull._ledger.export import exported
from railpull._report.documents import MEDIA_TYPES
from railpull._web.answers import as_json
from railpull._web.yards.context import TheYard, entry_view
from railpull._web.yards.fields import COLUMNS

router = APIRouter(prefix="/api/yards/{yard}", tags=["history"])

_LISTED = 300  # cars of a group

Number = Annotated[int | None, Query(ge=1, lt=2**31)]


@router.get("/entries")
def entries(
    opened: TheYard, before: Number = None, count: Annotated[int, Query(ge=1, le=500)] = 50
) -> Response:
    """A page of the log, the newest first."""
    return as_json({"entries": list(map(_line, reversed(opened.desk.latest(count, before))))})


def _line(entry: Entry) -> dict[str, Any]:
    return {
        **entry_view(entry),
        "has_cars": any(entry.details.get(key) for key in CAR_GROUPS),
        "has_sheet": entry.kind in ("print", "pull", "arrival"),
    }


@router.get("/entries/{entry}")
def entry(entry: int, opened: TheYard) -> Response:
    """One entry, with the cars that came, left, stayed, moved or changed."""
    found = opened.desk.entry(entry)
    return as_json({**_line(found), "groups": groups_of(found.details)})


@router.get("/entries/{entry}/documents/{kind}", response_class=Response)
def document(
    entry: int,
    kind: Literal["html", "svg", "xlsx", "csv", "json"],
    opened: TheYard,
    language: str | None = None,
) -> Response:
    """The switch list of a print, a pull or an arrival, as it was, in the yard's language."""
    language = language or opened.flags(opened.desk.snapshot()).get("language")
    return _download(opened.desk.reprint(entry, kind, language), f"entry-{entry}", kind)


@router.get("/export/{kind}", response_class=Response)
def export(kind: Literal["xlsx", "csv", "json"], opened: TheYard, entry: Number = None) -> Response:
    """The yard as a list, now or after an entry."""
    return _download(exported(opened.desk.yard(entry), f"yard.{kind}").data, "yard", kind)


@router.get("/backup", response_class=Response)
def backup(opened: TheYard) -> Response:
    """A checked copy of the whole ledger."""
    with tempfile.TemporaryDirectory() as folder:
        opened.desk.backup(copy := Path(folder, "backup.db"))
        return _download(copy.read_bytes(), "backup", "db")


def _download(data: bytes, name: str, kind: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}.{kind}"'}
    return Response(data, 200, headers, MEDIA_TYPES.get(kind, "application/vnd.sqlite3"))


def groups_of(details: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {"title": title, "count": len(cars), "cars": [_car(car, key) for car in cars[:_LISTED]]}
        for key, title in CAR_GROUPS.items()
        if (cars := details.get(key))
    ]


def _car(car: Mapping[str, Any], group: str) -> dict[str, str]:
    was = car.get("was", {})
    changes = (
        f"{COLUMNS.get(key, key)}: {shown(car.get(key))}, was {shown(old)}"
        for key, old in was.items()
    )
    note = f"from {_place(was)}" if group == "moved" else "; ".join(changes)
    return {"id": car["id"], "type": car["type"], "place": _place(car), "note": note}


def _place(car: Mapping[str, Any]) -> str:
    return f"{car['track']}, position {car['position']}"
