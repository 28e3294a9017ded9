"""Works a switch list car by car, as a crew would, and reports what goes wrong."""

from collections.abc import Sequence

from railpull._model.job import Job
from railpull._model.moves import Move
from railpull._model.plan import Block
from railpull._model.rules import Rules
from railpull._model.yard import Car, Track


def fits_lead(cars: Sequence[Car], rules: Rules) -> bool:
    if rules.lead_cars is not None and len(cars) > rules.lead_cars:
        return False
    if rules.lead_length is None:
        return True
    return round(sum(car.length or 0 for car in cars), 6) <= rules.lead_length


def replay(job: Job, blocks: Sequence[Block], moves: Sequence[Move]) -> list[str]:
    """The faults of a switch list; none if it sends just the blocks and restores the rest."""
    names = dict.fromkeys([block.track for block in blocks] + [move.track for move in moves])
    tracks = {name: job.yard.track(name) for name in names}
    standing = {name: list(range(1, len(track.cars) + 1)) for name, track in tracks.items()}
    aside: list[tuple[str, int]] = []  # a stub track, listed from the end that the engine meets
    collected: list[tuple[str, int]] = []
    faults = []
    for number, move in enumerate(moves, 1):
        track, drawn = tracks[move.track], list(move.cars)
        row = standing[move.track] if move.end == "head" else standing[move.track][::-1]
        if move.source == "track":
            met, row = row[: len(drawn)] == drawn, row[len(drawn) :]
        else:
            met = aside[: len(drawn)] == [(move.track, at) for at in drawn]
            aside = aside[len(drawn) :]
        if not met or not 0 <= move.sent <= len(drawn):
            return [f"Move {number} names cars that do not stand where the engine couples."]
        kept = drawn[: len(drawn) - move.sent]
        faults += [f"Move {number} {f}." for f in _broken(job, track, move, kept)]
        collected += [(move.track, at) for at in drawn[len(kept) :]]
        if move.rest == "track":
            row = kept + row
        else:
            aside = [(move.track, at) for at in kept] + aside
        standing[move.track] = row if move.end == "head" else row[::-1]

    ordered = {(block.track, at) for block in blocks for at in range(block.first, block.last + 1)}
    if set(collected) != ordered:
        faults.append("The cars on the collecting track are not those of the blocks.")
    for name, track in tracks.items():
        staying = [at for at in range(1, len(track.cars) + 1) if (name, at) not in ordered]
        if standing[name] != staying:
            faults.append(f"The cars that stay on track {name} do not end in their old order.")
    return faults


def _broken(job: Job, track: Track, move: Move, kept: list[int]) -> list[str]:
    cars = [track.cars[at - 1] for at in move.cars]
    faults = []
    if move.end == "rear" and track.ends != "both":
        faults.append(f"works track {track.name} from the rear")
    if not fits_lead(cars, job.rules):
        faults.append("draws more than the lead holds")
    if [car for car in cars if car.immovable]:
        faults.append("moves an immovable car")
    if [car for car in cars if car.unit] and (_splits(track, move.cars) or _splits(track, kept)):
        faults.append("splits a coupled unit")
    return faults


def _splits(track: Track, positions: Sequence[int]) -> bool:
    """Whether one of these cars is coupled for good to a car that is not among them."""
    group = set(positions)
    return any(
        1 <= other <= len(track.cars) and track.cars[other - 1].unit == unit
        for at in group
        if (unit := track.cars[at - 1].unit)
        for other in (at - 1, at + 1)
        if other not in group
    )
