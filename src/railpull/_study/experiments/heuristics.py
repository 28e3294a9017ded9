"""Table 1: how far the rules of thumb are from the optimum."""

import math
from collections.abc import Iterator

from railpull._study import published
from railpull._study.estimates import estimate
from railpull._study.experiments import measures
from railpull._study.findings import RULES, Finding, Row, figure, label, listed, place, table
from railpull._study.setting import Setting
from railpull._study.trials import Case, Outcome, Samples


def cases(setting: Setting) -> list[Case]:
    return [Case(name, setting.order_size, setting.costs) for name in (setting.scenario, "random")]


def finding(setting: Setting, samples: Samples) -> Finding:
    rows = [_row(setting, case.scenario, sample) for case, sample in samples.items()]
    optimum = measures.name_of_least(samples.values())
    body = [
        [label(row["scenario"]), name]
        + [
            figure(_measures(part, optimum).get(name))
            for part in (row, row["paper"], row["max"], row["paper"].get("max", {}))
        ]
        for row in rows
        for name in _measures(row, optimum)
    ]
    conclusions = [_worth(setting, row, optimum) for row in rows]
    if setting.is_the_papers and setting.instances > 1:
        conclusions.append(_against_the_paper(setting, rows, optimum))
    return Finding(
        name="heuristics",
        title="What is optimising worth?",
        optimum=optimum,
        rows=rows,
        tables=[table(["scenario", "measure", "mean", "paper", "maximum", "paper"], body, 2)],
        conclusions=conclusions,
        paper="Table 1 has the means and maxima of 100 yards for each scenario.",
    )


def _row(setting: Setting, scenario: str, sample: list[Outcome]) -> Row:
    costs, blocks = measures.costs(sample), [outcome.blocks for outcome in sample]
    worst = {rule: max(measures.gaps(sample, rule), default=math.nan) for rule in RULES}
    return {
        "scenario": scenario,
        "cost": estimate(costs),
        "blocks": estimate(blocks),
        "gap_percent": measures.mean_gaps(sample),
        "saving": measures.mean_savings(sample),
        "max": {"cost": max(costs), "blocks": max(blocks), "gap_percent": worst},
        "paper": published.TABLE_1[scenario] if setting.is_the_papers else {},
    }


def _measures(part: Row, optimum: str) -> Row:
    gaps = {f"{RULES[rule]} gap, %": gap for rule, gap in part.get("gap_percent", {}).items()}
    return {f"cost of {optimum}": part.get("cost"), "blocks": part.get("blocks"), **gaps}


def _worth(setting: Setting, row: Row, optimum: str) -> str:
    savings, unit = row["saving"], setting.costs.unit
    best = min(RULES, key=lambda rule: savings[rule].mean)
    worst = max(RULES, key=lambda rule: savings[rule].mean)
    start = f"In {place(row['scenario'])} the {optimum} costs {figure(row['cost'], unit)} an order"
    if not savings[worst].mean:
        return f"{start}, and every rule of thumb matched it each time."
    return (
        f"{start}. It saves {figure(savings[best], unit)} against the best rule of thumb, "
        f"{RULES[best]}"
        + (
            f", and {figure(savings[worst], unit)} against {RULES[worst]}."
            if best != worst
            else "."
        )
    )


def _against_the_paper(setting: Setting, rows: list[Row], optimum: str) -> str:
    # The paper's means are samples too. Their spread is taken to be like ours.
    widening = math.sqrt(1 + setting.instances / published.INSTANCES)

    def differing(row: Row) -> Iterator[str]:
        theirs = _measures(row["paper"], optimum)
        for name, ours in _measures(row, optimum).items():
            if abs(ours.mean - theirs[name]) > ours.margin * widening:
                unit = "%" if name.endswith("%") else ""
                numbers = f"{figure(ours.mean, unit)} against {figure(theirs[name], unit)}"
                yield f"{name.removesuffix(', %')} in {place(row['scenario'])} ({numbers})"

    if found := [name for row in rows for name in differing(row)]:
        ties = any(name.startswith("blocks") for name in found)
        aside = " Plans of equal cost can differ in their number of blocks." if ties else ""
        return f"Further from the paper than sampling explains: {listed(found)}.{aside}"
    return "No mean is further from the paper's than sampling explains."
