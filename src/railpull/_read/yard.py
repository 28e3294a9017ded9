"""Reads a yard list: finds its layout, and turns the table that this gives into a yard."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from railpull._model.errors import screenful
from railpull._model.marking import closed_names
from railpull._model.messages import Message, Option
from railpull._model.names import first_few, natural_key
from railpull._model.validation import as_names, one_of
from railpull._model.yard import Notice, Reading, Track, Yard
from railpull._read.cells.formats import open_book
from railpull._read.cells.grid import Book, Grid, Origin
from railpull._read.cells.source import Readable, Source, load
from railpull._read.layouts.choice import LayoutFinder, may_hold_cars
from railpull._read.layouts.layout import Layout
from railpull._read.own_documents import refuse_saved_plan, refuse_switch_list
from railpull._read.tables.car_rows import ListEntry
from railpull._read.tables.cars import CarReader
from railpull._read.tables.headers import (
    YARD_ROLES,
    NoHeader,
    Table,
    WantedColumns,
    parse_columns,
    tables_of,
)
from railpull._read.tables.lineup import Lineup, Tracks, by_track, line_up, remove_copies
from railpull._read.tables.notices import Notices, in_row_order
from railpull._read.tables.row_kinds import RowClassifier
from railpull._read.tracks import TrackList, listed_in, read_track_list, track_sheet, with_listed
from railpull._read.values.dates import DATE_ORDERS
from railpull._read.warnings.checks import check_cars, check_rows
from railpull._read.warnings.shared_names import shared_name

Selection = Callable[[list[ListEntry], Notices], list[ListEntry]]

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
    hold_words: Sequence[str] = ()

    def wanted(self) -> WantedColumns:
        return WantedColumns(YARD_ROLES, ("track", "type"), parse_columns(self.columns))

    def settings(self, sheet: str | None) -> dict[str, Any]:
        """What was chosen about the file, by the keys of a settings file. A plan carries it."""
        chosen = {key.replace("_", "-"): value for key, value in vars(self).items()}
        chosen["column"] = tuple(map("=".join, parse_columns(chosen.pop("columns")).items()))
        chosen["hold-words"] = tuple(as_names(self.hold_words))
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
    track_sheet: str | None = None  # the sheet or key of this file that lists the tracks

    def origin(self, entry: ListEntry, column: int) -> Origin | None:
        """Where `entry.cells[column]` stands in the file.

        None for a cell that is not the car's own, such as the track that a heading gave it.
        """
        return self.grid.origin(entry.row, column)

    def origins(self, entry: ListEntry) -> list[Origin]:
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
    hold_words: Sequence[str] = (),
) -> Yard:
    """The yard in a data frame, a database cursor, or any iterable of maps or named tuples.

    Field names are matched like headers. The other arguments are those of `read_yard`.
    """
    from railpull._read.cells.jsonfile import open_records

    options = ReadOptions(
        columns, None, None, count_from, date_order, tracks, close, only, hold_words
    )
    return _inventory(open_records(records), options).yard


def read_inventory(source: Source, options: ReadOptions) -> Inventory:
    return _inventory(open_book(source, options.encoding, options.wanted().words()), options)


def _inventory(book: Book, options: ReadOptions) -> Inventory:
    one_of(options.count_from, ("head", "rear"), Option("count-from"))
    if options.date_order is not None:
        one_of(options.date_order, DATE_ORDERS, Option("date-order"))
    refuse_saved_plan(book, "a yard list")
    finder = LayoutFinder(book, options.sheet, options.wanted())
    for layout in finder.layouts():
        refuse_switch_list(book, layout.tables[0].header)
        skipped = tuple(Notice("too large", error.message) for error in finder.too_large)
        try:
            return read_layout(
                finder.book, layout._replace(warnings=(*skipped, *layout.warnings)), options
            )
        except NoHeader as miss:
            finder.misses.append(miss)
    raise finder.refusal()


def read_layout(
    book: Book, layout: Layout, options: ReadOptions, select: Selection | None = None
) -> Inventory:
    """Reads the yard in a layout's table. `select` says which cars of each track to keep."""
    notices = Notices(layout.grid, of_train=layout.name == "train")
    rows = RowClassifier(notices, layout.wanted, layout.header, layout.tables)
    cars, slots = by_track(rows.entries, notices)
    if select:
        cars = {name: kept for name, row in cars.items() if (kept := select(row, notices))}
    copies = remove_copies(cars)
    if again := _with_yards_joined(layout, options, cars, notices):
        return read_layout(book, *again)

    bare = _with_only_slots(cars, slots)
    listed = _track_list(book, layout, options, [*cars, *bare])
    names = [*cars, *bare, *(listed.empty if listed else ())]
    closed, idle = _closed(names, options)
    closed |= listed.closed(names) if listed else set()
    notices.warnings += idle
    lineup = line_up(Lineup(cars, closed, slots, copies), options.count_from, notices)
    check_rows(book, layout, rows, lineup, options.count_from, notices)
    reader = CarReader(
        lineup, notices, layout.wanted, options.date_order, as_names(options.hold_words)
    )
    typed = all(notice.kind != "no type" for notice in layout.warnings)
    tracks = [reader.track(track, warn_of_types=typed) for track in lineup.cars]
    check_cars(book, layout, lineup, tracks, notices)
    notices.refuse_if_faulty()
    if not names:
        raise _no_cars(notices)
    if bare:
        tracks = sorted(
            [*tracks, *(Track(name, ()) for name in bare)], key=lambda t: natural_key(t.name)
        )

    other_sheets = _other_sheets(book, layout, listed) if options.sheet is None else []
    warnings = [*other_sheets, *book.warnings, *layout.warnings, *in_row_order(notices.warnings)]
    left_out = in_row_order([*layout.left_out, *notices.left_out])
    yard = Yard(
        tuple(track for track in tracks if track.name not in closed),
        closed=tuple(track for track in tracks if track.name in closed),
        length_unit=reader.length_unit,
        warnings=tuple(dict.fromkeys(warnings)),
        reading=replace(_reading(book, layout, lineup, options), left_out=left_out),
    )
    yard = with_listed(yard, listed, closed) if listed else yard
    own = listed.sheet if listed and options.tracks is None else None
    return Inventory(yard, book, layout.grid, lineup, rows.first_tables, layout.name, own)


