"""A column, or a group of columns, for each track. The cars stand one under another."""

from collections import Counter
from collections.abc import Iterable
from itertools import islice, pairwise
from typing import NamedTuple

from railpull._read.cells import limits
from railpull._read.cells.grid import Grid, quoted
from railpull._read.layouts.cells_as_cars import (
    CarCells,
    FilledRow,
    counts_up,
    filled_rows,
    layout_of_spots,
    share_values,
)
from railpull._read.layouts.layout import Layout, without_track
from railpull._read.tables.headers import HEADER_ROWS, WantedColumns, tables_of
from railpull._read.tables.notices import Notices
from railpull._read.values.track_labels import labelled, looks_like_track, track_label
from railpull._read.vocabulary import mentions, role_name


class _TrackColumns(NamedTuple):
    track: str
    columns: dict[str, int]  # by header


def by_columns(grid: Grid, wanted: WantedColumns) -> Layout | None:
    """Reads tracks that stand side by side, in one band of columns or in several."""
    top = list(filled_rows(islice(grid.rows(), HEADER_ROWS)))
    start = next((at for at in range(min(len(top), 20)) if _groups(top, at, wanted)), None)
    if start is None:
        return None
    if grid.height > limits.SHEET_ROWS:
        raise limits.too_many_rows(grid.place, limits.SHEET_ROWS)
    lines, groups, notices = (
        list(filled_rows(grid.rows())),
        _groups(top, start, wanted),
        Notices(grid),
    )
    spots: list[CarCells] = []
    counts = Counter[str]()
    for line in lines[:start]:
        notices.leave_out("title", line.number, quoted(line.row))
    for at, line in enumerate(lines[start + 1 :], start + 1):
        is_apart = line.number > lines[at - 1].number + 1
        if line.cells == lines[start].cells or _is_subheader(line, groups):
            continue
        if band := _next_band(
            lines, at, is_apart and _are_alike([*line.cells.values(), groups[-1].track]), wanted
        ):
            groups = band
        elif _is_about_tracks(line, groups):
            notices.leave_out("note", line.number, quoted(line.row))
        elif _is_total(line, groups, counts):
            notices.leave_out("total", line.number, quoted(line.row))
        else:
            own = [CarCells(group.track, line.number, line.row, group.columns) for group in groups]
            spots += (own := list(filter(CarCells.is_filled, own)))
            counts.update(spot.track for spot in own)
            _check(line, groups, is_apart and len(own) == 1, notices)
        if len(spots) > limits.CARS:
            raise limits.too_many_cars(grid.place)
    layout = layout_of_spots("columns", grid, lines[start].number, spots, wanted, notices.left_out)
    return layout._replace(warnings=tuple(notices.warnings))


def _groups(lines: list[FilledRow], at: int, wanted: WantedColumns) -> list[_TrackColumns]:
    """Returns the tracks that this row names, or none if it is not their header."""
    cells = {column: c for column, c in lines[at].cells.items() if role_name(c) != "remark"}
    below = lines[at + 1 : at + HEADER_ROWS]
    names = {
        column: labelled(cell) or cell for column, cell in cells.items() if not role_name(cell)
    }
    if len(set(names.values())) < max(len(names), 2):
        return []
    if below and (grouped := _under_headers(names, below[0], wanted)):
        return grouped
    first = min(cells)
    corner = role_name(cells[first])
    if len(cells) - len(names) > bool(corner) or corner not in ("", "position", "track"):
        return []
    columns = {column: _column(below, column) for column in cells}
    if counts_up(columns[first]) and not labelled(cells[first]):
        names.pop(first, None)
    elif corner == "track" or (not corner and _lists_tracks(cells, columns)):
        return []  # the tracks stand down this column
    if not _name_tracks(cells, names, below):
        return []
    return [_TrackColumns(name, {"type": column}) for column, name in names.items()]


