"""Figure 8: how costs grow with the size of the order."""

from railpull._model.names import counted
from railpull._study import published
from railpull._study.estimates import change, estimate
from railpull._study.experiments import measures
from railpull._study.findings import RULES, Finding, Row, figure, size_of, table
from railpull._study.setting import Setting
from railpull._study.trials import Case, Outcome, Samples


def cases(setting: Setting) -> list[Case]:
    usual = setting.order_size
    sizes = {max(1, usual // 2), usual, min(2 * usual, setting.largest_order)}
    return [Case(setting.scenario, size, setting.costs) for size in sorted(sizes)]


def finding(setting: Setting, samples: Samples) -> Finding:
    rows = [_row(setting, case, sample) for case, sample in samples.items()]
    optimum = measures.name_of_least(samples.values())
    body = [
        [str(row["order_size"]), figure(row["cost"]), figure(row["paper"].get("cost"))]
        + [figure(cost) for cost in row["rule_cost"].values()]
        for row in rows
    ]
    return Finding(
        name="order-size",
        title="How does the cost grow with the order?",
        optimum=optimum,
        rows=rows,
        tables=[table(["cars", optimum, "paper", *RULES.values()], body)],
        conclusions=_growth(setting, samples, optimum),
        paper="Section 5.2 finds that the cost of WLBH rises faster than the optimum.",
    )


def _row(setting: Setting, case: Case, sample: list[Outcome]) -> Row:
    in_table_1 = setting.is_the_papers and case.order_size == setting.order_size
    return {
        "scenario": case.scenario,
        "order_size": case.order_size,
        "cost": estimate(measures.costs(sample)),
        "rule_cost": {rule: estimate(measures.costs(sample, rule)) for rule in RULES},
        "gap_percent": measures.mean_gaps(sample),
        "saving": measures.mean_savings(sample),
        "paper": {"cost": published.TABLE_1["default"]["cost"]} if in_table_1 else {},
    }


def _growth(setting: Setting, samples: Samples, optimum: str) -> list[str]:
    sizes, unit = [case.order_size for case in samples], setting.costs.unit
    if len(sizes) == 1:
        return [f"The yard allows only orders of {counted(sizes[0], 'car')}."]
    small, *_, large = samples.values()
    least = change(measures.costs(small), measures.costs(large))
    wlbh = change(measures.costs(small, "wlbh"), measures.costs(large, "wlbh"))
    before, after = ([o.by_rule["wlbh"] - o.cost for o in sample] for sample in (small, large))
    lead = change(before, after)
    verdict = {
        1: f"Optimising is worth {size_of(lead, unit)} more on the large order than on the small.",
        -1: f"Optimising is worth {size_of(lead, unit)} less on the large order than on the small.",
        0: f"The sample shows no clear difference between the two ({figure(lead, unit)}).",
    }[lead.sign]
    return [
        f"From {sizes[0]} to {sizes[-1]} cars the cost of the {optimum} changes by "
        f"{figure(least, unit)}, and that of WLBH by {figure(wlbh, unit)}. {verdict}"
    ]
