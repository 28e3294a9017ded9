"""The yards of a server: which there are, how each stands, starting one and removing one."""

import datetime
from dataclasses import replace
from pathlib import PurePath
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from railpull._generate.example import example_files
from railpull._ledger.entry import Entry
from railpull._ledger.importing import Import
from railpull._ledger.ledger import Ledger
from railpull._ledger.opening import read_yard
from railpull._ledger.sheets import Sheet, Withdrawn
from railpull._model.errors import InputError
from railpull._model.marking import CarFinder
from railpull._model.messages import Message, Option
from railpull._model.names import first_few
from railpull._model.order import OrderLine, line_of
from railpull._model.outcome import with_cars
from railpull._model.settings import STANDING_KEYS
from railpull._model.work import Plan, Work
from railpull._model.yard import Notice, Yard
from railpull._read.cells import limits
from railpull._read.cells.source import Source
from railpull._read.order import parse_wants, read_order
from railpull._read.settings import Flags
from railpull._web import uploads, wording
from railpull._web.access import is_local
from railpull._web.answers import as_json
from railpull._web.dependencies import Site, TheSite, TheYard
from railpull._web.schemas import File, Keyed, Text, Upload, Write
from railpull._web.views import View, entry_view, order_view, work_view, yard_view

router = APIRouter(prefix="/api/yards", tags=["yards"])

_EXAMPLE = "Example"


class NewYard(Upload, Keyed):
    name: Text
    tracks: File | None = Field(None, description="The list of tracks, with their room and rules.")


@router.get("")
def yards(site: TheSite, request: Request) -> Response:
    """The yards, and what the page needs to know of the server."""
    return as_json(
        {
            "yards": [{"id": stored.id, "name": stored.name} for stored in site.folder.all()],
            "served": _served(site),
            "labels": wording.LABELS,
            "columns": wording.COLUMNS,
            "fields": wording.forms(site.defaults.time_limit),
            "most_bytes": limits.FILE_BYTES,
            "may_set_folder": is_local(request),
        }
    )


def _served(site: Site) -> View | None:
    """Describes the ledger or the list that the server was started with."""
    if stored := site.folder.served:
        return {"id": stored.id, "name": stored.name, "newer": None}
    if site.defaults.yard_path is None:
        return None
    name, saved = PurePath(site.defaults.yard_path).stem, site.defaults.yard_saved()
    stored, flags = site.folder.named(name), site.defaults.flags
    taken = stored and stored.ledger._last_in_force("import")
    named = (OrderLine(car=car) for car in flags.get("take", ()))
    return {
        "id": stored and stored.id,
        "name": name,
        "newer": saved if taken and saved > taken.time.timestamp() else None,
        "order": order_view([*parse_wants(flags.get("want", ())).lines, *named], Yard(())),
    }


# How a yard stands


@router.get("/{yard}")
def yard(
    opened: TheYard,
    printed: Annotated[list[str] | None, Query(max_length=20)] = None,
) -> Response:
    """The cars, tracks, settings and sheets. `printed` asks what became of requests to print."""
    ledger, today, fixed = opened.ledger, opened.site.today(), opened.site.fixed()
    snapshot, (undo, redo) = ledger._snapshot(), ledger._undo_and_redo()
    return as_json(
        {
            "id": opened.stored.id,
            "name": opened.stored.name,
            "revision": snapshot.revision,
            "mark": snapshot.mark,
            "today": today.isoformat(),
            **yard_view(snapshot.yard, opened.rules(snapshot), snapshot.types),
            "settings": {**snapshot.stored, **fixed},
            "fixed": list(fixed),
            "reading": snapshot.reading,
            "sheets": [_open_sheet(ledger, sheet, today) for sheet in ledger._open_sheets()],
            "withdrawn": [_withdrawn(ledger, sheet) for sheet in ledger._withdrawn_sheets()],
            "printed": {key: _sheet_state(ledger, key) for key in printed or ()},
            "owed": order_view(snapshot.owed, snapshot.yard),
            "left_over": _left_over(ledger._last_in_force("pull"), snapshot.yard),
            "last": entry_view(ledger._entry(snapshot.revision), ledger),
            "undo": undo and entry_view(undo, ledger),
            "redo": redo and entry_view(redo, ledger),
        }
    )


def _open_sheet(ledger: Ledger, sheet: Sheet, today: datetime.date) -> View:
    work = ledger.plan(sheet.entry.number)
    return {
        **work_view(work, today),
        "sheet": sheet.number,
        "printed": entry_view(sheet.entry, ledger),
        "fault": wording.in_page_words(sheet.fault),
        "order": _order_of(work),
    }


def _withdrawn(ledger: Ledger, sheet: Withdrawn) -> View:
    work = ledger.plan(sheet.entry.number)
    return {
        "kind": "arrival" if work.train else "pull",
        "sheet": sheet.number,
        "request": sheet.request,
        "order": _order_of(work),
        "train": work.train and uploads.train_as_text(work.train, work.yard.length_unit),
    }


