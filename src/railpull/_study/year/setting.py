"""What a year runs on: the yard on its first day, and how long it lasts."""

import datetime
import math
from dataclasses import dataclass, replace
from typing import Any

from railpull._generate.scenarios import CARS_PER_TRACK
from railpull._model.messages import Message, Option
from railpull._model.names import counted
from railpull._model.rules import Rules
from railpull._model.yard import Car, Yard, require_dates, require_lengths
from railpull._study.setting import Setting, at_most, can_be_ordered, make_setting
from railpull._study.wording import DAYS_A_WEEK, DAYS_A_YEAR
from railpull._study.year.history import History

FIRST_DAY = datetime.date(2001, 1, 1)  # any would do: only the days between two dates count
_ROOM_FOR_EACH_CAR = 1.2
CAPACITY = round(CARS_PER_TRACK * _ROOM_FOR_EACH_CAR)  # of a generated track

_YEARS, _MAX_WAIT, _WARM_UP, _MOST_DAYS = 8, 90, 90, 36_500


@dataclass(frozen=True, kw_only=True)
class YearSetting(Setting):
    """An instance is a year. The user's `yard` is as it stands on `FIRST_DAY`."""

    days: int
    max_wait: int
    history: History | None

    @property
    def warm_up(self) -> int:
        """Is the number of first days that do not count, since the yard has yet to settle."""
        return min(_WARM_UP, self.days // 2)

    @property
    def can_decide(self) -> bool:
        """Says whether to give advice. One year has no interval, and a limit takes time to show."""
        return self.instances > 1 and self.can_judge(self.max_wait)

    def is_worked(self, day: int) -> bool:
        """The weeks are counted back from the last day, so that it always has work to count."""
        return (self.days - day) % DAYS_A_WEEK < self.rates.work_days

    def can_judge(self, limit: int) -> bool:
        return self.days >= 2 * limit

    def sample(self) -> str:
        years = counted(self.instances, "simulated year")
        if self.days != DAYS_A_YEAR:
            years = f"{counted(self.instances, 'simulation')} of {counted(self.days, 'day')}"
        start = "generated yards" if self.yard is None else self.source
        return (
            f"This rests on {years}, starting from {start} ({self.size}). "
            "As many cars arrive as leave."
        )

    def terms(self) -> dict[str, float | None]:
        days = {"days": self.days, "first days not counted": self.warm_up}
        return {**days, "limit on waiting": self.max_wait, **super().terms()}

    def facts(self) -> dict[str, object]:
        days = {"days": self.days, "warm_up": self.warm_up, "max_wait": self.max_wait}
        return {**super().facts(), **days}


def make_year_setting(
    yard: Yard | None = None,
    history: History | None = None,
    *,
    days: int | None = None,
    instances: int | None = None,
    rules: Rules | None = None,
    **options: Any,
) -> YearSetting:
    """The limit on waiting is that of the `rules`. `options` are those of `make_setting`."""
    days = at_most(_MOST_DAYS, DAYS_A_YEAR if days is None else days, Option("days"))
    instances = _YEARS if instances is None else instances
    if history and options.get("work_days") is None:
        options["work_days"] = history.work_days
    base = make_setting(yard, instances=instances, rules=rules, keep_empty_tracks=True, **options)
    rules, notes = rules or Rules(), list(base.notes)
    if base.yard is not None:
        start = _with_capacities(_dated(base.yard, rules.today, notes), notes)
        base = replace(base, yard=start)
        if staying := sum(not can_be_ordered(car) for car in start.cars):
            notes.append(
                f"Cars that are held or have no type stay all year ({counted(staying, 'car')}). "
                "They are in the way like any other, but their waiting is not counted."
            )
    if history and options.get("order_size") is None:
        base = replace(base, order_size=min(history.usual_order, base.largest_order))
    max_wait = _MAX_WAIT if rules.max_wait is None else rules.max_wait
    notes += _warnings_if_small(base.instances, days, max_wait)
    base = replace(base, notes=tuple(notes))
    return YearSetting(**vars(base), days=days, max_wait=max_wait, history=history)


def _dated(yard: Yard, today: datetime.date | None, notes: list[str]) -> Yard:
    """Moves the dates so that each car has waited as long by `FIRST_DAY` as it has by `today`.

    Without `today`, the list's last date counts. The cars lose their numbers, which no policy uses.
    """
    dates = [car.since.toordinal() for car in yard.cars if car.since]
    if any(fault.kind == "since" for track in yard.tracks for fault in track._faults):
        require_dates(yard.tracks, "The study of a year")
    if undated := len(yard.cars) - len(dates):
        cars = counted(undated, "car")
        notes.append(f"Cars with no date are taken to have come on the first day ({cars}).")
    now = today.toordinal() if today else max(dates, default=0)

    def on_the_first_day(car: Car) -> Car:
        waited = min(max(0, now - car.since.toordinal()), _MOST_DAYS) if car.since else 0
        return replace(car, id="", since=FIRST_DAY - datetime.timedelta(waited))

    if any(track.length is not None for track in yard.tracks):
        require_lengths(yard.tracks, "Parking on tracks of limited length")
    tracks = [replace(t, cars=tuple(map(on_the_first_day, t.cars))) for t in yard.tracks]
    return replace(yard, tracks=tuple(tracks))


def _with_capacities(yard: Yard, notes: list[str]) -> Yard:
    """Gives endless tracks a capacity, or every train would be parked in one set-out."""
    if any(track.capacity is not None or track.length is not None for track in yard.tracks):
        return yard
    usual = round(len(yard.cars) / len(yard.tracks) * _ROOM_FOR_EACH_CAR, 9)
    capacity = max(math.ceil(usual), *(len(track.cars) for track in yard.tracks))
    notes.append(
        Message(
            "No track has a capacity or a length, so each is taken to hold {cars}. "
            "Give the real ones with {tracks}.",
            cars=counted(capacity, "car"),
            tracks=Option("tracks"),
        )
    )
    return replace(yard, tracks=tuple(replace(t, capacity=capacity) for t in yard.tracks))


def _warnings_if_small(years: int, days: int, max_wait: int) -> list[str]:
    notes: list[str] = []
    if years == 1:
        said = "One year cannot show how much is chance. Raise {option}."
        notes.append(Message(said, option=Option("instances")))
    if days < (enough := 2 * max(_WARM_UP, max_wait)):
        said = (
            "The yard needs time to settle, and its cars to reach the limit on waiting. "
            "For figures that you can rely on, raise {option} to {enough:,} or more."
        )
        notes.append(Message(said, option=Option("days"), enough=enough))
    return notes
