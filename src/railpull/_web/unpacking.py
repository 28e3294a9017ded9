"""Turns a request into the library's values."""

from dataclasses import replace
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.job import Job
from railpull._model.messages import Option
from railpull._model.order import Order, combined
from railpull._model.settings import PLANNING_KEYS
from railpull._model.validation import amount
from railpull._model.work import Plan
from railpull._planning.checking import audit_saved, flags_for
from railpull._planning.job import make_job
from railpull._read.cells.source import Source
from railpull._read.order import whole_order
from railpull._read.rereading import read_as_planned
from railpull._read.settings import Flags, as_settings, checked_flags, reading_of
from railpull._read.yard import Inventory, ReadOptions, read_inventory
from railpull._saved.read import parse_saved
from railpull._web.defaults import Defaults
from railpull._web.schemas import PlanRequest, SavedPlanRequest, YardRequest

_ABOUT_THE_FILE = ("column", "sheet", "encoding", "count-from", "date-order", "hold-words")


class Given(NamedTuple):
    """The files and flags of a request, with the server's own where it leaves them out."""

    source: Source
    flags: Flags
    tracks: Source | None
    time_limit: float
    read_with: ReadOptions | None = None  # where a saved plan had a say in them

    def options(self) -> ReadOptions:
        return self.read_with or ReadOptions(**reading_of(self.flags), tracks=self.tracks)

    def inventory(self) -> Inventory:
        return read_inventory(self.source, self.options())


def unpack(request: YardRequest, defaults: Defaults) -> Given:
    source = request.yard.source() if request.yard else defaults.yard()
    if source is None:
        raise InputError('The request has no "yard", and the server was started with none.')
    tracks = request.tracks.source() if request.tracks else None
    if "tracks" not in request.model_fields_set:
        tracks = defaults.tracks()
    flags = _over(defaults.flags, request.settings or {})
    asked = amount(flags.get("time-limit", defaults.time_limit), Option("time-limit"))
    return Given(source, flags, tracks, min(asked, defaults.time_limit))


def request_flags(settings: Flags) -> Flags:
    """Those that are set. None of them may name a file."""
    own = checked_flags({k: v for k, v in settings.items() if v is not None}, "settings")
    for key in own.keys() - set(PLANNING_KEYS):
        raise InputError(f"settings: {key} has no meaning in a request. Send files as content.")
    return own


def _over(standing: Flags, settings: dict[str, Any]) -> Flags:
    """A key of the request wins, and null takes the standing value away."""
    kept = {key: value for key, value in standing.items() if key not in settings}
    return {**kept, **request_flags(settings)}


def job_in(request: PlanRequest, given: Given) -> Job:
    yard, solving = given.inventory().yard, as_settings(given.flags).solving
    file = request.order_file.source() if request.order_file else None
    flags = given.flags
    if request.model_fields_set & {"order", "order_file", "destinations"}:
        flags = _over({**flags, "want": []}, request.settings or {})
    order = whole_order(file, yard, flags, request.order) or Order({})
    if request.destinations:
        order = combined([order, Order.by_destination(request.destinations)])
    return make_job(yard, order, solving["costs"], solving["rules"], flags.get("prefer", "shallow"))


def audited(request: SavedPlanRequest, defaults: Defaults) -> tuple[Plan, Inventory, Given]:
    """The request's settings win over the plan's, and those take the place of the server's."""
    saved = parse_saved(request.plan, "plan")
    if saved.flags:
        reading = {key: value for key, value in defaults.flags.items() if key in _ABOUT_THE_FILE}
        defaults = replace(defaults, flags={**reading, **saved.flags}, tracks_path=None)
    given = unpack(request, defaults)
    asked = request.settings or {}
    planned = {key: saved.flags[key] for key in saved.flags.keys() - asked.keys()}
    others = {key: value for key, value in given.flags.items() if key not in planned}
    reading = {**reading_of(others), "tracks": given.tracks}
    inventory, options = read_as_planned(given.source, planned, reading)
    given = given._replace(read_with=options)
    own = {**dict.fromkeys(request.settings or {}), **_over({}, request.settings or {})}
    standing = {} if saved.flags else defaults.flags
    solving = as_settings(flags_for(saved, {**standing, **own}, inventory.yard)).solving
    saved = replace(saved, tracks={}) if given.tracks else saved
    plan = audit_saved(saved, inventory.yard, None, solving["costs"], solving["rules"])
    return plan, inventory, given