def _name_tracks(cells: dict[int, str], names: dict[int, str], below: list[FilledRow]) -> bool:
    """Whether these headers name tracks, to judge by their words and by what stands below."""
    if 2 * sum(bool(labelled(cell)) for cell in cells.values()) > len(names) > 1:
        return True
    first = min(cells)
    margin = (cell for column in range(first) for cell in _column(below, column))
    if not all(cell.rstrip(".").isdecimal() for cell in margin):
        return False
    if role_name(cells[first]) and 2 * sum(map(looks_like_track, names.values())) > len(names):
        return True
    mixed = share_values([_column(below, column) for column in names], names.values())
    return mixed or (_are_alike(names.values()) and _has_words(below))


def _lists_tracks(titles: dict[int, str], columns: dict[int, list[str]]) -> bool:
    """Whether the first column has a title unlike the others, and cells like no others."""
    (corner, *names), (first, *others) = titles.values(), columns.values()
    if labelled(corner) or _are_alike([corner, *names]) or counts_up([corner, *names]):
        return False
    return len(set(first)) == len(first) > 0 and all(map(set(first).isdisjoint, others))


def _are_alike(names: Iterable[str]) -> bool:
    """Whether the names differ only in a last number, as S-1, S-2 and S-10 do."""
    stems = {(name.rstrip("0123456789"), name[-1].isdigit()) for name in names}
    return len(stems) == 1 and all(stem and numbered for stem, numbered in stems)


def _has_words(lines: list[FilledRow]) -> bool:
    """Whether the first of these rows holds words. Mere numbers could be anything."""
    return bool(lines) and all(cell[0].isalpha() for cell in lines[0].cells.values())


def _is_about_tracks(line: FilledRow, groups: list[_TrackColumns]) -> bool:
    """Whether the row's margin says something like "Length", where others have a position."""
    column, cell = next(iter(line.cells.items()))
    in_margin = column < min(at for group in groups for at in group.columns.values())
    facts = "length", "usable_length", "capacity", "quantity", "remark"
    return in_margin and role_name(cell) in facts


def _column(lines: list[FilledRow], column: int) -> list[str]:
    cells = (line.cells.get(column, "") for line in lines)
    return [cell for cell in cells if cell and not mentions("total", cell)]


def _under_headers(
    names: dict[int, str], titles: FilledRow, wanted: WantedColumns
) -> list[_TrackColumns]:
    """Returns the tracks if each name stands over its own headers, such as car and type."""
    groups = []
    for start, stop in pairwise([*names, len(titles.row)]):
        own = {title: at for at, title in titles.cells.items() if start <= at < stop}
        if not tables_of(list(own), without_track(wanted)):
            return []
        groups.append(_TrackColumns(names[start], own))
    return groups


def _is_subheader(line: FilledRow, groups: list[_TrackColumns]) -> bool:
    return all(line.cells.get(at) == title for title, at in groups[0].columns.items())


def _next_band(
    lines: list[FilledRow], at: int, may_be_bare: bool, wanted: WantedColumns
) -> list[_TrackColumns]:
    cells = lines[at].cells
    labels = {column: name for column, cell in cells.items() if (name := track_label(cell))}
    if not labels and not may_be_bare:
        return []
    below = lines[at + 1 : at + 2]
    grouped = labels and below and _under_headers(labels, below[0], wanted)
    alone = [_TrackColumns(name, {"type": column}) for column, name in labels.items()]
    return grouped or _groups(lines, at, wanted) or alone


def _is_total(line: FilledRow, groups: list[_TrackColumns], counts: Counter[str]) -> bool:
    """Whether the row says "total", or each cell begins with the number of cars above it."""
    if any(mentions("total", cell) for cell in line.cells.values()):
        return True
    own = [
        (g.track, line.cells[at]) for g in groups for at in g.columns.values() if at in line.cells
    ]
    return len(own) > 1 and all(cell.split()[0] == str(counts[track]) for track, cell in own)


def _check(line: FilledRow, groups: list[_TrackColumns], is_lone: bool, notices: Notices) -> None:
    used = {at for group in groups for at in group.columns.values()}
    if stray := [cell for at, cell in line.cells.items() if at not in used and at > min(used)]:
        message = f"{quoted(stray)} stands under no track, and is ignored."
        notices.warn("no header", line.number, message)
    elif is_lone:
        message = f"{quoted(line.row)} is read as a car. If it is a note, remove it."
        notices.warn("odd car", line.number, message)
