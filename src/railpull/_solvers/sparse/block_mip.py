"""An integer program with one variable for each block that the bounds have left.

Where few blocks are left but very many states, as in an exact cover, branching beats sweeping.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from railpull._solvers.clock import Clock
from railpull._solvers.highs import Program, minimise
from railpull._solvers.problem import Ints, Problem
from railpull._solvers.sparse.blocks import Blocks, ranges


def best_blocks(
    problem: Problem,
    blocks: Blocks,
    counts: NDArray[np.int32],
    objectives: Sequence[tuple[Ints, int]],
    clock: Clock,
) -> tuple[list[int] | None, bool]:
    """The cars of a plan, and whether it is proved that none is better in the last objective.

    Each objective is given by block, with a ceiling on its sum.
    """
    columns = np.arange(len(blocks.first))
    if not len(columns):
        return None, True
    program = Program(np.ones(len(columns), bool))
    taken = counts[blocks.stop] - counts[blocks.first]
    block, line = taken.nonzero()
    rows = program.add_rows(len(problem.demand), problem.demand, problem.demand)
    program.put(rows[line], block, taken[block, line])

    # Two blocks that overlap share the first car of one of them.
    watched = problem.named.copy()
    watched[blocks.first] = True
    rows = program.add_rows(int(watched.sum()), problem.named[watched], 1)
    before = np.append(0, watched.cumsum())
    block, row = ranges(before[blocks.first], before[blocks.stop] - before[blocks.first])
    program.put(rows[row], block, 1)
    for objective, ceiling in objectives:
        program.put(program.add_rows(1, 0, ceiling + 0.5), columns, objective)

    objective = objectives[-1][0]
    values, bound = minimise(program, objective, None, clock)
    if values is None or bound is None:
        return None, bound is None
    chosen = values > 0.5
    first, stop, _ = blocks.where(chosen)
    return ranges(first, stop - first)[1].tolist(), bool(bound >= objective[chosen].sum())
