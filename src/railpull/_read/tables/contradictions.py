"""Signs that a list, though it can be read, does not mean what it was taken to mean."""

import re
from collections import Counter
from itertools import groupby

from railpull._model.names import name_key
from railpull._read.cells.grid import quoted
from railpull._read.tables.car_rows import Entry, cell_at
from railpull._read.tables.headers import FLAGS, Table, Wanted
from railpull._read.tables.lineup import Lineup
from railpull._read.tables.notices import Notices
from railpull._read.values.numbers import parse_quantity
from railpull._read.vocabulary import mentions, role_name, role_of

_WORDS = re.compile(r"[^\W\d_]+|\d{1,9}")


def check_columns(
    header: int, table: Table, wanted: Wanted, lineup: Lineup, notices: Notices
) -> None:
    cars = [entry for row in lineup.cars.values() for entry in row]
    reasons = {at: table.header[at] for at in table.columns.get("reason", ())}
    for column, title in (table.others() | reasons).items():
        roles = {found[0] for word in _WORDS.findall(title) if (found := role_of(word))}
        for flag in sorted(roles.intersection(FLAGS) - {*table.columns, *wanted.chosen}):
            remedy = f'If it says yes or no, give --column "{flag}={title}".'
            notices.warn("column not used", header, f"the column {title} is not used. {remedy}")
        counts_cars = role_name(title) == "quantity" and "car" not in table.columns
        for entry in cars if counts_cars and "quantity" not in wanted.chosen else ():
            if (parse_quantity(cell_at(entry.cells, column)) or 0) > 1:
                notices.fault(
                    entry.row,
                    f"{title} is more than 1. Give each car a row of its own, or, if the column "
                    "does not count cars, ignore it with --column quantity=",
                )


def check_titles(titles: list[Entry], lineup: Lineup, notices: Notices) -> None:
    """Sorting a sheet can leave its header in the middle."""
    spellings = {entry.type for row in lineup.cars.values() for entry in row}
    types = set(map(name_key, spellings)) - {""}
    for entry in titles:
        if name_key(entry.type) in types and any(entry.parts):
            fault = "looks like a car, but stands above the header. Move the header to the top."
            notices.fault(entry.row, f"{quoted(entry.cells)} {fault}")


def check_tracks(entries: list[Entry], lineup: Lineup, notices: Notices) -> None:
    tracks = {name: row for name, row in lineup.cars.items() if name not in lineup.closed}
    alike: dict[tuple[object, ...], str] = {}
    for name, row in tracks.items():
        key = tuple(int(w) if w.isdecimal() else w for w in _WORDS.findall(name_key(name)))
        if key and (other := alike.setdefault(key, name)) != name:
            message = f"{other} and {name} are read as two tracks. If they are one, spell it alike."
            notices.warn("similar tracks", row[0].row, message)
        if mentions("total", name) and not any(entry.car for entry in row):
            notices.warn("odd track", row[0].row, f'"{name}" is read as a track, not as a total.')

    cars = [entry for row in tracks.values() for entry in row]
    wordy = [entry for entry in cars if entry.car and not any(map(str.isdigit, entry.car))]
    for entry in wordy if 4 * len(wordy) < len(cars) else ():
        if entry.type:
            message = f'"{entry.car}" is no car number, but its row is read as a car.'
            notices.warn("odd number", entry.row, message)

    if any(entry.position for entry in cars):
        return
    # With no positions, a list that was sorted by type or number has lost its order.
    runs: Counter[str] = Counter()
    for track, run in groupby(
        (e for e in entries if e.shows_a_car() and e.track), lambda e: e.track
    ):
        runs[track] += 1
        if runs[track] == 2 and track in tracks:
            notices.warn(
                "rows apart",
                next(run).row,
                f"the rows of track {track} are not together, and there are no positions. Check "
                "that they are in track order, or name the column with --column position=HEADER.",
            )
