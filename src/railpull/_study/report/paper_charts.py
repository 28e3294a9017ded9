"""The paper's figures, drawn from our results."""

from itertools import groupby
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes

from railpull._study.estimates import Estimate
from railpull._study.experiments.layout import ratio_name
from railpull._study.experiments.paper import RULES, label, name_of_least
from railpull._study.results import Finding
from railpull._study.wording import figure

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = {"least": "#0072b2", "naive": "#cc79a7", "lbh": "#e69f00", "wlbh": "#009e73"}
_PAPER: dict[str, Any] = {"marker": "D", "color": "black", "mfc": "white", "ls": "", "zorder": 4}


def draw_figure(axes: Axes, finding: Finding, unit: str) -> None:
    title, measure, draw = FIGURES[finding.name]
    axes.grid(axis="y")
    axes.set_title(title)
    in_unit = f" ({unit})" if unit else ""
    axes.set_ylabel(measure.format(optimum=name_of_least(finding.proved), in_unit=in_unit))
    draw(axes, finding)
    axes.set_ylim(0, None)


def _means(axes: Axes, places: list[Any], values: list[Estimate], **style: Any) -> None:
    axes.errorbar(places, [v.mean for v in values], [v.margin for v in values], **style)


def _paper(axes: Axes, points: list[tuple[float, float]], name: str = "paper") -> None:
    if points:
        axes.plot(*zip(*points, strict=True), label=name, **_PAPER)


def _legend(axes: Axes, title: str | None = None) -> None:
    """Puts the legend beside the plot, where it hides no data. The paper's marker comes last."""
    entries = zip(*axes.get_legend_handles_labels(), strict=True)
    ordered = sorted(entries, key=lambda entry: entry[1].startswith(("paper", "cheapest")))
    axes.legend(*zip(*ordered, strict=True), title=title, loc="upper left", bbox_to_anchor=(1, 1))


def _heuristics(axes: Axes, finding: Finding) -> None:
    rows, theirs = finding.rows, []
    for offset, (rule, name) in enumerate(RULES.items(), -1):
        places = [at + 0.27 * offset for at in range(len(rows))]
        gaps = [row["gap_percent"][rule] for row in rows]
        means, margins = [gap.mean for gap in gaps], [gap.margin for gap in gaps]
        axes.bar(places, means, 0.25, yerr=margins, color=_COLOURS[rule], label=name)
        theirs += [
            (at + 0.075, row["paper"]["gap_percent"][rule])
            for at, row in zip(places, rows, strict=True)
            if row["paper"]
        ]
    _paper(axes, theirs)
    axes.set_xticks(range(len(rows)), [label(row["scenario"]) for row in rows])
    _legend(axes)


def _order_size(axes: Axes, finding: Finding) -> None:
    rows = finding.rows
    sizes = [row["order_size"] for row in rows]
    for (rule, name), marker in zip(RULES.items(), "v^s", strict=True):
        costs = [row["rule_cost"][rule] for row in rows]
        _means(axes, sizes, costs, color=_COLOURS[rule], marker=marker, label=name)
    least = [row["cost"] for row in rows]
    _means(
        axes, sizes, least, color=_COLOURS["least"], marker="o", label=name_of_least(finding.proved)
    )
    theirs = [(row["order_size"], row["paper"]["cost"]) for row in rows if row["paper"]]
    _paper(axes, theirs, "paper's optimum")
    axes.set(xticks=sizes, xlabel="cars in the order")
    _legend(axes)


def _presorting(axes: Axes, finding: Finding) -> None:
    rows = finding.rows
    keys = ("whislo", "q1", "med", "q3", "whishi")
    boxes = axes.bxp(
        [dict(zip(keys, row["quartiles"].values(), strict=True)) for row in rows],
        range(len(rows)),
        widths=0.36,
        showfliers=False,
        patch_artist=True,
        boxprops={"facecolor": "#d3e7f3"},
        medianprops={"color": "black", "linewidth": 2},
    )
    boxes["boxes"][0].set_label("middle half")
    boxes["medians"][0].set_label("median")
    boxes["whiskers"][0].set_label("full range")
    places, means = [at + 0.26 for at in range(len(rows))], [row["cost"] for row in rows]
    _means(axes, places, means, color=_COLOURS["least"], marker="o", ls="", label="mean")
    papers = [row["paper"].get("cost") for row in rows]
    _paper(axes, [(at + 0.34, cost) for at, cost in enumerate(papers) if cost], "paper's mean")
    names = [f"{label(row['scenario'])}\nvariance {figure(row['variance'])}" for row in rows]
    axes.set_xticks(range(len(rows)), names)
    _legend(axes)


def _layout(axes: Axes, finding: Finding) -> None:
    groups = [list(rows) for _, rows in groupby(finding.rows, lambda row: row["ratio"])]
    for at, rows in reversed(list(enumerate(groups))):  # the legend in the order of the lines
        colour = mpl.colormaps["viridis"](0.85 * at / len(groups))
        tracks, costs = [row["tracks"] for row in rows], [row["cost"] for row in rows]
        _means(axes, tracks, costs, color=colour, marker=".", label=ratio_name(rows[0]))
    best = [(row["tracks"], row["cost"].mean) for row in finding.rows if row["best"]]
    ring: dict[str, Any] = {"marker": "o", "ms": 12, "mfc": "none", "color": "#d55e00", "ls": ""}
    axes.plot(*zip(*best, strict=True), label="cheapest", **ring)
    theirs = [row for row in finding.rows if row["paper"].get("best_tracks") == row["tracks"]]
    _paper(axes, [(row["tracks"], row["cost"].mean) for row in theirs], "paper's choice")
    names = [f"{row['tracks']}\ntoday" if row["today"] else str(row["tracks"]) for row in groups[0]]
    axes.set_xticks([row["tracks"] for row in groups[0]], names)
    axes.set_xlabel("tracks")
    _legend(axes, "block / head cost")


FIGURES = {
    "heuristics": ("Gaps of the rules of thumb", "mean cost above the {optimum}, %", _heuristics),
    "order-size": ("Cost by the size of the order", "mean cost of an order{in_unit}", _order_size),
    "presorting": ("Spread of the cost", "cost of the {optimum}{in_unit}", _presorting),
    "layout": ("Cost by the number of tracks", "mean cost of an order{in_unit}", _layout),
}
