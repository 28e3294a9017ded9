"""A row for each track, with its cars from left to right."""

import re
from collections.abc import Iterator
from itertools import dropwhile, islice, zip_longest
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.yard import Notice
from railpull._read.cells import limits
from railpull._read.cells.grid import Grid, Row, quoted
from railpull._read.layouts.cells_as_cars import (
    CarCells,
    FilledRow,
    counts_up,
    filled_rows,
    layout_of_spots,
    share_values,
)
from railpull._read.layouts.layout import Layout
from railpull._read.tables.headers import HEADER_ROWS, NOTES, YARD_ROLES, WantedColumns
from railpull._read.values.track_labels import labelled, looks_like_track, track_label
from railpull._read.vocabulary import mentions, role_name

_COUNTED = re.compile(r"(\D{0,40}?)[ ._#-]{0,3}(\d{1,3})(?:st|nd|rd|th|\.)?[ ._-]{0,3}(\D{0,40})")
_PER_CAR = {*YARD_ROLES} - {"track", *NOTES}
_JOINT = re.compile(r" ?[,;|] ?")


class _RowHeader(NamedTuple):
    """`spots` has the columns of each car. From the column `rest` on, each cell is another car."""

    row: int
    track: int
    spots: list[dict[str, int]]
    rest: int | None


def by_rows(grid: Grid, wanted: WantedColumns) -> Layout | None:
    """Reads rows under a header like Track, 1, 2, 3, or Track, Type 1, Type 2, or Track, Cars."""
    for line in filled_rows(islice(grid.rows(), 20)):
        tracks = [at for at, title in line.cells.items() if _is_track(title, wanted)]
        if len(tracks) == 1 and len(line.cells) > 1:
            if header := _header(grid, line, tracks[0]):
                return _layout(grid, header, wanted)
            if sum(bool(role_name(title)) for title in line.cells.values()) > 1:
                break
    return None


def by_bare_rows(grid: Grid, wanted: WantedColumns) -> Layout | None:
    """Reads rows of tracks that have no header, or only the numbers of the places."""
    top = [line for line in filled_rows(islice(grid.rows(), HEADER_ROWS)) if not _is_total(line)]
    top = list(dropwhile(lambda line: len(line.cells) < 2, top))
    numbered = bool(top) and _numbers_places(list(top[0].cells.values()))
    rows = [line.cells for line in top[numbered:]]
    column = min(map(min, rows), default=0)
    names = [cells.get(column, "") for cells in rows]
    if len(set(names)) < max(len(names), 2) or not all(names) or (numbered and counts_up(names)):
        return None
    # In a table that has lost its header, each value keeps to its own column.
    mixed = share_values(_columns_from(column + 1, rows), names)
    said = all(map(track_label, names))
    if (mixed and (said or all(map(looks_like_track, names)))) or (numbered and said):
        header = top[0].number if numbered else top[0].number - 1
        return _layout(grid, _RowHeader(header, column, [], column + 1), wanted)
    return None


def _columns_from(first: int, rows: list[dict[int, str]]) -> list[list[str]]:
    columns = {at for cells in rows for at in cells if at >= first}
    return [[cells[at] for cells in rows if at in cells] for at in columns]


def _numbers_places(titles: list[str]) -> bool:
    return counts_up(titles) or (len(titles) > 2 and counts_up(titles[1:]))


def _is_track(title: str, wanted: WantedColumns) -> bool:
    if "track" in wanted.chosen:
        return title.casefold() == wanted.chosen["track"].casefold()
    return role_name(title) == "track"


def _is_total(line: FilledRow) -> bool:
    return mentions("total", next(iter(line.cells.values())))


def _header(grid: Grid, line: FilledRow, track: int) -> _RowHeader | None:
    last, title = max(line.cells.items())
    spots = _counted_spots({at: title for at, title in line.cells.items() if at > track})
    if not spots and not _ends_in_cars(line):
        return None
    top = filled_rows(islice(grid.rows(), HEADER_ROWS))
    below = [row.cells for row in top if row.number > line.number and row.cells != line.cells]
    names = [cells[track] for cells in below if track in cells]
    if len(set(names)) < len(names) or _is_subtype(line, spots, below, names):
        return None
    if spots:
        runs_on = spots[-1] == {"type": last}
        return _RowHeader(line.number, track, spots, last + 1 if runs_on else None)
    _refuse_whole_tracks_in_cells(grid, [cells[last] for cells in below if last in cells])
    columns = _columns_from(last, below)
    is_list = share_values(columns, names) or len(columns) > 2 or role_name(title) == "cars"
    return _RowHeader(line.number, track, [], last) if is_list else None


