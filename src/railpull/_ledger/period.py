"""The figures of a manager's report: what came, stood and went in a period, and the work it took.

They all come from the stays of the cars. Those are found by going back from the present yard
through the entries since the period began, so older entries cost nothing.
"""

import datetime
import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import Any

from railpull._ledger.entry import Entry
from railpull._ledger.log import Log
from railpull._ledger.state import CARS_ON
from railpull._model.errors import InputError
from railpull._model.messages import Option
from railpull._model.names import car_key, name_key
from railpull._model.validation import as_day, instance
from railpull._model.yard import Car, Place, Track, Yard, car_of, car_record, places
from railpull._read.columns import own_headers, printed_columns, shown_cell
from railpull._report.period_report import DayFigures, Report, Stay, Turnover, WorkDone

Day = datetime.date

_DEFAULT_DAYS = 30
_KINDS_OF_WORK = ("pull", "shift", "arrival")


def period_report(
    log: Log,
    first: Day | str | None = None,
    last: Day | str | None = None,
    by: str | None = None,
    today: Day | str | None = None,
) -> Report:
    """Reports on the last 30 days by default. Days that the ledger does not cover are left out."""
    now = datetime.date.today() if today is None else as_day(today, Option("today"))
    first, last = _period(first, last, now)
    entries, yard = log.in_force_since(first), log.yard()
    days = _covered(first, last, [log.first_day(), *(entry.day for entry in entries)], now)
    stays = _stays(_traced(yard, entries, _cars_gone(log, entries)), days[0], days[-1])
    work = [entry for entry in entries if entry.kind in _KINDS_OF_WORK and entry.day <= last]
    column = None if by is None else _column(instance(by, str, Option("by")), yard, stays)
    minutes = {entry.number: _minutes(log, entry) for entry in work}
    return Report(
        yard=log.name,
        first=days[0],
        last=days[-1],
        total=_turnover("", stays),
        by_type=_grouped(stays, lambda stay: stay.car.type),
        by_day=_by_day(days, stays, work, minutes, yard),
        work=_by_kind(work, minutes),
        stays=tuple(stays),
        by_column=column,
        by=_grouped(stays, lambda it: shown_cell(it.car, it.place, column)) if column else (),
        length_unit=yard.length_unit,
    )


def _period(first: Day | str | None, last: Day | str | None, today: Day) -> tuple[Day, Day]:
    end = today if last is None else as_day(last, "The last day of the report")
    if first is None:
        return Day.fromordinal(max(1, min(end, today).toordinal() - _DEFAULT_DAYS + 1)), end
    start = as_day(first, "The first day of the report")
    if start > end:
        raise InputError(f"The report is to run from {start} to {end}. Give an earlier first day.")
    return start, end


def _covered(first: Day, last: Day, recorded: Sequence[Day], today: Day) -> list[Day]:
    """Returns the days of the period that lie between the ledger's first and the present."""
    begins, ends = min(recorded), max(today, *recorded)
    if last < begins or first > ends:
        fact = f"begins on {begins}" if last < begins else f"ends on {ends}"
        raise InputError(
            f"The ledger {fact}, so it has nothing from {first} to {last}. Choose other days."
        )
    numbers = range(max(first, begins).toordinal(), min(last, ends).toordinal() + 1)
    return list(map(Day.fromordinal, numbers))


@dataclass
class _Trace:
    """A stay while it is followed back through the log."""

    car: Car
    place: Place
    left: Day | None = None
    to: str = ""
    came: Day | None = None


def _cars_gone(log: Log, entries: Sequence[Entry]) -> dict[int, list[_Trace]]:
    """Returns the cars that left, by the number of their entry.

    They are taken from the yard before it, since version 1 logged none of the list's own columns.
    """
    taking = {entry.number: entry for entry in entries if entry.details.get("gone")}
    earliest, gone = min(taking, default=log.revision + 1), defaultdict(list)
    for number, parts in islice(log.parts_before(), log.revision + 1 - earliest):
        for record in taking[number].details["gone"] if number in taking else ():
            place = Place(record["track"], record["position"])
            car = car_of(parts[CARS_ON + place.track][place.position - 1])
            gone[number].append(_Trace(car, place, taking[number].day, record.get("to", "")))
    return gone


def _traced(yard: Yard, entries: Sequence[Entry], gone: Mapping[int, list[_Trace]]) -> list[_Trace]:
    """Follows each car back from the present, or from its leaving, to the entry that brought it."""
    traces: list[_Trace] = []
    unbegun: dict[object, list[_Trace]] = defaultdict(list)

    def follow(trace: _Trace) -> None:
        traces.append(trace)
        unbegun[_identity(car_record(trace.car))].append(trace)

    for track, at, car in places(yard.all_tracks):
        follow(_Trace(car, Place(track.name, at)))
    for entry in reversed(entries):
        details = entry.details
        for record in () if details.get("first") else details.get("came", ()):
            if alike := unbegun[_identity(record)]:
                alike.pop().came = entry.day
        changed = [
            (alike.pop(), {**record, **record.get("was", {})})
            for record in details.get("changed", ())
            if (alike := unbegun[_identity(record)])
        ]
        for trace, before in changed:
            unbegun[_identity(before)].append(trace)
        for trace in gone.get(entry.number, ()):
            follow(trace)
    return traces


