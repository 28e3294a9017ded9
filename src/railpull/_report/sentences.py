"""The sentences that the terminal, the documents and the page have in common."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from railpull._model.job import Job
from railpull._model.messages import Message, Option
from railpull._model.names import counted, first_few, format_number
from railpull._model.order import OrderLine
from railpull._model.outcome import Outcome
from railpull._model.rules import Costs, Rules
from railpull._model.work import Parking, Plan, Staying, Work, job_of, ordered_lines, outcome_of
from railpull._model.yard import Car, Notice, Yard, flagged, places
from railpull._report.language import ENGLISH, Wording, whole_minutes
from railpull._report.switch_list import delivered, held_back

RULE_NAMES = {
    "naive": "first cars found",
    "lbh": "largest block first",
    "wlbh": "scarcest type first",
}
HeuristicPlans = Mapping[str, Plan | None]  # the plans of the rules of thumb

_MOST_REASONS, _MOST_HELD, _MOST_LEAVING = 4, 6, 24
_OPEN_TIE = "The time limit cut short only the choice among equally cheap plans."


def price(cost: float, costs: Costs) -> str:
    return f"{format_number(cost)} {costs.unit}".strip()


def headline(work: Work) -> str:
    return f"{summary(work)} {proved(work)}"


def summary(work: Work) -> str:
    return f"{ENGLISH.summary(work)}."


def is_priced(plan: Plan) -> bool:
    """Tells whether a cost means anything, which it does not if a shift names all its cars."""
    return plan.kind == "pull" or any(not car.take for block in plan.blocks for car in block.cars)


def proved(work: Work) -> str:
    """Says what is proved: of a pull's cost, a parking's set-outs or a shift's steps."""
    if isinstance(work, Parking):
        proved_or_not = "proved" if work.status == "optimal" else "not proved"
        return f"{counted(len(work.set_outs), 'set-out')}, {proved_or_not} the fewest."
    cost = price(work.cost, work.costs)
    if work.kind == "pull":
        said = f"Cost {cost}, {proof(work)}."
        return f"{said} {_OPEN_TIE}" if work.tie_is_open else said
    if not is_priced(work):
        return ENGLISH.steps_proof(work)
    least = "the least" if work.cost <= work.lower_bound else "not proved the least"
    return f"{ENGLISH.steps_proof(work)} Choosing them costs {cost}, {least}."


def proof(plan: Plan) -> str:
    """Says what is proved of the cost of a pull."""
    if plan.status == "optimal":
        return "proved optimal"
    if plan.method in RULE_NAMES:
        return f"by the rule of thumb {plan.method}, not proved optimal"
    return f"not proved optimal: no plan costs less than {price(plan.lower_bound, plan.costs)}"


def shortfall(work: Work, say: Wording = ENGLISH) -> str:
    """Says what the order still lacks, and which held cars stay. It is blank if nothing lacks."""
    if not isinstance(work, Plan) or not work.shortfall:
        return ""
    missing = ", ".join(f"{count} {name}" for name, count in work.shortfall.items())
    said, notes = [say("shortfall", missing=missing)], held_back(work)
    for note in notes[:_MOST_HELD]:
        cars = ", ".join(map(say.label, note.cars[:_MOST_HELD]))
        said.append(say.note(note, cars + _more(len(note.cars) - _MOST_HELD)) + say("full_stop"))
    return " ".join(said) + _more(sum(len(note.cars) for note in notes[_MOST_HELD:]))


def _more(count: int) -> str:
    return f" … +{count}" if count > 0 else ""


def effort(work: Work) -> str:
    return f"{counted(len(work.steps), 'step')} ({whole_minutes(work.minutes)} min)"


def saving(plan: Plan, other: Plan | None) -> str:
    """Gives the work of the other plan, and says how this one stands beside it."""
    if other is None:
        return "found no plan"
    work = f"{effort(other)}, cost {price(other.cost, plan.costs)}"
    if len(other.cars) != len(plan.cars):
        return f"{work}, for {counted(len(other.cars), 'car')}"
    if (left := _overdue_sent(plan) - _overdue_sent(other)) > 0:
        return (
            f"{work}, but it leaves {counted(left, _urgent_car(plan.rules))} that this plan sends"
        )
    more = len(other.steps) - len(plan.steps)
    if more > 0:
        return f"{work}: this plan saves {counted(more, 'step')}"
    if more < 0:
        return f"{work}: {counted(-more, 'step')} fewer than this plan"
    return f"{work}: as many steps"


def set_out_advice(plan: Plan, parted: Plan) -> Message:
    """Says what a price on set-outs would save. `parted` is the plan that was made with it."""
    return Message(
        "With {option}, the cars are chosen with their destinations in mind. "
        "That takes {work}, and saves {steps}.",
        option=Option("set-out-cost", format_number(parted.costs.set_out)),
        work=effort(parted),
        steps=counted(len(plan.steps) - len(parted.steps), "step"),
    )