def _ends_in_cars(line: FilledRow) -> bool:
    """Whether the last header, and no other, speaks of cars."""
    *others, last = map(role_name, line.cells.values())
    lists_cars = last in ("type", "cars", "car", "quantity")
    return lists_cars and {*others}.isdisjoint(("type", "car", "position"))


def _is_subtype(
    line: FilledRow, spots: list[dict[str, int]], below: list[dict[int, str]], names: list[str]
) -> bool:
    """Whether a lone Type 2, beside a plain Type, is a finer class and not a second car."""
    if len(spots) != 2 or "type" not in map(role_name, line.cells.values()):
        return False
    places = [[cells.get(spot["type"], "") for cells in below] for spot in spots]
    is_longer = any(max(cells) > max(line.cells) for cells in below)
    return not (is_longer or share_values(places, names))


def _refuse_whole_tracks_in_cells(grid: Grid, cells: list[str]) -> None:
    lists = [cell for cell in cells if len(_JOINT.split(cell)) > 2]
    words = {cell: _JOINT.sub(" ", cell).split() for cell in cells}
    repeating = [cell for cell in cells if 1 < len({*words[cell]}) < len(words[cell])]
    places = zip_longest(*map(_JOINT.split, cells), fillvalue="")
    mixed = list(filter(_JOINT.search, cells)) if share_values(list(places), ()) else []
    if crammed := repeating or lists[1:] or mixed:
        raise InputError(
            grid.place + f": {quoted(crammed[:1])} looks like the cars of a whole track in one "
            "cell. Give each car a cell or a row of its own."
        )


def _counted_spots(titles: dict[int, str]) -> list[dict[str, int]]:
    """Returns the columns of each car, head first, if the headers count the cars or repeat."""
    spots, counts = _header_groups(titles)
    if len(spots) < (2 if counts else 3) or any(spot.keys() != spots[0].keys() for spot in spots):
        return []
    if not counts and len({titles[min(spot.values())] for spot in spots}) > 1:
        return []  # several columns could each be the type
    if len(spots[0]) == 1 and spots[0].keys() <= {"type", "car", "position"}:
        spots = [{"type": at} for spot in spots for at in spot.values()]
    falling = len(counts) == len(spots) and counts == sorted(counts, reverse=True)
    return spots[:: -1 if falling else 1] if "type" in spots[0] else []


def _header_groups(titles: dict[int, str]) -> tuple[list[dict[str, int]], list[int]]:
    """Starts a group wherever a role repeats. Also returns the number in each group's header."""
    groups: list[dict[str, int]] = []
    counts = []
    for at, title in titles.items():
        found = _COUNTED.fullmatch(title)
        word = (found[1] + found[3]).strip() if found else title
        role = role_name(word) if word else "position"
        if role == "track":
            return [], []  # tables stand side by side
        if role not in _PER_CAR or (role == "length" and not found and not groups):
            continue
        if not groups or role in groups[-1]:
            groups.append({})
            counts += [int(found[2])] if found else []
        groups[-1][role] = at
    return groups, counts


def _layout(grid: Grid, header: _RowHeader, wanted: WantedColumns) -> Layout:
    left_out: list[Notice] = []
    spots: list[CarCells] = []
    titles: Row = ()
    for line in filled_rows(grid.rows()):
        if line.number == header.row or line.row == titles:
            titles = line.row
        elif line.number < header.row or _is_total(line):
            why = "title" if line.number < header.row else "total"
            left_out.append(Notice(why, quoted(line.row), line.number))
        else:
            spots += _spots(grid, header, line)
        if len(spots) > limits.CARS:
            raise limits.too_many_cars(grid.place)
    return layout_of_spots("rows", grid, header.row, spots, wanted._replace(chosen={}), left_out)


def _spots(grid: Grid, header: _RowHeader, line: FilledRow) -> Iterator[CarCells]:
    name = line.cells.get(header.track, "")
    rest = () if header.rest is None else range(header.rest, len(line.row))
    for columns in (*header.spots, *({"type": at} for at in rest)):
        spot = CarCells(labelled(name) or name, line.number, line.row, columns)
        if spot.is_filled() and not name:
            fault = f": {quoted(line.row)} names no track. Put each track's cars in one row."
            raise InputError(grid.at(line.number) + fault)
        if spot.is_filled():
            yield spot
