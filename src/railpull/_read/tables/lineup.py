"""Gives each entry its track, decides which are cars, and lines them up, head first."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from itertools import groupby, pairwise
from typing import NamedTuple

from railpull._model.messages import Message, Option
from railpull._model.names import name_key, natural_key
from railpull._read.cells import limits
from railpull._read.cells.grid import content, quoted, text
from railpull._read.tables.car_rows import ListEntry
from railpull._read.tables.notices import Notices
from railpull._read.values.car_numbers import holds_car_number
from railpull._read.values.dates import looks_like_date
from railpull._read.values.numbers import parse_number
from railpull._read.values.positions import follows, parse_position
from railpull._read.values.track_labels import is_fact
from railpull._read.vocabulary import means, mentions, roles_in

_DIGIT = re.compile(r"\d")
_LABEL = re.compile(r"[^\W\d]+[.:] ")  # as in "Tel. 0123 456789"
_SEPARATOR = re.compile(r" ?[,;|] ?")
_REMARK = re.compile(r"[(（].*[)）]")
_CONTINUED = re.compile(r"(.*?) ?[(（](.*)[)）]")


class Lineup(NamedTuple):
    """`cars` has each track's entries, head first. `slots` are numbered places with no car.

    `copies` are rows that repeat a car in all the columns that are used. They are no cars.
    """

    cars: dict[str, list[ListEntry]]
    closed: set[str]
    slots: dict[str, list[ListEntry]]
    copies: list[ListEntry]


Tracks = dict[str, list[ListEntry]]


def by_track(entries: list[ListEntry], notices: Notices) -> tuple[Tracks, Tracks]:
    """The cars and the empty slots of each track, as yet in no order.

    The entries must be in reading order: page by page, and there table by table.
    """
    entries = _without_footers(entries, notices) if notices.grid.kind == "sheet" else entries
    _name_tracks(entries, notices)
    spelling = usual_spelling(entry.track for entry in entries)
    for entry in entries:
        entry.track = spelling[entry.track]
    cars, slots = _cars_and_slots(entries, notices)
    for row in cars.values() if notices.grid.kind == "sheet" else ():
        while len(row) > 1 and (why := _closing_row(row, notices)):
            notices.leave_out(why, row[-1].row, _shown(row.pop()))
    return cars, slots


def _closing_row(row: list[ListEntry], notices: Notices) -> str | None:
    """Says what a track's last entry is, if it is no car: a total, a note or a blank line."""
    last = row[-1]
    if notices.of_train and _is_footer(last, row[0]):
        return "note"
    if last.type[:1].isalpha() or len(last.car) > 3 or last.get("since"):
        return None
    cars = [entry for entry in row[:-1] if (entry.type + entry.car).strip("0")]
    column = last.table.columns["track"][-1]
    is_named = notices.grid.origin(last.row, column) and last.at(column)
    # A row that names no track, and lacks the number that the cars above it have, is hardly a car.
    is_odd = not is_named and all(len(entry.car) > len(last.car) + 1 for entry in cars[-3:])
    if cars and is_odd and _is_blank(last):
        return "empty slot"
    return "total" if cars and _is_total(last, cars, is_odd) else None


def _is_footer(entry: ListEntry, first: ListEntry) -> bool:
    """Whether words such as "Signature" or "20 cars" stand where the first car has numbers."""
    is_labelled = _LABEL.match(entry.car) and not _LABEL.match(first.car)
    has_number = _DIGIT.search(entry.car) and not (is_fact(entry.car) or is_labelled)
    if has_number or not _DIGIT.search(first.car) or means("unknown", entry.car):
        return False
    if entry.position and not parse_position(entry.position):
        return True
    return not (entry.type or entry.position) and any(map(str.isalpha, entry.car))


def _is_blank(entry: ListEntry) -> bool:
    """Whether the row has only a count and the zeros of formulas that found nothing."""
    own = (entry.car, entry.type, entry.get("length"))
    words = any(any(map(str.isalpha, entry.at(at))) for at in entry.table.free_columns())
    return not (words or "".join(own).strip("0.,"))


