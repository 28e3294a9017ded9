"""The audit: checks and prices blocks from the yard itself.

It shares no code with the solvers' prices, so that a mistake in one shows up in the other.
"""

from collections.abc import Sequence

from railpull._model.errors import InvalidPlanError, screenful
from railpull._model.job import Job
from railpull._model.plan import Block, BlockPlace, Plan
from railpull._model.yard import Car, Track, places
from railpull._switching.moves import pulling_order, switch_list
from railpull._switching.replay import fits_lead, replay


def audit(job: Job, spans: Sequence[BlockPlace], method: str) -> Plan:
    """The priced plan with its moves, or an InvalidPlanError that lists what is wrong.

    The plan claims nothing yet about being the cheapest.
    """
    tracks = {track.name: track for track in job.yard.tracks}
    _refuse([fault for span in spans if (fault := _misplaced(tracks.get(span.track), span))])
    spans = pulling_order(job, spans)
    faults: list[str] = []
    blocks = [_priced(job, tracks[span.track], span, faults) for span in spans]
    shortfall = _against_order(job, blocks, faults)
    _refuse(faults)
    moves = switch_list(job, spans)
    _refuse(replay(job, blocks, moves))
    return Plan(
        status="feasible",
        method=method,
        cost=tidy(sum(block.cost for block in blocks)),
        lower_bound=0,
        blocks=tuple(blocks),
        moves=tuple(moves),
        shortfall=shortfall,
        _job=job,
    )


def tidy(cost: float) -> float:
    """Drops the noise of adding decimals in binary, and the point from a whole number."""
    if isinstance(cost, int) and cost < 10**14:
        return int(cost)
    rounded = float(f"{cost:.14g}")
    return int(rounded) if rounded.is_integer() else rounded


def _refuse(faults: list[str]) -> None:
    if faults:
        raise InvalidPlanError(screenful(list(dict.fromkeys(faults))))


def _misplaced(track: Track | None, span: BlockPlace) -> str | None:
    if track is None:
        return f"Track {span.track} is closed or not in the yard."
    if not 1 <= span.first <= span.last <= len(track.cars):
        return f"Track {track.name} has no cars {span.first} to {span.last}."
    if span.end != "head" and (span.end, track.ends) != ("rear", "both"):
        return f"Track {track.name} cannot be worked from the {span.end}."
    return None


def _priced(job: Job, track: Track, span: BlockPlace, faults: list[str]) -> Block:
    cars = track.cars[span.first - 1 : span.last]
    cut = track.cars[: span.last] if span.end == "head" else track.cars[span.first - 1 :][::-1]
    ahead = len(cut) - len(cars)
    if [car for car in cut if car.immovable or car.hold]:
        reach = range(1, span.last + 1) if span.end == "head" else range(len(track.cars), 0, -1)
        for at, car in zip(reach, cut, strict=False):
            if car.immovable:
                faults.append(f"Immovable car {track.label(at)} on track {track.name} would move.")
            if car.hold and span.first <= at <= span.last:
                faults.append(f"Held car {track.label(at)} on track {track.name} would be sent.")
    for gap in (span.first - 1, span.last):
        if 0 < gap < len(track.cars) and _coupled(track.cars[gap - 1], track.cars[gap]):
            faults.append(f"Unit {track.cars[gap].unit} on track {track.name} would be split.")
    draws = _draws(job, cut)
    if not draws:
        faults.append(f"A car or unit to be drawn on track {track.name} is too long for the lead.")
    costs = job.costs
    price = costs.block if ahead else costs.head
    price += costs.depth * ahead + track.extra_cost + costs.block * (draws - 1)
    return Block(
        track=span.track,
        first=span.first,
        last=span.last,
        end=span.end,
        cars=cars,
        cost=tidy(price),
        ahead=ahead,
        draws=draws,
    )


def _coupled(car: Car, neighbour: Car) -> bool:
    return bool(car.unit) and car.unit == neighbour.unit


def _draws(job: Job, cut: Sequence[Car]) -> int:
    """The fewest pieces in which the cut fits the lead, or 0 if it cannot."""
    if fits_lead(cut, job.rules):
        return 1
    gaps = [at for at in range(1, len(cut)) if not _coupled(cut[at - 1], cut[at])]
    draws, start, before = 1, 0, 0
    for gap in [*gaps, len(cut)]:
        if not fits_lead(cut[before:gap], job.rules):
            return 0
        if not fits_lead(cut[start:gap], job.rules):
            draws, start = draws + 1, before
        before = gap
    return draws


def _against_order(job: Job, blocks: list[Block], faults: list[str]) -> dict[str, int]:
    """Notes each way in which the cars differ from the order. Returns the allowed shortfall."""
    taken: set[tuple[str, int]] = set()
    sent = [0] * len(job.lines)
    for block in blocks:
        track = job.yard.track(block.track)
        for at, car in enumerate(block.cars, block.first):
            if (track.name, at) in taken:
                faults.append(f"Car {track.label(at)} is in two blocks.")
            taken.add((track.name, at))
            line = job.line_of.get(car.type)
            if line is None:
                faults.append(f"Car {track.label(at)} ({car.type or 'no type'}) was not ordered.")
            else:
                sent[line] += 1
    if [car for track in job.yard.tracks for car in track.cars if car.take]:
        faults += [
            f"Named car {track.label(at)} on track {track.name} is left behind."
            for track, at, car in places(job.yard.tracks)
            if car.take and (track.name, at) not in taken
        ]
    shortfall = {}
    for index, wanted in enumerate(job.lines):
        if sent[index] < wanted.quantity and job.rules.partial:
            shortfall[wanted.name] = wanted.quantity - sent[index]
        elif sent[index] != wanted.quantity:
            faults.append(f"{wanted.name}: {wanted.quantity} ordered, {sent[index]} in the plan.")
    return shortfall
