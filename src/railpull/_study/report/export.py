"""Results as files: JSON, CSV, a chart or an HTML report."""

import base64
import json
import math
from collections.abc import Iterator
from typing import Any

from railpull import __version__
from railpull._files import csv_bytes
from railpull._model.messages import as_flag, worded
from railpull._study.estimates import Estimate
from railpull._study.results import Finding, Results, StudyRow

SUFFIXES = (".csv", ".html", ".json", ".png", ".svg")


def exported(results: Results, suffix: str) -> bytes:
    """Returns the content of a file that ends in one of `SUFFIXES`."""
    if suffix == ".json":
        return json_text(results).encode()
    if suffix == ".csv":
        return _csv(results)
    if suffix == ".html":
        return _html(results).encode()
    from railpull._study.report.pictures import (
        all_charts,  # matplotlib takes most of a second to load
    )

    return all_charts(results, suffix.removeprefix("."))


def json_text(results: Results) -> str:
    """Puts a study's own finding at the top, and the others by name, for `all` in `studies`."""
    setting, costs = results.setting, results.setting.costs
    findings = {finding.name: _finding(finding) for finding in results.findings}
    own = findings.pop(results.name, None)
    document = {
        "format": 1,
        "study": results.name,
        "description": f"{setting.sample()} {setting.options()}",
        **setting.facts(),
        "costs": {"head": costs.head, "block": costs.block, "depth": costs.depth},
        "solves": results.solves,
        "unproved": results.unproved,
        "notes": _notes(results),
        **({**own, **findings} if own else {"studies": findings}),
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def _finding(finding: Finding) -> dict[str, Any]:
    return {
        "rows": [{**_means(row), "ci95": _intervals(row)} for row in finding.rows],
        "conclusions": finding.conclusions,
        "statistics": finding.statistics,
    }


def _notes(results: Results) -> list[str]:
    return [worded(note, as_flag) for note in results.notes]


def _csv(results: Results) -> bytes:
    records = [row for finding in results.findings for row in flat_rows(finding)]
    header = list(dict.fromkeys(name for record in records for name in record))
    return csv_bytes([header, *([record.get(name) for name in header] for record in records)])


def _html(results: Results) -> str:
    from railpull._report.templating import render
    from railpull._study.report import pictures

    # As images, not inline: the charts' ids would clash, and an image can run no script.
    def source(svg: bytes) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"

    figures = pictures.paper_figures(results)
    return render(
        "report.html",
        "railpull._study.report",
        results=results,
        notes=_notes(results),
        charts=[(chart, source(pictures.chart_alone(chart))) for chart in results.charts],
        figures={name: source(svg) for name, svg in figures.items()},
        version=__version__,
    )


def flat_rows(finding: Finding) -> list[StudyRow]:
    """Joins nested keys by "_", and gives each mean its interval as `_low` and `_high`."""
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


def _intervals(row: StudyRow) -> StudyRow:
    found: StudyRow = {}
    for key, value in row.items():
        if isinstance(value, Estimate):
            ends = [_means(value.mean + side * value.margin) for side in (-1, 1)]
            found[key] = None if None in ends else ends
        elif isinstance(value, dict) and (inner := _intervals(value)):
            found[key] = inner
    return found


def _cells(row: StudyRow, prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in row.items():
        if isinstance(value, dict):
            yield from _cells(value, f"{prefix}{key}_")
            continue
        yield prefix + key, _means(value)
        if isinstance(value, Estimate):
            yield f"{prefix}{key}_low", _means(value.mean - value.margin)
            yield f"{prefix}{key}_high", _means(value.mean + value.margin)
