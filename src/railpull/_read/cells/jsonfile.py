"""Records, from a JSON file or from a program: a data frame, a query or a list of maps."""

import functools
import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from railpull._model.errors import InputError
from railpull._model.yard import Notice
from railpull._read.cells import limits
from railpull._read.cells.grid import Book, Grid, Row, place_of
from railpull._read.cells.source import Source

_NAME = "the records"


def open_json(source: Source, encoding: str, warnings: list[Notice]) -> Book:
    document = parse_json(source, encoding)
    sheets = {
        key: functools.partial(_keyed_grid, source.name, key, value)
        for key, value in tables(document).items()
    }
    return Book(source.name, "json", sheets, encoding, warnings=tuple(warnings), document=document)


def parse_json(source: Source, encoding: str) -> Any:
    too_deep = limits.too_large(
        source.name, "it is nested too deeply", f"{limits.JSON_DEPTH} levels"
    )
    data = source.data
    if (
        data.count(b",") > limits.CELLS // 3
        or data.count(b"{") + data.count(b"[") > 5 * limits.CARS
    ):
        raise limits.too_many_cars(source.name)

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{source.name}: the key {key!r} stands twice. Merge or rename one.")
        return found

    try:
        document = json.loads(data.decode(encoding), object_pairs_hook=without_repeats)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(f"{source.name} is not valid JSON: {error}. Export it again.") from None
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(limits.JSON_DEPTH):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if type(outer) is dict else outer)
            if type(inner) is dict or type(inner) is list
        ]
    if level:
        raise too_deep
    return document


def tables(node: Any, key: str = "") -> dict[str, Any]:
    """The parts of a document that can be read as a table, by their dotted keys."""
    if isinstance(node, list):
        return {key: node}
    if not isinstance(node, dict):
        return {}
    values = [value for value in node.values() if value is not None]
    if not any(isinstance(value, dict | list) for value in values):
        return {key: node}
    lists = all(isinstance(value, list) for value in values)
    if lists and not any(isinstance(car, dict | list) for cars in values for car in cars):
        return {key: node}
    found: dict[str, Any] = {}
    for name, inner in node.items():
        found |= tables(inner, f"{key}.{name}" if key else name)
    return found


def records_grid(place: str, records: Sequence[Any]) -> Grid:
    if len(records) > limits.CARS:
        raise limits.too_many_cars(place)
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise InputError(f"{place}, record {number}: give each car as a map of name to value.")
    header = list({key: None for record in records for key in record})
    if len(header) * len(records) > limits.CELLS:
        raise limits.too_many_cells(place)

    def rows() -> Iterator[tuple[int, Row]]:
        yield 0, header
        for number, record in enumerate(records, 1):
            yield number, [record.get(key) for key in header]

    return Grid(place, rows, len(records), "records")


def _keyed_grid(file: str, key: str, node: Any) -> Grid:
    return replace(_grid(place_of(file, key, "key"), node), sheet=key)


def _grid(place: str, node: Any) -> Grid:
    if isinstance(node, list) and any(isinstance(record, dict) for record in node):
        return records_grid(place, node)
    if isinstance(node, dict) and any(isinstance(cars, list) for cars in node.values()):
        if sum(len(row or ()) for row in node.values()) > limits.CARS:
            raise limits.too_many_cars(place)
        cars = [
            ("track", "type"),
            *((name, kind) for name, row in node.items() for kind in row or ()),
        ]
        return Grid(place, lambda: enumerate(cars), len(cars), "lists")
    if len(node) > limits.SHEET_ROWS:
        raise limits.too_many_rows(place, limits.SHEET_ROWS)
    entries = node.items() if isinstance(node, dict) else node
    rows = [entry if isinstance(entry, list | tuple) else [entry] for entry in entries]
    return Grid(place, lambda: enumerate(rows, 1), len(rows))


def open_records(records: Any) -> Book:
    if hasattr(records, "to_dicts"):  # polars
        records = records.head(limits.CARS + 1).to_dicts()
    elif hasattr(records, "to_dict"):  # pandas
        records = records.head(limits.CARS + 1).to_dict("records")
    elif fields := getattr(records, "description", None):  # a database cursor
        records = (_from_cursor(fields, row) for row in records)
    if isinstance(records, str | bytes | Mapping) or not isinstance(records, Iterable):
        raise InputError("Give one record for each car. For a file, use read_yard.")
    grid = records_grid(_NAME, [_as_map(record) for record in islice(records, limits.CARS + 1)])
    return Book(_NAME, "records", {"": grid.itself})


def _from_cursor(fields: Any, row: Any) -> Any:
    names = (field[0] for field in fields)
    return row if isinstance(row, Mapping) else dict(zip(names, row, strict=True))


def _as_map(record: Any) -> Any:
    if hasattr(record, "_asdict"):
        return record._asdict()
    return dict(record) if hasattr(record, "keys") else getattr(record, "__dict__", record)
