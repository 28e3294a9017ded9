"""Work that has been done, as a change. It is recorded as it happened, and only once."""

import contextlib
import datetime
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from railpull._ledger import owed
from railpull._ledger.detect import AlreadyRecordedError
from railpull._ledger.entry import Change, Noted, labels, noted, noted_as_gone
from railpull._ledger.lists import read_list
from railpull._ledger.log import Log
from railpull._ledger.state import State, state_of
from railpull._model.departures import AS_PLANNED, Departures
from railpull._model.errors import InputError, InvalidPlanError, RailpullError, screenful
from railpull._model.frozen import FrozenDict
from railpull._model.messages import Command, Message, Option, joined
from railpull._model.names import car_key, counted, first_few
from railpull._model.order import OrderLine, line_record
from railpull._model.outcome import Outcome
from railpull._model.steps import label
from railpull._model.work import Plan, Work, outcome_of
from railpull._model.yard import Notice, Place, Yard
from railpull._planning.aftermath import lacking, warnings_on
from railpull._planning.parking import cars_already_there
from railpull._planning.proposing import as_returned
from railpull._planning.recheck import Rechecked, recheck, with_claims
from railpull._read.own_documents import is_switch_list
from railpull._read.settings import Flags, arguments_of
from railpull._report.sentences import price
from railpull._saved.read import SavedWork
from railpull._saved.write import Document, document_of

_NO_FLAGS: Flags = FrozenDict()
_MOST_STATES = 50  # that are searched for the yard of work which does not name its entry


class Done(NamedTuple):
    """How work was done: on which `day`, and with which `departures` from the sheet.

    `flags` win over the work's own settings. With `despite_changes`, work that no longer fits the
    yard is recorded by the numbers of its cars.
    """

    day: datetime.date
    departures: Departures = AS_PLANNED
    despite_changes: bool = False
    flags: Flags = _NO_FLAGS


def record(log: Log, saved: SavedWork, done: Done) -> Change:
    state = log.state()
    if saved.document is None:
        _refuse_a_yard_list(state, saved)
    checked, outcome = _as_it_happened(log, saved, done)
    work, lines = checked.work, lacking(checked.work, outcome)
    if saved.document is None:
        _refuse_other_lists(log, saved, outcome_of(work))
    warnings = (*checked.warnings, *warnings_on(work, outcome, done.day), *_future_day(done.day))
    outcome = _with_former_cars(log, outcome.in_yard(state.yard)).dated(done.day)
    yard = outcome.applied_to(state.yard)
    ordered = work.order.lines if isinstance(work, Plan) else ()
    unfilled = owed.still_possible(lines, yard) if lines else []
    debts = owed.after_work(state.owed, ordered, unfilled, log.revision + 1)
    document = as_planned(log, saved, work, done.flags)
    details = _details(work, outcome, document, unfilled)
    if saved.made_after and not _made_after(log, saved):  # as when it is recorded after a restore
        details["planned_after"] = saved.made_after
    return Change(
        replace(state, yard=yard, owed=debts),
        work.kind,
        _summary(work, outcome, details),
        details,
        warnings,
        done.day,
        document,
        saved.fingerprint,
    )


def _future_day(day: datetime.date) -> Iterator[Notice]:
    if day > datetime.date.today():
        said = f"the work is dated {day}, which is still to come, so today's report lacks it. "
        yield Notice("future date", said + "If that is a slip, undo it and record it again.")


def still_to_do(
    log: Log, saved: SavedWork, flags: Flags = _NO_FLAGS, left: Sequence[str] = ()
) -> Rechecked:
    """Replays the work on the yard as it stands. Raises InvalidPlanError if it cannot be done."""
    _refuse_a_repeat(log, saved)
    return recheck(saved, log.yard(), flags, log.state().flags, left=left)


def _as_it_happened(log: Log, saved: SavedWork, done: Done) -> tuple[Rechecked, Outcome]:
    try:
        checked = still_to_do(log, saved, done.flags, done.departures.left)
    except AlreadyRecordedError:
        raise
    except InvalidPlanError as error:
        if not (done.despite_changes and saved.document):
            raise InvalidPlanError(error.message + _what_came_between(log, saved)) from None
        if (earlier := _on_its_own_yard(log, saved, done.flags)) is None:
            said = "\nNothing was recorded. It does not fit the yard as it stood earlier, either."
            raise InvalidPlanError(error.message + said) from None
        outcome = outcome_of(earlier.work, done.departures, log.yard())
        _refuse_cars_that_are_there(outcome)
        return earlier, outcome
    return checked, outcome_of(checked.work, done.departures)


