"""Tells the rows that stand for cars and slots from titles, headers, totals and notes."""

import functools
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice, pairwise
from typing import NamedTuple

from railpull._model.names import european_digits
from railpull._model.yard import Notice
from railpull._read.cells import limits
from railpull._read.cells.grid import Grid, Row, content, filled_cells, quoted, text
from railpull._read.tables.car_rows import (
    ListEntry,
    TextCache,
    cell_at,
    joined,
    read_entry,
    with_whole_number,
)
from railpull._read.tables.headers import Table, WantedColumns, tables_of
from railpull._read.tables.notices import Notices
from railpull._read.values.car_numbers import holds_car_number, wrong_check_digit
from railpull._read.vocabulary import means, mentions, role_name, role_of, word_key
from railpull._read.warnings.cells import ErrorCell, errors_in

_DIGIT = re.compile(r"\d")
_NUMBERS = re.compile(r"\d+")
_COLUMN_LABEL = re.compile(r"(\d{0,2})([a-z]?)")
_SAMPLE = 30  # rows
_SECOND_TABLE = "a second table begins here: {}. Give it the same columns, or move it elsewhere."


class Caption(NamedTuple):
    """Words that stand alone between cars. The text is empty for a new header with no caption."""

    row: int
    text: str


class RowClassifier:
    """Sorts the rows of a grid into entries, titles, captions and totals.

    `entries` are the rows, or halves of rows, that may be a car or a place for one. They are in
    reading order: page by page, and there table by table.
    """

    def __init__(
        self, notices: Notices, wanted: WantedColumns, header: int, tables: list[Table]
    ) -> None:
        self.entries: list[ListEntry] = []
        self.titles: list[ListEntry] = []  # the rows above the header, read as if they were cars
        self.captions: list[Caption] = []
        self.totals: list[int] = []  # their rows
        self.errors: list[ErrorCell] = []
        self._notices, self._wanted = notices, wanted
        self._known: dict[tuple[str, ...], list[Table]] = {}  # the tables under each header
        self._header_row = header  # the last one
        self._last_words = ""
        self._no_cars = ""  # what the table that is being read holds instead
        self._tables = self.first_tables = self._checked(header, tables)
        self._pages = [0] * len(tables)
        self._titles: set[str] = set()
        self._texts = TextCache()
        self._ordinary = functools.cache(self._is_ordinary)
        grid = notices.grid
        if grid.height > limits.CARS:
            _refuse_too_many(grid, tables)
        for number, row in grid.rows():
            if number > header:
                self._sort(number, row)
            elif number == header:
                self._begin(number, tables)
            elif any(map(content, row)):
                self._title(number, row)
        self.entries.sort(key=lambda entry: (entry.page, entry.table.start))

    def _checked(self, header: int, tables: list[Table]) -> list[Table]:
        grid = self._notices.grid
        if grid.kind == "sheet" and "car" in tables[0].columns and len(self._known) < _SAMPLE:
            below = list(islice((row for number, row in grid.rows() if number > header), _SAMPLE))
            tables = [with_whole_number(table, below) for table in tables]
        for table in tables:
            for role in sorted(table.clashes.keys() - {"length", "since"}):
                self._notices.faults.append(Notice("fault", grid.place + ": " + table.clash(role)))
        self._notices.refuse_if_faulty()
        return tables

    def _begin(self, number: int, tables: list[Table]) -> None:
        """Starts a table. One that lists engines, or only counts cars, is marked to be left out."""
        table, words, self._no_cars = tables[0], self._last_words, ""
        self._header_row = number
        if means("engines", words.strip(": ")) and "position" not in table.columns:
            self._no_cars = "engines"
        elif self.entries and "car" not in table.columns:
            counts = any(role_name(title) == "quantity" for title in table.others().values())
            if counts and table.header != self.first_tables[0].header:
                self._no_cars = "sums"
        if self._no_cars:
            if self.entries and self.captions and self.entries[-1].row == self.captions[-1].row:
                self.entries.pop()
            message = f"this table is taken to hold {self._no_cars}, and is left out."
            self._notices.warn("table left out", number, message, explains=True)
        self._last_words = ""

    def _title(self, number: int, row: Row) -> None:
        self._last_words = " ".join(filled_cells(row).values())
        self._titles.add(_wording(row))
        self.titles += [read_entry(number, row, table, 0, self._texts) for table in self._tables]
        self._leave_out("title", number, row)

    def _sort(self, number: int, row: Row) -> None:
        if not any(row) and not any(map(text, row)):
            return
        self.errors += errors_in(number, row, self._tables)
        entries = [
            read_entry(number, row, table, page, self._texts)
            for table, page in zip(self._tables, self._pages, strict=True)
        ]
        if self._notices.grid.kind != "sheet":
            self.entries += entries
        elif self._no_cars and not tables_of(row, self._wanted):
            self._notices.leave_out(self._no_cars, number, quoted(row))
            self._last_words = " ".join(filled_cells(row).values())
        elif number - self._header_row <= 3 and self._numbers_the_columns(number, row):
            self._notices.leave_out("column numbers", number, quoted(row))
        else:
            titles = self._tables[0].header
            if len(row) > len(titles) or "" in titles:
                self._check_untitled(number, row, entries)
            if all(map(self._plain, entries)):
                self.entries += entries
                self._last_words = ""
            else:
                self._sort_closely(number, row, entries)

    def _numbers_the_columns(self, number: int, row: Row) -> bool:
        """Whether the row counts across the table, as 1, 2, 3 does, and is unlike those below."""
        table, own = self._tables[0], row[1:] if self._wanted.track_first else row
        cells = [cell.strip("().") for cell in filled_cells(own).values()]
        numbered = "car" in table.columns
        if len(cells) < (2 if numbered else 3) or not _counts_columns(cells):
            return False
        below = list(islice((r for at, r in self._notices.grid.rows() if at > number), _SAMPLE))
        if _stands_out(row, below, table.columns["type"], _is_word):
            return True
        if numbered and len(cells) > 3 and _stands_out(row, below, table.columns["car"], _is_long):
            return True
        if (
            numbered
            and not self.entries
            and cells == [str(at + 1) for at in range(max(len(cells), 4))]
        ):
            self._notices.warn("row left out", number, "it is read as the columns' numbers.")
            return True
        return False

    def _check_untitled(self, number: int, row: Row, entries: list[ListEntry]) -> None:
        kinds = [entry.type for entry in entries if entry.type and self._ordinary(entry.type)]
        table = self._tables[0]
        if not kinds or not (stray := list(filter(None, map(content, table.untitled(row))))):
            return
        if len(stray) > 1 and tables_of(stray, self._wanted):
            fault = "another table begins beside the first. Put both headers in one row."
            self._notices.fault(number, fault)
        elif any(map(content, beyond := row[len(table.header) :])):
            self._notices.warn(
                "row longer than the header",
                number,
                f"{quoted(beyond)} stands beyond the last header, and is ignored. "
                f"Check that the row's type is {kinds[-1]}.",
            )
        elif any(means("yes", cell) and not cell.isdecimal() for cell in stray):
            message = f"{quoted(stray)} stands under no header, and is ignored."
            self._notices.warn("no header", number, message)

    def _is_ordinary(self, cell: str) -> bool:
        headers = self._tables[0].header
        return not (role_of(cell) or mentions("total", cell) or (cell and cell in headers))

    def _plain(self, entry: ListEntry) -> bool:
        """Whether the entry is surely a car. Nearly all are, and they skip the slower tests."""
        numbered = "car" in entry.table.columns or "position" in entry.table.columns
        return (
            bool(entry.type and (not numbered or _DIGIT.search(entry.car or entry.position)))
            and self._ordinary(entry.type)
            and self._ordinary(entry.parts[0])
            and self._ordinary(entry.position)
        )

    def _sort_closely(self, number: int, row: Row, entries: list[ListEntry]) -> None:
        repeats = [_repeats_header(entry) for entry in entries]
        if not any(repeats) and (tables := tables_of(row, self._wanted)):
            self._new_header(number, row, tables)
            return
        if self._titles and _wording(row) in self._titles:
            self._leave_out("title", number, row)
            return
        if all(repeats):
            self._begin(number, self._tables)
        elif len(filled := filled_cells(row)) <= 2 and not holds_car_number(row):
            self._caption(number, list(filled.values()), entries)
        for at, entry in enumerate(entries):
            last = at + 1 == len(entries)
            cells = row[entry.table.start : None if last else entry.table.stop]
            if repeats[at]:
                self._pages[at] += 1
                self._notices.leave_out("repeated header", number, quoted(cells))
            elif not any(map(content, cells)):
                continue
            elif role_of(entry.parts[0]) and role_of(entry.type):
                self._notices.fault(number, _SECOND_TABLE.format(quoted(cells)))
            elif why := _no_car(entry):
                self._leave_out(why, number, cells)
            else:
                self.entries.append(entry)

    def _caption(self, number: int, cells: list[str], entries: list[ListEntry]) -> None:
        is_car = any(entry.type and (len(cells) > 1 or entry.position) for entry in entries)
        if cells and not is_car and not any(cell[0].isdigit() for cell in cells[:1]):
            self._last_words = " ".join(cells)
            if not any(mentions(kind, self._last_words) for kind in ("total", "page")):
                self.captions.append(Caption(number, self._last_words))

    def _new_header(self, number: int, row: Row, tables: list[Table]) -> None:
        old = self._tables
        self._notices.leave_out("repeated header", number, quoted(row))
        translated = len(tables) == len(old) and all(
            new.columns.items() <= known.columns.items() and len(new.header) == len(known.header)
            for new, known in zip(tables, old, strict=True)
        )
        if not translated:
            known = self._known.get(key := tuple(tables[0].header))
            self._tables = self._known[key] = known or self._checked(number, tables)
            if not self._last_words:
                self.captions.append(Caption(number, ""))
        self._begin(number, self._tables)
        self._pages = [max(self._pages) + 1] * len(self._tables)

    def _leave_out(self, why: str, number: int, cells: Row) -> None:
        self._notices.leave_out(why, number, quoted(cells))
        if why == "total":
            self.totals.append(number)
        elif holds_car_number(cells):
            self._notices.warn(
                "row left out",
                number,
                f"{quoted(cells)} was taken for a {why}. If it is a car, put it under the headers.",
            )


