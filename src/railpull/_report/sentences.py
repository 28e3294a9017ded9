"""The sentences that the terminal, the documents and the page have in common."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from railpull._model.job import Job
from railpull._model.names import counted, first_few, format_number
from railpull._model.rules import Costs, is_overdue
from railpull._model.work import Parking, Plan, Staying, Work, ordered_lines
from railpull._model.yard import Car, Notice, Yard, flagged, places
from railpull._report.language import ENGLISH, Wording, whole_minutes
from railpull._report.switch_list import delivered

RULE_NAMES = {
    "naive": "first cars found",
    "lbh": "largest block first",
    "wlbh": "scarcest type first",
}
HeuristicPlans = Mapping[str, Plan | None]  # the plans of the rules of thumb

_MOST_REASONS = 4
_PROOFS = {
    "optimal": "proved optimal",
    "rule": "by the rule of thumb {method}, not proved optimal",
    "bound": "not proved optimal: no plan costs less than {bound}",
}
_PARKINGS = {
    "optimal": "{set_outs}, proved the fewest.",
    "feasible": "{set_outs}, not proved the fewest.",
}
_RIVALS = {
    "other cars": "{work}, for {cars}",
    "fewer overdue": "{work}, but it leaves {overdue} that this plan sends",
    "more steps": "{work}: this plan saves {steps}",
    "as many steps": "{work}: as many steps",
    "fewer steps": "{work}: {steps} fewer than this plan",
}


def price(cost: float, costs: Costs) -> str:
    return f"{format_number(cost)} {costs.unit}".strip()


def headline(work: Work) -> str:
    return f"{summary(work)} {proved(work)}"


def summary(work: Work) -> str:
    return f"{ENGLISH.summary(work)}."


def proved(work: Work) -> str:
    if isinstance(work, Parking):
        return _PARKINGS[work.status].format(set_outs=counted(len(work.set_outs), "set-out"))
    return f"Cost {price(work.cost, work.costs)}, {proof(work)}."


def proof(plan: Plan) -> str:
    """Of the cost. Nothing is proved of the number of steps."""
    key = "rule" if plan.method in RULE_NAMES else "bound"
    return _PROOFS["optimal" if plan.status == "optimal" else key].format(
        method=plan.method, bound=price(plan.lower_bound, plan.costs)
    )


def shortfall(plan: Plan, say: Wording = ENGLISH) -> str:
    return say("shortfall", missing=missing(plan)) if plan.shortfall else ""


def missing(plan: Plan) -> str:
    return ", ".join(f"{count} {name}" for name, count in plan.shortfall.items())


def effort(work: Work) -> str:
    return f"{counted(len(work.steps), 'step')} ({whole_minutes(work.minutes)} min)"


def saving(plan: Plan, other: Plan | None) -> str:
    """The work of the other plan, and how this one stands beside it."""
    if other is None:
        return "found no plan"
    more, left = len(other.steps) - len(plan.steps), overdue_sent(plan) - overdue_sent(other)
    if cars_sent(other) != cars_sent(plan):
        key = "other cars"
    elif left > 0:
        key = "fewer overdue"
    else:
        key = "more steps" if more > 0 else "fewer steps" if more else "as many steps"
    return _RIVALS[key].format(
        work=f"{effort(other)}, cost {price(other.cost, plan.costs)}",
        cars=counted(cars_sent(other), "car"),
        overdue=counted(left, "overdue car"),
        steps=counted(abs(more), "step"),
    )


def beside_the_best(plan: Plan, best: Plan) -> Iterator[str]:
    """What `check` says of a valid plan."""
    if plan.status == "optimal":
        among = " that sends as many overdue cars" if overdue_sent(plan) else " for this order"
        yield f"That is optimal: no plan{among} costs less."
        return
    yield f"The best plan: {headline(best)}"
    if (left := overdue_sent(best) - overdue_sent(plan)) > 0:
        yield f"It sends {counted(left, 'more overdue car')}."
    elif sends_as_many(plan, best) and best.cost < plan.cost:
        gap = f": this plan costs {plan.cost / best.cost - 1:.0%} more" if best.cost else ""
        yield f"It would save {price(plan.cost - best.cost, plan.costs)}{gap}."


def waiting(plan: Plan) -> str:
    """What the limit on waiting does to the plan. Nothing, if there is no limit."""
    if plan.overdue is None or plan.rules.max_wait is None:
        return ""
    sent, staying, extra = plan.overdue.sent, len(plan.overdue.staying), plan.overdue.extra_cost
    limit = f"more than {counted(plan.rules.max_wait, 'day')} by {plan.rules.today}"
    if not sent + staying:
        return f"No car has waited {limit}."
    said = f"Sends {sent:,} of {counted(sent + staying, 'overdue car')} ({limit})."
    if extra is None or not sent:
        return said
    more = f"{price(extra, plan.costs)} more" if extra else "no more"
    return f"{said} That costs {more} than the cheapest plan without the limit."


def reasons(staying: Iterable[Staying]) -> str:
    """As in "12 held, 3 on a closed track"."""
    counts = Counter(car.why for car in staying).most_common()
    said = [f"{count:,} {why}" for why, count in counts[:_MOST_REASONS]]
    others = sum(count for _, count in counts[_MOST_REASONS:])
    return ", ".join(said + [f"{others:,} for other reasons"] * bool(others))


def sends_as_many(plan: Plan, other: Plan) -> bool:
    """Only then can their costs be compared."""
    return cars_sent(plan) == cars_sent(other) and overdue_sent(plan) == overdue_sent(other)


def cars_sent(plan: Plan) -> int:
    return sum(len(block.cars) for block in plan.blocks)


def overdue_sent(plan: Plan) -> int:
    return sum(is_overdue(car, plan.rules) for block in plan.blocks for car in block.cars)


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
    yield (
        "Work",
        f"{effort(work)}, estimated at {format_number(work.rules.step_minutes)} min a step",
    )
    yield "Lead", ENGLISH.lead_limits(work)
    yield from _restrictions(work.yard, *flags)


def _restrictions(yard: Yard, *flags: str) -> Iterator[tuple[str, str]]:
    for flag in (*flags, "immovable"):
        yield _FLAGS[flag], first_few(flagged(yard, flag), 8)
    yield "Closed tracks", first_few([track.name for track in yard.closed], 8)


def _given(*facts: tuple[str, str | None]) -> list[Fact]:
    return [Fact(label, text) for label, text in facts if text]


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
        and reading.sheet + f" (of {first_few(reading.sheets, 8)})" * (len(reading.sheets) > 1),
        "Columns": ", ".join(columns),
        "Not used": first_few(reading.other_columns, 12),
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
        found += [f"Cars with no date count as the newest: {first_few(undated)}."] * bool(undated)
    if shut := [track.label(at) for track, at, car in places(yard.closed) if car.take]:
        found.append(f"Named cars on closed tracks are not sent: {first_few(shut)}.")
    return [
        *yard.warnings,
        *job.order.warnings,
        *job.warnings,
        *(Notice("rules", text) for text in found),
    ]
