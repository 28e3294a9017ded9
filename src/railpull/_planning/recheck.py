"""Holds saved work against a yard as it stands now, for the commands, the ledger and the page.

It only replays: each step must meet the cars that the sheet names, those in the way included.
"""

import contextlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from railpull._model.errors import InputError, InvalidPlanError, screenful
from railpull._model.fields import record_of
from railpull._model.frozen import FrozenDict
from railpull._model.marking import CarFinder
from railpull._model.messages import Command, Message, Option
from railpull._model.names import car_key, counted, format_number, name_key
from railpull._model.order import Order, as_order
from railpull._model.outcome import with_cars
from railpull._model.rules import Costs, Rules
from railpull._model.settings import SETTINGS, Target, settings_for
from railpull._model.steps import Replay, StepDraft, drafts_of
from railpull._model.validation import PREFERENCES, instance
from railpull._model.work import Parking, Plan, Work, job_of
from railpull._model.yard import TRACK_FIELDS, Car, Notice, Place, Track, Yard
from railpull._planning.overdue import overdue_sent
from railpull._planning.parking import cars_already_there, on_arrival_track, under_rules
from railpull._planning.picks import finished, job_for, order_for, plan_of_picks
from railpull._read.cells.source import Readable
from railpull._read.settings import Flags, arguments_of, rules_of, value_of
from railpull._saved.read import SavedBlock, SavedWork, saved_work
from railpull._saved.write import as_flags
from railpull._switching.audit import audit, audit_parking
from railpull._switching.step_rules import StepsError, fits_lead

_NONE: Flags = FrozenDict()
_MARKS = ("hold", "immovable", "take")
_PLAN_AGAIN = "If it is still to be worked, make a new plan."
_FOR_A_LIST = "Make a new plan, or give the yard list that this one was made for."
_LEAD = ("lead-cars", "lead-length")


class Rechecked(NamedTuple):
    """`work` has the steps of the sheet, and is what gets recorded.

    If those break a rule that was given for this check, `other` has new steps for the same cars.
    """

    work: Work
    other: Plan | None = None
    warnings: tuple[Notice, ...] = ()


def read_plan(
    file: Readable,
    yard: Yard,
    order: Order | Mapping[Any, int] | None = None,
    *,
    costs: Costs | None = None,
    rules: Rules | None = None,
) -> Plan:
    """Returns a saved plan, or a list of car numbers, audited and priced against the yard.

    Order, costs and rules are those saved with the plan, unless they are given here. If these ask
    for other steps, the plan has new ones, and a warning among those of its `yard`. A list of cars
    is its own order. The status is "feasible": compare the cost with that of `solve`.

    Raises InvalidPlanError if the plan does not match the yard or breaks a rule.
    """
    instance(yard, Yard, "The yard")
    if (saved := saved_work(file)).kind == "arrival":
        raise InputError(f"{saved.source.name} parks a train, and is no pull. Use read_parking.")
    given = _replacing("costs", costs, Costs) | _replacing("rules", rules, Rules)
    checked = recheck(saved, yard, given, order=None if order is None else as_order(order))
    plan = checked.other or checked.work
    assert isinstance(plan, Plan)
    warned = replace(plan.yard, warnings=(*plan.yard.warnings, *checked.warnings))
    return replace(plan, _job=replace(job_of(plan), yard=warned))


def read_parking(file: Readable, yard: Yard, *, rules: Rules | None = None) -> Parking:
    """Returns a saved parking, audited against the yard under its own rules or those given.

    Raises InvalidPlanError if it no longer fits the yard.
    """
    instance(yard, Yard, "The yard")
    if (saved := saved_work(file)).kind != "arrival":
        said = "{file} is no parking. Save one with {park}."
        raise InputError(Message(said, file=saved.source.name, park=Command("park")))
    parking = recheck(saved, yard, _replacing("rules", rules, Rules)).work
    assert isinstance(parking, Parking)
    return parking


def _replacing(target: Target, values: Costs | Rules | None, kind: type) -> dict[str, Any]:
    """Returns flags that put these costs or rules in the place of all the saved ones."""
    if values is None:
        return {}
    instance(values, kind, target)
    flags = dict.fromkeys(one.key for one in settings_for(target)) | as_flags(values)
    if isinstance(values, Rules):
        flags |= {"close": values.close, "only": values.only}
    return flags


