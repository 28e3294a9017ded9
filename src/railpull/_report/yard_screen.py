"""A yard on the terminal: how it was read, its picture, its room, and how long its cars wait."""

from railpull._model.names import counted, plain
from railpull._model.rules import Rules, today
from railpull._model.yard import Yard
from railpull._report import phrases, stock
from railpull._report.text_blocks import BLANK, Screen, Table, facts, line
from railpull._report.text_picture import draw_yard

_EMPTY_SLOTS = 3  # that are listed. A form has hundreds, and none holds a car.
_BAR = 20  # letters, for a full track


def yard_screen(yard: Yard, rules: Rules, columns: int) -> Screen:
    yield from (*facts(phrases.reading_facts(yard), columns), BLANK)
    yield from draw_yard(yard, columns)
    if yard.reading and (left_out := yard.reading.left_out):
        empty = [notice for notice in left_out if notice.kind == "empty slot"]
        folded = set(empty[_EMPTY_SLOTS:])
        rows = [(it.row, it.kind, it.message) for it in left_out if it not in folded]
        yield from (BLANK, line("Rows that were not read as cars", "bold"))
        yield from Table([">Row", "Taken for", "~Content"], rows, columns)
        if folded:
            yield line(f"... and {counted(len(empty) - _EMPTY_SLOTS, 'more empty slot')}.")
    yield from _fills(yard, columns)
    yield from _waiting(yard, rules, columns)


def _fills(yard: Yard, columns: int) -> Screen:
    """Closed tracks are named among the facts, and may be hundreds."""
    fills = [fill for fill in stock.fills(yard) if not fill.closed]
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
    yield from Table(["~Track", ">Cars", length, ">Full", ""], rows, columns)


def _length(used: float | None, limit: float | None) -> str:
    return "?" * (limit is not None) if used is None else f"{used:.0f}"


def _share(taken: str, limit: float | None) -> str:
    return taken if limit is None else f"{taken} of {plain(limit)}"


def _bar(percent: int | None) -> str:
    if percent is None:
        return ""
    return ("#" * min(_BAR, percent * _BAR // 100)).ljust(_BAR, ".") + " over" * (percent > 100)


def _waiting(yard: Yard, rules: Rules, columns: int) -> Screen:
    if not (cars := stock.waiters(yard, rules)):
        return
    limited = rules.max_wait is not None
    by_type = [
        (kind.type or "?", kind.cars, plain(kind.median_days), kind.longest_days)
        + (kind.overdue,) * limited
        for kind in stock.by_type(cars)
    ]
    yield from (BLANK, line(f"Days waited by {today(rules)}", "bold"))
    headers = ["~Type", ">Cars", ">Median", ">Longest", *[">Overdue"] * limited]
    yield from Table(headers, by_type, columns)
    if undated := sum(len(track.cars) for track in (*yard.tracks, *yard.closed)) - len(cars):
        yield line(f"Not counted, for want of a date: {counted(undated, 'car')}.")
    longest = [
        (car.id, car.type, f"{car.track}/{car.position}", car.days, _state(car))
        for car in stock.longest(cars)
    ]
    yield from (BLANK, line("The longest waiters", "bold"))
    yield from Table(["Car", "~Type", "~Place", ">Days", "~"], longest, columns)
    if rules.max_wait is not None:
        overdue = counted(sum(car.overdue for car in cars), "car")
        yield line(f"Overdue, after more than {counted(rules.max_wait, 'day')}: {overdue}.", "bold")


def _state(car: stock.Waiter) -> str:
    states = {"overdue": car.overdue, "held": car.held, "track closed": car.closed}
    return ", ".join(filter(states.get, states))
