"""Warns of what a spreadsheet did to cells: errors, struck and hidden rows, and false dates."""

import datetime
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from railpull._model.messages import Message, Option
from railpull._model.names import first_few
from railpull._read.cells.grid import (
    UNSAVED_FORMULA,
    Book,
    Grid,
    Row,
    Styling,
    column_name,
    is_error,
    text,
)
from railpull._read.tables.car_rows import ListEntry
from railpull._read.tables.headers import FLAGS, Table
from railpull._read.tables.notices import Notices
from railpull._read.values.dates import looks_like_date
from railpull._read.vocabulary import mentions

_OF_A_CAR = ("track", "position", "car", "type")
_PLAIN_FORMATS = ("csv", "fixed-width", "json", "records")
_MOST_NAMED = 20
_AS_A_DATE = re.compile(
    r"\d\d?[-. ]+[^\W\d]{3}\.?|[^\W\d]{3}[- ]\d\d|\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}"
)
_STRUCK = (
    "these cars are struck through, but are read as standing in {whole}: {cars}. "
    "Delete the row of a car that has gone, or hold it with {option}."
)
_HIDDEN = (
    "these cars are in hidden rows, but are read as standing in {whole}: {cars}. "
    "Delete the row of a car that has gone."
)


class ErrorCell(NamedTuple):
    row: int
    column: int
    error: str
    table: Table

    @property
    def role(self) -> str:
        return next((r for r, columns in self.table.columns.items() if self.column in columns), "")

    def described(self, grid: Grid) -> str:
        """As in: cell E7, under Hold, holds the error #REF!"""
        origin = grid.origin(self.row, self.column)
        cell = f"cell {column_name(origin.column)}{origin.row}" if origin else "the cell"
        title = "".join(self.table.header[self.column : self.column + 1])
        where = title if grid.kind != "sheet" else f"{cell}, under {title}," if title else cell
        if self.error == UNSAVED_FORMULA:
            return f"{where} holds a formula with no saved value"
        return f"{where} holds the error {self.error}"

    @property
    def remedy(self) -> str:
        if self.error == UNSAVED_FORMULA:
            return "Open the file in a spreadsheet program, and save it."
        return "Correct the cell."


def errors_in(number: int, row: Row, tables: list[Table]) -> list[ErrorCell]:
    """Returns the row's error cells. A row of totals has none, since nothing depends on it."""
    may_be = [
        cell for cell in row if type(cell) is str and ("#" in cell or "Err:" in cell)
    ]  # for speed alone
    if not any(map(is_error, may_be)) or any(mentions("total", text(cell)) for cell in row[:4]):
        return []
    return [
        ErrorCell(number, at, cell, next((t for t in tables if at < t.stop), tables[-1]))
        for at, cell in enumerate(row)
        if is_error(cell)
    ]


def check_errors(
    errors: list[ErrorCell], cars: Iterable[ListEntry], closed: set[str], notices: Notices
) -> None:
    """Refuses an error in a mark, since the car may be held. Others get one warning a column."""
    car_at = {(entry.row, entry.table.start): entry for entry in cars} if errors else {}
    alike: dict[tuple[int, str], list[ErrorCell]] = {}
    for cell in errors:
        car = car_at.get((cell.row, cell.table.start))
        if car and car.track in closed:
            continue
        if car and cell.role in FLAGS:
            said = (
                f"{cell.described(notices.grid)}, so nothing shows whether {car.label} is marked."
            )
            notices.fault(cell.row, f"{said} {cell.remedy}")
        # A form looks up the type of each slot, and finds none for the empty ones.
        elif car or (cell.role in _OF_A_CAR and (cell.role != "type" or cell.error[-1] in "!?")):
            alike.setdefault((cell.column, cell.error), []).append(cell)
    for first, *others in alike.values():
        more = f", and so do {len(others):,} more below it" if others else ""
        message = f"{first.described(notices.grid)}{more}. It is read as empty. {first.remedy}"
        notices.warn("error cell", first.row, message, explains=first.role in _OF_A_CAR)


def check_styling(book: Book, cars: Sequence[ListEntry], notices: Notices) -> None:
    if book.format in _PLAIN_FORMATS:
        return
    grid = notices.grid
    if not grid.tracing and grid.styling == Styling():
        return
    struck, hidden = [], []
    for entry in cars:
        columns = (*entry.table.columns["type"], *entry.table.columns.get("car", ()))
        origins = [origin for at in columns if (origin := grid.origin(entry.row, at))]
        styling = book.sheets[origins[0].sheet]().styling if origins else Styling()
        if any((origin.row, origin.column) in styling.struck_cells for origin in origins):
            struck.append(entry)
        elif any(origin.row in styling.hidden_rows for origin in origins):
            hidden.append(entry)
    for kind, said, found in (
        ("struck through", _STRUCK, struck),
        ("hidden rows", _HIDDEN, hidden),
    ):
        if found:
            message = Message(
                said, cars=car_names(found, notices), whole=notices.whole, option=Option("hold")
            )
            notices.warn(kind, min(entry.row for entry in found), message)


def car_names(cars: Sequence[ListEntry], notices: Notices) -> str:
    """Lists the cars by their numbers, or else by their rows."""
    in_order = sorted(cars, key=lambda entry: entry.row)
    names = [entry.car or f"{entry.type} in {notices.grid.name(entry.row)}" for entry in in_order]
    return first_few(names, _MOST_NAMED)


def check_dates_as_names(cars: Sequence[ListEntry], notices: Notices) -> None:
    """Warns of a track or type that is a date. A spreadsheet makes one of 1-2 as it is typed."""
    firsts = {("track", entry.track): entry for entry in reversed(cars)}
    firsts |= {("type", entry.type): entry for entry in reversed(cars)}
    for (role, name), entry in firsts.items():
        cells = [entry.cells[at] for at in entry.table.columns[role] if at < len(entry.cells)]
        is_date = any(
            isinstance(c, datetime.date | datetime.time | datetime.timedelta) for c in cells
        )
        if is_date or (_AS_A_DATE.fullmatch(name) and looks_like_date(name)):
            notices.warn(
                "name as a date",
                entry.row,
                f"the {role} {name} is a date or a time. A spreadsheet makes one of a name like "
                "1-2. Format the column as text, and type the name again.",
                explains=True,
            )
