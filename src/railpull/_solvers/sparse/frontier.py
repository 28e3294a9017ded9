"""One pass over the segments, keeping the states that can still end within the limits."""

from typing import NamedTuple

import numpy as np

from railpull._solvers.clock import Clock
from railpull._solvers.problem import Ints
from railpull._solvers.sparse.blocks import TooWide
from railpull._solvers.sparse.options import Options, fingerprints, undominated
from railpull._solvers.sparse.outlook import Outlook
from railpull._solvers.sparse.stages import ROOM, Rooms, stages_of

_MOST_NUMBERS = 6_000_000  # in the states of one stage, and in the trail back
_FEW = 100  # states, which are not worth searching for doubles
_CHUNK = 2**19
_FAN = 8  # successors that are looked at, for each state that may be kept
_WEIGHT, _MARK = -2, -1


class Pass(NamedTuple):
    cars: list[int] | None  # of the lightest plan that was found
    complete: bool  # no state was dropped for lack of width
    work: int


def sweep(
    options: Options | None,
    demand: list[int],
    width: int,
    allowance: float,
    clock: Clock,
    doing: str,
) -> Pass:
    """The lightest plan within the limits, if no stage has more than `width` states."""
    if options is None:
        return Pass(None, True, 0)
    stages, lines = stages_of(options, demand), len(demand)
    if not stages.in_order:
        return Pass(None, True, 0)
    # A state is a column: its cell for each line, the room left in each limit, its weight, and a
    # mark that sorts like states together, the lightest first. An option adds to the column.
    states = np.array([*(stages.zeros + demand).tolist(), *[ROOM] * len(stages.used), 0, 0])[
        :, None
    ]
    marks = options.taken @ fingerprints(lines) + options.weight
    changes = np.concatenate([-options.taken.T, -stages.used, [options.weight, marks]])
    most = min(_FAN * width, _MOST_NUMBERS // len(states))

    outlook, trail = None, []
    complete, work, remembered = True, 60 * options.taken.size, 0
    for at, (part, _, needs) in enumerate(stages.in_order):
        clock.check(doing)
        parent, option, all_seen = _successors(states[:lines], states[lines:_WEIGHT], needs, most)
        complete &= all_seen
        if not len(parent):
            return Pass(None, complete, work)
        work += 20_000 + states.size * (8 + needs.shape[2] // 8) + 6 * len(states) * len(parent)
        option += part.start
        if len(parent) <= min(_FEW, width):
            states = states.take(parent, 1) + changes.take(option, 1)
        else:
            order = (states[_MARK].take(parent) + changes[_MARK].take(option)).argsort()
            parent, option = parent[order], option[order]
            states = states.take(parent, 1) + changes.take(option, 1)
            kept = undominated(states[:lines], states[_WEIGHT])
            if len(kept) > width:
                outlook = outlook or Outlook(options, demand, stages)
                scores = outlook.scores(at, states[:lines], states[lines:_WEIGHT])
                kept, complete = kept[scores[kept].argsort()[:width]], False
            states, parent, option = states.take(kept, 1), parent[kept], option[kept]
        trail.append((parent, option))
        remembered += len(parent)
        if remembered > _MOST_NUMBERS or work > allowance:
            raise TooWide

    cars: list[int] = []
    state = int(states[_WEIGHT].argmin())
    for parent, option in reversed(trail):
        cars += options.cars(option.item(state))
        state = parent.item(state)
    return Pass(sorted(cars), complete, work)


def _successors(cells: Ints, room: Ints, needs: Rooms, most: int) -> tuple[Ints, Ints, bool]:
    """Pairs of a state and an option that leave room to finish each line; and if that is all."""
    limits, _, options = needs.shape
    step = max(1, _CHUNK // (limits * len(cells) * options))
    left, found, count = room.astype(np.int16)[:, :, None], [], 0
    for at in range(0, cells.shape[1], step):
        worst = np.maximum.reduce(needs.take(cells[:, at : at + step], 1), 1)
        fits = worst <= left[:, at : at + step]
        pairs = (fits if limits == 1 else fits[0] & fits[1]).ravel().nonzero()[0]
        found.append(pairs + at * options if at else pairs)
        count += len(pairs)
        if count > most:
            break
    pairs = (np.concatenate(found) if at else pairs)[:most]
    parent = pairs // options
    option = pairs - parent * options
    return parent, option, count <= most
