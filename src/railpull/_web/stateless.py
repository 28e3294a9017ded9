"""The routes that store nothing. Each request carries its files, and each answer names flags."""

import datetime
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath
from typing import Any, Literal, NamedTuple

from fastapi import APIRouter, Request, Response

from railpull._generate.example import example_files
from railpull._model.departures import AS_PLANNED
from railpull._model.errors import InputError, RailpullError
from railpull._model.marking import CarFinder
from railpull._model.messages import Option, as_flag, worded
from railpull._model.names import format_number, natural_key
from railpull._model.order import Order, combined
from railpull._model.rules import Rules
from railpull._model.validation import amount
from railpull._model.work import Plan, job_of, ordered_lines
from railpull._model.yard import Notice, Yard
from railpull._planning.proposing import Snapshot, best_for, propose
from railpull._planning.recheck import Rechecked, with_bound_from
from railpull._planning.solving import rules_of_thumb
from railpull._read.cells import limits
from railpull._read.cells.source import Source
from railpull._read.order import parse_wants, whole_order
from railpull._read.preview import Preview, preview
from railpull._read.settings import Flags, as_settings, reading_of, rules_of
from railpull._read.tables.headers import FLAGS
from railpull._read.yard import ReadOptions, read_inventory
from railpull._report import sentences
from railpull._report.documents import document
from railpull._report.heading import SheetHeader
from railpull._report.legend import legend
from railpull._report.switch_list import lines
from railpull._rewrite.applying import applied, list_for, recheck_on
from railpull._rewrite.listing import ListFile
from railpull._rewrite.writers import can_be_plain, own_ending
from railpull._saved.read import parsed_work
from railpull._saved.write import document_of, yard_document
from railpull._web import schemas
from railpull._web.answers import as_download, as_json
from railpull._web.defaults import Defaults
from railpull._web.dependencies import Progress, TheDefaults, while_wanted
from railpull._web.uploads import request_flags
from railpull._web.views import View, available_by_type, spelt_as_in, step_view

router = APIRouter(
    prefix="/api",
    responses={
        409: {"model": schemas.Error, "description": "The order or plan does not fit the yard."},
        413: {"description": "The request is too large."},
        422: {"model": schemas.Error, "description": "Bad input."},
    },
)

_ABOUT_THE_FILE = ("column", "sheet", "encoding", "count-from", "date-order", "hold-words")


@router.get("/start")
def start(defaults: TheDefaults) -> schemas.Start:
    """The yard list and settings that the server was started with."""
    yard, tracks = defaults.yard(), defaults.tracks()
    return schemas.Start(
        yard=schemas.File.of(yard) if yard else None,
        tracks=schemas.File.of(tracks) if tracks else None,
        settings={key: value for key, value in defaults.flags.items() if key != "want"},
        order=list(parse_wants(defaults.flags.get("want", ())).quantities.items()),
        most_bytes=limits.FILE_BYTES,
    )


@router.get("/example")
def example() -> schemas.Example:
    """A generated yard of 750 cars, and an order for 30 of them."""
    files = {
        name: schemas.File.of(Source(f"example-{name}", data))
        for name, data in example_files().items()
    }
    return schemas.Example(yard=files["yard.csv"], order_file=files["order.csv"])


@router.post("/yard", response_model=schemas.Yard)
def yard(request: schemas.YardRequest, defaults: TheDefaults) -> Response:
    """Read a yard list, and say what was understood."""
    given = _unpacked(request, defaults)
    return as_json(_reading_report(given.yard(), given.flags))


@router.post("/preview", response_model=Preview)
def preview_yard(request: schemas.YardRequest, defaults: TheDefaults) -> Response:
    """Show the top of a yard list whose sheet or columns have to be chosen."""
    given = _unpacked(request, defaults)
    options = given.options()
    return as_json(vars(preview(given.source, options.sheet, options.encoding, options.wanted())))


@router.post("/order", response_model=schemas.Order)
def order(request: schemas.OrderRequest, defaults: TheDefaults) -> Response:
    """Read an order file."""
    given = _unpacked(request, defaults)
    read = given.yard()
    ordered = whole_order(request.order_file.source(), read, {**given.flags, "want": []})
    assert ordered is not None
    return as_json(_order_sums(ordered, read))


@router.post("/plan", response_model=schemas.Plan)
async def plan(
    request: schemas.PlanRequest, defaults: TheDefaults, connection: Request
) -> Response:
    """Find the cheapest pull, or plan a shift."""

    def work(progress: Progress) -> Response:
        given = _unpacked(request, defaults)
        read, flags = given.yard(), {**given.flags, "time-limit": given.time_limit}
        best, warnings = propose(Snapshot(read), _order_in(request, given, read), flags, progress)
        assert isinstance(best, Plan)
        rivals = {}
        if best.kind == "pull":
            rivals = rules_of_thumb(job_of(best), given.time_limit, best.seconds)
        return as_json(_plan_report(best, rivals, warnings))

    return await while_wanted(connection, work)


@router.post("/documents/{kind}", response_class=Response)
async def documents(
    kind: Literal["html", "svg", "xlsx", "csv", "json"],
    request: schemas.SavedPlanRequest,
    defaults: TheDefaults,
    connection: Request,
) -> Response:
    """Audit a plan, and give its switch list, picture, workbook, CSV or JSON."""

    def work(progress: Progress) -> bytes:
        checked, _, given = _rechecked(request, defaults)
        plan, flags = checked.other or checked.work, {**defaults.flags, **given.flags}
        best = best_for(plan, {"time-limit": given.time_limit}, progress)
        header, rivals = SheetHeader(**as_settings(flags).writing), {}
        if isinstance(plan, Plan) and plan.kind == "pull":
            rivals = rules_of_thumb(job_of(plan), given.time_limit)
        return document(with_bound_from(plan, best) if best else plan, kind, rivals, header)

    return as_download(await while_wanted(connection, work), "plan", kind)


