"""The list of an arriving train, as a table of one track.

It may lack what a yard list must have: a header, or a column for the type. Its lines may have
been typed, and it may hold several trains.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import first_few, matching, name_key
from railpull._model.rules import ARRIVAL_TRACK
from railpull._model.yard import Notice
from railpull._read.cells.formats import grids_to_try
from railpull._read.cells.grid import Book, Grid, Row, filled_cells, quoted, text
from railpull._read.layouts.headings import repeats, with_tracks
from railpull._read.layouts.layout import Layout, with_first_column, without_track
from railpull._read.layouts.table import evident_header, plain_table, with_header
from railpull._read.tables.car_rows import cell_at, joined
from railpull._read.tables.headers import NoHeader, WantedColumns, columns_present, tables_of
from railpull._read.values.car_numbers import looks_like_car_number
from railpull._read.values.track_labels import is_fact, labelled
from railpull._read.values.typed_cars import (
    TypedCar,
    begins_with_a_number,
    is_car_number,
    parse_typed_car,
)
from railpull._read.vocabulary import mentions, role_name

_NO_TYPES = (
    "no type column was found, so the cars are read without types. They can be filled in later."
)
_UNTYPED_LINE = (
    ', line {row}: {line} is not a car number and a type, as in "4711 Eanos" or '
    '"4711 Eanos 15.7 m". Complete it or remove it.'
)
_SEVERAL = (
    ": it lists several trains: {trains}. Pick one, as in {one}. "
    "If they arrive coupled in this order, give {all}."
)


def train_layout(book: Book, sheet: str | None, wanted: WantedColumns, train: str | None) -> Layout:
    """Finds the train in a file. `train` picks one by its name, where there are several."""
    grids = list(grids_to_try(book, sheet).values())
    layout = _table(grids, without_track(wanted), book)
    return with_tracks("train", _picked(_with_evident_numbers(layout), train), {}, ARRIVAL_TRACK)


def _table(grids: list[Grid], wanted: WantedColumns, book: Book) -> Layout:
    """Tries a header with a type, then one with only car numbers, and then no header."""
    misses = []
    for required in ("type", "car"):
        for grid in grids:
            for chosen in _choices(grid, wanted):
                try:
                    layout = plain_table(grid, wanted._replace(required=(required,), chosen=chosen))
                except NoHeader as miss:
                    misses += [miss] if required == "type" else []
                else:
                    return _completed(layout, book)
    plain = wanted._replace(chosen={role: "" for role, name in wanted.chosen.items() if not name})
    for grid in grids:
        if grid.kind == "sheet" and (found := _headerless(grid, plain, book.separator)):
            return found
    raise InputError(max(misses, key=lambda miss: miss.found).message)


def _choices(grid: Grid, wanted: WantedColumns) -> Iterator[dict[str, str]]:
    """Yields the user's choice of columns, and then what is left without those of the yard list."""
    yield dict(wanted.chosen)
    if wanted.chosen:
        present = columns_present([grid], wanted.chosen)
        yield present
        yield {role: name for role, name in present.items() if not name}


def _completed(layout: Layout, book: Book) -> Layout:
    beside = [table.columns[layout.wanted.required[0]] for table in layout.tables[1:]]
    if any(
        joined(row, columns) not in ("", joined(layout.tables[0].header, columns))
        for columns in beside
        for number, row in layout.grid.rows()
        if number > layout.header
    ):
        raise InputError(
            layout.grid.at(layout.header) + ": tables stand side by side. Put the cars of the "
            "train one under another, and give each train a file or a sheet of its own."
        )
    layout = _with_type_column(layout)
    return _with_typed_lines(layout) if book.format == "csv" else layout


def _with_type_column(layout: Layout) -> Layout:
    """Gives a table that has no types a blank column for them, and a warning."""
    table, grid = layout.tables[0], layout.grid
    if "type" in table.columns:
        return layout

    def rows() -> Iterator[tuple[int, Row]]:
        for number, row in grid.rows():
            is_header = number == layout.header or filled_cells(row) == filled_cells(table.header)
            yield number, ["type" if is_header else "", *row]

    message = grid.place + ": " + _NO_TYPES
    if others := list(table.others().values()):
        said = " If one of {others} is the type, name it with {option}."
        message += Message(said, others=first_few(others), option=Option("column", "type=HEADER"))
    wanted = layout.wanted._replace(required=("type",))
    return layout._replace(
        grid=with_first_column(grid, rows),
        tables=tables_of(["type", *table.header], wanted),
        wanted=wanted,
        warnings=(*layout.warnings, Notice("no type", message)),
    )


