"""A look at the top of a file, for choosing its sheet and columns by hand."""

from dataclasses import dataclass
from itertools import islice

from railpull._read.cells.formats import open_book, sheets_to_try
from railpull._read.cells.grid import Grid, text
from railpull._read.cells.source import Source
from railpull._read.tables.headers import YARD_ROLES, NoHeader, Table, Wanted, find_header

_ROWS, _COLUMNS, _LETTERS = 8, 60, 60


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


def preview(source: Source, sheet: str | None, encoding: str | None, wanted: Wanted) -> Preview:
    book = open_book(source, encoding, wanted.words())
    names = sheets_to_try(book, sheet if sheet in book.sheets else None)
    guesses = [
        (name, grid, _guess(grid, wanted)) for name in names for grid in [book.sheets[name]()]
    ]
    name, grid, (_, number, table) = max(guesses, key=lambda guess: guess[2][0])
    near = (row for row in grid.rows() if row[0] >= (number or 0) - 3 and any(row[1]))
    rows = [(at, [text(c)[:_LETTERS] for c in row[:_COLUMNS]]) for at, row in islice(near, _ROWS)]
    return Preview(
        sheets=list(filter(None, book.sheets)),
        sheet=name,
        rows=rows,
        header_row=number,
        headers=list(dict.fromkeys(filter(None, table.header))),
        columns={
            role: [table.header[at] for at in columns]
            for role, columns in table.columns.items()
            if role in YARD_ROLES
        },
        unsure=list(table.clashes),
    )


def _guess(grid: Grid, wanted: Wanted) -> tuple[int, int | None, Table]:
    """How much the grid looks like a yard list, and its likeliest header."""
    try:
        number, tables = find_header(grid, wanted)
    except NoHeader as miss:
        row, table = miss.nearest or (None, Table([], 0, 0, {}, {}))
        return miss.found, row, table
    return 10_000 + (grid.kind != "lists"), number, tables[0]