def _on_its_own_yard(log: Log, saved: SavedWork, flags: Flags) -> Rechecked | None:
    for yard in _earlier_yards(log, saved):
        with contextlib.suppress(RailpullError):
            return recheck(saved, yard, flags)
    return None


def _earlier_yards(log: Log, saved: SavedWork) -> Iterator[Yard]:
    """Yields the yards that the work may have been planned on, the likeliest first.

    Work that was planned on a list, or before a restore, does not name the right entry.
    """
    if entry := _made_after(log, saved):
        yield log.yard(entry)
    for number, parts in islice(log.parts_before(), _MOST_STATES):
        if number > 1:
            yield state_of(parts).yard_as_read(log.name, number - 1)


def _made_after(log: Log, saved: SavedWork) -> int:
    """Returns the entry after which the work was planned, or 0 if this log cannot have it."""
    return saved.made_after if saved.made_after and saved.made_after <= log.revision else 0


def _refuse_cars_that_are_there(outcome: Outcome) -> None:
    if outcome.train:
        train = replace(outcome.train, cars=tuple(map(outcome.car, outcome.came)))
        if faults := cars_already_there(train, outcome.yard):
            said = "\nNothing was recorded. Remove them from the ledger, or name them in {left}."
            raise InputError(screenful(faults) + Message(said, left=Option("left")))


def _with_former_cars(log: Log, outcome: Outcome) -> Outcome:
    """Fills in cars that come back, for a parking that was planned without the ledger's help."""
    if outcome.train is None:
        return outcome
    former = log.former_cars(car.id for car in outcome.train.cars)
    cars = (as_returned(car, former.get(car_key(car.id), car)) for car in outcome.train.cars)
    return replace(outcome, train=replace(outcome.train, cars=tuple(cars)))


def as_planned(log: Log, saved: SavedWork, work: Work, flags: Flags) -> Document:
    """Returns the document to keep. It names the entry after which the yard was as on the sheet."""
    if entry := _made_after(log, saved):
        with contextlib.suppress(RailpullError):  # it may come from another ledger
            if entry < log.revision:
                work = recheck(saved, log.yard(entry), flags).work
            work = with_claims(work, saved)
    writing = arguments_of({**log.state().settings, **saved.flags, **flags}, "writing")
    document = document_of(work, writing=writing)
    if isinstance(rivals := (saved.document or {}).get("rules_of_thumb"), dict):
        document["rules_of_thumb"] = rivals
    return document


def _details(
    work: Work, outcome: Outcome, document: Document, unfilled: Sequence[OrderLine]
) -> dict[str, Any]:
    def on_the_tracks(cars: Iterable[Place]) -> list[Place]:
        order = {track.name: at for at, track in enumerate(outcome.yard.all_tracks)}
        own = (place for place in cars if not outcome.is_arriving(place))
        return sorted(own, key=lambda place: (order[place.track], place.position))

    car, went_to = outcome.car, outcome.destinations
    gone = on_the_tracks(place for row in outcome.gone.values() for place in row)
    stayed = [*on_the_tracks(outcome.stayed), *filter(outcome.is_arriving, outcome.stayed)]
    details: dict[str, Any] = {
        "steps": len(work.steps),
        "minutes": work.minutes,
        "came": [noted(car(old), new) for old, new in outcome.came.items()],
        "gone": [noted_as_gone(car(place), place, to=went_to[place]) for place in gone],
        "stayed": [noted(car(place), place) for place in stayed],
        "moved": [noted(car(old), new, was=old._asdict()) for old, new in outcome.moved.items()],
    }
    if not isinstance(work, Plan):
        return details | {"set_outs": len(work.set_outs)}
    left_over = Counter[str]()
    for line in unfilled:
        left_over[line.type] += line.quantity
    short = {"left_over": dict(left_over), "lacking": list(map(line_record, unfilled))}
    return {"order": document["order"], "cost": work.cost, **details, **short}


def _summary(work: Work, outcome: Outcome, details: dict[str, Any]) -> str:
    steps = counted(len(work.steps), "step")
    came, gone, moved = (counted(len(details[key]), "car") for key in ("came", "gone", "moved"))
    if not isinstance(work, Plan):
        tracks = first_few(list(dict.fromkeys(car["track"] for car in details["came"])))
        summary = f"Parked {came} on {tracks}, in {steps}." if tracks else "Parked no car."
    elif work.kind == "pull":
        summary = f"Pulled {gone} in {steps}, cost {price(work.cost, work.costs)}."
    else:
        summary = f"Moved {moved} in {steps}." + (f" {gone} left." if details["gone"] else "")
    if stayed := details["stayed"]:
        title = "Ordered, but stayed" if isinstance(work, Plan) else "Not parked"
        summary += f" {title}: {_with_types(stayed)}."
    if others := _unplanned(work, outcome):
        summary += f" Not as on the sheet: {first_few(others)}."
    return summary


