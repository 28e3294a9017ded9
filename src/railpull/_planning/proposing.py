"""Proposes new work on a yard, for the commands and the page alike."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from railpull._model.errors import InfeasibleError, InputError
from railpull._model.marking import CarFinder, UnknownCarError
from railpull._model.messages import Command, Message, Option
from railpull._model.names import car_key, counted, first_few, name_key
from railpull._model.order import Order, OrderLine
from railpull._model.rules import Rules
from railpull._model.settings import PARKING_KEYS
from railpull._model.work import Parking, Plan, Work, job_of
from railpull._model.yard import Car, Notice, Track, Yard
from railpull._planning.job import make_job, tracks_called
from railpull._planning.pull import plan_pull
from railpull._read.settings import Flags, as_settings, rules_of, value_of
from railpull._report.sentences import job_warnings
from railpull._solvers.heuristics import RULES_OF_THUMB

Progress = Callable[[str], None] | None


@dataclass(frozen=True)
class Snapshot:
    """All that new work is planned from. A plain list has only its `yard`.

    `flags` are a ledger's `stored` settings over its defaults, and `reading` is how it reads its
    lists. `types` has every type that it has seen, in that order, which fixes codes and colours.
    `open_sheets` has the tracks that each open sheet works. `former_cars` looks up cars that have
    left, and returns them by `car_key` of their numbers. `whereabouts` says when one left.
    """

    yard: Yard
    revision: int = 0
    mark: str = ""
    flags: Flags = field(default_factory=dict)
    stored: Flags = field(default_factory=dict)
    reading: Flags = field(default_factory=dict)
    types: Sequence[str] = ()
    open_sheets: Mapping[int, Sequence[str]] = field(default_factory=dict)
    owed: Sequence[OrderLine] = ()
    former_cars: Callable[[Sequence[str]], Mapping[str, Car]] = lambda numbers: {}
    whereabouts: Callable[[str], str] = lambda number: ""


class Proposal(NamedTuple):
    """The `warnings` include those of the yard, the order and the train."""

    work: Work
    warnings: tuple[Notice, ...]


def propose(
    snapshot: Snapshot, wanted: Order | Yard, flags: Flags, progress: Progress = None
) -> Proposal:
    """Plans an order, or parks a train. The `flags` win over the snapshot's own."""
    flags = {**snapshot.flags, **flags}
    with saying_when_it_left(snapshot.whereabouts):
        if isinstance(wanted, Order):
            work, warnings = _plan(snapshot, wanted, flags, progress)
        else:
            work, warnings = _parking(snapshot, wanted, flags)
    return Proposal(work, tuple(dict.fromkeys((*warnings, *_clashes(snapshot, work)))))


@contextlib.contextmanager
def saying_when_it_left(whereabouts: Callable[[str], str]) -> Iterator[None]:
    """Turns the error that a car is unknown into its whereabouts, if it was here before."""
    try:
        yield
    except UnknownCarError as error:
        car = str(error.facts.get("car", ""))
        if not (said := whereabouts(car)):
            raise
        raise UnknownCarError(Message("{said}", said=said, car=car)) from None


def with_owed(order: Order | None, snapshot: Snapshot) -> Order:
    """Adds what the ledger owes to an order. Recording the plan then settles those lines.

    An owed car that cannot be sent now is left out with a warning, and so stays owed.
    """
    if not snapshot.revision:
        said = "{option} needs a ledger, since a list does not know what is owed. See {command}."
        raise InputError(
            Message(said, option=Option("owed", True), command=Command("ledger import"))
        )
    if order is None and not snapshot.owed:
        raise InputError("Nothing is owed, and there is no other order.")
    owed, warnings = _owed_and_free(snapshot)
    if order is None and not owed:
        said = "Nothing that is owed can be sent, and there is no other order: "
        raise InfeasibleError(said + warnings[0].message)
    order = order or Order({})
    # A car that is named today as well goes where today's order sends it, which settles the debt.
    named = {car_key(line.car): line for line in order.lines if line.car}
    lines = [replace(named.pop(car_key(it.car), it), _owed=True) if it.car else it for it in owed]
    today = (line for line in order.lines if not line.car or car_key(line.car) in named)
    return Order.of((*today, *lines), warnings=(*order.warnings, *warnings))


