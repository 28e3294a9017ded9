"""Tables below the first, whose cars may well not stand in the yard."""

from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

from railpull._model.names import name_key
from railpull._read.leftovers.looks import named
from railpull._read.tables.car_rows import Entry, cell_at
from railpull._read.tables.notices import Notices
from railpull._read.tables.row_kinds import Caption
from railpull._read.vocabulary import mentions


def check_second_tables(
    captions: Sequence[Caption], cars: Sequence[Entry], notices: Notices
) -> None:
    """A table is doubted for its caption, or because it takes up tracks that were done with."""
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
                f"the cars {under} are read as standing in the yard: {named(own, notices)}. "
                "If they do not, move them to another sheet or file.",
                explains=True,
            )
        seen.update(entry.track for entry in own)
        last = own[-1] if own else last


def _is_doubtful(caption: Caption, own: list[Entry], last: Entry, seen: set[str]) -> bool:
    is_headed = own[0].page != last.page
    if mentions("gone", caption.text):
        return is_headed or caption.row > last.row + 1 or len(caption.text.split()) <= 3
    if not is_headed or len({entry.table.start for entry in own}) > 1:
        return False
    goes_on = own[0].table.header == last.table.header
    return not seen.isdisjoint({entry.track for entry in own} - {last.track if goes_on else ""})


def check_after_totals(totals: Sequence[int], cars: Sequence[Entry], notices: Notices) -> None:
    """A car takes its track from the rows above it, but a total may have ended that track."""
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
