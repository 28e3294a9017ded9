"""One revision of a yard, with all that the page shows of it."""

import datetime
from dataclasses import replace
from typing import Any

from railpull._ledger.desk import Desk, Snapshot
from railpull._ledger.owed import left_over
from railpull._ledger.sheets import Sheet
from railpull._model.names import natural_key
from railpull._model.rules import Rules, is_overdue
from railpull._model.work import Plan
from railpull._model.yard import Track, Yard
from railpull._read.settings import rules_of
from railpull._report.legend import legend
from railpull._web.views import available
from railpull._web.yards.context import OpenYard, entry_view
from railpull._web.yards.fields import in_page_words
from railpull._web.yards.orders import order_view
from railpull._web.yards.work_view import View, car_view, track_facts, work_view


def yard_view(opened: OpenYard) -> View:
    desk, today = opened.desk, opened.server.today()
    snapshot = desk.snapshot()
    yard, rules = snapshot.yard, rules_of(opened.flags(snapshot))
    tracks = [_track(track, rules, today) for track in yard.tracks]
    tracks += [_track(track, rules, today) | {"closed": True} for track in yard.closed]
    last = desk.last_in_force()
    return {
        "id": opened.kept.id,
        "name": opened.kept.name,
        "revision": snapshot.revision,
        "today": today.isoformat(),
        "summary": str(yard),
        "length_unit": yard.length_unit,
        "tracks": sorted(tracks, key=lambda track: natural_key(track["name"])),
        "types": _types(snapshot, rules),
        "settings": {**snapshot.stored, **opened.server.fixed()},
        "fixed": list(opened.server.fixed()),
        "reading": snapshot.reading,
        "sheets": [_sheet(desk, sheet, today) for sheet in desk.open_sheets()],
        "left_over": _left_over(desk, yard),
        "last": entry_view(desk.entry(snapshot.revision)),
        "undo": entry_view(last) if last and last.number > 1 else None,
    }


def _track(track: Track, rules: Rules, today: datetime.date) -> View:
    return {
        **track_facts(track),
        "first": 1,
        "cars": [
            car_view(car, today) | ({"overdue": True} if is_overdue(car, rules) else {})
            for car in track.cars
        ],
    }


def _types(snapshot: Snapshot, rules: Rules) -> list[dict[str, Any]]:
    """In the order in which the ledger first saw them, so each keeps its code and colour."""
    free = available(snapshot.yard, replace(rules, max_wait=None))
    keys = legend(snapshot.yard, snapshot.types).values()
    return [{**key._asdict(), "available": free.get(key.type, 0)} for key in keys]


def _sheet(desk: Desk, sheet: Sheet, today: datetime.date) -> View:
    work = desk.plan(sheet.entry.number)
    return {
        **work_view(work, today),
        "sheet": sheet.number,
        "printed": entry_view(sheet.entry),
        "fault": in_page_words(sheet.fault),
        "order": order_view(work.order, work.yard) if isinstance(work, Plan) else None,
    }


def _left_over(desk: Desk, yard: Yard) -> View | None:
    pull = desk.last_in_force("pull")
    if pull is None or not pull.details["left_over"]:
        return None
    plan = desk.plan(pull.number)
    assert isinstance(plan, Plan)
    return {"entry": pull.number, **order_view(left_over(plan, pull), yard)}
