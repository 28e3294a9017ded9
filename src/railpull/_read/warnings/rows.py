"""Warns of rows that can be read, but may not mean what they were taken to mean."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from railpull._model.messages import Message, Option
from railpull._model.names import first_few, name_key
from railpull._read.cells.grid import quoted
from railpull._read.tables.car_rows import ListEntry, cell_at
from railpull._read.tables.lineup import Lineup
from railpull._read.tables.notices import Notices
from railpull._read.tables.row_kinds import Caption
from railpull._read.values.typos import lookalike_types
from railpull._read.vocabulary import means, mentions
from railpull._read.warnings.cells import car_names

_WORDS = re.compile(r"[^\W\d_]+|\d{1,9}")
_APART = (
    "the rows of track {track} are not together, and there are no positions. Check that they are "
    "in track order, or name the column with {option}."
)


def check_copies(lineup: Lineup, notices: Notices) -> None:
    copies = [copy for copy in lineup.copies if copy.track not in lineup.closed]
    tracks = {copy.track for copy in copies}
    first = {(e.track, e.car): e for track in tracks for e in lineup.cars.get(track, ())}
    for copy in copies:
        known, others = first.get((copy.track, copy.car), copy), copy.table.others()
        how = "exactly, and counts once."
        if titles := [title for at, title in others.items() if known.at(at) != copy.at(at)]:
            there = notices.grid.name(known.row)
            how = f"but for {first_few(titles, 3)}. It counts once, as it is in {there}."
        notices.leave_out("repeated row", copy.row, quoted(copy.cells))
        notices.warn("repeated row", copy.row, f"{copy.label} is repeated here {how}")


def check_lookalikes(cars: Sequence[ListEntry], notices: Notices) -> None:
    first = {entry.type: entry for entry in reversed(cars)}
    for kind, doubt in lookalike_types(first, ()):
        notices.warn("look-alike letters", first[kind].row, doubt)


def check_titles(titles: list[ListEntry], lineup: Lineup, notices: Notices) -> None:
    """Refuses cars above the header, where sorting a sheet can leave them."""
    spellings = {entry.type for row in lineup.cars.values() for entry in row}
    types = set(map(name_key, spellings)) - {""}
    for entry in titles:
        if name_key(entry.type) in types and any(entry.parts):
            fault = "looks like a car, but stands above the header. Move the header to the top."
            notices.fault(entry.row, f"{quoted(entry.cells)} {fault}")


def check_track_names(tracks: Sequence[list[ListEntry]], notices: Notices) -> None:
    alike: dict[tuple[object, ...], str] = {}
    for row in tracks:
        name = row[0].track
        key = tuple(int(w) if w.isdecimal() else w for w in _WORDS.findall(name_key(name)))
        if key and (other := alike.setdefault(key, name)) != name:
            message = f"{other} and {name} are read as two tracks. If they are one, spell it alike."
            notices.warn("similar tracks", row[0].row, message)
        if mentions("total", name) and not any(entry.car for entry in row):
            notices.warn("odd track", row[0].row, f'"{name}" is read as a track, not as a total.')


def check_car_numbers(cars: Sequence[ListEntry], notices: Notices) -> None:
    wordy = [entry for entry in cars if entry.car and not any(map(str.isdigit, entry.car))]
    for entry in wordy if 4 * len(wordy) < len(cars) else ():
        if entry.type:
            message = f'"{entry.car}" is no car number, but its row is read as a car.'
            notices.warn("odd number", entry.row, message)


def check_row_order(entries: list[ListEntry], lineup: Lineup, notices: Notices) -> None:
    """With no positions, a list that was sorted by type or number has lost its order."""
    tracks = lineup.cars.keys() - lineup.closed
    if any(entry.position for track in tracks for entry in lineup.cars[track]):
        return
    runs: Counter[str] = Counter()
    copies = set(map(id, lineup.copies))
    cars = (e for e in entries if e.shows_a_car() and e.track and id(e) not in copies)
    for track, run in groupby(cars, lambda entry: entry.track):
        runs[track] += 1
        if runs[track] == 2 and track in tracks:
            message = Message(_APART, track=track, option=Option("column", "position=HEADER"))
            notices.warn("rows apart", next(run).row, message)


def check_second_tables(
    captions: Sequence[Caption], cars: Sequence[ListEntry], notices: Notices
) -> None:
    """Warns of a later table that has a caption like "Departed", or repeats earlier tracks."""
    tracks = {name_key(entry.track) for entry in cars} if captions else ()
    starts = [caption for caption in captions if name_key(caption.text) not in tracks]
    rest = sorted(cars if starts else (), key=lambda entry: -entry.row)
    seen: set[str] = set()
    last = None
    for caption, following in pairwise([Caption(0, ""), *starts, None]):
        own = []
        while rest and not (following and rest[-1].row > following.row):
            own.append(rest.pop())
        if caption and last and own and _is_doubtful(caption, own, last, seen):
            under = f'under "{caption.text}"' if caption.text else "under other headers"
            notices.warn(
                "second table",
                caption.row,
                f"the cars {under} are read as standing in {notices.whole}: "
                f"{car_names(own, notices)}. "
                "If they do not, move them to another sheet or file.",
                explains=True,
            )
        seen.update(entry.track for entry in own)
        last = own[-1] if own else last


def _is_doubtful(caption: Caption, own: list[ListEntry], last: ListEntry, seen: set[str]) -> bool:
    is_headed = own[0].page != last.page
    if mentions("gone", caption.text):
        return is_headed or caption.row > last.row + 1 or len(caption.text.split()) <= 3
    if not is_headed or len({entry.table.start for entry in own}) > 1:
        return False
    goes_on = own[0].table.header == last.table.header
    return not seen.isdisjoint({entry.track for entry in own} - {last.track if goes_on else ""})


def check_after_totals(totals: Sequence[int], cars: Sequence[ListEntry], notices: Notices) -> None:
    """Warns of a car that takes its track from above, across a total that may have ended it."""
    for above, entry in pairwise(sorted(cars if totals else (), key=lambda entry: entry.row)):
        goes_on = (above.track, above.page) == (entry.track, entry.page) and not entry.position
        is_named = cell_at(entry.cells, entry.table.columns["track"][-1])
        if goes_on and not is_named and bisect(totals, above.row) < bisect(totals, entry.row):
            notices.warn(
                "second table",
                entry.row,
                f"{entry.label} stands below a total, and is read as on track {entry.track}. "
                "Name its track, or move it to another sheet or file.",
            )


def check_units(tracks: Sequence[list[ListEntry]], notices: Notices) -> None:
    """Warns of a unit whose cars stand apart. A whole unit on another track may share its name."""
    runs: dict[str, list[list[ListEntry]]] = {}
    for row in (row for row in tracks if any("unit" in e.table.columns for e in (row[0], row[-1]))):
        for key, run in groupby(row, lambda entry: name_key(entry.get("unit"))):
            if key and not means("no", key):
                runs.setdefault(key, []).append(list(run))
    for pieces in (pieces for pieces in runs.values() if len(pieces) > 1):
        if min(map(len, pieces)) == 1 or len({piece[0].track for piece in pieces}) < len(pieces):
            cars = first_few([f"{piece[0].label} on track {piece[0].track}" for piece in pieces], 3)
            notices.warn(
                "unit apart",
                pieces[1][0].row,
                f"the cars of unit {pieces[0][0].get('unit')} are not neighbours ({cars}). Only "
                "neighbours are kept together. Check their places, or the name.",
            )
