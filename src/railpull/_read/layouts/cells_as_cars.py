"""The common parts of the layouts that give each car a cell, or a few, in place of a row."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.yard import Notice
from railpull._read.cells.grid import Grid, Row, content, filled_cells, is_error
from railpull._read.layouts.layout import TRACK, DerivedRow, Layout, cell_name, derived_layout
from railpull._read.tables.headers import WantedColumns
from railpull._read.values.car_numbers import looks_like_car_number
from railpull._read.values.track_labels import is_fact

_NUMBER = r"\d[\d -]{5,18}\d|[A-Z]{2,4} ?\d{3,10}"
_JOINT = r"(?: ?[/,;:|] ?| )"
_BOTH = (
    re.compile(rf"(?P<car>{_NUMBER}){_JOINT}\(?(?P<type>[^\W\d][^()]*)\)?"),
    re.compile(rf"(?P<type>[^\W\d]\S*?){_JOINT}\(?(?P<car>{_NUMBER})\)?"),
)


class FilledRow(NamedTuple):
    """A row that is not empty, with its content by column."""

    number: int
    row: Row
    cells: dict[int, str]


def filled_rows(rows: Iterable[tuple[int, Row]]) -> Iterator[FilledRow]:
    return (FilledRow(number, row, cells) for number, row in rows if (cells := filled_cells(row)))


class CarCells(NamedTuple):
    """The place of one car: its row, and its columns by their headers."""

    track: str
    number: int
    row: Row
    columns: Mapping[str, int]

    def is_filled(self) -> bool:
        cells = [self.row[at] for at in self.columns.values() if at < len(self.row)]
        if len(cells) == 1 and is_fact(content(cells[0])):
            return False
        return any(map(content, cells)) or any(map(is_error, cells))


def layout_of_spots(
    name: str,
    grid: Grid,
    header: int,
    spots: Iterable[CarCells],
    wanted: WantedColumns,
    left_out: Sequence[Notice] = (),
) -> Layout:
    """Builds a table with a row for each car. Each track's cars must come head first.

    A car with only one cell has its type there, perhaps with its number.
    """
    filled = sorted(spots, key=lambda spot: spot.track)
    titles = list(dict.fromkeys(title for spot in filled for title in spot.columns)) or ["type"]
    made = [_made(grid, spot, titles) for spot in filled]
    if titles == ["type"]:
        made, titles = _with_numbers(grid, made)
        wanted = wanted._replace(chosen={})
    top = DerivedRow([TRACK, *titles], grid.sheet, header, ())
    layout = derived_layout(name, grid, [top, *made], wanted, cell_name)
    return layout._replace(left_out=tuple(left_out))


def share_values(groups: Sequence[Sequence[str]], names: Iterable[str]) -> bool:
    """Whether these could be tracks of cars: the same types on several, and no name among them."""
    kinds = [{_split(cell)[1] for cell in group} - {""} for group in groups if group]
    counts = Counter(kind for group in kinds for kind in group)
    sharing = sum(any(counts[k] > 1 and not k.isdecimal() for k in group) for group in kinds)
    return 3 * sharing > 2 * len(kinds) and counts.keys().isdisjoint(names)


def counts_up(cells: Sequence[str]) -> bool:
    return bool(cells) and [c.rstrip(".") for c in cells] == [str(n + 1) for n in range(len(cells))]


def _made(grid: Grid, spot: CarCells, titles: list[str]) -> DerivedRow:
    columns = [spot.columns.get(title) for title in titles]
    cells = [spot.row[at] if at is not None and at < len(spot.row) else "" for at in columns]
    return DerivedRow([spot.track, *cells], grid.sheet, spot.number, [None, *columns])


def _with_numbers(grid: Grid, made: list[DerivedRow]) -> tuple[list[DerivedRow], list[str]]:
    parts = [_split(content(row.cells[1])) for row in made]
    if not any(car for car, _ in parts):
        return made, ["type"]
    if not any(kind for _, kind in parts):
        raise InputError(
            grid.place + ": its cells have the cars' numbers, but no types. "
            f'Write both in each cell, as in "{parts[0][0]} Eanos".'
        )
    return [
        row._replace(
            cells=[row.cells[0], car, kind if car else row.cells[1]],
            columns=[*row.columns, row.columns[1]],
        )
        for row, (car, kind) in zip(made, parts, strict=True)
    ], ["car", "type"]


def _split(cell: str) -> tuple[str, str]:
    """The car's number and its type. A type such as NX170 or GQ700 is no number."""
    if len(cell) > 80:
        return "", cell
    if found := next(filter(None, (form.fullmatch(cell) for form in _BOTH)), None):
        return found["car"], found["type"].strip()
    is_number = looks_like_car_number(cell) and sum(map(str.isdigit, cell)) > 3
    return (cell, "") if is_number else ("", cell)
