"""Charts as SVG or PNG: one by one for the report, or all on one sheet."""

import contextlib
import io
import textwrap
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from railpull._study.report.charts import draw_chart, height_of
from railpull._study.report.paper_charts import FIGURES, draw_figure
from railpull._study.results import Chart, Finding, Results

_WIDTH, _HEIGHT = 7.5, 4.0  # of a panel, in inches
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
    with _canvas(_WIDTH, height_of(chart)) as canvas:
        draw_chart(canvas.add_subplot(), chart)
        return _saved(canvas, "svg")


def paper_figures(results: Results) -> dict[str, bytes]:
    """By the name of the finding, where the paper has a figure for it."""
    figures = {}
    for finding in _with_figures(results):
        with _canvas(_WIDTH, _HEIGHT) as canvas:
            draw_figure(canvas.add_subplot(), finding, _printable(results.setting.costs.unit))
            figures[finding.name] = _saved(canvas, "svg")
    return figures


def sheet(results: Results, kind: str) -> bytes:
    """A "png" or "svg" with the charts, and below them the paper's figures."""
    charts, findings = results.charts, _with_figures(results)
    down = -(-(len(charts) + len(findings)) // 2)
    with _canvas(2 * _WIDTH, _HEIGHT * down + 0.5) as canvas:
        # A subfigure for each, so that long labels or a legend do not narrow a whole column.
        panels = iter(canvas.subfigures(down, 2, squeeze=False).flat)
        for chart in charts:
            draw_chart(next(panels).add_subplot(), chart)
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
