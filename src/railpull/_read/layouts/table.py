"""The usual layout, with a row for each car.

Its header may stand in one row or in two, as "Car" over "Number" does. It may also be missing, if
the user picks the columns by number or their cells show what they hold.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise, zip_longest

from railpull._model.messages import Message, Option
from railpull._model.yard import Notice
from railpull._read.cells.grid import (
    Grid,
    Origin,
    Row,
    Tracing,
    content,
    filled_cells,
    quoted,
    text,
)
from railpull._read.layouts.layout import Layout
from railpull._read.tables.car_rows import cell_at
from railpull._read.tables.headers import (
    COLUMN_NUMBER,
    FLAGS,
    HEADER_ROWS,
    NoHeader,
    Table,
    WantedColumns,
    find_header,
    tables_of,
)
from railpull._read.values.car_numbers import holds_car_number, looks_like_car_number
from railpull._read.values.dates import read_dates
from railpull._read.values.lengths import header_unit, parse_length
from railpull._read.values.typed_cars import is_car_number
from railpull._read.vocabulary import role_name, role_of

_WIDEST = 200
_VALUE = re.compile(r"\d.?\d|^\W*\d\W*$")  # no header has this much of a number in it
_MOST_COLUMNS = 999
_LETTER = re.compile(r"[^\W\d_]")


def plain_table(grid: Grid, wanted: WantedColumns) -> Layout:
    """Finds the header of a grid. Raises NoHeader if no row names the columns that are needed."""
    if names_numbers(wanted):
        return by_column_numbers(grid, wanted)
    if grid.kind == "sheet":
        grid = with_joined_header(grid, wanted)
    return Layout("table", grid, *find_header(grid, wanted), wanted)


def with_joined_header(grid: Grid, wanted: WantedColumns) -> Grid:
    """The grid with both rows joined in the lower one, wherever they stand, or else as it is."""
    if not (found := _two_rows(grid, wanted)):
        return grid
    upper, lower, header = found

    def rows() -> Iterator[tuple[int, Row]]:
        due = False
        for (number, row), (_, below) in pairwise(chain(grid.rows(), [(0, ())])):
            begins = row == upper and below == lower
            yield number, [] if begins else header if due else row
            due = begins

    return replace(grid, rows=rows, tracing=Tracing(grid.origin))


def _two_rows(grid: Grid, wanted: WantedColumns) -> tuple[Row, Row, list[str]] | None:
    for (_, upper), (_, lower) in pairwise(islice(grid.rows(), HEADER_ROWS)):
        top, bottom = ([content(cell) for cell in row[:_WIDEST]] for row in (upper, lower))
        alone = tables_of(upper, wanted)
        if any(top) and any(bottom) and not any(map(_VALUE.search, bottom)):
            header = _below_header(top, bottom, alone) if alone else _joined(top, bottom, wanted)
            if header and tables_of(header, wanted):
                return upper, lower, header
        if alone:
            return None
    return None


def _below_header(top: list[str], bottom: list[str], tables: list[Table]) -> list[str] | None:
    """Joins a whole header with the row below it, if that row adds to it and is no car."""
    header = _titles(top, bottom)
    for table in tables:
        for column in table.columns.get("type", ()):
            below = "".join(bottom[column : column + 1])
            if below not in ("", top[column]) and not role_of(f"{top[column]} {below}"):
                return None
    added = [cell for cell, above in zip_longest(bottom, top, fillvalue="") if cell != above]
    gains = _roles(header) - _roles(top)
    return header if gains or any(role_of(c) or header_unit(c) for c in added) else None


def _joined(top: list[str], bottom: list[str], wanted: WantedColumns) -> list[str] | None:
    """Joins two rows. If the lower is a whole header, the upper one only fills its gaps."""
    if not tables_of(bottom, wanted):
        return _titles(top, bottom) if len(_roles(top) | _roles(bottom)) > 1 else None
    header = []
    for above, below in zip_longest(top, bottom, fillvalue=""):
        both, role = f"{above} {below}".strip(), role_of(above)
        explains = role and role[0] in FLAGS and ("/" in below or "=" in below)
        if role_of(below) or _VALUE.search(above) or not (role_of(both) or explains):
            header.append(below)
        else:
            header.append(both if role_of(both) else f"{above} ({below})")
    return header if _roles(header) - _roles(bottom) else None


def _titles(top: list[str], bottom: list[str]) -> list[str]:
    """Joins two rows. An upper title also covers the columns to its right that have none."""
    titles, spelt_out, group = [], [], ""
    for above, below in zip_longest(top, bottom, fillvalue=""):
        group = above or (group if below else "")
        both = f"{group} {below}".strip() if below not in ("", above) else above
        if both == above or role_of(both):
            titles.append(both)
        elif role_of(below):
            titles.append(below)
        else:
            titles.append(f"{above} ({below.strip('()[]')})" if role_of(above) else both)
        spelt_out.append(both)
    # "Type" under "Brake" is not the type, if another column is that alone.
    pairs = list(zip(titles, spelt_out, strict=True))
    taken = _roles([title for title, whole in pairs if title == whole]) - {*FLAGS}
    return [whole if role_name(title) in taken else title for title, whole in pairs]


def _roles(header: list[str]) -> set[str]:
    return {found[0] for title in header if title and (found := role_of(title))}


def names_numbers(wanted: WantedColumns) -> bool:
    return bool(_numbers(wanted))


def by_column_numbers(grid: Grid, wanted: WantedColumns) -> Layout:
    filled = (
        (number, row[:_MOST_COLUMNS])
        for number, row in grid.rows()
        if filled_cells(row[:_MOST_COLUMNS])
    )
    top = list(islice(filled, HEADER_ROWS))
    width = max((max(filled_cells(row)) + 1 for _, row in top), default=0)
    if (highest := max(_numbers(wanted))) > width:
        said = ": there is no column #{number}, for the list has {width}. Correct {option}."
        message = Message(said, number=highest, width=width, option=Option("column"))
        raise NoHeader(grid.place + message)
    if found := (top[0] if grid.kind != "sheet" else _header_row(top, wanted)):
        return _headed(grid, *found, width, wanted)
    headed = with_header(grid, [f"#{at + 1}" for at in range(width)])
    layout = Layout("table", headed, *find_header(headed, wanted), wanted)
    if holds_car_number(top[0][1]):
        return layout
    doubt = f": it has no header, so {quoted(top[0][1])} is read as a car too."
    return layout._replace(warnings=(Notice("no header", grid.place + doubt),))


def _numbers(wanted: WantedColumns) -> list[int]:
    found = (COLUMN_NUMBER.fullmatch(word.strip()) for word in wanted.words())
    return [int(number[1]) for number in found if number]


def _header_row(top: list[tuple[int, Row]], wanted: WantedColumns) -> tuple[int, Row] | None:
    """Finds the header: the first full row, if it has known words or words above numbers."""
    rows = [(number, row, filled_cells(row)) for number, row in top]
    full = [found for found in rows if len(found[2]) >= len(wanted.required)]
    named = {word.strip().casefold() for word in wanted.words()}
    for at, (number, row, cells) in enumerate(full):
        if holds_car_number(row) and len(cells) > 2:
            return None
        known = sum(bool(role_of(cell)) or cell.casefold() in named for cell in cells.values())
        if known > 1 or (known and not at and not any(map(_has_digit, cells.values()))):
            return number, row
    return full[0][:2] if _heads_numbers([cells for _, _, cells in full]) else None


def _heads_numbers(rows: list[dict[int, str]]) -> bool:
    """Whether the first row has words of its own above a column in which all others have digits."""
    if len(rows) < 3 or any(map(_has_digit, rows[0].values())):
        return False
    first, *below = rows
    numeric = any(all(_has_digit(other.get(column, "")) for other in below) for column in first)
    return numeric and not any(first.items() & other.items() for other in below)


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _headed(grid: Grid, number: int, row: Row, width: int, wanted: WantedColumns) -> Layout:
    """Replaces each chosen column number by that column's header. A blank header becomes #N."""
    header = [*map(text, row), *[""] * (width - len(row))]
    for at in _numbers(wanted):
        header[at - 1] = header[at - 1] or f"#{at}"
    table = Table(header, 0, len(header), {}, {})

    def title(part: str) -> str:
        found = COLUMN_NUMBER.fullmatch(part.strip())
        return table.name(int(found[1]) - 1) if found else part

    def rows() -> Iterator[tuple[int, Row]]:
        for at, cells in grid.rows():
            yield at, header if cells[:_MOST_COLUMNS] == row else cells

    chosen = {role: "+".join(map(title, name.split("+"))) for role, name in wanted.chosen.items()}
    named, wanted = (
        replace(grid, rows=rows, tracing=Tracing(grid.origin)),
        wanted._replace(chosen=chosen),
    )
    return Layout("table", named, *find_header(named, wanted), wanted)


