"""The ways to work each segment within the room that the bounds leave."""

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.problem import Floats, Ints, Problem
from railpull._solvers.sparse.blocks import Blocks, TooWide, ranges
from railpull._solvers.sparse.relaxation import Limit

_MOST_COUNTS = 10_000_000


class Options(NamedTuple):
    """Sets of blocks from one segment, sorted by segment. A plan has one of each segment."""

    segment: Ints  # numbered from 0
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
    useful = slack.max(axis=0) <= share
    first, stop, price = blocks.where(useful)
    slack = slack[:, useful] + tolls[:, first]
    begins = ((problem.line >= 0) & ~problem.linked).nonzero()[0]
    breaks = np.append((~problem.linked).nonzero()[0], len(problem.line))
    ends = breaks[breaks.searchsorted(begins, "right")]
    last_block = first.searchsorted(ends)
    # Blocks that touch are no cheaper than one, unless they are pulled from different ends.
    gap = 2 - len(problem.reach)

    segment, at = np.arange(len(begins)), begins
    taken = np.zeros((len(begins), len(problem.demand)), np.int32)
    weight, used = np.zeros_like(segment), np.zeros((len(limits), len(begins)))
    tree, levels = [np.array([weight - 1, weight, weight])], []
    nodes, demand = 0, np.array(problem.demand)
    following = first.searchsorted(begins)
    while len(segment):
        used -= tolls[:, at]
        levels.append((segment, taken, weight, (used + tolls[:, ends[segment]]).T))
        sizes = np.maximum(last_block[segment] - following, 0)
        if (nodes + sizes.sum()) * len(limits) > _MOST_COUNTS // 4:
            raise TooWide
        parent, block = ranges(following, sizes)
        used = used.take(parent, 1) + slack.take(block, 1)
        kept = (used.max(axis=0) <= share).nonzero()[0]
        if (nodes + len(kept)) * len(demand) > _MOST_COUNTS:
            raise TooWide
        parent, block = parent[kept], block[kept]
        taken = taken.take(parent, 0) + counts.take(stop[block], 0) - counts.take(first[block], 0)
        fits = (taken <= demand).all(axis=1)
        parent, block, taken, used = parent[fits], block[fits], taken[fits], used[:, kept[fits]]
        at = stop[block]
        tree.append(np.array([nodes + parent, first[block], at]))
        nodes += len(segment)
        segment, weight = segment[parent], weight[parent] + price[block]
        following = first.searchsorted(at + gap)

    segment, taken, weight, used = map(np.concatenate, zip(*levels, strict=True))
    node = (used.max(axis=1) <= share).nonzero()[0]
    marks = taken[node] @ fingerprints(len(demand))
    node = node[np.lexsort((weight[node], marks, segment[node]))]
    # Of a segment's options with the same cars by line, any plan can use the lightest.
    same = (segment[node[1:]] == segment[node[:-1]]) & (taken[node[1:]] == taken[node[:-1]]).all(1)
    node = np.delete(node, same.nonzero()[0] + 1)
    if not np.bincount(segment[node], minlength=len(begins)).all():
        return None
    whole_tree = np.concatenate(tree, axis=1)
    return Options(segment[node], taken[node], weight[node], used[node].T, node, whole_tree)
