"""Signs that a car or a track must stay, where the reading leaves it free."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from railpull._model.messages import Message, Option
from railpull._read.leftovers.columns import says, whom
from railpull._read.tables.car_rows import Entry
from railpull._read.tables.headers import Table
from railpull._read.tables.lineup import Lineup
from railpull._read.tables.notices import Notices
from railpull._read.values.yes_no import parse_flag
from railpull._read.vocabulary import role_name, role_of, roles_in

_AFTER_A_NAME = re.compile(r"[(（,;:]|\s[-–—]\s")
_FREE = '{title} says "{word}" of {cars}, but that is read as free. '
_REMEDY = "If such cars must stay, give {option}."
_TRACK = '"{words}" is said of track {track}, but it is read as open. If it is not, give {option}.'


def check_hold_cells(free: Sequence[Entry], notices: Notices) -> None:
    """Cells under a header that speaks of holding, which no setting has turned into a hold."""
    columns: dict[int, list[int]] = {}
    found: dict[tuple[str, str], list[Entry]] = {}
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
        message = Message(_FREE + _REMEDY, title=title, word=word, cars=whom(cars), option=option)
        notices.warn("word not used", cars[0].row, message)


def _about_holds(table: Table) -> Iterable[int]:
    """Beside a hold column, a reason or a date may be left from a hold that was lifted."""
    if "hold" in table.columns:
        return table.columns["hold"]
    return (
        column
        for column in table.free_columns()
        if _names_holds(title := table.header[column]) and "hold" not in roles_in(title)
    )  # of a header with the very word, `check_columns` speaks


def _names_holds(title: str) -> bool:
    """The reasons of the first tier are those for a hold, such as Sperrgrund."""
    return role_name(title) == "hold" or role_of(title) == ("reason", 0) or says("held", title)


def check_held_tracks(lineup: Lineup, beside: Mapping[str, str], notices: Notices) -> None:
    """`beside` has the other cells of each heading. A track may well be called Hold 1."""
    for track, cars in lineup.cars.items():
        for words in _said_of(track, beside) if cars and track not in lineup.closed else ():
            if says("held", words) or "closed" in roles_in(words):
                option = Option("close", track)
                message = Message(_TRACK, words=words, track=track, option=option)
                notices.warn("word not used", cars[0].row, message)


def _said_of(track: str, beside: Mapping[str, str]) -> Iterator[str]:
    yield from (words.strip(" )）") for words in _AFTER_A_NAME.split(track)[1:])
    yield beside.get(track, "")
