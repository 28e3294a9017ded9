"""A car number that is written over several cells, as forms have it: 31 | 80 | 5377 | 614 | 8."""

from collections.abc import Sequence
from itertools import count, takewhile

from railpull._model.names import european_digits
from railpull._read.cells.grid import Row
from railpull._read.tables.car_rows import cell_at, number_from
from railpull._read.tables.headers import Table
from railpull._read.values.car_numbers import wrong_check_digit

_MOST_CELLS = 14  # one for each digit, and for a dash or two


def with_whole_number(table: Table, rows: Sequence[Row]) -> Table:
    """The table with all the columns that the number takes up in these rows."""
    if len(table.columns.get("car", ())) != 1:
        return table
    (first,), clash = table.columns["car"], table.clashes.get("car", ())
    taken = {at for columns in table.columns.values() for at in columns}
    end = table.stop if table.stop < len(table.header) else first + _MOST_CELLS
    free = list(takewhile(lambda at: at not in taken and at < end, count(first + 1)))[:_MOST_CELLS]
    rows = [
        row for row in rows if cell_at(row, first) and cell_at(row, first) != table.header[first]
    ]
    rows = [row for row in rows if cell_at(row, table.columns["type"][0])]
    for last in free if rows else ():
        columns = tuple(range(first, last + 1))
        titled = any("".join(table.header[at : at + 1]) for at in columns[1:] if at not in clash)
        whole = sum(_is_whole([cell_at(row, at) for at in columns], titled) for row in rows)
        if whole >= max(0.7 * len(rows), 1 + titled):
            clashes = {
                r: c for r, c in table.clashes.items() if r != "car" or not {*c} <= {*columns}
            }
            header = [*table.header, *[""] * (last + 1 - len(table.header))]
            return Table(
                header,
                table.start,
                max(table.stop, last + 1),
                table.columns | {"car": columns},
                clashes,
            )
    return table


def _is_whole(cells: list[str], titled: bool) -> bool:
    """Under a header of its own, a cell is part of the number only if the check digit shows it."""
    if not cells[-1].isdecimal() or european_digits(cells[0]):
        return False
    number = number_from(cells)
    if european_digits(number):
        return not (titled and wrong_check_digit(number))
    is_marked = len(cells) == 2 and cells[0].isalpha() and cells[0].isupper() and len(cells[0]) <= 4
    return is_marked and not titled