def _owed_and_free(snapshot: Snapshot) -> tuple[list[OrderLine], list[Notice]]:
    """Returns the owed lines that can be ordered, and a warning for each of the others."""
    finder, lines, warnings = CarFinder(snapshot.yard), [], []
    for line in snapshot.owed:
        found = finder.find(line.car) if line.car else None
        if found and (obstacle := _obstacle(*found, line.to, snapshot.yard)):
            said = f"car {line.car} {obstacle}, so it is left out and stays owed."
            warnings.append(Notice("owed", said))
        else:
            lines.append(replace(line, _owed=True))
    return lines, warnings


def _obstacle(track: Track, position: int, to: str, yard: Yard) -> str:
    """Says why a car cannot be sent to that destination. The result is blank if it can."""
    car = track.cars[position - 1]
    if track in yard.closed:
        return f"stands on closed track {track.name}"
    if car.immovable:
        return "is immovable"
    goals = tracks_called(to, yard) if to and car.hold else ()
    return "is held" if car.hold and not any(yard.track(name).storage for name in goals) else ""


def best_for(work: Work, flags: Flags, progress: Progress = None) -> Work | None:
    """Plans the same order or train again, to compare. Returns None if the search gives up."""
    from railpull._planning.parking import park

    try:
        if isinstance(work, Plan):
            method, limit = value_of(flags, "method"), value_of(flags, "time-limit")
            return plan_pull(job_of(work), method, limit, progress)
        return park(work.yard, work.train, rules=work.rules)
    except InfeasibleError:
        if work.kind == "pull":
            raise
        return None


def has_limits(yard: Yard) -> bool:
    return any(track.capacity is not None or track.length is not None for track in yard.tracks)


def _plan(
    snapshot: Snapshot, order: Order, flags: Flags, progress: Progress
) -> tuple[Work, list[Notice]]:
    solving, prefer = as_settings(flags).solving, value_of(flags, "prefer")
    warnings = list(_ask_for_dates(snapshot, "max-wait" in flags, prefer == "oldest"))
    job = make_job(snapshot.yard, order, solving["costs"], solving["rules"], prefer)
    told = {notice.kind for notice in warnings}
    warnings += [notice for notice in job_warnings(job) if notice.kind not in told]
    try:
        plan = plan_pull(job, value_of(flags, "method"), value_of(flags, "time-limit"), progress)
    except InfeasibleError as error:
        error._warnings = tuple(warnings)  # one of them may well be the cause
        raise
    if plan.status != "optimal" and plan.kind == "pull" and plan.method not in RULES_OF_THUMB:
        said = "the search ended before this plan was proved optimal. See {option}."
        warnings.append(Notice("not proved", Message(said, option=Option("time-limit"))))
    return plan, warnings


def _ask_for_dates(snapshot: Snapshot, are_needed: bool, are_used: bool) -> Iterator[Notice]:
    """Tells a ledger's user how to date cars that have no date, if the plan depends on dates."""
    cars = snapshot.yard.cars
    if not snapshot.revision or not (undated := sum(not car.since for car in cars)):
        return
    remedy = Message(" Give them one with {command}.", command=Command("ledger date"))
    if are_needed and undated == len(cars):
        said = "{option} needs arrival dates, and the cars have none."
        raise InputError(Message(said, option=Option("max-wait")) + remedy)
    if are_needed or are_used:
        said = f"the wait of {counted(undated, 'car')} with no date is not counted."
        yield Notice("no date", said + remedy)