def verdict(work: Work, best: Work | None) -> Iterator[str]:
    """Gives what `check` says of valid work. `best` is for the same order or train."""
    if isinstance(work, Parking):
        yield from ("The parking is valid.", proved(work))
        if isinstance(best, Parking) and len(best.set_outs) < len(work.set_outs):
            yield f"The best parking: {headline(best)}"
        return
    costs = f", and costs {price(work.cost, work.costs)}" if is_priced(work) else ""
    yield f"The plan is valid{costs}."
    if work.shortfall:
        yield shortfall(work)
    if work.kind == "shift":
        yield proved(work)
    elif work.status == "optimal":
        urgent = f" that sends as many {_urgent_car(work.rules)}s"
        among = urgent if _overdue_sent(work) else " for this order"
        yield f"That is optimal: no plan{among} costs less."
    if isinstance(best, Plan) and work.status != "optimal":
        yield from _beside_the_best(work, best)


def _beside_the_best(plan: Plan, best: Plan) -> Iterator[str]:
    left = _overdue_sent(best) - _overdue_sent(plan)
    is_cheaper = is_priced(plan) and sends_as_many(plan, best) and best.cost < plan.cost
    if plan.kind == "pull" or left > 0 or is_cheaper or len(best.steps) < len(plan.steps):
        yield f"The best plan: {headline(best)}"
    if left > 0:
        yield f"It sends {counted(left, f'more {_urgent_car(plan.rules)}')}."
    elif is_cheaper:
        gap = f": this plan costs {plan.cost / best.cost - 1:.0%} more" if best.cost else ""
        yield f"It would save {price(plan.cost - best.cost, plan.costs)}{gap}."


def waiting(plan: Plan) -> str:
    """Says what became of the cars that were to go first. It is blank if no rule asks for that."""
    if plan.overdue is None:
        return ""
    rules, overdue = plan.rules, plan.overdue
    tests = [" and ".join(rules.first)] if rules.first else []
    if rules.max_wait is not None:
        tests.insert(0, f"more than {counted(rules.max_wait, 'day')} by {rules.today}")
    test, total = ", or ".join(tests), overdue.sent + len(overdue.staying)
    if not total:
        return f"No car is to go first ({test})." if rules.first else f"No car has waited {test}."
    said = f"Sends {overdue.sent:,} of {counted(total, _urgent_car(rules))} ({test})."
    if overdue.extra_cost is None or not overdue.sent:
        return said
    more = f"{price(overdue.extra_cost, plan.costs)} more" if overdue.extra_cost else "no more"
    rule = "that rule" if rules.first else "the limit"
    return f"{said} That costs {more} than the cheapest plan without {rule}."


def _urgent_car(rules: Rules) -> str:
    return "urgent car" if rules.first else "overdue car"


def staying_title(plan: Plan) -> str:
    return f"{_urgent_car(plan.rules).capitalize()}s that stay"


def reasons(staying: Iterable[Staying]) -> str:
    """Returns words such as "12 held, 3 on a closed track"."""
    counts = Counter(car.why for car in staying).most_common()
    said = [f"{count:,} {why}" for why, count in counts[:_MOST_REASONS]]
    if others := sum(count for _, count in counts[_MOST_REASONS:]):
        said.append(f"{others:,} for other reasons")
    return ", ".join(said)


def sends_as_many(plan: Plan, other: Plan) -> bool:
    """Tells whether two plans send as many cars, and overdue ones, so that their costs compare."""
    return len(plan.cars) == len(other.cars) and _overdue_sent(plan) == _overdue_sent(other)


def _overdue_sent(plan: Plan) -> int:
    urgent = job_of(plan).urgent
    return len(urgent & outcome_of(plan).destinations.keys()) if urgent else 0


def changes(outcome: Outcome) -> str:
    """Returns words such as "9 cars pulled, 741 in the yard"."""
    gone = [place for row in outcome.gone.values() for place in row]
    left_the_yard = sum(not outcome.is_arriving(place) for place in gone)
    counts = {"parked": len(outcome.came), "pulled": left_the_yard, "moved": len(outcome.moved)}
    said = [f"{counted(count, 'car')} {verb}" for verb, count in counts.items() if count]
    before = sum(len(track.cars) for track in outcome.yard.all_tracks)
    standing = before + len(outcome.came) - left_the_yard
    return ", ".join([*(said or ["no car moved"]), f"{standing:,} in the yard"])


def still_lacking(lines: Iterable[OrderLine]) -> str:
    return f"The order still lacks {', '.join(map(line_in_words, lines))}."


def line_in_words(line: OrderLine) -> str:
    cars = f"car {line.car}" if line.car else f"{counted(line.quantity, 'car')} of type {line.name}"
    return f"{cars} for {line.to}" if line.to else cars


_FLAGS = {"hold": "Held", "immovable": "Immovable"}
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


class Fact(NamedTuple):
    label: str
    text: str


def marks(car: Car) -> str:
    flags = {"held": car.hold, "immovable": car.immovable, "named": car.take}
    return ", ".join([*filter(flags.get, flags), *([f"unit {car.unit}"] if car.unit else [])])


