"""Accounts for the overdue cars of a plan."""

from collections import Counter
from collections.abc import Iterable

from railpull._model.job import Job
from railpull._model.rules import days_waited, is_overdue
from railpull._model.work import Block, Overdue, Plan, Staying, block_numbers, job_of
from railpull._model.yard import Car, Place, Track
from railpull._solvers.explain import obstacles


def overdue_sent(blocks: Iterable[Block], job: Job) -> int:
    return sum(is_overdue(car, job.rules) for block in blocks for car in block.cars)


def overdue_in(plan: Plan) -> Overdue | None:
    """None without a limit on waiting."""
    job = job_of(plan)
    if job.rules.max_wait is None:
        return None
    sent = block_numbers(plan)
    newer = Counter(  # by line: the cars sent in whose place an overdue one might have gone
        job.line_of[car.type]
        for block in plan.blocks
        for car in block.cars
        if not (car.take or is_overdue(car, job.rules))
    )
    staying = []
    for track in (*job.yard.tracks, *job.yard.closed):
        cars = enumerate(track.cars, 1)
        late = [
            (at, c) for at, c in cars if is_overdue(c, job.rules) and (track.name, at) not in sent
        ]
        in_the_way = _rules_in_the_way(job, track) if late else {}
        for at, car in late:
            why = in_the_way.get(at) or _passed_over(job, car, newer)
            staying.append(
                Staying(car, Place(track.name, at), days_waited(car, job.rules) or 0, why)
            )
    staying.sort(key=lambda stays: -stays.days)
    return Overdue(overdue_sent(plan.blocks, job), tuple(staying))


def _rules_in_the_way(job: Job, track: Track) -> dict[int, str]:
    if any(track is closed for closed in job.yard.closed):
        return dict.fromkeys(range(1, len(track.cars) + 1), "on a closed track")
    return {at: why for at, why in obstacles(job, track) if _is_ordered(job, track.cars[at - 1])}


def _is_ordered(job: Job, car: Car) -> bool:
    return car.type in job.line_of and job.lines[job.line_of[car.type]].quantity > 0


def _passed_over(job: Job, car: Car, newer: Counter[int]) -> str:
    if not _is_ordered(job, car):
        return "held" if car.hold else "of a type that is not ordered"
    if not newer[job.line_of[car.type]]:
        return "beyond the ordered quantity"
    return "in a unit that does not fit the order" if car.unit else "passed over for a newer car"
