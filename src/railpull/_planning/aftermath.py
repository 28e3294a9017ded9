"""What is to be said of an outcome: what the order still lacks, and which rules were broken."""

import datetime
from collections import Counter
from collections.abc import Iterator

from railpull._model.conditions import parse_conditions
from railpull._model.job import Demand, Job, Slot
from railpull._model.marking import CarFinder
from railpull._model.matching import assign
from railpull._model.messages import Option
from railpull._model.names import counted, first_few, format_number, matching_values
from railpull._model.order import OrderLine
from railpull._model.outcome import Outcome
from railpull._model.rules import today
from railpull._model.steps import label
from railpull._model.work import Plan, Work, job_of, outcome_of
from railpull._model.yard import Notice, Place, Track, places
from railpull._planning.job import slip_warning
from railpull._planning.parking import doubtful_dates
from railpull._read.columns import Columns
from railpull._switching.deliveries import not_accepted


def lacking(work: Work, outcome: Outcome) -> list[OrderLine]:
    """Returns what the order has not got, as whole lines.

    A car that went instead of another counts, but none stands in for a named car.
    """
    if not isinstance(work, Plan) or (outcome is outcome_of(work) and not work.shortfall):
        return []
    job, slots = job_of(work), job_of(work).slots
    named, planned = _named_cars(job, outcome), outcome_of(work).destinations
    options = [_slots_of_a_named_car(job, slots, old, planned.get(old)) for old in named]
    options += _slots_of_the_others(job, slots, outcome, set(named.values()))
    chosen = assign(options, [slot.quantity for slot in slots])
    got, went = Counter(chosen), outcome.destinations
    lines = [_line(job, slot, slot.quantity - got[at]) for at, slot in enumerate(slots)]
    for (old, now), at in zip(named.items(), chosen, strict=False):
        if at is not None and not (now and slots[at].share.ends_on(went.get(now, now.track))):
            lines.append(_named_line(job, slots[at], old))
    return [line for line in lines if line]


def _named_cars(job: Job, outcome: Outcome) -> dict[Place, Place | None]:
    """Returns the place of each named car in the plan, with its place in the outcome's yard."""
    finder = CarFinder(outcome.yard)
    return {
        Place(track.name, at): finder.by_number(car.id) if car.id else Place(track.name, at)
        for track, at, car in places(job.yard.tracks)
        if car.take
    }


def _slots_of_a_named_car(job: Job, slots: list[Slot], place: Place, to: str | None) -> list[int]:
    is_pinned = any(place in share.named for share in job.shares)
    return [
        at
        for at, (share, line, _) in enumerate(slots)
        if line in job.lines_of(place)
        and (place in share.named if is_pinned else share.ends_on(to or ""))
    ]


def _slots_of_the_others(
    job: Job, slots: list[Slot], outcome: Outcome, named: set[Place | None]
) -> Iterator[list[int]]:
    columns = Columns(outcome.yard, today(job.rules))
    where = parse_conditions(job.rules.where, Option("where"))
    for place, to in outcome.destinations.items():
        if place not in named and all(place in columns.meeting(one) for one in where):
            yield [
                at
                for at, (share, line, _) in enumerate(slots)
                if share.ends_on(to) and _serves(job.lines[line], place, outcome, columns)
            ]


def _serves(line: Demand, place: Place, outcome: Outcome, columns: Columns) -> bool:
    kind = outcome.car(place).type
    is_of_the_type = kind in line.types or (
        not line.types and matching_values(line.pattern, [kind])
    )
    return (
        bool(is_of_the_type)
        and not line.only
        and all(place in columns.meeting(one) for one in line.where)
    )


def _destination(job: Job, slot: Slot) -> str:
    return "" if slot.share.to == job.rules.collect_track else slot.share.to


def _line(job: Job, slot: Slot, count: int) -> OrderLine | None:
    if not count:
        return None
    line, to = job.lines[slot.line], _destination(job, slot)
    # The day's general conditions go with the debt, since tomorrow's may be others.
    where = dict.fromkeys((*line.where, *parse_conditions(job.rules.where, Option("where"))))
    return OrderLine(line.pattern, count, to, rank=slot.share.rank, where=where)


def _named_line(job: Job, slot: Slot, place: Place) -> OrderLine | None:
    car = job.car(place)
    if _cannot_be_owed(job, place):
        return None
    return OrderLine(car.type, 1, _destination(job, slot), car=car.id, rank=slot.share.rank)


def _cannot_be_owed(job: Job, place: Place) -> bool:
    """The place of a car with no number will soon be another's. A pull can ask for its type."""
    car = job.car(place)
    return car.take and not car.id and (job.is_shift or not car.type)


def warnings_on(work: Work, outcome: Outcome, day: datetime.date) -> list[Notice]:
    """Returns what to warn of when an outcome is recorded on that day."""
    dates = doubtful_dates(work.train, day, work.rules.max_wait) if work.train else []
    return dates + ([] if outcome is outcome_of(work) else _broken_rules(work, outcome))


def _broken_rules(work: Work, outcome: Outcome) -> list[Notice]:
    """A crew may break any rule of the yard. It happened, so it is recorded all the same."""
    said = [*_marked_cars(outcome), *not_accepted(outcome, work.rules)]
    for track in (track for track in outcome.yard.all_tracks if track.name in outcome.placed):
        said += _faults_of(track, outcome)
    if isinstance(work, Plan):
        lost = (p for p in outcome_of(work).destinations if p not in outcome.destinations)
        if cars := [str(place) for place in lost if _cannot_be_owed(job_of(work), place)]:
            said.append(
                f"With no number, {first_few(cars)} cannot be owed. Order it again by place."
            )
    unplanned = outcome.gone.keys() - outcome_of(work).gone.keys() - {work.rules.collect_track}
    slips = (slip_warning(name, outcome.yard) for name in sorted(unplanned))
    return [*(Notice("rules", text[0].lower() + text[1:]) for text in said), *filter(None, slips)]


def _marked_cars(outcome: Outcome) -> Iterator[str]:
    stored = {track.name for track in outcome.yard.all_tracks if track.storage}
    held, fixed = [], []
    for place, to in outcome.destinations.items():
        car = outcome.car(place)
        name = f"{label(car, place)} ({car.reason})" if car.reason else label(car, place)
        if car.immovable:
            fixed.append(name)
        elif car.hold and to != place.track and (to in outcome.gone or to not in stored):
            held.append(name)
    if held:
        yield f"Held cars were sent: {first_few(held)}."
    if fixed:
        yield f"Immovable cars were moved: {first_few(fixed)}."


def _faults_of(track: Track, outcome: Outcome) -> Iterator[str]:
    cars = [outcome.car(place) for place in outcome.row(track.name)]
    if track.capacity is not None and len(cars) > max(track.capacity, len(track.cars)):
        count = counted(len(cars), "car")
        yield f"Track {track.name} now has {count}, and room for {track.capacity:,}."
    length, before = (round(sum(car.length or 0 for car in row), 6) for row in (cars, track.cars))
    if track.length is not None and length > max(track.length, before):
        taken, room = (
            f"{format_number(n)} {outcome.yard.length_unit}".strip() for n in (length, track.length)
        )
        yield f"Track {track.name} now has {taken} of cars, and room for {room}."
    if track in outcome.yard.closed:
        yield f"Track {track.name} is closed, so no plan will use the cars that stand on it."
    elif not track.storage and any(map(outcome.is_arriving, outcome.placed[track.name])):
        yield f"Track {track.name} is not storage, and has taken arrivals."
