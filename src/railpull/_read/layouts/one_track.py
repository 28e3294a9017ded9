"""A list of the cars on one track, which it need not name."""

from collections.abc import Iterator

from railpull._read.cells.grid import Grid, Row, content
from railpull._read.layouts.layout import Layout, with_track_column
from railpull._read.tables.headers import Table, Wanted, find_header, tables_of
from railpull._read.tables.row_kinds import holds_car_number


def one_track(grid: Grid, wanted: Wanted, track: str) -> Layout:
    """Raises NoHeader if no row names a type column."""
    wanted = without_track(wanted)
    header, (table, *_) = find_header(grid, wanted)

    def rows() -> Iterator[tuple[int, Row]]:
        for number, row in grid.rows():
            if number == header or (number > header and repeats(row, table)):
                yield number, ["track", *row]
            else:
                yield number, [track if number > header and is_car_row(row, table) else "", *row]

    wanted = wanted._replace(track_first=True)
    tables = tables_of(["track", *table.header], wanted)
    return Layout("one track", with_track_column(grid, rows), header, tables, wanted)


def without_track(wanted: Wanted) -> Wanted:
    roles = [role for role in wanted.roles if role != "track"]
    chosen = {role: name for role, name in wanted.chosen.items() if role != "track"}
    return wanted._replace(roles=roles, required=("type",), chosen=chosen)


def repeats(row: Row, table: Table) -> bool:
    """Whether the row is the header again."""
    at = table.columns["type"][0]
    return at < len(row) and content(row[at]) == table.header[at]


def is_car_row(row: Row, table: Table) -> bool:
    """Words that stand alone in a row are a note, unless they are a type or a car's number."""
    filled = [at for at, cell in enumerate(row) if content(cell)]
    if len(filled) != 1:
        return bool(filled)
    if filled[0] in table.columns.get("position", ()):
        return content(row[filled[0]]).isdecimal()
    return filled[0] in table.columns["type"] or holds_car_number(row)
