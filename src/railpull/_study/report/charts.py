"""The charts for a manager: bars, or a curve, with each value written beside it."""

import math

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from railpull._study.results import Bar, Chart
from railpull._study.wording import rounded

# By whether a bar is the advised one.
_PULLING = {True: "#0072b2", False: "#8c96a0"}
_PARKING = {True: "#8fc6e6", False: "#cfd4d9"}


def height_of(chart: Chart) -> float:
    """In inches."""
    return 3.2 if chart.along else 1.2 + 0.3 * len(chart.bars)


def draw_chart(axes: Axes, chart: Chart) -> None:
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
    """With room for the labels."""
    return room * max(map(_top, chart.bars)) or 1
