"""Depth-first search: first with a block or a group of like blocks, then without it.

Numba compiles this module as it stands, so it keeps to the NumPy that Numba knows.
"""

from typing import NamedTuple

import numpy as np

from railpull._solvers.branch.matrices import (
    columns_within,
    row_minima,
    subtract_multiple,
    take_columns,
    weighted_sum,
)
from railpull._solvers.branch.simplex import (
    GONE,
    SLACK,
    ZERO,
    Program,
    delete,
    restricted,
    solve,
    take_out,
    with_equations,
)
from railpull._solvers.problem import Bools, Floats, Ints

_LARGE_GROUP = 4  # blocks over the same lots, from which they are decided on together
_LEAST_DOUBT = 0.05  # about a group, below which deciding on it gains too little


class Layout(NamedTuple):
    """What holds for all nodes. Arrays are by block, with one more entry for `SLACK`.

    Blocks whose runs overlap exclude each other. So do the blocks of a lot's group, which are those
    that have the lot between their `first_lot` and their `last_group`.
    """

    first_run: Ints
    last_run: Ints
    first_lot: Ints
    last_lot: Ints
    last_group: Ints
    price: Floats
    lines: int  # the first rows
    equations: int  # the lines, and the objectives that are settled
    root_rows: int  # and the cuts. Each later row promises one block of a group.
    ties_matter: bool  # plans of equal price may differ in what the search is for
    many_cars: float  # while more are wanted, the search decides on the groups of lots first


class Node(NamedTuple):
    program: Program
    taken: Ints  # blocks
    paid: float  # for them


class Progress(NamedTuple):
    open_nodes: list[Node]  # the next one last
    plan: Ints  # its blocks, or none
    work: int


def explore(start: Node, layout: Layout, cutoff: float, allowance: int) -> Progress:
    """Searches below a node, until it finds a plan within the cutoff or work runs out."""
    open_nodes, work = [start], 0
    while len(open_nodes) and work < allowance:
        node = open_nodes.pop()
        bound = solve(node.program, cutoff - node.paid, allowance)
        work += bound.work
        gap = cutoff - node.paid - bound.floor
        if gap < 0:
            continue
        if not bound.is_final:
            open_nodes.append(node)
            continue
        plan = _plan_in_solution(node, layout, cutoff)
        if len(plan):
            open_nodes.append(node)
            return Progress(open_nodes, plan, work)
        useful = ~(bound.reduced_cost > gap) & (node.program.columns.price < np.inf)
        program = restricted(node.program, useful.nonzero()[0])
        node = Node(program, node.taken, node.paid)
        if not len(program.columns.block) or program.columns.block[0] == SLACK:  # they come last
            continue
        child = _branch(node, layout)
        open_nodes.append(node)
        if child.program.rest[: layout.lines].any():
            open_nodes.append(child)
        elif child.paid <= cutoff:
            return Progress(open_nodes, child.taken, work)
    return Progress(open_nodes, start.taken[:0], work)


def _plan_in_solution(node: Node, layout: Layout, cutoff: float) -> Ints:
    """The blocks of a plan within the cutoff, if the program's solution happens to be one."""
    columns, basis, rest, _ = node.program
    if not (np.abs(basis.value - np.rint(basis.value)) < ZERO).all() or not len(columns.block):
        return node.taken[:0]
    chosen = basis.column[(basis.value > 0.5) & (columns.block[basis.column] != SLACK)]
    blocks, missing, total = columns.block[chosen], rest[: layout.equations].copy(), node.paid
    first_run, last_run = layout.first_run[blocks], layout.last_run[blocks]
    for at, column in enumerate(chosen):
        overlapping = (first_run <= last_run[at]) & (first_run[at] <= last_run)
        if np.count_nonzero(overlapping) > 1:
            return node.taken[:0]
        subtract_multiple(missing, 1.0, columns.matrix[: layout.equations, column])
        total += columns.price[column]
    if missing.any() or total > cutoff or layout.ties_matter:
        return node.taken[:0]
    return np.concatenate((node.taken, blocks))


