"""The audit, which every plan and every parking must pass.

It prices the blocks from the yard itself, and holds the outcome of the steps against the order. It
shares no code with the solvers' prices or with the searches for steps, so that a mistake in one
shows up in the other.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from railpull._model.errors import InvalidPlanError, screenful
from railpull._model.job import Job
from railpull._model.rules import Rules
from railpull._model.steps import StepDraft, label
from railpull._model.work import Block, BlockPlace, Parking, Plan
from railpull._model.yard import Car, Place, Track, Yard, places, places_on
from railpull._switching.deliveries import CarJudge, against_order, check_deliveries, not_accepted
from railpull._switching.moves import moves_for, pulling_order
from railpull._switching.step_rules import fits_lead, worked
from railpull._switching.switch_list import switch_list


def audit(
    job: Job, chosen: Sequence[BlockPlace], method: str, drafts: Sequence[StepDraft] | None = None
) -> Plan:
    """Returns the priced plan, or raises an InvalidPlanError that lists what is wrong.

    The blocks hold the cars of a pull, or at least those that a shift takes by type. The steps are
    the `drafts`, and a fault in them is a StepsError. A pull with no drafts has its steps made
    here, and raises UnitsDoNotFit if its cars cannot be shared out among the destinations. The
    plan claims nothing yet about being the cheapest.
    """
    tracks = {track.name: track for track in job.yard.tracks}
    _refuse([fault for place in chosen if (fault := _misplaced(tracks.get(place.track), place))])
    chosen = pulling_order(job, chosen)
    faults: list[str] = []
    blocks = [_priced(job, tracks[place.track], place, faults) for place in chosen]
    judge = CarJudge(job.yard, job.rules)
    options = {car: judge.lines_for(car, job) for car in _ordered_cars(job, blocks, faults)}
    shortfall = against_order(job, options, faults)
    _refuse(faults)
    drafts = switch_list(job, blocks) if drafts is None else drafts
    spare = job.rules.spare_track if job.has_spare_track else None
    steps, outcome = worked(job.yard, drafts, job.rules, spare=spare)
    check_deliveries(job, options, outcome)
    return Plan(
        status="feasible",
        method=method,
        cost=tidy(sum(block.cost for block in blocks)),
        lower_bound=0,
        blocks=tuple(blocks),
        moves=() if job.is_shift else tuple(moves_for(job, chosen)),
        shortfall=shortfall,
        steps=steps,
        steps_bound=_steps_bound(job, options),
        _job=job,
    )


def audit_parking(yard: Yard, train: Track, rules: Rules, drafts: Sequence[StepDraft]) -> Parking:
    """Returns the parking, or raises InvalidPlanError. It claims nothing yet about its length."""
    tracks = {track.name: track for track in yard.tracks}
    for draft in drafts:
        if draft.action == "set" and draft.track not in tracks:
            raise InvalidPlanError(f"Track {draft.track} is closed or not in the yard.")
        if draft.end != "head" or (draft.action == "pick" and draft.track != train.name):
            raise InvalidPlanError(f"A parking works only {train.name}, and the heads of tracks.")
    steps, outcome = worked(yard, drafts, rules, train=train)
    if len(outcome.came) < len(train.cars):
        raise InvalidPlanError(f"Cars are left on {train.name}.")
    for track in map(tracks.__getitem__, outcome.placed):
        if not track.storage:
            raise InvalidPlanError(f"Track {track.name} is not storage, and takes no arrivals.")
        if any(car.immovable for car in track.cars):
            raise InvalidPlanError(
                f"Track {track.name} has an immovable car, and takes no arrivals."
            )
    _refuse(list(not_accepted(outcome, rules)))
    return Parking(yard=yard, train=train, rules=rules, steps=steps)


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
    faults += _rules_broken(track, place, cut)
    draws = _draws(job, cut)
    if not draws:
        faults.append(f"A car or unit to be drawn on track {track.name} is too long for the lead.")
    costs = job.costs
    price = costs.block if ahead else costs.head
    price += costs.depth * ahead + track.extra_cost + costs.block * (draws - 1)
    if costs.set_out:
        price += costs.set_out * _partings(job, place)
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


def _rules_broken(track: Track, place: BlockPlace, cut: Sequence[Car]) -> Iterator[str]:
    if [car for car in cut if car.immovable or car.hold]:
        reach = range(1, place.last + 1) if place.end == "head" else range(len(track.cars), 0, -1)
        for at, car in zip(reach, cut, strict=False):
            if car.immovable:
                yield f"Immovable car {track.label(at)} on track {track.name} would move."
            if car.hold and place.first <= at <= place.last:
                yield f"Held car {track.label(at)} on track {track.name} would be sent."
    for gap in (place.first - 1, place.last):
        if 0 < gap < len(track.cars) and _coupled(track.cars[gap - 1], track.cars[gap]):
            yield f"Unit {track.cars[gap].unit} on track {track.name} would be split."


def _partings(job: Job, block: BlockPlace) -> int:
    """Counts the neighbours in a block for which the order has no common destination."""
    cars = places_on(job.yard.track(block.track))[block.first - 1 : block.last]
    return sum(a.isdisjoint(b) for a, b in pairwise(map(job.destinations_of, cars)))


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


def _ordered_cars(job: Job, blocks: Sequence[Block], faults: list[str]) -> list[Place]:
    """Returns the cars of the blocks, and in a shift the named cars too."""
    cars = [
        place
        for block in blocks
        for place in places_on(job.yard.track(block.track))[block.first - 1 : block.last]
    ]
    if len(set(cars)) < len(cars):
        twice = (place for place, count in Counter(cars).items() if count > 1)
        faults += [f"Car {label(job.car(place), place)} is in two blocks." for place in twice]
    if [car for track in job.yard.tracks for car in track.cars if car.take]:
        named = [Place(track.name, at) for track, at, car in places(job.yard.tracks) if car.take]
        others = [place for place in named if place not in cars]
        if job.is_shift:
            return cars + others
        said = "Named car {} on track {} is left behind."
        faults += [said.format(label(job.car(place), place), place.track) for place in others]
    return cars


def _steps_bound(job: Job, cars: Collection[Place]) -> int:
    """Each track that gives a car needs a pick, and each that is sure to get one needs a set."""
    stays_on = {place: share.tracks for share in job.shares for place in share.named}
    giving = {place.track for place in cars if place.track not in stays_on.get(place, ())}
    if job.rules.partial or job.is_shift:
        return len(giving) + bool(giving)
    return len(giving) + len(job.shares)
