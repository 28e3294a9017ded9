"""The cars of one sheet, with the cells of the file that each stands in."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.messages import Command, Message
from railpull._model.names import name_key
from railpull._read.cells.grid import Row, content, filled_cells
from railpull._read.cells.source import Source
from railpull._read.tables.car_rows import ListEntry
from railpull._read.values.track_labels import labelled, without_facts
from railpull._read.yard import Inventory, ReadOptions
from railpull._rewrite.edit import Cell


class ListFile(NamedTuple):
    """A yard list, and how it was read."""

    source: Source
    options: ReadOptions
    inventory: Inventory


class Listing:
    """The cars of one sheet. `cars` and the empty `slots` are by track, in order of position."""

    def __init__(self, inventory: Inventory, sheet: str) -> None:
        self.inventory, self.sheet = inventory, sheet
        reading, lineup = inventory.yard.reading, inventory.lineup
        self.from_rear = bool(reading and reading.count_from == "rear")
        step = -1 if self.from_rear else 1
        self.cars = {
            track: row[::step] for track, row in lineup.cars.items() if self._on_this_sheet(row)
        }
        self.slots = {track: row for track, row in lineup.slots.items() if self._on_this_sheet(row)}
        self.copies: dict[str, list[ListEntry]] = {}  # rows that only repeat that of a car
        for copy in lineup.copies:
            self.copies.setdefault(copy.track, []).append(copy)
        everyone = [entry for row in (*self.cars.values(), *self.slots.values()) for entry in row]
        self.entries = sorted(everyone, key=lambda e: (e.page, e.table.start, e.row))
        # In the other layouts a row of the file holds cars of several tracks, or several of one.
        self.row_for_each_car = inventory.layout not in ("columns", "rows")

    @cached_property
    def rows(self) -> dict[int, Row]:
        """Holds the file's own cells, by the number of their row."""
        inventory = self.inventory
        grid = inventory.book.sheets[self.sheet]() if inventory.grid.tracing else inventory.grid
        return dict(grid.rows())

    def columns_with_role(self, entry: ListEntry) -> set[int]:
        return {cell.column for role in entry.table.columns for cell in self.cells(entry, role)}

    def has_text(self, row: int, columns: Iterable[int]) -> bool:
        return any(self.text(Cell(row, column)) for column in columns)

    def head_first(self, track: str) -> list[ListEntry]:
        return self.inventory.lineup.cars.get(track, [])

    def cell(self, entry: ListEntry, column: int) -> Cell | None:
        origin = self.inventory.origin(entry, column)
        return origin and Cell(origin.row, origin.column)

    def cells(self, entry: ListEntry, role: str) -> list[Cell]:
        cells = (self.cell(entry, column) for column in entry.table.columns.get(role, ()))
        return list(filter(None, cells))

    def row(self, entry: ListEntry) -> int:
        return self.cells(entry, "type")[0].row

    def value(self, cell: Cell) -> Any:
        row = self.rows.get(cell.row, ())
        return row[cell.column] if cell.column < len(row) else ""

    def text(self, cell: Cell) -> str:
        return content(self.value(cell))

    def row_with_only(self, track: str) -> int | None:
        """Finds the row in which the name of an empty track stands, with no car beside it."""
        model = self.entries[0]
        names = [cell.column for cell in self.cells(model, "track")]
        kinds = [cell.column for cell in self.cells(model, "type")]
        for row in self.rows:
            name = " ".join(self.text(Cell(row, column)) for column in names)
            if name_key(name) == name_key(track) and not self.text(Cell(row, kinds[0])):
                return row
        return None

    def row_under_heading(self, track: str) -> int | None:
        """Finds the heading of an empty track, or the header that is repeated under it."""
        kind = self.cells(self.entries[0], "type")[0]
        title = self.entries[0].table.title("type")
        for number, row in self.rows.items():
            words = " ".join(list(filled_cells(row).values())[:2])
            if name_key(labelled(words) or without_facts(words)) == name_key(track):
                return number + (self.text(kind._replace(row=number + 1)) == title)
        return None

    def titles(self, entry: ListEntry) -> Iterator[tuple[Cell, str]]:
        """Yields the entry's cells, each with the header over it."""
        table = entry.table
        for column in range(table.start, table.stop):
            if cell := self.cell(entry, column):
                yield cell, table.header[column]

    def _on_this_sheet(self, row: list[ListEntry]) -> bool:
        return bool(row) and _sheet_of(self.inventory, row[0]) == self.sheet


def listings(inventory: Inventory) -> list[Listing]:
    """Returns a listing for each sheet that has cars."""
    rows = filter(None, inventory.lineup.cars.values())
    sheets = dict.fromkeys(_sheet_of(inventory, row[0]) for row in rows)
    if not sheets:
        said = (
            "{file} has no car, so nothing shows how it lists one. Enter the cars by hand, or keep "
            "the yard in a ledger: {command}."
        )
        raise InputError(Message(said, file=inventory.book.file, command=Command("ledger import")))
    return [Listing(inventory, sheet) for sheet in sheets]


def rows_of_totals(inventory: Inventory) -> set[int | None]:
    reading = inventory.yard.reading
    return {row.row for row in reading.left_out if row.kind == "total"} if reading else set()


def _sheet_of(inventory: Inventory, entry: ListEntry) -> str:
    origin = inventory.origin(entry, entry.table.columns["type"][0])
    assert origin is not None
    return origin.sheet
