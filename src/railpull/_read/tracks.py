"""Reads a list of tracks, and gives a yard's tracks the values in it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.marking import closed_names
from railpull._model.names import MOST_SUGGESTIONS, matching, name_key, natural_key, suggestion
from railpull._model.yard import Notice, Track, Yard
from railpull._read.cells.formats import grids_to_try, open_book
from railpull._read.cells.grid import Book, Grid
from railpull._read.cells.source import Source
from railpull._read.tables.headers import Table
from railpull._read.tables.notices import Notices, in_row_order
from railpull._read.tables.track_rows import TrackRow, track_header, track_rows
from railpull._read.values.lengths import converted
from railpull._read.values.typos import TypoFinder
from railpull._read.vocabulary import means, role_of

_MOST_SHEETS = 8  # of a yard's file that are searched for a list of tracks, whatever their names


class TrackList(NamedTuple):
    """What a list says of the tracks of one yard."""

    sheet: str
    rows: dict[str, TrackRow]  # by the key of the track's name
    empty: list[str]  # the tracks that only this list names
    warnings: tuple[Notice, ...]

    def closed(self, names: Iterable[str]) -> set[str]:
        return {name for name in names if (row := self.rows.get(name_key(name))) and row.closed}


def with_track_list(
    yard: Yard, source: Source, close: Sequence[str] = (), only: Sequence[str] = ()
) -> Yard:
    """The yard with the values in a list of tracks, and with the empty tracks that it names.

    A track with no row, and a value with no column, stay as they are. A blank cell stands for
    the default. The list closes tracks, but opens none. `close` and `only` apply to new tracks.
    """
    names = [track.name for track in (*yard.tracks, *yard.closed)]
    listed = read_track_list(source, names)
    closed, _ = closed_names([*names, *listed.empty], close, only)
    shut = listed.closed([*names, *listed.empty])
    yard = replace(
        yard,
        tracks=tuple(track for track in yard.tracks if track.name not in shut),
        closed=(*yard.closed, *(track for track in yard.tracks if track.name in shut)),
    )
    return with_listed(yard, listed, closed | shut)


def with_listed(yard: Yard, listed: TrackList, closed: set[str]) -> Yard:
    def values(track: Track) -> dict[str, Any]:
        row = listed.rows.get(name_key(track.name))
        if row and row.values.get("length"):
            length = converted(row.values["length"], row.length_unit, yard.length_unit)
            return {**row.values, "length": length}
        return row.values if row else {}

    def tracks(old: tuple[Track, ...], new: Iterable[str]) -> list[Track]:
        found = [replace(t, **values(t)) for t in (*old, *(Track(name, ()) for name in new))]
        in_order = sorted(found, key=lambda track: natural_key(track.name))
        return in_order if len(found) > len(old) else found

    return replace(
        yard,
        tracks=tuple(tracks(yard.tracks, (name for name in listed.empty if name not in closed))),
        closed=tuple(tracks(yard.closed, (name for name in listed.empty if name in closed))),
        warnings=(*yard.warnings, *listed.warnings),
    )


def read_track_list(source: Source, names: Sequence[str]) -> TrackList:
    """`names` are the tracks that the yard is known to have."""
    book = open_book(source, expected=names)
    grids = list(grids_to_try(book, None).values())
    found = [(grid, *top) for grid in grids if (top := track_header(grid))]
    found = [one for one in found if not _lists_cars(one[2])] or [
        one for one in found if one[2].columns.keys() - {"track", "length", "closed"}
    ]
    if not found:
        raise InputError(
            grids[0].place + ": a list of tracks needs one column called track, and one called "
            "ends, extra_cost, capacity, length or closed. Add these headers."
        )
    grid, header, table = found[0]
    if _lists_cars(table):
        for role in ("length", "closed"):  # these are said of the cars
            table.columns.pop(role, None)
    listed = _track_list(grid, header, table, names)
    return listed._replace(warnings=(*book.warnings, *listed.warnings))


def track_sheet(book: Book, others: Sequence[str], names: Sequence[str]) -> TrackList | None:
    """The list on one of the other sheets of a yard's file, if one is plainly a list of tracks."""
    # Opening each of a year's daily sheets would take long.
    for sheet in [name for name in others if means("tracks", name) or len(others) <= _MOST_SHEETS]:
        try:
            grid = book.sheets[sheet]()
        except InputError:
            continue
        if not (found := track_header(grid)) or _lists_cars(found[1]):
            continue
        # In a summary, "length" might be that of the cars, and "closed" be said of a repair.
        if means("tracks", sheet) or found[1].columns.keys() - {"track", "length", "closed"}:
            return _track_list(grid, *found, names)
    return None


def listed_in(grid: Grid, names: Sequence[str]) -> TrackList | None:
    found = track_header(grid)
    return _track_list(grid, *found, names) if found else None


def _lists_cars(table: Table) -> bool:
    roles = {found[0] for title in table.others().values() if (found := role_of(title))}
    return "type" in roles and not roles.isdisjoint(("car", "position"))


def _track_list(grid: Grid, header: int, table: Table, names: Sequence[str]) -> TrackList:
    notices, known = Notices(grid), set(map(name_key, names))
    rows = track_rows(header, table, notices)
    patterns = [row for row in rows if name_key(row.name) not in known and {"*", "?"} & {*row.name}]
    exact: dict[str, TrackRow] = {}
    by_pattern: dict[str, TrackRow] = {}
    for row in rows:
        if name_key(row.name) in known or not {"*", "?"} & {*row.name}:
            _enter(row, [name_key(row.name)], exact, notices)
    keys = known | exact.keys()
    for row in patterns:
        if not (matched := matching(row.name, keys)):
            near = suggestion(row.name, names) if len(notices.warnings) < MOST_SUGGESTIONS else ""
            notices.warn("track list", row.number, f"{row.name} matches no track.{near}")
        _enter(row, matched, by_pattern, notices)
    notices.refuse_if_faulty()

    empty = [row for key, row in exact.items() if key not in known]
    typos = TypoFinder(name for name in names if name_key(name) not in exact)
    for row in empty:
        if meant := typos.meant(row.name):
            message = f"no car stands on {row.name}, so it is read as an empty track."
            notices.warn("track list", row.number, f"{message} Did you mean {meant}?")
    warnings = in_row_order(notices.warnings)
    return TrackList(grid.sheet, by_pattern | exact, [row.name for row in empty], warnings)


def _enter(row: TrackRow, keys: Iterable[str], rows: dict[str, TrackRow], notices: Notices) -> None:
    earlier = [rows.setdefault(key, row) for key in sorted(keys)]
    if any((other.values, other.closed) != (row.values, row.closed) for other in earlier):
        notices.fault(row.number, f"track {row.name} is listed again, with other values. Keep one.")