def _with_types(cars: Sequence[Noted]) -> str:
    named = zip(labels(cars), cars, strict=True)
    return first_few([f"{name} ({car['type'] or 'type unknown'})" for name, car in named])


def _unplanned(work: Work, outcome: Outcome) -> list[str]:
    def errands(one: Outcome) -> list[str]:
        return [f"{label(one.car(at), at)} to {to}" for at, to in one.destinations.items()]

    planned = set(errands(outcome_of(work)))
    return [errand for errand in errands(outcome) if errand not in planned]


def _refuse_a_repeat(log: Log, saved: SavedWork) -> None:
    """Raises AlreadyRecordedError if an entry in force has recorded this work.

    Cars can come to stand just as before, so that an old plan fits again. A new plan may then be
    the very same, and differs only in the entry after which it was made.
    """
    since = _made_after(log, saved)
    for entry in reversed(log.entries("fingerprint = ?", [saved.fingerprint])):
        is_this_plan = entry.number > since or entry.details.get("planned_after") == since
        if is_this_plan and not entry.undone:
            raise AlreadyRecordedError(
                f"This {entry.kind} is already recorded, as entry {entry.number} of "
                f"{entry.time:%Y-%m-%d %H:%M}. Nothing was changed. To correct it, undo that "
                "entry. For new work, plan again from the ledger."
            )


def _what_came_between(log: Log, saved: SavedWork) -> str:
    if saved.document is None:
        said = "\nNothing was recorded. A list of cars is taken for a pull. "
        said += "If it is an arriving train, save a parking with {park}, and apply that."
        return Message(said, park=Command("park"))
    latest = "SELECT number FROM in_force WHERE number > ? AND kind NOT IN ('print', 'drop')"
    since = _made_after(log, saved) or log.revision
    entries = log.entries(f"number IN ({latest} ORDER BY number DESC LIMIT 3)", [since])
    said = "If the crew has worked it all the same, record it with {despite}."
    if any(entry.kind == "hold" for entry in entries) and saved.kind != "arrival":
        said = "If a held car stayed, add it to {left}. " + said
    remedy = Message(said, left=Option("left"), despite=Option("despite-changes", True))
    if not entries:
        return "\nNothing was recorded. " + remedy
    lines = ["", "Nothing was recorded. The latest changes since it was planned:"]
    return joined("\n", [*lines, *(f"  {entry}" for entry in entries), remedy])


# Any list of car numbers passes for a pull, so one that is given by mistake could empty the yard.
_IF_MEANT = Message(
    " If all those cars were really pulled, save them as a plan with {check}, and apply that.",
    check=Command("check"),
)


def _refuse_a_yard_list(state: State, picks: SavedWork) -> None:
    """Refuses a yard list with most of the cars. A planner may well copy a few of its rows."""
    listed = 0
    with contextlib.suppress(InputError):
        listed = len(read_list(state, picks.source, {}, afresh=False)[0].cars)
    if 2 * listed > len(state.yard.cars):
        said = "{file} is a yard list, not a pull. Nothing was recorded. Take in a newer list "
        said += "with {command}."
        file, command = picks.source.name, Command("ledger import")
        raise InputError(Message(said, file=file, command=command) + _IF_MEANT)


def _refuse_other_lists(log: Log, picks: SavedWork, outcome: Outcome) -> None:
    """Refuses the last train, and a plan's table that names cars by places which others took."""
    numbers = {car_key(outcome.car(place).id) for place in outcome.destinations}
    if arrival := log.last_in_force("arrival"):
        came = {car_key(car["id"]) for car in log.entry(arrival).details["came"]} - {""}
        if came and came == numbers:
            said = f"{picks.source.name} lists the train whose arrival is recorded as entry "
            raise InputError(f"{said}{arrival}. Nothing was changed." + _IF_MEANT)
    if "" in numbers and is_switch_list(picks.source):
        raise InputError(
            f"{picks.source.name} cannot tell cars with no number from those that took their "
            "places. Nothing was recorded. Give the .json file that was saved of this plan."
        )
