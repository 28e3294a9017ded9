"""The day's work: propose it, print it as a sheet, and record what happened."""

from collections.abc import Iterable
from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import Field, StrictInt

from railpull._ledger import recording
from railpull._model.departures import Departures
from railpull._model.errors import InfeasibleError, InputError
from railpull._model.job import Job
from railpull._model.names import name_key
from railpull._model.order import Order, OrderLine
from railpull._model.work import Plan, Work, job_of
from railpull._model.yard import Car
from railpull._planning.job import make_job
from railpull._planning.proposing import Proposal, Snapshot, propose, with_owed
from railpull._planning.pull import fewer_steps_by_set_outs
from railpull._planning.solving import rules_of_thumb
from railpull._report import sentences
from railpull._web import uploads
from railpull._web.answers import as_json, error_answer
from railpull._web.dependencies import OpenYard, Progress, TheYard, while_wanted
from railpull._web.schemas import Names, Number, Strict, Text, Upload, Write
from railpull._web.views import View, car_view, track_views, work_view
from railpull._web.wording import in_page_words, warnings_of
from railpull._web.yard_store import Proposed

router = APIRouter(prefix="/api/yards/{yard}", tags=["work"])

_SECONDS_FOR_ADVICE = 1


class Addressed(Strict):
    to: Text = Field("", description="A track in the yard or outside it.")
    rank: Number | None = Field(None, description="A lower rank ends nearer the head.")


class TypeLine(Addressed):
    type: Text
    quantity: Annotated[StrictInt, Field(ge=0, le=10**6)]
    where: list[Text] = Field([], max_length=100, description="Conditions such as Owner=Agri*.")

    def order_line(self) -> OrderLine:
        return OrderLine(self.type, self.quantity, self.to, rank=self.rank, where=self.where)


class NamedCar(Addressed):
    car: Text

    def order_line(self) -> OrderLine:
        return OrderLine(car=self.car, to=self.to, rank=self.rank)


class Wanted(Strict):
    lines: list[TypeLine] = Field([], max_length=1000)
    named: list[NamedCar] = Field([], max_length=1000)
    partial: bool = Field(False, description="If cars are short, send as many as possible.")
    owed: bool = Field(False, description="Add what the ledger owes.")

    def order(self, snapshot: Snapshot) -> Order:
        lines = [line.order_line() for line in self.lines if line.quantity]
        order = Order.of([*lines, *(car.order_line() for car in self.named)])
        return with_owed(order, snapshot) if self.owed else order


class Print(Write):
    proposal: Text = Field(description="From the answer that showed the work.")


class Took(Strict):
    car: Text
    to: Text = ""


class Put(Strict):
    cars: Names
    track: Text


class Happened(Strict):
    left: Names = Field([], description="The cars that stayed where they were.")
    took: list[Took] = Field([], max_length=1000, description="Those that went unplanned.")
    put: list[Put] = Field([], max_length=1000, description="Those at the head of another track.")
    despite_changes: bool = Field(False, description="Record it though the yard has changed.")

    def done(self, opened: OpenYard) -> recording.Done:
        took = [((one.car,), one.to) for one in self.took]
        put = [(tuple(one.cars), one.track) for one in self.put]
        departures = Departures.of(self.left, took, put)
        return recording.Done(opened.site.today(), departures, self.despite_changes)


class Done(Happened, Write):
    pass


@router.post("/plan")
async def plan(body: Wanted, opened: TheYard, request: Request) -> Response:
    """Propose the cheapest pull, or a shift. Nothing is stored."""

    def work(progress: Progress) -> Response:
        snapshot = opened.ledger._snapshot()
        order, flags = body.order(snapshot), dict(opened.flags(snapshot))
        if body.partial:
            flags["partial"] = True
        try:
            proposal = propose(snapshot, order, flags, progress)
        except InfeasibleError as error:
            if not error.shortages:
                raise
            job = make_job(snapshot.yard, order, rules=opened.rules(snapshot))
            return error_answer(request, error, **_shortages(error, job, body))
        advice = _advice(proposal.work, opened, flags["time-limit"])
        return as_json(_proposal_view(proposal, opened, snapshot) | advice)

    return await while_wanted(request, work)


def _shortages(error: InfeasibleError, job: Job, body: Wanted) -> View:
    """Counts the order as a whole. Each reason comes with its line, to be shown beside that."""
    wanted = sum(line.quantity for line in job.lines)
    able = wanted - sum(short.wanted - short.available for short in error.shortages)
    at = {name_key(it.order_line().name): at for at, it in enumerate(body.lines) if it.quantity}
    return {
        "message": f"{able} of the {wanted} ordered cars can be sent."
        if able
        else "No ordered car can go.",
        "shortages": [
            short._asdict()
            | {"reason": in_page_words(short.reason), "line": at.get(name_key(short.type))}
            for short in error.shortages
        ],
    }


