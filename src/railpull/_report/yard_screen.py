"""A yard on the terminal: how it was read, its picture, its room, and how long its cars wait."""

import statistics
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from railpull._model.names import counted, format_number
from railpull._model.rules import Rules, days_waited, is_overdue, today
from railpull._model.yard import TRACK_FIELDS, Place, Track, Yard, places
from railpull._read.columns import cell_text, printed_columns, shown_cell
from railpull._report import sentences
from railpull._report.text import BLANK, Screen, TextTable, facts, line
from railpull._report.text_picture import draw_yard

_LONGEST_WAITERS = 10


class Waiter(NamedTuple):
    id: str
    type: str
    track: str
    position: int
    days: int
    overdue: bool
    held: bool
    closed: bool


class TypeWaiting(NamedTuple):
    """How long the dated cars of one type have waited."""

    type: str
    cars: int
    median_days: float
    longest_days: int
    overdue: int


class Fill(NamedTuple):
    """`percent` is of the tighter limit, and None if none can be measured."""

    track: str
    closed: bool
    cars: int
    capacity: int | None
    cars_length: float | None
    length: float | None
    percent: int | None


def waiters(yard: Yard, rules: Rules) -> list[Waiter]:
    """Returns the dated cars, the longest waiter first. Only cars in storage can be overdue."""
    found = [
        Waiter(
            car.id,
            car.type,
            track.name,
            at,
            days,
            track.storage and is_overdue(car, rules),
            car.hold,
            closed,
        )
        for closed, tracks in ((False, yard.tracks), (True, yard.closed))
        for track, at, car in places(tracks)
        if (days := days_waited(car, rules)) is not None
    ]
    return sorted(found, key=lambda waiter: -waiter.days)


def longest_waiters(cars: list[Waiter]) -> list[Waiter]:
    return cars[:_LONGEST_WAITERS]


def waiting_by_type(cars: list[Waiter]) -> list[TypeWaiting]:
    """The type with the longest waiter comes first."""
    alike: dict[str, list[Waiter]] = {}
    for car in cars:
        alike.setdefault(car.type, []).append(car)
    return [
        TypeWaiting(
            kind,
            len(own),
            statistics.median(car.days for car in own),
            max(car.days for car in own),
            sum(car.overdue for car in own),
        )
        for kind, own in alike.items()
    ]


def track_fills(yard: Yard) -> list[Fill]:
    open_ = [_fill(track, closed=False) for track in yard.tracks]
    return open_ + [_fill(track, closed=True) for track in yard.closed]


def stock_document(yard: Yard, rules: Rules) -> dict[str, Any]:
    cars = waiters(yard, rules)
    waiting = {
        "today": today(rules).isoformat(),
        "max_wait": rules.max_wait,
        "overdue": sum(car.overdue for car in cars),
        "by_type": [kind._asdict() for kind in waiting_by_type(cars)],
        "longest": [car._asdict() for car in longest_waiters(cars)],
    }
    return {"waiting": waiting, "fill": [fill._asdict() for fill in track_fills(yard)]}


def _fill(track: Track, *, closed: bool) -> Fill:
    lengths = [car.length or 0 for car in track.cars]
    used = round(sum(lengths), 2) if all(lengths) else None
    shares = [
        taken / limit if limit else 1
        for taken, limit in ((len(track.cars), track.capacity), (used, track.length))
        if taken is not None and limit is not None
    ]
    percent = round(100 * max(shares)) if shares else None
    return Fill(track.name, closed, len(track.cars), track.capacity, used, track.length, percent)


_EMPTY_SLOTS = 3  # that are listed. A form has hundreds, and none holds a car.
_BAR = 20  # letters, for a full track


def yard_screen(yard: Yard, rules: Rules, columns: int) -> Screen:
    yield from (*facts(sentences.reading_facts(yard), columns), BLANK)
    yield from draw_yard(yard, columns)
    if yard.reading and (left_out := yard.reading.left_out):
        empty = [notice for notice in left_out if notice.kind == "empty slot"]
        folded = set(empty[_EMPTY_SLOTS:])
        rows = [(it.row, it.kind, it.message) for it in left_out if it not in folded]
        yield from (BLANK, line("Rows that were not read as cars", "bold"))
        yield from TextTable([">Row", "Taken for", "~Content"], rows, columns)
        if folded:
            yield line(f"... and {counted(len(empty) - _EMPTY_SLOTS, 'more empty slot')}.")
    yield from _fills(yard, columns)
    yield from _track_rules(yard, columns)
    yield from _waiting(yard, rules, columns)


