"""Cells that hold an error, or a formula that was never calculated. They read as empty."""

from collections.abc import Iterable
from typing import NamedTuple

from railpull._read.cells.grid import UNSAVED_FORMULA, Grid, Row, column_name, is_error, text
from railpull._read.tables.car_rows import Entry
from railpull._read.tables.headers import FLAGS, Table
from railpull._read.tables.notices import Notices
from railpull._read.vocabulary import mentions

_OF_A_CAR = ("track", "position", "car", "type")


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
    """None for a row of totals, on which nothing depends."""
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
    errors: list[ErrorCell], cars: Iterable[Entry], closed: set[str], notices: Notices
) -> None:
    """An error in a mark is refused, since the car may be held. Others are told once a column."""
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
        more = f", and so do {len(others):,} more below it" * bool(others)
        message = f"{first.described(notices.grid)}{more}. It is read as empty. {first.remedy}"
        notices.warn("error cell", first.row, message, explains=first.role in _OF_A_CAR)