def _is_total(last: ListEntry, cars: list[ListEntry], is_odd: bool) -> bool:
    """Whether it counts these cars, or sums up their lengths. For an odd row, roughly will do."""
    counts = {"", *map(str, range(len(cars) - 2, len(cars) + 1))}  # engines may not be counted
    if not {last.car, last.type} <= counts:
        return False
    if not last.get("length"):
        return is_odd and bool(last.car) and not last.type
    lengths = [found[0] for entry in cars if (found := parse_number(entry.get("length")))]
    readings = (parse_number(last.get("length"), large=large) for large in (False, True))
    totals = [found[0] for found in readings if found and lengths]
    if any(math.isclose(total, sum(lengths), rel_tol=0.03) for total in totals):
        return is_odd or len(lengths) > 1
    return is_odd and any(total > 1.5 * max(lengths) for total in totals)


def remove_copies(cars: Tracks) -> list[ListEntry]:
    """Removes the rows that repeat a numbered car from their tracks, and returns them."""
    copies: list[ListEntry] = []
    for row in cars.values():
        if len({entry.car for entry in row}) == len(row):
            continue
        first: dict[str, ListEntry] = {}
        kept: list[ListEntry] = []
        for entry in row:
            known = first.setdefault(entry.car, entry)
            is_copy = known is not entry and _used_cells(known) == _used_cells(entry)
            (copies if is_copy and any(map(str.isdigit, entry.car)) else kept).append(entry)
        row[:] = kept
    return copies


def _used_cells(entry: ListEntry) -> dict[str, str]:
    """Returns the cells that have a role or name a yard. The track may be named only once."""
    used = {role: entry.get(role) for role in entry.table.columns if role != "track"}
    others = entry.table.others().items()
    return used | {title: entry.at(at) for at, title in others if "yard" in roles_in(title)}


def line_up(unordered: Lineup, count_from: str, notices: Notices) -> Lineup:
    cars, closed, slots, copies = unordered
    numbered = any(entry.position for row in cars.values() for entry in row)
    for track in sorted(cars, key=natural_key):
        said = Notices(notices.grid) if track in closed else notices
        row = cars.pop(track)
        if numbered and any("position" in entry.table.columns for entry in row):
            row = _by_position(track, row, said)
        row = row[::-1] if count_from == "rear" else row
        # With no car numbers, a blank could be a car or an empty slot. Ahead of other cars it
        # must count, or they would be priced too low. Behind them all it is in nobody's way.
        while notices.grid.kind == "sheet" and not (row[-1].shows_a_car() or row[-1].car):
            slot = row.pop()
            slots.setdefault(track, []).append(slot)
            notices.leave_out("empty slot", slot.row, _shown(slot))
            end = "the train" if notices.of_train else f"track {track}"
            said.warn("empty slot", slot.row, f"the end of {end} is read as an empty slot.")
        cars[track] = row
    if sum(map(len, cars.values())) > limits.CARS:
        raise limits.too_many_cars(notices.grid.place)
    return Lineup(cars, closed, slots, copies)


def _by_position(track: str, entries: list[ListEntry], notices: Notices) -> list[ListEntry]:
    """Sorts the entries by position. If a position is faulty, they stay as they came."""
    said = " Correct the file, or leave the track out with {option}."
    remedy, on = Message(said, option=Option("close", track)), notices.on(track)
    if notices.of_train:  # an option that ignores the column would hit the yard list too
        said = " Correct it, or delete the {role} column if the rows are in the train's order."
        remedy = Message(said, role="position")
    placed: list[tuple[tuple[str, float], ListEntry]] = []
    for entry in entries:
        if position := parse_position(entry.position):
            placed.append((position, entry))
        elif entry.position:
            notices.fault(entry.row, f'position "{entry.position}" is not a number.' + remedy)
        elif len(entries) > 1:
            notices.fault(entry.row, f"{entry.label} {on} has no position." + remedy)
        else:
            message = f"{entry.label} has no position, and is read as alone {on}."
            notices.warn("no position", entry.row, message)
    placed.sort(key=lambda pair: pair[0])
    for (before, other), (position, entry) in pairwise(placed):
        if position == before:
            clash = f"is also used in {notices.grid.name(other.row)}."
        elif position[0] != before[0]:
            there = notices.grid.name(other.row)
            clash = f"is counted in another way than {other.position} in {there}."
        else:
            continue
        notices.fault(entry.row, f"position {entry.position} {on} {clash}" + remedy)
    return [entry for _, entry in placed] if len(placed) == len(entries) else entries


