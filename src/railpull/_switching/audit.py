"""The audit: checks and prices blocks from the yard itself.

It shares no code with the solvers' prices, so that a mistake in one shows up in the other.
"""

from collections.abc import Sequence

from railpull._model.errors import InvalidPlanError, screenful
from railpull._model.job import Job
from railpull._model.steps import Step, StepDraft
from railpull._model.work import Block, BlockPlace, Plan
from railpull._model.yard import Car, Track, places
from railpull._switching.moves import moves_for, pulling_order
from railpull._switching.pull_replay import replay_pull
from railpull._switching.replay import fits_lead
from railpull._switching.steps import as_steps
from railpull._switching.switch_list import switch_list


def audit(
    job: Job, chosen: Sequence[BlockPlace], method: str, drafts: Sequence[StepDraft] = ()
) -> Plan:
    """The priced plan with its steps, or an InvalidPlanError that lists what is wrong.

    The steps are the `drafts`, as long as those can still be worked. The plan claims nothing yet
    about being the cheapest. Raises UnitsDoNotFit if its cars cannot be shared out.
    """
    tracks = {track.name: track for track in job.yard.tracks}
    _refuse([fault for place in chosen if (fault := _misplaced(tracks.get(place.track), place))])
    chosen = pulling_order(job, chosen)
    faults: list[str] = []
    blocks = [_priced(job, tracks[place.track], place, faults) for place in chosen]
    shortfall = _against_order(job, blocks, faults)
    _refuse(faults)
    return Plan(
        status="feasible",
        method=method,
        cost=tidy(sum(block.cost for block in blocks)),
        lower_bound=0,
        blocks=tuple(blocks),
        moves=tuple(moves_for(job, chosen)),
        shortfall=shortfall,
        steps=_steps(job, blocks, drafts),
        _job=job,
    )


def _steps(job: Job, blocks: Sequence[Block], drafts: Sequence[StepDraft]) -> tuple[Step, ...]:
    steps = as_steps(drafts or switch_list(job, blocks), job.yard.tracks)
    try:
        replay_pull(job, blocks, steps)
    except InvalidPlanError:
        if not drafts:
            raise
        return _steps(job, blocks, ())
    return tuple(steps)


def tidy(cost: float) -> float:
    """Drops the noise of adding decimals in binary, and the point from a whole number."""
    if isinstance(cost, int) and cost < 10**14:
        return int(cost)
    rounded = float(f"{cost:.14g}")
    return int(rounded) if rounded.is_integer() else rounded


def _refuse(faults: list[str]) -> None:
    if faults:
        raise InvalidPlanError(screenful(list(dict.fromkeys(faults))))


def _misplaced(track: Track | None, place: BlockPlace) -> str | None:
    if track is None:
        return f"Track {place.track} is closed or not in the yard."
    if not 1 <= place.first <= place.last <= len(track.cars):
        return f"Track {track.name} has no cars {place.first} to {place.last}."
    if place.end != "head" and (place.end, track.ends) != ("rear", "both"):
        return f"Track {track.name} cannot be worked from the {place.end}."
    return None


def _priced(job: Job, track: Track, place: BlockPlace, faults: list[str]) -> Block:
    cars = track.cars[place.first - 1 : place.last]
    cut = track.cars[: place.last] if place.end == "head" else track.cars[place.first - 1 :][::-1]
    ahead = len(cut) - len(cars)
    if [car for car in cut if car.immovable or car.hold]:
        reach = range(1, place.last + 1) if place.end == "head" else range(len(track.cars), 0, -1)
        for at, car in zip(reach, cut, strict=False):
            if car.immovable:
                faults.append(f"Immovable car {track.label(at)} on track {track.name} would move.")
            if car.hold and place.first <= at <= place.last:
                faults.append(f"Held car {track.label(at)} on track {track.name} would be sent.")
    for gap in (place.first - 1, place.last):
        if 0 < gap < len(track.cars) and _coupled(track.cars[gap - 1], track.cars[gap]):
            faults.append(f"Unit {track.cars[gap].unit} on track {track.name} would be split.")
    draws = _draws(job, cut)
    if not draws:
        faults.append(f"A car or unit to be drawn on track {track.name} is too long for the lead.")
    costs = job.costs
    price = costs.block if ahead else costs.head
    price += costs.depth * ahead + track.extra_cost + costs.block * (draws - 1)
    return Block(
        track=place.track,
        first=place.first,
        last=place.last,
        end=place.end,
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
