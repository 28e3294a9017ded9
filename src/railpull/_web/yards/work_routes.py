"""The day's work: propose a pull or a parking, fix it as a sheet, and record it as done."""

from dataclasses import replace

from fastapi import APIRouter, Request, Response

from railpull._ledger.beside_sheets import clashes, park_beside
from railpull._ledger.desk import Desk, Snapshot
from railpull._ledger.detect import ConflictError
from railpull._ledger.entry import Entry
from railpull._model.errors import InfeasibleError, InputError
from railpull._model.job import Job
from railpull._model.messages import Message, Option
from railpull._model.work import Parking, Plan, Work, job_of
from railpull._model.yard import Notice
from railpull._planning.job import make_job
from railpull._planning.pull import plan_pull
from railpull._planning.solving import rules_of_thumb
from railpull._read.settings import as_settings, rules_of
from railpull._report import sentences
from railpull._report.sentences import job_warnings
from railpull._web.answers import as_json
from railpull._web.solving import Progress, while_wanted
from railpull._web.yards import bodies
from railpull._web.yards.context import OpenYard, TheYard, recorded
from railpull._web.yards.fields import warnings_of
from railpull._web.yards.orders import order_of
from railpull._web.yards.trains import new_types, train_of
from railpull._web.yards.work_view import work_view

router = APIRouter(prefix="/api/yards/{yard}", tags=["work"])


@router.post("/plan")
async def plan(body: bodies.Order, opened: TheYard, connection: Request) -> Response:
    """Propose the cheapest pull. Nothing is stored."""

    def work(progress: Progress) -> Response:
        snapshot = opened.desk.snapshot()
        flags, most = opened.flags(snapshot), opened.server.defaults.time_limit
        solving = as_settings(flags).solving
        rules = replace(solving["rules"], partial=True) if body.partial else solving["rules"]
        job = make_job(snapshot.yard, order_of(body), solving["costs"], rules, flags["prefer"])
        seconds = min(flags.get("time-limit", most), most)
        try:
            best = plan_pull(job, flags.get("method", "auto"), seconds, progress)
        except InfeasibleError as error:
            raise _counted_as_a_whole(error, job) from None
        return _proposed(opened, snapshot, best, job_warnings(job))

    return await while_wanted(connection, work)


def _counted_as_a_whole(error: InfeasibleError, job: Job) -> InfeasibleError:
    """The reasons stand in `shortages`, for the page to show beside their lines."""
    if not error.shortages:
        return error
    wanted = sum(line.quantity for line in job.lines)
    able = wanted - sum(line.wanted - line.available for line in error.shortages)
    said = "{able} of the {wanted} ordered cars can be sent." if able else "No ordered car can go."
    return InfeasibleError(Message(said, able=able, wanted=wanted), error.shortages)


@router.post("/park")
def park(body: bodies.Listed, opened: TheYard) -> Response:
    """Propose where an arriving train goes. Nothing is stored."""
    snapshot, train = opened.desk.snapshot(), train_of(body)
    parking = park_beside(opened.desk, snapshot.yard, train, rules_of(opened.flags(snapshot)))
    notices = [*train.warnings, *new_types(train, snapshot.types), *parking.yard.warnings]
    if all(track.capacity is None and track.length is None for track in snapshot.yard.tracks):
        said = "No track has a capacity or a length, so any train fits on one. See {tracks}."
        notices.append(Notice("no room", Message(said, tracks=Option("tracks"))))
    return _proposed(opened, snapshot, parking, notices)


def _proposed(opened: OpenYard, snapshot: Snapshot, work: Work, notices: list[Notice]) -> Response:
    return as_json(
        {
            **work_view(work, opened.server.today()),
            "proposal": opened.server.proposals.add(opened.kept.id, snapshot.revision, work),
            "revision": snapshot.revision,
            "warnings": warnings_of([*notices, *clashes(opened.desk, work)]),
        }
    )


@router.get("/proposals/{proposal}/rules-of-thumb")
def compare(proposal: str, revision: int, opened: TheYard) -> Response:
    """How the rules of thumb would pull the same order."""
    best = opened.server.proposals.get(proposal, opened.kept.id, revision)
    if not isinstance(best, Plan):
        raise InputError("Rules of thumb are for pulls. Give the proposal of a pull.")
    rivals = rules_of_thumb(job_of(best)).items()
    return as_json(
        {"rules": [[sentences.RULE_NAMES[n], sentences.saving(best, p)] for n, p in rivals]}
    )


@router.post("/sheets")
def fix(body: bodies.Print, opened: TheYard) -> Response:
    """Fix a proposal under the next number. One pull and one arrival may be open at a time."""
    if earlier := opened.desk.answered(body.request):  # its proposal may be forgotten by now
        return recorded(earlier)

    def change(desk: Desk) -> Entry:
        work = opened.server.proposals.get(body.proposal, opened.kept.id, body.revision)
        if not work.steps:
            raise InputError("There is nothing to print. Order some cars that can be sent.")
        kind = "arrival" if isinstance(work, Parking) else "pull"
        for sheet in desk.open_sheets():
            if sheet.work == kind and sheet.entry.number <= body.revision:
                raise ConflictError(f"Sheet {sheet.number} is still open. Confirm or cancel it.")
        return desk.fix(work)

    return opened.write(body, change)


@router.post("/sheets/{sheet}/done")
def done(sheet: int, body: bodies.Done, opened: TheYard) -> Response:
    """Record that the crew has worked the sheet."""
    return opened.write(body, lambda desk: desk.finish(sheet, body.left, opened.server.today()))


@router.post("/sheets/{sheet}/cancel")
def cancel(sheet: int, body: bodies.Write, opened: TheYard) -> Response:
    """Withdraw a sheet that will not be worked."""
    return opened.write(body, lambda desk: desk.drop(sheet))
