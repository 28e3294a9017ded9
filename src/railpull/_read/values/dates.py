"""Dates in their usual spellings. The order of day and month is decided for a whole column."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from railpull._model.messages import Message, Option
from railpull._read.vocabulary import vocabulary, word_key

DATE_ORDERS = ("day-first", "month-first")

_TIME = re.compile(r"(?:,? |T)\d{1,2}:\d\d.*")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[日.]?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?: ?[rг]?\.?)")
_WHOLE_DATE = re.compile(r"\d{4}[-/.年]\d\d?[-/.月]\d|\d[-/.]\d\d?[-/.]\d\d|\d\.\d\d\.$|\d月\d")
_WORD = re.compile(r"[^\W\d_]+")
_SERIAL = re.compile(r"([2-7]\d{4})(?:[.,]\d+)?")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


class ParsedDates(NamedTuple):
    """The dates that could be read, and why each other value could not."""

    read: dict[str, datetime.date]
    faults: dict[str, str]


def read_dates(values: Iterable[str], order: str | None) -> ParsedDates:
    bare = {v: _TIME.sub("", unicodedata.normalize("NFKC", v)) for v in set(values) if v}
    open_ = {value: found for value in bare if (found := _YEAR_LAST.fullmatch(bare[value]))}
    day_first = any(int(found[1]) > 12 >= int(found[3]) for found in open_.values())
    month_first = any(int(found[3]) > 12 >= int(found[1]) for found in open_.values())
    if order is None and day_first != month_first:
        order = DATE_ORDERS[month_first]
    elif order is None and not day_first and all(found[2] == "." for found in open_.values()):
        order = DATE_ORDERS[0]  # nobody writes the month first with dots

    dates = ParsedDates({}, {})
    for value, text in bare.items():
        if found := open_.get(value):
            if order is None and int(found[1]) != int(found[3]):
                dates.faults[value] = Message(
                    '"{value}" stands among dates that {verb} the order of day and month. '
                    "Give {day} or {month}.",
                    value=value,
                    verb="mix" if day_first else "do not show",
                    day=Option("date-order", "day-first"),
                    month=Option("date-order", "month-first"),
                )
                continue
            day, month = (found[3], found[1]) if order == "month-first" else (found[1], found[3])
            date = _date(found[4], month, day)
        else:
            date = _unambiguous(text)
        if date:
            dates.read[value] = date
        else:
            dates.faults[value] = f'"{value}" is not a date. Write it like 2026-01-31.'
    return dates


def looks_like_date(text: str) -> bool:
    """Whether the text is a date, perhaps without its year as in "2 Mar"."""
    if _WHOLE_DATE.search(text):
        return True
    words, months = _WORD.findall(text), vocabulary().months
    named = len(words) == 1 and any(month.startswith(word_key(words[0])) for month in months)
    return named and len(words[0]) > 2 and any(map(str.isdigit, text))


def _unambiguous(text: str) -> datetime.date | None:
    if found := _YEAR_FIRST.fullmatch(text):
        return _date(*filter(None, found.groups()))
    if found := _SERIAL.fullmatch(text):
        return _SPREADSHEET_EPOCH + datetime.timedelta(int(found[1]))
    words = [word_key(word) for word in re.findall(r"[^\W\d_]{3,}", text)]
    known = vocabulary().months.items()
    months = [{at for name, at in known if name.startswith(word)} for word in words]
    month = next((alike for alike in reversed(months) if alike), set())  # a weekday may come first
    numbers = re.findall(r"\d+", text)
    if len(month) != 1 or len(numbers) != 2:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _date(year, str(*month), day)


def _date(year: str, month: str, day: str) -> datetime.date | None:
    try:
        full = int(year) + (0 if len(year) > 2 else 2000 if int(year) < 70 else 1900)
        return datetime.date(full, int(month), int(day)) if 1900 < full < 2200 else None
    except (ValueError, OverflowError):
        return None
