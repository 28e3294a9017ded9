"""Decides which entries are cars, and lines them up on their tracks, head first."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from railpull._model.marking import closed_names
from railpull._model.names import name_key, natural_key
from railpull._read import limits
from railpull._read.entry import Entry
from railpull._read.findings import Findings
from railpull._read.grid import content, quoted
from railpull._read.positions import in_order, parse_position
from railpull._read.rows import holds_car_number
from railpull._read.track_names import name_tracks

_SEPARATOR = re.compile(r"[,;| ]+")


class Lineup(NamedTuple):
    """`cars` has each track's entries, head first. `slots` are numbered places with no car."""

    cars: dict[str, list[Entry]]
    closed: set[str]
    slots: dict[str, list[Entry]]


def line_up(
    entries: list[Entry],
    findings: Findings,
    count_from: str,
    close: Sequence[str],
    only: Sequence[str],
) -> Lineup:
    entries = sorted(entries, key=lambda entry: (entry.page, entry.table.start))
    name_tracks(entries, findings)
    spelling = usual_spelling(entry.track for entry in entries)
    for entry in entries:
        entry.track = spelling[entry.track]
    cars, slots = _cars_and_slots(entries, findings)
    closed, idle = closed_names(cars, close, only)
    findings.warnings += idle

    numbered = any(entry.position for row in cars.values() for entry in row)
    if not numbered:
        _warn_of_scattered_rows(entries, closed, findings)
    for track in sorted(cars, key=natural_key):
        said = Findings(findings.grid) if track in closed else findings
        row = cars.pop(track)
        row = in_order(track, row, said) if numbered else row
        row = row[::-1] if count_from == "rear" else row
        # With no car numbers, a blank could be a car or an empty slot. Ahead of other cars it
        # must count, or they would be priced too low. Behind them all it is in nobody's way.
        while findings.grid.kind == "sheet" and not row[-1].shows_a_car():
            slot = row.pop()
            slots.setdefault(track, []).append(slot)
            findings.leave_out("empty slot", slot.row, _shown(slot))
            said.warn("no type", slot.row, f"the end of track {track} is read as an empty slot.")
        cars[track] = row
    if sum(map(len, cars.values())) > limits.CARS:
        raise limits.too_many_cars(findings.grid.place)
    return Lineup(cars, closed, slots)


def usual_spelling(names: Iterable[str]) -> dict[str, str]:
    """For each name, the commonest way in which it is written, whatever the order of the rows."""
    counts = Counter(names)
    usual: dict[str, str] = {}
    for name in sorted(counts, key=lambda name: (-counts[name], name)):
        usual.setdefault(name_key(name), name)
    return {name: usual[name_key(name)] for name in counts}


def _cars_and_slots(
    entries: list[Entry], findings: Findings
) -> tuple[dict[str, list[Entry]], dict[str, list[Entry]]]:
    cars: dict[str, list[Entry]] = {}
    slots: dict[str, list[Entry]] = {}
    shown = [findings.grid.kind == "lists" or entry.shows_a_car() for entry in entries]
    used = {entry.track for entry, is_car in zip(entries, shown, strict=True) if is_car} - {""}
    for entry, is_car in zip(entries, shown, strict=True):
        if is_car and not entry.track:
            findings.leave_out("no track", entry.row, _shown(entry))
            findings.warn("no track", entry.row, f"{entry.label} has no track, and is left out.")
        elif is_car or (entry.track in used and _may_be_a_car(entry)):
            cars.setdefault(entry.track, []).append(entry)
        else:
            _leave_out(entry, used, findings)
            if parse_position(entry.position):
                slots.setdefault(entry.track, []).append(entry)
    return cars, slots


def _may_be_a_car(entry: Entry) -> bool:
    columns = entry.table.columns
    if "car" in columns:
        return False
    if "position" in columns:
        return bool(parse_position(entry.position))
    own = entry.cells[columns["track"][-1] : columns["track"][-1] + 1]
    return any(map(content, own)) and not entry.heading


def _leave_out(entry: Entry, tracks: set[str], findings: Findings) -> None:
    cells = entry.cells[entry.table.start : entry.table.stop]
    findings.leave_out("empty slot" if entry.position else "no car", entry.row, _shown(entry))
    crammed = _SEPARATOR.split(entry.track)
    if len(crammed) > 2 and holds_car_number(cells) and not tracks.isdisjoint(crammed):
        findings.fault(
            entry.row,
            f"{_shown(entry)} looks like a car whose values are all in one cell. "
            "Separate them as in the other rows.",
        )
    elif entry.track not in tracks and holds_car_number(cells):
        findings.warn("row left out", entry.row, f"{_shown(entry)} has no car under the headers.")
    elif entry.track in tracks and entry.position and _has_remark(entry):
        message = f"{_shown(entry)} has no car number or type, and is read as an empty slot."
        findings.warn("row left out", entry.row, message)


def _has_remark(entry: Entry) -> bool:
    table = entry.table
    known = {column for columns in table.columns.values() for column in columns}
    cells = enumerate(entry.cells[table.start : table.stop], table.start)
    return any(content(cell) for column, cell in cells if column not in known)


def _shown(entry: Entry) -> str:
    return quoted(entry.cells[entry.table.start : entry.table.stop])


def _warn_of_scattered_rows(entries: list[Entry], closed: set[str], findings: Findings) -> None:
    """With no positions, a list that was sorted by type or number has lost its order."""
    runs: Counter[str] = Counter()
    placed = (entry for entry in entries if entry.track and entry.shows_a_car())
    for track, run in groupby(placed, lambda entry: entry.track):
        runs[track] += 1
        if runs[track] == 2 and track not in closed:
            findings.warn(
                "rows apart",
                next(run).row,
                f"the rows of track {track} are not together, and there are no positions. Check "
                "that they are in track order, or name the column with --column position=HEADER.",
            )
