"""Audits a saved plan or a planner's pick against the yard as it stands now."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import accumulate, groupby
from typing import Any

from railpull._model.errors import InputError, InvalidPlanError, screenful
from railpull._model.job import Job
from railpull._model.marking import CarFinder
from railpull._model.names import car_key, name_key
from railpull._model.order import Order, as_order
from railpull._model.rules import Costs, Rules
from railpull._model.steps import drafts_of
from railpull._model.validation import instance
from railpull._model.work import BlockPlace, Plan, job_of
from railpull._model.yard import Notice, Track, Yard
from railpull._planning.job import make_job
from railpull._planning.overdue import overdue_in, overdue_sent
from railpull._planning.solving import plan_of_cars
from railpull._planning.units import units_do_not_fit
from railpull._read.cells.source import Readable, Source, load
from railpull._read.order import read_order
from railpull._read.settings import Flags, as_settings
from railpull._read.tables.headers import FLAGS
from railpull._saved.old import SavedBlock, SavedPlan, as_saved, read_saved
from railpull._solvers.pricing import compile_job
from railpull._switching.audit import audit
from railpull._switching.sharing import UnitsDoNotFit


def read_plan(
    file: Readable,
    yard: Yard,
    order: Order | Mapping[Any, int] | None = None,
    *,
    costs: Costs | None = None,
    rules: Rules | None = None,
) -> Plan:
    """A saved plan, or a list of car numbers, audited and priced against the yard.

    Order, costs and rules are those saved with the plan, unless they are given here. A list of
    cars is its own order. The status is "feasible": compare the cost with that of `solve`.

    Raises InvalidPlanError if the plan does not match the yard or breaks a rule.
    """
    instance(yard, Yard, "The yard")
    source = load(file)
    saved = read_saved(source)
    own = as_settings(flags_for(saved, {}, yard))
    rules = rules or replace(own.solving["rules"], close=own.reading.get("close", ()))
    costs = costs or own.solving["costs"]
    order = None if order is None else as_order(order)
    if saved:
        return audit_saved(saved, yard, order, costs, rules)
    return audit_picks(source, yard, order, costs, rules)


def flags_for(saved: SavedPlan | None, given: Flags, yard: Yard | None = None) -> Flags:
    """The settings saved with a plan, and over them the user's, where None takes one away.

    With the yard, saved rules on cars that have left since are dropped. If the plan needs those
    cars, it fails anyway.
    """
    own = dict(saved.flags if saved else {})
    if yard is not None and (marks := own.keys() & FLAGS):
        finder = CarFinder(yard)
        own |= {mark: [car for car in own[mark] if finder.find(car)] for mark in marks}
    return {key: value for key, value in {**own, **given}.items() if value is not None}


def audit_again(plan: Plan, yard: Yard) -> Plan:
    """The same pull on the yard as it stands now."""
    return audit_saved(as_saved(plan), yard, None, plan.costs, plan.rules)


def audit_saved(
    saved: SavedPlan, yard: Yard, order: Order | None, costs: Costs, rules: Rules
) -> Plan:
    if all(track.ends == "head" and not track.extra_cost for track in yard.tracks):
        tracks = tuple(replace(track, **saved.tracks.get(track.name, {})) for track in yard.tracks)
        yard = replace(yard, tracks=tracks)
    by_name = {name_key(track.name): track for track in yard.tracks}
    placed = [(by_name.get(name_key(block.place.track)), block) for block in saved.blocks]
    if faults := [fault for track, block in placed for fault in _differences(track, block)]:
        raise InvalidPlanError(
            f"The plan no longer matches the yard.\n{screenful(faults)}\n"
            "Make a new plan, or give the yard list that this one was made for."
        )
    chosen = [block.place._replace(track=track.name) for track, block in placed if track]
    kinds = [car.type for s in chosen for car in yard.track(s.track).cars[s.first - 1 : s.last]]
    job = make_job(yard, order or saved.order or _order_of(kinds), costs, rules)
    return _finished(job, lambda: audit(job, chosen, saved.method, saved.steps or None))


def audit_picks(
    source: Source, yard: Yard, order: Order | None, costs: Costs, rules: Rules
) -> Plan:
    picks, finder = read_order(source, yard=yard), CarFinder(yard)
    if not picks.named:
        raise InputError(
            f"{source.name} lists no car numbers. Give one on each row, or a saved plan."
        )
    if picks.quantities:
        idle = Notice("picks", f"{source.name}: only its car numbers count, not its quantities.")
        picks = replace(picks, warnings=(*picks.warnings, idle))
    found = {number: finder.find(number) for number in picks.named}
    places = {(place[0].name, place[1]): place[0] for place in found.values() if place}
    faults = [f"Car {number} is not in the yard list." for number in found if not found[number]]
    has_own_destinations = order is None and bool(picks.destinations)
    order = order or _by_type(picks, finder)
    job = make_job(yard, replace(order, warnings=(*order.warnings, *picks.warnings)), costs, rules)
    shut = {track.name for track in job.yard.closed}
    faults += [
        f"Car {track.label(at)} stands on closed track {name}."
        for (name, at), track in places.items()
        if name in shut
    ]
    if faults:
        raise InvalidPlanError(screenful(faults))
    if has_own_destinations:
        return _finished(job, lambda: _each_car_to_its_own(job, picks, sorted(places)))
    return _finished(job, lambda: _cheapest_way(job, sorted(places)))


def _by_type(picks: Order, finder: CarFinder) -> Order:
    """An order for as many cars of each type, to the same destinations."""
    found = {(at[0].name, at[1]): at[0] for at in map(finder.find, picks.named) if at}
    whole = _order_of([track.cars[at - 1].type for (_, at), track in found.items()])
    parts = {to: _by_type(part, finder) for to, part in picks.destinations.items()}
    return Order(whole.quantities, destinations=parts)


def _each_car_to_its_own(job: Job, picks: Order, places: list[tuple[str, int]]) -> Plan:
    """The cars are named only to find the steps, or no other cars could be compared with them."""
    parts = {to: Order({}, part.named) for to, part in picks.destinations.items()}
    by_name = Order({}, picks.named, destinations=parts)
    named = _cheapest_way(make_job(job.yard, by_name, job.costs, job.rules), places)
    blocks = [BlockPlace(block.track, block.first, block.last, block.end) for block in named.blocks]
    return audit(job, blocks, named.method, drafts_of(named.steps))


def with_bound_from(plan: Plan, best: Plan) -> Plan:
    """The plan with what the search for the best one has proved about it."""
    job = job_of(best)
    fewer_overdue = overdue_sent(plan.blocks, job) < overdue_sent(best.blocks, job)
    if len(plan.cars) < len(best.cars) or fewer_overdue:
        return plan
    if best.status == "optimal" and plan.cost <= best.cost:
        return replace(plan, status="optimal", lower_bound=plan.cost)
    return replace(plan, lower_bound=min(plan.cost, best.lower_bound))


def _finished(job: Job, audited: Callable[[], Plan]) -> Plan:
    try:
        plan = audited()
    except UnitsDoNotFit as misfit:
        reason = units_do_not_fit(job, misfit.units)
        raise InvalidPlanError(f"The plan does not fit the order: {reason}") from None
    return replace(plan, overdue=overdue_in(plan))


def _order_of(kinds: list[str]) -> Order:
    return Order(Counter(filter(None, kinds)))


def _cheapest_way(job: Job, places: list[tuple[str, int]]) -> Plan:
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


def _differences(track: Track | None, block: SavedBlock) -> list[str]:
    name, first, last, _ = block.place
    if track is None:
        return [f"Track {name} is closed, empty or not in the yard."]
    if not 1 <= first <= last <= len(track.cars):
        return [f"Track {name} has no cars {first} to {last}."]
    if block.cars is None:
        return []
    if len(block.cars) != last - first + 1:
        return [f"The block on {name} lists {len(block.cars)} cars for places {first} to {last}."]
    # Cars with no numbers look alike, so only their count shows that some have left.
    unnumbered = not all(number for number, _ in block.cars)
    if unnumbered and block.cars_on_track not in (None, len(track.cars)):
        return [f"Track {name} had {block.cars_on_track} cars, and now has {len(track.cars)}."]
    return [
        f"Track {name}, position {at}: the plan has {number} ({kind}), "
        f"the yard has {car.id} ({car.type})."
        for at, (number, kind) in enumerate(block.cars, first)
        for car in [track.cars[at - 1]]
        if (number and car_key(number) != car_key(car.id))
        or (kind and name_key(kind) != name_key(car.type))
    ]
