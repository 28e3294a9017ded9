"""Figure 8: how costs grow with the size of the order."""

from railpull._model.names import counted
from railpull._study.estimates import change, estimate
from railpull._study.experiments import paper
from railpull._study.experiments.paper import RULES, name_of_least
from railpull._study.experiments.trials import (
    Case,
    Samples,
    Solved,
    all_proved,
    costs_of,
    hours_of,
    mean_gaps,
    mean_savings,
)
from railpull._study.results import Bar, Chart, Finding, StudyRow, table
from railpull._study.setting import Setting
from railpull._study.wording import HOURS, figure, size_of

_LARGER = {
    "less": "Pull larger orders less often, if the workshop has room for them. Orders of {size} "
    "instead of {usual} save about {amount} a year.",
    "more": "Do not pull larger orders. Orders of {size} instead of {usual} take about {amount} a "
    "year more.",
    "same": "Orders of {size} instead of {usual} take just as long over a year.",
    "unclear": "The data cannot decide whether orders of {size} instead of {usual} save time.",
}
_SMALLER = {
    **_LARGER,
    "less": "Orders of {size}, pulled more often, save about {amount} a year.",
    "more": "Orders of {size}, pulled more often, take about {amount} a year more.",
}
_LEAD = {
    "more": "Optimising is worth {amount} more on the large order than on the small.",
    "less": "Optimising is worth {amount} less on the large order than on the small.",
    "same": "Optimising is worth the same on both.",
    "unclear": "The sample shows no clear difference between the two ({signed}).",
}
_PAPER = "Section 5.2 of the paper finds that the cost of WLBH rises faster than the optimum."


def cases(setting: Setting) -> list[Case]:
    usual = setting.order_size
    sizes = {max(1, usual // 2), usual, min(2 * usual, setting.largest_order)}
    return [Case(setting.scenario, size, setting.costs) for size in sorted(sizes)]


def finding(setting: Setting, samples: Samples) -> Finding:
    hours = {case.order_size: _hours(setting, case, sample) for case, sample in samples.items()}
    rows = [_row(setting, case, sample, hours) for case, sample in samples.items()]
    proved = all_proved(samples.values())
    optimum = name_of_least(proved)
    body = [
        [str(row["order_size"]), figure(row["cost"]), figure(row["paper"].get("cost"))]
        + [figure(cost) for cost in row["rule_cost"].values()]
        for row in rows
    ]
    return Finding(
        name="order-size",
        title="Do larger orders pay?",
        rows=rows,
        conclusions=_conclusions(setting, rows),
        charts=[_chart(rows)],
        tables=[table(["cars", optimum, "paper", *RULES.values()], body, 1, "Cost of an order")],
        statistics=_growth(setting, samples, optimum) + ([_PAPER] if setting.is_the_papers else []),
        proved=proved,
    )


def _hours(setting: Setting, case: Case, sample: list[Solved]) -> list[float]:
    """Counts the same cars a year, so orders of twice the size come half as often."""
    often = setting.order_size / case.order_size
    return [hours * often for hours in hours_of(setting, sample)]


def _row(
    setting: Setting, case: Case, sample: list[Solved], hours: dict[int, list[float]]
) -> StudyRow:
    in_table_1 = setting.is_the_papers and case.order_size == setting.order_size
    return {
        "scenario": case.scenario,
        "order_size": case.order_size,
        "cost": estimate(costs_of(sample)),
        "rule_cost": {rule: estimate(costs_of(sample, rule)) for rule in RULES},
        "gap_percent": mean_gaps(sample),
        "saving": mean_savings(sample),
        "hours_per_year": estimate(hours[case.order_size]),
        "extra_hours": change(hours[setting.order_size], hours[case.order_size]),
        "paper": {"cost": paper.TABLE_1["default"]["cost"]} if in_table_1 else {},
    }


def _conclusions(setting: Setting, rows: list[StudyRow]) -> list[str]:
    usual = counted(setting.order_size, "car")
    sentences = []
    for row in reversed(rows):
        if (size := row["order_size"]) != setting.order_size:
            said = (_LARGER if size > setting.order_size else _SMALLER)[row["extra_hours"].verdict]
            amount = setting.rates.amount(row["extra_hours"].mean)
            sentences.append(
                said.format(size=counted(size, "car"), usual=setting.order_size, amount=amount)
            )
    return sentences or [f"The yard allows only orders of {usual}."]


def _chart(rows: list[StudyRow]) -> Chart:
    bars = [
        Bar(
            f"Orders of {counted(row['order_size'], 'car')}",
            row["hours_per_year"],
            advised=row is rows[-1] and row["extra_hours"].sign < 0,
        )
        for row in rows
    ]
    return Chart("Pulling the same cars in smaller or larger orders", HOURS, bars)


def _growth(setting: Setting, samples: Samples, optimum: str) -> list[str]:
    sizes, unit = [case.order_size for case in samples], setting.costs.unit
    if len(sizes) == 1:
        return []
    small, *_, large = samples.values()
    least = change(costs_of(small), costs_of(large))
    wlbh = change(costs_of(small, "wlbh"), costs_of(large, "wlbh"))
    before, after = ([o.cost_by_rule["wlbh"] - o.cost for o in sample] for sample in (small, large))
    lead = change(before, after)
    return [
        f"From {sizes[0]} to {sizes[-1]} cars the cost of the {optimum} changes by "
        f"{figure(least, unit)}, and that of WLBH by {figure(wlbh, unit)}.",
        _LEAD[lead.verdict].format(amount=size_of(lead, unit), signed=figure(lead, unit)),
    ]
