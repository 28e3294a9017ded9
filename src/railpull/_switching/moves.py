"""Makes `Plan.moves`: the blocks pulled one at a time, after section 2.1 of the paper."""

import math
from collections.abc import Iterable, Sequence
from typing import Literal

from railpull._model.job import Job
from railpull._model.rules import Rules
from railpull._model.steps import Move
from railpull._model.work import BlockPlace
from railpull._model.yard import Track


def pulling_order(job: Job, blocks: Iterable[BlockPlace]) -> list[BlockPlace]:
    """Blocks at the end of a track come last: the engine takes them along as it leaves.

    The others go end by end and track by track, the nearest first, which shortens later cuts.
    """
    tracks = {track.name: (at, len(track.cars)) for at, track in enumerate(job.yard.tracks)}

    def rank(place: BlockPlace) -> tuple[bool, bool, int, int]:
        at, size = tracks[place.track]
        ahead = place.first - 1 if place.end == "head" else size - place.last
        return ahead == 0, place.end == "head", at, ahead

    return sorted(blocks, key=rank)


def moves_for(job: Job, blocks: Sequence[BlockPlace]) -> list[Move]:
    """The moves that pull the blocks in the given order."""
    moves: list[Move] = []
    gone: dict[str, set[int]] = {}
    for number, place in enumerate(blocks, 1):
        track, left = job.yard.track(place.track), gone.setdefault(place.track, set())
        from_head = place.end == "head"
        reach = (
            range(1, place.last + 1) if from_head else range(len(track.cars), place.first - 1, -1)
        )
        pieces = _pieces(track, [at for at in reach if at not in left], job.rules)
        cars_of_block, parked = range(place.first, place.last + 1), []
        for piece in pieces:
            sent = sum([at in cars_of_block for at in piece])
            rest: Literal["track", "aside"] = "track" if piece is pieces[-1] else "aside"
            moves.append(Move(number, place.track, place.end, "track", tuple(piece), sent, rest))
            if rest == "aside" and sent < len(piece):
                parked.append(tuple(piece[: len(piece) - sent]))
        for cars in reversed(parked):
            moves.append(Move(number, place.track, place.end, "aside", cars, 0, "track"))
        left.update(cars_of_block)
    return moves


def _pieces(track: Track, cut: list[int], rules: Rules) -> list[list[int]]:
    """The cut in as few draws as fit the lead, with no coupled unit split."""
    if rules.lead_cars is None and rules.lead_length is None:
        return [cut]
    units: list[list[int]] = []
    for at in cut:
        unit, before = track.cars[at - 1].unit, units[-1][-1] if units else -1
        if unit and abs(at - before) == 1 and track.cars[before - 1].unit == unit:
            units[-1].append(at)
        else:
            units.append([at])
    most_cars, most_length = rules.lead_cars or math.inf, rules.lead_length or math.inf
    pieces: list[list[int]] = []
    used = 0.0
    for cars in units:
        length = sum(track.cars[at - 1].length or 0 for at in cars)
        used += length
        if pieces and len(pieces[-1]) + len(cars) <= most_cars and round(used, 6) <= most_length:
            pieces[-1] += cars
        else:
            pieces.append(cars)
            used = length
    return pieces