def recheck(
    saved: SavedWork,
    yard: Yard,
    given: Flags = _NONE,
    standing: Flags = _NONE,
    *,
    order: Order | None = None,
    left: Sequence[str] = (),
) -> Rechecked:
    """Replays saved work on the yard. Raises InvalidPlanError if it no longer fits.

    The work keeps its own settings. Those `given` win over them, and None takes one away.
    `standing` are a ledger's present settings, which a plain list of cars takes as its own. The
    cars in `left` stayed, so it does not matter that they have been held since.
    """
    yard = _unmarked(yard, left)
    if saved.document is None:
        flags = _over(standing, given)
        return Rechecked(plan_of_picks(saved.source, yard, _costs(flags), _rules(flags), order))
    yard = _with_saved_tracks(yard, saved, is_listed="tracks" in given)
    own = _own_flags(saved, yard)
    if saved.train is None:
        checked = _plan(saved, yard, own, given, order)
    else:
        checked = Rechecked(_parking(saved, saved.train, yard, _over(own, given)))
    forbidden = _forbidden_now(checked.work, {k: standing[k] for k in standing if k not in given})
    return checked._replace(warnings=(*checked.warnings, *forbidden))


def _over(flags: Flags, given: Flags) -> dict[str, Any]:
    return {key: value for key, value in {**flags, **given}.items() if value is not None}


def _costs(flags: Flags) -> Costs:
    return Costs(**arguments_of(flags, "costs"))


def _rules(flags: Flags) -> Rules:
    return replace(rules_of(flags), close=flags.get("close", ()), only=flags.get("only", ()))


def _unmarked(yard: Yard, references: Sequence[str]) -> Yard:
    if not references:
        return yard
    finder, rows = CarFinder(yard), {track.name: list(track.cars) for track in yard.all_tracks}
    for reference in references:
        with contextlib.suppress(InputError):  # the outcome says what is wrong with it
            for name, at in finder.places([reference]):
                rows[name][at - 1] = replace(rows[name][at - 1], hold=False, immovable=False)
    return replace(with_cars(yard, rows), reading=yard.reading, warnings=yard.warnings)


def _with_saved_tracks(yard: Yard, saved: SavedWork, *, is_listed: bool = False) -> Yard:
    """Adds what the work knows of the tracks and the yard does not.

    A list shows no empty track. A saved field counts only if no track of the yard has a value for
    it, and if the yard's tracks do not come from a list of tracks, as `is_listed` says.
    """
    then = {name_key(name): track.facts for name, track in saved.tracks.items()}
    tracks = [*yard.tracks, *_empty_tracks(saved, yard)]
    unknown = set() if is_listed else _unknown_fields(tracks)
    for at, track in enumerate(tracks):
        if facts := then.get(name_key(track.name)):
            tracks[at] = replace(track, **{name: facts[name] for name in unknown & facts.keys()})
    return replace(yard, tracks=tuple(tracks))


def _is_a_ledger(yard: Yard) -> bool:
    return bool(yard.reading and yard.reading.entry)


def _empty_tracks(saved: SavedWork, yard: Yard) -> list[Track]:
    if _is_a_ledger(yard):  # which knows all its tracks
        return []
    known = {name_key(track.name) for track in yard.all_tracks}
    empty = (name for name, track in saved.tracks.items() if track.cars_on_track == 0)
    return [Track(name, ()) for name in empty if name_key(name) not in known]


def _unknown_fields(tracks: Sequence[Track]) -> set[str]:
    known = {name for track in tracks for name in record_of(track, TRACK_FIELDS)}
    if "storage" in known:
        known.add("via")  # which depends on it
    return {field.name for field in TRACK_FIELDS} - known


def _own_flags(saved: SavedWork, yard: Yard) -> dict[str, Any]:
    """Returns the saved settings, without those on cars and tracks that have gone since."""
    own = {key: value for key, value in saved.flags.items() if key != "only"}
    if marks := own.keys() & _MARKS:
        finder = CarFinder(yard)
        own |= {mark: list(filter(finder.knows, own[mark])) for mark in marks}
    names = {name_key(track.name): track.name for track in yard.tracks}
    shut = set(map(name_key, (*own.get("close", ()), *_outside_tracks(saved))))
    return own | {"close": [name for key, name in names.items() if key in shut]}


def _outside_tracks(saved: SavedWork) -> set[str]:
    """Returns the tracks that lay outside the yard. They stay so, though it now has namesakes."""
    if saved.kind == "shift":
        return {draft.track for draft in saved.drafts} - saved.tracks.keys()
    if saved.kind == "arrival":
        return set()
    gains = Counter[str]()
    for draft in saved.drafts:
        gains[draft.track] += draft.size if draft.action == "set" else -draft.size
    destinations = saved.order.destinations if saved.order else ()
    gaining = (track for track, cars in gains.items() if cars > 0)
    return {*gaining, *destinations, value_of(saved.flags, "spare-track")}


