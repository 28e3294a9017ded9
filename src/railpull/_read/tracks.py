"""Reads a list of tracks, and gives a yard's tracks the values in it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.fields import Field
from railpull._model.marking import closed_names
from railpull._model.messages import Message
from railpull._model.names import MOST_SUGGESTIONS, matching, name_key, natural_key, suggestion
from railpull._model.yard import TRACK_FIELDS, Notice, Track, Yard
from railpull._read.cells.formats import grids_to_try, open_book
from railpull._read.cells.grid import Book, Grid, Row, content, quoted
from railpull._read.cells.source import Source
from railpull._read.tables.car_rows import cell_at
from railpull._read.tables.headers import HEADER_ROWS, Table, WantedColumns, tables_of
from railpull._read.tables.notices import Notices, in_row_order
from railpull._read.values.lengths import (
    UNKNOWN_UNIT,
    converted,
    header_unit,
    parse_length,
    unknown_unit,
)
from railpull._read.values.numbers import could_be_thousands, parse_number, parse_quantity
from railpull._read.values.typos import TypoFinder
from railpull._read.vocabulary import means, parse_flag, role_name, role_of, vocabulary
from railpull._read.warnings.cells import errors_in

_ROLES = [field.column for field in TRACK_FIELDS]
_WANTED = WantedColumns(("track", *_ROLES, "usable_length", "closed"), ("track",), context="tracks")
_CLOSED = Field("closed", bool, False, "Closed")  # which the yard keeps, and not the track
_VAGUE_ROLES = {"track", "length", "closed", "area"}  # which a summary of the cars may have too
_MOST_SHEETS = 8  # of a yard's file that are searched for a list of tracks, whatever their names


class TrackRow(NamedTuple):
    """One row of the list. `values` has the fields of `Track` for which the list has a column."""

    number: int
    name: str  # or a pattern
    values: dict[str, Any]
    length_unit: str
    closed: bool
    place: Message


def _header(grid: Grid) -> tuple[int, Table] | None:
    for number, row in islice(grid.rows(), HEADER_ROWS):
        for table in tables_of(row, _WANTED):
            if usable := table.columns.pop("usable_length", None):
                table.columns["length"] = usable
                table.clashes.pop("length", None)
            if len(table.columns) > 1 and not table.clashes:
                return number, table
    return None


def _rows(header: int, table: Table, notices: Notices, separator: str | None) -> list[TrackRow]:
    lacking = [role for role in _ROLES if role not in table.columns]
    for title in table.others().values() if lacking else ():
        if role_name(title) != "remark":
            advice = suggestion(title, lacking) or f" Should it be called {' or '.join(lacking)}?"
            notices.warn("track list", header, f"{title} is ignored.{advice}")
    rows = []
    for number, row in notices.grid.rows():
        name = cell_at(row, table.columns["track"][0])
        if number <= header or name == table.title("track") or means("total", name):
            continue
        for cell in (cell for cell in errors_in(number, row, [table]) if cell.role):
            message = f"{cell.described(notices.grid)}. It is read as empty. {cell.remedy}"
            notices.warn("error cell", number, message)
        if name:
            _check_beyond(number, row[len(table.header) :], separator, notices)
            rows.append(_track_row(number, name, row, table, notices))
        elif any(cell_at(row, columns[0]) for columns in table.columns.values()):
            message = f"{quoted(row)} names no track, and is ignored. Write the name on each row."
            notices.warn("track list", number, message)
    return rows


def _check_beyond(number: int, cells: Row, separator: str | None, notices: Notices) -> None:
    """Between commas, a decimal comma pushes the rest of its row past the last header."""
    if not any(map(content, cells)):
        return
    if separator == ",":
        fault = "it has more cells than the header. Write decimals with a point, and put a text "
        notices.fault(number, fault + "that has a comma in quotes.")
    else:
        message = f"{quoted(cells)} stands beyond the last header, and is ignored."
        notices.warn("row longer than the header", number, message)


def _track_row(number: int, name: str, row: Row, table: Table, notices: Notices) -> TrackRow:
    values: dict[str, Any] = {}
    unit = ""
    for field in (*TRACK_FIELDS, _CLOSED):
        if field.column not in table.columns:
            continue
        column = table.columns[field.column][0]
        raw = row[column] if column < len(row) else ""
        cell = "|".join(map(content, raw)) if isinstance(raw, list) else cell_at(row, column)
        # A cell that a spreadsheet holds as a number has one reading, whatever its digits.
        is_text = type(raw) is str
        try:
            if field.name == "length" and cell:
                values["length"], unit = _length(cell, is_text, table.title("length"))
            else:
                values[field.name] = _value(field, cell, is_text) if cell else field.default
        except ValueError as remedy:
            what = f"the {field.label.lower()}" if field.kind in (int, float) else field.name
            notices.fault(number, f'{what} is "{cell}". {remedy}')
    closed = values.pop("closed", False)
    return TrackRow(number, name, values, unit, closed, notices.grid.at(number))


def _value(field: Field, cell: str, is_text: bool) -> Any:
    """Reads a cell that is not blank. Raises ValueError with the remedy if it cannot."""
    if field.choices:
        word = name_key(cell).rstrip(".")
        if choice := next((c for c in field.choices if c == word or means(c, word)), None):
            return choice
        raise ValueError(f"Write {' or '.join(field.choices)}.")
    if field.kind is bool:
        # A cell may repeat its header, as in "closed".
        if (flag := role_name(cell, "tracks") == field.column or parse_flag(cell)) is None:
            raise ValueError("Write yes or no, or leave it blank.")
        return flag
    if field.kind is int:
        measured = parse_length(cell, "")
        if (count := parse_quantity(cell)) is None or (measured and measured[1]):
            raise ValueError("Write a whole number, or leave it blank. A length goes under length.")
        return count
    return _amount(cell, is_text) if field.kind is float else cell


def _amount(cell: str, is_text: bool) -> float:
    amount = parse_number(cell.lstrip("€$£ ") or "0")
    if not amount or not 0 <= amount[0] <= 1e12:
        raise ValueError("Write a number of 0 or more.")
    if is_text and could_be_thousands(cell):
        raise ValueError("That has two readings. Write 1250 or 1.25.")
    return amount[0]


def _length(cell: str, is_text: bool, title: str) -> tuple[float, str]:
    length = parse_length(cell, header_unit(title), large=is_text)
    if not length and parse_quantity(cell) != 0:
        raise ValueError("Write it like 450, or leave it blank.")
    if length and not length[1] and (unit := unknown_unit(title)):
        raise ValueError(f"But {UNKNOWN_UNIT.format(unit, title)}")
    return length or (0, "")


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
    names = [track.name for track in yard.all_tracks]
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
    def updated(track: Track) -> Track:
        if not (row := listed.rows.get(name_key(track.name))):
            return track
        values = dict(row.values)
        if values.get("length"):
            values["length"] = converted(values["length"], row.length_unit, yard.length_unit)
        try:
            return replace(track, **values)
        except InputError as error:
            raise InputError(row.place + ": " + error.message) from None

    def tracks(old: tuple[Track, ...], new: Iterable[str]) -> list[Track]:
        found = [updated(t) for t in (*old, *(Track(name, ()) for name in new))]
        in_order = sorted(found, key=lambda track: natural_key(track.name))
        return in_order if len(found) > len(old) else found

    return replace(
        yard,
        tracks=tuple(tracks(yard.tracks, (name for name in listed.empty if name not in closed))),
        closed=tuple(tracks(yard.closed, (name for name in listed.empty if name in closed))),
        warnings=(*yard.warnings, *listed.warnings),
    )


def read_track_list(source: Source, names: Sequence[str]) -> TrackList:
    """Reads a file that lists tracks. `names` are those that the yard is known to have."""
    book = open_book(source, expected=[*names, *vocabulary().special["tracks"]])
    grids = list(grids_to_try(book, None).values())
    found = [(grid, *top) for grid in grids if (top := _header(grid))]
    found = [one for one in found if not _lists_cars(one[2])] or [
        one for one in found if one[2].columns.keys() - _VAGUE_ROLES
    ]
    if not found:
        raise InputError(
            grids[0].place + ": a list of tracks needs one column called track, and one called "
            f"{', '.join(_ROLES)} or closed. Add these headers."
        )
    grid, header, table = found[0]
    if _lists_cars(table):
        for role in ("length", "closed"):  # these are said of the cars
            table.columns.pop(role, None)
    listed = _track_list(grid, header, table, names, book.separator)
    return listed._replace(warnings=(*book.warnings, *listed.warnings))


def track_sheet(book: Book, others: Sequence[str], names: Sequence[str]) -> TrackList | None:
    """Reads the first of the other sheets of a yard's file that is plainly a list of tracks."""
    # Opening each of a year's daily sheets would take long.
    for sheet in [name for name in others if means("tracks", name) or len(others) <= _MOST_SHEETS]:
        try:
            grid = book.sheets[sheet]()
        except InputError:
            continue
        if not (found := _header(grid)) or _lists_cars(found[1]):
            continue
        # In a summary, "length" might be that of the cars, and "closed" be said of a repair.
        if means("tracks", sheet) or found[1].columns.keys() - _VAGUE_ROLES:
            return _track_list(grid, *found, names)
    return None


