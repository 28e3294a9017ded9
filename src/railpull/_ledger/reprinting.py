"""A recorded or printed plan, as it was."""

from railpull._ledger.edits import unmarked
from railpull._ledger.log import Log
from railpull._ledger.papers import Document, Work, audited, stored_paper, with_claims
from railpull._model.errors import InputError
from railpull._model.plan import Plan, job_of
from railpull._planning.solving import rules_of_thumb
from railpull._report.as_json import json_text
from railpull._report.documents import document


def saved_work(log: Log, number: int) -> tuple[Work, Document]:
    """Its own steps, replayed on the yard that it was made for."""
    entry = log.entry(number)
    if (saved := log.document(number)) is None:
        raise InputError(
            f"Entry {number} is no pull and no arrival, so it has no switch list. "
            "Look up the number with railpull ledger log."
        )
    paper = stored_paper(saved)
    stayed = [f"{car['track']}/{car['position']}" for car in entry.details.get("stayed", ())]
    work = audited(paper, unmarked(log.yard(paper.made_after or number - 1), stayed), {}, {})
    return with_claims(work, saved), saved


def reprint(work: Work, saved: Document, kind: str) -> bytes:
    if kind == "json":
        return json_text(saved).encode(errors="replace")
    if not isinstance(work, Plan):
        raise InputError("A parking is written as .json.")
    compared = "rules_of_thumb" in saved
    return document(work, kind, rules_of_thumb(job_of(work)) if compared else None)