def _forbidden_now(work: Work, standing: Flags) -> Iterator[Notice]:
    for key in (key for key in _LEAD if key in standing):
        replay, rules = Replay(work.yard, work.train), rules_of({key: standing[key]})
        for number, draft in enumerate(drafts_of(work.steps), 1):
            replay.work(draft)
            if not fits_lead(replay.cars(replay.engine), rules):
                said = "step {step} has {cars} on the engine, which the ledger's present {rule} "
                said += "forbids. If the work is still to be done, plan it again."
                cars, rule = counted(len(replay.engine), "car"), Option(key, standing[key])
                yield Notice("rules", Message(said, step=number, cars=cars, rule=rule))
                break


def _parking(saved: SavedWork, arriving: Yard, yard: Yard, flags: Flags) -> Parking:
    yard, rules = under_rules(yard, _rules(flags))
    train = on_arrival_track(arriving, yard, rules)
    # Cars with no numbers look alike, so only their count shows that the train is parked already.
    counts = [] if any(car.id for car in train.cars) else list(_changed_counts(saved, yard))
    try:
        if faults := cars_already_there(train, yard) + counts:
            raise InvalidPlanError(screenful(faults))
        return audit_parking(yard, train, rules, _drafts(saved, yard))
    except InvalidPlanError as error:
        remedy = "\nUnless this train is parked already, make a new parking for it."
        raise InvalidPlanError(
            "The parking no longer fits the yard.\n" + error.message + remedy
        ) from None


def _plan(saved: SavedWork, yard: Yard, own: Flags, given: Flags, order: Order | None) -> Rechecked:
    if faults := _differences(saved, yard):
        raise InvalidPlanError(
            f"The plan no longer matches the yard.\n{screenful(faults)}\n"
            + (_PLAN_AGAIN if _is_a_ledger(yard) else _FOR_A_LIST)
        )
    drafts = _drafts(saved, yard) if saved.steps or saved.kind == "shift" else None
    flags = _over(own, given) | {"close": [*own["close"], *(given.get("close") or ())]}
    try:
        plan = _audited(saved, yard, flags, order, drafts)
    except StepsError as error:
        if saved.kind == "shift" or (order is None and _rules(flags) == _rules(own)):
            raise InvalidPlanError(error.message + " " + _PLAN_AGAIN) from None
        prices = {key: value for key, value in given.items() if SETTINGS[key].target == "costs"}
        on_the_sheet = _audited(saved, yard, _over(own, prices), None, drafts)
        other = _audited(saved, yard, flags, order, None)
        said = f"the steps in {saved.source.name} cannot be worked under what is given here. "
        said += f"{error.message} The same cars would take {counted(len(other.steps), 'step')}. "
        said += "If the work is still to be done, print the switch list again."
        return Rechecked(on_the_sheet, other, (Notice("other steps", said),))
    return Rechecked(plan, warnings=tuple(_unlike_the_file(saved, plan)))


def _audited(
    saved: SavedWork, yard: Yard, flags: Flags, order: Order | None, drafts: list[StepDraft] | None
) -> Plan:
    """Audits the saved blocks with these steps. With no steps, new ones are found."""
    spelling = {name_key(track.name): track.name for track in yard.tracks}
    blocks = [b.place._replace(track=spelling[name_key(b.place.track)]) for b in saved.blocks]
    cars = {Place(b.track, at): "" for b in blocks for at in range(b.first, b.last + 1)}
    order = order or saved.order or order_for(cars, yard)
    job = job_for(yard, order, _costs(flags), _rules(flags), is_pull=saved.kind == "pull")
    if job.is_shift and flags.get("prefer") in PREFERENCES:  # a comparison needs the same cars
        job = replace(job, prefer=flags["prefer"])
    return finished(job, lambda: audit(job, blocks, saved.method, drafts))


def _unlike_the_file(saved: SavedWork, plan: Plan) -> Iterator[Notice]:
    name, cost = saved.source.name, (saved.document or {}).get("cost")
    if plan.steps and not saved.steps:
        yield Notice("other steps", f"{name} has no steps, so they were worked out now.")
    is_a_number = isinstance(cost, int | float) and not isinstance(cost, bool) and abs(cost) < 1e30
    if is_a_number and abs(cost - plan.cost) > 1e-9 * max(1, plan.cost):  # type: ignore[operator]
        now = f"{format_number(plan.cost)} {plan.costs.unit}".strip()
        yield Notice("other cost", f"{name} gives its cost as {cost:g}. Here it costs {now}.")


def _drafts(saved: SavedWork, yard: Yard) -> list[StepDraft]:
    """Returns the steps with their tracks spelt as the yard spells them."""
    spelling = {name_key(track.name): track.name for track in yard.tracks}
    return [d._replace(track=spelling.get(name_key(d.track), d.track)) for d in saved.drafts]


