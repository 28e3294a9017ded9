"""Finds a header row, and gives its columns their roles."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option, joined
from railpull._model.names import first_few, name_key, suggestion
from railpull._model.yard import CAR_FIELDS
from railpull._read.cells.grid import Grid, Row, text
from railpull._read.vocabulary import header_key, role_of, word_key

FLAGS = tuple(field.column for field in CAR_FIELDS if field.kind is bool)
NOTES = ("reason", "remark")  # free text, of which a list may have several columns
YARD_ROLES = ("track", "position", *(field.column for field in CAR_FIELDS))
ROLES = (*YARD_ROLES, "quantity", "to", "rank")

HEADER_ROWS = 300  # rows in which a header is looked for
_WIDEST = 2_000
_OCCURRENCE = re.compile(r"(.+?) ?#([1-9]\d{0,3})")
COLUMN_NUMBER = re.compile(r"#([1-9]\d{0,2})")
_COUNTER = re.compile(r"(?<=\D)[._]?\d{1,2}$")


class Table(NamedTuple):
    """The columns from `start` up to `stop` under one header. A row may hold several tables."""

    header: list[str]  # the whole row
    start: int
    stop: int
    columns: dict[str, tuple[int, ...]]
    clashes: dict[str, tuple[int, ...]]  # roles that several columns claim equally

    def title(self, role: str) -> str:
        return "+".join(filter(None, [self.header[column] for column in self.columns[role]]))

    def name(self, column: int) -> str:
        """Returns the header of a column, numbered as in Track#2 if it stands twice."""
        alike = _named(self, self.header[column])
        return self.header[column] + (f"#{alike.index(column) + 1}" if len(alike) > 1 else "")

    def others(self) -> dict[int, str]:
        """The headers that have no role, by column."""
        used = {column for columns in self.columns.values() for column in columns}
        return {
            at: self.header[at]
            for at in range(self.start, self.stop)
            if at not in used and self.header[at]
        }

    def free_columns(self) -> list[int]:
        """Returns the columns that may hold any words: remarks, and those with no role."""
        taken = {
            at for role, columns in self.columns.items() if role not in NOTES for at in columns
        }
        return [at for at in range(self.start, self.stop) if at not in taken]

    def untitled(self, row: Row) -> Row:
        """The cells of a row that stand under no header."""
        number = self.columns.get("car", ())
        return [
            c for at, c in enumerate(row) if not (any(self.header[at : at + 1]) or at in number)
        ]

    def clash(self, role: str) -> str:
        names = [self.header[column] for column in self.clashes[role]]
        return Message(
            "the columns {names} could each be the {role}. Choose one, as in {option}.",
            names=" and ".join(names),
            role=role,
            option=Option("column", f"{role}={self.name(self.clashes[role][0])}"),
        )


class WantedColumns(NamedTuple):
    """The roles to look for, those that make a row a header, and the user's own choices.

    With `track_first`, a layout has put the track in a column before the file's own. The
    `context` names further headers that count, such as those of an order.
    """

    roles: Sequence[str]
    required: Sequence[str]
    chosen: Mapping[str, str] = {}
    track_first: bool = False
    context: str = ""

    def words(self) -> list[str]:
        return [word for name in self.chosen.values() for word in (name, *name.split("+"))]


class NoHeader(InputError):
    """No row is a header. `found` scores the nearest, so that the best sheet is reported."""

    found = 0
    nearest: tuple[int, Table] | None = None  # the row most like a header


def parse_columns(columns: Mapping[str, str] | Iterable[str] | None) -> dict[str, str]:
    """Headers by role, from a mapping or from ROLE=HEADER."""
    if isinstance(columns, Mapping):
        columns = [f"{role}={header or ''}" for role, header in columns.items()]
    chosen = {}
    for entry in [columns] if isinstance(columns, str) else columns or ():
        role, equals, header = entry.partition("=")
        role = role.strip().lower()
        if not equals or role not in ROLES:
            said = "{option}: write ROLE=HEADER, where ROLE is one of {roles}."
            message = Message(said, option=Option("column", entry), roles=", ".join(ROLES))
            raise InputError(message + suggestion(role, ROLES) if equals else message)
        if not header.strip() and role in ("track", "type"):
            said = "{option}: name the header of the {role} column."
            raise InputError(Message(said, option=Option("column", entry), role=role))
        chosen[role] = header.strip()
    return chosen


