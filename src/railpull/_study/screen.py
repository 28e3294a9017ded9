"""Results on the terminal. Everything goes in as `Text`, so that a unit is never markup."""

from collections.abc import Iterator

from rich import box, table
from rich.console import RenderableType
from rich.text import Text

from railpull._model.names import harmless
from railpull._study.findings import Results, Table


def study_screen(results: Results, width: int) -> Iterator[RenderableType]:
    yield Text(harmless(results.setting.describe()))
    yield Text("± gives a 95% confidence interval.")
    for finding in results.findings:
        yield from ("", Text(f"{finding.title} ({finding.name})", "bold"), "")
        for cells in finding.tables:
            for part in _in_parts(cells, width):
                yield from (part, "")
        yield from (Text(harmless(conclusion)) for conclusion in finding.conclusions)
        if results.setting.is_the_papers:
            yield Text(f"In the paper: {finding.paper}", "dim")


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
