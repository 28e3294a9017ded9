"""Table 1: how far the rules of thumb are from the optimum."""

import math
from collections.abc import Iterator

from railpull._study.estimates import change, estimate
from railpull._study.experiments import paper
from railpull._study.experiments.paper import RULES, label, name_of_least, place
from railpull._study.experiments.trials import (
    Case,
    Samples,
    Solved,
    all_proved,
    costs_of,
    gaps_of,
    hours_of,
    mean_gaps,
    mean_savings,
)
from railpull._study.results import Bar, Chart, Finding, StudyRow, StudyTable, table
from railpull._study.setting import Setting
from railpull._study.wording import HOURS, RULES_OF_THUMB, figure, listed

_ADVICE = {
    "more": "Plan each pull with railpull, not by a rule of thumb.",
    "less": "The cheapest pull is not the quickest here. Check that the costs of blocks match the "
    "time that they take.",
    "same": "The best rule of thumb is as quick as the cheapest pull here.",
    "unclear": "The data cannot decide whether planning each pull beats the best rule of thumb.",
}
_GLOSSARY = (
    "Naive takes the first cars found, LBH the largest block first, and WLBH the largest block "
    "with the scarcest type. A rule's gap is how much more it costs than the cheapest plan."
)


def cases(setting: Setting) -> list[Case]:
    return [Case(name, setting.order_size, setting.costs) for name in (setting.scenario, "random")]


def finding(setting: Setting, samples: Samples) -> Finding:
    rows = [_row(setting, case.scenario, sample) for case, sample in samples.items()]
    proved = all_proved(samples.values())
    optimum = name_of_least(proved)
    statistics = [_worth(setting, row, optimum) for row in rows]
    if setting.is_the_papers and setting.instances > 1:
        statistics += _against_the_paper(setting, rows, optimum)
    return Finding(
        name="heuristics",
        title="What is optimising worth?",
        rows=rows,
        conclusions=_conclusions(setting, rows[0]),
        charts=[_chart(rows[0])],
        tables=[_table(rows, optimum)],
        statistics=[_GLOSSARY, *statistics],
        proved=proved,
    )


def _row(setting: Setting, scenario: str, sample: list[Solved]) -> StudyRow:
    costs, blocks = costs_of(sample), [solved.blocks for solved in sample]
    worst = {rule: max(gaps_of(sample, rule), default=math.nan) for rule in RULES}
    hours = hours_of(setting, sample)
    by_rule = {rule: hours_of(setting, sample, rule) for rule in RULES}
    return {
        "scenario": scenario,
        "cost": estimate(costs),
        "blocks": estimate(blocks),
        "gap_percent": mean_gaps(sample),
        "saving": mean_savings(sample),
        "hours_per_year": estimate(hours),
        "rule_hours_per_year": {rule: estimate(by_rule[rule]) for rule in RULES},
        "hours_saved": {rule: change(hours, by_rule[rule]) for rule in RULES},
        "max": {"cost": max(costs), "blocks": max(blocks), "gap_percent": worst},
        "paper": paper.TABLE_1[scenario] if setting.is_the_papers else {},
    }


def _conclusions(setting: Setting, row: StudyRow) -> list[str]:
    rates, saved = setting.rates, row["hours_saved"]
    best, *_, worst = sorted(RULES, key=lambda rule: saved[rule].mean)
    return [
        _ADVICE[saved[best].verdict],
        f"The cheapest pulls take about {rates.amount(row['hours_per_year'].mean)} a year.",
        rates.against(f"the best rule of thumb ({RULES_OF_THUMB[best].doing})", saved[best]),
        rates.against(RULES_OF_THUMB[worst].doing, saved[worst]),
    ]


def _chart(row: StudyRow) -> Chart:
    quickest = all(saved.sign > 0 for saved in row["hours_saved"].values())
    by_rule = row["rule_hours_per_year"]
    bars = [Bar(way.label, by_rule[rule]) for rule, way in RULES_OF_THUMB.items()]
    cheapest = Bar("Cheapest pull", row["hours_per_year"], advised=quickest)
    return Chart("Pulling, by how the cars are chosen", HOURS, [*bars, cheapest])


def _table(rows: list[StudyRow], optimum: str) -> StudyTable:
    body = [
        [label(row["scenario"]), name]
        + [
            figure(_measures(part, optimum).get(name))
            for part in (row, row["paper"], row["max"], row["paper"].get("max", {}))
        ]
        for row in rows
        for name in _measures(row, optimum)
    ]
    return table(["scenario", "measure", "mean", "paper", "maximum", "paper"], body, 2)


def _measures(part: StudyRow, optimum: str) -> StudyRow:
    gaps = {f"{RULES[rule]} gap, %": gap for rule, gap in part.get("gap_percent", {}).items()}
    return {f"cost of {optimum}": part.get("cost"), "blocks": part.get("blocks"), **gaps}


def _worth(setting: Setting, row: StudyRow, optimum: str) -> str:
    unit = setting.costs.unit
    savings = [f"{figure(row['saving'][rule], unit)} against {RULES[rule]}" for rule in RULES]
    return (
        f"In {place(row['scenario'])} the {optimum} costs {figure(row['cost'], unit)} an order. "
        f"It saves {listed(savings)}."
    )


def _against_the_paper(setting: Setting, rows: list[StudyRow], optimum: str) -> list[str]:
    # The paper's means are samples too. Their spread is taken to be like ours.
    widening = math.sqrt(1 + setting.instances / paper.INSTANCES)

    def differing(row: StudyRow) -> Iterator[str]:
        theirs = _measures(row["paper"], optimum)
        for name, ours in _measures(row, optimum).items():
            if abs(ours.mean - theirs[name]) > ours.margin * widening:
                unit = "%" if name.endswith("%") else ""
                numbers = f"{figure(ours.mean, unit)} against {figure(theirs[name], unit)}"
                yield f"{name.removesuffix(', %')} in {place(row['scenario'])} ({numbers})"

    found = [name for row in rows for name in differing(row)]
    if not found:
        return ["No mean is further from the paper's Table 1 than sampling explains."]
    return [
        f"These are further from the paper's Table 1 than sampling explains: {listed(found)}.",
        "Plans of equal cost can differ in their number of blocks.",
    ]
