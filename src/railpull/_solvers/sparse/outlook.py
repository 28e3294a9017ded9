"""Guesses which states have the most ways to end well, for a pass that must drop some.

Let each segment pick an option at random, with odds tilted so that on average the picks meet the
demand and use up the room. The chance that the segments to come supply what a state still needs
is about the product of each line's own chance. A bad guess only costs time.
"""

import numpy as np

from railpull._solvers.problem import Floats, Ints
from railpull._solvers.sparse.options import Options
from railpull._solvers.sparse.stages import ROOM, Stages

_AIM = 0.7  # the share of its room that a plan is expected to use
_NEWTON_STEPS = 8
_CLOSE = 2  # the squared miss, in standard deviations, that is good enough
_RIDGE = 0.05  # keeps the tilt finite for a line that leaves no choice


class Outlook:
    def __init__(self, options: Options, demand: list[int], stages: Stages) -> None:
        tilt, odds = _tilted(options, demand)
        cells = len(stages.line)
        chances = np.zeros((len(stages.in_order), cells + 1))  # by stage, for those after it
        chances[-1, stages.zeros] = 1
        for at in range(len(chances) - 1, 0, -1):
            part, after, _ = stages.in_order[at]
            chances[at - 1, :-1] = chances[at].take(after).dot(odds[part])
        # Taking the tilt out again turns a chance into a count of ways.
        remaining = np.arange(cells) - stages.zeros[stages.line]
        self._by_cell = tilt[stages.line] * remaining - np.log(chances[:, :-1] + 1e-30)
        self._by_room = np.minimum(tilt[len(demand) :], 0) / ROOM

    def scores(self, stage: int, cells: Ints, room: Ints) -> Floats:
        """For states after this stage. Low is good."""
        scores: Floats = self._by_cell[stage].take(cells).sum(axis=0) + self._by_room.dot(room)
        return scores


def _tilted(options: Options, demand: list[int]) -> tuple[Floats, Floats]:
    """The tilt by line and limit, by Newton's method, and the options' odds."""
    traits = np.concatenate([options.taken, options.used.T], axis=1)
    aim = np.array([*demand, *[_AIM] * len(options.used)])
    segment, starts, ridge = options.segment, options.starts, _RIDGE * np.eye(len(aim))
    tilt = np.zeros(len(aim))
    tilt[len(demand) :] = -3
    for _ in range(_NEWTON_STEPS):
        pull = traits @ tilt
        odds = np.exp(pull - np.maximum.reduceat(pull, starts)[segment])
        odds /= np.add.reduceat(odds, starts)[segment]
        weighted = traits * odds[:, None]
        means = np.add.reduceat(weighted, starts)
        spread = weighted.T @ traits - means.T @ means + ridge
        miss = aim - means.sum(axis=0)
        step = np.linalg.solve(spread, miss)
        size = step @ miss
        if size < _CLOSE:
            break
        tilt += step / max(1, np.sqrt(size) / 3)
    return tilt, odds
