"""Notices the cells of an order that seem to say where cars go, but were not read so."""

from railpull._model.messages import Message, Option
from railpull._model.names import name_key
from railpull._model.yard import Yard
from railpull._read.cells.grid import Row
from railpull._read.tables.car_rows import cell_at
from railpull._read.tables.headers import Table
from railpull._read.tables.notices import Notices
from railpull._read.vocabulary import mentions, role_name, roles_in

_COLUMN = (
    'the column {title} is not used, so "{value}" is no destination. If it says where the cars '
    "go, call it to, or give {option}."
)
_CELL = '"{value}" is not used. If the cars go there, add the headers type, quantity and to.'


class UnusedDestinations:
    def __init__(self, yard: Yard | None) -> None:
        self._yard = yard
        self._tracks = {name_key(t.name) for t in (*yard.tracks, *yard.closed)} if yard else set()
        self._first: dict[str, tuple[int, str]] = {}  # the first such cell under each header

    def see_row(self, number: int, row: Row, table: Table) -> None:
        for column, title in table.others().items() if "to" not in table.columns else ():
            cell = cell_at(row, column)
            if cell and title not in self._first and self._leads_away(title, cell, table):
                self._first[title] = number, cell

    def see_remarks(self, number: int, cells: list[str]) -> None:
        for cell in filter(self._is_workplace, cells):
            self._first.setdefault("", (number, cell))

    def warn(self, notices: Notices) -> None:
        for title, (number, cell) in self._first.items():
            option = Option("column", f"to={title}")
            message = Message(_COLUMN if title else _CELL, title=title, value=cell, option=option)
            notices.warn("column not used", number, message)

    def _leads_away(self, title: str, cell: str, table: Table) -> bool:
        if role_name(title) == "to" or name_key(cell) in self._tracks:
            return False  # the user has switched it off, or it says where a car stands now
        roles = roles_in(title)
        if "track" in roles and "car" in table.columns and not self._yard:
            return False
        if "since" in roles or not any(map(str.isalnum, cell)):
            return False
        named = "track" in roles or ("to" in roles and len(title.split()) < 3)
        return named or mentions("workplace", title) or self._is_workplace(cell)

    def _is_workplace(self, cell: str) -> bool:
        short = len(cell.split()) <= 3
        return short and mentions("workplace", cell) and name_key(cell) not in self._tracks
