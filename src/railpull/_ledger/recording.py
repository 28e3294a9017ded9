"""A pull or an arrival that has been worked, as a change. Each is recorded once."""

import contextlib
import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from railpull._ledger.detect import AlreadyRecordedError
from railpull._ledger.edits import unmarked
from railpull._ledger.entry import Change, noted
from railpull._ledger.log import Log
from railpull._ledger.owed import unmet
from railpull._ledger.papers import Document, Paper, audited, document_of, fingerprint, with_claims
from railpull._ledger.picks import (
    refuse_a_table_of_places,
    refuse_a_yard_list,
    refuse_the_last_train,
)
from railpull._ledger.state import State
from railpull._ledger.stored_settings import flags_of
from railpull._model.errors import InvalidPlanError, RailpullError
from railpull._model.messages import Message, Option, joined
from railpull._model.names import counted, first_few
from railpull._model.outcome import pulled_places
from railpull._model.steps import label
from railpull._model.validation import as_day
from railpull._model.work import Parking, Plan, Work, outcome_of
from railpull._model.yard import Place, places
from railpull._planning.parking import doubtful_dates
from railpull._read.settings import Flags
from railpull._report.sentences import price
from railpull._saved.read import is_parking


def record(log: Log, paper: Paper, left: Sequence[str], given: Flags) -> Change:
    state, day = log.state(), as_day(given.get("today", datetime.date.today()), Option("today"))
    # The day on which it was done has no bearing on which cars were overdue when it was planned.
    given = {key: value for key, value in given.items() if key != "today"}
    if paper.document is None:
        refuse_a_yard_list(state, paper.source)
    try:
        work = still_to_do(log, paper, given, left)
    except AlreadyRecordedError:
        raise
    except InvalidPlanError as error:
        raise InvalidPlanError(error.message + _what_came_between(log, paper)) from None
    if paper.document is None and isinstance(work, Plan):
        refuse_the_last_train(log, paper.source, work)
        refuse_a_table_of_places(paper.source, work)
    change = (
        _arrival(state, work, left, day) if isinstance(work, Parking) else _pull(state, work, left)
    )
    document = as_planned(log, paper, work, given)
    return replace(change, day=day, document=document, fingerprint=fingerprint(paper))


def still_to_do(log: Log, paper: Paper, given: Flags, left: Sequence[str] = ()) -> Work:
    """The work, audited on the yard as it stands.

    A car that stayed may have been held since, for the very reason that it stayed.
    """
    try:
        work = audited(paper, unmarked(log.yard(), left), flags_of(log.state()), given)
    except InvalidPlanError:
        _refuse_a_repeat(log, paper)
        raise
    _refuse_a_repeat(log, paper)
    return work


def as_planned(log: Log, paper: Paper, work: Work, given: Flags) -> Document:
    """The document to keep. It names the entry after which the yard was as its sheet shows it."""
    if paper.document and paper.made_after and paper.made_after <= log.revision:
        with contextlib.suppress(RailpullError):  # it may come from another ledger
            if paper.made_after < log.revision:
                work = audited(paper, log.yard(paper.made_after), {}, given)
            work = with_claims(work, paper.document)
    document = document_of(work)
    said = paper.document or {}
    if isinstance(rivals := said.get("rules_of_thumb"), dict):
        document["rules_of_thumb"] = rivals
    own = {**log.state().settings, **(said.get("settings") or {}), **given}
    if (language := own.get("language", "en")) != "en":
        document["settings"]["language"] = language
    return document


def _refuse_a_repeat(log: Log, paper: Paper) -> None:
    """Cars with no numbers can come to stand just as before, so that an old plan fits again.

    A new plan may then be the very same. It differs only in the entry after which it was made.
    """
    since = paper.made_after if paper.made_after and paper.made_after <= log.revision else 0
    query = "SELECT max(number) FROM in_force WHERE fingerprint = ? AND number > ?"
    if number := log.value(query, fingerprint(paper), since):
        entry = log.entry(number)
        raise AlreadyRecordedError(
            f"This {entry.kind} is already recorded, as entry {number} of "
            f"{entry.time:%Y-%m-%d %H:%M}. Nothing was changed. To correct it, undo that entry. "
            "For new work, plan again from the ledger."
        )


def _what_came_between(log: Log, paper: Paper) -> str:
    if paper.document is None:
        return (
            "\nNothing was recorded. A list of cars is taken for a pull. "
            "If it is an arriving train, save a parking with railpull park, and apply that."
        )
    since = min(paper.made_after or log.revision, log.revision)
    latest = "SELECT number FROM in_force WHERE number > ? AND kind NOT IN ('print', 'drop')"
    entries = log.entries(f"number IN ({latest} ORDER BY number DESC LIMIT 3)", [since])
    if not entries:
        return "\nNothing was recorded."
    remedy = "If the work was done before them, undo them, record it, and enter them again."
    if any(entry.kind == "hold" for entry in entries) and not is_parking(paper.document):
        said = "Name a held car with {option} if it stayed, or release it if it went."
        remedy = Message(said, option=Option("left"))
    lines = ["", "Nothing was recorded. The latest changes since it was planned:"]
    return joined("\n", [*lines, *(f"  {entry}" for entry in entries), remedy])


def _pull(state: State, plan: Plan, left: Sequence[str]) -> Change:
    sent, planned = pulled_places(plan, left), pulled_places(plan)
    cars = {Place(track.name, at): car for track, at, car in places(state.yard.tracks)}
    gone, stayed = ([p for p in cars if p in group] for group in (sent, planned - sent))
    summary = f"Pulled {counted(len(gone), 'car')} in {counted(len(plan.steps), 'step')}, "
    summary += f"cost {price(plan.cost, plan.costs)}."
    if stayed:
        labels = [f"{label(cars[place], place)} ({cars[place].type})" for place in stayed]
        summary += f" Ordered, but stayed: {first_few(labels)}."
    saved = document_of(plan)
    details = {
        **{key: saved[key] for key in ("order", "cost")},
        "steps": len(plan.steps),
        "gone": [noted(cars[place], place) for place in gone],
        "stayed": [noted(cars[place], place) for place in stayed],
        "left_over": dict(unmet(plan, stayed).quantities),
    }
    return Change(replace(state, yard=state.yard.after(plan, left)), "pull", summary, details)


def _arrival(state: State, parking: Parking, left: Sequence[str], day: datetime.date) -> Change:
    max_wait = state.settings.get("max-wait", parking.rules.max_wait)
    warnings = doubtful_dates(parking.train, day, max_wait)
    steps = parking.steps
    yard = outcome_of(parking).dated(day).applied_to(state.yard)
    came, ahead = {}, Counter[str]()
    for step in reversed(parking.set_outs):  # the last to be set stands at the head
        for in_train in step.places:
            ahead[step.track] += 1
            came[in_train.position] = Place(step.track, ahead[step.track])
    cars = [noted(yard.track(p.track).cars[p.position - 1], p) for _, p in sorted(came.items())]
    tracks = first_few(list(dict.fromkeys(car["track"] for car in cars)))
    summary = f"Parked {counted(len(cars), 'car')} on {tracks}, in {counted(len(steps), 'step')}."
    details = {"steps": len(steps), "set_outs": len(parking.set_outs), "came": cars}
    return Change(replace(state, yard=yard), "arrival", summary, details, tuple(warnings))
