"""Carries out an edit on rows of plain values, and writes those as a new CSV file or workbook."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, zip_longest
from typing import Any, NamedTuple

from railpull._files import csv_bytes
from railpull._read.cells.grid import Row, merged_columns, text
from railpull._read.tables.car_rows import ListEntry
from railpull._read.vocabulary import means
from railpull._read.yard import Inventory
from railpull._rewrite.edit import AddedRow, Cell, SheetEdit, Written

NumberedRows = Mapping[int, Sequence[Any]]  # by their numbers, in order
Content = Cell | Written | None  # that of a cell of the old list, a new one, or none


class NewRow(NamedTuple):
    """A row of the new list. `number` is the old row that it is, or that it was added to."""

    number: int
    contents: list[Content]
    changed: bool = True
    new: AddedRow | None = None


def new_rows(rows: NumberedRows, edit: SheetEdit) -> Iterator[NewRow]:
    whole = _whole_rows(rows, edit)
    return _within_band(rows, whole, edit.band) if edit.band else whole


def value_of(rows: NumberedRows, content: Content) -> Any:
    if isinstance(content, Written):
        return content.value
    return rows[content.row][content.column] if content else ""


def _whole_rows(rows: NumberedRows, edit: SheetEdit) -> Iterator[NewRow]:
    arrivals = edit.arrivals()
    reach: dict[int, int] = {}  # a row may be too short for what moves into it
    for cell in (*edit.moved, *edit.emptied, *edit.copied, *edit.written):
        reach[cell.row] = max(reach.get(cell.row, 0), cell.column + 1)

    def content(place: Cell) -> Content:
        cell = arrivals.get(place, place)
        if cell in edit.written or cell in edit.emptied:
            return edit.written.get(cell)
        cell = edit.copied.get(cell, cell)
        return cell if cell.column < len(rows.get(cell.row, ())) else None

    for number, row in rows.items():
        if number in edit.dropped:
            continue
        if number in reach:
            contents = [content(Cell(number, c)) for c in range(max(len(row), reach[number]))]
            yield NewRow(number, _trimmed(rows, contents, len(row)))
        else:
            yield NewRow(number, [Cell(number, c) for c in range(len(row))], changed=False)
        for added in edit.added.get(number, ()):
            width = max(len(rows[added.like[0]]), max(added.values) + 1)
            yield NewRow(number, list(map(added.values.get, range(width))), new=added)


def _within_band(rows: NumberedRows, whole: Iterator[NewRow], band: range) -> Iterator[NewRow]:
    """The columns outside the band stay in their rows."""
    for number, own_row in zip_longest(rows, whole):
        if own_row and own_row.number == number and not own_row.new:
            yield own_row
            continue
        beside: list[Content] = [Cell(number, c) for c in range(len(rows.get(number, ())))]
        pairs = enumerate(zip_longest(own_row.contents if own_row else (), beside))
        contents = [own if column in band else other for column, (own, other) in pairs]
        if own_row or _trimmed(rows, contents, 0):
            width = len(beside or rows[own_row.number])
            yield NewRow(number or own_row.number, _trimmed(rows, contents, width))


def _trimmed(rows: NumberedRows, contents: list[Content], width: int) -> list[Content]:
    """Drops the empty cells beyond this width."""
    filled = [at for at, cell in enumerate(contents, 1) if value_of(rows, cell) not in ("", None)]
    return contents[: max([width, *filled])]


def edited_values(rows: NumberedRows, edit: SheetEdit, read: Container[int] = ()) -> Iterator[Row]:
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


def plain_rows(inventory: Inventory, wanted: Mapping[str, list[ListEntry]]) -> Iterator[Row]:
    """Yields a row for each car, under the list's headers. `wanted` is by track, head first."""
    reading, lineup = inventory.yard.reading, inventory.lineup
    step = -1 if reading and reading.count_from == "rear" else 1
    records, cells = [], _without_ditto_marks(chain(*lineup.cars.values()))
    for track, cars in {**lineup.cars, **wanted}.items():
        before = lineup.cars.get(track, [])[::step]
        positions = [entry.position for entry in before]
        if len(cars) > len(before):
            positions = [str(number) for number in range(1, len(cars) + 1)]
        for car, position in zip(cars[::step], positions, strict=False):
            records.append(_record(car, cells[id(car)], track, position))
    keys = list({key: None for record in records for key in record})
    yield [title for title, _ in keys]
    for record in records:
        yield [record.get(key, "") for key in keys]


def _without_ditto_marks(entries: Iterable[ListEntry]) -> dict[int, dict[int, Any]]:
    """Returns each entry's cells by its `id`, with the value that each mark stands for."""
    cells: dict[int, dict[int, Any]] = {}
    above: dict[int, Any] = {}
    for entry in sorted(entries, key=lambda entry: entry.row):
        own = cells[id(entry)] = {}
        for column, cell in islice(enumerate(entry.cells), entry.table.start, entry.table.stop):
            is_mark = isinstance(cell, str) and means("ditto", cell.strip())
            own[column] = above.get(column, cell) if is_mark else cell
        above |= {column: cell for column, cell in own.items() if text(cell)}
    return cells


def _record(
    car: ListEntry, cells: dict[int, Any], track: str, position: str
) -> dict[tuple[str, int], Any]:
    """Returns the car's values by header, and by how often that header has stood before."""
    table = car.table
    names = table.columns["track"]
    if car.track == track:
        cells |= zip(names, car.parts, strict=True)
    else:  # it has been delivered, so it is no longer marked to be sent
        cells |= zip(names, track.split(" ", len(names) - 1), strict=False)
        cells |= dict.fromkeys(table.columns.get("take", ()), "")
    cells |= zip(table.columns.get("position", ()), [position], strict=False)
    record, seen = {}, Counter[str]()
    for column in range(table.start, table.stop):
        seen[title := table.header[column]] += 1
        record[title, seen[title]] = cells.get(column, "")
    return record