def usual_spelling(names: Iterable[str]) -> dict[str, str]:
    """For each name, the commonest way in which it is written, whatever the order of the rows."""
    counts = Counter(names)
    usual: dict[str, str] = {}
    for name in sorted(counts, key=lambda name: (-counts[name], name)):
        usual.setdefault(name_key(name), name)
    return {name: usual[name_key(name)] for name in counts}


def _without_footers(entries: list[ListEntry], notices: Notices) -> list[ListEntry]:
    """Leaves out totals and page footers. A track called Total stays if it has ordinary cars."""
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
    entries: list[ListEntry], notices: Notices
) -> tuple[dict[str, list[ListEntry]], dict[str, list[ListEntry]]]:
    cars: dict[str, list[ListEntry]] = {}
    slots: dict[str, list[ListEntry]] = {}
    shown = [notices.grid.kind == "lists" or entry.shows_a_car() for entry in entries]
    used = {entry.track for entry, is_car in zip(entries, shown, strict=True) if is_car} - {""}
    rows = [e.row for e in entries if e.track and e.shows_a_car()] if notices.of_train else []
    among_cars = range(min(rows, default=0), max(rows, default=0))
    for entry, is_car in zip(entries, shown, strict=True):
        if notices.of_train and not entry.track:
            _leave_out_of_train(entry, entry.row in among_cars, notices)
        elif is_car and not entry.track:
            notices.leave_out("no track", entry.row, _shown(entry))
            notices.warn("no track", entry.row, f"{entry.label} has no track, and is left out.")
        elif is_car or (entry.track in used and _may_be_a_car(entry)):
            cars.setdefault(entry.track, []).append(entry)
        else:
            _leave_out(entry, used, notices)
            if parse_position(entry.position):
                slots.setdefault(entry.track, []).append(entry)
    return cars, slots


def _leave_out_of_train(entry: ListEntry, is_among_cars: bool, notices: Notices) -> None:
    """Leaves out a row of one cell, with a warning if it could stand for a car."""
    notices.leave_out("note", entry.row, _shown(entry))
    if _LABEL.match(entry.car) or entry.car.endswith(":") or is_fact(entry.car):
        return
    has_number = _DIGIT.search(entry.car) and not looks_like_date(entry.car)
    if has_number or (is_among_cars and (entry.car or entry.shows_a_car())):
        said = f"{_shown(entry)} is taken for a note. If it is a car, give it a type."
        notices.warn("row left out", entry.row, said)


def _may_be_a_car(entry: ListEntry) -> bool:
    columns = entry.table.columns
    if "position" in columns and not entry.car:
        return "car" not in columns and bool(parse_position(entry.position))
    own = entry.cells[columns["track"][-1] : columns["track"][-1] + 1]
    return any(map(content, own)) and not entry.heading


def _leave_out(entry: ListEntry, tracks: set[str], notices: Notices) -> None:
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
    elif entry.track in tracks and (entry.car or _has_remark(entry, notices.of_train)):
        own = cells[1:] if notices.of_train else cells  # without the track that was added
        message = f"{quoted(own)} has no car number or type, and is read as an empty slot."
        notices.warn("row left out", entry.row, message)


def _has_remark(entry: ListEntry, of_train: bool) -> bool:
    """Zeros are no remark. Nor are other numbers in a train, whose form ends in sums."""
    cells = [
        entry.at(column) for column in entry.table.free_columns() if entry.table.header[column]
    ]
    if of_train and any(means("total", cell) for cell in cells):
        return False
    return any(cell.strip("0123456789., " if of_train else "0.,") for cell in cells)


def _shown(entry: ListEntry) -> str:
    return quoted(entry.cells[entry.table.start : entry.table.stop])


def _name_tracks(entries: list[ListEntry], notices: Notices) -> None:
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


def _resolve_ditto_marks(entries: list[ListEntry]) -> None:
    used = {cell for entry in entries for cell in (entry.type, *entry.parts)}
    if marks := {cell for cell in used if means("ditto", cell)}:
        for above, entry in pairwise(entries):
            entry.type = above.type if entry.type in marks else entry.type
            pairs = zip(above.parts, entry.parts, strict=True)
            entry.parts = [same if part in marks else part for same, part in pairs]


