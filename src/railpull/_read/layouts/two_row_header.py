"""A header in two rows, such as "Car" over "Number", or "Length" over "ft"."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise, zip_longest

from railpull._read.cells.grid import Grid, Row, Tracing, content
from railpull._read.tables.headers import FLAGS, HEADER_ROWS, Table, Wanted, tables_of
from railpull._read.values.lengths import header_unit
from railpull._read.vocabulary import role_name, role_of

_WIDEST = 200
_VALUE = re.compile(r"\d.?\d|^\W*\d\W*$")  # no header has this much of a number in it


def with_joined_header(grid: Grid, wanted: Wanted) -> Grid:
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


def _two_rows(grid: Grid, wanted: Wanted) -> tuple[Row, Row, list[str]] | None:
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
    """The upper row would do alone, so the lower one must add to it, and be no car."""
    header = _titles(top, bottom)
    for table in tables:
        for column in table.columns.get("type", ()):
            below = "".join(bottom[column : column + 1])
            if below not in ("", top[column]) and not role_of(f"{top[column]} {below}"):
                return None
    added = [cell for cell, above in zip_longest(bottom, top, fillvalue="") if cell != above]
    gains = _roles(header) - _roles(top)
    return header if gains or any(role_of(c) or header_unit(c) for c in added) else None


def _joined(top: list[str], bottom: list[str], wanted: Wanted) -> list[str] | None:
    """If the lower row would do alone, the upper one may be a title, and only fills its gaps."""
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
    """A title of the upper row also stands over the columns to its right that have none."""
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
