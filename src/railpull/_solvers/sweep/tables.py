"""The arithmetic of the sweep, on flat tables of least weights.

A state counts the cars taken for each live line. `best` holds the least weight of each state
with no block open, and `inside`, for each end, with the previous car in an open block.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy import add, maximum, minimum
from numpy.typing import NDArray

from railpull._solvers.sweep.schedule import Phase, Shape
from railpull._solvers.sweep.steps import Ruled, Step

Table = NDArray[Any]
# `best`, and `inside` from the head and from the rear, or None where no block can be open.
Tables = tuple[Table, Table | None, Table | None]


class Scalars(dict[int, Table]):
    """Numbers as arrays of no dimension, which NumPy adds twice as fast as Python's own."""

    def __init__(self, dtype: np.dtype[Any]) -> None:
        self.dtype = dtype

    def __missing__(self, number: int) -> Table:
        self[number] = array = np.array(number, self.dtype)
        return array


def strides(shape: Shape) -> dict[int, int]:
    found, stride = {}, 1
    for line in reversed(shape):
        found[line] = stride
        stride *= shape[line]
    return found


def reshaped(best: Table, old: Shape, new: Shape, demand: list[int], infinity: int) -> Table | None:
    """Cuts finished lines off at "demand met" and makes room for more cars of the others."""
    if any(size <= demand[line] for line, size in old.items() if line not in new):
        return None
    source = best.reshape(tuple(old.values()))
    source = source[(*(slice(None) if line in new else -1 for line in old), ...)]
    table = np.empty(tuple(new.values()), best.dtype)
    table.fill(infinity)
    table[tuple(slice(old[line]) if line in old else 0 for line in new)] = source
    return table.reshape(-1)


class Shifts(dict[tuple[int, int], tuple[Table, Table]]):
    """`maximum(*shifts[line, count])` is the table `work` after taking that many more cars.

    The first array is `work` seen at an offset. The second is infinite where that offset has
    wrapped around an axis. Both are contiguous, which keeps NumPy on its vector path.
    """

    def __init__(self, phase: Phase, dtype: np.dtype[Any], infinity: int) -> None:
        self.shape, self.strides, self.infinity = phase.shape, strides(phase.shape), infinity
        self.infinite, self.zero = dtype.type(infinity).tobytes(), bytes(dtype.itemsize)
        self.padded = np.zeros(2 * phase.size, dtype)
        self.work = self.padded[phase.size :]

    def __missing__(self, key: tuple[int, int]) -> tuple[Table, Table]:
        line, count = key
        size, stride, length = len(self.work), self.strides[line], self.shape[line]
        # Repeating bytes is several times quicker than filling a strided array.
        axis = self.infinite * (count * stride) + self.zero * ((length - count) * stride)
        wrapped = np.frombuffer(axis * (size // (length * stride)), self.work.dtype)
        start = size - count * stride
        self[key] = pair = self.padded[start : start + size], wrapped
        return pair


def advance(
    tables: Tables,
    steps: list[Step],
    shifts: Shifts,
    scalars: Scalars,
    history: list[Tables] | None = None,
) -> Tables:
    """The tables after the steps. `history` collects those before each step."""
    best, inside, rear = tables
    work = shifts.work
    for line, _, _, front, through, tail, opening, last_opening, slope, joining, ruled in steps:
        if history is not None:
            history.append((best, inside, rear))
        if joining:
            inside = None if inside is None else add(inside, scalars[joining])
            rear = None if rear is None else add(rear, scalars[joining])
        if ruled:
            best, inside, rear = _ruled_car((best, inside, rear), ruled, shifts, scalars)
            if not through:
                inside = rear = None
            continue

        before, one = best, shifts[line, 1]
        if front:
            add(best, scalars[opening], work)
            if inside is not None:
                minimum(work, inside, out=work)
            inside = maximum(*shifts[line, through]) if through else None
            if through == 1:
                best = minimum(best, inside)  # type: ignore[arg-type]
                continue
            # The least over taking 1 to `front` cars, in a window that doubles.
            for more in _doubling(front):
                moved, wrapped = shifts[line, more]
                minimum(work, maximum(moved, wrapped), out=work)
            best = minimum(best, maximum(*one))
        if tail:
            # The same window over the last cars. A block that ends in this run as well need
            # not be considered: its cars here can go to the tail, which then opens no dearer.
            add(before, scalars[last_opening - slope * (tail - 1)], work)
            for more in _doubling(tail):
                moved, wrapped = shifts[line, more]
                longer = maximum(moved, wrapped)
                if slope:
                    add(work, scalars[slope * more], work)
                minimum(work, longer, out=work)
            inside = maximum(*one) if inside is None else minimum(inside, maximum(*one))
    return (best, inside, rear)


@cache
def _doubling(width: int) -> tuple[int, ...]:
    """The steps by which a window of 1 grows to this width, at most doubling each time."""
    half = 1 << (width - 1).bit_length() >> 1
    return (*_doubling(half), width - half) if width > 1 else ()


def _ruled_car(tables: Tables, car: Ruled, shifts: Shifts, scalars: Scalars) -> Tables:
    work, infinity = shifts.work, scalars[shifts.infinity]
    best = np.full_like(work, infinity) if car.named else tables[0]
    insides: list[Table | None] = []
    for inside, opening, closing in zip(tables[1:], car.opening, car.closing, strict=False):
        if opening is not None:
            add(tables[0], scalars[opening], work)
            if inside is not None:
                minimum(work, inside, out=work)
        elif inside is not None:
            minimum(inside, infinity, out=work)  # or weights could pile up and overflow
        else:
            insides.append(None)
            continue
        if car.each:
            add(work, scalars[car.each], work)
        inside = maximum(*shifts[car.lines[0], 1])
        for line in car.lines[1:]:
            minimum(inside, maximum(*shifts[line, 1]), out=inside)
        insides.append(inside)
        if closing is not None:
            best = minimum(best, add(inside, scalars[closing], work) if closing else inside)
    return best, insides[0], insides[1] if len(insides) > 1 else None