def with_header(grid: Grid, header: list[str]) -> Grid:
    """The grid with a row 0 that the file does not have."""

    def rows() -> Iterator[tuple[int, Row]]:
        yield 0, header
        yield from grid.rows()

    def origin(row: int, column: int) -> Origin | None:
        return grid.origin(row, column) if row else None

    return replace(grid, rows=rows, tracing=Tracing(origin))


def top_rows(grid: Grid) -> list[Row]:
    filled = (row[:_WIDEST] for _, row in grid.rows() if any(map(content, row[:_WIDEST])))
    return list(islice(filled, HEADER_ROWS))


def evident_header(grid: Grid) -> list[str] | None:
    """The headers of a train's columns, if each can hold only one thing."""
    rows = top_rows(grid)
    if not rows or any(role_of(content(cell)) for cell in rows[0]):
        return None
    columns = [[cell_at(row, at) for row in rows] for at in range(max(map(len, rows)))]
    header = list(map(_evident_role, columns))
    for at, role in enumerate(header):
        if role == "type" and "type" in header[:at] and not all(columns[at]):
            header[at] = "remark"
        elif (
            header[at + 1 : at + 2] == ["type"]
            and "car" not in header
            and _are_short_numbers(columns[at])
        ):
            header[at] = "car"
    roles = [role for role in header if role not in ("", "remark")]
    # Beside no car number, 1 and 2 could as well be quantities.
    if "?" in roles or len(set(roles)) < len(roles) or ("position" in roles and "car" not in roles):
        return None
    return header if {"type", "car"} & {*roles} else None


def _are_short_numbers(column: list[str]) -> bool:
    """Whether these can be car numbers, such as 4711. They count only just before the type."""
    return len(set(column)) == len(column) and all(map(is_car_number, column))


def _evident_role(column: list[str]) -> str:
    cells = list(filter(None, column))
    if not cells:
        return ""
    if column == [str(at) for at in range(1, len(column) + 1)]:
        return "position"
    if len(set(cells)) == len(cells) and all(map(looks_like_car_number, cells)):
        return "car"
    if not any(map(str.isdecimal, cells)) and not read_dates(cells, "day-first").faults:
        return "since"
    lengths = [parse_length(cell, "") for cell in cells]
    if all(length and 5 <= length[0] <= 130 for length in lengths):
        # Whole numbers with no unit could be tons or axles.
        return "?" if all(map(str.isdecimal, cells)) else "length"
    wordy = all(_LETTER.search(cell) and not looks_like_car_number(cell) for cell in cells)
    return "type" if wordy else "?"