def _with_evident_numbers(layout: Layout) -> Layout:
    """Takes a column with an unknown header for the car numbers, if no other could be them."""
    table, wanted = layout.tables[0], layout.wanted
    if "car" in table.columns or "car" in wanted.chosen:
        return layout
    rows = [row for _, row in _body(layout) if joined(row, table.columns["type"])[:1].isalpha()]
    found = [
        column
        for column, title in table.others().items()
        if not role_name(title, "train")
        and _are_car_numbers([cell_at(row, column) for row in rows])
    ]
    if len(found) != 1:
        return layout
    title = table.name(found[0])
    said = ": the column {title} is read as the car numbers. If they are not, call it remark."
    message = layout.grid.place + Message(said, title=title)
    wanted = wanted._replace(chosen={**wanted.chosen, "car": title})
    warnings = (*layout.warnings, Notice("column guessed", message))
    return layout._replace(tables=tables_of(table.header, wanted), wanted=wanted, warnings=warnings)


def _are_car_numbers(cells: list[str]) -> bool:
    """Short numbers need a mark before them, since they could be weights."""
    marked = all(is_car_number(cell) and cell[0].isalpha() for cell in cells)
    long = all(looks_like_car_number(c) and sum(map(str.isdigit, c)) in (8, 12) for c in cells)
    return 0 < len(set(cells)) == len(cells) and (marked or long)


def _body(layout: Layout) -> Iterator[tuple[int, Row]]:
    """Yields the rows below the header that do not repeat it."""
    for number, row in layout.grid.rows():
        if number > layout.header and not repeats(row, layout.tables[0]):
            yield number, row


def _with_rows(layout: Layout, changed: Mapping[int, Row]) -> Layout:
    return layout._replace(grid=_changed(layout.grid, changed))


def _changed(grid: Grid, changed: Mapping[int, Row]) -> Grid:
    return replace(grid, rows=lambda: ((at, changed.get(at, row)) for at, row in grid.rows()))


def _headerless(grid: Grid, wanted: WantedColumns, separator: str | None) -> Layout | None:
    """Reads pasted rows, typed lines or both. The pasted rows show what each column holds."""
    lines = {at: row for at, row in grid.rows() if filled_cells(row)}
    lone = {at: line for at, row in lines.items() if (line := _line(row, separator))}
    has_typed = any(map(begins_with_a_number, lone.values()))
    pasted = _changed(grid, dict.fromkeys(lone, ())) if has_typed else grid
    header = [] if has_typed and len(lone) == len(lines) else evident_header(pasted)
    if header is None:
        return None
    typed = _typed_cars(grid, lone, list(lines)) if has_typed else {}
    for role in TypedCar._fields:
        if role not in header and any(getattr(car, role) for car in typed.values()):
            header.append(role)
    rows = {
        at: _cells(typed[at], header, position=str(place))
        for place, at in enumerate(lines, 1)
        if at in typed
    }
    wanted = wanted._replace(required=("type" if "type" in header else "car",))
    layout = plain_table(with_header(_changed(grid, rows), header), wanted)
    if "car" not in header:  # so nothing tells a title or an unknown header from a car
        said = ": it has no header, so every row is read as a car, the first one too."
        layout = layout._replace(warnings=(Notice("no header", grid.place + said),))
    return _with_type_column(layout)


def _line(row: Row, separator: str | None) -> str:
    """Returns the text of a row that was not cut into columns, or only at a decimal comma."""
    cells = list(filled_cells(row).values())
    if len(cells) == 1:
        return cells[0] if text(row[0]) else ""
    is_cut = separator == "," and re.search(r"\d [^\W\d]", cells[0]) and cells[1][0].isdigit()
    return ",".join(cells) if is_cut else ""


def _typed_cars(grid: Grid, lone: dict[int, str], rows: list[int]) -> dict[int, TypedCar]:
    """Reads the `lone` lines. Where all were typed, a bare number among types is a slip."""
    cars = {at: parse_typed_car(lone[at], place) for place, at in enumerate(rows, 1) if at in lone}
    needs_type = len(lone) == len(rows) and any(car and car.type for car in cars.values())
    typed = {at: car for at, car in cars.items() if car and (car.type or not needs_type)}
    if odd := cars.keys() - typed.keys():
        said = Message(_UNTYPED_LINE, row=min(odd), line=quoted([lone[min(odd)]]))
        raise InputError(grid.place + said)
    return typed


