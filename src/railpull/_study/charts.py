"""The chart of each study."""

import io
import textwrap
import warnings
from itertools import groupby
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from railpull._study.estimates import Estimate
from railpull._study.experiments.layout import ratio_name
from railpull._study.findings import RULES, Finding, Results, figure, label

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a file name or a unit may hold dollar signs
    "text.usetex": False,
    "svg.hashsalt": "railpull",  # the same ids on every run
    "svg.fonttype": "none",  # text stays text, and the viewer has fonts for every script
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.grid": True,
    "axes.grid.axis": "y",
    "grid.color": "#e3e3e3",
    "legend.frameon": False,
    "errorbar.capsize": 3,
    "figure.constrained_layout.h_pad": 0.12,
    "figure.constrained_layout.w_pad": 0.12,
}
# From Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = {"least": "#0072b2", "naive": "#cc79a7", "lbh": "#e69f00", "wlbh": "#009e73"}
_PAPER: dict[str, Any] = {"marker": "D", "color": "black", "mfc": "white", "ls": "", "zorder": 4}


def picture(results: Results, findings: list[Finding], kind: str, *, titled: bool = True) -> bytes:
    """A "png" or "svg" with a panel for each finding."""
    across = min(2, len(findings))
    down = -(-len(findings) // across)
    unit = _printable(results.setting.costs.unit)
    out = io.BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        sheet = Figure((7.5 * across, 4.4 * down + 0.4 * titled), layout="constrained")
        for at, finding in enumerate(findings, 1):
            axes = sheet.add_subplot(down, across, at)
            axes.set_ylabel(f"mean cost of an order{f' ({unit})' if unit else ''}")
            _PANELS[finding.name](axes, finding)
            if titled:
                axes.set_title(finding.title)
        if titled:
            sheet.supxlabel(_caption(results, 110 * across), fontsize=8, color="#555555")
        sheet.savefig(out, format=kind, dpi=150, metadata={"Date": None} if kind == "svg" else {})
    return out.getvalue()


def _caption(results: Results, width: int) -> str:
    parts = [results.setting.describe(), "Error bars are 95% confidence intervals."]
    if results.unproved:
        parts.append(f"{results.unproved:,} of {results.solves:,} solves hit the time limit.")
    return textwrap.fill(_printable(" ".join(parts)), width)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _means(axes: Axes, places: list[Any], values: list[Estimate], **style: Any) -> None:
    axes.errorbar(places, [v.mean for v in values], [v.margin for v in values], **style)


def _paper(axes: Axes, points: list[tuple[float, float]], name: str = "paper") -> None:
    if points:
        axes.plot(*zip(*points, strict=True), label=name, **_PAPER)


def _legend(axes: Axes, title: str | None = None) -> None:
    """Beside the plot, where it can hide no data. The paper's marker comes last."""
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
    axes.set(ylabel=f"mean cost above the {finding.optimum}, %", ylim=(0, None))
    _legend(axes)


def _order_size(axes: Axes, finding: Finding) -> None:
    rows = finding.rows
    sizes = [row["order_size"] for row in rows]
    for (rule, name), marker in zip(RULES.items(), "v^s", strict=True):
        costs = [row["rule_cost"][rule] for row in rows]
        _means(axes, sizes, costs, color=_COLOURS[rule], marker=marker, label=name)
    least = [row["cost"] for row in rows]
    _means(axes, sizes, least, color=_COLOURS["least"], marker="o", label=finding.optimum)
    theirs = [(row["order_size"], row["paper"]["cost"]) for row in rows if row["paper"]]
    _paper(axes, theirs, "paper's optimum")
    axes.set(xticks=sizes, xlabel="cars in the order", ylim=(0, None))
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
    ylabel = axes.get_ylabel().replace("mean cost of an order", f"cost of the {finding.optimum}")
    axes.set(ylabel=ylabel, ylim=(0, None))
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
    names = [f"{row['tracks']}" + "\ntoday" * row["today"] for row in groups[0]]
    axes.set_xticks([row["tracks"] for row in groups[0]], names)
    axes.set(xlabel="tracks", ylim=(0, None))
    _legend(axes, "block / head cost")


_PANELS = {
    "heuristics": _heuristics,
    "order-size": _order_size,
    "presorting": _presorting,
    "layout": _layout,
}