def _fill(entries: list[ListEntry], part: int, notices: Notices) -> None:
    def name(entry: ListEntry) -> tuple[int, int, str]:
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
    _check_restarts(entries, part, notices)


def _fill_down(entries: list[ListEntry], part: int, notices: Notices) -> None:
    """Copies this part of each track's name to the rows below it that leave it blank."""
    side_by_side = len({entry.table.start for entry in entries}) > 1
    beside_cars = any(entry.parts[part] and not _alone(entry) for entry in entries)
    trackless = _trackless(entries, part)
    above: ListEntry | None = None
    last: ListEntry | None = None  # the last car or slot that has a track
    for entry in entries:
        if above and (entry.page, entry.table.start) != (above.page, above.table.start):
            above = _before_header(last, entry, side_by_side)
        if last and _REMARK.fullmatch(remark := entry.parts[part]):
            notices.warn("remark", entry.row, f"{remark} is read as a remark, not a track.")
            entry.parts[part] = ""
        if not entry.parts[part]:
            if id(entry) in trackless:
                continue
            if above and last and _alone(above) and beside_cars:
                above = _track_or_note(last, above, entry, notices)
            _inherit(above, entry, part)
            if last and not any(entry.parts) and entry.shows_a_car():
                notices.fault(entry.row, f"{entry.label} has no track. Name it on this row.")
        above = entry
        last = entry if entry.parts[part] and not _alone(entry) else last


def _trackless(entries: list[ListEntry], part: int) -> set[int]:
    """Returns the ids of the entries that take no track from above: with no position, or NULL."""
    unnamed = [entry for entry in entries if not entry.parts[part]]
    found = [entry for entry in unnamed if _cell(entry, part)]
    if len(found) == len(unnamed) > 1:
        found = []  # NULL is how this list writes all its empty cells
    if any(entry.position for entry in entries):
        found += [entry for entry in entries if not entry.position]
    return set(map(id, found))


def _before_header(
    last: ListEntry | None, entry: ListEntry, side_by_side: bool
) -> ListEntry | None:
    """Returns the entry whose track goes on under a new header. A page's title is passed over."""
    if last and side_by_side and not follows(last.position, entry.position):
        return None  # beside another table, only the position can tell that a track goes on
    return last


def _inherit(above: ListEntry | None, entry: ListEntry, part: int) -> None:
    if above and above.parts[:part] == entry.parts[:part]:
        entry.parts[part] = above.parts[part]
        above.heading = _alone(above)


def _alone(entry: ListEntry) -> bool:
    return not (entry.position or entry.shows_a_car())


def _cell(entry: ListEntry, part: int) -> str:
    column = entry.table.columns["track"][part]
    return "".join(map(text, entry.cells[column : column + 1]))


def _track_or_note(
    last: ListEntry, lone: ListEntry, entry: ListEntry, notices: Notices
) -> ListEntry:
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


def _check_restarts(entries: list[ListEntry], part: int, notices: Notices) -> None:
    """Warns where positions change direction under one name, since a name may be missing."""
    for parts, run in groupby((e for e in entries if e.parts[part]), lambda e: e.parts[: part + 1]):
        placed = [(p, entry) for entry in run if (p := parse_position(entry.position))]
        rising = [(a[0] < b[0], b[1]) for a, b in pairwise(placed)]
        turn = next((entry for rises, entry in rising if rises != rising[0][0]), None)
        if turn and part + 1 == len(turn.parts) and not _cell(turn, part):
            message = f"positions start again, but {turn.label} is read as on {' '.join(parts)}."
            notices.warn("track not named", turn.row, f"{message} Check where it is named.")


def _goes_on(above: ListEntry, entry: ListEntry, below: ListEntry | None, part: int) -> bool:
    """Whether a car with no track reads like the next on the track above it."""
    if entry.parts[part] or not entry.shows_a_car():
        return False
    if entry.position and above.position:
        return follows(above.position, entry.position) or follows(entry.position, above.position)
    if "position" in entry.table.columns and not entry.position:
        return False
    return not above.shows_a_car() or bool(below and not below.parts[part] and below.shows_a_car())
