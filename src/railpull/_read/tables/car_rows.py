"""One row of one table, with its cells as text by role."""

from dataclasses import dataclass
from typing import Any

from railpull._read.cells.grid import Row, content
from railpull._read.tables.headers import FLAGS, Table
from railpull._read.vocabulary import means


@dataclass(slots=True)
class Entry:
    row: int
    table: Table
    page: int  # how often the header has been repeated
    parts: list[str]  # of the track's name, one for each of its columns
    position: str
    car: str
    type: str
    cells: Row
    texts: "Texts"
    track: str = ""
    heading: bool = False  # it names the track for the rows below, and is no car itself

    def get(self, role: str) -> str:
        columns = self.table.columns.get(role, ())
        if len(columns) == 1:
            return self.texts.at(self.cells, columns[0])
        return joined(self.cells, columns) if columns else ""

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


class Texts(dict[Any, str]):
    """Remembers the text of cells whose values repeat, such as tracks and types."""

    def at(self, row: Row, column: int) -> str:
        cell = row[column] if column < len(row) else ""
        if type(cell) is not str:
            return content(cell)
        if (known := self.get(cell)) is None:
            known = self[cell] = _whole(content(cell))
        return known


def read_entry(number: int, row: Row, table: Table, page: int, texts: Texts) -> Entry:
    columns = table.columns
    parts = [texts.at(row, column) for column in columns["track"]]
    kind = " ".join(filter(None, [texts.at(row, column) for column in columns["type"]]))
    position = " ".join([texts.at(row, column) for column in columns.get("position", ())]).strip()
    return Entry(number, table, page, parts, position, car_number(row, table), kind, row, texts)


def car_number(row: Row, table: Table) -> str:
    number = joined(row, table.columns.get("car", ()))
    if "mark" in table.columns and len(number) < 8 and not number[:1].isalpha():
        return f"{cell_at(row, table.columns['mark'][0])} {number}".strip()
    return number


def cell_at(row: Row, column: int) -> str:
    return _whole(content(row[column])) if column < len(row) else ""


def joined(row: Row, columns: tuple[int, ...]) -> str:
    if len(columns) == 1:
        return cell_at(row, columns[0])
    return " ".join(filter(None, [cell_at(row, column) for column in columns]))


def _whole(text: str) -> str:
    """Data frames write whole numbers as 12.0 once their column has a gap."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text
