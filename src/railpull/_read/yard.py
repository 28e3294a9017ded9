"""Reads a yard list, by running the stages in turn."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from railpull._model.marking import closed_names
from railpull._model.messages import Message, Option
from railpull._model.names import some
from railpull._model.reading import Notice, Reading
from railpull._model.validation import as_names, one_of
from railpull._model.yard import Yard
from railpull._read.cells.formats import open_book
from railpull._read.cells.grid import Book, Grid, Origin
from railpull._read.cells.source import Readable, Source, load
from railpull._read.layouts.choice import Chooser
from railpull._read.layouts.layout import Layout
from railpull._read.tables.car_rows import Entry
from railpull._read.tables.cars import CarMaker
from railpull._read.tables.contradictions import check_columns, check_titles, check_tracks
from railpull._read.tables.headers import (
    YARD_ROLES,
    NoHeader,
    Table,
    Wanted,
    parse_columns,
)
from railpull._read.tables.lineup import Lineup, by_track, line_up
from railpull._read.tables.notices import Notices, in_row_order
from railpull._read.tables.row_kinds import RowSorter
from railpull._read.tracks import TrackList, listed_in, read_track_list, track_sheet, with_listed
from railpull._read.values.dates import DATE_ORDERS

_TRACKS_FROM = {
    "headings": "(the headings)",
    "sheets": "(a sheet for each)",
    "columns": "(a column for each)",
    "rows": "(a row for each)",
    "nested": "(a list for each)",
}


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
    """A yard with the file behind it, for writing the next day's list.

    `grid` has a row for each car, and the entries in `lineup` are its rows. Unless the `layout` is
    "table", its rows and columns are not the file's own: `origin` leads back to those, and
    `book.sheets` has the file's own cells. The layouts are:

    - "table": a row for each car, which names its track. The header may be missing or in two rows.
    - "headings": a row for each car, under a row that names the track.
    - "sheets": a sheet for each track, with a row for each car.
    - "columns": a column, or a group of columns, for each track. The cars stand one under another.
    - "rows": a row for each track, with a cell for each car.
    - "nested": JSON with a list of cars in each track. See `Origin.path`.

    `book.format` is csv, json, xlsx, xls, ods, html, xml (Excel 2003) or fixed-width. In the last,
    a row is a line, and `book.spans` has the characters of each column.
    """

    yard: Yard
    book: Book
    grid: Grid
    lineup: Lineup
    tables: list[Table]
    layout: str = "table"

    def origin(self, entry: Entry, column: int) -> Origin | None:
        """Where `entry.cells[column]` stands in the file.

        None for a cell that is not the car's own, such as the track that a heading gave it.
        """
        return self.grid.origin(entry.row, column)

    def origins(self, entry: Entry) -> list[Origin]:
        """All the cells of the file that are the car's own, from left to right."""
        cells = (self.origin(entry, at) for at in range(entry.table.start, entry.table.stop))
        return list(dict.fromkeys(filter(None, cells)))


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
    one_of(options.count_from, ("head", "rear"), Option("count-from"))
    if options.date_order is not None:
        one_of(options.date_order, DATE_ORDERS, Option("date-order"))
    chooser = Chooser(book, options.sheet, options.wanted())
    for layout in chooser.layouts():
        skipped = tuple(Notice("too large", error.message) for error in chooser.too_large)
        try:
            return laid_out(
                chooser.book, layout._replace(warnings=(*skipped, *layout.warnings)), options
            )
        except NoHeader as miss:
            chooser.misses.append(miss)
    raise chooser.refusal()


def laid_out(book: Book, layout: Layout, options: ReadOptions) -> Inventory:
    """The yard in the table that a layout has made."""
    grid, header, tables, wanted = layout.grid, layout.header, layout.tables, layout.wanted
    name = grid.sheet
    notices = Notices(grid)
    for table in tables:
        for role in sorted(table.clashes.keys() - {"length", "since"}):
            notices.faults.append(Notice("fault", grid.place + ": " + table.clash(role)))
    notices.refuse_if_faulty()

    rows = RowSorter(notices, wanted, header, tables)
    entries = sorted(rows.entries, key=lambda entry: (entry.page, entry.table.start))
    cars, slots = by_track(entries, notices)
    others = [other for other in book.sheets if other not in (name, *layout.sheets)]
    if options.tracks is not None:
        listed: TrackList | None = read_track_list(load(options.tracks), list(cars))
    elif layout.track_list:
        listed = listed_in(layout.track_list, list(cars))
    else:
        listed = track_sheet(book, others, list(cars)) if layout.name != "one track" else None
    others = [other for other in others if not listed or other != listed.sheet]
    names = [*cars, *(listed.empty if listed else ())]
    closed, idle = closed_names(names, as_names(options.close), as_names(options.only))
    notices.warnings += idle
    lineup = line_up(cars, slots, closed, options.count_from, notices)
    check_columns(header, tables[0], wanted, lineup, notices)
    check_titles(rows.titles, lineup, notices)
    check_tracks(entries, lineup, notices)
    maker = CarMaker(lineup, notices, options.date_order)
    tracks = [maker.track(track) for track in lineup.cars]
    notices.refuse_if_faulty()
    if not names:
        none = NoHeader(f"{grid.place}: no car with a track stands under the header. Add the cars.")
        none.found = 10_000
        raise none

    warnings = [*book.warnings, *layout.warnings, *in_row_order(notices.warnings)]
    if others and options.sheet is None:
        said = "{file}: read from {read}. There is also {others}: see {option}."
        read = some(layout.sheets) or name or "the top"
        message = Message(
            said, file=book.file, read=read, others=some(others), option=Option("sheet")
        )
        warnings.insert(0, Notice("several sheets", message))
    yard = Yard(
        tuple(track for track in tracks if track.name not in closed),
        closed=tuple(track for track in tracks if track.name in closed),
        length_unit=maker.length_unit,
        warnings=tuple(dict.fromkeys(warnings)),
        reading=replace(
            _reading(book, name, tables[0], layout),
            count_from=options.count_from,
            left_out=in_row_order([*layout.left_out, *notices.left_out]),
            settings=options.settings(name),
        ),
    )
    yard = with_listed(yard, listed, closed) if listed else yard
    return Inventory(yard, book, grid, lineup, tables, layout.name)


def _reading(book: Book, sheet: str, table: Table, layout: Layout) -> Reading:
    track = {"track": _TRACKS_FROM[layout.name]} if layout.name in _TRACKS_FROM else {}
    return Reading(
        file=book.file,
        format=book.format,
        encoding=book.encoding,
        separator=book.separator,
        sheet=sheet or None,
        sheets=tuple(filter(None, book.sheets)),
        columns={role: table.title(role) for role in table.columns} | track,
        other_columns=tuple(table.others().values()),
    )