def find_header(grid: Grid, wanted: WantedColumns) -> tuple[int, list[Table]]:
    """The number of the first row that is a header, and its tables."""
    nearest: tuple[int, int, Table] | None = None
    seen = 0
    for number, row in grid.rows():
        if tables := tables_of(row, wanted):
            return number, tables
        header = _header(row)
        if any(header):
            table, seen = _table(header, 0, len(header), wanted), seen + 1
            found = 100 * len(table.columns) + min(sum(map(bool, header)), 99)
            if nearest is None or found > nearest[0]:
                nearest = found, number, table
        if seen >= HEADER_ROWS or grid.kind != "sheet":
            break
    if nearest is None:
        raise NoHeader(grid.place + " is empty. Export or save the list again.")
    found, number, table = nearest
    names = [name[:40] for name in dict.fromkeys(filter(None, table.header))]
    faults = dict.fromkeys(_lack(role, table, wanted, grid) for role in _missing(table, wanted))
    where = f"Row {number} has" if grid.kind == "sheet" else "The records have"
    lines = [grid.place + ": " + fault for fault in faults]
    error = NoHeader(joined("\n", [*lines, f"{where}: {first_few(names, 20)}."]))
    error.found, error.nearest = found, (number, table)
    raise error


def columns_present(grids: Iterable[Grid], chosen: Mapping[str, str]) -> dict[str, str]:
    """Returns the choices whose header stands near the top of a grid, and those that need none."""
    present = {role for role, name in chosen.items() if not name or COLUMN_NUMBER.match(name)}
    for grid in grids:
        top = [_header(row) for _, row in islice(grid.rows(), HEADER_ROWS)]
        two_rows = [list(map(" ".join, zip_longest(*two, fillvalue=""))) for two in pairwise(top)]
        for header in (*top, *two_rows):
            table = Table(header, 0, len(header), {}, {})
            for role in chosen.keys() - present:
                _assign_chosen(table, role, chosen[role])
            present.update(table.columns)
    return {role: name for role, name in chosen.items() if role in present}


def _lack(role: str, table: Table, wanted: WantedColumns, grid: Grid) -> str:
    """Says that no column has this role, with a remedy that can work on this table."""
    if role in wanted.chosen:
        name = wanted.chosen[role]
        said = "no column is called {name}, as {option} says."
        message = Message(said, name=name, option=Option("column", f"{role}={name}"))
        return message + suggestion(name, filter(None, table.header))
    if not table.columns and grid.kind == "sheet":
        headers, numbers = (
            joined(" and ", [Message("{o}", o=Option("column", given)) for given in choices])
            for choices in (
                [f"{role}=HEADER" for role in wanted.required],
                [f"{role}=#{at}" for at, role in enumerate(wanted.required, 1)],
            )
        )
        said = "no known header was found. Name the columns with {headers}. "
        said += "If the list has no header, give their numbers, as in {numbers}."
        return Message(said, headers=headers, numbers=numbers)
    remedy = "Name it with {option}."
    if not table.others():
        remedy = "Add one, and call it {role} or name it with {option}."
    if role == "track" and grid.kind == "sheet":
        remedy += ' Or write a heading such as "Track 1" above the cars of each track.'
    option = Option("column", f"{role}=HEADER")
    return Message("no {role} column was found. " + remedy, role=role, option=option)


