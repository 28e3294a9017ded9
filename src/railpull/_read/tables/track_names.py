"""Gives each row its track, where a list names a track only on its first row."""

import re
from collections import Counter
from itertools import groupby, pairwise

from railpull._model.names import name_key
from railpull._read.cells.grid import quoted, text
from railpull._read.tables.car_rows import Entry
from railpull._read.tables.notices import Notices
from railpull._read.values.positions import follows, parse_position
from railpull._read.vocabulary import means, mentions

_REMARK = re.compile(r"[(（].*[)）]")
_CONTINUED = re.compile(r"(.*?) ?[(（](.*)[)）]")


def name_tracks(entries: list[Entry], notices: Notices) -> None:
    """Sets `track` on the entries, which must be in reading order. It stays empty for none."""
    if notices.grid.kind == "sheet":
        _resolve_ditto_marks(entries)
        for entry in entries:
            if entry.page and (name := _CONTINUED.fullmatch(entry.parts[-1])):
                entry.parts[-1] = name[1] if mentions("continued", name[2]) else name[0]
        for part in range(len(entries[0].parts) if entries else 0):
            if not all(entry.parts[part] for entry in entries):
                _fill(entries, part, notices)
    for entry in entries:
        entry.track = " ".join(filter(None, entry.parts))
        if entry.track and not all(entry.parts) and entry.shows_a_car():
            notices.warn(
                "track named in part",
                entry.row,
                f"a part of the track's name is empty, so {entry.label} is read as standing on "
                f"track {entry.track}.",
            )


def _resolve_ditto_marks(entries: list[Entry]) -> None:
    used = {cell for entry in entries for cell in (entry.type, *entry.parts)}
    if marks := {cell for cell in used if means("ditto", cell)}:
        for above, entry in pairwise(entries):
            entry.type = above.type if entry.type in marks else entry.type
            pairs = zip(above.parts, entry.parts, strict=True)
            entry.parts = [same if part in marks else part for same, part in pairs]


def _fill(entries: list[Entry], part: int, notices: Notices) -> None:
    def name(entry: Entry) -> tuple[int, int, str]:
        return entry.page, entry.table.start, name_key(" ".join(entry.parts[: part + 1]))

    named = Counter(name(entry) for entry in entries if entry.parts[part] and entry.shows_a_car())
    if any(count > 1 for count in named.values()):
        # Tracks are named on every row, so a blank means "no track", unless it looks otherwise.
        for above, entry, below in zip(entries, entries[1:], [*entries[2:], None], strict=False):
            if (
                above.parts[part]
                and named[name(above)] <= 1
                and _goes_on(above, entry, below, part)
            ):
                notices.fault(
                    entry.row,
                    f"{entry.label} has no track. It may stand on {above.parts[part]}, which is "
                    "named once, but other tracks are named on every row. Write the track on "
                    "every row, or on the first row of each track only.",
                )
        return

    _fill_down(entries, part, notices)


def _fill_down(entries: list[Entry], part: int, notices: Notices) -> None:
    side_by_side = len({entry.table.start for entry in entries}) > 1
    numbered = any(entry.position for entry in entries)
    beside_cars = any(entry.parts[part] and not _alone(entry) for entry in entries)
    # NULL says that there is no track, unless it is how this list writes all its empty cells.
    blank = [_cell(entry, part) for entry in entries if not entry.parts[part]]
    null_is_blank = all(blank) and len(blank) > 1
    above: Entry | None = None
    last: Entry | None = None  # the last car or slot that has a track
    for entry in entries:
        if above and (entry.page, entry.table.start) != (above.page, above.table.start):
            # What stood alone just before the header was the page's title, not a track. Beside
            # another table, only the position can tell whether a track goes on from there.
            above = last
            if above and side_by_side and not follows(above.position, entry.position):
                above = None
        remark = last and _REMARK.fullmatch(entry.parts[part])
        if remark:
            notices.warn("remark", entry.row, f"{remark[0]} is read as a remark, not a track.")
            entry.parts[part] = ""
        if not entry.parts[part]:
            null = _cell(entry, part) and not (remark or null_is_blank)
            if (numbered and not entry.position) or null:
                continue
            if above and last and _alone(above) and beside_cars:
                above = _track_or_note(last, above, entry, notices)
            if above and above.parts[:part] == entry.parts[:part]:
                entry.parts[part] = above.parts[part]
                above.heading = _alone(above)
            if not any(entry.parts) and entry.shows_a_car() and last:
                notices.fault(entry.row, f"{entry.label} has no track. Name it on this row.")
        above = entry
        last = entry if entry.parts[part] and not _alone(entry) else last
    _check_restarts(entries, part, notices)


def _alone(entry: Entry) -> bool:
    return not (entry.position or entry.shows_a_car())


def _cell(entry: Entry, part: int) -> str:
    column = entry.table.columns["track"][part]
    return "".join(map(text, entry.cells[column : column + 1]))


def _track_or_note(last: Entry, lone: Entry, entry: Entry, notices: Notices) -> Entry:
    """Whose track a car takes, when words stand alone above it and other tracks beside a car."""
    words = " ".join(lone.parts)
    if follows(last.position, entry.position):
        notices.warn("row left out", lone.row, f'"{words}" is read as a note: positions run on.')
        return last
    if not entry.position:
        fault = f'"{words}" may be a track or a note. Remove it, or write it beside its first car.'
        if not _cell(lone, len(lone.parts) - 1):
            fault = (
                f"{quoted(lone.cells)} stands between cars. Remove it if those below it are on "
                f"track {words}. If they are not, name their track or move them to another sheet."
            )
        notices.fault(lone.row, fault)
    return lone


def _check_restarts(entries: list[Entry], part: int, notices: Notices) -> None:
    """Under one name, positions run one way. If not, the next name may be missing or misplaced."""
    for parts, run in groupby((e for e in entries if e.parts[part]), lambda e: e.parts[: part + 1]):
        placed = [(p, entry) for entry in run if (p := parse_position(entry.position))]
        rising = [(a[0] < b[0], b[1]) for a, b in pairwise(placed)]
        turn = next((entry for rises, entry in rising if rises != rising[0][0]), None)
        if turn and part + 1 == len(turn.parts) and not _cell(turn, part):
            message = f"positions start again, but {turn.label} is read as on {' '.join(parts)}."
            notices.warn("track not named", turn.row, f"{message} Check where it is named.")


def _goes_on(above: Entry, entry: Entry, below: Entry | None, part: int) -> bool:
    """Whether a car with no track reads like the next on the track above it."""
    if entry.parts[part] or not entry.shows_a_car():
        return False
    if entry.position and above.position:
        return follows(above.position, entry.position) or follows(entry.position, above.position)
    if "position" in entry.table.columns and not entry.position:
        return False
    return not above.shows_a_car() or bool(below and not below.parts[part] and below.shows_a_car())