def _with_yards_joined(
    layout: Layout, options: ReadOptions, cars: Tracks, notices: Notices
) -> tuple[Layout, ReadOptions] | None:
    """Returns how to read the list again if one name surely stands for tracks in several yards."""
    if layout.wanted.track_first or not (shared := shared_name(cars)):
        return None
    joined = shared.sure and "track" not in layout.wanted.chosen
    if joined and (named_whole := _with_track(layout, shared.join)):
        notice = notices.notice("yards joined", shared.row, shared.message(joined=True))
        columns = parse_columns(options.columns) | {"track": shared.join}
        warnings = (*layout.warnings, notice)
        return named_whole._replace(warnings=warnings), replace(options, columns=columns)
    if shared.track not in _closed(cars, replace(options, only=()))[0]:
        notices.warn("yards apart", shared.row, shared.message(joined=False), explains=True)
    return None


def _with_only_slots(cars: Tracks, slots: Tracks) -> list[str]:
    """Returns the tracks of a form that have only empty slots, unless it has no car at all."""
    return [name for name in slots if cars and name and name not in cars]


def _closed(names: Iterable[str], options: ReadOptions) -> tuple[set[str], list[Notice]]:
    return closed_names(names, as_names(options.close), as_names(options.only))


def _with_track(layout: Layout, name: str) -> Layout | None:
    wanted = layout.wanted._replace(chosen={**layout.wanted.chosen, "track": name})
    tables = tables_of(layout.tables[0].header, wanted)
    fits = len(tables) == len(layout.tables)
    return layout._replace(tables=tables, wanted=wanted) if fits else None


def _track_list(
    book: Book, layout: Layout, options: ReadOptions, names: list[str]
) -> TrackList | None:
    if options.tracks is not None:
        return read_track_list(load(options.tracks), names)
    if layout.track_list:
        return listed_in(layout.track_list, names)
    others = [name for name in book.sheets if name not in (layout.grid.sheet, *layout.sheets)]
    return track_sheet(book, others, names) if layout.name not in ("one track", "train") else None


def _no_cars(notices: Notices) -> NoHeader:
    what = "car" if notices.of_train else "car with a track"
    said = notices.grid.place + f": no {what} stands under the header. Add the cars."
    none = NoHeader(screenful([*(cause.message for cause in notices.causes), said]))
    none.found = 10_000
    return none


def _other_sheets(book: Book, layout: Layout, listed: TrackList | None) -> list[Notice]:
    """Warns of the sheets that were not read. In JSON, only keys that may hold cars count."""
    used = (layout.grid.sheet, *layout.sheets, listed.sheet if listed else None)
    others = [name for name in book.sheets if name not in used]
    if book.format == "json":
        others = [name for name in others if may_hold_cars(book.sheets[name])]
    said = "{file}: read from {read}. There is also {others}: see {option}."
    read = first_few(layout.sheets) or layout.grid.sheet or "the top"
    message = Message(
        said, file=book.file, read=read, others=first_few(others), option=Option("sheet")
    )
    return [Notice("several sheets", message)] if others else []


def _reading(book: Book, layout: Layout, lineup: Lineup, options: ReadOptions) -> Reading:
    everyone = (entry for row in lineup.cars.values() for entry in row)
    tables = list({id(entry.table): entry.table for entry in everyone}.values()) or layout.tables
    columns: dict[str, str] = {}
    for table in tables:
        columns = {role: table.title(role) for role in table.columns} | columns
    if layout.name in _TRACKS_FROM:
        columns["track"] = _TRACKS_FROM[layout.name]
    if words := as_names(options.hold_words):
        columns.setdefault("hold", f"(a cell that says {' or '.join(words)})")
    return Reading(
        file=book.file,
        format=book.format,
        encoding=book.encoding,
        separator=book.separator,
        sheet=layout.grid.sheet or None,
        sheets=tuple(filter(None, book.sheets)),
        columns=columns,
        other_columns=tuple({title: None for table in tables for title in table.others().values()}),
        count_from=options.count_from,
        settings=options.settings(layout.grid.sheet),
    )