def _identity(record: Mapping[str, Any]) -> object:
    """Cars with no number are told apart only by their type and their date."""
    number, kind = record.get("id") or "", record.get("type") or ""
    return car_key(number) or (name_key(kind), record.get("since"))


def _stays(traces: Iterable[_Trace], first: Day, last: Day) -> list[Stay]:
    """Returns the stays that touch the period, by the day of arrival."""
    stays = []
    for trace in traces:
        # Work can be recorded with any day, even one before its cars came.
        came = trace.came and min(trace.came, trace.left or trace.came)
        if came and came > last:
            continue
        left = trace.left if trace.left and trace.left <= last else None
        day_in = trace.car.since or came
        days = max(0, ((left or last) - day_in).days) if day_in else None
        car_days = ((left or last) - (came or first)).days + (0 if left else 1)
        to = trace.to if left else ""
        stays.append(Stay(trace.car, trace.place, came, left, to, days, car_days))
    return sorted(stays, key=lambda stay: stay.day_in or Day.min)


def _column(name: str, yard: Yard, stays: Sequence[Stay]) -> str:
    """Returns the header of a column, which may be one that only the cars that left had."""
    titles = Car("", other=tuple((header, "") for header in own_headers(yard)))
    cars = [titles, *(stay.car for stay in stays)]
    (header,) = printed_columns(Yard([Track("", cars)]), [name])
    return header


def _grouped(stays: Iterable[Stay], value_of: Callable[[Stay], str]) -> tuple[Turnover, ...]:
    """Values that differ only in their case are one. The most car-days come first."""
    groups: dict[str, list[Stay]] = defaultdict(list)
    for stay in stays:
        groups[name_key(value_of(stay))].append(stay)
    rows = (_turnover(value_of(group[0]), group) for group in groups.values())
    return tuple(sorted(rows, key=lambda row: (-row.car_days, row.value)))


def _turnover(value: str, stays: Sequence[Stay]) -> Turnover:
    came, gone = sum(bool(stay.came) for stay in stays), sum(bool(stay.left) for stay in stays)
    ended = [stay.days for stay in stays if stay.left and stay.days is not None]
    waits = [stay.days for stay in stays if not stay.left and stay.days is not None]
    return Turnover(
        value,
        at_start=len(stays) - came,
        came=came,
        gone=gone,
        at_end=len(stays) - gone,
        car_days=sum(stay.car_days for stay in stays),
        mean_stay=round(statistics.fmean(ended), 1) if ended else None,
        longest_stay=max(ended, default=None),
        longest_wait=max(waits, default=None),
    )


def _by_day(
    days: Sequence[Day],
    stays: Sequence[Stay],
    work: Sequence[Entry],
    minutes: Mapping[int, float],
    yard: Yard,
) -> tuple[DayFigures, ...]:
    came, gone = Counter(stay.came for stay in stays), Counter(stay.left for stay in stays)
    steps: dict[Day, int] = defaultdict(int)
    time: dict[Day, float] = defaultdict(float)
    for entry in work:
        steps[entry.day] += entry.details["steps"]
        time[entry.day] += minutes[entry.number]
    cars, percents = _standing(days, stays, lambda _: 1), _percents(days, stays, yard)
    return tuple(
        DayFigures(day, came[day], gone[day], round(count), percent, steps[day], time[day])
        for day, count, percent in zip(days, cars, percents, strict=True)
    )


def _standing(
    days: Sequence[Day], stays: Iterable[Stay], size: Callable[[Car], float]
) -> list[float]:
    """Sums a size over the cars that stand in the yard at the end of each day."""
    change: dict[Day | None, float] = defaultdict(float)
    for stay in stays:
        change[stay.came or days[0]] += size(stay.car)
        change[stay.left] -= size(stay.car)
    return list(accumulate(change[day] for day in days))


def _percents(days: Sequence[Day], stays: Sequence[Stay], yard: Yard) -> Sequence[float | None]:
    """Measures each day against the tighter of the limits that all of today's tracks have.

    An empty closed track is no room. A length counts only if that of every car is known.
    """
    tracks = [*yard.tracks, *(track for track in yard.closed if track.cars)]
    limits: list[tuple[list[float | None], Callable[[Car], float]]]
    limits = [([track.capacity for track in tracks], lambda _: 1)]
    if all(stay.car.length for stay in stays):
        limits.append(([track.length for track in tracks], lambda car: car.length or 0))
    shares = [
        [taken / room for taken in _standing(days, stays, size)]
        for each, size in limits
        if None not in each and (room := sum(filter(None, each)))
    ]
    if not shares:
        return [None] * len(days)
    return [round(100 * max(0, *share), 1) for share in zip(*shares, strict=True)]


def _minutes(log: Log, entry: Entry) -> float:
    """An entry of version 1 has its estimate only in the saved work."""
    source = entry.details if "minutes" in entry.details else log.document(entry.number) or {}
    return float(source.get("minutes", 0))


def _by_kind(work: Sequence[Entry], minutes: Mapping[int, float]) -> tuple[WorkDone, ...]:
    def cars(entry: Entry) -> int:
        return sum(len(entry.details.get(key, ())) for key in ("came", "gone", "moved"))

    return tuple(
        WorkDone(
            kind,
            lists=len(own),
            cars=sum(map(cars, own)),
            steps=sum(entry.details["steps"] for entry in own),
            minutes=sum(minutes[entry.number] for entry in own),
        )
        for kind in _KINDS_OF_WORK
        if (own := [entry for entry in work if entry.kind == kind])
    )
