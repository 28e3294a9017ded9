"""How a study writes its numbers and lists."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from railpull._study.estimates import Estimate


class Way(NamedTuple):
    """A way of working, as the `label` of a chart, and as what a crew is `doing` in a sentence."""

    label: str
    doing: str


RULES_OF_THUMB = {
    "naive": Way("First cars found", "taking the first cars found"),
    "lbh": Way("Largest block first", "taking the largest block first"),
    "wlbh": Way("Scarcest type first", "taking the scarcest type first"),
}


def figure(value: Estimate | float | None, unit: str = "") -> str:
    """An estimate to about three digits with its margin, or a plain number. None is blank."""
    if value is None:
        return ""
    mean, margin = (value.mean, value.margin) if isinstance(value, Estimate) else (value, math.nan)
    if math.isnan(mean):
        return "n/a"
    size = max(abs(mean), 0 if math.isnan(margin) else margin)
    places = 0 if size >= 100 else 1 if size >= 10 or unit == "%" else 2
    if 0 < size < 0.1 and unit != "%":
        places = 1 - math.floor(math.log10(size))
    text = f"{mean:z,.{places}f}"
    if not math.isnan(margin):
        text += f" ± {margin:,.{places}f}"
    elif places and not isinstance(value, Estimate):
        text = text.rstrip("0").rstrip(".")
    return text + (unit if unit in ("", "%") else f" {unit}")


def size_of(difference: Estimate, unit: str = "") -> str:
    """For a sentence that gives the direction in words."""
    return figure(Estimate(abs(difference.mean), difference.margin), unit)


def rounded(number: float) -> str:
    """For a manager: whole from 10 on, and with one decimal below that."""
    return f"{number:z,.0f}" if abs(number) >= 10 else f"{number:z.1f}".removesuffix(".0")


def listed(words: Sequence[object], joint: str = "and") -> str:
    *first, last = map(str, words)
    return f"{', '.join(first)} {joint} {last}" if first else last