def listed_in(grid: Grid, names: Sequence[str]) -> TrackList | None:
    found = _header(grid)
    return _track_list(grid, *found, names) if found else None


def _lists_cars(table: Table) -> bool:
    roles = {found[0] for title in table.others().values() if (found := role_of(title))}
    return "type" in roles and not roles.isdisjoint(("car", "position"))


def _track_list(
    grid: Grid, header: int, table: Table, names: Sequence[str], separator: str | None = None
) -> TrackList:
    notices, known = Notices(grid), set(map(name_key, names))
    rows = _rows(header, table, notices, separator)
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
    _check_vias(rows, [*names, *(row.name for row in empty)], notices)
    warnings = in_row_order(notices.warnings)
    return TrackList(grid.sheet, by_pattern | exact, [row.name for row in empty], warnings)


def _enter(row: TrackRow, keys: Iterable[str], rows: dict[str, TrackRow], notices: Notices) -> None:
    earlier = [rows.setdefault(key, row) for key in sorted(keys)]
    if any((other.values, other.closed) != (row.values, row.closed) for other in earlier):
        notices.fault(row.number, f"track {row.name} is listed again, with other values. Keep one.")


def _check_vias(rows: Iterable[TrackRow], names: Sequence[str], notices: Notices) -> None:
    keys = set(map(name_key, names))
    for row in rows:
        for way in filter(None, map(str.strip, row.values.get("via", "").split("|"))):
            if not matching(way, keys):
                near = suggestion(way, names) if len(notices.warnings) < MOST_SUGGESTIONS else ""
                message = f"{row.name} is reached via {way}, which is no track of the yard.{near}"
                remedy = " If it is empty, give it a row. Write several as A|B."
                notices.warn("track list", row.number, message + remedy)
