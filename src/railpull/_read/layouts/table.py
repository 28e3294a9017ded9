"""The usual layout: a header, and under it a row for each car."""

from railpull._read.cells.grid import Grid
from railpull._read.layouts.layout import Layout
from railpull._read.layouts.numbered_columns import by_column_numbers, names_numbers
from railpull._read.layouts.two_row_header import with_joined_header
from railpull._read.tables.headers import Wanted, find_header


def plain_table(grid: Grid, wanted: Wanted) -> Layout:
    """Raises NoHeader if no row names the columns that are needed."""
    if names_numbers(wanted):
        return by_column_numbers(grid, wanted)
    if grid.kind == "sheet":
        grid = with_joined_header(grid, wanted)
    return Layout("table", grid, *find_header(grid, wanted), wanted)
