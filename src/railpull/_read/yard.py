"""Reads a yard list, by running the stages in turn."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.names import some
from railpull._model.reading import Notice, Reading
from railpull._model.validation import as_names, one_of
from railpull._model.yard import Yard
from railpull._read.cells.formats import open_book, sheets_to_try
from railpull._read.cells.grid import Book, Grid
from railpull._read.cells.source import Readable, Source, load
from railpull._read.tables.cars import CarMaker
from railpull._read.tables.contradictions import check_columns, check_titles, check_tracks
from railpull._read.tables.headers import (
    YARD_ROLES,
    NoHeader,
    Table,
    Wanted,
    find_header,
    parse_columns,
)
from railpull._read.tables.lineup import Lineup, line_up
from railpull._read.tables.notices import Notices, in_row_order
from railpull._read.tables.row_kinds import RowSorter
from railpull._read.tracks import with_track_list
from railpull._read.values.dates import DATE_ORDERS


@dataclass(frozen=True)
class ReadOptions:
    """The arguments of `read_yard`."""

    columns: Mapping[str, str] | Sequence[str] | None = None
    sheet: str | None = None
    encoding: str | None = None
    count_from: str = "head"
    date_order: str | None = None
    tracks: Readable | None = None
    close: Sequence[str] = ()
    only: Sequence[str] = ()

    def wanted(self) -> Wanted:
        return Wanted(YARD_ROLES, ("track", "type"), parse_columns(self.columns))

    def settings(self, sheet: str | None) -> dict[str, Any]:
        """What was chosen about the file, by the keys of a settings file. A plan carries it."""
        chosen = {key.replace("_", "-"): value for key, value in vars(self).items()}
        chosen["column"] = tuple(map("=".join, parse_columns(chosen.pop("columns")).items()))
        chosen |= {"sheet": sheet, "count-from": self.count_from == "rear" and "rear"}
        return {k: v for k, v in chosen.items() if v and k not in ("tracks", "close", "only")}


class Inventory(NamedTuple):
    """A yard with the file behind it, for writing the next day's list."""

    yard: Yard
    book: Book
    grid: Grid
    lineup: Lineup
    tables: list[Table]


def read_yard(
    file: Readable,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    count_from: str = "head",
    date_order: str | None = None,
    tracks: Readable | None = None,
    close: Sequence[str] = (),
    only: Sequence[str] = (),
) -> Yard:
    """The yard in a CSV, text, xlsx, xls, ods or JSON file, given as a path, bytes or open file.

    `columns` names headers by role, as in {"track": "Yard+Line"}. `tracks` is a file that says
    which tracks have two ends or an extra cost. Tracks matched by `close`, or not matched by
    `only`, are left out unchecked. The yard's `warnings` and `reading` say what was understood.

    Raises InputError, which lists the faults with their rows and remedies.
    """
    options = ReadOptions(columns, sheet, encoding, count_from, date_order, tracks, close, only)
    return read_inventory(load(file), options).yard


def read_records(
    records: Iterable[Any],
    *,
    columns: Mapping[str, str] | None = None,
    count_from: str = "head",
    date_order: str | None = None,
    tracks: Readable | None = None,
    close: Sequence[str] = (),
    only: Sequence[str] = (),
) -> Yard:
    """The yard in a data frame, a database cursor, or any iterable of maps or named tuples.

    Field names are matched like headers. The other arguments are those of `read_yard`.
    """
    from railpull._read.cells.records import open_records

    options = ReadOptions(columns, None, None, count_from, date_order, tracks, close, only)
    return _inventory(open_records(records), options).yard


def read_inventory(source: Source, options: ReadOptions) -> Inventory:
    return _inventory(open_book(source, options.encoding, options.wanted().words()), options)


def _inventory(book: Book, options: ReadOptions) -> Inventory:
    one_of(options.count_from, ("head", "rear"), "--count-from")
    if options.date_order is not None:
        one_of(options.date_order, DATE_ORDERS, "--date-order")
    names = sheets_to_try(book, options.sheet)
    misses: list[NoHeader] = []
    for name in names:
        try:
            return _sheet(book, name, options)
        except NoHeader as miss:
            misses.append(miss)
    choice = f"\nThere are several sheets: {some(names, 12)}. Pick one with --sheet NAME."
    raise InputError(f"{max(misses, key=lambda miss: miss.found)}{choice * (len(names) > 1)}")


def _sheet(book: Book, name: str, options: ReadOptions) -> Inventory:
    grid, wanted = book.sheets[name](), options.wanted()
    several = len(book.sheets) > 1 and options.sheet is None
    header, tables = find_header(grid, wanted)
    if several and grid.kind == "lists":
        # Any map of lists would read as a yard, so nothing shows that this one is meant.
        keys = some(list(book.sheets), 12)
        raise NoHeader(f"{book.file}: say which key holds the yard, with --sheet KEY: {keys}.")
    notices = Notices(grid)
    for table in tables:
        for role in sorted(table.clashes.keys() - {"length", "since"}):
            notices.faults.append(Notice("fault", f"{grid.place}: {table.clash(role)}"))
    notices.refuse_if_faulty()

    rows = RowSorter(notices, wanted, header, tables)
    entries = sorted(rows.entries, key=lambda entry: (entry.page, entry.table.start))
    close, only = as_names(options.close), as_names(options.only)
    lineup = line_up(entries, notices, options.count_from, close, only)
    check_columns(header, tables[0], wanted, lineup, notices)
    check_titles(rows.titles, lineup, notices)
    check_tracks(entries, lineup, notices)
    maker = CarMaker(lineup, notices, options.date_order)
    tracks = [maker.track(track) for track in lineup.cars]
    notices.refuse_if_faulty()
    if not tracks:
        none = NoHeader(f"{grid.place}: no car with a track stands under the header. Add the cars.")
        none.found = 10_000
        raise none

    warnings = [*book.warnings, *in_row_order(notices.warnings)]
    if several:
        others = some([other for other in book.sheets if other != name])
        message = f"{book.file}: read from {name}. There is also {others}: see --sheet."
        warnings.insert(0, Notice("several sheets", message))
    yard = Yard(
        tuple(track for track in tracks if track.name not in lineup.closed),
        closed=tuple(track for track in tracks if track.name in lineup.closed),
        length_unit=maker.length_unit,
        warnings=tuple(dict.fromkeys(warnings)),
        reading=replace(
            _reading(book, name, tables[0]),
            count_from=options.count_from,
            settings=options.settings(name),
            left_out=in_row_order(notices.left_out),
        ),
    )
    if options.tracks is not None:
        yard = with_track_list(yard, load(options.tracks))
    return Inventory(yard, book, grid, lineup, tables)


def _reading(book: Book, sheet: str, table: Table) -> Reading:
    return Reading(
        file=book.file,
        format=book.format,
        encoding=book.encoding,
        separator=book.separator,
        sheet=sheet or None,
        sheets=tuple(filter(None, book.sheets)),
        columns={role: table.title(role) for role in table.columns},
        other_columns=tuple(table.others().values()),
    )
