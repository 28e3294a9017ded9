"""Gives each row its track, where a list names a track only on its first row."""

from collections import Counter
from itertools import pairwise

from railpull._model.names import name_key
from railpull._read.entry import Entry
from railpull._read.findings import Findings
from railpull._read.positions import follows
from railpull._read.vocabulary import means


def name_tracks(entries: list[Entry], findings: Findings) -> None:
    """Sets `track` on the entries, which must be in reading order. It stays empty for none."""
    if findings.grid.kind == "sheet":
        _resolve_ditto_marks(entries)
        for part in range(len(entries[0].parts) if entries else 0):
            if not all(entry.parts[part] for entry in entries):
                _fill(entries, part, findings)
    for entry in entries:
        entry.track = " ".join(filter(None, entry.parts))
        if entry.track and not all(entry.parts) and entry.shows_a_car():
            findings.warn(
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


def _fill(entries: list[Entry], part: int, findings: Findings) -> None:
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
                findings.fault(
                    entry.row,
                    f"{entry.label} has no track. It may stand on {above.parts[part]}, which is "
                    "named once, but other tracks are named on every row. Write the track on "
                    "every row, or on the first row of each track only.",
                )
        return

    _fill_down(entries, part, findings)


def _fill_down(entries: list[Entry], part: int, findings: Findings) -> None:
    side_by_side = len({entry.table.start for entry in entries}) > 1
    above: Entry | None = None
    last_car: Entry | None = None
    for entry in entries:
        if above and (entry.page, entry.table.start) != (above.page, above.table.start):
            # What stood alone just before the header was the page's title, not a track. Beside
            # another table, only the position can tell whether a track goes on from there.
            above = last_car
            if above and side_by_side and not follows(above.position, entry.position):
                above = None
        if not entry.parts[part] and above and above.parts[:part] == entry.parts[:part]:
            entry.parts[part] = above.parts[part]
            above.heading = not (above.position or above.shows_a_car())
        if not any(entry.parts) and entry.shows_a_car() and last_car:
            findings.fault(entry.row, f"{entry.label} has no track. Name it on this row.")
        above = entry
        if entry.shows_a_car() or entry.position:
            last_car = entry if entry.parts[part] else last_car


def _goes_on(above: Entry, entry: Entry, below: Entry | None, part: int) -> bool:
    """Whether a car with no track reads like the next on the track above it."""
    if entry.parts[part] or not entry.shows_a_car():
        return False
    if entry.position and above.position:
        return follows(above.position, entry.position) or follows(entry.position, above.position)
    if "position" in entry.table.columns and not entry.position:
        return False
    return not above.shows_a_car() or bool(below and not below.parts[part] and below.shows_a_car())
