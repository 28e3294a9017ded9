"""Accounts for the cars that were to go first: the overdue ones, and those that a rule names."""

from collections import Counter
from collections.abc import Iterable

from railpull._model.job import Job
from railpull._model.rules import days_waited
from railpull._model.work import Block, Overdue, Plan, Staying, job_of, outcome_of
from railpull._model.yard import Car, Place, Track, places_on
from railpull._solvers.explain import obstacles


def overdue_sent(blocks: Iterable[Block], job: Job) -> int:
    return sum((b.track, at) in job.urgent for b in blocks for at in range(b.first, b.last + 1))


def overdue_in(plan: Plan) -> Overdue | None:
    """Returns None unless the rules let some cars go first."""
    job = job_of(plan)
    if not job.has_urgency:
        return None
    sent = outcome_of(plan).destinations.keys()
    # By line: the cars that were sent where an overdue one might have gone.
    others = (place for place in sent - job.urgent if not job.car(place).take)
    newer = Counter(line for place in others for line in job.lines_of(place))
    staying, late = [], job.urgent - sent
    for track in job.yard.all_tracks:
        cars = [pair for pair in zip(places_on(track), track.cars, strict=True) if pair[0] in late]
        in_the_way = _rules_in_the_way(job, track) if cars else {}
        for place, car in cars:
            why = in_the_way.get(place.position) or _passed_over(job, car, place, newer)
            staying.append(Staying(car, place, days_waited(car, job.rules) or 0, why))
    staying.sort(key=lambda stays: -stays.days)
    return Overdue(len(job.urgent & sent), tuple(staying))


def _rules_in_the_way(job: Job, track: Track) -> dict[int, str]:
    if any(track is closed for closed in job.yard.closed):
        return dict.fromkeys(range(1, len(track.cars) + 1), "on a closed track")
    return {at: why for at, why in obstacles(job, track) if job.serves[track.name][at - 1]}


def _passed_over(job: Job, car: Car, place: Place, newer: Counter[int]) -> str:
    if not (lines := job.lines_of(place)):
        unfit = (line.passed_over[place] for line in job.lines if place in line.passed_over)
        return "held" if car.hold else next(unfit, "of a type that is not ordered")
    if not any(newer[line] for line in lines):
        return "beyond the ordered quantity"
    return "in a unit that does not fit the order" if car.unit else "passed over for a newer car"
