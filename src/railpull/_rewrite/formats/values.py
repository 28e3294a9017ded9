"""The values of a list and no more, for a new file of another format."""

from collections.abc import Container, Iterator, Mapping
from typing import Any

from railpull._files import csv_bytes
from railpull._read.cells.grid import Row, merged_columns, text
from railpull._rewrite.edit import Cell, Edit
from railpull._rewrite.formats.rows import Rows, new_rows, value_of


def edited_values(rows: Rows, edit: Edit, read: Container[int] = ()) -> Iterator[Row]:
    """A merged value stands once, or sums over it would grow, unless its column is `read`."""
    firsts: dict[Cell, Cell] = {}
    for number, row in rows.items():
        for column in (column for column in merged_columns(row) if column not in read):
            above = Cell(number - 1, column)
            firsts[Cell(number, column)] = firsts.setdefault(above, above)
    seen: set[Cell | None] = set()
    for new in new_rows(rows, edit):
        merged = [firsts.get(c) if isinstance(c, Cell) else None for c in new.contents]
        pairs = zip(new.contents, merged, strict=True)
        yield ["" if first in seen else value_of(rows, content) for content, first in pairs]
        seen |= {*merged} - {None}


def as_csv(rows: Iterator[Row]) -> bytes:
    return csv_bytes([_number_or_text(cell) for cell in row] for row in rows)


def as_workbook(sheets: Mapping[str, Iterator[Row]]) -> bytes:
    from railpull._report.xlsx import workbook_bytes

    def allowed(name: str) -> bool:
        return 0 < len(name) <= 31 and set(name).isdisjoint("[]:*?/\\'")

    numbered = enumerate(sheets.items(), 1)
    return workbook_bytes({n if allowed(n) else f"Sheet {at}": rows for at, (n, rows) in numbered})


def _number_or_text(cell: Any) -> Any:
    if type(cell) is float and cell.is_integer():
        return int(cell)
    return cell if type(cell) in (int, float, str) else text(cell)
