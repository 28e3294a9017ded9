"""The cars of one sheet, with the cells of the file that each stands in."""

from collections.abc import Iterator
from functools import cached_property

from railpull._read.cells.grid import Row, content
from railpull._read.tables.car_rows import Entry
from railpull._read.yard import Inventory
from railpull._rewrite.edit import Cell


class Listing:
    """`cars` has each track's entries in the order of their positions, and `slots` the empty."""

    def __init__(self, inventory: Inventory, sheet: str) -> None:
        self.inventory, self.sheet = inventory, sheet
        reading, lineup = inventory.yard.reading, inventory.lineup
        step = -1 if reading and reading.count_from == "rear" else 1
        self.cars = {track: row[::step] for track, row in lineup.cars.items() if self._here(row)}
        self.slots = {track: row for track, row in lineup.slots.items() if self._here(row)}
        everyone = [entry for row in (*self.cars.values(), *self.slots.values()) for entry in row]
        self.entries = sorted(everyone, key=lambda e: (e.page, e.table.start, e.row))
        # In the other layouts a row of the file holds cars of several tracks, or several of one.
        self.row_for_each_car = inventory.layout not in ("columns", "rows")

    @cached_property
    def rows(self) -> dict[int, Row]:
        """The file's own cells, by the number of their row."""
        inventory = self.inventory
        grid = inventory.book.sheets[self.sheet]() if inventory.grid.tracing else inventory.grid
        return dict(grid.rows())

    def cell(self, entry: Entry, column: int) -> Cell | None:
        origin = self.inventory.origin(entry, column)
        return origin and Cell(origin.row, origin.column)

    def cells(self, entry: Entry, role: str) -> list[Cell]:
        cells = (self.cell(entry, column) for column in entry.table.columns.get(role, ()))
        return list(filter(None, cells))

    def row(self, entry: Entry) -> int:
        return self.cells(entry, "type")[0].row

    def text(self, cell: Cell) -> str:
        row = self.rows.get(cell.row, ())
        return content(row[cell.column]) if cell.column < len(row) else ""

    def titles(self, entry: Entry) -> Iterator[tuple[Cell, str]]:
        """Its cells, each with the header over it."""
        table = entry.table
        for column in range(table.start, table.stop):
            if cell := self.cell(entry, column):
                yield cell, table.header[column]

    def _here(self, row: list[Entry]) -> bool:
        return bool(row) and sheet_of(self.inventory, row[0]) == self.sheet


def sheet_of(inventory: Inventory, entry: Entry) -> str:
    origin = inventory.origin(entry, entry.table.columns["type"][0])
    assert origin is not None
    return origin.sheet
