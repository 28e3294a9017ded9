"""Results as files: JSON, CSV, a chart or an HTML report."""

import base64
import json
from typing import Any

from railpull import __version__
from railpull._files import csv_bytes
from railpull._model.messages import as_flag, worded
from railpull._study.report.records import flat_rows, nested_rows
from railpull._study.results import Finding, Results

SUFFIXES = (".csv", ".html", ".json", ".png", ".svg")


def exported(results: Results, suffix: str) -> bytes:
    """The content of a file that ends in one of `SUFFIXES`."""
    if suffix == ".json":
        return json_text(results).encode()
    if suffix == ".csv":
        return _csv(results)
    if suffix == ".html":
        return _html(results).encode()
    from railpull._study.report.pictures import sheet  # matplotlib takes most of a second to load

    return sheet(results, suffix.removeprefix("."))


def json_text(results: Results) -> str:
    """A study has its keys at the top, and further findings by name. "all" has "studies"."""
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
        "rows": nested_rows(finding),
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