@router.post("/next-inventory", response_model=schemas.NextInventory)
def next_inventory(request: schemas.SavedPlanRequest, defaults: TheDefaults) -> Response:
    """The yard list as it stands after the pull."""
    checked, old, given = _rechecked(request, defaults)
    ending = own_ending(old.inventory)
    if checked.work.kind == "shift" and not can_be_plain(f"list{ending}"):
        ending = ".csv"
    name = f"{PurePath(given.source.name).stem[:200]}-next{ending}"
    result = applied(old, checked, AS_PLANNED, name, datetime.date.today()).next_list
    file = schemas.File.of(Source(name, result.data)).model_dump(exclude_none=True)
    return as_json({"file": file, "warnings": _in_flags(result.warnings)})


# Requests


class _Given(NamedTuple):
    """The files and flags of a request, with the server's own where it leaves them out."""

    source: Source
    flags: Flags
    tracks: Source | None
    time_limit: float

    def options(self) -> ReadOptions:
        return ReadOptions(**reading_of(self.flags), tracks=self.tracks)

    def yard(self) -> Yard:
        return read_inventory(self.source, self.options()).yard


def _unpacked(request: schemas.YardRequest, defaults: Defaults) -> _Given:
    source = request.yard.source() if request.yard else defaults.yard()
    if source is None:
        raise InputError('The request has no "yard", and the server was started with none.')
    tracks = request.tracks.source() if request.tracks else None
    if "tracks" not in request.model_fields_set:
        tracks = defaults.tracks()
    flags = _over(defaults.flags, request.settings or {})
    asked = amount(flags.get("time-limit", defaults.time_limit), Option("time-limit"))
    return _Given(source, flags, tracks, min(asked, defaults.time_limit))


def _over(standing: Flags, settings: dict[str, Any]) -> Flags:
    """A key of the request wins, and null takes the standing value away."""
    kept = {key: value for key, value in standing.items() if key not in settings}
    return {**kept, **request_flags(settings)}


def _order_in(request: schemas.PlanRequest, given: _Given, yard: Yard) -> Order:
    """The server's own order counts only if the request has none."""
    file, flags = request.order_file.source() if request.order_file else None, given.flags
    if request.model_fields_set & {"order", "order_file", "destinations"}:
        flags = _over({**flags, "want": []}, request.settings or {})
    order = whole_order(file, yard, flags, request.order) or Order({})
    return combined([order, Order.by_destination(request.destinations)])


def _rechecked(
    request: schemas.SavedPlanRequest, defaults: Defaults
) -> tuple[Rechecked, ListFile, _Given]:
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
    given = _unpacked(request, defaults)
    saved = replace(saved, flags={key: saved.flags[key] for key in saved.flags if key not in asked})
    others = {key: value for key, value in given.flags.items() if key not in saved.flags}
    old = list_for(saved, given.source, {**reading_of(others), "tracks": given.tracks})
    return recheck_on(old, parsed_work(request.plan, "plan"), own), old, given


# Answers


def _in_flags(notices: Iterable[Notice]) -> list[str]:
    return [worded(line, as_flag) for line in sentences.folded(notices)]


def _reading_report(yard: Yard, flags: Flags) -> View:
    finder = CarFinder(yard)
    marks = [
        {"flag": flag, "car": car, "track": place and place[0].name, "position": place and place[1]}
        for flag in FLAGS
        for car in flags.get(flag, ())
        for place in [finder.find(car)]
    ]
    try:
        free = available_by_type(yard, rules_of(flags))
    except RailpullError:
        free = available_by_type(yard, Rules())
    report = {
        "summary": str(yard),
        "facts": sentences.reading_facts(yard),
        "warnings": _in_flags(yard.warnings),
        "types": [
            {**key._asdict(), "available": free.get(kind, 0)} for kind, key in legend(yard).items()
        ],
        "track_order": sorted((t.name for t in yard.all_tracks), key=natural_key),
        "marks": marks,
    }
    return {**yard_document(yard), "report": report}


def _order_sums(order: Order, yard: Yard) -> View:
    spelt = spelt_as_in(yard)

    def part(own: Order) -> View:
        sums = Counter[str]()
        for name, quantity in own.quantities.items():
            sums[spelt(name)] += quantity
        return {"lines": list(sums.items()), "named": list(own.named)}

    destinations = {to: part(own) for to, own in order.destinations.items()}
    return {**part(order), "destinations": destinations, "warnings": _in_flags(order.warnings)}


def _plan_report(plan: Plan, rivals: sentences.HeuristicPlans, warnings: Iterable[Notice]) -> View:
    of_yard = set(plan.yard.warnings)
    report = {
        "headline": sentences.headline(plan),
        "cost": format_number(plan.cost),
        "proof": sentences.proof(plan),
        "shortfall": sentences.shortfall(plan),
        "facts": sentences.work_facts(plan),
        "savings": [
            (sentences.RULE_NAMES[n], sentences.saving(plan, p)) for n, p in rivals.items()
        ],
        "warnings": _in_flags(n for n in warnings if n not in of_yard),
        "ordered_types": [kind for line in ordered_lines(plan) for kind in line.types],
        "steps": list(map(step_view, lines(plan))),
    }
    return {**document_of(plan, rivals), "report": report}
