"""A recorded or printed plan, as it was."""

from typing import NamedTuple

from railpull._ledger.edits import unmarked
from railpull._ledger.entry import Entry
from railpull._ledger.log import Log
from railpull._ledger.papers import Document, audited, stored_paper, with_claims
from railpull._model.errors import InputError
from railpull._model.plan import Plan, job_of
from railpull._planning.solving import rules_of_thumb
from railpull._report.as_json import json_text
from railpull._report.documents import document
from railpull._report.imprint import Imprint
from railpull._report.lines import Work
from railpull._report.wording import known_language


class Kept(NamedTuple):
    """All that the documents of an entry are made from."""

    work: Work
    saved: Document
    imprint: Imprint


def kept_work(log: Log, number: int) -> Kept:
    """Its own steps, replayed on the yard that it was made for."""
    entry = log.entry(number)
    if (saved := log.document(number)) is None:
        raise InputError(
            f"Entry {number} is no pull and no arrival, so it has no switch list. "
            "Look up the number with railpull ledger log."
        )
    paper = stored_paper(saved)
    stayed = [f"{car['track']}/{car['position']}" for car in entry.details.get("stayed", ())]
    work = audited(paper, unmarked(log.yard(saved["ledger_entry"]), stayed), {}, {})
    return Kept(with_claims(work, saved), saved, _imprint(log, entry, saved))


def reprint(kept: Kept, kind: str, language: str | None = None) -> bytes:
    work, saved, imprint = kept
    if kind == "json":
        return json_text(saved).encode(errors="replace")
    if language is not None:
        imprint = imprint._replace(language=known_language(language))
    if kind == "xlsx" and isinstance(work, Plan) and "rules_of_thumb" in saved:
        return document(work, kind, rules_of_thumb(job_of(work)), imprint=imprint)
    return document(work, kind, imprint=imprint)


def _imprint(log: Log, entry: Entry, saved: Document) -> Imprint:
    """A numbered sheet bears the time of its print. Any other was first seen when recorded."""
    sheet = entry.details.get("sheet")
    printed = entry if sheet is None else log.entries("sheet = ?", [sheet])[0]
    types = [kind for kind, first in log.present.types.items() if first <= saved["ledger_entry"]]
    return Imprint(saved["settings"].get("language", "en"), sheet, made=printed.time, types=types)