def _differences(saved: SavedWork, yard: Yard) -> list[str]:
    """Says how the yard differs from the one on the sheet, as far as the work touches it."""
    tracks = {name_key(track.name): track for track in yard.tracks}
    faults = [
        fault
        for block in saved.blocks
        for fault in _block_differences(tracks.get(name_key(block.place.track)), block)
    ]
    if saved.kind == "shift":
        worked = dict.fromkeys(draft.track for draft in saved.drafts if draft.track in saved.tracks)
        gone = (name for name in worked if name_key(name) not in tracks)
        faults += [f"Track {name} is closed or not in the yard." for name in gone]
        if any(step.types for step in saved.steps):
            faults += _changed_counts(saved, yard)
    return faults or _step_differences(saved, yard)


def _block_differences(track: Track | None, block: SavedBlock) -> list[str]:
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
        fault
        for at, (number, kind) in enumerate(block.cars, first)
        if (fault := _another_car(track.cars[at - 1], Place(name, at), number, kind))
    ]


def _step_differences(saved: SavedWork, yard: Yard) -> list[str]:
    """Returns the faults of the first step that meets other cars than the sheet names."""
    replay = Replay(yard)
    for number, (draft, then) in enumerate(zip(_drafts(saved, yard), saved.steps, strict=True), 1):
        step = replay.work(draft)
        if draft.action != "pick" or not then.cars:
            continue
        if step.count != len(then.cars):
            cars = counted(len(then.cars), "car")
            return [f"Step {number} picks {cars} from track {step.track}, which has {step.count}."]
        kinds = (*then.types, *[""] * step.count)
        met = zip(step.cars, step.places, then.cars, kinds, strict=False)
        faults = [
            _another_car(car, place, "" if name_key(name) == name_key(str(place)) else name, kind)
            for car, place, name, kind in met
        ]
        if any(faults):
            return list(filter(None, faults))
    return []


def _another_car(car: Car, place: Place, number: str, kind: str) -> str | None:
    is_other = (number and car_key(number) != car_key(car.id)) or (
        kind and name_key(kind) != name_key(car.type)
    )
    if not is_other:
        return None
    then = f"{number} ({kind})".strip() if kind else number
    now = f"{car.id} ({car.type})".strip()
    return (
        f"Track {place.track}, position {place.position}: the plan has {then}, the yard has {now}."
    )


def _changed_counts(saved: SavedWork, yard: Yard) -> Iterator[str]:
    worked = {name_key(draft.track) for draft in saved.drafts}
    then = {name_key(name): track.cars_on_track for name, track in saved.tracks.items()}
    for track in yard.tracks:
        count = then.get(key := name_key(track.name))
        if key in worked and count not in (None, len(track.cars)):
            yield f"Track {track.name} had {count} cars, and now has {len(track.cars)}."


def with_claims(work: Work, saved: SavedWork) -> Work:
    """Adds what the search proved, which an audit cannot know. The yard must be the same."""
    document = saved.document or {}
    status = "optimal" if document.get("status") == "optimal" else work.status
    if not isinstance(work, Plan):
        return replace(work, status=status)
    bound, prefer = document.get("lower_bound"), saved.flags.get("prefer")
    if document.get("cost") != work.cost or not isinstance(bound, int | float):
        return work
    overdue, said = work.overdue, document.get("overdue")
    if overdue and isinstance(said, dict) and isinstance(said.get("extra_cost"), int | float):
        overdue = replace(overdue, extra_cost=said["extra_cost"])
    if type(steps := document.get("steps_bound")) is int and steps <= len(work.steps):
        work = replace(work, steps_bound=max(steps, work.steps_bound))
    job = replace(job_of(work), prefer=prefer) if prefer in PREFERENCES else job_of(work)
    return replace(work, status=status, lower_bound=bound, overdue=overdue, _job=job)


def with_bound_from(work: Work, best: Work) -> Work:
    """Adds to rechecked work what the search for the best has proved about it."""
    if not (isinstance(work, Plan) and isinstance(best, Plan)):
        sets = [sum(step.action == "set" for step in one.steps) for one in (work, best)]
        is_as_good = best.status == "optimal" and sets[0] <= sets[1]
        return replace(work, status="optimal") if is_as_good else work
    job = job_of(best)
    fewer_overdue = overdue_sent(work.blocks, job) < overdue_sent(best.blocks, job)
    if sum(work.shortfall.values()) > sum(best.shortfall.values()) or fewer_overdue:
        return work
    is_cheapest = work.cost <= best.lower_bound
    work = replace(work, lower_bound=min(work.cost, best.lower_bound))
    if work.kind == "pull":
        return replace(work, status=best.status) if is_cheapest else work
    if work.blocks == best.blocks:  # the bound is for the cars that were chosen
        work = replace(work, steps_bound=max(work.steps_bound, best.steps_bound))
    is_shortest = len(work.steps) == work.steps_bound
    return replace(work, status="optimal") if is_cheapest and is_shortest else work
