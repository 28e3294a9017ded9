"""Warns of unused columns and words that seem to give a position, a quantity or a hold."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from railpull._model.messages import Message, Option
from railpull._read.tables.car_rows import ListEntry
from railpull._read.tables.headers import FLAGS, Table, WantedColumns
from railpull._read.tables.lineup import Lineup
from railpull._read.tables.notices import Notices
from railpull._read.values.numbers import parse_quantity
from railpull._read.values.positions import parse_position
from railpull._read.vocabulary import (
    means,
    mentions,
    parse_flag,
    role_name,
    role_of,
    roles_in,
    without_phrase,
)

_SMALL_NUMBER = re.compile(r"\D{0,3}\d{1,4}\.?")
_UNUSED_FLAG = "the column {title} is not used. If it says yes or no, give {option}."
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
_AFTER_A_NAME = re.compile(r"[(（,;:]|\s[-–—]\s")
_FREE = '{title} says "{word}" of {cars}, but that is read as free. '
_REMEDY = "If such cars must stay, give {option}."
_TRACK = '"{words}" is said of track {track}, but it is read as open. If it is not, give {option}.'


def check_columns(
    header: int, tracks: Sequence[list[ListEntry]], wanted: WantedColumns, notices: Notices
) -> None:
    """`tracks` have their cars in the order in which the list counts them."""
    by_header: dict[tuple[object, ...], tuple[Table, list[list[ListEntry]]]] = {}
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
    header: int, table: Table, cars: list[ListEntry], wanted: WantedColumns, notices: Notices
) -> None:
    reasons = {at: table.header[at] for at in table.columns.get("reason", ())}
    for column, title in (table.others() | reasons).items():
        for flag in sorted(roles_in(title).intersection(FLAGS) - {*table.columns, *wanted.chosen}):
            option = Option("column", f"{flag}={title}")
            notices.warn(
                "column not used", header, Message(_UNUSED_FLAG, title=title, option=option)
            )
        if means("departed", title) and (
            gone := [e for e in cars if parse_flag(e.at(column)) is not False]
        ):
            message = Message(
                _DEPARTED, title=title, word=gone[0].at(column), cars=first_and_count(gone)
            )
            notices.warn("column not used", gone[0].row, message)
        if role_name(title, "status") == "released" and wanted.chosen.get("hold") != "":
            _check_released(table, column, cars, notices)
        counts_cars = role_name(title) == "quantity" and "car" not in table.columns
        for entry in cars if counts_cars and "quantity" not in wanted.chosen else ():
            if (parse_quantity(entry.at(column)) or 0) > 1:
                option = Option("column", "quantity=")
                notices.fault(entry.row, Message(_QUANTITY, title=title, option=option))


def _check_released(table: Table, column: int, cars: list[ListEntry], notices: Notices) -> None:
    kept = [entry for entry in cars if means("no", entry.at(column))]
    if kept := [entry for entry in kept if not any(map(parse_flag, entry.flags("hold")))]:
        holds = "+".join(map(table.name, (*table.columns.get("hold", ()), column)))
        title, word, option = (
            table.header[column],
            kept[0].at(column),
            Option("column", f"hold={holds}"),
        )
        message = Message(_HELD, title=title, word=word, cars=first_and_count(kept), option=option)
        notices.warn("column not used", kept[0].row, message)


def _renumbered(rows: list[list[ListEntry]], column: int) -> str | None:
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
    """Whether the numbers count cars: from about 1 with a few gaps, or in even steps."""
    steps = {after - before for before, after in pairwise(numbers)}
    if numbers[0] <= 2 and numbers[-1] <= 2 * len(numbers) + 2:
        return True
    if len(numbers) >= 8 and numbers[-1] <= 4 * len(numbers):  # chance would repeat one
        return True
    if steps in ({5}, {10}, {100}) and numbers[0] in steps:
        return True
    return not placed and steps in ({1}, {10}) and len(numbers) > 2


def check_words(meaning: str, cars: Sequence[ListEntry], notices: Notices) -> None:
    """Warns of words for "held", "fixed" or "departed" beside cars that are not marked so."""
    for (title, word), found in _saying(meaning, cars).items():
        option = Option("hold-words", word) if meaning == "held" else Option("immovable")
        said = {"held": _HELD, "fixed": _FIXED, "departed": _DEPARTED}[meaning]
        message = Message(said, title=title, word=word, cars=first_and_count(found), option=option)
        notices.warn("word not used", found[0].row, message)


def first_and_count(cars: Sequence[ListEntry]) -> str:
    return cars[0].label + (f" and {len(cars) - 1:,} more" if len(cars) > 1 else "")


def says(meaning: str, cell: str) -> bool:
    """Whether the cell has that meaning. "Hold released" and "departed from Basel" do not."""
    if meaning == "departed":
        return means(meaning, cell)
    rest = without_phrase(meaning, cell)
    return rest is not None and not mentions("lifted", rest)


def _saying(meaning: str, cars: Sequence[ListEntry]) -> dict[tuple[str, str], list[ListEntry]]:
    """The cars by the header and the words of each cell that has such a word."""
    found: dict[tuple[str, str], list[ListEntry]] = {}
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


def check_hold_cells(free: Sequence[ListEntry], notices: Notices) -> None:
    """Warns of cells under a header about holds, where the car is still read as free."""
    columns: dict[int, list[int]] = {}
    found: dict[tuple[str, str], list[ListEntry]] = {}
    for entry in free:
        if (own := columns.get(id(entry.table))) is None:
            own = columns[id(entry.table)] = list(_about_holds(entry.table))
        for column in own:
            if word := entry.at(column):
                found.setdefault((entry.table.header[column], word), []).append(entry)
    for (title, word), cars in found.items():
        is_yes = parse_flag(word)
        # A status that the user has made the hold column has words for free cars too.
        if is_yes is False or not (_names_holds(title) or says("held", word)):
            continue
        option = Option("column", f"hold={title}") if is_yes else Option("hold-words", word)
        message = Message(
            _FREE + _REMEDY, title=title, word=word, cars=first_and_count(cars), option=option
        )
        notices.warn("word not used", cars[0].row, message)


def _about_holds(table: Table) -> Iterable[int]:
    """Returns the columns that speak of holds. If there is a hold column, it alone counts."""
    if "hold" in table.columns:
        return table.columns["hold"]
    return (
        column
        for column in table.free_columns()
        if _names_holds(title := table.header[column]) and "hold" not in roles_in(title)
    )  # of a header with the very word, `check_columns` speaks


def _names_holds(title: str) -> bool:
    """Whether the header is about holds, as "Held" and "Sperrgrund" are."""
    return role_name(title) == "hold" or role_of(title) == ("reason", 0) or says("held", title)


def check_held_tracks(lineup: Lineup, beside: Mapping[str, str], notices: Notices) -> None:
    """Warns of a word like "closed" after an open track's name, or `beside` it in its heading."""
    for track, cars in lineup.cars.items():
        for words in _said_of(track, beside) if cars and track not in lineup.closed else ():
            if says("held", words) or "closed" in roles_in(words):
                option = Option("close", track)
                message = Message(_TRACK, words=words, track=track, option=option)
                notices.warn("word not used", cars[0].row, message)


def _said_of(track: str, beside: Mapping[str, str]) -> Iterator[str]:
    yield from (words.strip(" )）") for words in _AFTER_A_NAME.split(track)[1:])
    yield beside.get(track, "")
