"""Works one cut in as few steps as the lead allows.

A trip begins and ends with an empty engine. A cut that fits the lead takes one: draw it, and deal
it from its far end, one step for each run of cars that go to the same place. A longer cut is drawn
in pieces. After each piece, the cars that stay are either kept, to be drawn again with the next
piece, or set aside on the spare track. A dynamic program chooses the pieces and what to keep.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from railpull._model.rules import Rules
from railpull._model.steps import StepDraft
from railpull._model.validation import End


class Lead(NamedTuple):
    cars: float
    length: float

    @classmethod
    def of(cls, rules: Rules) -> "Lead":
        return cls(rules.lead_cars or math.inf, rules.lead_length or math.inf)

    def is_limited(self) -> bool:
        return min(self) < math.inf

    def holds(self, cars: int, length: float) -> bool:
        return cars <= self.cars and (length <= self.length or round(length, 6) <= self.length)


Trip = list[StepDraft]


class Run(NamedTuple):
    """Neighbours that go to the same place. `to` is None for cars that stay."""

    to: str | None
    size: int
    length: float


class Cut(NamedTuple):
    """The cars from one end of a track down to the last ordered one, in runs that never split."""

    track: str
    end: End
    runs: Sequence[Run]


class _Way(NamedTuple):
    """One way to work the start of a cut, up to its run number `drawn`."""

    steps: int
    hauled: int  # cars drawn in all, which decides among ways with equally many steps
    drawn: int
    kept: Run  # the cars that stay and are still in front of the next piece
    before: "_Way | None"


_NOTHING = Run(None, 0, 0)
_BRINGING_BACK = 2  # steps for each piece that was set aside: pick it up, and set it on its track


def trips_for(cut: Cut, lead: Lead, spare: str) -> list[Trip]:
    whole = _total(cut.runs)
    stops = [(len(cut.runs), False)] if lead.holds(whole.size, whole.length) else _pieces(cut, lead)
    return _in_trips(_drafts(cut, stops, spare))


def _pieces(cut: Cut, lead: Lead) -> list[tuple[int, bool]]:
    """Where each piece ends, and whether the cars that stay are then set aside."""
    ways: list[list[_Way]] = [[] for _ in range(len(cut.runs) + 1)]
    ways[0].append(_Way(0, 0, 0, _NOTHING, None))
    for alike in ways[:-1]:
        for way in _undominated(alike):
            for longer in _continued(way, cut.runs, lead):
                ways[longer.drawn].append(longer)
    last, stops = min(ways[-1], key=lambda way: (way.steps, way.hauled)), []
    while last.before:
        stops.append((last.drawn, not last.kept.size and last.drawn < len(cut.runs)))
        last = last.before
    return stops[::-1]


def _undominated(ways: list[_Way]) -> Iterator[_Way]:
    """A way with more steps is worth following only if it keeps less on the engine."""
    chosen: list[Run] = []
    for way in sorted(ways, key=lambda way: (way.steps, way.kept.size, way.hauled)):
        if not any(k.size <= way.kept.size and k.length <= way.kept.length for k in chosen):
            chosen.append(way.kept)
            yield way


def _continued(way: _Way, runs: Sequence[Run], lead: Lead) -> Iterator[_Way]:
    """The ways that draw one more piece."""
    size, length, staying = way.kept.size, way.kept.length, way.kept
    sets = 1 if way.kept.size else 0
    front_stays = bool(way.kept.size) or runs[way.drawn].to is None
    for at in range(way.drawn, len(runs)):
        run = runs[at]
        size, length = size + run.size, length + run.length
        if not lead.holds(size, length):
            return
        sets += not sets or run.to != (runs[at - 1].to if at > way.drawn else None)
        if run.to is None:
            staying = _total((staying, run))
        steps, hauled = way.steps + 1 + sets, way.hauled + size
        if at + 1 == len(runs) or not staying.size:
            yield _Way(steps, hauled, at + 1, _NOTHING, way)
            continue
        yield _Way(steps + _BRINGING_BACK, hauled + staying.size, at + 1, _NOTHING, way)
        if run.to is not None:  # the cars next to the engine need no step to be kept
            yield _Way(steps - front_stays, hauled, at + 1, staying, way)


def _drafts(cut: Cut, stops: list[tuple[int, bool]], spare: str) -> Iterator[StepDraft]:
    track, end = cut.track, cut.end
    on_engine = pushed_back = _NOTHING  # the two parts of what is kept
    aside, start = [], 0
    for stop, set_aside in stops:
        piece = [pushed_back, *cut.runs[start:stop]]
        yield StepDraft("pick", track, end, *_total(piece)[1:])
        runs = _joined([on_engine, *piece])
        keeps = not set_aside and stop < len(cut.runs)
        on_engine = runs.pop(0) if keeps and runs[0].to is None else _NOTHING
        for run in reversed(runs):
            if run.to is None and not set_aside:
                yield StepDraft("set", track, end, run.size, run.length)
            else:
                yield StepDraft("set", run.to or spare, "head", run.size, run.length)
        staying = _total([run for run in runs if run.to is None])
        aside += [staying] if set_aside and staying.size else []
        pushed_back, start = staying if keeps else _NOTHING, stop
    for run in reversed(aside):
        yield StepDraft("pick", spare, "head", run.size, run.length)
        yield StepDraft("set", track, end, run.size, run.length)


def _in_trips(drafts: Iterator[StepDraft]) -> list[Trip]:
    trips: list[Trip] = []
    on_engine = 0
    for draft in drafts:
        if not on_engine:
            trips.append([])
        trips[-1].append(draft)
        on_engine += draft.size if draft.action == "pick" else -draft.size
    return trips


def _joined(runs: Sequence[Run]) -> list[Run]:
    filled = [run for run in runs if run.size]
    return [_total(list(alike), to) for to, alike in groupby(filled, lambda run: run.to)]


def _total(runs: Sequence[Run], to: str | None = None) -> Run:
    return Run(to, sum([run.size for run in runs]), sum([run.length for run in runs]))
