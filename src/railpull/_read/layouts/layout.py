"""The result that every layout gives, and the two ways to derive it from a file's cells."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from railpull._model.yard import Notice
from railpull._read.cells import limits
from railpull._read.cells.grid import Grid, Origin, Row, Tracing, column_name
from railpull._read.tables.headers import Table, WantedColumns, find_header

TRACK = "track"  # the header of the column that a layout adds


class Layout(NamedTuple):
    """A grid with a row for each car, the number of its header row, and the tables under that."""

    name: str
    grid: Grid
    header: int
    tables: list[Table]
    wanted: WantedColumns
    warnings: tuple[Notice, ...] = ()
    left_out: tuple[Notice, ...] = ()
    sheets: tuple[str, ...] = ()  # if it is made of several
    track_list: Grid | None = None  # what the file says of the tracks themselves
    beside_headings: Mapping[str, str] = {}  # the other cells of each track's heading


class DerivedRow(NamedTuple):
    """Cells from one row of the file. `columns` has for each its column there, or None."""

    cells: Row
    sheet: str
    row: int
    columns: Sequence[int | None]
    path: tuple[str | int, ...] = ()


def without_track(wanted: WantedColumns) -> WantedColumns:
    roles = [role for role in wanted.roles if role != "track"]
    chosen = {role: name for role, name in wanted.chosen.items() if role != "track"}
    return wanted._replace(roles=roles, required=("type",), chosen=chosen)


def with_first_column(grid: Grid, rows: Callable[[], Iterator[tuple[int, Row]]]) -> Grid:
    """Returns a grid of these rows, each of which has one more cell at its start."""

    def origin(row: int, column: int) -> Origin | None:
        return grid.origin(row, column - 1) if column else None

    return replace(grid, rows=rows, tracing=Tracing(origin))


def derived_layout(
    name: str,
    base: Grid,
    made: list[DerivedRow],
    wanted: WantedColumns,
    naming: Callable[[DerivedRow], str],
) -> Layout:
    """Builds a layout whose first row is the header, and whose first column is the track.

    The grid takes its place and its kind from `base`. `naming` names a row in messages.
    """
    if len(made) > limits.SHEET_ROWS:
        raise limits.too_many_cars(base.place)

    def origin(row: int, column: int) -> Origin | None:
        source = made[row]
        own = source.columns[column] if column < len(source.columns) else None
        return None if own is None else Origin(source.sheet, source.row, own, source.path)

    grid = replace(
        base,
        rows=lambda: enumerate(row.cells for row in made),
        height=len(made) - 1,
        tracing=Tracing(origin, lambda row: naming(made[row]), lambda row: made[row].row),
    )
    wanted = without_track(wanted)._replace(track_first=True)
    return Layout(name, grid, *find_header(grid, wanted), wanted)


def cell_name(made: DerivedRow) -> str:
    column = min((at for at in made.columns if at is not None), default=None)
    return f"row {made.row}" if column is None else f"cell {column_name(column)}{made.row}"
