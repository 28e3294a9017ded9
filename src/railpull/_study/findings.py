"""What a study found, as data, tables and sentences, and how its numbers are written."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from railpull._study.estimates import Estimate
from railpull._study.setting import Setting

Row = dict[str, Any]  # nested, with an Estimate for each mean

RULES = {"naive": "Naive", "lbh": "LBH", "wlbh": "WLBH"}


class Table(NamedTuple):
    """Cells as they are shown. The first `labels` columns are words, and the others numbers."""

    header: list[str]
    body: list[list[str]]
    labels: int = 1


@dataclass(frozen=True, kw_only=True)
class Finding:
    """`optimum` is what the least cost may be called: "optimum" only if all were proved."""

    name: str
    title: str
    optimum: str
    rows: list[Row]
    tables: list[Table]
    conclusions: list[str]
    paper: str


@dataclass(frozen=True)
class Results:
    """`unproved` counts the solves that ended at the time limit."""

    setting: Setting
    findings: list[Finding]
    solves: int
    unproved: int
    notes: list[str]


def table(header: list[str], body: list[list[str]], labels: int = 1) -> Table:
    """Without the columns that are empty, such as the paper's figures for another setting."""
    kept = [at for at in range(len(header)) if any(row[at] for row in body)]
    return Table([header[at] for at in kept], [[row[at] for at in kept] for row in body], labels)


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


def listed(words: Sequence[object]) -> str:
    *first, last = map(str, words)
    return f"{', '.join(first)} and {last}" if first else last


def place(scenario: str) -> str:
    return "your yard" if scenario == "own" else f"the {scenario} scenario"


def label(scenario: str) -> str:
    return "your yard" if scenario == "own" else scenario
