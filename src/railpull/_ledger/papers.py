"""A pull or a parking in the form in which it is saved, and the way back from that form."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from railpull._model.validation import PREFERENCES
from railpull._model.work import Parking, Plan, Work, job_of
from railpull._model.yard import Yard
from railpull._planning.checking import audit_picks, audit_saved, flags_for
from railpull._planning.checking_parking import audit_saved_parking
from railpull._read.cells.source import Readable, Source, load
from railpull._read.settings import Flags, as_settings, rules_of
from railpull._saved.read import is_parking, parse_parking, parse_saved, saved_document
from railpull._saved.write import parking_document, plan_document

Document = dict[str, Any]


class Paper(NamedTuple):
    """With no document, the source is a plain list of the cars that a planner picked."""

    source: Source
    document: Document | None

    @property
    def made_after(self) -> int | None:
        """The entry of a ledger after which it was planned."""
        entry = (self.document or {}).get("ledger_entry")
        return entry if type(entry) is int and entry > 0 else None


def paper_of(work: Work | Readable) -> Paper:
    if isinstance(work, Plan | Parking):
        return stored_paper(document_of(work))
    source = load(work)
    return Paper(source, saved_document(source))


def stored_paper(document: Document) -> Paper:
    return Paper(Source("the parking" if is_parking(document) else "the plan", b""), document)


def document_of(work: Work) -> Document:
    return parking_document(work) if isinstance(work, Parking) else plan_document(work)


def audited(paper: Paper, yard: Yard, stored: Flags, given: Flags) -> Work:
    """Under its own settings, and over them those given. A list of cars has the stored ones."""
    if paper.document is None:
        solving = as_settings({**stored, **given}).solving
        return audit_picks(paper.source, yard, None, solving["costs"], solving["rules"])
    if is_parking(paper.document):
        parking = parse_parking(paper.document, paper.source.name)
        return audit_saved_parking(parking, yard, rules_of({**parking.flags, **given}))
    saved = parse_saved(paper.document, paper.source.name)
    flags = flags_for(saved, given, yard)
    solving = as_settings(flags).solving
    rules = replace(solving["rules"], close=flags.get("close", ()))
    return audit_saved(saved, yard, None, solving["costs"], rules)


def with_claims(work: Work, document: Mapping[str, Any]) -> Work:
    """With what the search proved, which an audit cannot know. The yard must be the same."""
    status = "optimal" if document.get("status") == "optimal" else work.status
    if isinstance(work, Parking):
        return replace(work, status=status)
    bound, prefer = document.get("lower_bound"), document.get("settings", {}).get("prefer")
    if document.get("cost") != work.cost or not isinstance(bound, int | float):
        return work
    overdue, said = work.overdue, document.get("overdue")
    if overdue and isinstance(said, dict) and isinstance(said.get("extra_cost"), int | float):
        overdue = replace(overdue, extra_cost=said["extra_cost"])
    job = replace(job_of(work), prefer=prefer) if prefer in PREFERENCES else job_of(work)
    return replace(work, status=status, lower_bound=bound, overdue=overdue, _job=job)


def fingerprint(paper: Paper) -> str:
    """The same for the same work on the same cars, whatever else the documents say."""
    gist = (
        paper.source.data if paper.document is None else json.dumps(_gist(paper.document)).encode()
    )
    return hashlib.sha256(gist).hexdigest()[:32]


def _gist(document: Document) -> list[object]:
    def signs(cars: list[Document] | None) -> list[object]:
        return [[car.get("id"), car.get("type")] for car in cars or ()]

    if is_parking(document):
        steps = [[step.get("track"), step.get("count")] for step in document.get("steps") or ()]
        return [signs(document["train"]), steps]
    blocks = sorted(document["blocks"], key=lambda block: (block["track"], block["first"]))
    return [[b["track"], b["first"], b["last"], signs(b.get("cars"))] for b in blocks]
