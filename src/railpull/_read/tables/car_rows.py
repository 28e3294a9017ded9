"""One row of one table, with its cells as text by role, and the car number that they spell."""

import datetime
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from railpull._model.names import european_digits
from railpull._read.cells.grid import FormattedNumber, Row, content
from railpull._read.tables.headers import FLAGS, Table
from railpull._read.values.car_numbers import wrong_check_digit
from railpull._read.vocabulary import means

GROUPS = ((2, 2, 4, 3, 1), (2, 2, 3, 1, 3, 1), (2, 2, 7, 1), (4, 4, 3, 1), (4, 7, 1))
_REMEMBERED = frozenset((str, float, FormattedNumber, datetime.date))  # not bool, for True == 1.0
_MOST_CELLS = 14  # one for each digit, and for a dash or two


@dataclass(slots=True)
class ListEntry:
    """A row of a table that may be a car or an empty slot."""

    row: int
    table: Table
    page: int  # how often the header has been repeated
    parts: list[str]  # of the track's name, one for each of its columns
    position: str
    car: str
    type: str
    cells: Row
    texts: "TextCache"
    track: str = ""
    heading: bool = False  # it names the track for the rows below, and is no car itself

    def get(self, role: str) -> str:
        columns = self.table.columns.get(role, ())
        if len(columns) == 1:
            return self.texts.at(self.cells, columns[0])
        return joined(self.cells, columns) if columns else ""

    def at(self, column: int) -> str:
        return self.texts.at(self.cells, column)

    def flags(self, role: str) -> list[str]:
        return [self.texts.at(self.cells, column) for column in self.table.columns.get(role, ())]

    def shows_a_car(self) -> bool:
        """Whether any cell says something that only a car can have."""
        return bool(
            self.type
            or (self.car and (self.position or any(map(str.isdigit, self.car))))
            or self.get("since")
            or self.get("length").strip("0.,")
            or any(means("yes", flag) for role in FLAGS for flag in self.flags(role))
        )

    @property
    def label(self) -> str:
        return f"car {self.car}" if self.car else f"the {self.type or 'unknown'} car"


class TextCache(dict[Any, str]):
    """Remembers the text of cells whose values repeat, such as tracks and types."""

    def at(self, row: Row, column: int) -> str:
        cell = row[column] if column < len(row) else ""
        if type(cell) not in _REMEMBERED:
            return content(cell)
        if (known := self.get(cell)) is None:
            known = self[cell] = _whole(content(cell))
        return known

    def titled(self, row: Row, titles: list[tuple[int, str]]) -> tuple[tuple[str, str], ...]:
        """The cells of these columns that are not empty, each with its title."""
        known, width, pairs = self.get, len(row), []
        for column, title in titles:  # of which an export may have a hundred, so `at` is spared
            if column < width and (cell := row[column]) != "":
                shown = (type(cell) in _REMEMBERED and known(cell)) or self.at(row, column)
                if shown:
                    pairs.append((title, shown))
        return tuple(pairs)


def read_entry(number: int, row: Row, table: Table, page: int, texts: TextCache) -> ListEntry:
    columns = table.columns
    parts = [texts.at(row, column) for column in columns["track"]]
    kind = " ".join(filter(None, [texts.at(row, column) for column in columns["type"]]))
    position = " ".join([texts.at(row, column) for column in columns.get("position", ())]).strip()
    return ListEntry(number, table, page, parts, position, car_number(row, table), kind, row, texts)


def car_number(row: Row, table: Table) -> str:
    columns = table.columns.get("car", ())
    if len(columns) == 1:
        number = cell_at(row, columns[0])
    else:
        number = number_from([cell_at(row, column) for column in columns])
    if "mark" in table.columns and _takes_a_mark(number):
        return f"{cell_at(row, table.columns['mark'][0])} {number}".strip()
    return number


def number_from(cells: list[str]) -> str:
    """Joins the cells of a car number, restoring the zeros that a European one has lost."""
    groups = list(filter(None, cells))
    for widths in GROUPS if all(map(str.isdecimal, groups)) else ():
        if len(groups) == len(widths) and all(map(operator.le, map(len, groups), widths)):
            *body, check = map(str.zfill, groups, widths)
            if (
                not wrong_check_digit(number := f"{' '.join(body)}-{check}")
                or len("".join(groups)) == 12
            ):
                return number
    return " ".join(groups)


def _takes_a_mark(number: str) -> bool:
    """Whether a reporting mark belongs before it. Numbers of 8 or 12 digits have none."""
    if number.isdecimal() and len(number) < 12:
        return len(number) != 8 or number[0] == "0"
    return len(number) < 8 and not number[:1].isalpha()


def cell_at(row: Row, column: int) -> str:
    return _whole(content(row[column])) if column < len(row) else ""


def joined(row: Row, columns: tuple[int, ...]) -> str:
    if len(columns) == 1:
        return cell_at(row, columns[0])
    return " ".join(filter(None, [cell_at(row, column) for column in columns]))


def _whole(text: str) -> str:
    """Turns 12.0 into 12. Data frames write whole numbers so once their column has a gap."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text


def with_whole_number(table: Table, rows: Sequence[Row]) -> Table:
    """Gives the car number all the columns that it takes up, as in 31 | 80 | 5377 | 614 | 8."""
    if len(table.columns.get("car", ())) != 1:
        return table
    (first,), clash = table.columns["car"], table.clashes.get("car", ())
    rows = [row for row in rows if cell_at(row, first) not in ("", table.header[first])]
    rows = [row for row in rows if joined(row, table.columns["type"][:1])]
    for last in _free_columns_after(table, first) if rows else ():
        columns = tuple(range(first, last + 1))
        titled = any("".join(table.header[at : at + 1]) for at in columns[1:] if at not in clash)
        whole = sum(_is_whole([cell_at(row, at) for at in columns], titled) for row in rows)
        if whole >= max(0.7 * len(rows), 1 + titled):
            return _with_car_columns(table, columns)
    return table


def _free_columns_after(table: Table, first: int) -> list[int]:
    taken = {at for columns in table.columns.values() for at in columns}
    end = table.stop if table.stop < len(table.header) else first + _MOST_CELLS
    return list(takewhile(lambda at: at not in taken, range(first + 1, end)))[:_MOST_CELLS]


def _with_car_columns(table: Table, columns: tuple[int, ...]) -> Table:
    clashes = dict(table.clashes)
    if {*clashes.get("car", ())} <= {*columns}:
        clashes.pop("car", None)
    stop = max(table.stop, columns[-1] + 1)
    header = [*table.header, *[""] * (stop - len(table.header))]
    return Table(header, table.start, stop, table.columns | {"car": columns}, clashes)


def _is_whole(cells: list[str], titled: bool) -> bool:
    """Under a header of its own, a cell is part of the number only if the check digit shows it."""
    if not cells[-1].isdecimal() or european_digits(cells[0]):
        return False
    number = number_from(cells)
    if european_digits(number):
        return not (titled and wrong_check_digit(number))
    is_marked = len(cells) == 2 and cells[0].isalpha() and cells[0].isupper() and len(cells[0]) <= 4
    return is_marked and not titled