def work_facts(work: Work) -> list[Fact]:
    """Lists what was asked for and under which rules, and what comes of it."""
    minutes = format_number(work.rules.step_minutes)
    effort_and_lead = [
        ("Work", f"{effort(work)}, estimated at {minutes} min a step"),
        *_shift_figures(work),
        ("Lead", ENGLISH.lead_limits(work)),
    ]
    if isinstance(work, Parking):
        train = f"{ENGLISH.total(work.train.cars, work.yard)}, from {work.train.name}"
        return _given(
            ("Train", train), *_deliveries(work), *effort_and_lead, *_restrictions(work.yard)
        )
    return _given(
        ("Order", ", ".join(f"{line.quantity} {line.name}" for line in ordered_lines(work))),
        ("Only cars with", " and ".join(work.rules.where)),
        *_deliveries(work),
        ("Going first" if work.rules.first else "Waiting", waiting(work)),
        ("Prices", _prices(work.costs) if is_priced(work) else ""),
        *effort_and_lead,
        *_restrictions(work.yard, "hold"),
    )


def _prices(costs: Costs) -> str:
    prices = [
        f"{price(costs.head, costs)} for a block at the end of a track",
        f"{price(costs.block, costs)} for any other",
    ]
    if costs.depth:
        prices.append(f"{price(costs.depth, costs)} for each car ahead")
    if costs.set_out:
        prices.append(f"{price(costs.set_out, costs)} for each set-out within a block")
    return ", ".join(prices)


def _deliveries(work: Work) -> Iterator[tuple[str, str]]:
    """A shift names the cars that leave. A pull says that all do, if its order names a track."""
    rows = delivered(work)
    for track, cars in rows.items():
        yield f"To {track}", ENGLISH.total([listed.car for listed in cars], work.yard)
    if work.kind == "shift":
        leaving = [
            f"{first_few([listed.label for listed in rows[track]], _MOST_LEAVING)} to {track}"
            for track in outcome_of(work).gone
        ]
        yield "Leave the yard", "; ".join(leaving) or "no cars"
    elif work.kind == "pull" and (named := [t for t in rows if t != work.rules.collect_track]):
        verb = "is no open track" if len(named) == 1 else "are no open tracks"
        yield "Leave the yard", f"all cars, since {first_few(named)} {verb} of it"


def _shift_figures(work: Work) -> Iterator[tuple[str, str]]:
    if work.kind != "shift":
        return
    yield "Hauled", f"{counted(work.hauled, 'car')}, summed over the steps"
    if areas := list(dict.fromkeys(track.area for track in work.yard.tracks if track.area)):
        yield "Visits", f"{work.visits} to {first_few(areas)}"


def _restrictions(yard: Yard, *flags: str) -> Iterator[tuple[str, str]]:
    for flag in (*flags, "immovable"):
        yield _FLAGS[flag], first_few(flagged(yard, flag), 8)
    yield "Closed tracks", first_few([track.name for track in yard.closed], 8)


def _given(*facts: tuple[str, str | None]) -> list[Fact]:
    return [Fact(label, text) for label, text in facts if text]


def reading_summary(yard: Yard) -> str:
    """Says in one line how a list was read, so that a dispatcher can notice a misreading."""
    reading = yard.reading
    if reading is None:
        return f"{yard}."
    if reading.entry:
        return f"Read {reading.file}, as of entry {reading.entry}: {yard}."
    parts = [str(yard)]
    if "position" not in reading.columns:
        parts.append("no position column, so in the order of the rows")
    if reading.count_from == "rear":
        parts.append("counted from the rear")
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
    among = f" (of {first_few(reading.sheets, 8)})" if len(reading.sheets) > 1 else ""
    facts = {
        "File": f"{reading.file} ({', '.join(filter(None, form))})",
        "Sheet": reading.sheet and reading.sheet + among,
        "Columns": ", ".join(columns),
        "Not used": first_few(reading.other_columns, 12),
        "Yard": str(yard),
        "Cars stand in": "" if ledger else f"{order}, from the {reading.count_from}",
        "Lengths in": yard.length_unit if any(car.length for car in yard.cars) else "",
    }
    return _given(*facts.items(), *_restrictions(yard, "hold"))


def folded(notices: Iterable[Notice], most: int = 3) -> list[str]:
    """Returns the first few messages of each kind, and a count of the others."""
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
    """Returns the warnings of the yard and the order, and those that the rules add to them."""
    yard, found = job.yard, []
    if job.prefer == "oldest" and (
        undated := [t.label(at) for t, at, car in places(yard.tracks) if not car.since]
    ):
        said = f"Cars with no date count as the newest: {first_few(undated)}."
        found.append(Notice("no date", said))
    if shut := [track.label(at) for track, at, car in places(yard.closed) if car.take]:
        found.append(
            Notice("rules", f"Named cars on closed tracks are not sent: {first_few(shut)}.")
        )
    return [*yard.warnings, *job.order.warnings, *job.warnings, *found]
