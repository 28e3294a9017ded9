"""Gives the columns of an order their roles, and says which of them were not used."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from railpull._model.messages import Message, Option
from railpull._model.names import car_key, first_few, name_key, suggestion
from railpull._model.order import OrderLine
from railpull._model.rules import COLLECT_TRACK
from railpull._model.yard import Notice, Yard, places
from railpull._read.cells.grid import Row
from railpull._read.columns import own_headers
from railpull._read.tables.car_rows import car_number, cell_at
from railpull._read.tables.headers import YARD_ROLES, Table, WantedColumns, tables_of
from railpull._read.tables.notices import Notices
from railpull._read.vocabulary import mentions, role_name, roles_in, word_key

_ROLES = ("type", "quantity", "car", "take", "to", "rank")
_USED = (
    ": the cars are chosen by {titles} too, as in the yard list. "
    "To leave a column out, give {option}."
)
_NO_DESTINATION = (
    'the column {title} is not used, so "{value}" is no destination. If it says where the cars '
    "go, call it to, or give {to}."
)
_NO_RANK = (
    "the column {title} is not used. If it says in which order the cars are to stand, call it "
    "rank, or give {rank}."
)
_NO_CONDITION = (
    'the column {title} is not used, so "{value}" asks nothing. To choose cars by it, give it the '
    "header of a column of the yard list."
)
_NO_OWN_COLUMN = (
    'the column {title} is not used, so "{value}" asks nothing. To choose cars by it, give {where}.'
)
_NO_HEADER = '"{value}" is not used. If the cars go there, add the headers {headers} and to.'
_BLANK_DESTINATION = (
    "the destination is blank, so these cars may leave the yard. If they go to {above} too, write "
    'that on each row. If they are to leave, write where to, or "{collect}".'
)
_TRACK_AS_TITLE = (
    '"{track}" is read as a title, so the cars leave the yard. If they go to that track, name it '
    "on each row, under the header to."
)
_NO_OWN_HEADER = (
    '"{value}" is not used. To choose cars by it, add the headers type, quantity and {title}.'
)
_OR_IGNORE = " If it does not matter, give {ignore}."


class OrderColumns:
    """`chosen` are the user's headers by role, and `ignored` the headers that ask nothing.

    A column that has the header of one of the yard list's own columns gets the role "where".
    """

    def __init__(
        self, chosen: Mapping[str, str], ignored: Sequence[str], yard: Yard | None
    ) -> None:
        self._chosen, self._yard = chosen, yard
        self._ignored = {word_key(header): header for header in ignored}
        own = own_headers(yard) if yard else ()
        self._own = {word_key(h): h for h in own if role_name(h) not in ("position", "remark")}
        self._tracks = {name_key(track.name) for track in yard.all_tracks} if yard else set()
        self._titles: dict[str, str] = {}  # of the order, by their keys
        self._used: dict[str, None] = {}
        self._unused: dict[str, tuple[int, Message]] = {}  # the first row of each, and what to say
        self._rows: list[tuple[int, OrderLine]] = []  # those under a header
        self._track_title: tuple[int, str] | None = None

    def header(self, row: Row) -> list[Table]:
        """Returns the tables under a row, if it is a header."""
        for required in (("type", "quantity"), ("car",), ("quantity",)):
            for chosen in self._choices():
                wanted = WantedColumns(_ROLES, required, chosen, context="order")
                tables = list(map(self._completed, tables_of(row, wanted)))
                if tables and (required != ("quantity",) or "where" in tables[0].columns):
                    self._titles |= {word_key(title): title for title in tables[0].header}
                    return tables
        return []

    def _choices(self) -> Iterator[dict[str, str]]:
        """Yields ever fewer of the chosen headers, since some may be meant for the yard list."""
        chosen = self._chosen
        extra = {role: chosen[role] for role in ("to", "rank") if role in chosen}
        for roles in (("type", "quantity", "car"), ("quantity",), ()) if chosen else ((),):
            own = {role: chosen[role] for role in roles if chosen.get(role)}
            yield from (own | extra, own) if extra else (own,)

    def _completed(self, table: Table) -> Table:
        columns = table.columns
        for role in ("take", "to", "rank"):
            if role in columns and word_key(table.title(role)) in self._ignored:
                del columns[role]
        # The French "rang" may also count the lines, or say where a car stands now.
        is_vague = "rank" in columns and role_name(table.title("rank")) == "position"
        if is_vague and "rank" not in self._chosen and not _may_rank(table):
            del columns["rank"]
        keys = self._own.keys() - self._ignored.keys()
        if where := tuple(at for at, title in table.others().items() if word_key(title) in keys):
            columns["where"] = where
        return table

    def list_header(self, title: str) -> str:
        """Returns the header of a condition's column, as the yard list spells it."""
        return self._own[word_key(title)]

    def see_row(self, number: int, row: Row, table: Table, line: OrderLine | None) -> None:
        """Notes the columns that the row's line made use of, and the cells that it did not."""
        if line:
            self._rows.append((number, line))
            self._used |= dict.fromkeys(condition.column for condition in line.where)
        for column, title in table.others().items():
            cell = cell_at(row, column)
            is_new = cell and title not in self._unused and word_key(title) not in self._ignored
            if is_new and (said := self._doubt(title, cell, row, table, line)):
                options = {role: Option("column", f"{role}={title}") for role in ("to", "rank")}
                options["where"] = Option("where", f"{role_name(title)}={cell}")
                ignore = Option("ignore-column", title)
                message = Message(
                    said + _OR_IGNORE, title=title, value=cell, ignore=ignore, **options
                )
                if said is _NO_CONDITION:
                    message += suggestion(title, self._own.values())
                self._unused[title] = number, message

    def _doubt(
        self, title: str, cell: str, row: Row, table: Table, line: OrderLine | None
    ) -> str | None:
        """Returns what to say of an unused cell, unless it cannot change the plan."""
        role = role_name(title)
        if self._chosen.get(role_name(title, "order")) == "":
            return None  # the user has switched it off
        if "to" not in table.columns and self._leads_away(title, cell, car_number(row, table)):
            return _NO_DESTINATION
        if role == "remark" or not line:
            return None
        if role == "position" and line.to and _may_rank(table):
            return _NO_RANK
        if line.car and role in YARD_ROLES:
            return None  # the row was copied from the yard list
        may_count = role == "position" or mentions("name", title)
        if may_count and cell.rstrip(".") == str(len(self._rows)):
            return None
        if line.car:
            return "the column {title} is not used."
        return _NO_OWN_COLUMN if role in ("length", "since") else _NO_CONDITION

    def _leads_away(self, title: str, cell: str, car: str) -> bool:
        roles = roles_in(title)
        if car and "track" in roles and not self._yard:
            return False  # it may say where the car stands now
        if "since" in roles or not any(map(str.isalnum, cell)) or self._stands_on(car, cell):
            return False
        named = "track" in roles or ("to" in roles and len(title.split()) < 3)
        return named or mentions("workplace", title) or _is_workplace(cell)

    def see_remarks(self, number: int, cells: Sequence[str], car: str = "") -> None:
        """Notes the spare cells of a row under no header, if they name a track or a car's value."""
        for cell in cells:
            if self._stands_on(car, cell):
                continue
            if name_key(cell) in self._tracks or _is_workplace(cell):
                said = Message(_NO_HEADER, value=cell, headers="car" if car else "type, quantity")
                self._unused.setdefault("", (number, said))
            elif not car and (title := self._own_values.get(name_key(cell))):
                self._unused.setdefault(
                    title, (number, Message(_NO_OWN_HEADER, value=cell, title=title))
                )

    def see_title(self, number: int, cells: Sequence[str]) -> None:
        """Notes a row above the header that only names a track of the yard."""
        if len(cells) == 1 and name_key(track := cells[0].rstrip(": ")) in self._tracks:
            self._track_title = number, track

    def _lost_destination(self) -> tuple[int, Message] | None:
        """Finds cars that would leave, though a title or a row above seems to name their track."""
        lines = [line for _, line in self._rows]
        named = [name_key(line.to) for line in lines if line.to]
        if self._track_title and not named:
            number, track = self._track_title
            is_source = all(self._stands_on(line.car, track) for line in lines)
            return None if is_source else (number, Message(_TRACK_AS_TITLE, track=track))
        if lines and lines[0].to and len(set(named)) == len(named):
            for (_, above), (number, line) in pairwise(self._rows):
                if not line.to and name_key(above.to) in self._tracks:
                    said = Message(_BLANK_DESTINATION, above=above.to, collect=COLLECT_TRACK)
                    return number, said
        return None

    def _stands_on(self, car: str, track: str) -> bool:
        """Whether the track is where a named car stands. An unknown car is refused later."""
        key = name_key(track)
        return bool(car) and key in self._tracks and self._track_of.get(car_key(car), key) == key

    @cached_property
    def _track_of(self) -> dict[str, str]:
        cars = places(self._yard.all_tracks if self._yard else ())
        return {car_key(track.label(at)): name_key(track.name) for track, at, _ in cars}

    @cached_property
    def _own_values(self) -> dict[str, str]:
        cars = self._yard.cars if self._yard else ()
        return {
            name_key(cell): title
            for title, cell in sorted({pair for car in cars for pair in car.other})
        }

    def report(self, notices: Notices) -> None:
        place = notices.grid.place
        if used := list(self._used):
            said = Message(
                _USED, titles=first_few(used, 12), option=Option("ignore-column", used[0])
            )
            notices.warnings.append(Notice("columns used", place + said))
        for number, message in self._unused.values():
            notices.warn("column not used", number, message)
        if lost := self._lost_destination():
            notices.warn("no destination", *lost)
        for header in (h for key, h in self._ignored.items() if key not in self._titles):
            said = Message(": {option} matches no column.", option=Option("ignore-column", header))
            near = suggestion(header, self._titles.values())
            notices.warnings.append(Notice("idle word", place + said + near))


def _may_rank(table: Table) -> bool:
    """Whether the order says where cars go, and not where they stand."""
    return "to" in table.columns and "track" not in map(role_name, table.header)


def _is_workplace(cell: str) -> bool:
    return len(cell.split()) <= 3 and mentions("workplace", cell)
