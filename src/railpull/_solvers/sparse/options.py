"""The ways to work each segment within the room that the bounds leave."""

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.problem import Floats, Ints, Problem
from railpull._solvers.sparse.blocks import Blocks, TooWide, ranges
from railpull._solvers.sparse.relaxation import Limit

_MOST_PAIRS, _MOST_COUNTS = 3_000_000, 12_000_000


class Options(NamedTuple):
    """Sets of blocks from one segment, sorted by segment. A plan has one of each segment."""

    segment: Ints  # numbered from 0
    starts: Ints  # by segment: its first option
    taken: NDArray[np.int32]  # by option and line
    weight: Ints
    used: Floats  # by limit and option: the share of its room that the option uses up
    node: Ints  # in the tree below
    tree: Ints  # rows: a node's parent or -1, and the first car and the stop of its last block

    def cars(self, option: int) -> Iterator[int]:
        node = self.node.item(option)
        while node >= 0:
            node, first, stop = self.tree[:, node].tolist()
            yield from range(first, stop)


@cache
def fingerprints(count: int) -> Ints:
    """Numbers whose small multiples are unlikely to add up to nearly the same, modulo 2**64."""
    powers = [pow(0x9E3779B97F4A7C15, power + 1, 2**64) for power in range(count)]
    return np.array([(n ^ n >> 29) * 0xBF58476D1CE4E5B9 % 2**64 - 2**63 for n in powers])


def shares_of(limits: Sequence[Limit]) -> Floats:
    """For each block, the largest share that it takes of any limit's room."""
    return reduce(np.maximum, [limit.relaxation.slack / limit.room for limit in limits])


def options_within(
    problem: Problem,
    blocks: Blocks,
    counts: NDArray[np.int32],
    limits: Sequence[Limit],
    share: float,
) -> Options | None:
    """The options that take at most this share of the room. None if some segment has none."""
    slack = np.array([limit.relaxation.slack / limit.room for limit in limits])
    tolls = np.array([limit.relaxation.tolls / limit.room for limit in limits])
    if problem.named.any():
        tolls[:, 1:] += 2 * problem.named.cumsum()  # leaving one takes more than all the room
    # Each segment's blocks stand together, in the order of the largest share that they take.
    largest = shares_of(limits)
    useful = (largest <= share).nonzero()[0]
    begins = ((problem.line >= 0) & ~problem.linked).nonzero()[0]
    breaks = np.append((~problem.linked).nonzero()[0], len(problem.line))
    ends = breaks[breaks.searchsorted(begins, "right")]
    ranks = 2 * ends.searchsorted(blocks.first[useful], "right") + largest[useful]
    order = ranks.argsort(kind="stable")
    useful, ranks = useful[order], ranks[order]
    first, stop, price = (column[useful] for column in blocks)
    slack = slack.take(useful, 1) + tolls.take(first, 1)
    holds = counts.take(stop, 0) - counts.take(first, 0)
    # Blocks that touch are no cheaper than one, unless they are pulled from different ends.
    gap = 2 - len(problem.reach)

    # Each round adds a block behind the last. `at` is the first car that is still undecided.
    segment, at, free = np.arange(len(begins)), begins, begins
    lowest = ranks.searchsorted(2 * segment)
    taken = np.zeros((len(begins), len(problem.demand)), np.int32)
    weight, used = np.zeros(len(begins), np.int64), np.zeros((len(limits), len(begins)))
    tree, levels = [np.array([weight - 1, weight, weight])], []
    nodes, demand = 0, np.array(problem.demand)
    while len(segment):
        sizes = (
            ranks.searchsorted(2 * segment + (share + 1e-9 - used.min(axis=0))) - lowest[segment]
        )
        used -= tolls.take(at, 1)
        levels.append((segment, taken, weight, (used + tolls.take(ends[segment], 1)).T))
        if sizes.sum() > _MOST_PAIRS:
            raise TooWide
        parent, block = ranges(lowest[segment], sizes)
        used = used.take(parent, 1) + slack.take(block, 1)
        kept = ((first[block] >= free[parent]) & (used.max(axis=0) <= share)).nonzero()[0]
        if (nodes + len(kept)) * (len(demand) + 16) > _MOST_COUNTS:
            raise TooWide
        taken = taken.take(parent[kept], 0) + holds.take(block[kept], 0)
        fits = (taken <= demand).all(axis=1).nonzero()[0]
        kept, taken = kept[fits], taken.take(fits, 0)
        parent, block, used = parent[kept], block[kept], used.take(kept, 1)
        at = stop[block]
        tree.append(np.array([nodes + parent, first[block], at]))
        nodes += len(segment)
        segment, weight, free = segment[parent], weight[parent] + price[block], at + gap

    segment, taken, weight, used = map(np.concatenate, zip(*levels, strict=True))
    node = (used.max(axis=1) <= share).nonzero()[0]
    marks = taken.take(node, 0) @ fingerprints(len(demand))
    node = node[np.lexsort((marks + weight[node], segment[node]))]
    # Of a segment's options with the same cars by line, any plan can use the lightest.
    rows = np.concatenate([segment[None], taken.T, weight[None]]).take(node, 1)
    node = node[undominated(rows[:-1], rows[-1])]
    segment = segment[node]
    sizes = np.bincount(segment, minlength=len(begins))
    if np.count_nonzero(sizes) < len(begins):
        return None
    starts, whole_tree = sizes.cumsum() - sizes, np.concatenate(tree, axis=1)
    taken, used = taken.take(node, 0), used.take(node, 0).T
    return Options(segment, starts, taken, weight[node], used, node, whole_tree)


def undominated(keys: Ints, weights: Ints) -> Ints:
    """Of the columns of `keys`, all but those that follow an equal one of no more weight."""
    new = np.empty(len(weights), bool)
    new[:1] = True
    np.logical_or.reduce(keys[:, 1:] != keys[:, :-1], 0, out=new[1:])
    new[1:] |= weights[1:] < weights[:-1]
    return new.nonzero()[0]
