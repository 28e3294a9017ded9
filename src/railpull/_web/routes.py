"""The routes that store nothing. Each unpacks its request, and calls the library."""

import datetime
from pathlib import PurePath
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Request, Response

from railpull._generate.example import example_files
from railpull._model.departures import AS_PLANNED
from railpull._model.work import Plan, job_of
from railpull._planning.proposing import best_for
from railpull._planning.pull import plan_pull
from railpull._planning.recheck import with_bound_from
from railpull._planning.solving import rules_of_thumb
from railpull._read.cells import limits
from railpull._read.cells.source import Source
from railpull._read.order import parse_wants, whole_order
from railpull._read.preview import Preview, preview
from railpull._read.settings import as_settings
from railpull._report.documents import MEDIA_TYPES, document
from railpull._report.heading import SheetHeader
from railpull._rewrite.applying import applied
from railpull._rewrite.writers import can_be_plain, own_ending
from railpull._web import schemas, views
from railpull._web.answers import as_json
from railpull._web.defaults import Defaults
from railpull._web.solving import Progress, while_wanted
from railpull._web.unpacking import job_in, rechecked, unpack

router = APIRouter(
    prefix="/api",
    responses={
        409: {"model": schemas.Error, "description": "The order or plan does not fit the yard."},
        413: {"description": "The request is too large."},
        422: {"model": schemas.Error, "description": "Bad input."},
    },
)


async def _defaults(request: Request) -> Any:
    return request.app.state.defaults


Server = Annotated[Defaults, Depends(_defaults)]


@router.get("/start")
def start(server: Server) -> schemas.Start:
    """The yard list and settings that the server was started with."""
    yard, tracks = server.yard(), server.tracks()
    return schemas.Start(
        yard=schemas.File.of(yard) if yard else None,
        tracks=schemas.File.of(tracks) if tracks else None,
        settings={key: value for key, value in server.flags.items() if key != "want"},
        order=list(parse_wants(server.flags.get("want", ())).quantities.items()),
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
def yard(request: schemas.YardRequest, server: Server) -> Response:
    """Read a yard list, and say what was understood."""
    given = unpack(request, server)
    return as_json(views.yard_view(given.inventory().yard, given.flags))


@router.post("/preview", response_model=Preview)
def preview_yard(request: schemas.YardRequest, server: Server) -> Response:
    """Show the top of a yard list whose sheet or columns have to be chosen."""
    given = unpack(request, server)
    options = given.options()
    return as_json(vars(preview(given.source, options.sheet, options.encoding, options.wanted())))


@router.post("/order", response_model=schemas.Order)
def order(request: schemas.OrderRequest, server: Server) -> Response:
    """Read an order file."""
    given = unpack(request, server)
    read = given.inventory().yard
    ordered = whole_order(request.order_file.source(), read, {**given.flags, "want": []})
    assert ordered is not None
    return as_json(views.order_view(ordered, read))


@router.post("/plan", response_model=schemas.Plan)
async def plan(request: schemas.PlanRequest, server: Server, connection: Request) -> Response:
    """Find the cheapest pull."""

    def work(progress: Progress) -> Response:
        given = unpack(request, server)
        job = job_in(request, given)
        best = plan_pull(job, given.flags.get("method", "auto"), given.time_limit, progress)
        rivals = {} if job.is_shift else rules_of_thumb(job, given.time_limit, best.seconds)
        return as_json(views.plan_view(best, rivals))

    return await while_wanted(connection, work)


@router.post("/documents/{kind}", response_class=Response)
async def documents(
    kind: Literal["html", "svg", "xlsx", "csv", "json"],
    request: schemas.SavedPlanRequest,
    server: Server,
    connection: Request,
) -> Response:
    """Audit a plan, and give its switch list, picture, workbook, CSV or JSON."""

    def work(progress: Progress) -> bytes:
        checked, _, given = rechecked(request, server)
        plan, flags = checked.other or checked.work, {**server.flags, **given.flags}
        best = best_for(plan, {"time-limit": given.time_limit}, progress)
        header, rivals = SheetHeader(**as_settings(flags).writing), {}
        if isinstance(plan, Plan) and plan.kind == "pull":
            rivals = rules_of_thumb(job_of(plan), given.time_limit)
        return document(with_bound_from(plan, best) if best else plan, kind, rivals, header)

    headers = {"Content-Disposition": f'attachment; filename="plan.{kind}"'}
    return Response(await while_wanted(connection, work), 200, headers, MEDIA_TYPES[kind])


@router.post("/next-inventory", response_model=schemas.NextInventory)
def next_inventory(request: schemas.SavedPlanRequest, server: Server) -> Response:
    """The yard list as it stands after the pull."""
    checked, old, given = rechecked(request, server)
    ending = own_ending(old.inventory)
    if checked.work.kind == "shift" and not can_be_plain(f"list{ending}"):
        ending = ".csv"
    name = f"{PurePath(given.source.name).stem[:200]}-next{ending}"
    result = applied(old, checked, AS_PLANNED, name, datetime.date.today()).next_list
    file = schemas.File.of(Source(name, result.data)).model_dump(exclude_none=True)
    return as_json({"file": file, "warnings": views.in_flags(result.warnings)})
