"""Cars that share the name of a unit, but do not stand together."""

from collections.abc import Sequence
from itertools import groupby

from railpull._model.names import first_few, name_key
from railpull._read.tables.car_rows import Entry
from railpull._read.tables.notices import Notices
from railpull._read.vocabulary import means


def check_units(tracks: Sequence[list[Entry]], notices: Notices) -> None:
    """A name may serve again on another track, for another whole unit."""
    runs: dict[str, list[list[Entry]]] = {}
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
