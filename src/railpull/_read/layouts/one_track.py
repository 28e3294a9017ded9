"""A list of the cars on one track, which it need not name."""

from collections.abc import Iterator

from railpull._read.cells.grid import Grid, Row, content, filled_cells
from railpull._read.layouts.layout import TRACK, Layout, with_track_column, without_track
from railpull._read.layouts.table import plain_table
from railpull._read.tables.car_rows import cell_at
from railpull._read.tables.headers import Table, Wanted, tables_of
from railpull._read.values.car_numbers import holds_car_number, is_bare_number


def one_track(grid: Grid, wanted: Wanted, track: str) -> Layout:
    """Raises NoHeader if no row names a type column."""
    return with_tracks("one track", plain_table(grid, without_track(wanted)), {}, track)


def with_tracks(name: str, trackless: Layout, headings: dict[int, str], first: str = "") -> Layout:
    """Each car gets the track of the heading above it. The headings' own rows are emptied."""
    grid, header, table = trackless.grid, trackless.header, trackless.tables[0]

    def rows() -> Iterator[tuple[int, Row]]:
        track, current = first, table
        for number, row in grid.rows():
            if number in headings:
                track = headings[number]
                yield number, []
            elif number == header or (number > header and repeats(row, table)):
                current = table
                yield number, [TRACK, *row]
            elif number > header and (other := _other_header(row, trackless.wanted)):
                current = other
                yield number, [TRACK, *row]
            else:
                is_car = is_car_row(row, current) or (not headings and _lone_car(row, current))
                yield number, [track if number > header and is_car else "", *row]

    wanted = trackless.wanted._replace(track_first=True)
    whole = tables_of([TRACK, *table.header], wanted)[0]
    return trackless._replace(
        name=name, grid=with_track_column(grid, rows), tables=[whole], wanted=wanted
    )


def repeats(row: Row, table: Table) -> bool:
    """Whether the row is the header again."""
    at = table.columns["type"][0]
    return at < len(row) and content(row[at]) == table.header[at]


def is_car_row(row: Row, table: Table) -> bool:
    """Words that stand alone in a row are a note, unless they are a type or a car's number."""
    filled = filled_cells(row)
    if len(filled) != 1:
        return bool(filled)
    ((column, cell),) = filled.items()
    if column in table.columns.get("position", ()):
        return cell.isdecimal()
    return column in table.columns["type"] or holds_car_number(row)


def _lone_car(row: Row, table: Table) -> bool:
    """A short number under the cars' numbers. Among headings, it may be an empty track."""
    return any(is_bare_number(cell_at(row, at)) for at in table.columns.get("car", ()))


def _other_header(row: Row, wanted: Wanted) -> Table | None:
    if any(type(cell) is not str or cell[-1:].isdigit() for cell in row):
        return None  # nearly every car is spared the slower question
    tables = tables_of(row, wanted)
    return tables[0] if tables and len(tables[0].columns) > 1 else None
