"""What the makers of steps share: the lead, and filling drafts in with their cars."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from railpull._model.rules import Rules
from railpull._model.steps import Step, StepDraft
from railpull._model.yard import Place, Track, places_on


class Lead(NamedTuple):
    cars: float
    length: float

    @classmethod
    def of(cls, rules: Rules) -> "Lead":
        return cls(rules.lead_cars or math.inf, rules.lead_length or math.inf)

    def is_limited(self) -> bool:
        return min(self) < math.inf

    def holds(self, cars: int, length: float) -> bool:
        return cars <= self.cars and (length <= self.length or round(length, 6) <= self.length)


def as_steps(drafts: Sequence[StepDraft], tracks: Iterable[Track]) -> list[Step]:
    """The steps with the cars that they would meet. Whether they can be worked is not checked."""
    names = {draft.track for draft in drafts}
    worked = {track.name: track for track in tracks if track.name in names}
    rows = {name: places_on(track) for name, track in worked.items()}
    engine: tuple[Place, ...] = ()
    steps = []
    for action, name, end, size, _ in drafts:
        row = rows.get(name, ()) if end == "head" else rows.get(name, ())[::-1]
        if action == "pick":
            cut, row = row[:size], row[size:]
            engine += cut
        else:
            cut, engine = engine[-size:], engine[:-size]
            row = cut + row
        rows[name] = row if end == "head" else row[::-1]
        met = tuple([worked[track].cars[position - 1] for track, position in cut])
        steps.append(Step(action, name, end, met, cut))
    return steps
