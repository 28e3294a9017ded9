"""Depth-first search: first with a block of the program's solution, then without it.

Numba compiles this module as it stands, so it keeps to the NumPy that Numba knows.
"""

from typing import NamedTuple

import numpy as np

from railpull._solvers.branch.matrices import (
    columns_within,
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

_LARGE_GROUP = 4  # blocks over the same runs, from which they are decided on together


class Layout(NamedTuple):
    """What holds for all nodes. Arrays are by block, with one more entry for `SLACK`."""

    first_run: Ints
    last_run: Ints
    price: Floats
    lines: int  # the first rows
    equations: int  # the lines, and the objectives that are settled
    ties_matter: bool  # plans of equal price may differ in what the search is for
    many_cars: float  # see `_wants_many_cars`


class Node(NamedTuple):
    program: Program
    taken: Ints  # blocks
    paid: float  # for them
    promised: Ints  # the first runs of the groups from which one block must be taken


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
        node = Node(program, node.taken, node.paid, node.promised)
        column = _branching_column(node, layout)
        if column == GONE:
            continue
        child = _branch(node, layout, column)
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


def _branching_column(node: Node, layout: Layout) -> int:
    """The basic block that settles the most: high in value, long, and of scarce lines."""
    columns, basis, rest, _ = node.program
    if not len(columns.block) or columns.block[0] == SLACK:  # slack columns come last
        return GONE
    starts = layout.first_run[columns.block[basis.column]]
    value = basis.value * (basis.column != GONE)
    counts = take_columns(columns.matrix[: layout.lines], np.maximum(basis.column, 0))
    wanted = np.maximum(rest[: layout.lines], 1.0)
    if _wants_many_cars(node, layout):
        score = _doubt_about(starts, value) * weighted_sum(1 / wanted, counts)
        if score.max() > ZERO:
            return int(basis.column[score.argmax()])
    size = weighted_sum(1 / np.sqrt(wanted), counts)
    score = np.minimum(value, 1.0) * size * size
    for run in node.promised:
        score = score * np.where(starts == run, 1e-3, 1.0)
    row = score.argmax()
    return int(basis.column[row]) if score[row] > ZERO * ZERO else 0


def _wants_many_cars(node: Node, layout: Layout) -> bool:
    """Then a block has many near copies, so the search first decides only where blocks start."""
    return bool(node.program.rest[: layout.lines].sum() > layout.many_cars)


def _doubt_about(starts: Ints, value: Floats) -> Floats:
    """For each block in use: how far those with its start are from adding up to 0 or 1."""
    total = weighted_sum(value, (starts.reshape((len(starts), 1)) == starts).astype(np.float64))
    doubt: Floats = np.minimum(total, np.abs(1 - total)) * (value > ZERO)
    return doubt


def _branch(node: Node, layout: Layout, column: int) -> Node:
    """Returns the child with the column or its group, and leaves the node itself without it."""
    blocks = node.program.columns.block
    first_run, last_run = layout.first_run[blocks], layout.last_run[blocks]
    is_promised = len(node.promised) > 0 and (node.promised == first_run[column]).any()
    same_start = first_run == first_run[column]
    same_runs = same_start & (last_run == last_run[column])
    with_start, with_runs = np.count_nonzero(same_start), np.count_nonzero(same_runs)
    if with_start > 1 and not is_promised and _wants_many_cars(node, layout):
        apart = (first_run > last_run[same_start].min()) | (last_run < first_run[column])
        return _branch_on_group(node, layout, same_start, apart)
    apart = (first_run > last_run[column]) | (last_run < first_run[column])
    if with_runs >= _LARGE_GROUP and not (is_promised and with_runs == with_start):
        return _branch_on_group(node, layout, same_runs, apart)
    return _branch_on_block(node, layout, column, apart, is_promised)


def _branch_on_block(
    node: Node, layout: Layout, column: int, apart: Bools, is_promised: bool
) -> Node:
    program = node.program
    entries = program.columns.matrix[:, column].copy()
    fits = columns_within(program.columns.matrix, (program.rest - entries)[: layout.equations])
    fits[column] = False
    kept = (fits & apart).nonzero()[0]
    child = restricted(program, kept)
    take_out(child, entries)
    taken = np.concatenate((node.taken, program.columns.block[column : column + 1]))
    paid = node.paid + program.columns.price[column]

    if len(kept) == np.count_nonzero(fits) and not (is_promised or layout.ties_matter):
        delete(program, _twins(node, layout, column))
    else:
        delete(program, np.full(1, column))
    return Node(child, taken, paid, node.promised)


def _branch_on_group(node: Node, layout: Layout, in_group: Bools, apart: Bools) -> Node:
    """The child takes one block of the group. They are so alike that dropping one gains little."""
    program, group = node.program, in_group.nonzero()[0]
    members = take_columns(program.columns.matrix, group)
    left = program.rest[: layout.equations].copy()
    for row in range(layout.equations):
        left[row] -= members[row].min()
    kept = (in_group | (apart & columns_within(program.columns.matrix, left))).nonzero()[0]
    one_of_them = in_group[kept].astype(np.float64).reshape((1, len(kept)))
    child = with_equations(restricted(program, kept), one_of_them, np.ones(1))
    first_run = layout.first_run[program.columns.block[group[:1]]]
    delete(program, group)
    return Node(child, node.taken, node.paid, np.concatenate((node.promised, first_run)))


def _twins(node: Node, layout: Layout, column: int) -> Ints:
    """The blocks with the same cars by line and no lower price, the column's own included.

    If no block that fits beside the column overlaps it, it can stand in for them in any plan.
    """
    blocks, matrix = node.program.columns.block, node.program.columns.matrix
    entries = matrix[: layout.equations, column].copy()
    dearer = layout.price[blocks] >= layout.price[blocks[column]]
    within = (columns_within(matrix, entries) & dearer).nonzero()[0]
    is_twin = columns_within(-take_columns(matrix, within), -entries)
    for run in node.promised:
        is_twin = is_twin & (layout.first_run[blocks[within]] != run)
    twins: Ints = within[is_twin]
    return twins
