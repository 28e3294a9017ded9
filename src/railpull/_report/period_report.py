"""A manager's report on a period, and its documents. `_ledger/period.py` finds the figures."""

import datetime
import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import PurePath
from typing import Any, NamedTuple

from railpull._files import FilePath, write_atomically
from railpull._model.names import counted, name_key
from railpull._model.yard import Car, Place
from railpull._read.columns import shown_cell
from railpull._report.documents import kind_of
from railpull._report.sentences import Fact, marks
from railpull._report.text import BLANK, Screen, TextTable, facts, line
from railpull._saved.write import json_text

_MOST_ROWS = 31  # of a table on the terminal
_MOST_BARS = 62  # in a chart
_WORK = {"pull": "Pulls", "shift": "Shifts", "arrival": "Arrivals"}
_STAY_LIMITS = (7, 14, 30, 60, 90, 180, 365)  # the last day of each bar
_TURNOVER = (
    *("At start", "Came", "Left", "At end", "Car-days"),
    *("Mean stay", "Longest stay", "Longest wait"),
)
_NOT_ON_SCREEN = ("At start", "Longest stay")  # so that the others fit 80 columns
_NOTES = (
    "Car-days count each car for each day of the period at whose end it stood in the yard.",
    "Stays are of the cars that left, and waits of the others, in days since their arrival.",
)


class Stay(NamedTuple):
    """One car's time in the yard. `car` and `place` are as the ledger last knew them.

    `came` and `left` are the days of the entries, if they lie in the period. `days` runs from the
    car's arrival to the day it left, or else to the end of the period. It is None if the car has
    no date. `car_days` counts the days of the period at whose end the car stood in the yard.
    """

    car: Car
    place: Place
    came: datetime.date | None
    left: datetime.date | None
    to: str
    days: int | None
    car_days: int

    @property
    def day_in(self) -> datetime.date | None:
        return self.car.since or self.came


class Turnover(NamedTuple):
    """The sums of the stays that share a `value`, such as a type. The last three are in days.

    `mean_stay` and `longest_stay` are of the cars that left, and `longest_wait` is of the others.
    """

    value: str
    at_start: int
    came: int
    gone: int
    at_end: int
    car_days: int
    mean_stay: float | None
    longest_stay: int | None
    longest_wait: int | None


class DayFigures(NamedTuple):
    """`cars` stood in the yard at the end of the day, and filled `percent` of its room."""

    day: datetime.date
    came: int
    gone: int
    cars: int
    percent: float | None
    steps: int
    minutes: float


class WorkDone(NamedTuple):
    """The sums of all recorded work of one kind. `minutes` is an estimate."""

    kind: str
    lists: int
    cars: int
    steps: int
    minutes: float


@dataclass(frozen=True, kw_only=True)
class Report:
    """What happened in a yard from the `first` day to the `last`, both included.

    `by` has a row for each value of the column `by_column`, if one was asked for.
    """

    yard: str
    first: datetime.date
    last: datetime.date
    total: Turnover
    by_type: tuple[Turnover, ...] = field(repr=False)
    by_day: tuple[DayFigures, ...] = field(repr=False)
    work: tuple[WorkDone, ...] = field(repr=False)
    stays: tuple[Stay, ...] = field(repr=False)
    by_column: str | None = None
    by: tuple[Turnover, ...] = field(default=(), repr=False)
    length_unit: str = field(default="m", repr=False)

    @property
    def came(self) -> int:
        return self.total.came

    @property
    def gone(self) -> int:
        return self.total.gone

    def write(self, path: FilePath) -> None:
        """Writes the report as .html, .xlsx or .json."""
        write_atomically(path, report_document(self, report_kind(path)))


class ReportTable(NamedTuple):
    """The first column names a row, and the others hold numbers. `sheet` names it in a workbook."""

    title: str
    sheet: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]


def report_kind(path: FilePath) -> str:
    return kind_of(path, ("html", "xlsx", "json"))