def _order_of(work: Work) -> View | None:
    """What is owed stays in the ledger. As a line of the next order, it could be sent twice."""
    if not isinstance(work, Plan):
        return None
    own = [line for line in work.order.lines if not line._owed]
    return order_view(own, work.yard) | {"owed": len(own) < len(work.order.lines)}


def _sheet_state(ledger: Ledger, request: str) -> str | None:
    entry = ledger._answered(request)
    return entry_view(entry, ledger)["sheet_state"] if entry else None


def _left_over(pull: Entry | None, yard: Yard) -> View | None:
    """Returns what the last pull lacked. An entry of version 1 has only the types of that."""
    if pull is None or not pull.details["left_over"]:
        return None
    lines = [OrderLine(kind, count) for kind, count in pull.details["left_over"].items() if kind]
    lines = list(map(line_of, pull.details.get("lacking", ()))) or lines
    return {"entry": pull.number, **order_view(lines, yard)}


@router.get("/{yard}/revision")
def revision(opened: TheYard) -> Response:
    """The number of the last entry, the state's mark and the day. Poll it to see changes."""
    number, mark = opened.ledger._revision()
    return as_json({"revision": number, "mark": mark, "today": opened.site.today().isoformat()})


# Starting a yard, and removing one


@router.post("")
def new_yard(body: NewYard, site: TheSite) -> Response:
    """Start a yard from a backup or a list. For a list, `settings` may also mark cars."""
    notices: list[Notice] = []

    def fill(ledger: Ledger) -> None:
        if uploads.is_backup(body.file.source()):
            notices.extend(uploads.restore_from(body.file, ledger).warnings)
            return
        given, flags = uploads.import_in(body, site.today(), body.tracks), uploads.flags_of(body)
        notices.extend(ledger._guarded(0, body.request)._import(given).warnings)
        notices.extend([*_keep_settings(ledger, flags), *_keep_marks(ledger, flags)])

    stored = site.folder.create(body.name, body.request, fill)
    return as_json({"id": stored.id, "name": stored.name, "warnings": wording.warnings_of(notices)})


def _keep_settings(ledger: Ledger, flags: Flags) -> list[Notice]:
    """A setting that is refused is reported, and keeps out neither the yard nor the others."""
    if not (standing := {key: flags[key] for key in STANDING_KEYS if key in flags}):
        return []
    try:
        ledger.set_settings(**standing)
        return []
    except InputError as error:
        notices = [Notice("settings", error.message)]
    for key, value in standing.items():
        try:
            ledger.set_settings(**{key: value})
        except InputError:
            said = Message("{option} was not kept.", option=Option(key, value))
            notices.append(Notice("settings", said))
    return notices


def _keep_marks(ledger: Ledger, flags: Flags) -> list[Notice]:
    finder, notices = CarFinder(ledger.yard()), []
    for mark in ("hold", "immovable"):
        if found := [car for car in flags.get(mark, ()) if finder.find(car)]:
            ledger.hold(found, immovable=mark == "immovable")
        if lost := [car for car in flags.get(mark, ()) if car not in found]:
            notices.append(Notice("marks", f"These marked cars are not listed: {first_few(lost)}."))
    return notices


@router.post("/example")
def example_yard(_: Keyed, site: TheSite) -> Response:
    """The example yard, which is made once. On its first day it has an order and a train."""
    stored = site.folder.named(_EXAMPLE) or site.folder.create(
        _EXAMPLE, "example", lambda ledger: _fill_example(ledger, site.today())
    )
    view: View = {"id": stored.id, "name": stored.name}
    if stored.ledger._revision()[0] == 1:
        yard = stored.ledger.yard()
        view["order"] = order_view(read_order(_example("order.csv")).lines, yard)
        view["train"] = _example("train.csv").data.decode()
    return as_json(view)


def _fill_example(ledger: Ledger, today: datetime.date) -> None:
    """The dates are moved, so that the newest car came yesterday."""
    yard = read_yard(_example("yard.csv"))
    shift = today - max(car.since for car in yard.cars if car.since) - datetime.timedelta(1)
    rows = {
        track.name: [replace(car, since=car.since and car.since + shift) for car in track.cars]
        for track in yard.tracks
    }
    listed = replace(with_cars(yard, rows), reading=yard.reading)
    given = Import(listed, tracks=_example("tracks.csv"), today=today)
    ledger._guarded(0, "example")._import(given)


def _example(name: str) -> Source:
    return Source(f"example-{name}", example_files()[name])


@router.post("/{yard}/remove")
def remove_yard(body: Write, opened: TheYard) -> Response:
    """Move the ledger to `removed` in the data folder."""
    opened.ledger._guarded(body.revision, None, body.mark)._check()
    opened.site.folder.remove(opened.stored)
    return as_json({"summary": f"Removed the yard {opened.stored.name}."})