def _counts_columns(cells: list[str]) -> bool:
    """Whether the cells run 1, 2, 3 or a, b, c. A longer run may have gaps, or a 4a and a 4b."""
    found = [_COLUMN_LABEL.fullmatch(cell) for cell in cells]
    labels = [(int(label[1] or 0), label[2]) for label in found if label]
    if len(labels) < len(cells) or labels[0][0] > 1:
        return False
    if len(cells) < 4:
        return labels == [(at + 1, "") for at in range(len(cells))]
    return all(a < b and b[0] - a[0] <= 3 for a, b in pairwise(labels))


def _stands_out(
    row: Row, below: list[Row], columns: tuple[int, ...], is_usual: Callable[[str], bool]
) -> bool:
    """Whether the row alone has an unusual cell in these columns."""
    others = [cell for other in below if other != row and (cell := joined(other, columns))]
    own = joined(row, columns)
    return bool(own and others) and not is_usual(own) and all(map(is_usual, others))


def _is_long(cell: str) -> bool:
    return len(cell) > 3


def _is_word(cell: str) -> bool:
    """Whether the cell has letters, and is no label of a column such as b or 4a."""
    return not _COLUMN_LABEL.fullmatch(cell.strip("().")) and any(map(str.isalpha, cell))


def _wording(row: Row) -> str:
    """A title without its page number, date or time."""
    return _NUMBERS.sub("0", quoted(row))


