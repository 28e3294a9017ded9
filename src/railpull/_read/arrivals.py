"""Reads the list of an arriving train."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import first_few
from railpull._model.rules import ARRIVAL_TRACK
from railpull._model.validation import one_of
from railpull._model.yard import Notice, Yard
from railpull._read.cells.formats import grids_to_try, open_book
from railpull._read.cells.grid import Book, Grid
from railpull._read.cells.source import Readable, load
from railpull._read.layouts.headings import one_track
from railpull._read.layouts.layout import Layout
from railpull._read.layouts.table import evident_header, with_header
from railpull._read.own_documents import refuse_saved_plan
from railpull._read.tables.headers import NoHeader, WantedColumns
from railpull._read.values.dates import DATE_ORDERS
from railpull._read.vocabulary import role_name
from railpull._read.yard import ReadOptions, read_layout


def read_train(
    file: Readable,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    hold_words: Sequence[str] = (),
) -> Yard:
    """A train, as a yard of one track. The car that the engine couples to comes first.

    The file is of any kind that `read_yard` takes, and needs only a column for the type. It needs
    no header either, if each column can hold only one thing, as in rows pasted from a spreadsheet.
    """
    options = ReadOptions(columns, sheet, encoding, date_order=date_order, hold_words=hold_words)
    if date_order is not None:
        one_of(date_order, DATE_ORDERS, Option("date-order"))
    wanted = options.wanted()
    book = open_book(load(file), encoding, wanted.words())
    refuse_saved_plan(book, "the list of a train")
    layout = _layout(book, sheet, wanted)
    try:
        yard = read_layout(book, layout, options).yard
    except InputError as error:
        if "close" in error.options and "track" in map(role_name, layout.tables[0].header[1:]):
            raise InputError(
                f"{book.file} names tracks, and its positions are not those of one train. "
                "Give a list of only the arriving cars, each with a position of its own."
            ) from None
        raise
    assert yard.reading
    own = {role: title for role, title in yard.reading.columns.items() if role != "track"}
    warnings = (*yard.warnings, *_several_tracks(yard, book))
    return replace(yard, warnings=warnings, reading=replace(yard.reading, columns=own))


def _layout(book: Book, sheet: str | None, wanted: WantedColumns) -> Layout:
    grids = grids_to_try(book, sheet).values()
    misses = []
    for grid in grids:
        # The choice of headers may be meant for the yard list, so the usual ones are tried too.
        for sought in (wanted, _without_names(wanted)):
            try:
                return one_track(grid, sought, ARRIVAL_TRACK)
            except NoHeader as miss:
                misses.append(miss)
    for grid in grids:
        if grid.kind == "sheet" and (header := evident_header(grid)):
            return _headerless(grid, header, _without_names(wanted))
    raise InputError(max(misses, key=lambda miss: miss.found).message)


def _without_names(wanted: WantedColumns) -> WantedColumns:
    return wanted._replace(chosen={role: "" for role, name in wanted.chosen.items() if not name})


def _headerless(grid: Grid, header: list[str], wanted: WantedColumns) -> Layout:
    layout = one_track(with_header(grid, header), wanted, ARRIVAL_TRACK)
    if "car" in header:
        return layout
    # With no car numbers, nothing tells a title or an unknown header from a car.
    message = grid.place + ": it has no header, so every row is read as a car, the first one too."
    return layout._replace(warnings=(Notice("no header", message),))


def _several_tracks(train: Yard, book: Book) -> list[Notice]:
    """The yard list is easily given in the place of the train."""
    cells = dict.fromkeys(cell for car in train.cars for cell in car.other)
    titles = {title for title in dict(cells.keys()) if role_name(title) == "track"}
    tracks = [name for title, name in cells if title == min(titles, default=None)]
    said = "{file}: its cars stand on several tracks ({tracks}), but are read as one train."
    message = Message(said, file=book.file, tracks=first_few(tracks))
    return [Notice("several tracks", message)] if len(tracks) > 1 else []
