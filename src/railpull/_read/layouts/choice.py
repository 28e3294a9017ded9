"""Finds out in which way a file is laid out. The rarer layouts are imported only when tried."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import first_few
from railpull._read.cells import limits
from railpull._read.cells.formats import sheets_to_try
from railpull._read.cells.grid import Book, Grid, text
from railpull._read.layouts.layout import Layout
from railpull._read.layouts.rows import by_bare_rows, by_rows
from railpull._read.layouts.table import plain_table
from railpull._read.tables.headers import NoHeader, WantedColumns
from railpull._read.vocabulary import role_name


class LayoutFinder:
    """Offers the layouts that fit a file, the likeliest first. `book` has their sheets."""

    def __init__(self, book: Book, sheet: str | None, wanted: WantedColumns) -> None:
        found = _nested_layouts(book, wanted) if book.document else {}
        self._nested = {key: own for key, own in found.items() if isinstance(own, Layout)}
        self._lacking = {key: own for key, own in found.items() if isinstance(own, NoHeader)}
        self.book = _with_nested(book, self._nested)
        self._sheet, self._wanted = sheet, wanted
        self._names = sheets_to_try(self.book, sheet)
        self.misses: list[NoHeader] = []
        self.too_large: list[InputError] = []

    def layouts(self) -> Iterator[Layout]:
        """Yields the layouts. Plain tables come first, since an overview may stand before one."""
        unread = []
        for name in self._names:
            try:
                layout = self._nested.get(name) or self._table(self.book.sheets[name]())
            except NoHeader as miss:
                self.misses.append(miss)
                unread.append(name)
            except limits.InputTooLarge as error:
                self.too_large.append(error)
            else:
                yield self._with_other_sheets(layout)
        for name in unread:
            if other := without_table(self.book.sheets[name](), self._wanted):
                yield self._with_other_sheets(other)
        if self._has_sheets() and not self.too_large:
            yield from self._by_sheets()

    def _has_sheets(self) -> bool:
        return len(self.book.sheets) > 1 and self.book.format != "json"

    def _with_other_sheets(self, layout: Layout) -> Layout:
        """Joins the other sheets to a sheet that holds only one track, if they do so too."""
        if self._sheet is not None or not self._has_sheets():
            return layout
        from railpull._read.layouts.sheets import by_sheets, sole_track

        return (sole_track(layout) and by_sheets(self.book, self._wanted)) or layout

    def _by_sheets(self) -> Iterator[Layout]:
        from railpull._read.layouts.sheets import by_sheets, track_on_sheet

        if (layout := by_sheets(self.book, self._wanted)) and self._sheet is None:
            yield layout
        elif layout and self._names[0] in layout.sheets:
            part = track_on_sheet(self.book.sheets[self._names[0]](), self._wanted)
            yield from part[1:] if part else ()

    def refusal(self) -> InputError:
        """Returns the error that says why no layout fits, for the sheet that came nearest."""
        if self.too_large:
            return self.too_large[0]
        message: str = max(self.misses, key=lambda miss: miss.found).message
        if len(self._names) > 1:
            said = "\nThere are several sheets: {sheets}. Pick one with {option}."
            message += Message(
                said, sheets=first_few(self._names, 12), option=Option("sheet", "NAME")
            )
        return InputError(message)

    def _table(self, grid: Grid) -> Layout:
        if grid.sheet in self._lacking:
            raise self._lacking[grid.sheet]  # the tracks' own records are no cars
        if grid.kind == "lists" and self._sheet is None and len(self._rivals) > 1:
            # Any map of lists would read as a yard, so nothing shows that this one is meant.
            said = "{file}: say which key holds the yard, with {option}: {keys}."
            option, keys = Option("sheet", "KEY"), first_few(self._rivals, 12)
            miss = NoHeader(Message(said, file=self.book.file, option=option, keys=keys))
            miss.found = 99
            raise miss
        return with_table(grid, self._wanted)

    @cached_property
    def _rivals(self) -> list[str]:
        return [key for key, sheet in self.book.sheets.items() if may_hold_cars(sheet)]


def with_table(grid: Grid, wanted: WantedColumns) -> Layout:
    """Reads a grid whose header names the track and the type. Raises NoHeader if none does."""
    table = plain_table(grid, wanted)
    is_open = grid.kind == "sheet" and "type" not in wanted.chosen
    return (is_open and by_rows(grid, wanted)) or table


def without_table(grid: Grid, wanted: WantedColumns) -> Layout | None:
    from railpull._read.layouts.columns import by_columns
    from railpull._read.layouts.headings import by_headings

    if grid.kind != "sheet":
        return None
    layouts = [] if "type" in wanted.chosen else [by_rows]
    if "track" not in wanted.chosen:
        layouts += [by_columns, by_headings, by_bare_rows]
    return next(filter(None, (layout(grid, wanted) for layout in layouts)), None)


def _nested_layouts(book: Book, wanted: WantedColumns) -> dict[str, Layout | NoHeader]:
    from railpull._read.layouts.nested import nested_layouts

    return nested_layouts(book, wanted)


def _with_nested(book: Book, nested: dict[str, Layout]) -> Book:
    """Returns the book with each list or map of tracks in place of the tables inside it."""
    inside = {
        ".".join(map(str, origin.path[:end]))
        for layout in nested.values()
        for number in range(1, layout.grid.height + 1)
        if (origin := layout.grid.origin(number, 1)) and origin.path[-1] == 0
        for end in range(len(origin.path))
    }

    sheets: dict[str, Callable[[], Grid]] = {}
    for key, grid in book.sheets.items():
        within = any(key.startswith(f"{holder}." if holder else "") for holder in nested)
        if key not in nested and key not in inside and not (within and not grid().height):
            sheets[key] = grid
    sheets |= {key: own.grid.itself for key, own in nested.items()}  # a plain table comes first
    return replace(book, sheets=sheets) if nested else book


def may_hold_cars(sheet: Callable[[], Grid]) -> bool:
    """Whether a key of a JSON file could have been the yard."""
    try:
        grid = sheet()
    except InputError:
        return True
    titles = next(grid.rows(), (0, ()))[1]
    return grid.kind == "lists" or any(
        role_name(text(title)) in ("type", "car") for title in titles
    )
