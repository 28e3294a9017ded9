"""Says, in the yard's terms, why an order cannot be met."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from railpull._model.errors import InfeasibleError, Shortage
from railpull._model.job import Job
from railpull._model.matching import assign
from railpull._model.messages import Message, Option, joined
from railpull._model.names import MOST_SUGGESTIONS, counted, first_few, suggestion
from railpull._model.yard import Track, places, places_on
from railpull._solvers.pricing import draws_needed, supply
from railpull._solvers.problem import Problem

_PARTIAL_HINT = Message(
    "Change the order or the rules, or add {partial} to send as many as possible.",
    partial=Option("partial", True),
)


def refuse_stuck_named_cars(job: Job, problem: Problem) -> None:
    if -1 not in problem.line[problem.named].tolist():
        return
    stuck = [
        f"  Car {track.label(at)} on track {track.name} is named, but is {why}."
        for track in job.yard.tracks
        for at, why in obstacles(job, track)
        if track.cars[at - 1].take
    ]
    lines = ["The order cannot be met.", *stuck, "Lift one of the two rules on each car."]
    raise InfeasibleError("\n".join(lines))


def shortages(job: Job, problem: Problem) -> list[Shortage]:
    """Returns the lines that get fewer cars than are wanted, even if every free car may go."""
    got, rivals = _dealt_out(problem) if problem.overlaps else (supply(problem), None)
    short = [at for at, line in enumerate(job.lines) if got[at] < line.quantity]
    return [
        Shortage(
            job.lines[at].name,
            job.lines[at].quantity,
            got[at],
            _why_short(job, rivals[at] if rivals else [at], got, suggest=number < MOST_SUGGESTIONS),
        )
        for number, at in enumerate(short)
    ]


def _dealt_out(problem: Problem) -> tuple[list[int], list[list[int]]]:
    """Deals out as many cars as the lines take, and returns the cars and rivals of each line.

    The rivals of a line are itself, the lines that got a car which it could use, and theirs.
    """
    counts = Counter(filter(None, problem.lines_by_car()))
    most = sum(problem.demand)
    cars = [lines for lines, count in counts.items() for _ in range(min(count, most))]
    dealt = list(zip(cars, assign(cars, problem.demand), strict=True))
    got, pairs = Counter(line for _, line in dealt), set(dealt)
    rivals = []
    for line in range(len(problem.demand)):
        found = [line]
        for one in found:  # the list grows as it is read
            found += {to for own, to in pairs if one in own and to is not None} - set(found)
        rivals.append(sorted(found))
    return [got[line] for line in range(len(problem.demand))], rivals


def cannot_be_met(short: list[Shortage], hint: str = _PARTIAL_HINT) -> InfeasibleError:
    lines = ["The order cannot be met.", *dict.fromkeys(f"  {one.reason}" for one in short), hint]
    return InfeasibleError(joined("\n", lines), short)


def unit_conflict(job: Job, problem: Problem, most: list[int] | None) -> InfeasibleError:
    """There are enough cars, so coupled units are the cause. `most` is a fullest partial plan."""
    everyone = list(places(job.yard.tracks))
    rules = "coupled units and named cars" if problem.named.any() else "coupled units"
    in_unit = [at for at, place in enumerate(everyone) if place[2].unit and problem.line[at] >= 0]
    if most is None:
        units = {everyone[at][2].unit: None for at in in_unit if problem.named[at]}
        return InfeasibleError(
            f"The order cannot be met: {rules} conflict. The named cars bring their units along "
            f"({first_few(list(units))}), and that is more than was ordered. "
            "Raise the quantities, or do not name those cars."
        )
    lines_of = problem.lines_by_car()
    sent = Counter(assign([lines_of[car] for car in most], problem.demand))
    short = []
    for index, (line, free) in enumerate(zip(job.lines, supply(problem), strict=True)):
        if sent[index] < line.quantity:
            mine = [everyone[at] for at in in_unit if index in lines_of[at]]
            names = dict.fromkeys(f"{car.unit} on track {track.name}" for track, _, car in mine)
            reason = (
                f"{line.quantity} {line.name} wanted: {free} can be reached, but {len(mine)} of "
                f"them go only with their unit ({first_few(list(names), 3)}). "
                "No choice of whole units "
                f"fits the order; the fullest plan sends {sent[index]}."
            )
            short.append(Shortage(line.name, line.quantity, sent[index], reason))
    return cannot_be_met(short, f"The {rules} conflict with the quantities. " + _PARTIAL_HINT)


def _why_short(job: Job, short: list[int], got: list[int], *, suggest: bool) -> str:
    """Accounts for every car of the types that these lines ask for."""
    lines = [job.lines[at] for at in short]
    wanted = " and ".join(f"{line.quantity} {line.name}" for line in lines) + " wanted"
    if len(lines) > 1:
        wanted += ", from the same cars"
    types = {kind for line in lines for kind in line.types}
    present = sum(car.type in types for _, _, car in places(job.yard.all_tracks))
    if not present:
        known = {car.type for car in job.yard.cars} - {""}
        near = suggestion(lines[0].pattern, known) if suggest and not types else ""
        return f"{wanted}: none in the yard.{near}"
    kept_back = _kept_back(job, short)
    parts = [f"{present} in the yard", *(f"{len(cars)} {why}" for why, cars in kept_back.items())]
    if closed := sum(car.type in types for _, _, car in places(job.yard.closed)):
        parts.append(f"{closed} on closed tracks")
    said = [f"{wanted}: {first_few(parts, 6)}; {sum(got[at] for at in short)} available."]
    # The other reasons already name the car or the unit that is in the way.
    to_list = {"held", "immovable"}.union(*(line.passed_over.values() for line in lines))
    for why in [why for why in kept_back if why in to_list][:5]:
        said.append(f"{why[0].upper()}{why[1:]}: {first_few(kept_back[why])}.")
    return " ".join(said)


def _kept_back(job: Job, short: list[int]) -> dict[str, list[str]]:
    """Returns the names of the cars that none of these lines can have, by the reason."""
    # A car that fails several lines gets the reason of the one that passes over the fewest cars.
    reasons = sorted((job.lines[at].passed_over for at in short), key=len, reverse=True)
    unfit = {place: why for of_line in reasons for place, why in of_line.items()}
    names: dict[str, list[str]] = {}
    for track in job.yard.tracks:
        in_the_way = dict(obstacles(job, track))
        for place, lines in zip(places_on(track), job.serves[track.name], strict=True):
            fits = any(line in short for line in lines)
            if why := in_the_way.get(place.position) if fits else unfit.get(place):
                name, reason = track.label(place.position), job.car(place).reason
                is_its_own = reason and why in ("held", "immovable")
                names.setdefault(why, []).append(f"{name} ({reason})" if is_its_own else name)
    return names


def obstacles(job: Job, track: Track) -> Iterator[tuple[int, str]]:
    """The positions of the cars that cannot be sent, each with the rule in the way."""
    size = len(track.cars)
    from_head = size - draws_needed(track.cars, job.rules).count(0)
    from_rear = size - draws_needed(track.cars[::-1], job.rules).count(0)
    out_of_reach = range(from_head + 1, size + 1 - from_rear * (track.ends == "both"))

    def own(at: int) -> str | None:
        car = track.cars[at - 1]
        if car.immovable or car.hold:
            return "immovable" if car.immovable else "held"
        if at in out_of_reach:
            return _barrier(job, track, from_head + 1, at)
        return None if car.type or car.take else "of unknown type"

    def unwanted(at: int) -> bool:
        return not job.serves[track.name][at - 1]

    for unit, members in groupby(range(1, size + 1), lambda at: track.cars[at - 1].unit):
        reasons = {at: own(at) for at in members}
        spoiler = next((at for at, why in reasons.items() if why or unwanted(at)), 0)
        for at, why in reasons.items():
            if why:
                yield at, why
            elif unit and spoiler:
                state = reasons[spoiler] or "not ordered"
                yield at, f"coupled in unit {unit} to car {track.label(spoiler)}, which is {state}"


def _barrier(job: Job, track: Track, first: int, at: int) -> str:
    """What keeps the engine from the car `at`, when the cut cannot pass the car `first`."""
    unit = track.cars[first - 1].unit
    stop = first + 1
    while unit and stop <= len(track.cars) and track.cars[stop - 1].unit == unit:
        stop += 1
    for other in range(first, stop):
        if track.cars[other - 1].immovable:
            where = "coupled to" if at < stop else "behind"
            return f"{where} immovable car {track.label(other)} on track {track.name}"
    if at < stop:
        return "in a unit too long for the lead" if unit else "too long for the lead"
    what = f"unit {unit} ({counted(stop - first, 'car')})" if unit else f"car {track.label(first)}"
    return f"behind {what} on track {track.name}, which is too long for the lead"
