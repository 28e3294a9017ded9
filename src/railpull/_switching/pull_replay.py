"""Holds the steps of a pull against its blocks and its order."""

from collections.abc import Sequence

from railpull._model.errors import InvalidPlanError
from railpull._model.job import Job
from railpull._model.steps import Step
from railpull._model.work import Block
from railpull._model.yard import places_on
from railpull._switching.replay import Origin, replay


def replay_pull(job: Job, blocks: Sequence[Block], steps: Sequence[Step]) -> None:
    """Raises InvalidPlanError unless just the blocks leave, each car to where it is ordered."""
    storage, spare = {track.name: track for track in job.yard.tracks}, job.rules.spare_track
    ordered = {car for b in blocks for car in places_on(storage[b.track])[b.first - 1 : b.last]}

    def may_stand(cars: list[Origin], track: str) -> bool:
        if track in job.shares:
            return ordered.issuperset(cars)
        return ordered.isdisjoint(cars) and (track in storage or track == spare)

    rows = replay(job.yard, steps, job.rules, may_stand)
    for name in sorted(storage.keys() & {*rows, *(block.track for block in blocks)}):
        everyone = list(places_on(storage[name]))
        if rows.get(name, everyone) != [car for car in everyone if car not in ordered]:
            raise InvalidPlanError(f"The steps do not leave track {name} as the plan has it.")
    for to, share in job.shares.items():
        arrived, still_wanted = rows.get(to, []), list(share.quantities)
        for track, position in arrived:
            still_wanted[job.line_of[storage[track].cars[position - 1].type]] -= 1
        # The blocks match the order as a whole, so too few here would be too many elsewhere.
        if min(still_wanted, default=0) < 0 or not share.named <= {*arrived}:
            raise InvalidPlanError(f"The steps do not bring {to} the cars that it ordered.")
