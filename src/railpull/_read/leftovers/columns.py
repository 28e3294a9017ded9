"""Columns that have no role, but whose header or cells say that they should have one."""

import re
from collections.abc import Sequence
from itertools import pairwise

from railpull._model.messages import Message, Option
from railpull._read.tables.car_rows import Entry
from railpull._read.tables.headers import FLAGS, Table, Wanted
from railpull._read.tables.notices import Notices
from railpull._read.values.numbers import parse_quantity
from railpull._read.values.positions import parse_position
from railpull._read.values.yes_no import parse_flag
from railpull._read.vocabulary import means, mentions, role_name, roles_in, without_phrase

_SMALL_NUMBER = re.compile(r"\D{0,3}\d{1,4}\.?")
_FLAG = "the column {title} is not used. If it says yes or no, give {option}."
_QUANTITY = (
    "{title} is more than 1. Give each car a row of its own, or, if the column does not count "
    "cars, ignore it with {option}."
)
_ORDER = (
    "the column {title} is not used, but it numbers the cars of track {track} in another order. "
    "If it is the position, give {option}."
)
_WORD = '{title} says "{word}" of {cars}, but that is not used. '
_HELD = _WORD + "If such cars must stay, give {option}."
_DEPARTED = _WORD + "If such cars have gone, delete their rows."
_FIXED = (
    _WORD
    + "If such cars must not be moved, name them with {option}, or add a column called immovable."
)


def check_columns(
    header: int, tracks: Sequence[list[Entry]], wanted: Wanted, notices: Notices
) -> None:
    """`tracks` have their cars in the order in which the list counts them."""
    by_header: dict[tuple[object, ...], tuple[Table, list[list[Entry]]]] = {}
    for row in filter(None, tracks):
        tables = {id(entry.table): entry.table for entry in row}
        for table in tables.values():
            own = [entry for entry in row if entry.table is table]
            by_header.setdefault((table.start, *table.header), (table, []))[1].append(own)
    for table, rows in by_header.values():
        cars = [entry for row in rows for entry in row]
        _check_headers(header, table, cars, wanted, notices)
        for column in table.others() if "position" not in wanted.chosen else ():
            if not role_name(table.header[column]) and (track := _renumbered(rows, column)):
                option = Option("column", f"position={table.name(column)}")
                message = Message(_ORDER, title=table.header[column], track=track, option=option)
                notices.warn("column not used", header, message)


def _check_headers(
    header: int, table: Table, cars: list[Entry], wanted: Wanted, notices: Notices
) -> None:
    reasons = {at: table.header[at] for at in table.columns.get("reason", ())}
    for column, title in (table.others() | reasons).items():
        for flag in sorted(roles_in(title).intersection(FLAGS) - {*table.columns, *wanted.chosen}):
            option = Option("column", f"{flag}={title}")
            notices.warn("column not used", header, Message(_FLAG, title=title, option=option))
        if means("departed", title) and (
            gone := [e for e in cars if parse_flag(e.at(column)) is not False]
        ):
            message = Message(_DEPARTED, title=title, word=gone[0].at(column), cars=whom(gone))
            notices.warn("column not used", gone[0].row, message)
        counts_cars = role_name(title) == "quantity" and "car" not in table.columns
        for entry in cars if counts_cars and "quantity" not in wanted.chosen else ():
            if (parse_quantity(entry.at(column)) or 0) > 1:
                option = Option("column", "quantity=")
                notices.fault(entry.row, Message(_QUANTITY, title=title, option=option))


def _renumbered(rows: list[list[Entry]], column: int) -> str | None:
    """A track that the column puts in another order, if it plainly counts each track's cars."""
    disordered, counted, others, pairs = None, 0, 0, 0
    alone = sum(len(row) == 1 and row[0].at(column) == "1" for row in rows)
    for row in (row for row in rows if len(row) > 1):
        cells = [entry.at(column) for entry in row]
        places = [
            place for c in cells if _SMALL_NUMBER.fullmatch(c) and (place := parse_position(c))
        ]
        numbers = [number for _, number in places]
        if len(set(places)) < len(row) or len({prefix for prefix, _ in places}) > 1:
            others += 1
        elif _counts(sorted(numbers), placed=bool(row[0].position)):
            counted, pairs = counted + 1, pairs + len(row) - 1
            disordered = disordered or (row[0].track if numbers != sorted(numbers) else None)
        else:
            others += 1
        if others > 20 + counted:
            break
    return disordered if counted >= 3 * others and pairs + alone > 1 else None


def _counts(numbers: list[float], placed: bool) -> bool:
    """From about 1, perhaps with gaps. In even steps it may also run on from track to track."""
    steps = {after - before for before, after in pairwise(numbers)}
    if numbers[0] <= 2 and numbers[-1] <= 2 * len(numbers) + 2:
        return True
    if len(numbers) >= 8 and numbers[-1] <= 4 * len(numbers):  # chance would repeat one
        return True
    if steps in ({5}, {10}, {100}) and numbers[0] in steps:
        return True
    return not placed and steps in ({1}, {10}) and len(numbers) > 2


def check_words(meaning: str, cars: Sequence[Entry], notices: Notices) -> None:
    """Words for "held", "fixed" or "departed" beside cars that are not marked so."""
    for (title, word), found in _saying(meaning, cars).items():
        option = Option("hold-words", word) if meaning == "held" else Option("immovable")
        said = {"held": _HELD, "fixed": _FIXED, "departed": _DEPARTED}[meaning]
        message = Message(said, title=title, word=word, cars=whom(found), option=option)
        notices.warn("word not used", found[0].row, message)


def whom(cars: Sequence[Entry]) -> str:
    return cars[0].label + f" and {len(cars) - 1:,} more" * (len(cars) > 1)


def says(meaning: str, cell: str) -> bool:
    """Neither "hold released" nor "departed from Basel" does."""
    if meaning == "departed":
        return means(meaning, cell)
    rest = without_phrase(meaning, cell)
    return rest is not None and not mentions("lifted", rest)


def _saying(meaning: str, cars: Sequence[Entry]) -> dict[tuple[str, str], list[Entry]]:
    """The cars by the header and the words of each cell that has such a word."""
    found: dict[tuple[str, str], list[Entry]] = {}
    known: dict[str, bool] = {"": False}
    columns: dict[int, list[int]] = {}
    for entry in cars:
        table = entry.table
        if (own := columns.get(id(table))) is None:
            own = columns[id(table)] = table.free_columns()
        for column in own:
            if (word := entry.at(column)) not in known:
                known[word] = says(meaning, word)
            if known[word]:
                found.setdefault((table.header[column] or "a cell", word), []).append(entry)
    return found
