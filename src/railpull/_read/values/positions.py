"""Puts the cars of one track in order."""

import functools
import re
import unicodedata
from itertools import pairwise

from railpull._model.messages import Message, Option
from railpull._model.names import name_key
from railpull._read.tables.car_rows import Entry
from railpull._read.tables.notices import Notices

# With more decimals, 1.10 could follow 1.9, and 1.000 could be a thousand.
_POSITION = re.compile(
    r"(\D*?|[^\W\d].{0,20}\d[-/])((?<![\w#])-)?(\d{1,15}(?:[.,](?:\d|00))?)[.)]?"
)


@functools.lru_cache(maxsize=4096)
def parse_position(text: str) -> tuple[str, float] | None:
    """The prefix and the number: `W-003` is ("w", 3)."""
    found = _POSITION.fullmatch(unicodedata.normalize("NFKC", text))
    if not found:
        return None
    prefix, sign = name_key(found[1]).strip("-.# "), found[2] or ""
    return prefix, float(("" if prefix else sign) + found[3].replace(",", "."))


def follows(before: str, after: str) -> bool:
    first, second = parse_position(before), parse_position(after)
    return bool(first and second and second[1] == first[1] + 1)


def in_order(track: str, entries: list[Entry], notices: Notices) -> list[Entry]:
    """The entries by position, or as they came if their positions are faulty."""
    remedy = Message(
        " Correct the file, or leave the track out with {option}.", option=Option("close", track)
    )
    placed: list[tuple[tuple[str, float], Entry]] = []
    for entry in entries:
        if position := parse_position(entry.position):
            placed.append((position, entry))
        elif entry.position:
            notices.fault(entry.row, f'position "{entry.position}" is not a number.' + remedy)
        elif len(entries) > 1:
            notices.fault(entry.row, f"{entry.label} on track {track} has no position." + remedy)
        else:
            message = f"{entry.label} has no position, and is read as alone on track {track}."
            notices.warn("no position", entry.row, message)
    placed.sort(key=lambda pair: pair[0])
    for (before, other), (position, entry) in pairwise(placed):
        there = notices.grid.name(other.row)
        if position == before:
            clash = f"position {entry.position} on track {track} is also used in {there}"
            notices.fault(entry.row, f"{clash}." + remedy)
        elif position[0] != before[0]:
            clash = f"position {entry.position} on track {track} is counted in another way than"
            notices.fault(entry.row, f"{clash} {other.position} in {there}." + remedy)
    return [entry for _, entry in placed] if len(placed) == len(entries) else entries