def _advice(work: Work, opened: OpenYard, time_limit: float) -> View:
    if not isinstance(work, Plan) or "set-out-cost" in opened.site.fixed():
        return {}
    if (parted := fewer_steps_by_set_outs(work, min(time_limit, _SECONDS_FOR_ADVICE))) is None:
        return {}
    text = in_page_words(sentences.set_out_advice(work, parted))
    return {"advice": {"text": text, "settings": {"set-out-cost": parted.costs.set_out}}}


@router.post("/park")
def park(body: Upload, opened: TheYard, request: Request) -> Response:
    """Read an arriving train, and propose where it goes. Nothing is stored."""
    snapshot, today = opened.ledger._snapshot(), opened.site.today()
    arriving = uploads.train_in(body, snapshot)

    def train_view(cars: Iterable[Car]) -> View:
        assert arriving.reading
        views = [car_view(car, today) for car in cars]
        return {"cars": views, **uploads.reading_view(arriving.reading, is_train=True)}

    try:
        proposal = propose(snapshot, arriving, opened.flags(snapshot))
    except (InputError, InfeasibleError) as error:
        return error_answer(request, error, train=train_view(arriving.cars))
    assert proposal.work.train
    train = train_view(proposal.work.train.cars)
    return as_json(_proposal_view(proposal, opened, snapshot) | {"train": train})


def _proposal_view(proposal: Proposal, opened: OpenYard, snapshot: Snapshot) -> View:
    proposed = Proposed(opened.stored.id, snapshot.revision, snapshot.mark, proposal.work)
    return {
        **work_view(proposal.work, opened.site.today()),
        "proposal": opened.site.proposals.add(proposed),
        "revision": snapshot.revision,
        "mark": snapshot.mark,
        "warnings": warnings_of(proposal.warnings),
    }


@router.get("/proposals/{proposal}/rules-of-thumb")
def compare(proposal: str, revision: int, opened: TheYard) -> Response:
    """How the rules of thumb would pull the same order."""
    best = opened.site.proposals.get(proposal, opened.stored.id, revision).work
    if not isinstance(best, Plan) or best.kind != "pull":
        raise InputError("Rules of thumb are for pulls. Give the proposal of a pull.")
    rivals = rules_of_thumb(job_of(best), opened.site.defaults.time_limit).items()
    return as_json(
        {"rules": [[sentences.RULE_NAMES[n], sentences.saving(best, p)] for n, p in rivals]}
    )


@router.post("/sheets")
def issue_sheet(body: Print, opened: TheYard) -> Response:
    """Keep a proposal under the next number. One order and one train may be open at a time."""
    if earlier := opened.ledger._answered(body.request):  # its proposal may be forgotten by now
        return opened.answer(earlier)
    proposed = opened.site.proposals.get(body.proposal, opened.stored.id, body.revision)
    as_planned = body.model_copy(update={"mark": proposed.mark})
    return opened.write(as_planned, lambda ledger: ledger._issue_sheet(proposed.work))


@router.post("/sheets/{sheet}/outcome")
def outcome(sheet: int, body: Happened, opened: TheYard) -> Response:
    """What `done` would record, with the tracks that change. Nothing is stored."""
    snapshot = opened.ledger._snapshot()
    change, rules = opened.ledger._preview_sheet(sheet, body.done(opened)), opened.rules(snapshot)
    before, after = {track.name: track for track in snapshot.yard.all_tracks}, change.state.yard
    changed = [track for track in after.all_tracks if track != before.get(track.name)]
    return as_json(
        {
            "summary": change.summary,
            "warnings": warnings_of(change.warnings),
            "tracks": track_views(changed, after, rules),
        }
    )


@router.post("/sheets/{sheet}/done")
def finish_sheet(sheet: int, body: Done, opened: TheYard) -> Response:
    """Record the sheet as the crew has worked it."""
    return opened.write(body, lambda ledger: ledger._finish_sheet(sheet, body.done(opened)))


@router.post("/sheets/{sheet}/cancel")
def cancel_sheet(sheet: int, body: Write, opened: TheYard) -> Response:
    """Withdraw a sheet that will not be worked."""
    return opened.write(body, lambda ledger: ledger._cancel_sheet(sheet))
