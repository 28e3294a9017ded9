"""The log: its entries, their documents, the yard after each, and the report on a period."""

from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import Field

from railpull._ledger.export import exported
from railpull._model.marking import CarFinder
from railpull._read.settings import value_of
from railpull._web.answers import as_download, as_json
from railpull._web.dependencies import EntryNumber, TheYard
from railpull._web.schemas import Number, Strict, Text
from railpull._web.views import car_groups, entry_view, entry_views, yard_view

router = APIRouter(prefix="/api/yards/{yard}", tags=["history"])

ListKind = Literal["xlsx", "csv", "json"]


class SomeCars(Strict):
    cars: list[Text] = Field(max_length=10**6, description="By number or as TRACK/POSITION.")
    entry: Number | None = Field(None, description="After which they stood so. Default: now.")


@router.get("/entries")
def entries(
    opened: TheYard, before: EntryNumber = None, count: Annotated[int, Query(ge=1, le=500)] = 50
) -> Response:
    """A page of the log, the newest first."""
    page = opened.ledger._latest(count, before)[::-1]
    return as_json({"entries": entry_views(page, opened.ledger)})


@router.get("/entries/{entry}")
def entry(
    entry: int, opened: TheYard, whole: Annotated[bool, Query(alias="all")] = False
) -> Response:
    """One entry with the cars that it concerns. Without `all`, each group lists 300 at most."""
    found = opened.ledger._entry(entry)
    groups = car_groups(found.details, None) if whole else car_groups(found.details)
    return as_json({**entry_view(found, opened.ledger), "groups": groups})


@router.get("/entries/{entry}/yard")
def yard_after(entry: int, opened: TheYard) -> Response:
    """The yard as it stood after an entry. Waits are counted up to that day."""
    ledger = opened.ledger
    found, snapshot = ledger._entry(entry), ledger._snapshot()
    rules = replace(opened.rules(snapshot), today=found.day)
    then = yard_view(ledger.yard(entry), rules, snapshot.types)
    return as_json({**then, "entry": entry_view(found, ledger)})


@router.get("/entries/{entry}/documents/{kind}", response_class=Response)
def document(
    entry: int,
    kind: Literal["html", "svg", "xlsx", "csv", "json"],
    opened: TheYard,
    language: str | None = None,
) -> Response:
    """The switch list of an entry as it was, in the language that the yard has now."""
    language = language or value_of(opened.flags(opened.ledger._snapshot()), "language")
    data = opened.ledger._stored_work(entry).document(kind, language)
    return as_download(data, f"entry-{entry}", kind)


@router.get("/export/{kind}", response_class=Response)
def export(kind: ListKind, opened: TheYard, entry: EntryNumber = None) -> Response:
    """The yard as a list, now or after an entry."""
    return as_download(exported(opened.ledger.yard(entry), f"yard.{kind}").data, "yard", kind)


@router.post("/export/{kind}", response_class=Response)
def export_cars(kind: ListKind, body: SomeCars, opened: TheYard) -> Response:
    """These cars as a list, in this order."""
    yard = opened.ledger.yard(body.entry)
    cars = dict.fromkeys(CarFinder(yard).places(body.cars))
    return as_download(exported(yard, f"cars.{kind}", cars).data, "cars", kind)


@router.get("/report/{kind}", response_class=Response)
def report(
    kind: Literal["html", "xlsx", "json"],
    opened: TheYard,
    first: Annotated[str | None, Query(alias="from")] = None,
    last: Annotated[str | None, Query(alias="to")] = None,
    by: str | None = None,
) -> Response:
    """What came, stood and went in a period. By default that is the last 30 days."""
    from railpull._report.period_report import report_document

    made = opened.ledger.report(first, last, by=by, today=opened.site.today())
    return as_download(report_document(made, kind), f"report-{made.first}-{made.last}", kind)
