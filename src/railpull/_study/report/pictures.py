"""Draws charts as SVG or PNG: one by one for the report, or all in one picture."""

import contextlib
import io
import math
import textwrap
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from railpull._study.report.paper_charts import FIGURES, draw_figure
from railpull._study.results import Bar, Chart, Finding, Results
from railpull._study.wording import rounded

_WIDTH, _HEIGHT = 7.5, 4.0  # of a panel, in inches
# By whether a bar is the advised one.
_PULLING = {True: "#0072b2", False: "#8c96a0"}
_PARKING = {True: "#8fc6e6", False: "#cfd4d9"}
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
    "axes.titlesize": 11,
    "grid.color": "#e3e3e3",
    "legend.frameon": False,
    "errorbar.capsize": 3,
    "figure.constrained_layout.h_pad": 0.12,
    "figure.constrained_layout.w_pad": 0.12,
}


def chart_alone(chart: Chart) -> bytes:
    height = 3.2 if chart.along else 1.2 + 0.3 * len(chart.bars)
    with _canvas(_WIDTH, height) as canvas:
        _draw_chart(canvas.add_subplot(), chart)
        return _saved(canvas, "svg")


def paper_figures(results: Results) -> dict[str, bytes]:
    """Returns an SVG by the name of each finding that the paper has a figure for."""
    figures = {}
    for finding in _with_figures(results):
        with _canvas(_WIDTH, _HEIGHT) as canvas:
            draw_figure(canvas.add_subplot(), finding, _printable(results.setting.costs.unit))
            figures[finding.name] = _saved(canvas, "svg")
    return figures


def all_charts(results: Results, kind: str) -> bytes:
    """Returns a "png" or "svg" with the charts, and below them the paper's figures."""
    charts, findings = results.charts, _with_figures(results)
    down = math.ceil((len(charts) + len(findings)) / 2)
    with _canvas(2 * _WIDTH, _HEIGHT * down + 0.5) as canvas:
        # A subfigure for each, so that long labels or a legend do not narrow a whole column.
        panels = iter(canvas.subfigures(down, 2, squeeze=False).flat)
        for chart in charts:
            _draw_chart(next(panels).add_subplot(), chart)
        for finding in findings:
            draw_figure(next(panels).add_subplot(), finding, _printable(results.setting.costs.unit))
        canvas.supxlabel(_caption(results), fontsize=8, color="#555555")
        return _saved(canvas, kind)


def _with_figures(results: Results) -> list[Finding]:
    return [finding for finding in results.findings if finding.name in FIGURES]


@contextlib.contextmanager
def _canvas(width: float, height: float) -> Iterator[Figure]:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Figure((width, height), layout="constrained")


def _saved(canvas: Figure, kind: str) -> bytes:
    out = io.BytesIO()
    canvas.savefig(out, format=kind, dpi=150, metadata={"Date": None} if kind == "svg" else {})
    return out.getvalue()


def _caption(results: Results) -> str:
    return textwrap.fill(_printable(f"{results.basis} {results.method}"), 220)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _draw_chart(axes: Axes, chart: Chart) -> None:
    figure = axes.get_figure(root=False)
    assert figure
    # Above the labels too, which can take a third of the width.
    figure.suptitle(chart.title, x=0.015, ha="left", fontsize=11, fontweight="bold")
    (_curve if chart.along else _bars)(axes, chart)


def _bars(axes: Axes, chart: Chart) -> None:
    for at, bar in enumerate(chart.bars):
        pulling = bar.value.mean - bar.parking
        axes.barh(at, pulling, 0.66, color=_PULLING[bar.advised])
        axes.barh(at, bar.parking, 0.66, left=pulling, color=_PARKING[bar.advised])
        if _margin(bar):
            axes.errorbar(bar.value.mean, at, xerr=_margin(bar), color="#333333", lw=1)
        axes.annotate(
            rounded(bar.value.mean) + chart.unit + bar.remark,
            (_top(bar), at),
            (5, 0),
            textcoords="offset points",
            va="center",
            fontweight="bold" if bar.advised else "normal",
        )
    axes.set_yticks(range(len(chart.bars)), [bar.label for bar in chart.bars])
    axes.tick_params(axis="y", length=0)
    axes.set(
        xlabel=chart.measure, xlim=(0, _extent(chart, 1.3)), ylim=(len(chart.bars) - 0.5, -0.5)
    )
    if any(bar.parking for bar in chart.bars):
        parts = {"pulling": _PULLING[False], "parking": _PARKING[False]}
        keys = [Patch(color=colour, label=part) for part, colour in parts.items()]
        axes.legend(handles=keys, loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderpad=0)


def _curve(axes: Axes, chart: Chart) -> None:
    points, levels = chart.bars[: len(chart.places)], chart.bars[len(chart.places) :]
    sound = [math.nan if bar.flaw else bar.value.mean for bar in points]
    axes.plot(chart.places, sound, color=_PULLING[True])
    for place, bar in zip(chart.places, points, strict=True):
        colour = _PULLING[not bar.flaw]
        axes.errorbar(place, bar.value.mean, _margin(bar), color=colour, marker="o")
        text = f"{rounded(bar.value.mean)}{chart.unit}\n{bar.remark.strip()}".strip()
        axes.annotate(text, (place, _top(bar)), (0, 6), textcoords="offset points", ha="center")
    axes.margins(x=0.1)
    for bar in levels:
        name = f"{bar.label}: {rounded(bar.value.mean)}{chart.unit}"
        axes.axhline(bar.value.mean, color=_PULLING[False], ls="--", label=name)
        axes.legend(loc="lower right")
    axes.grid(axis="y")
    axes.set(xticks=chart.places, xlabel=chart.along, ylabel=chart.measure)
    axes.set_ylim(0, _extent(chart, 1.25))


def _margin(bar: Bar) -> float:
    return 0 if math.isnan(bar.value.margin) else bar.value.margin


def _top(bar: Bar) -> float:
    return bar.value.mean + _margin(bar)


def _extent(chart: Chart, room: float) -> float:
    """Returns the end of the axis, with room for the labels."""
    return room * max(map(_top, chart.bars)) or 1