def _branch(node: Node, layout: Layout) -> Node:
    """Returns the child with a block or a group, and leaves the node itself without it."""
    columns, basis, rest, _ = node.program
    value = basis.value * (basis.column != GONE)
    counts = take_columns(columns.matrix[: layout.lines], np.maximum(basis.column, 0))
    wanted, promises = np.maximum(rest[: layout.lines], 1.0), columns.matrix[layout.root_rows :]
    if rest[: layout.lines].sum() > layout.many_cars:
        in_group = _doubtful_group(node, layout, value, weighted_sum(1 / wanted, counts))
        # If rounding has spoilt the solution, a group can seem in doubt though it is promised.
        is_new = row_minima(in_group - promises) + rest[layout.root_rows :] < 1
        if in_group.any() and is_new.all():
            return _branch_on_group(node, layout, in_group)

    # The block that settles the most is high in value, long, and of scarce lines.
    is_promised = ~columns_within(promises, np.zeros(len(promises)))
    size = weighted_sum(1 / np.sqrt(wanted), counts)
    score = np.minimum(value, 1.0) * size * size * np.where(is_promised[basis.column], 1e-3, 1.0)
    row = score.argmax()
    column = int(basis.column[row]) if score[row] > ZERO * ZERO else 0
    first_lot, last_lot = layout.first_lot[columns.block], layout.last_lot[columns.block]
    same_start = first_lot == first_lot[column]
    alike = same_start & (last_lot == last_lot[column])
    count = np.count_nonzero(alike)
    if count >= _LARGE_GROUP and not (
        is_promised[column] and count == np.count_nonzero(same_start)
    ):
        return _branch_on_group(node, layout, alike)
    return _branch_on_block(node, layout, column, is_promised)


def _doubtful_group(node: Node, layout: Layout, value: Floats, size: Floats) -> Bools:
    """Returns the group whose blocks in use are large, and add up to far from 0 or 1, if any is."""
    columns, basis = node.program.columns, node.program.basis
    first, last = layout.first_lot[columns.block], layout.last_group[columns.block]
    shape = (len(value), 1)
    used_first, used_last = first[basis.column].reshape(shape), last[basis.column].reshape(shape)
    lots = (used_first + used_last).ravel() // 2
    belongs = ((used_first <= lots) & (lots <= used_last)).astype(np.float64)  # by block and lot
    total = weighted_sum(value, belongs)
    doubt = np.minimum(total, np.abs(1 - total))
    mean_size = weighted_sum(value * size, belongs) / np.maximum(total, ZERO)
    score = doubt * (doubt > _LEAST_DOUBT) * mean_size
    best = score.argmax()
    in_group: Bools = (first <= lots[best]) & (lots[best] <= last) & (score[best] > 0)
    return in_group


def _branch_on_block(node: Node, layout: Layout, column: int, is_promised: Bools) -> Node:
    program, chosen = node.program, np.full(1, column)
    entries = program.columns.matrix[:, column].copy()
    fits = columns_within(program.columns.matrix, (program.rest - entries)[: layout.equations])
    fits[column] = False
    kept = (fits & _apart_from(node, layout, chosen)).nonzero()[0]
    child = restricted(program, kept)
    take_out(child, entries)
    taken = np.concatenate((node.taken, program.columns.block[chosen]))
    paid = node.paid + program.columns.price[column]

    if len(kept) == np.count_nonzero(fits) and not (is_promised[column] or layout.ties_matter):
        twins = _twins(node, layout, column)
        delete(program, twins[~is_promised[twins]])
    else:
        delete(program, chosen)
    return Node(child, taken, paid)


def _branch_on_group(node: Node, layout: Layout, in_group: Bools) -> Node:
    """The child takes one block of the group. They are so alike that dropping one gains little."""
    program, group = node.program, in_group.nonzero()[0]
    matrix = program.columns.matrix[: layout.equations]
    left = program.rest[: layout.equations] - row_minima(take_columns(matrix, group))
    fits = _apart_from(node, layout, group) & columns_within(matrix, left)
    kept = (in_group | fits).nonzero()[0]
    one_of_them = in_group[kept].astype(np.float64).reshape((1, len(kept)))
    child = with_equations(restricted(program, kept), one_of_them, np.ones(1))
    delete(program, group)
    return Node(child, node.taken, node.paid)


def _apart_from(node: Node, layout: Layout, group: Ints) -> Bools:
    """Returns the columns that have none of the runs that all columns of the group have."""
    blocks = node.program.columns.block
    first_run, last_run = layout.first_run[blocks], layout.last_run[blocks]
    apart: Bools = (first_run > last_run[group].min()) | (last_run < first_run[group].max())
    return apart


def _twins(node: Node, layout: Layout, column: int) -> Ints:
    """The blocks with the same cars by line and no lower price, the column's own included.

    If no block that fits beside the column overlaps it, it can stand in for them in any plan.
    """
    blocks, matrix = node.program.columns.block, node.program.columns.matrix
    entries = matrix[: layout.equations, column].copy()
    dearer = layout.price[blocks] >= layout.price[blocks[column]]
    within = (columns_within(matrix, entries) & dearer).nonzero()[0]
    twins: Ints = within[columns_within(-take_columns(matrix, within), -entries)]
    return twins
