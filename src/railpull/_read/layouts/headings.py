"""Lists with no column for the track: they hold one track, or name each in a heading."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.yard import Notice
from railpull._read.cells import limits
from railpull._read.cells.grid import Grid, Row, content, filled_cells
from railpull._read.layouts.layout import TRACK, Layout, with_first_column, without_track
from railpull._read.layouts.table import evident_header, plain_table, with_header
from railpull._read.tables.car_rows import cell_at
from railpull._read.tables.headers import HEADER_ROWS, NoHeader, Table, WantedColumns, tables_of
from railpull._read.values.car_numbers import holds_car_number, is_bare_number, is_short_number
from railpull._read.values.positions import follows
from railpull._read.values.track_labels import (
    is_fact,
    labelled,
    looks_like_track,
    names_a_time,
    track_label,
    without_facts,
)
from railpull._read.vocabulary import may_name_track, means, mentions, role_name, role_of

_MOST_CELLS = 6  # in a heading
_UNSURE = '"{}" is read as the name of a track. If it is a note, remove it.'
_TRACK_OR_NOTE = '"{0}" may be a track or a note. Remove it, or write "Track: {0}".'


def one_track(grid: Grid, wanted: WantedColumns, track: str) -> Layout:
    """Puts all the cars of a grid on one track. Raises NoHeader if it has no header."""
    return with_tracks("one track", plain_table(grid, without_track(wanted)), {}, track)


def with_tracks(name: str, trackless: Layout, headings: dict[int, str], first: str = "") -> Layout:
    """Each car gets the track of the heading above it. The headings' own rows are emptied."""
    grid, header, table = trackless.grid, trackless.header, trackless.tables[0]

    def rows() -> Iterator[tuple[int, Row]]:
        track, current = first, table
        for number, row in grid.rows():
            if number in headings:
                track = headings[number]
                yield number, []
            elif number == header or (number > header and repeats(row, table)):
                current = table
                yield number, [TRACK, *row]
            elif number > header and (other := _other_header(row, trackless.wanted)):
                current = other
                yield number, [TRACK, *row]
            else:
                is_car = is_car_row(row, current) or (bool(first) and _lone_car(row, current))
                yield number, [track if number > header and is_car else "", *row]

    wanted = trackless.wanted._replace(track_first=True)
    whole = tables_of([TRACK, *table.header], wanted)[0]
    return trackless._replace(
        name=name, grid=with_first_column(grid, rows), tables=[whole], wanted=wanted
    )


def repeats(row: Row, table: Table) -> bool:
    """Whether the row is the header again."""
    at = table.columns["type"][0]
    return at < len(row) and content(row[at]) == table.header[at]


def is_car_row(row: Row, table: Table) -> bool:
    """Whether the row may be a car. A lone cell is a note, unless it is a type or a number."""
    filled = filled_cells(row)
    if len(filled) != 1:
        return bool(filled)
    ((column, cell),) = filled.items()
    if column in table.columns.get("position", ()):
        return cell.isdecimal()
    return column in table.columns["type"] or holds_car_number(row)


def _lone_car(row: Row, table: Table) -> bool:
    """Whether the column of car numbers holds a short one such as W-3, or says "unknown"."""
    cells = (cell_at(row, at) for at in table.columns.get("car", ()))
    return any(
        is_bare_number(cell)
        or (is_short_number(cell) and not (is_fact(cell) or labelled(cell)))
        or means("unknown", cell)
        or set(cell) == {"?"}
        for cell in cells
    )


def _other_header(row: Row, wanted: WantedColumns) -> Table | None:
    if any(type(cell) is not str or cell[-1:].isdigit() for cell in row):
        return None  # nearly every car is spared the slower question
    tables = tables_of(row, wanted)
    return tables[0] if tables and len(tables[0].columns) > 1 else None


class _TextRow(NamedTuple):
    """A row that is neither a car nor the header."""

    row: int
    text: str
    track: str | None  # if it says that it names one
    beside: str  # the cells after the first


class _Gap(NamedTuple):
    """The words between two cars, with those cars' positions. None stands for no car at all."""

    words: list[_TextRow]
    before: str | None
    after: str | None


def by_headings(grid: Grid, wanted: WantedColumns) -> Layout | None:
    if not (trackless := _trackless(grid, without_track(wanted))):
        return None
    if grid.height > limits.SHEET_ROWS:
        raise limits.too_many_rows(grid.place, limits.SHEET_ROWS)
    gaps, headers = _gaps(trackless)
    said = {w.row: w.track for gap in gaps for w in gap.words if w.track}
    if not said and not _has_bare_headings(gaps, headers, trackless):
        return None
    headings, warnings = dict(said), list(trackless.warnings)
    for gap in gaps:
        if bare := _bare_heading(gap):
            headings[bare.row] = labelled(bare.text) or without_facts(bare.text)
            warnings += _check_bare_heading(grid, gap, bare, headings[bare.row], bool(said))
    headings = _with_yards(headings, gaps)
    beside = {headings[w.row]: w.beside for gap in gaps for w in gap.words if w.row in headings}
    layout = with_tracks("headings", trackless, headings)
    return layout._replace(warnings=tuple(warnings), beside_headings=beside)


def _check_bare_heading(
    grid: Grid, gap: _Gap, bare: _TextRow, track: str, others_labelled: bool
) -> list[Notice]:
    """Refuses, or warns of, a heading that does not say "Track" and could be a note."""
    could_be_note = gap.before is not None and not gap.after  # no positions to show it
    if could_be_note and others_labelled and not labelled(bare.text):
        raise InputError(grid.at(bare.row) + ": " + _TRACK_OR_NOTE.format(bare.text))
    if (could_be_note or mentions("gone", bare.text)) and not looks_like_track(track):
        return [Notice("heading", grid.at(bare.row) + ": " + _UNSURE.format(bare.text), bare.row)]
    return []


