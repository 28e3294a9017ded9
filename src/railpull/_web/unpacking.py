"""Turns a request into the library's values."""

from typing import Any, NamedTuple

from railpull._model.checks import amount
from railpull._model.errors import InputError
from railpull._model.job import Job, make_job
from railpull._model.order import Order
from railpull._model.plan import Plan
from railpull._nextday.checking import audit_saved, still_in_yard
from railpull._read.order import whole_order
from railpull._read.saved import parse_saved
from railpull._read.settings import PLANNING_KEYS, Flags, as_settings, checked_flags
from railpull._read.source import Source
from railpull._read.yard import Inventory, ReadOptions, read_inventory
from railpull._web.defaults import Defaults
from railpull._web.schemas import PlanRequest, SavedPlanRequest, YardRequest


class Given(NamedTuple):
    """The files and flags of a request, with the server's own where it leaves them out."""

    source: Source
    flags: Flags
    tracks: Source | None
    time_limit: float

    def options(self) -> ReadOptions:
        return ReadOptions(**as_settings(self.flags).reading, tracks=self.tracks)

    def inventory(self) -> Inventory:
        return read_inventory(self.source, self.options())


def unpack(request: YardRequest, defaults: Defaults) -> Given:
    source = request.yard.source() if request.yard else defaults.yard()
    if source is None:
        raise InputError('The request has no "yard", and the server was started with none.')
    own = request.settings is None
    flags = defaults.flags if request.settings is None else _flags(request.settings)
    tracks = request.tracks.source() if request.tracks else defaults.tracks() if own else None
    asked = amount(flags.get("time-limit", defaults.time_limit), "--time-limit")
    return Given(source, flags, tracks, min(asked, defaults.time_limit))


def _flags(settings: dict[str, Any]) -> Flags:
    flags = checked_flags({k: v for k, v in settings.items() if v is not None}, "settings")
    for key in flags.keys() - set(PLANNING_KEYS):
        raise InputError(f"settings: {key} has no meaning in a request. Send files as content.")
    return flags


def job_of(request: PlanRequest, given: Given) -> Job:
    yard, solving = given.inventory().yard, as_settings(given.flags).solving
    file = request.order_file.source() if request.order_file else None
    stated = request.order or file
    flags = {**given.flags, "want": []} if stated and request.settings is None else given.flags
    order = whole_order(file, yard, flags, request.order) or Order({})
    return make_job(yard, order, solving["costs"], solving["rules"], flags.get("prefer", "shallow"))


def audited(request: SavedPlanRequest, given: Given) -> tuple[Plan, Inventory, Given]:
    saved = parse_saved(request.plan, "plan")
    inventory = given._replace(flags={**saved.flags, **given.flags}).inventory()
    given = given._replace(flags={**still_in_yard(saved, inventory.yard).flags, **given.flags})
    solving = as_settings(given.flags).solving
    plan = audit_saved(saved, inventory.yard, None, solving["costs"], solving["rules"])
    return plan, inventory, given
