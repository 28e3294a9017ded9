"""Tells the rows that stand for cars and slots from titles, headers, totals and notes."""

import functools
import re
from collections import Counter
from itertools import islice

from railpull._model.errors import InputError
from railpull._read.cells import limits
from railpull._read.cells.grid import Grid, Row, content, quoted, text
from railpull._read.tables.car_rows import Entry, Texts, cell_at, read_entry
from railpull._read.tables.headers import NOTES, Table, Wanted, tables_of
from railpull._read.tables.notices import Notices
from railpull._read.values.car_numbers import holds_car_number
from railpull._read.vocabulary import means, mentions, role_of, word_key

_DIGIT = re.compile(r"\d")
_NUMBERS = re.compile(r"\d+")
_SECOND_TABLE = "a second table begins here: {}. Give it the same columns, or move it elsewhere."


class RowSorter:
    """`entries` are the rows, or halves of rows, that may be a car or a place for one."""

    def __init__(self, notices: Notices, wanted: Wanted, header: int, tables: list[Table]) -> None:
        self.entries: list[Entry] = []
        self.titles: list[Entry] = []  # the rows above the header, read as if they were cars
        self._notices, self._wanted, self._tables = notices, wanted, tables
        self._pages = [0] * len(tables)
        self._titles: set[str] = set()
        self._texts = Texts()
        self._ordinary = functools.cache(self._is_ordinary)
        grid = notices.grid
        if grid.height > limits.CARS:
            _refuse_too_many(grid, tables)
        for number, row in grid.rows():
            if number > header:
                self._sort(number, row)
            elif number < header and any(map(content, row)):
                self._title(number, row)

    def _title(self, number: int, row: Row) -> None:
        self._titles.add(_wording(row))
        self.titles += [read_entry(number, row, table, 0, self._texts) for table in self._tables]
        self._leave_out("title", number, row)

    def _sort(self, number: int, row: Row) -> None:
        if not any(row) and not any(map(text, row)):
            return
        entries = [
            read_entry(number, row, table, page, self._texts)
            for table, page in zip(self._tables, self._pages, strict=True)
        ]
        if self._notices.grid.kind != "sheet":
            self.entries += entries
        elif not self.entries and _numbers_the_columns(entries[0]):
            self._notices.leave_out("title", number, quoted(row))
            self._notices.warn("row left out", number, "it is read as the columns' numbers.")
        else:
            titles = self._tables[0].header
            if len(row) > len(titles) or "" in titles:
                self._check_untitled(number, row, entries)
            if all(map(self._plain, entries)):
                self.entries += entries
            else:
                self._sort_closely(number, row, entries)

    def _check_untitled(self, number: int, row: Row, entries: list[Entry]) -> None:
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

    def _plain(self, entry: Entry) -> bool:
        """Surely a car. Nearly every row is, and is spared the slower questions."""
        numbered = "car" in entry.table.columns or "position" in entry.table.columns
        return (
            bool(entry.type and (not numbered or _DIGIT.search(entry.car or entry.position)))
            and self._ordinary(entry.type)
            and self._ordinary(entry.parts[0])
            and self._ordinary(entry.position)
        )

    def _sort_closely(self, number: int, row: Row, entries: list[Entry]) -> None:
        repeats = [_repeats_header(entry) for entry in entries]
        if not any(repeats) and (tables := tables_of(row, self._wanted)):
            self._new_header(number, row, tables)
            return
        if self._titles and _wording(row) in self._titles:
            self._leave_out("title", number, row)
            return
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

    def _new_header(self, number: int, row: Row, tables: list[Table]) -> None:
        old = self._tables
        self._notices.leave_out("repeated header", number, quoted(row))
        translated = len(tables) == len(old) and all(
            new.columns.items() <= known.columns.items() and len(new.header) == len(known.header)
            for new, known in zip(tables, old, strict=True)
        )
        if not translated:
            if any(new.clashes or _roles(new) != _roles(old[0]) for new in tables):
                raise InputError(
                    f"{self._notices.grid.at(number)}: {_SECOND_TABLE.format(quoted(row))}"
                )
            self._tables = tables
        self._pages = [max(self._pages) + 1] * len(self._tables)

    def _leave_out(self, why: str, number: int, cells: Row) -> None:
        self._notices.leave_out(why, number, quoted(cells))
        if why != "total" and holds_car_number(cells):
            self._notices.warn(
                "row left out",
                number,
                f"{quoted(cells)} was taken for a {why}. If it is a car, put it under the headers.",
            )


def _roles(table: Table) -> set[str]:
    return table.columns.keys() - NOTES


def _wording(row: Row) -> str:
    """A title without its page number, date or time."""
    return _NUMBERS.sub("0", quoted(row))


def _repeats_header(entry: Entry) -> bool:
    table = entry.table
    return all(
        word_key(cell_at(entry.cells, column)) == word_key(table.header[column])
        for columns in table.columns.values()
        for column in columns
    )


def _numbers_the_columns(entry: Entry) -> bool:
    cells = [cell for cell in map(content, entry.cells) if cell]
    return "car" in entry.table.columns and cells == [
        str(at + 1) for at in range(max(len(cells), 4))
    ]


def _no_car(entry: Entry) -> str | None:
    """What the row is, if it can be neither a car nor a place for one."""
    digits = len(_DIGIT.findall(entry.car))
    numbered = "car" in entry.table.columns or "position" in entry.table.columns
    placed = bool(_DIGIT.search(entry.position)) and not mentions("total", entry.position)
    typed = entry.type[:1].isalpha() and not mentions("total", entry.type)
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
