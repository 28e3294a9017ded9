"""A look at the top of a file, for choosing its sheet and columns by hand."""

import contextlib
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._read.cells.formats import grids_to_try, open_book
from railpull._read.cells.grid import Grid, text
from railpull._read.cells.source import Source
from railpull._read.layouts.choice import LayoutFinder, with_table, without_table
from railpull._read.layouts.layout import Layout
from railpull._read.tables.headers import YARD_ROLES, NoHeader, Table, WantedColumns
from railpull._read.values.car_numbers import is_bare_number

_ROWS, _COLUMNS, _LETTERS = 8, 60, 60
_NO_TABLE = Table([], 0, 0, {}, {})


@dataclass(frozen=True)
class Preview:
    """The first rows of a sheet, the one most like a header, and the roles found in it."""

    sheets: list[str]
    sheet: str
    rows: list[tuple[int, list[str]]]
    header_row: int | None
    headers: list[str]
    columns: dict[str, list[str]]
    unsure: list[str]  # the roles that other columns claim as well


class _Guess(NamedTuple):
    likeness: int  # to a yard list
    row: int | None
    table: Table


def preview(
    source: Source, sheet: str | None, encoding: str | None, wanted: WantedColumns
) -> Preview:
    book = LayoutFinder(open_book(source, encoding, wanted.words()), None, wanted).book
    grids = grids_to_try(book, sheet if sheet in book.sheets else None)
    guesses = {name: _guess(grid, wanted) for name, grid in grids.items()}
    name = max(guesses, key=lambda name: guesses[name].likeness)
    _, number, table = guesses[name]
    near = (row for row in grids[name].rows() if row[0] >= (number or 0) - 3 and any(row[1]))
    rows = [(at, [text(c)[:_LETTERS] for c in row[:_COLUMNS]]) for at, row in islice(near, _ROWS)]
    names = {at: table.name(at) for at, title in enumerate(table.header[:500]) if title}
    # With no known header, the first row may well be a car.
    if not table.columns and any(map(is_bare_number, names.values())):
        names = {}
    numbers = [f"#{at + 1}" for at in names] if not table.columns else []
    return Preview(
        sheets=list(filter(None, book.sheets)),
        sheet=name,
        rows=rows,
        header_row=number,
        headers=list(dict.fromkeys([*names.values(), *numbers])),
        columns={
            role: [names[at] for at in columns if at in names]
            for role, columns in table.columns.items()
            if role in YARD_ROLES and names.keys() & columns
        },
        unsure=list(table.clashes),
    )


def _guess(grid: Grid, wanted: WantedColumns) -> _Guess:
    try:
        layout = with_table(grid, wanted)
    except NoHeader as miss:
        with contextlib.suppress(InputError):
            if other := without_table(grid, wanted):
                return _Guess(9_000, other.grid.seen_row(other.header), _own(other))
        return _Guess(miss.found, *(miss.nearest or (None, _NO_TABLE)))
    except InputError:
        return _Guess(0, None, _NO_TABLE)
    return _Guess(
        10_000 + (grid.kind != "lists"), layout.grid.seen_row(layout.header), _own(layout)
    )


def _own(layout: Layout) -> Table:
    """Returns the layout's table without the headers that the layout has added."""
    table = layout.tables[0]
    if layout.name == "headings":
        return table._replace(header=["", *table.header[1:]])
    return table if layout.name == "table" else _NO_TABLE
