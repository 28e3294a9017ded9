"""Figure 9: whether sorting the yard by type makes pulls cheaper, or steadier."""

import numpy as np

from railpull._study.estimates import Estimate, change, estimate, spreads
from railpull._study.experiments import paper
from railpull._study.experiments.paper import label, name_of_least
from railpull._study.experiments.trials import (
    Case,
    Samples,
    Solved,
    all_proved,
    costs_of,
    hours_of,
    mean_gaps,
)
from railpull._study.results import Bar, Chart, Finding, StudyRow, table
from railpull._study.setting import Setting
from railpull._study.wording import HOURS, figure, size_of

_QUARTILES = ("min", "lower", "median", "upper", "max")
_ADVICE = {
    "more": "Do not sort the yard by type. Pulls would take about {amount} a year more.",
    "less": "Sort the yard by type only if keeping it so takes less than the {amount} a year that "
    "the pulls would save.",
    "same": "Do not sort the yard by type. Pulls would take just as long.",
    "unclear": "The data cannot decide whether a sorted yard makes pulls quicker or slower.",
}
_EFFECT = {
    "more": "Presorting raises {what} by {amount}.",
    "less": "Presorting lowers {what} by {amount}.",
    "same": "Presorting does not change {what}.",
    "unclear": "The sample shows no clear effect on {what} ({signed}).",
}
_PAPER = "Section 5.3 of the paper finds that presorting raises the mean, and lowers no variance."


def cases(setting: Setting) -> list[Case]:
    return [Case(name, setting.order_size, setting.costs) for name in (setting.scenario, "sorted")]


def finding(setting: Setting, samples: Samples) -> Finding:
    rows = [_row(setting, case.scenario, sample) for case, sample in samples.items()]
    proved = all_proved(samples.values())
    optimum, unit = name_of_least(proved), setting.costs.unit
    changes = rows[1]["change"] = _changes(setting, *samples.values())
    hours = changes["hours_per_year"]
    bars = [
        Bar("Not sorted", rows[0]["hours_per_year"], advised=hours.sign > 0),
        Bar("Sorted by type", rows[1]["hours_per_year"]),
    ]
    return Finding(
        name="presorting",
        title="Does it pay to sort the yard by type?",
        rows=rows,
        conclusions=[
            _ADVICE[hours.verdict].format(amount=setting.rates.amount(hours.mean)),
            "The work of sorting is not counted here, and comes on top.",
        ],
        charts=[Chart("Pulling from a sorted and an unsorted yard", HOURS, bars)],
        tables=[table(*_cells(rows, optimum))],
        statistics=[
            _effect(f"the mean cost of the {optimum}", changes["cost"], unit),
            _effect("the variance of that cost", changes["variance"], ""),
            _effect("the mean cost of WLBH", changes["wlbh_cost"], unit),
            *([_PAPER] if setting.is_the_papers else []),
        ],
        proved=proved,
    )


def _changes(setting: Setting, usual: list[Solved], presorted: list[Solved]) -> StudyRow:
    before, after = costs_of(usual), costs_of(presorted)
    hours = hours_of(setting, usual), hours_of(setting, presorted)
    return {
        "cost": change(before, after),
        "variance": change(spreads(before), spreads(after)),
        "wlbh_cost": change(costs_of(usual, "wlbh"), costs_of(presorted, "wlbh")),
        "hours_per_year": change(*hours),
    }


def _row(setting: Setting, scenario: str, sample: list[Solved]) -> StudyRow:
    costs = costs_of(sample)
    quartiles = np.percentile(costs, [0, 25, 50, 75, 100]).tolist()
    return {
        "scenario": scenario,
        "cost": estimate(costs),
        "variance": estimate(spreads(costs)),
        "quartiles": dict(zip(_QUARTILES, quartiles, strict=True)),
        "gap_percent": mean_gaps(sample),
        "hours_per_year": estimate(hours_of(setting, sample)),
        "paper": paper.PRESORTING[scenario] if setting.is_the_papers else {},
    }


def _cells(rows: list[StudyRow], optimum: str) -> tuple[list[str], list[list[str]]]:
    def column(part: StudyRow) -> list[str]:
        quartiles = [part.get("quartiles", {}).get(name) for name in _QUARTILES]
        gap = part.get("gap_percent", {}).get("wlbh")
        return list(map(figure, [part.get("cost"), part.get("variance"), *quartiles, gap]))

    names = [f"cost of {optimum}", "variance", "minimum", "lower quartile", "median"]
    names += ["upper quartile", "maximum", "WLBH gap, %"]
    columns = [column(part) for row in rows for part in (row, row["paper"])]
    header = ["measure", *(name for row in rows for name in (label(row["scenario"]), "paper"))]
    return header, [list(cells) for cells in zip(names, *columns, strict=True)]


def _effect(what: str, difference: Estimate, unit: str) -> str:
    amounts = {"amount": size_of(difference, unit), "signed": figure(difference, unit)}
    return _EFFECT[difference.verdict].format(what=what, **amounts)
