"""One track name in two yards or stations, which only an unused column tells apart."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, filterfalse, groupby
from typing import NamedTuple

from railpull._model.messages import Message, Option
from railpull._model.names import first_few, name_key
from railpull._read.tables.car_rows import ListEntry
from railpull._read.tables.headers import Table
from railpull._read.tables.lineup import Tracks
from railpull._read.values.positions import parse_position
from railpull._read.vocabulary import mentions, role_name, roles_in

_MOST_CARS, _MOST_COLUMNS = 5_000, 120  # that are looked at for a column that mends positions


class SharedName(NamedTuple):
    """A track name that stands for several tracks.

    `join` is the choice of columns that tells them apart. If `sure`, no other reading fits.
    """

    row: int
    track: str
    titles: str
    values: str
    join: str
    sure: bool

    def message(self, joined: bool) -> Message:
        said = "track {track} stands under more than one {titles} ({values}), "
        said += (
            "so that is made a part of each track's name. To keep it so, give {option}."
            if joined
            else "but is read as one track. If these are several, give {option}."
        )
        option = Option("column", f"track={self.join}")
        return Message(
            said, track=self.track, titles=self.titles, values=self.values, option=option
        )


def shared_name(tracks: Tracks) -> SharedName | None:
    """Finds a track name that stands for several. Each track's entries must be in row order."""
    table = next((row[0].table for row in tracks.values()), None)
    if table is None or not table.others():
        return None
    rows = [row for row in tracks.values() if _is_under(table, row)]
    clashing = list(filter(_clashes, rows))
    for column, title in table.others().items():
        names_yard = "yard" in roles_in(title) and not mentions("elsewhere", title)
        if names_yard and (found := _by_yard(rows, column, bool(clashing))):
            return found
    return _by_positions(clashing, table) if clashing else None


def _by_yard(rows: list[list[ListEntry]], column: int, any_clash: bool) -> SharedName | None:
    """Finds a track that is split by a column whose header speaks of a yard."""
    split = [row for row in rows if len(_parts(row, [column])) > 1]
    is_yard = bool(split) and role_name(split[0][0].table.header[column]) == "yard"
    for row in filter(_clashes, split if is_yard else ()):
        if not any(map(_clashes, _parts(row, [column]))):
            return _found(row, [column], sure=True)
    unplaced = [row for row in split if not row[0].position]
    in_runs = all(_runs(row, column) == len(_parts(row, [column])) for row in unplaced)
    if unplaced and (in_runs or is_yard):
        return _found(unplaced[0], [column], sure=in_runs and is_yard)
    if is_yard and not any_clash and (odd := next(filterfalse(_is_complete, split), None)):
        return _found(odd, [column], sure=False)
    return None


def _by_positions(clashing: list[list[ListEntry]], table: Table) -> SharedName | None:
    """Finds the one or two columns that name a place, and by which positions count up once."""
    rows, room = [], _MOST_CARS
    for row in sorted(clashing, key=len):
        if (room := room - len(row)) >= 0:
            rows.append(row)

    def mended(columns: Sequence[int]) -> int:
        parts = [part for row in rows for part in _parts(row, columns)]
        return sum(len(part) - 1 for part in parts if _is_complete(part))

    # What names a place has few values, so only such columns are tried in pairs.
    columns = [at for at, title in table.others().items() if _names_a_place(title)][:_MOST_COLUMNS]
    sizes = {at: sum(len(_parts(row, [at])) for row in rows) for at in columns}
    coarse = sorted((at for at in columns if sizes[at] > len(rows)), key=sizes.__getitem__)
    choices: list[Sequence[int]] = [*combinations(coarse, 1), *combinations(coarse[:8], 2)]
    chosen = max(choices, key=mended, default=())
    if 4 * mended(chosen) <= sum(map(len, rows)):
        return None
    split = (row for row in rows if not any(map(_clashes, _parts(row, chosen))))
    return next((_found(row, sorted(chosen), sure=False) for row in split), None)


def _names_a_place(title: str) -> bool:
    words = re.sub("(?<=[a-z])(?=[A-Z])", " ", title)  # as in StationName
    is_place = {"yard", "track"} & roles_in(words) or mentions("line", words)
    return bool(is_place or mentions("place", words)) and not mentions("elsewhere", words)


def _is_under(table: Table, row: list[ListEntry]) -> bool:
    return all(
        e.table is table or (e.table.header, e.table.start) == (table.header, table.start)
        for e in row
    )


def _values(row: list[ListEntry], column: int) -> list[str]:
    """Returns the column's value for each entry. A blank takes the value above it."""
    values, last = [], ""
    for entry in row:
        values.append(last := name_key(entry.at(column)) or last)
    return values


def _parts(row: list[ListEntry], columns: Sequence[int]) -> list[list[ListEntry]]:
    parts: dict[tuple[str, ...], list[ListEntry]] = {}
    for entry, *values in zip(row, *(_values(row, at) for at in columns), strict=True):
        parts.setdefault(tuple(values), []).append(entry)
    return list(parts.values())


def _runs(row: list[ListEntry], column: int) -> int:
    return sum(1 for _ in groupby(_values(row, column)))


def _clashes(row: list[ListEntry]) -> bool:
    positions = [entry.position for entry in row if entry.position]
    return len(set(positions)) < len(positions)


def _is_complete(row: list[ListEntry]) -> bool:
    """Whether its positions count up from about 1 with no gap."""
    numbers = {place[1] for entry in row if (place := parse_position(entry.position))}
    return len(numbers) == len(row) and min(numbers) <= 1 and max(numbers) - min(numbers) < len(row)


def _found(row: list[ListEntry], columns: list[int], sure: bool) -> SharedName:
    table = row[0].table
    own = table.columns["track"]
    values = Counter(" ".join(entry.at(at) for at in columns).strip() for entry in row)
    named = sorted([*columns, *own], key=lambda at: ("yard" not in roles_in(table.header[at]), at))
    return SharedName(
        row=min(part[0].row for part in _parts(row, columns)[1:]),
        track=row[0].track,
        titles=" and ".join(table.header[at] for at in columns),
        values=first_few(list(filter(None, values)), 3),
        join="+".join(map(table.name, named)),
        sure=sure,
    )
