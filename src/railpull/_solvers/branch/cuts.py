"""Rows that every plan obeys, and that the solution of the root's program breaks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from railpull._solvers.branch.simplex import GONE, SLACK, ZERO, Columns, Program, with_equations
from railpull._solvers.branch.tree import Layout
from railpull._solvers.problem import Floats, Ints

_WORTH_A_ROW = 0.05  # by how much a cut must be broken


class Cut(NamedTuple):
    """entries · x <= limit, in whole numbers that are not negative."""

    entries: Floats  # by column
    limit: float


def overlap_cuts(program: Program, layout: Layout) -> Iterator[Cut]:
    """At most one block has cars of any one run."""
    blocks = program.columns.block
    columns, values = _solution(program)
    first, last = layout.first_run[blocks[columns]], layout.last_run[blocks[columns]]
    covers = (first <= first[:, None]) & (first[:, None] <= last)  # by first run and block
    use = (covers * values).sum(axis=1)
    while len(use) and use[most_used := use.argmax()] > 1 + _WORTH_A_ROW:
        run = first[most_used]
        has_run = (layout.first_run <= run) & (run <= layout.last_run)
        yield Cut(has_run[blocks].astype(float), 1)
        use[(covers & covers[most_used]).any(axis=1)] = 0


def rounding_cuts(program: Program, layout: Layout) -> Iterator[Cut]:
    """Nine cars in blocks of seven take two blocks, not 9/7: mixed-integer rounding of a line."""
    columns, values = _solution(program)
    matrix, rest = program.columns.matrix, program.rest[: layout.lines]
    for line, wanted in enumerate(rest.tolist()):
        counts = matrix[line, columns]
        sizes = np.array([size for size in {*counts.tolist()} if size > 1 and wanted % size])
        if not len(sizes):
            continue
        limits = _beyond_remainder(wanted, sizes, wanted)
        used = (_beyond_remainder(counts, sizes[:, None], wanted) * values).sum(axis=1)
        broken_by = (used - limits) / (wanted % sizes)
        if broken_by[best := broken_by.argmax()] > _WORTH_A_ROW:
            yield Cut(_beyond_remainder(matrix[line], sizes[best], wanted), limits[best])


def with_cuts(program: Program, cuts: list[Cut]) -> Program:
    """Each cut becomes an equation, with a slack column that starts in the basis."""
    columns, added = program.columns, len(cuts)
    count, limits = len(columns.block), np.array([cut.limit for cut in cuts], float)
    widened = Columns(
        np.append(columns.block, np.full(added, SLACK)),
        np.hstack([columns.matrix, np.zeros((len(program.rest), added))]),
        np.append(columns.price, np.zeros(added)),
        np.append(columns.reduced_cost, np.zeros(added)),
    )
    rows = np.hstack([[cut.entries for cut in cuts], np.eye(added)])
    program = program._replace(columns=widened, most_x=program.most_x + float(limits.sum()))
    program = with_equations(program, rows, limits)
    program.basis.column[-added:] = count + np.arange(added)
    return program


def _solution(program: Program) -> tuple[Ints, Floats]:
    """The columns of blocks that are in use, and their values."""
    basis = program.basis
    used = (basis.column != GONE) & (basis.value > ZERO)
    used &= program.columns.block[basis.column] != SLACK
    return basis.column[used], basis.value[used]


def _beyond_remainder(cars: Floats | float, size: Floats, wanted: float) -> Floats:
    """Deals the cars into lots of that size, and counts those past the demand's remainder in each.

    Two blocks never count more than one that has all their cars, so the demand gives the limit.
    """
    remainder, lots = wanted % size, np.floor(cars / size)
    return lots * (size - remainder) + np.maximum(cars - lots * size - remainder, 0)
