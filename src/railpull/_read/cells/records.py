"""Rows from a program: a data frame, a query, or a list of maps."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from railpull._model.errors import InputError
from railpull._read.cells import limits
from railpull._read.cells.grid import Book
from railpull._read.cells.jsonfile import records_grid

_NAME = "the records"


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