def _parking(snapshot: Snapshot, arriving: Yard, flags: Flags) -> tuple[Work, list[Notice]]:
    from railpull._planning.parking import on_arrival_track

    yard = snapshot.yard
    rules = rules_of({key: flags[key] for key in PARKING_KEYS if key in flags})
    train, returned = _with_former_cars(on_arrival_track(arriving, yard, rules), snapshot)
    parking = _park_avoiding_open_sheets(snapshot, train, rules)
    warnings = [*arriving.warnings, *returned, *_new_types(train, snapshot), *parking.yard.warnings]
    if all(car.type for car in train.cars):
        warnings = [notice for notice in warnings if notice.kind not in ("no type", "no types")]
    if not has_limits(parking.yard):
        said = "no track has a capacity or a length, so any train fits on one. See {tracks}."
        warnings.append(Notice("no room", Message(said, tracks=Option("tracks"))))
    if parking.status != "optimal":
        warnings.append(Notice("not proved", "a parking with fewer set-outs may exist."))
    return parking, warnings


def _park_avoiding_open_sheets(snapshot: Snapshot, train: Track, rules: Rules) -> Parking:
    """Cars that are parked in front of an open pull spoil it, so its tracks are used last."""
    from railpull._planning.parking import park

    yard = snapshot.yard
    busy = {name for tracks in snapshot.open_sheets.values() for name in tracks}
    best = park(yard, train, rules=rules)
    if busy.isdisjoint(step.track for step in best.set_outs):
        return best
    close = tuple(track.name for track in yard.tracks if track.name in busy)
    try:
        clear = park(yard, train, rules=replace(rules, close=close))
    except InfeasibleError:
        return best
    status = best.status if len(clear.set_outs) <= len(best.set_outs) else "feasible"
    return replace(clear, yard=best.yard, rules=best.rules, status=status)


def _with_former_cars(train: Track, snapshot: Snapshot) -> tuple[Track, list[Notice]]:
    """Fills in what the train's list lacks of cars that were here before."""
    former = snapshot.former_cars([car.id for car in train.cars if car.id])
    cars = [as_returned(car, former.get(car_key(car.id), car)) for car in train.cars]
    filled = [car.id for car, listed in zip(cars, train.cars, strict=True) if car is not listed]
    said = "what the train's list lacks is taken from the last stay of {cars}. Check what may have "
    said += "changed since."
    notices = [Notice("came back", Message(said, cars=first_few(filled)))] if filled else []
    return replace(train, cars=tuple(cars)), notices


def as_returned(car: Car, former: Car) -> Car:
    """Fills in the type, length and own columns from a car's last stay. Holds do not return.

    The result is the very same car if nothing was missing.
    """
    given = {name_key(header) for header, cell in car.other if cell}
    cells = [cell for cell in former.other if cell[1] and name_key(cell[0]) not in given]
    filled = replace(car, type=car.type or former.type, length=car.length or former.length)
    if filled == car and not cells:
        return car
    return replace(filled, other=(*(cell for cell in car.other if cell[1]), *cells))


def _new_types(train: Track, snapshot: Snapshot) -> Iterator[Notice]:
    """Warns of types that the ledger has never had, since they may be misspelt."""
    known = set(map(name_key, snapshot.types))
    types = dict.fromkeys(car.type for car in train.cars if car.type)
    if known and (new := [f"“{kind}”" for kind in types if name_key(kind) not in known]):
        said = "this yard has never had a car of type {types}. Check the spelling."
        yield Notice("new type", Message(said, types=first_few(new)))


def _clashes(snapshot: Snapshot, work: Work) -> Iterator[Notice]:
    own = {step.track for step in work.steps} & {track.name for track in work.yard.tracks}
    for sheet, tracks in snapshot.open_sheets.items():
        if shared := [name for name in tracks if name in own]:
            said = f"sheet {sheet} is open, and also works {first_few(shared)}. Confirm it before "
            said += "you print this one, or one of the two may no longer fit the yard."
            yield Notice("open sheet", said)
