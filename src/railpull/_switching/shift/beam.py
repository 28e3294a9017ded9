"""A beam search: it takes one step from each of the most promising positions, and so on."""

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

from railpull._model.steps import StepDraft
from railpull._switching.shift.board import Board
from railpull._switching.shift.rows import HAULING, Move, Row, Rows, Weights

_ROUNDING = 1e-9
_SHARE = 0.35  # of the beam, at most this has made the same visits and is in the same area


class Found(NamedTuple):
    """A list of steps. Its `effort` is the steps plus the visits' price. `cost` adds hauling."""

    drafts: list[StepDraft]
    effort: float
    cost: float


class _Position(NamedTuple):
    """The yard after some steps, of which the last worked `track`."""

    rows: tuple[Row, ...]
    engine: Row
    track: int
    area: int
    effort: float
    cost: float
    estimate: float
    runs: int
    before: "_Position | None"


# An entry of the queue has a score, a serial number, a position, and what is still to be done to
# it: a move on a track, or one of the two marks below in place of the track.
_Entry = tuple[float, int, _Position, int, Move | None]
_TRY_WAITING, _READY = -1, -2


class Beam:
    """One search on a board. Afterwards `is_exhausted` says whether it left no position out."""

    def __init__(self, board: Board, weights: Weights) -> None:
        self.is_exhausted = True
        self._board, self._rows = board, Rows(board, weights)
        rows = tuple(self._rows.on_track(at, s.start) for at, s in enumerate(board.sidings))
        engine = self._rows.on_engine(())
        estimate = engine.estimate + sum(row.estimate for row in rows)
        runs = sum(row.runs for row in rows)
        self._start = _Position(rows, engine, -1, 0, 0, 0, estimate, runs, None)
        self._behind: dict[tuple[int, ...], list[int]] = {}  # the tracks, by the ways to them
        for track, siding in enumerate(board.sidings):
            if siding.via is not None:
                self._behind.setdefault(siding.via, []).append(track)
        self._areas = max([siding.area for siding in board.sidings], default=0)
        self._serial = itertools.count()
        self._seen = {(rows, engine, 0): 0.0}
        self._best = None if runs else self._start
        self._to_beat = self._most_effort = math.inf

    @property
    def work(self) -> int:
        return self._rows.work

    def search(
        self, width: int, to_beat: float, most_effort: float, goes_on: Callable[[int], bool]
    ) -> Found | None:
        """Returns the cheapest list that it finds under both limits.

        After each step, `goes_on` is told the work so far, and may end the search.
        """
        self._to_beat, self._most_effort = to_beat - _ROUNDING, most_effort + _ROUNDING
        level = [] if self._best else [self._start]
        for _ in range(int(3 * self._start.estimate) + 20 + width // 4):
            if not level or not goes_on(self.work):
                break
            level = self._next_level(level, width)
        self.is_exhausted &= not level
        return self._best and self._found(self._best)

    def follow(self, drafts: Iterable[StepDraft]) -> Found | None:
        """Returns the list with its cost, if it obeys the rules and reaches the goal."""
        numbers = {siding.name: at for at, siding in enumerate(self._board.sidings)}
        position = self._start
        for draft in drafts:
            track = numbers.get(draft.track)
            if track is None or track in self._closed(position):
                return None
            row, engine = position.rows[track], position.engine
            cuts = self._rows.picks if draft.action == "pick" else self._rows.sets
            line = (piece.cars for piece in engine.pieces + row.pieces)
            sizes = list(itertools.accumulate(line, initial=0))
            for kept in cuts(track, row, engine, True):
                if abs(sizes[kept] - engine.cars) == draft.size:
                    break
            else:
                return None
            position = self._after(position, track, self._rows.move(track, row, engine, kept))
        return None if position.runs else self._found(position)

    def _next_level(self, level: list[_Position], width: int) -> list[_Position]:
        """Returns the best positions one step on. Each is built only when its turn comes."""
        queue = [entry for position in level for entry in self._entries(position, to_wait=False)]
        heapq.heapify(queue)
        chosen: list[_Position] = []
        alike: Counter[tuple[int, float]] = Counter()
        most_alike = _SHARE * width if self._areas and self._board.area_cost else math.inf
        while queue and len(chosen) < width:
            score, serial, position, track, move = heapq.heappop(queue)
            if track == _TRY_WAITING:
                for entry in self._entries(position, to_wait=True):
                    heapq.heappush(queue, entry)
            elif move is None:
                chosen.append(position)
            elif alike[kind := self._area_and_effort(position, track)] >= most_alike:
                self.is_exhausted = False
            elif self._is_open(child := self._after(position, track, move)):
                if hindrance := self._hindrance(child):
                    heapq.heappush(queue, (score + hindrance, serial, child, _READY, None))
                else:
                    chosen.append(child)
                    alike[kind] += 1
        self.is_exhausted &= not queue
        return chosen

    def _entries(self, position: _Position, to_wait: bool) -> list[_Entry]:
        """Scores the steps from a position.

        The steps that only set cars down to wait are many and seldom good. One entry stands for
        them all, with about the best score that they can have.
        """
        rows, engine, sidings = position.rows, position.engine, self._board.sidings
        scores = [position.cost + position.estimate + fare for fare in self._fares(position)]
        closed, ways = self._closed(position), self._rows.ways
        home = engine.pieces[-1].home if engine.pieces else None
        anywhere = to_wait or self._board.thorough
        entries: list[_Entry] = []
        for track, row in enumerate(rows):
            if track == position.track or track in closed:
                continue
            if anywhere or row.loose or track == home or track in ways:
                score = scores[sidings[track].area]
                for move in self._rows.moves(track, row, engine, to_wait):
                    total = score + move.change + HAULING * move.engine.cars
                    entries.append((total, next(self._serial), position, track, move))
        if engine.pieces and not to_wait:
            gain = 0.3 + (self._rows.weights.engine_reversal if engine.reversals else 0)
            entries.append((min(scores) - gain, next(self._serial), position, _TRY_WAITING, None))
        self._rows.work += len(entries) + len(rows)
        return entries

    def _area_and_effort(self, position: _Position, track: int) -> tuple[int, float]:
        area = self._board.sidings[track].area
        fare = self._board.area_cost if area and area != position.area else 0
        return area, position.effort + 1 + fare

    def _after(self, position: _Position, track: int, move: Move) -> _Position:
        self._rows.work += 8
        rows, old = list(position.rows), position.rows[track]
        rows[track] = move.row
        area, effort = self._area_and_effort(position, track)
        cost = position.cost + effort - position.effort + HAULING * move.engine.cars
        runs = position.runs + move.row.runs + move.engine.runs - old.runs - position.engine.runs
        estimate = position.estimate + move.change
        return _Position(
            tuple(rows), move.engine, track, area, effort, cost, estimate, runs, position
        )

    def _is_open(self, position: _Position) -> bool:
        """Notes a position, and says whether it is worth going on from."""
        if position.cost + position.runs >= self._to_beat:
            return False
        if position.effort + position.runs > self._most_effort:
            return False
        if not position.runs:
            self._best, self._to_beat = position, position.cost - _ROUNDING
            return False
        key = (position.rows, position.engine, position.area)
        if self._seen.get(key, math.inf) <= position.cost + _ROUNDING:
            return False
        self._seen[key] = position.cost
        return True

    def _closed(self, position: _Position) -> list[int]:
        """Returns the tracks to which no way is empty."""
        closed = []
        for ways, tracks in self._behind.items():
            if all(position.rows[way].pieces for way in ways):
                closed += tracks
        return closed

    def _fares(self, position: _Position) -> list[float]:
        """Estimates the price of the visits to come, by the area of the next step.

        Each area with work left needs a visit. The one that the engine is in needs another if cars
        for it still stand outside.
        """
        if not self._areas:
            return [0]
        unfinished = awaited = 0
        for siding, row in zip(self._board.sidings, position.rows, strict=True):
            if not row.done:
                unfinished |= 1 << siding.area
                awaited |= row.areas & ~(1 << siding.area)
        price, future = self._board.area_cost, self._board.area_cost * self._rows.weights.visit
        visits = (unfinished >> 1).bit_count()
        fares = [visits * future]
        for area in range(1, self._areas + 1):
            later = visits - (unfinished >> area & 1) + (awaited >> area & 1)
            fares.append(later * future + (0 if area == position.area else price))
        return fares

    def _hindrance(self, position: _Position) -> float:
        """Estimates the steps that no row shows by itself."""
        rows, engine, steps = position.rows, position.engine, 0.0
        if engine.pieces:
            home = rows[engine.pieces[-1].home]
            cars, length = engine.cars + home.loose_cars, engine.length + home.loose_length
            if not self._board.lead.holds(cars, length):
                steps += 1.5  # the last cars must wait somewhere while their track is cleared
        for ways, tracks in self._behind.items():
            is_closed = ways and all(rows[way].pieces for way in ways)
            if is_closed and not all(rows[track].done for track in tracks):
                steps += min(self._steps_to_clear(rows[way]) for way in ways)
        return steps

    def _steps_to_clear(self, row: Row) -> float:
        """Cars that stand well must be taken away and brought back, at four steps a draw."""
        lead = self._board.lead
        cars, length = row.cars - row.loose_cars, row.length - row.loose_length
        return 4 * max(1, math.ceil(max(cars / lead.cars, length / lead.length))) if cars else 0.5

    def _found(self, last: _Position) -> Found:
        drafts, position = [], last
        while position.before:
            now, before = position.engine, position.before.engine
            name, size = self._board.sidings[position.track].name, abs(now.cars - before.cars)
            drafts.append(
                StepDraft("pick" if now.cars > before.cars else "set", name, "head", size)
            )
            position = position.before
        return Found(drafts[::-1], last.effort, last.cost)