def _cells(car: TypedCar, roles: list[str], position: str = "") -> list[str]:
    cells = {**car._asdict(), "position": position}
    return [cells.get(role, "") for role in roles]


def _with_typed_lines(layout: Layout) -> Layout:
    """Spreads a line such as "4711 Eanos", typed below pasted rows, over the table's columns."""
    table, changed, warnings = layout.tables[0], {}, list(layout.warnings)
    role_at = {columns[0]: role for role, columns in table.columns.items()}
    roles = [role_at.get(at, "") for at in range(len(table.header))]
    for place, (number, row) in enumerate(_body(layout) if "car" in roles else (), 1):
        cells = list(filled_cells(row).values())
        car = parse_typed_car(cells[0], place) if len(cells) == 1 else None
        if car and car.type and not (is_fact(cells[0]) or mentions("total", car.type)):
            changed[number] = _cells(car, roles)
            said = f": {quoted(cells)} is read as car {car.car} of type {car.type}."
            warnings.append(Notice("typed line", layout.grid.at(number) + said, number))
    return _with_rows(layout, changed)._replace(warnings=tuple(warnings))


def _picked(layout: Layout, train: str | None) -> Layout:
    """Empties the headings that name trains, and the rows of the trains that were not picked."""
    headings, train_of = _trains(layout)
    names = {name_key(name): name for name in train_of.values() if name}
    place = layout.grid.place
    if train is None and len(names) > 1:
        one, every = Option("train", next(iter(names.values()))), Option("train", "*")
        said = Message(_SEVERAL, trains=first_few(list(names.values())), one=one, all=every)
        raise InputError(place + said)
    keys = set(names) if train is None else matching(str(train), names)
    if train not in (None, "*") and not keys:
        known = f"Choose from: {first_few(list(names.values()))}." if names else "It names none."
        said = Message(
            ": {option} is not there. {known}", option=Option("train", train), known=known
        )
        raise InputError(place + said)
    others = [at for at, name in train_of.items() if name and name_key(name) not in keys]
    return _with_rows(layout, dict.fromkeys([*headings, *others], ()))


def _trains(layout: Layout) -> tuple[list[int], dict[int, str]]:
    """Returns the rows that are headings such as "Train 4711", and the train of each other row."""
    table = layout.tables[0]
    columns = tuple(
        at for at, title in table.others().items() if role_name(title, "train") == "train"
    )[:1]
    headings, train_of, name, titles = [], {}, "", _titles(layout)
    for number, row in layout.grid.rows():
        if number == layout.header or repeats(row, table):
            continue
        cells = filled_cells(row)
        if heading := _heading(list(cells.values())) or titles.get(number):
            headings += [number] if number > layout.header else []
            name = heading
        elif number > layout.header and cells:
            is_car = any(joined(row, table.columns.get(role, ())) for role in ("type", "car"))
            if is_car and not mentions("total", joined(row, columns)):
                name = joined(row, columns) or name
            train_of[number] = name
    return headings, train_of


def _heading(cells: list[str]) -> str | None:
    """Returns the train that a row names, as "Train 4711" does, or "Train:" beside "4711"."""
    if not cells or cells[0][0].isdigit():
        return None
    if len(cells) > 1 and role_name(cells[0], "train") == "train":
        name: str | None = cells[1]
    else:
        name = labelled(cells[0], "train")
    word = name.split()[0] if name else ""
    return word if any(map(str.isdigit, word)) or (len(word) == 1 and word == name) else None


def _titles(layout: Layout) -> dict[int, str]:
    """Returns, by row, the titles above the headers if they differ in their numbers alone."""
    table = layout.tables[0]
    rows = ((at, row) for at, row in layout.grid.rows() if filled_cells(row))
    titles = {
        at: [*filled_cells(row).values()]
        for (at, row), (below, header) in pairwise(rows)
        if below == layout.header or (below > layout.header and repeats(header, table))
    }
    lone = {at: cells[0] for at, cells in titles.items() if len(cells) == 1}
    wordings = {re.sub(r"\d+", "0", title) for title in lone.values()}
    if len(lone) < max(len(titles), 2) or len(wordings) > 1 or min(lone) > layout.header:
        return {}
    (wording,) = wordings
    counts_pages = mentions("page", wording) or mentions("sheet", wording) or "0/0" in wording
    return {} if counts_pages else lone
