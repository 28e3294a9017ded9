"""Figure 9: whether sorting the yard by type makes pulls cheaper, or steadier."""

import numpy as np

from railpull._study import published
from railpull._study.estimates import Estimate, change, estimate, spreads
from railpull._study.experiments import measures
from railpull._study.findings import Finding, Row, figure, label, size_of, table
from railpull._study.setting import Setting
from railpull._study.trials import Case, Outcome, Samples

_QUARTILES = ("min", "lower", "median", "upper", "max")


def cases(setting: Setting) -> list[Case]:
    return [Case(name, setting.order_size, setting.costs) for name in (setting.scenario, "sorted")]


def finding(setting: Setting, samples: Samples) -> Finding:
    rows = [_row(setting, case.scenario, sample) for case, sample in samples.items()]
    optimum = measures.name_of_least(samples.values())
    usual, presorted = samples.values()
    before, after = measures.costs(usual), measures.costs(presorted)
    changes = rows[1]["change"] = {
        "cost": change(before, after),
        "variance": change(spreads(before), spreads(after)),
        "wlbh_cost": change(measures.costs(usual, "wlbh"), measures.costs(presorted, "wlbh")),
    }
    unit = setting.costs.unit
    return Finding(
        name="presorting",
        title="What is presorting worth?",
        optimum=optimum,
        rows=rows,
        tables=[table(*_cells(rows, optimum))],
        conclusions=[
            _effect(f"the mean cost of the {optimum}", changes["cost"], unit),
            _effect("the variance of that cost", changes["variance"], ""),
            _effect("the mean cost of WLBH", changes["wlbh_cost"], unit),
            "The work of sorting is not counted.",
        ],
        paper="Section 5.3 finds that presorting raises the mean and does not lower the variance.",
    )


def _row(setting: Setting, scenario: str, sample: list[Outcome]) -> Row:
    costs = measures.costs(sample)
    quartiles = np.percentile(costs, [0, 25, 50, 75, 100]).tolist()
    return {
        "scenario": scenario,
        "cost": estimate(costs),
        "variance": estimate(spreads(costs)),
        "quartiles": dict(zip(_QUARTILES, quartiles, strict=True)),
        "gap_percent": measures.mean_gaps(sample),
        "paper": published.PRESORTING[scenario] if setting.is_the_papers else {},
    }


def _cells(rows: list[Row], optimum: str) -> tuple[list[str], list[list[str]]]:
    def column(part: Row) -> list[str]:
        quartiles = [part.get("quartiles", {}).get(name) for name in _QUARTILES]
        gap = part.get("gap_percent", {}).get("wlbh")
        return list(map(figure, [part.get("cost"), part.get("variance"), *quartiles, gap]))

    names = [f"cost of {optimum}", "variance", "minimum", "lower quartile", "median"]
    names += ["upper quartile", "maximum", "WLBH gap, %"]
    columns = [column(part) for row in rows for part in (row, row["paper"])]
    header = ["measure", *(name for row in rows for name in (label(row["scenario"]), "paper"))]
    return header, [list(cells) for cells in zip(names, *columns, strict=True)]


def _effect(what: str, difference: Estimate, unit: str) -> str:
    if not difference.sign:
        return f"The sample shows no clear effect on {what} ({figure(difference, unit)})."
    verb = "raises" if difference.sign > 0 else "lowers"
    return f"Presorting {verb} {what} by {size_of(difference, unit)}."