def report_document(report: Report, kind: str) -> bytes:
    if kind == "json":
        return json_text(report_json(report)).encode(errors="replace")
    return _page(report).encode() if kind == "html" else _workbook(report)


def report_json(report: Report) -> dict[str, Any]:
    def figures(row: Turnover) -> dict[str, Any]:
        return {key: value for key, value in row._asdict().items() if key != "value"}

    document = {
        "from": report.first.isoformat(),
        "to": report.last.isoformat(),
        **figures(report.total),
        "by_type": [{"type": row.value, **figures(row)} for row in report.by_type],
        "by_day": [{**row._asdict(), "day": row.day.isoformat()} for row in report.by_day],
        "work": [row._asdict() for row in report.work],
    }
    if report.by_column:
        document |= {"by_column": report.by_column, "by": [row._asdict() for row in report.by]}
    return document


def report_screen(report: Report, columns: int) -> Screen:
    """The sums come last, where they stay in sight. Days on which nothing happened are left out."""
    busy = tuple(day for day in report.by_day if day.came or day.gone or day.steps)
    for title, _, headers, rows in _tables(replace(report, by_day=busy)):
        if not rows:
            continue
        kept = [at for at, header in enumerate(headers) if not at or header not in _NOT_ON_SCREEN]
        titles = [f">{headers[at]}" if at else f"~{headers[at]}" for at in kept]
        cells = [[_shown(row[at]) for at in kept] for row in rows[:_MOST_ROWS]]
        yield from (line(title, "bold"), *TextTable(titles, cells, columns))
        if rest := rows[_MOST_ROWS:]:
            yield line(f"... and {len(rest):,} more, which the page and the workbook list.")
        yield BLANK
    yield from (*map(line, _NOTES), BLANK, line(_title(report), "bold"))
    yield from facts(_summary(report), columns)


def _title(report: Report) -> str:
    return f"{PurePath(report.yard).stem}, {report.first} to {report.last}"


def _summary(report: Report) -> list[Fact]:
    total, days = report.total, report.by_day
    peak = max(days, key=lambda day: (day.percent or 0, day.cars))
    share = "" if peak.percent is None else f", {peak.percent:.0f}% of today's room"
    steps, minutes = sum(day.steps for day in days), sum(day.minutes for day in days)
    lists = counted(sum(work.lists for work in report.work), "switch list")
    said = [
        Fact("Cars", f"{total.came:,} came and {total.gone:,} left"),
        Fact("In the yard", f"{total.at_start:,} at the start, {total.at_end:,} at the end"),
        Fact("Fullest", f"{counted(peak.cars, 'car')} on {peak.day}{share}"),
        Fact("Work", f"{lists}, {counted(steps, 'step')}, about {minutes / 60:,.1f} hours"),
    ]
    if total.longest_stay is not None:
        longest = counted(total.longest_stay, "day")
        said.append(
            Fact("Cars that left", f"stood {total.mean_stay} days on average, {longest} at most")
        )
    if total.longest_wait is not None:
        said.append(
            Fact("Cars that stay", f"have waited up to {counted(total.longest_wait, 'day')}")
        )
    if undated := sum(stay.days is None for stay in report.stays):
        said.append(Fact("No date", f"{counted(undated, 'car')}, left out of stays and waits"))
    return said


def _tables(report: Report) -> Iterator[ReportTable]:
    def named(rows: Sequence[Turnover]) -> list[Sequence[Any]]:
        return [row._replace(value=row.value or "(blank)") for row in rows]

    yield ReportTable("By type", "By type", ("Type", *_TURNOVER), named(report.by_type))
    if column := report.by_column:
        yield ReportTable(f"By {column}", "By column", (column, *_TURNOVER), named(report.by))
    work = [row._replace(kind=_WORK[row.kind], minutes=round(row.minutes)) for row in report.work]
    yield ReportTable("Work", "Work", ("Kind", "Lists", "Cars", "Steps", "Minutes"), work)
    headers = ("Day", "Came", "Left", "In the yard", "Full, %", "Steps", "Minutes")
    days = [row._replace(minutes=round(row.minutes)) for row in report.by_day]
    yield ReportTable("By day", "By day", headers, days)


