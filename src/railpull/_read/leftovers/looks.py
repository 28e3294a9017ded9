"""What only shows on the screen: struck and hidden rows, and names that have become dates."""

import datetime
import re
from collections.abc import Sequence

from railpull._model.messages import Message, Option
from railpull._model.names import first_few
from railpull._read.cells.grid import Book, Looks
from railpull._read.tables.car_rows import Entry
from railpull._read.tables.notices import Notices
from railpull._read.values.dates import looks_like_date

_PLAIN_FORMATS = ("csv", "fixed-width", "json", "records")
_MOST_NAMED = 20
_AS_A_DATE = re.compile(
    r"\d\d?[-. ]+[^\W\d]{3}\.?|[^\W\d]{3}[- ]\d\d|\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}"
)
_STRUCK = (
    "these cars are struck through, but are read as standing in the yard: {cars}. "
    "Delete the row of a car that has gone, or hold it with {option}."
)
_HIDDEN = (
    "these cars are in hidden rows, but are read as standing in the yard: {cars}. "
    "Delete the row of a car that has gone."
)


def check_looks(book: Book, cars: Sequence[Entry], notices: Notices) -> None:
    if book.format in _PLAIN_FORMATS:
        return
    grid = notices.grid
    if not grid.tracing and grid.looks == Looks():
        return
    struck, hidden = [], []
    for entry in cars:
        columns = (*entry.table.columns["type"], *entry.table.columns.get("car", ()))
        origins = [origin for at in columns if (origin := grid.origin(entry.row, at))]
        looks = book.sheets[origins[0].sheet]().looks if origins else Looks()
        if any((origin.row, origin.column) in looks.struck_cells for origin in origins):
            struck.append(entry)
        elif any(origin.row in looks.hidden_rows for origin in origins):
            hidden.append(entry)
    for kind, said, found in (
        ("struck through", _STRUCK, struck),
        ("hidden rows", _HIDDEN, hidden),
    ):
        if found:
            message = Message(said, cars=named(found, notices), option=Option("hold"))
            notices.warn(kind, min(entry.row for entry in found), message)


def named(cars: Sequence[Entry], notices: Notices) -> str:
    """By their numbers, or else by where they are listed."""
    in_order = sorted(cars, key=lambda entry: entry.row)
    names = [entry.car or f"{entry.type} in {notices.grid.name(entry.row)}" for entry in in_order]
    return first_few(names, _MOST_NAMED)


def check_dates_as_names(cars: Sequence[Entry], notices: Notices) -> None:
    """A spreadsheet turns 1-2 into a date as it is typed, and so may split a track in two."""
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
