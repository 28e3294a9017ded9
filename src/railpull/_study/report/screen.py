"""Results on the terminal."""

from railpull._report import text
from railpull._report.text import BLANK, Screen, line
from railpull._study.results import Chart, Results, StudyTable
from railpull._study.wording import rounded

_LONGEST_BAR, _GAP = 40, 2


def study_screen(results: Results, columns: int) -> Screen:
    for finding in results.findings:
        advice, *reasons = finding.conclusions
        yield from (line(finding.title), line(advice, "bold"), *map(line, reasons), BLANK)
    yield line(results.basis, "dim")
    for chart in results.charts:
        yield from (BLANK, line(f"{chart.title} ({chart.measure})", "bold"))
        yield from _bars(chart, columns)
    yield from (BLANK, line("Statistics", "bold"), line(results.method))
    for finding in results.findings:
        yield from (BLANK, line(finding.title, "bold"), BLANK)
        for table in finding.tables:
            if table.caption:
                yield line(table.caption)
            yield from _in_parts(table, columns)
        yield from map(line, finding.statistics)


def _bars(chart: Chart, columns: int) -> Screen:
    values = [rounded(bar.value.mean) + chart.unit for bar in chart.bars]
    left, right = max(len(bar.label) for bar in chart.bars), max(map(len, values))
    taken = left + right + max(len(bar.remark) for bar in chart.bars) + 3 * _GAP
    scale = min(_LONGEST_BAR, columns - taken) / (max(bar.value.mean for bar in chart.bars) or 1)
    for bar, value in zip(chart.bars, values, strict=True):
        drawn = "#" * round(scale * bar.value.mean) + bar.remark
        text = f"  {bar.label:{left}}  {value:>{right}}  {drawn.lstrip()}"
        yield line(text, "bold" if bar.advised else "")


def _in_parts(table: StudyTable, columns: int) -> Screen:
    """A table that is too wide goes on below, with its labels again. Wrapped numbers mislead."""
    table = table._replace(body=[[cell.replace(" ± ", "±") for cell in row] for row in table.body])
    needs = [max(map(len, cells)) + _GAP for cells in zip(table.header, *table.body, strict=True)]
    labels = list(range(table.labels))
    shown = labels
    for column in range(table.labels, len(needs)):
        if shown != labels and sum(needs[at] for at in (*shown, column)) > columns + _GAP:
            yield from _part(table, shown, columns)
            shown = labels
        shown = [*shown, column]
    yield from _part(table, shown, columns)


def _part(table: StudyTable, shown: list[int], columns: int) -> Screen:
    header = [table.header[at] if at < table.labels else f">{table.header[at]}" for at in shown]
    yield from text.TextTable(header, ([row[at] for at in shown] for row in table.body), columns)
    yield BLANK
