"""Runs the checks on the open tracks of a yard list."""

from collections.abc import Sequence
from itertools import chain

from railpull._model.yard import Track
from railpull._read.cells.grid import Book
from railpull._read.layouts.layout import Layout
from railpull._read.tables.lineup import Lineup
from railpull._read.tables.notices import Notices
from railpull._read.tables.row_kinds import RowClassifier
from railpull._read.vocabulary import without_phrase
from railpull._read.warnings.cells import check_dates_as_names, check_errors, check_styling
from railpull._read.warnings.columns import (
    check_columns,
    check_held_tracks,
    check_hold_cells,
    check_words,
)
from railpull._read.warnings.rows import (
    check_after_totals,
    check_car_numbers,
    check_copies,
    check_lookalikes,
    check_row_order,
    check_second_tables,
    check_titles,
    check_track_names,
    check_units,
)

_SHEETS = ("csv", "xlsx", "xls", "ods")  # in others, a cell may be a list or a map


def check_rows(
    book: Book,
    layout: Layout,
    rows: RowClassifier,
    lineup: Lineup,
    count_from: str,
    notices: Notices,
) -> None:
    step = -1 if count_from == "rear" else 1
    tracks = [row[::step] for name, row in lineup.cars.items() if name not in lineup.closed]
    cars = [entry for row in tracks for entry in row]
    everyone = (entry for row in lineup.cars.values() for entry in row)
    check_errors(rows.errors, everyone, lineup.closed, notices)
    check_columns(layout.header, tracks, layout.wanted, notices)
    check_titles(rows.titles, lineup, notices)
    check_track_names(tracks, notices)
    check_car_numbers(cars, notices)
    check_row_order(rows.entries, lineup, notices)
    check_copies(lineup, notices)
    check_lookalikes(cars, notices)
    check_second_tables(rows.captions, cars, notices)
    check_after_totals(rows.totals, cars, notices)
    check_held_tracks(lineup, layout.beside_headings, notices)
    check_styling(book, cars, notices)
    check_dates_as_names(cars, notices)
    check_units(tracks, notices)


def check_cars(
    book: Book, layout: Layout, lineup: Lineup, tracks: Sequence[Track], notices: Notices
) -> None:
    """Warns of words for held, immovable or departed beside cars that are not marked so.

    It says nothing about a role that the user has switched off.
    """
    pairs = [
        pair
        for track in tracks
        if track.name not in lineup.closed
        for pair in zip(lineup.cars[track.name], track.cars, strict=True)
        if not pair[1].immovable
    ]
    free = [entry for entry, car in pairs if not car.hold]
    chosen = layout.wanted.chosen
    unmarked = {
        "held": free if chosen.get("hold") != "" else [],
        "fixed": [entry for entry, _ in pairs] if chosen.get("immovable") != "" else [],
        "departed": free,
    }
    check_hold_cells(unmarked["held"], notices)
    # One search through all the words of the list spares most lists the search car by car.
    cells = chain.from_iterable(entry.cells for entry, _ in pairs)
    distinct = set(cells if book.format in _SHEETS else map(str, cells))
    words = " ".join(" ".join(cell for cell in distinct if type(cell) is str).split())
    for meaning, cars in unmarked.items():
        if without_phrase(meaning, words) is not None:
            check_words(meaning, cars, notices)
