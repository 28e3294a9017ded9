"""A row for each car under the list's own headers, for when its layout cannot be kept."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from railpull._read.cells.grid import Row
from railpull._read.tables.car_rows import Entry
from railpull._read.yard import Inventory


def plain_rows(inventory: Inventory, wanted: Mapping[str, list[Entry]]) -> Iterator[Row]:
    """`wanted` has the cars that tracks keep, head first."""
    reading = inventory.yard.reading
    step = -1 if reading and reading.count_from == "rear" else 1
    records = [
        _record(car, place)
        for track, before in inventory.lineup.cars.items()
        for car, place in zip(wanted.get(track, before)[::step], before[::step], strict=False)
    ]
    keys = list({key: None for record in records for key in record})
    yield [title for title, _ in keys]
    for record in records:
        yield [record.get(key, "") for key in keys]


def _record(car: Entry, place: Entry) -> dict[tuple[str, int], Any]:
    """By header, and by how often that has stood before."""
    table = car.table
    cells = dict(enumerate(car.cells))
    cells |= zip(table.columns["track"], car.parts, strict=True)
    cells |= zip(table.columns.get("position", ()), [place.position], strict=False)
    record, seen = {}, Counter[str]()
    for column in range(table.start, table.stop):
        seen[title := table.header[column]] += 1
        record[title, seen[title]] = cells.get(column, "")
    return record
