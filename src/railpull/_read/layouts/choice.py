"""Finds out in which way a file is laid out."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import some
from railpull._read.cells import limits
from railpull._read.cells.formats import sheets_to_try
from railpull._read.cells.grid import Book, Grid, text
from railpull._read.layouts.columns import by_columns
from railpull._read.layouts.headings import by_headings
from railpull._read.layouts.layout import Layout
from railpull._read.layouts.nested import nested_layouts
from railpull._read.layouts.rows import by_bare_rows, by_rows
from railpull._read.layouts.sheets import by_sheets, sole_track, track_on_sheet
from railpull._read.layouts.table import plain_table
from railpull._read.tables.headers import NoHeader, Wanted
from railpull._read.vocabulary import role_name


class Chooser:
    """Offers the layouts that fit a file, the likeliest first. `book` has their sheets."""

    def __init__(self, book: Book, sheet: str | None, wanted: Wanted) -> None:
        self._nested = nested_layouts(book, wanted) if book.document else {}
        self.book = _with_nested(book, self._nested)
        self._sheet, self._wanted = sheet, wanted
        self._names = sheets_to_try(self.book, sheet)
        self.misses: list[NoHeader] = []
        self.too_large: list[InputError] = []

    def layouts(self) -> Iterator[Layout]:
        several = len(self.book.sheets) > 1 and not self.book.document
        for name in self._names:
            try:
                layout = self._nested.get(name) or self._of_sheet(self.book.sheets[name]())
            except NoHeader as miss:
                self.misses.append(miss)
            except limits.TooLarge as error:
                self.too_large.append(error)
            else:
                alone = several and self._sheet is None and sole_track(layout)
                yield (alone and by_sheets(self.book, self._wanted)) or layout
        if several and not self.too_large and (layout_of_all := by_sheets(self.book, self._wanted)):
            if self._sheet is None:
                yield layout_of_all
            elif self._names[0] in layout_of_all.sheets:
                part = track_on_sheet(self.book.sheets[self._names[0]](), self._wanted)
                yield from part[1:] if part else ()

    def refusal(self) -> InputError:
        """Why none would do, told of the sheet that came nearest."""
        if self.too_large:
            return self.too_large[0]
        message: str = max(self.misses, key=lambda miss: miss.found).message
        if len(self._names) > 1:
            said = "\nThere are several sheets: {sheets}. Pick one with {option}."
            message += Message(said, sheets=some(self._names, 12), option=Option("sheet", "NAME"))
        return InputError(message)

    def _of_sheet(self, grid: Grid) -> Layout:
        if grid.kind == "lists" and self._sheet is None and (rivals := self._maps_of_lists())[1:]:
            # Any map of lists would read as a yard, so nothing shows that this one is meant.
            said = "{file}: say which key holds the yard, with {option}: {keys}."
            option, keys = Option("sheet", "KEY"), some(rivals, 12)
            miss = NoHeader(Message(said, file=self.book.file, option=option, keys=keys))
            miss.found = 1_000
            raise miss
        if grid.kind == "lists" and self._sheet is None and self._has_records():
            raise NoHeader(grid.place + " is passed over for the records beside it.")
        return layout_of(grid, self._wanted)

    def _grids(self) -> list[Grid]:
        return [grid() for name, grid in self.book.sheets.items() if name not in self._nested]

    def _maps_of_lists(self) -> list[str]:
        return [grid.sheet for grid in self._grids() if grid.kind == "lists"]

    def _has_records(self) -> bool:
        """Whether another key holds cars with their fields, which are better evidence."""
        for grid in (grid for grid in self._grids() if grid.kind == "records"):
            try:
                return bool(plain_table(grid, self._wanted))
            except NoHeader as miss:
                if (
                    miss.nearest
                    and "type" in miss.nearest[1].columns
                    and len(miss.nearest[1].columns) > 1
                ):
                    return True
        return bool(self._nested)


def layout_of(grid: Grid, wanted: Wanted) -> Layout:
    """The layout of one sheet. Raises NoHeader if none fits."""
    if grid.kind != "sheet":
        return plain_table(grid, wanted)
    if "type" not in wanted.chosen and (layout := by_rows(grid, wanted)):
        return layout
    try:
        return plain_table(grid, wanted)
    except NoHeader:
        others = () if "track" in wanted.chosen else (by_columns, by_headings, by_bare_rows)
        if layout := next(filter(None, (other(grid, wanted) for other in others)), None):
            return layout
        raise


def _with_nested(book: Book, nested: dict[str, Layout]) -> Book:
    """A list or map of tracks takes the place of the tables that were seen inside it."""
    inside = {
        ".".join(map(str, origin.path[:end]))
        for layout in nested.values()
        for number in range(1, layout.grid.height + 1)
        if (origin := layout.grid.origin(number, 1)) and origin.path[-1] == 0
        for end in range(len(origin.path))
    }

    sheets: dict[str, Callable[[], Grid]] = {key: own.grid.itself for key, own in nested.items()}
    for key, grid in book.sheets.items():
        within = any(key.startswith(f"{holder}." if holder else "") for holder in nested)
        if key not in sheets and key not in inside and not (within and not grid().height):
            sheets[key] = grid
    return replace(book, sheets=sheets) if nested else book


def may_hold_cars(sheet: Callable[[], Grid]) -> bool:
    """Whether a key of a JSON file could have been the yard."""
    try:
        grid = sheet()
    except InputError:
        return True
    titles = next(grid.rows(), (0, ()))[1]
    return grid.kind == "lists" or any(role_name(text(title)) == "type" for title in titles)
