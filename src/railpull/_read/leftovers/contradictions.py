"""Signs that a list, though it can be read, does not mean what it was taken to mean."""

import re
from collections import Counter
from itertools import groupby

from railpull._model.messages import Message, Option
from railpull._model.names import name_key
from railpull._read.cells.grid import quoted
from railpull._read.tables.car_rows import Entry
from railpull._read.tables.lineup import Lineup
from railpull._read.tables.notices import Notices
from railpull._read.vocabulary import mentions

_WORDS = re.compile(r"[^\W\d_]+|\d{1,9}")
_APART = (
    "the rows of track {track} are not together, and there are no positions. Check that they are "
    "in track order, or name the column with {option}."
)


def check_copies(lineup: Lineup, notices: Notices) -> None:
    for copy in (copy for copy in lineup.copies if copy.track not in lineup.closed):
        notices.leave_out("repeated row", copy.row, quoted(copy.cells))
        notices.warn(
            "repeated row", copy.row, f"{copy.label} is repeated here exactly, and counts once."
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
    copies = set(map(id, lineup.copies))
    for track, run in groupby(
        (e for e in entries if e.shows_a_car() and e.track and id(e) not in copies),
        lambda e: e.track,
    ):
        runs[track] += 1
        if runs[track] == 2 and track in tracks:
            message = Message(_APART, track=track, option=Option("column", "position=HEADER"))
            notices.warn("rows apart", next(run).row, message)