def _track_rules(yard: Yard, columns: int) -> Screen:
    """Shows each field of an open track that is not at its default, if no other part shows it."""
    fields = [field for field in TRACK_FIELDS if field.name not in ("ends", "capacity", "length")]
    rules = {
        track.name: ", ".join(
            f"{field.label.lower()}: {cell_text(value)}"
            for field in fields
            if (value := getattr(track, field.name)) != field.default
        )
        for track in yard.tracks
    }
    if given := [(name, text) for name, text in rules.items() if text]:
        yield from (BLANK, line("Rules of the tracks", "bold"), *facts(given, columns))


def selection_screen(
    yard: Yard, chosen: Collection[Place], shown: Sequence[str], columns: int
) -> Screen:
    """Lists the chosen cars. `shown` are the columns of the list to give beside each."""
    always = ("track", "position", "car", "type")
    headers = [header for header in printed_columns(yard, shown) if header not in always]
    rows = [
        (
            str(place),
            car.id,
            car.type,
            *(shown_cell(car, place, h) for h in headers),
            sentences.marks(car),
        )
        for track, at, car in places(yard.all_tracks)
        if (place := Place(track.name, at)) in chosen
    ]
    if rows:
        titles = ["~Place", "Car", "~Type", *(f"~{header}" for header in headers), "~Marks"]
        yield from TextTable(titles, rows, columns)
    everyone = sum(len(track.cars) for track in yard.all_tracks)
    yield line(f"{len(rows):,} of {counted(everyone, 'car')}.", "bold")


def _fills(yard: Yard, columns: int) -> Screen:
    """Closed tracks are named among the facts, and may be hundreds."""
    fills = [fill for fill in track_fills(yard) if not fill.closed]
    if all(fill.capacity is None and fill.length is None for fill in fills):
        counts = ", ".join(f"{fill.track}: {fill.cars}" for fill in fills)
        yield from (BLANK, line("Cars on each track (none has a capacity or a length)", "bold"))
        yield from facts([("", counts)], columns)
        return
    rows = [
        (
            fill.track,
            _share(str(fill.cars), fill.capacity),
            _share(_length(fill.cars_length, fill.length), fill.length),
            None if fill.percent is None else f"{fill.percent}%",
            _bar(fill.percent),
        )
        for fill in fills
    ]
    yield from (BLANK, line("How full the tracks are", "bold"))
    length = f">Length {yard.length_unit}".strip()
    yield from TextTable(["~Track", ">Cars", length, ">Full", ""], rows, columns)


def _length(used: float | None, limit: float | None) -> str:
    if used is None:
        return "" if limit is None else "?"
    return f"{used:.0f}"


def _share(taken: str, limit: float | None) -> str:
    return taken if limit is None else f"{taken} of {format_number(limit)}"


def _bar(percent: int | None) -> str:
    if percent is None:
        return ""
    bar = ("#" * min(_BAR, percent * _BAR // 100)).ljust(_BAR, ".")
    return f"{bar} over" if percent > 100 else bar


def _waiting(yard: Yard, rules: Rules, columns: int) -> Screen:
    if not (cars := waiters(yard, rules)):
        return
    headers = ["~Type", ">Cars", ">Median", ">Longest"]
    if rules.max_wait is not None:
        headers.append(">Overdue")
    by_type = [
        (
            kind.type or "?",
            kind.cars,
            format_number(kind.median_days),
            kind.longest_days,
            kind.overdue,
        )
        for kind in waiting_by_type(cars)
    ]
    yield from (BLANK, line(f"Days waited by {today(rules)}", "bold"))
    yield from TextTable(headers, (row[: len(headers)] for row in by_type), columns)
    if undated := sum(len(track.cars) for track in yard.all_tracks) - len(cars):
        yield line(f"Not counted, for want of a date: {counted(undated, 'car')}.")
    longest = [
        (car.id, car.type, Place(car.track, car.position), car.days, _state(car))
        for car in longest_waiters(cars)
    ]
    yield from (BLANK, line("The longest waiters", "bold"))
    yield from TextTable(["Car", "~Type", "~Place", ">Days", "~"], longest, columns)
    if rules.max_wait is not None:
        overdue = counted(sum(car.overdue for car in cars), "car")
        yield line(f"Overdue, after more than {counted(rules.max_wait, 'day')}: {overdue}.", "bold")


def _state(car: Waiter) -> str:
    states = {"overdue": car.overdue, "held": car.held, "track closed": car.closed}
    return ", ".join(filter(states.get, states))
