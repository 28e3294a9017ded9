"""Draws charts of counts, each as the address of a picture that holds its own data.

Their text is drawn in one font, so they take no text of a user's, which that font might lack.
"""

import base64
import io
import math
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

_COLOURS = ("#0b5d94", "#f0b657")  # dark and light, also on a black and white printer
_MOST_LABELS = 8


def line_chart(labels: Sequence[str], values: Sequence[float], top: float | None = None) -> str:
    """The scale runs from 0 to at least `top` if that is given, and else just around the values."""
    figure, axes = _empty_chart(labels)
    edges = [at - 0.5 for at in range(len(values) + 1)]
    axes.stairs(values, edges, baseline=None, color=_COLOURS[0], linewidth=2)
    low, high = min(values), max(values)
    margin = max(1, (high - low) / 10)
    axes.set_ylim(0 if top else max(0, low - margin), max(top or 0, high + margin))
    return _address(figure)


def bar_chart(labels: Sequence[str], series: Mapping[str, Sequence[int]], note: str = "") -> str:
    """Draws one series, or two side by side. The `note` stands below the labels."""
    figure, axes = _empty_chart(labels)
    width = 0.8 / len(series)
    for number, (name, counts) in enumerate(series.items()):
        lefts = [at - 0.4 + number * width for at in range(len(counts))]
        axes.bar(lefts, counts, width, align="edge", color=_COLOURS[number], label=name)
    if len(series) > 1:
        axes.legend(
            loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, borderpad=0, fontsize=9
        )
    axes.set_xlabel(note, fontsize=9, labelpad=2)
    axes.set_ylim(0, max(1, axes.get_ylim()[1]))
    return _address(figure)


def _empty_chart(labels: Sequence[str]) -> tuple[Figure, Axes]:
    figure = Figure((9, 1.75))
    axes = figure.add_axes((0.06, 0.25, 0.89, 0.6))  # fixed, so that the dates of charts line up
    ticks = range(0, len(labels), math.ceil(len(labels) / _MOST_LABELS))
    axes.set_xticks(ticks, [labels[at] for at in ticks])
    axes.set_xlim(-0.6, len(labels) - 0.4)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.tick_params(labelsize=9)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#e3e3e3")
    axes.set_axisbelow(True)
    return figure, axes


def _address(figure: Figure) -> str:
    out = io.BytesIO()
    figure.savefig(out, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(out.getvalue()).decode()}"
