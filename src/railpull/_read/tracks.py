"""Reads the list that says which tracks have two ends, and which cost extra."""

from dataclasses import replace
from typing import Any

from railpull._model.errors import InputError
from railpull._model.names import matching, name_key, suggestion
from railpull._model.yard import Yard
from railpull._read.cells.formats import open_book, sheets_to_try
from railpull._read.cells.grid import Row, content
from railpull._read.cells.source import Source
from railpull._read.tables.car_rows import cell_at
from railpull._read.tables.headers import Table, Wanted, tables_of
from railpull._read.tables.notices import Notices
from railpull._read.values.numbers import could_be_thousands, parse_number
from railpull._read.vocabulary import means

_WANTED = Wanted(("track", "ends", "extra_cost"), ("track",))


def with_track_list(yard: Yard, source: Source) -> Yard:
    names = [track.name for track in (*yard.tracks, *yard.closed)]
    book = open_book(source, expected=names)
    grid = book.sheets[sheets_to_try(book, None)[0]]()
    headers = ((number, table) for number, row in grid.rows() for table in tables_of(row, _WANTED))
    header, table = next(((n, t) for n, t in headers if len(t.columns) > 1), (None, None))
    if header is None or table is None or table.clashes:
        raise InputError(
            f"{grid.place}: a list of tracks needs one column called track, and one called ends "
            "or extra_cost. Add these headers."
        )
    notices, keys = Notices(grid), set(map(name_key, names))
    for role in sorted({"ends", "extra_cost"} - table.columns.keys()):
        for title in table.others().values():
            notices.warn("track list", header, f"{title} is ignored. Should it be called {role}?")
    exact: dict[str, dict[str, Any]] = {}
    by_pattern: dict[str, dict[str, Any]] = {}
    for number, row in grid.rows():
        if number <= header or not (name := cell_at(row, table.columns["track"][0])):
            continue
        values, matched = _values(row, table, number, notices), matching(name, keys)
        if not matched:
            notices.warn("track list", number, f"no car stands on {name}.{suggestion(name, names)}")
        settings = exact if name_key(name) in keys else by_pattern
        if any(settings.setdefault(key, values) != values for key in sorted(matched)):
            notices.fault(number, f"track {name} is listed again, with other values. Keep one.")
    notices.refuse_if_faulty()
    settings = by_pattern | exact
    return replace(
        yard,
        tracks=tuple(replace(t, **settings.get(name_key(t.name), {})) for t in yard.tracks),
        warnings=(*yard.warnings, *book.warnings, *notices.warnings),
    )


def _values(row: Row, table: Table, number: int, notices: Notices) -> dict[str, Any]:
    cells = {role: cell_at(row, columns[0]) for role, columns in table.columns.items()}
    ends, extra = cells.get("ends") or "head", cells.get("extra_cost") or "0"
    if any(map(content, row[len(table.header) :])):
        notices.fault(number, "it has more cells than the header. Write decimals with a point.")
    if not (means("head", ends) or means("both", ends)):
        notices.fault(number, f'ends is "{ends}". Write head or both.')
    cost = parse_number(extra.lstrip("€$£ "))
    if not cost or not 0 <= cost[0] <= 1e12:
        notices.fault(number, f'the extra cost is "{extra}". Write a number of 0 or more.')
    elif could_be_thousands(extra) and isinstance(row[table.columns["extra_cost"][0]], str):
        notices.fault(number, f'the extra cost "{extra}" has two readings. Write 1250 or 1.25.')
    return {"ends": "both" if means("both", ends) else "head", "extra_cost": cost and cost[0]}