def _repeats_header(entry: ListEntry) -> bool:
    table = entry.table
    return all(
        word_key(cell_at(entry.cells, column)) == word_key(table.header[column])
        for columns in table.columns.values()
        for column in columns
    )


def _no_car(entry: ListEntry) -> str | None:
    """What the row is, if it can be neither a car nor a place for one."""
    digits = len(_DIGIT.findall(entry.car))
    numbered = "car" in entry.table.columns or "position" in entry.table.columns
    placed = bool(_DIGIT.search(entry.position)) and not mentions("total", entry.position)
    typed = entry.type[:1].isalpha() and not mentions("total", entry.type)
    is_sum = not entry.type and any(
        means("total", cell) for cell in (entry.parts[0], entry.position)
    )
    if is_sum and not (european_digits(entry.car or "-") and not wrong_check_digit(entry.car)):
        return "total"  # a spreadsheet adds up car numbers as readily as lengths
    if digits >= 6 or (typed and (placed or digits >= 4 or not numbered)):
        return None
    cells = [*entry.parts, entry.position, entry.car, entry.type]
    if not any(cells):
        return "note"
    if any(mentions("total", cell) for cell in cells):
        return "total"
    return "note" if any(mentions("page", cell) for cell in cells) else None


def _refuse_too_many(grid: Grid, tables: list[Table]) -> None:
    """Counts cars by their track and type cells alone, which is ten times quicker than reading."""
    pairs = [(table.columns["track"][0], table.columns["type"][0]) for table in tables]
    is_type = functools.cache(lambda cell: bool(content(cell)) and not role_of(cell))
    is_total = functools.cache(lambda cell: mentions("total", cell))
    rows, cars = grid.rows(), 0
    while chunk := [row for _, row in islice(rows, 5_000)]:
        for track, kind in pairs:
            reach = max(track, kind)
            counts = Counter([(str(r[track]), str(r[kind])) for r in chunk if len(r) > reach])
            cars += sum(
                n for (name, cell), n in counts.items() if is_type(cell) and not is_total(name)
            )
        if cars > limits.CARS:
            raise limits.too_many_cars(grid.place)
