"""What a plan comes to, by itself and beside another, in whole sentences."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from railpull._model.names import counted, plain
from railpull._model.parking import Parking
from railpull._model.plan import Plan
from railpull._model.rules import Costs, is_overdue
from railpull._model.waiting import Staying
from railpull._report.lines import Work
from railpull._report.wording import ENGLISH, Wording, whole_minutes

RULE_NAMES = {
    "naive": "first cars found",
    "lbh": "largest block first",
    "wlbh": "scarcest type first",
}
Rivals = Mapping[str, Plan | None]  # the plans of the rules of thumb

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
    return f"{plain(cost)} {costs.unit}".strip()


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
