"""Writes a yard list with its edits, in its own form or as CSV or xlsx."""

import codecs
import csv
import io
import json
from collections.abc import Iterator
from typing import Any

from railpull._read.cells.delimited import open_text
from railpull._read.cells.grid import Grid, Row, merged_columns, text
from railpull._read.cells.jsonfile import parse_json, tables
from railpull._read.cells.source import Source
from railpull._read.yard import Inventory
from railpull._report.files import csv_bytes
from railpull._rewrite.edits import Edits


def own_ending(inventory: Inventory) -> str:
    """The ending of the form that keeps the most of the file."""
    return {"csv": ".csv", "json": ".json"}.get(inventory.book.format, ".xlsx")


def as_text(inventory: Inventory, source: Source, edits: Edits) -> bytes:
    """Rows that did not change stay as they were, byte for byte."""
    book = inventory.book
    if book.format != "csv":
        rows = _edited(inventory.grid, edits)
        return csv_bytes([_number_or_text(cell) for cell in row] for row in rows)
    assert book.encoding and book.separator
    lines = open_text(source, book.encoding).readlines()
    starts = [number for number, _ in inventory.grid.rows()]
    out = io.StringIO(newline="")
    out.writelines(lines[: starts[0] - 1])
    for start, following in zip(starts, [*starts[1:], len(lines) + 1], strict=True):
        old = "".join(lines[start - 1 : following - 1])
        if start not in edits:
            out.write(old)
        elif cells := edits[start]:
            row = io.StringIO()
            csv.writer(row, delimiter=book.separator).writerow(cells)
            out.write(row.getvalue().removesuffix("\r\n") + old[len(old.rstrip("\r\n")) :])
    return _encoded(out.getvalue(), book.encoding, source)


def as_workbook(inventory: Inventory, source: Source, edits: Edits) -> bytes:
    from railpull._report.xlsx import workbook_bytes

    book, reading = inventory.book, inventory.yard.reading
    own = _edited(inventory.grid, edits)
    if book.format in ("csv", "json") or reading is None:
        return workbook_bytes({"Yard": own})
    sheets = {}
    for number, (name, grid) in enumerate(book.sheets.items(), 1):
        allowed = len(name) <= 31 and set(name).isdisjoint("[]:*?/\\'")
        rows = own if name == reading.sheet else _unmerged(grid())
        sheets[name if allowed else f"Sheet {number}"] = rows
    return workbook_bytes(sheets)


def as_json(inventory: Inventory, source: Source, edits: Edits) -> bytes:
    encoding, reading = inventory.book.encoding, inventory.yard.reading
    assert encoding and reading
    document = parse_json(source, encoding)
    node = tables(document)[reading.sheet or ""]
    header, *rows = _edited(inventory.grid, edits)
    if inventory.grid.kind == "lists":
        node.update({track: [] for track in node})
        for track, kind in rows:
            node[track].append(kind)
    elif inventory.grid.kind == "records":
        kept = [record for at, record in enumerate(node, 1) if edits.get(at, ...) is not None]
        cells = (dict(zip(header, row, strict=True)) for row in rows)
        node[:] = [
            {key: new[key] for key in (*old, *new) if key in old or new[key] not in (None, "")}
            for old, new in zip(kept, cells, strict=True)
        ]
    else:
        node[:] = [header, *rows]
    return (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode("utf-8", "replace")


def _edited(grid: Grid, edits: Edits) -> Iterator[Row]:
    for number, row in grid.rows():
        if (cells := edits.get(number, row)) is not None:
            yield cells


def _unmerged(grid: Grid) -> Iterator[Row]:
    """A merged value stands once, or sums over it would grow."""
    for _, row in grid.rows():
        yield ["" if at in merged_columns(row) else cell for at, cell in enumerate(row)]


def _number_or_text(cell: Any) -> Any:
    if type(cell) is float and cell.is_integer():
        return int(cell)
    return cell if type(cell) in (int, float, str) else text(cell)


def _encoded(content: str, encoding: str, source: Source) -> bytes:
    if encoding == "utf-16" and source.data.startswith(codecs.BOM_UTF16_BE):
        return codecs.BOM_UTF16_BE + content.encode("utf-16-be")
    return content.encode(encoding)