def _trackless(grid: Grid, wanted: WantedColumns) -> Layout | None:
    try:
        layout = plain_table(grid, wanted)
    except NoHeader:
        return _headerless(grid, wanted)
    return layout if len(layout.tables) == 1 else None


def _headerless(grid: Grid, wanted: WantedColumns) -> Layout | None:
    """Reads a list with no header, judging its columns by the cars under the first heading."""
    top = list(islice(grid.rows(), HEADER_ROWS))
    starts = [at for at, (_, row) in enumerate(top) if _label(filled_cells(row), row)]
    for start, stop in pairwise([*starts, len(top)]):
        cars = top[start + 1 : stop]
        if "type" in (header := evident_header(replace(grid, rows=cars.__iter__)) or []):
            try:
                return plain_table(with_header(grid, header), wanted)
            except NoHeader:
                break
    return None


def _label(filled: dict[int, str], row: Row) -> str | None:
    """Returns the track that a heading names, as "Track 5" does, or "Track:" beside "5"."""
    if not 0 < len(filled) <= _MOST_CELLS:
        return None
    first, *others = filled.values()
    if first[0].isdigit():
        return None
    if others and role_name(first) == "track":
        name = None if role_of(others[0]) else without_facts(others[0])
    else:
        name = (
            labelled(first) if role_name(first.partition(":")[0]) == "track" else track_label(first)
        )
    is_other = name and (holds_car_number(row) or any(mentions("total", c) for c in others[:1]))
    return None if is_other else name


def _gaps(trackless: Layout) -> tuple[list[_Gap], int]:
    """Returns the gaps between the cars, and how many times the header stands in the list."""
    table, gaps, headers = trackless.tables[0], [], 0
    words: list[_TextRow] = []
    before = None
    for number, row in trackless.grid.rows():
        if number >= trackless.header and repeats(row, table):
            headers += 1
        elif not (filled := filled_cells(row)):
            continue
        elif (track := _label(filled, row)) or number < trackless.header or _is_words(row, table):
            if track or (len(filled) <= 2 and not _is_page_furniture(filled)):
                first, *others = filled.values()
                beside = " ".join(cell for cell in others if cell != track)
                words.append(_TextRow(number, first, track, beside))
        elif not mentions("total", next(iter(filled.values()))):
            position = " ".join(cell_at(row, at) for at in table.columns.get("position", ()))
            if words or before is None:
                gaps.append(_Gap(words, before, position))
            words, before = [], position
    return [*gaps, _Gap(words, before, None)], headers


def _is_words(row: Row, table: Table) -> bool:
    """Whether the row is a heading or a note. S-1 alone in the first column counts as one."""
    filled = filled_cells(row)
    if len(filled) > 1:
        return False
    if labelled(*filled.values()):
        return True
    if len(table.columns) > 1 and filled.keys() == {min(filled_cells(table.header))}:
        is_type = filled.keys() <= {*table.columns["type"]}
        if is_type and "car" in table.columns and looks_like_track(*filled.values()):
            return True
    return not is_car_row(row, table)


def _is_page_furniture(filled: dict[int, str]) -> bool:
    line = " ".join(filled.values())
    return mentions("total", line) or mentions("page", line) or names_a_time(line)


def _has_bare_headings(gaps: list[_Gap], headers: int, trackless: Layout) -> bool:
    """Whether lone words name the tracks. A title and a closing note are not enough."""
    first = gaps[0].words[-1] if gaps[0].words else None
    if not first or any(map(may_name_track, trackless.tables[0].others().values())):
        return False
    below = [w for gap in gaps for w in gap.words if w.row > trackless.header]
    if first.row > trackless.header:
        return len(below) > 1 or looks_like_track(first.text)
    later = [gap for gap in gaps[1:] if gap.words and gap.words[-1].text != first.text]
    if headers > 1:
        return any(gap.after is None or _bare_heading(gap) for gap in later)
    return looks_like_track(first.text) and any(looks_like_track(w.text) for w in below)


def _bare_heading(gap: _Gap) -> _TextRow | None:
    """Returns the words that head the next cars. If positions run on past them, none do."""
    if not gap.words or gap.after is None or follows(gap.before or "", gap.after):
        return None
    if said := [words.row for words in gap.words if words.track]:  # that track may be empty
        return next((w for w in gap.words if w.row > said[-1] and labelled(w.text)), None)
    return next((w for w in reversed(gap.words) if looks_like_track(w.text)), gap.words[-1])


def _with_yards(headings: dict[int, str], gaps: list[_Gap]) -> dict[int, str]:
    """Adds the yard to each name, if yards such as "Yard North" each have their own track 1."""
    rows = [words for gap in gaps for words in gap.words if words.row not in headings]
    yards = {words.row: name for words in rows if (name := _yard(words.text))}
    if len(set(yards.values())) < 2 or len(set(headings.values())) == len(headings):
        return headings
    named, yard = {}, ""
    for row in sorted([*yards, *headings]):
        yard = yards.get(row, yard)
        if row in headings:
            named[row] = f"{yard} {headings[row]}".strip()
    return named


def _yard(text: str) -> str | None:
    name, _, last = text.rpartition(" ")
    return name if role_name(last) == "yard" else labelled(text, "yard")
