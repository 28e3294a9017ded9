"""The sentences that the terminal, the documents and the page have in common."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from railpull._model.job import Job
from railpull._model.names import plain, some
from railpull._model.parking import Parking
from railpull._model.plan import Plan, ordered_lines
from railpull._model.reading import Notice
from railpull._model.yard import Car, Yard, places
from railpull._report.lines import Work, delivered
from railpull._report.verdicts import effort, price, waiting
from railpull._report.wording import ENGLISH

_FLAGS = {"hold": "Held", "immovable": "Immovable"}
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


class Fact(NamedTuple):
    label: str
    text: str


def marks(car: Car) -> str:
    flags = {"held": car.hold, "immovable": car.immovable, "named": car.take}
    return ", ".join([*filter(flags.get, flags), *([f"unit {car.unit}"] if car.unit else [])])


def plan_facts(plan: Plan) -> list[Fact]:
    """What was asked for and under which rules, and what comes of it."""
    costs = plan.costs
    prices = f"{price(costs.head, costs)} for a block at the end of a track, "
    prices += f"{price(costs.block, costs)} for any other"
    prices += f", {price(costs.depth, costs)} for each car ahead" if costs.depth else ""
    order = ", ".join(f"{line.quantity} {line.name}" for line in ordered_lines(plan))
    return _given(
        ("Order", order),
        *_deliveries(plan),
        ("Waiting", waiting(plan)),
        ("Prices", prices),
        *_conditions(plan, "hold"),
    )


def parking_facts(parking: Parking) -> list[Fact]:
    train = f"{ENGLISH.total(parking.train.cars, parking.yard)}, from {parking.train.name}"
    return _given(("Train", train), *_deliveries(parking), *_conditions(parking))


def _deliveries(work: Work) -> Iterator[tuple[str, str]]:
    for track, cars in delivered(work).items():
        yield f"To {track}", ENGLISH.total([listed.car for listed in cars], work.yard)


def _conditions(work: Work, *flags: str) -> Iterator[tuple[str, str]]:
    yield "Work", f"{effort(work)}, estimated at {plain(work.rules.step_minutes)} min a step"
    yield "Lead", ENGLISH.lead_limits(work)
    yield from _restrictions(work.yard, *flags)


def _restrictions(yard: Yard, *flags: str) -> Iterator[tuple[str, str]]:
    for flag in (*flags, "immovable"):
        yield _FLAGS[flag], some(flagged(yard, flag), 8)
    yield "Closed tracks", some([track.name for track in yard.closed], 8)


def _given(*facts: tuple[str, str | None]) -> list[Fact]:
    return [Fact(label, text) for label, text in facts if text]


def flagged(yard: Yard, flag: str) -> list[str]:
    return [track.label(at) for track, at, car in places(yard.tracks) if getattr(car, flag)]


def reading_summary(yard: Yard) -> str:
    """One line, with whatever a dispatcher would notice to be wrong."""
    reading = yard.reading
    if reading is None:
        return f"{yard}."
    if reading.entry:
        return f"Read {reading.file}, as of entry {reading.entry}: {yard}."
    parts = [str(yard)]
    parts += ["no position column, so in the order of the rows"] * (
        "position" not in reading.columns
    )
    parts += ["counted from the rear"] * (reading.count_from == "rear")
    if reading.left_out:
        kinds = Counter(row.kind for row in reading.left_out).most_common()
        parts.append(
            "rows not read as cars: " + ", ".join(f"{kind} ({count:,})" for kind, count in kinds)
        )
    sheet = f", sheet {reading.sheet}" if len(reading.sheets) > 1 else ""
    return f"Read {reading.file}{sheet}: {'; '.join(parts)}."


def reading_facts(yard: Yard) -> list[Fact]:
    reading = yard.reading
    assert reading is not None
    ledger = reading.entry and f"as of entry {reading.entry}"
    separator = _SEPARATORS.get(reading.separator or "", repr(reading.separator))
    form = [
        reading.format,
        ledger or reading.encoding,
        reading.separator and f"separated by {separator}",
    ]
    columns = [f'{role} = "{header}"' for role, header in reading.columns.items()]
    order = "their positions" if "position" in reading.columns else "the order of the rows"
    facts = {
        "File": f"{reading.file} ({', '.join(filter(None, form))})",
        "Sheet": reading.sheet
        and reading.sheet + f" (of {some(reading.sheets, 8)})" * (len(reading.sheets) > 1),
        "Columns": ", ".join(columns),
        "Not used": some(reading.other_columns, 12),
        "Yard": str(yard),
        "Cars stand in": "" if ledger else f"{order}, from the {reading.count_from}",
        "Lengths in": yard.length_unit if any(car.length for car in yard.cars) else "",
    }
    return _given(*facts.items(), *_restrictions(yard, "hold"))


def folded(notices: Iterable[Notice], most: int = 3) -> list[str]:
    """The first few messages of each kind, and a count of the others."""
    by_kind: dict[str, list[str]] = {}
    for notice in dict.fromkeys(notices):
        by_kind.setdefault(notice.kind, []).append(notice.message)
    lines = []
    for kind, messages in by_kind.items():
        if len(messages) <= most + 1:
            lines += messages
        else:
            rest = f"... and {len(messages) - most:,} more like these ({kind}), {len(messages):,}"
            lines += [*messages[:most], f"{rest} in all."]
    return lines


def job_warnings(job: Job) -> list[Notice]:
    """The warnings of the yard and the order, and those that arise between them and the rules."""
    yard, found = job.yard, []
    if job.prefer == "oldest":
        undated = [t.label(at) for t, at, car in places(yard.tracks) if not car.since]
        found += [f"Cars with no date count as the newest: {some(undated)}."] * bool(undated)
    if shut := [track.label(at) for track, at, car in places(yard.closed) if car.take]:
        found.append(f"Named cars on closed tracks are not sent: {some(shut)}.")
    return [*yard.warnings, *job.order.warnings, *(Notice("rules", text) for text in found)]
