"""Says, in the yard's terms, why an order cannot be met."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from railpull._model.errors import InfeasibleError, Shortage
from railpull._model.job import Job
from railpull._model.messages import Message, Option, joined
from railpull._model.names import MOST_SUGGESTIONS, counted, first_few, suggestion
from railpull._model.yard import Track, places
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
    """The lines with fewer cars that can be sent than are wanted."""
    short = [(at, free) for at, free in enumerate(supply(problem)) if free < job.lines[at].quantity]
    return [_shortage(job, at, free, n < MOST_SUGGESTIONS) for n, (at, free) in enumerate(short)]


def cannot_be_met(short: list[Shortage], hint: str = _PARTIAL_HINT) -> InfeasibleError:
    lines = ["The order cannot be met.", *(f"  {line.reason}" for line in short), hint]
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
    sent = Counter(problem.line[most].tolist())
    short = []
    for index, (line, free) in enumerate(zip(job.lines, supply(problem), strict=True)):
        if sent[index] < line.quantity:
            mine = [everyone[at] for at in in_unit if problem.line[at] == index]
            names = dict.fromkeys(f"{car.unit} on track {track.name}" for track, _, car in mine)
            reason = (
                f"{line.quantity} {line.name} wanted: {free} can be reached, but {len(mine)} of "
                f"them go only with their unit ({first_few(list(names), 3)}). "
                "No choice of whole units "
                f"fits the order; the fullest plan sends {sent[index]}."
            )
            short.append(Shortage(line.name, line.quantity, sent[index], reason))
    return cannot_be_met(short, f"The {rules} conflict with the quantities. " + _PARTIAL_HINT)


def _shortage(job: Job, index: int, free: int, suggest: bool) -> Shortage:
    line = job.lines[index]
    if not line.types:
        near = suggestion(line.name, {car.type for car in job.yard.cars} - {""}) if suggest else ""
        reason = f"{line.quantity} {line.name} wanted: none in the yard.{near}"
        return Shortage(line.name, line.quantity, free, reason)
    present = sum(car.type in line.types for car in job.yard.cars)
    reasons = Counter(
        why
        for track in job.yard.tracks
        for at, why in obstacles(job, track)
        if index in job.serves[track.name][at - 1]
    )
    reasons.update(line.passed_over.values())
    if closed := sum(car.type in line.types for _, _, car in places(job.yard.closed)):
        reasons["on closed tracks"] = closed
    parts = [f"{present + closed or 'none'} in the yard"]
    parts += [f"{count} {why}" for why, count in reasons.items()]
    reason = f"{line.quantity} {line.name} wanted: {first_few(parts, 6)}"
    reason += f"; {free} available." if present + closed else "."
    return Shortage(line.name, line.quantity, free, reason)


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
