"""Turns a request into the library's values."""

from dataclasses import replace
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.job import Job
from railpull._model.messages import Option
from railpull._model.order import Order, combined
from railpull._model.settings import PLANNING_KEYS
from railpull._model.validation import amount
from railpull._planning.job import make_job
from railpull._planning.recheck import Rechecked
from railpull._read.cells.source import Source
from railpull._read.order import whole_order
from railpull._read.settings import Flags, as_settings, checked_flags, reading_of
from railpull._read.yard import Inventory, ReadOptions, read_inventory
from railpull._rewrite.applying import list_for, recheck_on
from railpull._rewrite.listing import ListFile
from railpull._saved.read import parsed_work
from railpull._web.defaults import Defaults
from railpull._web.schemas import PlanRequest, SavedPlanRequest, YardRequest

_ABOUT_THE_FILE = ("column", "sheet", "encoding", "count-from", "date-order", "hold-words")


class Given(NamedTuple):
    """The files and flags of a request, with the server's own where it leaves them out."""

    source: Source
    flags: Flags
    tracks: Source | None
    time_limit: float

    def options(self) -> ReadOptions:
        return ReadOptions(**reading_of(self.flags), tracks=self.tracks)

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


def rechecked(request: SavedPlanRequest, defaults: Defaults) -> tuple[Rechecked, ListFile, Given]:
    """The request's settings win over the plan's, and those take the place of the server's."""
    saved = parsed_work(request.plan, "plan")
    if saved.kind == "arrival":
        raise InputError("plan parks an arriving train, and is no pull. Give a plan.")
    asked = request.settings or {}
    own = {**dict.fromkeys(asked), **request_flags(asked)}
    if saved.flags:
        reading = {key: value for key, value in defaults.flags.items() if key in _ABOUT_THE_FILE}
        defaults = replace(defaults, flags={**reading, **saved.flags}, tracks_path=None)
    else:
        own = {**defaults.flags, **own}
    given = unpack(request, defaults)
    saved = replace(saved, flags={key: saved.flags[key] for key in saved.flags if key not in asked})
    others = {key: value for key, value in given.flags.items() if key not in saved.flags}
    old = list_for(saved, given.source, {**reading_of(others), "tracks": given.tracks})
    return recheck_on(old, parsed_work(request.plan, "plan"), own), old, given
