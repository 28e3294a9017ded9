"""Results as files: JSON, CSV, a chart or an HTML report."""

import base64
import json
import math
from collections.abc import Iterator
from typing import Any

from railpull import __version__
from railpull._report.files import csv_bytes
from railpull._study.estimates import Estimate
from railpull._study.findings import Finding, Results, Row

SUFFIXES = (".csv", ".html", ".json", ".png", ".svg")


def exported(results: Results, suffix: str) -> bytes:
    """The content of a file that ends in one of `SUFFIXES`."""
    if suffix == ".json":
        return json_text(results).encode()
    if suffix == ".csv":
        return _csv(results)
    if suffix == ".html":
        return _html(results).encode()
    from railpull._study.charts import picture  # matplotlib takes most of a second to load

    return picture(results, results.findings, suffix.removeprefix("."))


def json_text(results: Results) -> str:
    """One study has its keys at the top. Several have theirs under "studies", by name."""
    setting, costs = results.setting, results.setting.costs
    studies = {finding.name: _study(finding) for finding in results.findings}
    name = "all" if len(studies) > 1 else results.findings[0].name
    document = {
        "format": 1,
        "study": name,
        "description": setting.describe(),
        "instances": setting.instances,
        "seed": setting.seed,
        "order_size": setting.order_size,
        "costs": {"head": costs.head, "block": costs.block, "depth": costs.depth},
        "solves": results.solves,
        "unproved": results.unproved,
        "notes": results.notes,
        **studies.get(name, {"studies": studies}),
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def _study(finding: Finding) -> dict[str, Any]:
    return {"rows": list(map(_record, finding.rows)), "conclusions": finding.conclusions}


def _record(row: Row) -> Row:
    """Means as plain numbers. Their intervals are under "ci95", by the same keys."""
    return {**_means(row), "ci95": _intervals(row)}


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


def _csv(results: Results) -> bytes:
    records = [
        {"study": finding.name, **dict(_cells(row)), "proved": finding.optimum == "optimum"}
        for finding in results.findings
        for row in finding.rows
    ]
    header = list(dict.fromkeys(name for record in records for name in record))
    return csv_bytes([header, *([record.get(name) for name in header] for record in records)])


def _cells(row: Row, prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in row.items():
        if isinstance(value, dict):
            yield from _cells(value, f"{prefix}{key}_")
            continue
        yield prefix + key, _means(value)
        if isinstance(value, Estimate):
            yield f"{prefix}{key}_low", _means(value.mean - value.margin)
            yield f"{prefix}{key}_high", _means(value.mean + value.margin)


def _html(results: Results) -> str:
    from railpull._report.templating import render
    from railpull._study.charts import picture

    # As images, not inline: the charts' ids would clash, and an image can run no script.
    charts = {
        finding.name: base64.b64encode(picture(results, [finding], "svg", titled=False)).decode()
        for finding in results.findings
    }
    return render(
        "report.html", "railpull._study", results=results, charts=charts, version=__version__
    )