def tables_of(row: Row, wanted: WantedColumns) -> list[Table]:
    """The tables that stand side by side under this row, or none if it is no header."""
    header = _header(row)
    whole = _table(header, 0, len(header), wanted)
    if _missing(whole, wanted):
        return []
    if (bare := _without_counters(whole, wanted)) != header:
        return tables_of(bare, wanted)
    count = min(map(len, whole.clashes.values()), default=1)
    keys = list(map(word_key, header))
    repeats = Counter(keys)
    first = next((key for key in keys if key and repeats[key] == count), None)
    starts = [at for at, key in enumerate(keys) if key == first]
    starts = [_after_gap(keys, *ends) for ends in pairwise(starts)]
    tables = [_table(header, *ends, wanted) for ends in pairwise([0, *starts, len(header)])]
    return [whole] if any(_missing(table, wanted) for table in tables) else tables


def _without_counters(table: Table, wanted: WantedColumns) -> list[str]:
    """Undoes what spreadsheets and data frames do to a repeated header, as in type2 or type.1."""
    bare = [_COUNTER.sub("", title) for title in table.header]
    bare = [b if b in table.header else title for b, title in zip(bare, table.header, strict=True)]
    repeated = all(bare.count(table.header[table.columns[r][0]]) > 1 for r in wanted.required)
    return bare if repeated else table.header


def _after_gap(keys: list[str], before: int, start: int) -> int:
    """Returns where a table begins: after an empty column, if the headers that follow are new."""
    gap = max((at for at in range(before, start) if not keys[at]), default=start)
    own = keys[gap + 1 : start]
    return gap + 1 if own and all(keys.count(key) == 1 for key in own) else start


def _header(row: Row) -> list[str]:
    header = [text(cell) for cell in row[:_WIDEST]]
    while header and not header[-1]:
        header.pop()
    return header


def _missing(table: Table, wanted: WantedColumns) -> list[str]:
    named = [role for role in wanted.roles if wanted.chosen.get(role)]
    return [role for role in dict.fromkeys([*wanted.required, *named]) if role not in table.columns]


def _table(header: list[str], start: int, stop: int, wanted: WantedColumns) -> Table:
    table = Table(header, start, stop, {}, {})
    if wanted.track_first:
        table.columns["track"] = (0,)
    for role in wanted.roles:
        if name := wanted.chosen.get(role):
            _assign_chosen(table, role, name)
    claims = _claims(table, wanted.context)
    for role in wanted.roles:
        if role in claims and role not in wanted.chosen and role not in table.columns:
            best = tuple(column for tier, column in claims[role] if tier == min(claims[role])[0])
            table.columns[role] = best if role in (*FLAGS, *NOTES) else best[:1]
            if table.columns[role] != best:
                table.clashes[role] = best
            if role == "car" and "mark" in claims:
                table.columns["mark"] = (min(claims["mark"])[1],)
    return table


def _assign_chosen(table: Table, role: str, name: str) -> None:
    """Gives the role to the column that the user has named, or to several, as in Yard+Line."""
    parts = [_named(table, name)]
    if not parts[0] or ("+" in name and "+" not in table.header[parts[0][0]]):
        parts = [_named(table, part) for part in name.split("+")]
    if all(parts):
        table.columns[role] = tuple(found[0] for found in parts)
        table.clashes.update((role, found) for found in parts if len(found) > 1)


def _claims(table: Table, context: str) -> dict[str, list[tuple[int, int]]]:
    """Returns, by role, the tier and the column of each unused header that stands for it."""
    claims: dict[str, list[tuple[int, int]]] = {}
    for column, title in table.others().items():
        if found := role_of(title, context):
            claims.setdefault(found[0], []).append((found[1], column))
    return claims


def _named(table: Table, name: str) -> tuple[int, ...]:
    """The columns with this header: spelt just so if there are any, or else more loosely."""
    counted = _OCCURRENCE.fullmatch(name)
    loosely = () if counted or COLUMN_NUMBER.fullmatch(name) else (word_key, header_key)
    for key in (name_key, *loosely):
        if sought := key(name):
            here = range(table.start, table.stop)
            if found := tuple(column for column in here if key(table.header[column]) == sought):
                return found
    return _named(table, counted[1])[int(counted[2]) - 1 :][:1] if counted else ()
