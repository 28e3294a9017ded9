"""Decides which entries are cars, and lines them up on their tracks, head first."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from railpull._model.names import name_key, natural_key
from railpull._read.cells import limits
from railpull._read.cells.grid import content, quoted
from railpull._read.tables.car_rows import Entry, cell_at
from railpull._read.tables.headers import NOTES
from railpull._read.tables.notices import Notices
from railpull._read.tables.track_names import name_tracks
from railpull._read.values.car_numbers import holds_car_number
from railpull._read.values.positions import in_order, parse_position
from railpull._read.vocabulary import mentions

_SEPARATOR = re.compile(r" ?[,;|] ?")


class Lineup(NamedTuple):
    """`cars` has each track's entries, head first. `slots` are numbered places with no car.

    `copies` are rows that repeat the row of a car exactly, and are no cars themselves.
    """

    cars: dict[str, list[Entry]]
    closed: set[str]
    slots: dict[str, list[Entry]]
    copies: list[Entry]


Tracks = dict[str, list[Entry]]


def by_track(entries: list[Entry], notices: Notices) -> tuple[Tracks, Tracks]:
    """The cars and the empty slots of each track, as yet in no order.

    The entries must be in reading order: page by page, and there table by table.
    """
    entries = _without_footers(entries, notices) if notices.grid.kind == "sheet" else entries
    name_tracks(entries, notices)
    spelling = usual_spelling(entry.track for entry in entries)
    for entry in entries:
        entry.track = spelling[entry.track]
    return _cars_and_slots(entries, notices)


def without_copies(cars: Tracks) -> list[Entry]:
    """Takes them off their tracks. Only a car's number shows that two rows mean the same car."""
    copies: list[Entry] = []
    for row in cars.values():
        if len({entry.car for entry in row}) == len(row):
            continue
        first: dict[str, Entry] = {}
        kept: list[Entry] = []
        for entry in row:
            known = first.setdefault(entry.car, entry)
            is_copy = known is not entry and _own_cells(known) == _own_cells(entry)
            (copies if is_copy and any(map(str.isdigit, entry.car)) else kept).append(entry)
        row[:] = kept
    return copies


def _own_cells(entry: Entry) -> list[Any]:
    """Without the track, which may be named only once."""
    table = entry.table
    own = (at for at in range(table.start, table.stop) if at not in table.columns["track"])
    return [entry.cells[at] if at < len(entry.cells) else "" for at in own]


def line_up(unordered: Lineup, count_from: str, notices: Notices) -> Lineup:
    cars, closed, slots, copies = unordered
    numbered = any(entry.position for row in cars.values() for entry in row)
    for track in sorted(cars, key=natural_key):
        said = Notices(notices.grid) if track in closed else notices
        row = cars.pop(track)
        if numbered and any("position" in entry.table.columns for entry in row):
            row = in_order(track, row, said)
        row = row[::-1] if count_from == "rear" else row
        # With no car numbers, a blank could be a car or an empty slot. Ahead of other cars it
        # must count, or they would be priced too low. Behind them all it is in nobody's way.
        while notices.grid.kind == "sheet" and not (row[-1].shows_a_car() or row[-1].car):
            slot = row.pop()
            slots.setdefault(track, []).append(slot)
            notices.leave_out("empty slot", slot.row, _shown(slot))
            said.warn("no type", slot.row, f"the end of track {track} is read as an empty slot.")
        cars[track] = row
    if sum(map(len, cars.values())) > limits.CARS:
        raise limits.too_many_cars(notices.grid.place)
    return Lineup(cars, closed, slots, copies)


def usual_spelling(names: Iterable[str]) -> dict[str, str]:
    """For each name, the commonest way in which it is written, whatever the order of the rows."""
    counts = Counter(names)
    usual: dict[str, str] = {}
    for name in sorted(counts, key=lambda name: (-counts[name], name)):
        usual.setdefault(name_key(name), name)
    return {name: usual[name_key(name)] for name in counts}


def _without_footers(entries: list[Entry], notices: Notices) -> list[Entry]:
    """A track may be called Total, but not if what stands on it is like no other car."""
    tracks, types = {e.parts[0] for e in entries}, Counter(e.type for e in entries)
    footers = {
        name: why
        for name in tracks
        for why, meaning in (("note", "page"), ("total", "total"))
        if mentions(meaning, name)
    }
    kept = []
    for entry in entries:
        own = entry.parts[0] in footers and not (entry.position or len(entry.car) > 5)
        if own and (types[entry.type] == 1 or any(map(str.isdigit, entry.type.split(" ")))):
            notices.leave_out(footers[entry.parts[0]], entry.row, _shown(entry))
        else:
            kept.append(entry)
    return kept


def _cars_and_slots(
    entries: list[Entry], notices: Notices
) -> tuple[dict[str, list[Entry]], dict[str, list[Entry]]]:
    cars: dict[str, list[Entry]] = {}
    slots: dict[str, list[Entry]] = {}
    shown = [notices.grid.kind == "lists" or entry.shows_a_car() for entry in entries]
    used = {entry.track for entry, is_car in zip(entries, shown, strict=True) if is_car} - {""}
    for entry, is_car in zip(entries, shown, strict=True):
        if is_car and not entry.track:
            notices.leave_out("no track", entry.row, _shown(entry))
            notices.warn("no track", entry.row, f"{entry.label} has no track, and is left out.")
        elif is_car or (entry.track in used and _may_be_a_car(entry)):
            cars.setdefault(entry.track, []).append(entry)
        else:
            _leave_out(entry, used, notices)
            if parse_position(entry.position):
                slots.setdefault(entry.track, []).append(entry)
    return cars, slots


def _may_be_a_car(entry: Entry) -> bool:
    columns = entry.table.columns
    if "position" in columns and not entry.car:
        return "car" not in columns and bool(parse_position(entry.position))
    own = entry.cells[columns["track"][-1] : columns["track"][-1] + 1]
    return any(map(content, own)) and not entry.heading


def _leave_out(entry: Entry, tracks: set[str], notices: Notices) -> None:
    cells = entry.cells[entry.table.start : entry.table.stop]
    notices.leave_out("empty slot" if entry.position else "no car", entry.row, _shown(entry))
    crammed = _SEPARATOR.split(entry.track)
    if len(crammed) == 1 and holds_car_number(cells):
        crammed = entry.track.split()
    if len(crammed) > 1 and entry.track not in tracks and crammed[0] in tracks:
        notices.fault(
            entry.row,
            f"{_shown(entry)} looks like a car whose values are all in one cell. "
            "Separate them as in the other rows.",
        )
    elif entry.track not in tracks and holds_car_number(cells):
        notices.warn("row left out", entry.row, f"{_shown(entry)} has no car under the headers.")
    elif entry.track in tracks and (entry.car or _has_remark(entry)):
        message = f"{_shown(entry)} has no car number or type, and is read as an empty slot."
        notices.warn("row left out", entry.row, message)


def _has_remark(entry: Entry) -> bool:
    others = (cell_at(entry.cells, column) for column in entry.table.others())
    return any(others) or any(map(entry.get, NOTES))


def _shown(entry: Entry) -> str:
    return quoted(entry.cells[entry.table.start : entry.table.stop])
