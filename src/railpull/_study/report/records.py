"""The rows of a study as plain values: nested for JSON, and flat for a table."""

import math
from collections.abc import Iterator
from typing import Any

from railpull._study.estimates import Estimate
from railpull._study.results import Finding, Row


def nested_rows(finding: Finding) -> list[Row]:
    """Means as plain numbers. Their intervals are under "ci95", by the same keys."""
    return [{**_means(row), "ci95": _intervals(row)} for row in finding.rows]


def flat_rows(finding: Finding) -> list[Row]:
    """Nested keys are joined by "_", and each mean has its interval as `_low` and `_high`."""
    return [
        {"study": finding.name, **dict(_cells(row)), "proved": finding.proved}
        for row in finding.rows
    ]


def _means(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _means(inner) for key, inner in value.items()}
    if isinstance(value, Estimate):
        value = float(value.mean)
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else None
    return value


def _intervals(row: Row) -> Row:
    found: Row = {}
    for key, value in row.items():
        if isinstance(value, Estimate):
            ends = [_means(value.mean + side * value.margin) for side in (-1, 1)]
            found[key] = None if None in ends else ends
        elif isinstance(value, dict) and (inner := _intervals(value)):
            found[key] = inner
    return found


def _cells(row: Row, prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in row.items():
        if isinstance(value, dict):
            yield from _cells(value, f"{prefix}{key}_")
            continue
        yield prefix + key, _means(value)
        if isinstance(value, Estimate):
            yield f"{prefix}{key}_low", _means(value.mean - value.margin)
            yield f"{prefix}{key}_high", _means(value.mean + value.margin)
