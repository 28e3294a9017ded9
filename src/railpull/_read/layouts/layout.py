"""What every layout gives."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from railpull._model.reading import Notice
from railpull._read.cells.grid import Grid, Origin, Row, Tracing
from railpull._read.tables.headers import Table, Wanted


class Layout(NamedTuple):
    """A grid with a row for each car, the number of its header row, and the tables under that."""

    name: str
    grid: Grid
    header: int
    tables: list[Table]
    wanted: Wanted
    warnings: tuple[Notice, ...] = ()


def with_track_column(grid: Grid, rows: Callable[[], Iterator[tuple[int, Row]]]) -> Grid:
    """A grid of the same rows, each of which has gained a first cell for its track."""

    def origin(row: int, column: int) -> Origin | None:
        return grid.origin(row, column - 1) if column else None

    return replace(grid, rows=rows, tracing=Tracing(origin, grid.tracing and grid.tracing.name))