def _shown(cell: Any) -> str:
    if isinstance(cell, int | float):
        return f"{cell:,}" if isinstance(cell, int) else f"{cell:,.1f}"
    return "-" if cell is None else str(cell)


def _workbook(report: Report) -> bytes:
    from railpull._report.xlsx import Rows, workbook_bytes

    summary = [
        ("Yard", PurePath(report.yard).stem),
        *(("From", report.first), ("To", report.last)),
        *zip(_TURNOVER, report.total[1:], strict=True),
        ("Steps", sum(work.steps for work in report.work)),
        ("Minutes", sum(work.minutes for work in report.work)),
        *(("Note", note) for note in _NOTES),
    ]
    sheets: dict[str, Rows] = {"Summary": summary}
    sheets |= {table.sheet: [table.headers, *table.rows] for table in _tables(report)}
    return workbook_bytes({**sheets, "Stays": _stay_rows(report)}, headed=True)


def _stay_rows(report: Report) -> Iterator[Sequence[Any]]:
    own = {name_key(title): title for stay in report.stays for title, _ in stay.car.other}
    yield (
        *("Car", "Type", f"Length {report.length_unit}".strip(), "Day in", "Day out", "Days"),
        *("Car-days", "Destination", "Last track", "Marks", "Reason", "Remark", *own.values()),
    )
    for stay in report.stays:
        car = stay.car
        yield (
            *(car.id, car.type, car.length, stay.day_in, stay.left, stay.days, stay.car_days),
            *(stay.to, stay.place.track, marks(car), car.reason, car.remark),
            *(shown_cell(car, stay.place, title) for title in own.values()),
        )


def _page(report: Report) -> str:
    from railpull._report.templating import render

    return render(
        "period_report.html",
        title=_title(report),
        summary=_summary(report),
        charts=_charts(report),
        tables=[table for table in _tables(report) if table.rows],
        notes=_NOTES,
        shown=_shown,
    )


def _charts(report: Report) -> dict[str, str]:
    from railpull._report.charts import bar_chart, line_chart

    days = report.by_day
    dates = [str(day.day) for day in days]
    charts = {"Cars in the yard each evening": line_chart(dates, [day.cars for day in days])}
    if percents := [day.percent for day in days if day.percent is not None]:
        charts["How full the yard was, in percent"] = line_chart(dates, percents, top=100)
    ranges = [f"{low + 1} to {high}" for low, high in pairwise((-1, *_STAY_LIMITS))]
    return charts | {
        "Cars that came and left": _daily_bars(days, Came="came", Left="gone"),
        "Steps worked": _daily_bars(days, Steps="steps"),
        "Cars by the days since their arrival": bar_chart(
            [*ranges, f"over {_STAY_LIMITS[-1]}"], _stay_counts(report.stays)
        ),
    }


def _daily_bars(days: Sequence[DayFigures], **fields: str) -> str:
    """Charts these fields. A bar stands for whole weeks, if a day's would be too thin to see."""
    from railpull._report.charts import bar_chart

    size = 1 if len(days) <= _MOST_BARS else 7 * math.ceil(len(days) / (7 * _MOST_BARS))
    spans = [days[start : start + size] for start in range(0, len(days), size)]
    series = {
        label: [sum(getattr(day, name) for day in span) for span in spans]
        for label, name in fields.items()
    }
    note = f"Each bar sums up to {size} days from its date." if size > 1 else ""
    return bar_chart([str(span[0].day) for span in spans], series, note)


def _stay_counts(stays: Sequence[Stay]) -> dict[str, list[int]]:
    staying, left = ([0] * (len(_STAY_LIMITS) + 1) for _ in range(2))
    for stay in stays:
        if stay.days is not None:
            (left if stay.left else staying)[bisect_left(_STAY_LIMITS, stay.days)] += 1
    return {"In the yard at the end": staying, "Left": left}
