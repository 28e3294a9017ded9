"""One pass over the segments, keeping the states that can still end within the limits.

A state is what remains of the order. To end well, each of its lines must get exactly its
remaining cars from the segments to come. A small table per line gives the least room that this
takes, and a state that lacks it for any line is dropped.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.clock import Clock
from railpull._solvers.problem import Ints
from railpull._solvers.sparse.blocks import TooWide
from railpull._solvers.sparse.options import Options, fingerprints

Needs = NDArray[np.int16]  # by limit, cell and option. A cell is a line with a remaining count.

_ROOM = 8000  # all the room there is, in whole numbers that leave 16 bits space for sums
_MOST_NEEDS = 15_000_000
_MOST_NUMBERS = 8_000_000  # in the states of one stage, or in the trail back
_CHUNK = 2**19
_OTHER_LINES = 0.3  # in ranking states, against 1 for the line that needs the most room


class Pass(NamedTuple):
    cars: list[int] | None  # of the lightest plan that was found
    complete: bool  # no state was dropped for lack of width
    work: int


class _Stage(NamedTuple):
    options: slice
    needs: Needs


class Frontier:
    def __init__(self, options: Options, demand: list[int]) -> None:
        self.options, self.lines = options, len(demand)
        sizes = np.array(demand) + 1
        zeros = sizes.cumsum() - sizes
        # Rounding down errs towards keeping a state.
        used = np.maximum(options.used * _ROOM, 0).astype(np.int16)
        # A state is a column: its cell for each line, the room left in each limit, its weight,
        # and a mark that sorts like states together, the lightest first. An option adds to it.
        marks = options.taken @ fingerprints(self.lines) + options.weight
        self.changes = np.concatenate([-options.taken.T, -used, [options.weight, marks]])
        self.start = np.array([*(zeros + demand), *[_ROOM] * len(used), 0, 0])[:, None]
        self.stages = _stages(options, used, sizes, zeros)

    def sweep(self, width: int, allowance: float, clock: Clock, state: str) -> Pass:
        """The lightest plan within the limits, if no stage has more than `width` states."""
        if not self.stages:
            return Pass(None, True, 0)
        lines, states = self.lines, self.start
        trail, complete, work, remembered = [], True, 0, 0
        for options, needs in self.stages:
            clock.check(state)
            parent, option = _successors(states[:lines], states[lines:-2], needs)
            if not len(parent):
                return Pass(None, complete, work)
            work += states.size * (8 + needs.shape[2] // 8) + len(parent) * len(states) * 4
            changes, before = self.changes[:, options], states
            if len(parent) > 64:
                order = (states[-1].take(parent) + changes[-1].take(option)).argsort()
                parent, option = parent[order], option[order]
            states = states.take(parent, 1) + changes.take(option, 1)
            if len(parent) > 64:
                kept = _undominated(states, lines)
                if len(kept) > width:
                    cells = before[:lines].take(parent[kept], 1)
                    own = -changes[-3].take(option[kept])
                    need = needs[-1].take(cells * needs.shape[2] + option[kept]) - own
                    spare = states[-3].take(kept) - need.max(axis=0)
                    order = (_OTHER_LINES * need.sum(axis=0) - spare).argpartition(width)
                    kept, complete = kept[order[:width]], False
                states, parent, option = states.take(kept, 1), parent[kept], option[kept]
            trail.append((options.start, parent, option))
            remembered += len(parent)
            if remembered > _MOST_NUMBERS or work > allowance:
                raise TooWide

        cars: list[int] = []
        at = int(states[-2].argmin())
        for offset, parent, option in reversed(trail):
            cars += self.options.cars(offset + option.item(at))
            at = parent.item(at)
        return Pass(sorted(cars), complete, work)


def _successors(cells: Ints, room: Ints, needs: Needs) -> tuple[Ints, Ints]:
    """The pairs of a state and an option that leave room to finish each line."""
    limits, _, options = needs.shape
    step = max(1, _CHUNK // (limits * len(cells) * options))
    left, found, count = room.astype(np.int16)[:, :, None], [], 0
    for at in range(0, cells.shape[1], step):
        fits = needs.take(cells[:, at : at + step], 1).max(axis=1) <= left[:, at : at + step]
        found.append((fits[0] if limits == 1 else fits.all(axis=0)).ravel().nonzero()[0])
        found[-1] += at * options
        count += len(found[-1])
        if count * (len(cells) + 4) > _MOST_NUMBERS:
            raise TooWide
    return np.divmod(found[0] if len(found) == 1 else np.concatenate(found), options)


def _undominated(states: Ints, lines: int) -> Ints:
    """Drops each state that follows a like one of no more weight."""
    new = np.empty(states.shape[1], bool)
    new[0] = True
    (states[:lines, 1:] != states[:lines, :-1]).any(axis=0, out=new[1:])
    new[1:] |= states[-2, 1:] < states[-2, :-1]
    return new.nonzero()[0]


def _stages(options: Options, used: NDArray[np.int16], sizes: Ints, zeros: Ints) -> list[_Stage]:
    """The segments in order, each with the room that its options and those after them need."""
    cells = int(sizes.sum())
    if cells * used.size > _MOST_NEEDS:
        raise TooWide
    line = np.arange(len(sizes)).repeat(sizes)
    # One more cell, which can never be finished, stands for taking too many.
    after = np.arange(cells, dtype=np.int32)[:, None] - options.taken.T[line]
    after[after < zeros[line, None]] = cells
    least = np.full((len(used), cells + 1), _ROOM + 1, np.int16)
    least[:, zeros] = 0
    stages = []
    for part in reversed(_schedule(options, sizes)):
        needs = least.take(after[:, part], 1)
        needs += used[:, None, part]
        needs.min(axis=2, initial=_ROOM + 1, out=least[:, :-1])
        stages.append(_Stage(part, needs))
    return stages[::-1]


def _schedule(options: Options, sizes: Ints) -> list[slice]:
    """Finishes one line after another, first those with few options for their size."""
    counts = np.bincount(options.segment)
    starts = counts.cumsum() - counts
    holds = np.add.reduceat(options.taken, starts) > 0
    work = np.log(counts + 1e-3)[:, None] * holds / np.log(sizes + 0.01)
    waiting, finished = np.ones(len(counts)), np.zeros(len(sizes))
    turn = np.zeros(len(counts))
    for _ in sizes:
        line = (waiting @ work + finished).argmin()
        finished[line] = math.inf
        waiting[holds[:, line]] = 0
        turn += waiting
    order = np.lexsort((counts, turn))
    # A segment that can only be left alone, and at no loss, needs no stage.
    order = order[(holds.sum(axis=1) + options.used.sum(axis=0)[starts])[order] > 0]
    return list(map(slice, starts[order].tolist(), (starts + counts)[order].tolist()))
