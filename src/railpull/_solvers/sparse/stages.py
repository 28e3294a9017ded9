"""Puts the segments in order, and works out backwards what each line will need.

A cell is a line together with a number of its cars that remain to be taken. To end well, a state
must get exactly those cars from the segments to come, and the least room that this takes for one
line alone is a bound for the state.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.problem import Ints
from railpull._solvers.sparse.blocks import TooWide
from railpull._solvers.sparse.options import Options

ROOM = 8000  # all the room there is, in whole numbers whose sums fit in 16 bits
_MOST_NEEDS = 15_000_000

Rooms = NDArray[np.int16]


class Stage(NamedTuple):
    """One segment."""

    options: slice
    after: NDArray[np.int32]  # by cell and option: the cell it leads to, or the one past the last
    needs: Rooms  # by limit, cell and option: the room for it and for finishing the cell's line


class Stages(NamedTuple):
    in_order: list[Stage]
    used: Rooms  # by limit and option
    zeros: Ints  # by line: its cell for no cars left, which the others follow
    line: Ints  # by cell


def stages_of(options: Options, demand: list[int]) -> Stages:
    sizes = np.array(demand) + 1
    zeros, line = sizes.cumsum() - sizes, np.arange(len(sizes)).repeat(sizes)
    cells = len(line)
    if cells * options.used.size > _MOST_NEEDS:
        raise TooWide
    used = (options.used * ROOM).astype(np.int16)  # rounding down errs towards keeping a state
    after = np.arange(cells, dtype=np.int32)[:, None] - options.taken.T[line]
    after[after < zeros[line, None]] = cells
    least = np.full((len(used), cells + 1), ROOM + 1, np.int16)
    least[:, zeros] = 0
    stages = []
    for part in reversed(_schedule(options, sizes)):
        leads_to = after[:, part]
        needs = least.take(leads_to, 1)
        needs += used[:, None, part]
        np.minimum.reduce(needs, 2, out=least[:, :-1], initial=ROOM + 1)
        stages.append(Stage(part, leads_to, needs))
    return Stages(stages[::-1], used, zeros, line)


def _schedule(options: Options, sizes: Ints) -> list[slice]:
    """Finishes one line after another, first those with few options for their size."""
    starts = options.starts
    counts = np.bincount(options.segment)
    holds = np.add.reduceat(options.taken, starts) > 0
    # A segment that can only be left alone, and at no loss, needs no stage.
    needed = (holds.sum(axis=1) + options.used.sum(axis=0)[starts] > 0).nonzero()[0]
    starts, counts, holds = starts[needed], counts[needed], holds[needed]
    work = np.log(counts + 1e-3)[:, None] * holds / np.log(sizes + 0.01)
    waiting, finished = np.ones(len(counts)), np.zeros(len(sizes))
    turn, lacks = np.zeros(len(counts)), 1.0 - holds.T
    for _ in range(len(sizes) - 1):
        line = (waiting.dot(work) + finished).argmin()
        finished[line] = np.inf
        waiting *= lacks[line]
        turn += waiting
    order = np.lexsort((counts, turn))
    return list(map(slice, starts[order].tolist(), (starts + counts)[order].tolist()))
