"""Results on the terminal. Everything goes in as `Text`, so that a unit is never markup."""

from collections.abc import Iterator

from rich import box, table
from rich.console import Console, ConsoleOptions, RenderableType
from rich.text import Text

from railpull._model.names import harmless
from railpull._study.results import Chart, Results, Table
from railpull._study.wording import rounded

_LONGEST_BAR = 40


def study_screen(results: Results, width: int) -> Iterator[RenderableType]:
    for finding in results.findings:
        advice, *reasons = map(harmless, finding.conclusions)
        yield from (Text(finding.title, "underline"), Text(advice, "bold"))
        yield from map(Text, [*reasons, ""])
    yield Text(harmless(results.basis), "dim")
    for chart in results.charts:
        yield from ("", Text(f"{chart.title} ({chart.measure})", "bold"), _Bars(chart))
    yield from ("", Text("Statistics", "bold"), Text(harmless(results.method)))
    for finding in results.findings:
        yield from ("", Text(finding.title, "underline"), "")
        for cells in finding.tables:
            yield from [Text(cells.caption)] if cells.caption else []
            for part in _in_parts(cells, width):
                yield from (part, "")
        yield from (Text(harmless(sentence)) for sentence in finding.statistics)


class _Bars:
    def __init__(self, chart: Chart) -> None:
        self._chart = chart

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Text]:
        bars, mark = self._chart.bars, "#" if options.ascii_only else "█"
        values = [rounded(bar.value.mean) + self._chart.unit for bar in bars]
        left, right = max(len(bar.label) for bar in bars), max(map(len, values))
        room = min(
            _LONGEST_BAR,
            options.max_width - left - right - max(len(bar.remark) for bar in bars) - 5,
        )
        most = max(bar.value.mean for bar in bars) or 1
        for bar, value in zip(bars, values, strict=True):
            drawn = mark * round(room * bar.value.mean / most) + bar.remark
            line = f"  {bar.label:{left}}  {value:>{right}} {drawn}".rstrip()
            yield Text(line, "bold" if bar.advised else "")


def _in_parts(cells: Table, width: int) -> Iterator[table.Table]:
    """A table that is too wide goes on below, with its labels again. Wrapped numbers mislead."""
    cells = cells._replace(body=[[cell.replace(" ± ", "±") for cell in row] for row in cells.body])
    needs = [max(map(len, column)) + 2 for column in zip(cells.header, *cells.body, strict=True)]
    labels = list(range(cells.labels))
    shown = labels
    for column in range(cells.labels, len(needs)):
        if shown != labels and sum(needs[at] for at in (*shown, column)) > width + 2:
            yield _drawn(cells, shown)
            shown = labels
        shown = [*shown, column]
    yield _drawn(cells, shown)


def _drawn(cells: Table, columns: list[int]) -> table.Table:
    drawn = table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for at in columns:
        header = Text(cells.header[at])
        drawn.add_column(header, justify="left" if at < cells.labels else "right", overflow="fold")
    for row in cells.body:
        drawn.add_row(*(Text(row[at]) for at in columns))
    return drawn
