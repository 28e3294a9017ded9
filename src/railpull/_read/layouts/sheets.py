"""A sheet for each track."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from railpull._model.names import car_key, first_few, name_key
from railpull._model.yard import Notice
from railpull._read.cells import limits
from railpull._read.cells.grid import Book, Grid, Row, filled_cells, place_of, quoted
from railpull._read.layouts.headings import by_headings, one_track, repeats
from railpull._read.layouts.layout import TRACK, DerivedRow, Layout, derived_layout
from railpull._read.layouts.table import plain_table
from railpull._read.tables.car_rows import car_number, cell_at, joined
from railpull._read.tables.headers import NoHeader, Table, WantedColumns
from railpull._read.values.track_labels import (
    is_default_name,
    labelled,
    looks_like_track,
    names_a_time,
)
from railpull._read.vocabulary import may_name_track, mentions, role_name, word_key

_Key = tuple[str, int]  # what makes columns of several sheets the same column
_POSITION = ("position", 1)  # a sheet that lacks it is in the order of its rows


def by_sheets(book: Book, wanted: WantedColumns) -> Layout | None:
    """Joins the sheets into one table, or returns None unless two or more each hold a track."""
    parts: dict[str, tuple[str, Layout]] = {}
    for name, grid in book.sheets.items():
        try:
            if name not in book.hidden and (part := track_on_sheet(grid(), wanted)):
                parts[name] = part
        except limits.InputTooLarge:
            if looks_like_track(name):
                raise
    tracks = {name: track for name, (track, _) in parts.items()}
    if len(parts) < 2 or len(set(map(name_key, tracks.values()))) < len(parts):
        return None
    layouts = {name: layout for name, (_, layout) in parts.items()}
    numbers = [set(_car_numbers(layout)) for layout in layouts.values()]
    if 2 * len(set().union(*numbers)) <= sum(map(len, numbers)) > 0:
        return None  # the same cars again and again: these are versions of one list
    base = replace(book.sheets[next(iter(parts))](), place=place_of(book.file), sheet="")
    made = _rows(layouts, tracks)
    layout = derived_layout("sheets", base, made, wanted, lambda r: f"sheet {r.sheet}, row {r.row}")
    titles = tuple(title for part in layouts.values() for title in _titles(part))
    return layout._replace(sheets=(*parts,), warnings=(*_doubts(book, tracks),), left_out=titles)


def track_on_sheet(grid: Grid, wanted: WantedColumns) -> tuple[str, Layout] | None:
    """The one track that a sheet holds, by the sheet's name or a title, with its cars."""
    name = labelled(grid.sheet) or grid.sheet
    try:
        layout: Layout | None = plain_table(grid, wanted)
    except NoHeader:
        layout = None if "track" in wanted.chosen else by_headings(grid, wanted)
    if layout:
        return (track, layout) if (track := sole_track(layout)) else None
    if "track" in wanted.chosen or is_default_name(name) or names_a_time(name):
        return None
    try:
        layout = one_track(grid, wanted, name)
    except NoHeader:
        return None
    others = layout.tables[0].others().values()
    is_order = any(role_name(title) == "quantity" for title in others)
    if is_order or any(map(may_name_track, others)) or mentions("gone", name):
        return None
    return name, layout


def sole_track(layout: Layout) -> str | None:
    """Returns the track of a sheet that holds only one, unless the sheet's name differs."""
    table, sheet, tracks = layout.tables[0], layout.grid.sheet, set()
    for number, row in layout.grid.rows():
        if (
            number > layout.header
            and joined(row, table.columns["type"])
            and not repeats(row, table)
        ):
            track = joined(row, table.columns["track"])
            if track and not mentions("total", track):
                tracks.add(track)
        if len(tracks) > 1 or len(layout.tables) > 1:
            return None
    own = labelled(sheet) or sheet
    if not tracks:
        return own if looks_like_track(own) else None
    (track,) = tracks
    is_named = word_key(labelled(track) or track) == word_key(own)
    return track if is_named or (layout.name == "headings" and is_default_name(sheet)) else None


def _car_numbers(layout: Layout) -> Iterator[str]:
    rows = (row for number, row in layout.grid.rows() if number > layout.header)
    return filter(None, (car_key(car_number(row, layout.tables[0])) for row in rows))


def _rows(layouts: Mapping[str, Layout], tracks: Mapping[str, str]) -> list[DerivedRow]:
    """All the sheets' rows under one header, which has each column of any of them."""
    columns = {name: _columns(layout.tables[0]) for name, layout in layouts.items()}
    titles: dict[_Key, str] = {}
    for name, layout in layouts.items():
        for key, at in columns[name].items():
            titles.setdefault(key, layout.tables[0].header[at])
    first = next(iter(layouts))
    made = [DerivedRow([TRACK, *titles.values()], first, layouts[first].header, ())]
    for name, layout in layouts.items():
        made += _sheet_rows(name, layout, tracks[name], {k: columns[name].get(k) for k in titles})
        if len(made) > limits.SHEET_ROWS:
            break
    return made


def _sheet_rows(
    sheet: str, layout: Layout, track: str, columns: Mapping[_Key, int | None]
) -> Iterator[DerivedRow]:
    """`columns` says where this sheet has each column of the common header, if it has it."""
    table, shift = layout.tables[0], int(layout.wanted.track_first)
    own = [None if shift else table.columns["track"][0]]
    own += [None if at is None else at - shift for at in columns.values()]
    for number, row in layout.grid.rows():
        if number <= layout.header or not (filled := filled_cells(row)) or repeats(row, table):
            continue
        cells = [row[at] if at is not None and at < len(row) else "" for at in columns.values()]
        if columns.get(_POSITION, 0) is None:
            cells[list(columns).index(_POSITION)] = number if _is_car(row, table) else ""
        name = cell_at(row, table.columns["track"][0])
        if not shift and not mentions("total", name) and len(filled) > 1:
            name = track
        beyond = row[len(table.header) :]
        more = range(len(table.header) - shift, len(row) - shift)
        yield DerivedRow([name, *cells, *beyond], sheet, number, [*own, *more])


def _is_car(row: Row, table: Table) -> bool:
    return any(joined(row, table.columns.get(role, ())) for role in ("type", "car"))


def _columns(table: Table) -> dict[_Key, int]:
    roles = {at: role for role, columns in table.columns.items() for at in columns}
    columns, seen, word = {}, Counter[str](), ""
    for at, title in enumerate(table.header):
        if roles.get(at) != "track":
            word = roles.get(at) or word_key(title) or word
            seen[word] += 1
            columns[word, seen[word]] = at
    return columns


def _titles(layout: Layout) -> Iterator[Notice]:
    for number, row in layout.grid.rows():
        if number >= layout.header:
            return
        if filled_cells(row):
            yield Notice("title", f"{quoted(row)} on sheet {layout.grid.sheet}", number)


def _doubts(book: Book, tracks: Mapping[str, str]) -> Iterator[Notice]:
    if odd := [name for name, track in tracks.items() if not looks_like_track(track)]:
        message = f": each sheet is read as a track, and so is {first_few(odd)}."
        yield Notice("sheets as tracks", place_of(book.file) + message)
