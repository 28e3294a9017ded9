"""Makes an audited plan of cars that were chosen elsewhere, such as a planner's list of numbers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, groupby

from railpull._model.errors import InfeasibleError, InputError, InvalidPlanError, screenful
from railpull._model.job import Job
from railpull._model.marking import CarFinder, UnknownCarError
from railpull._model.messages import Command, Message
from railpull._model.order import Order, OrderLine
from railpull._model.rules import Costs, Rules
from railpull._model.steps import drafts_of, label
from railpull._model.work import BlockPlace, Plan
from railpull._model.yard import Notice, Place, Yard
from railpull._planning.job import make_job, tracks_called
from railpull._planning.overdue import overdue_in
from railpull._planning.solving import plan_of_cars
from railpull._planning.units import units_do_not_fit
from railpull._read.cells.source import Source
from railpull._read.order import read_order
from railpull._solvers.pricing import compile_job
from railpull._switching.audit import audit
from railpull._switching.sharing import UnitsDoNotFit


def plan_of_picks(
    source: Source, yard: Yard, costs: Costs, rules: Rules, order: Order | None
) -> Plan:
    """Audits a list of cars, which is its own order unless one is given."""
    picks = read_order(source, yard=yard)
    cars = _picked_cars(picks, source, yard)
    warnings = [*(order.warnings if order else ()), *picks.warnings]
    if picks.quantities:
        said = f"{source.name}: only its car numbers count, not its quantities."
        warnings.append(Notice("picks", said))
    if order is None:  # the cars were named, and so are exempt from conditions
        rules = replace(rules, where=())
    wanted = replace(order or order_for(cars, yard), warnings=tuple(warnings))
    job = job_for(yard, wanted, costs, rules, is_pull=True)
    _refuse_closed_tracks(cars, job.yard)
    if order is not None or not any(cars.values()):
        return finished(job, lambda: _cheapest_way(job, list(cars)))
    # The cars are named only to find the steps, or no other cars could be compared with them.
    by_name = Order.of(OrderLine(to=to, car=str(place)) for place, to in cars.items())
    named_job = job_for(yard, by_name, costs, rules, is_pull=True)
    named = finished(named_job, lambda: _cheapest_way(named_job, list(cars)))
    blocks = [BlockPlace(block.track, block.first, block.last, block.end) for block in named.blocks]
    return finished(job, lambda: audit(job, blocks, named.method, drafts_of(named.steps)))


def order_for(cars: Mapping[Place, str], yard: Yard) -> Order:
    """Returns an order for as many cars of each type, to the same destinations.

    A car that no order by type could get is named.
    """
    tracks, lines = {track.name: track for track in yard.all_tracks}, []
    for place, to in cars.items():
        car = tracks[place.track].cars[place.position - 1]
        is_by_type = car.type and tracks[place.track].storage
        lines.append(OrderLine(car.type, to=to, car="" if is_by_type else label(car, place)))
    return Order.of(lines)


def job_for(yard: Yard, order: Order, costs: Costs, rules: Rules, *, is_pull: bool) -> Job:
    """Makes the job of cars that are chosen already. A named car out of reach makes it invalid."""
    try:
        return make_job(yard, order, costs, rules, is_pull=is_pull)
    except InfeasibleError as error:
        raise InvalidPlanError(error.message) from None
    except UnknownCarError as error:
        if error.facts.get("car") not in order.named:
            raise
        raise InvalidPlanError(f"Named car {error.facts['car']} is not in the yard.") from None


def finished(job: Job, audited: Callable[[], Plan]) -> Plan:
    """Runs an audit, and adds the account of the overdue cars to its plan."""
    try:
        plan = audited()
    except UnitsDoNotFit as misfit:
        reason = units_do_not_fit(job, misfit.units)
        raise InvalidPlanError(f"The plan does not fit the order: {reason}") from None
    return replace(plan, overdue=overdue_in(plan))


def _picked_cars(picks: Order, source: Source, yard: Yard) -> dict[Place, str]:
    """Returns the destination of each car of the list, which may be blank."""
    if not picks.named:
        raise InputError(
            f"{source.name} lists no car numbers. Give one on each row, or a saved plan."
        )
    if inside := [to for to in picks.destinations if tracks_called(to, yard)]:
        said = "{file} sends cars to {to}, a track of the yard. Give it to {plan} as the order, "
        said += "and then use the plan that you save."
        raise InputError(Message(said, file=source.name, to=inside[0], plan=Command("plan")))
    finder, cars = CarFinder(yard), dict[Place, str]()
    if unknown := [car for car in picks.named if not finder.knows(car)]:
        raise InvalidPlanError(
            screenful([f"Car {car} is not in the yard list." for car in unknown])
        )
    for line in (line for line in picks.lines if line.car):
        cars |= dict.fromkeys(finder.places([line.car]), line.to)
    return dict(sorted(cars.items()))


def _refuse_closed_tracks(cars: Iterable[Place], yard: Yard) -> None:
    closed = {track.name: track for track in yard.closed}
    said = "Car {} stands on closed track {}."
    if faults := [said.format(closed[name].label(at), name) for name, at in cars if name in closed]:
        raise InvalidPlanError(screenful(faults))


def _cheapest_way(job: Job, places: Sequence[Place]) -> Plan:
    tracks = job.yard.tracks
    starts = accumulate((len(track.cars) for track in tracks), initial=0)
    start = {track.name: at for track, at in zip(tracks, starts, strict=False)}
    cars = [start[name] + at - 1 for name, at in places]
    if (compile_job(job).line[cars] >= 0).all():
        return plan_of_cars(job, cars, "picked")
    # Some car cannot be sent at all, and the audit says which and why.
    runs = groupby(enumerate(places), lambda item: (item[1][0], item[1][1] - item[0]))
    rows = [(name, [at for _, (_, at) in run]) for (name, _), run in runs]
    return audit(job, [BlockPlace(name, row[0], row[-1]) for name, row in rows], "picked")
