"""The audit, which every plan and every parking must pass.

It prices the blocks from the yard itself, and holds the outcome of the steps against the order. It
shares no code with the solvers' prices or with the searches for steps, so that a mistake in one
shows up in the other.
"""

import operator
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import pairwise

from railpull._model.conditions import Condition, parse_conditions, parse_joined
from railpull._model.errors import InvalidPlanError, screenful
from railpull._model.job import Job, Share
from railpull._model.matching import assign
from railpull._model.names import car_key, name_key
from railpull._model.outcome import Outcome
from railpull._model.rules import Rules, today
from railpull._model.steps import StepDraft, label
from railpull._model.work import Block, BlockPlace, Parking, Plan
from railpull._model.yard import Car, Place, Track, Yard, places, places_on
from railpull._read.columns import Columns, cell_text
from railpull._read.vocabulary import means
from railpull._switching.moves import moves_for, pulling_order
from railpull._switching.step_rules import StepsError, fits_lead, worked
from railpull._switching.switch_list import switch_list

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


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
    judge = _Judge(job.yard, job.rules)
    options = {car: judge.lines_for(car, job) for car in _ordered_cars(job, blocks, faults)}
    shortfall = _against_order(job, options, faults)
    _refuse(faults)
    drafts = switch_list(job, blocks) if drafts is None else drafts
    spare = job.rules.spare_track if job.has_spare_track else None
    steps, outcome = worked(job.yard, drafts, job.rules, spare=spare)
    _check_deliveries(job, options, outcome)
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


def not_accepted(outcome: Outcome, rules: Rules) -> Iterator[str]:
    """Names each car that has come to stand on a track which does not accept it."""
    judge = _Judge(outcome.yard, rules, outcome.train)
    for track in (t for t in outcome.yard.all_tracks if t.accepts and t.name in outcome.placed):
        conditions = parse_joined(track.accepts, f"What track {track.name} accepts")
        for car in outcome.placed[track.name]:
            if car.track != track.name and not judge.meets(car, conditions):
                name = label(outcome.car(car), car)
                yield f"Track {track.name} accepts only {track.accepts}, and so not car {name}."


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


class _Judge:
    """Holds single cars against conditions and lines. Only the reading of cells is borrowed."""

    def __init__(self, yard: Yard, rules: Rules, train: Track | None = None) -> None:
        self._yard, self._rules, self._train = yard, rules, train
        self._cells: dict[Condition, tuple[Mapping[Place, object], object]] = {}
        self._tracks = {track.name: track for track in yard.tracks}
        self._where = parse_conditions(rules.where, "A rule")

    @cached_property
    def _columns(self) -> Columns:
        tracks = (*self._yard.tracks, *([self._train] if self._train else []))
        return Columns(self._yard, today(self._rules), tracks)

    def lines_for(self, place: Place, job: Job) -> list[int]:
        """Returns the lines that a car may serve. A named car is exempt from the general rules."""
        track = self._tracks[place.track]
        car = track.cars[place.position - 1]
        if not car.take:
            is_a_destination = job.is_shift and any(track.name in s.tracks for s in job.shares)
            if is_a_destination or not (track.storage and self.meets(place, self._where)):
                return []
        return [
            at
            for at, line in enumerate(job.lines)
            if car.type in line.types
            and (place in line.only if line.only else self.meets(place, line.where))
        ]

    def meets(self, place: Place, conditions: Sequence[Condition]) -> bool:
        return not conditions or all(self._holds(place, one) for one in conditions)

    def _holds(self, place: Place, condition: Condition) -> bool:
        compare = _COMPARISONS.get(condition.sign)
        if condition not in self._cells:
            columns = self._columns
            self._cells[condition] = (
                columns.comparable(condition) if compare else (columns.cells(condition.column), "")
            )
        cells, limit = self._cells[condition]
        if compare:
            return place in cells and bool(compare(cells[place], limit))  # type: ignore[arg-type]
        is_equal = self._is_equal(cells.get(place), condition, cells.values())
        return is_equal == (condition.sign == "=")

    def _is_equal(self, cell: object, condition: Condition, column: Collection[object]) -> bool:
        """A value that stands in the column letter for letter means only itself."""
        text, whole = name_key(cell_text(cell)), name_key(condition.value)
        is_plain = not set(whole) & set("|*?")
        literal = set() if is_plain else {name_key(cell_text(other)) for other in set(column)}
        for part in [whole] if whole in literal else map(name_key, whole.split("|")):
            if text == part or (cell is False and not part):
                return True
            if text and part not in literal and fnmatchcase(text, part.replace("[", "[[]")):
                return True
            if isinstance(cell, bool) and means(text, part):
                return True
            if self._columns.header(condition.column) == "car" and car_key(part) == car_key(text):
                return True
        return False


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


def _against_order(
    job: Job, options: Mapping[Place, Sequence[int]], faults: list[str]
) -> dict[str, int]:
    """Notes each way in which the cars differ from the order. Returns the allowed shortfall."""
    for place in (place for place, lines in options.items() if not lines):
        car = job.car(place)
        why = next((line.passed_over[place] for line in job.lines if place in line.passed_over), "")
        said = f"Car {label(car, place)} ({car.type or 'no type'}) was not ordered"
        faults.append(f"{said}: it is {why}." if why else f"{said}.")
    fitting = list(filter(None, options.values()))
    sent = Counter(_shared_among(fitting, [line.quantity for line in job.lines]))
    shortfall: Counter[str] = Counter()
    for at, wanted in enumerate(job.lines):
        if sent[at] < wanted.quantity and job.rules.partial:
            shortfall[wanted.name] += wanted.quantity - sent[at]
        elif sent[at] != wanted.quantity:
            faults.append(f"{wanted.name}: {wanted.quantity} ordered, {sent[at]} in the plan.")
    return dict(shortfall)


def _shared_among(options: Sequence[Sequence[int]], room: Sequence[int]) -> list[int]:
    """Gives each car one of its options. One that finds no room overfills its first."""
    if all(len(own) == 1 for own in options):
        return [own[0] for own in options]
    chosen = assign(options, room)
    return [own[0] if at is None else at for own, at in zip(options, chosen, strict=True)]


def _check_deliveries(job: Job, options: Mapping[Place, Sequence[int]], outcome: Outcome) -> None:
    """Raises StepsError unless just the ordered cars move, each to where it is ordered."""
    fronts = dict(outcome.gone)
    if strays := [to for to, row in fronts.items() if not options.keys() >= {*row}]:
        raise StepsError(f"The steps leave a car on {strays[0]} that does not belong there.")
    went = outcome.destinations
    if not job.is_shift and not outcome.placed and len(went) == len(options):
        in_the_yard: Collection[str] = ()  # all the ordered cars left, and no other has moved
    else:
        in_the_yard = sorted({*outcome.touched, *(place.track for place in options)})
    for name in in_the_yard:
        staying = tuple(car for car in places_on(job.yard.track(name)) if car not in options)
        row = outcome.row(name)
        fronts[name] = row[: len(row) - len(staying)]
        if row[len(fronts[name]) :] != staying or not options.keys() >= {*fronts[name]}:
            raise StepsError(f"The steps do not leave track {name} as the plan has it.")
    if job.is_shift:
        _refuse_held_cars(job, fronts, outcome)
        if fault := next(not_accepted(outcome, job.rules), None):
            raise StepsError(fault)
    _check_shares(job, options, fronts)


def _refuse_held_cars(job: Job, fronts: Mapping[str, Sequence[Place]], outcome: Outcome) -> None:
    for name, row in fronts.items():
        is_stored = name not in outcome.gone and job.yard.track(name).storage
        for place in row:
            if job.car(place).hold and not is_stored and place.track != name:
                raise StepsError(
                    f"Held car {label(job.car(place), place)} would be sent to {name}."
                )


def _check_shares(
    job: Job, options: Mapping[Place, Sequence[int]], fronts: Mapping[str, Sequence[Place]]
) -> None:
    """The cars match the order as a whole, so too few in one share would be too many elsewhere."""
    slots = [(share, at) for share in job.shares for at, n in enumerate(share.quantities) if n]
    pinned = {place: share for share in job.shares for place in share.named}
    rows = []
    for name, row in fronts.items():
        here = [(i, s, at) for i, (s, at) in enumerate(slots) if name in (s.tracks or [s.to])]
        fits = [
            [i for i, share, at in here if at in options[car] and pinned.get(car, share) is share]
            for car in row
        ]
        if not all(fits):
            raise StepsError(f"The steps do not bring {name} the cars that it ordered.")
        rows.append(fits)
    room, cars = [share.quantities[at] for share, at in slots], [c for row in rows for c in row]
    for slot, count in Counter(_shared_among(cars, room)).items():
        if count > room[slot]:
            raise StepsError(
                f"The steps do not bring {slots[slot][0].to} the cars that it ordered."
            )
    ranks = [_rank(share) for share, _ in slots]
    if len(set(ranks)) > 1 and not _can_stand_by_rank(rows, ranks, room):
        raise StepsError("The steps do not leave the cars in the order of their ranks.")


def _rank(share: Share) -> int:
    return -1 if share.rank is None else share.rank


def _can_stand_by_rank(
    rows: Sequence[Sequence[Sequence[int]]], ranks: Sequence[int], room: Sequence[int]
) -> bool:
    """`rows` has the slots that each car fits, by track and head first."""
    if all(len({ranks[slot] for slot in car}) == 1 for row in rows for car in row):
        return all(ranks[a[0]] <= ranks[b[0]] for row in rows for a, b in pairwise(row))
    rests = {tuple(room)}
    for row in rows:
        states = {(rest, -1) for rest in rests}
        for car in row:
            states = {
                ((*rest[:slot], rest[slot] - 1, *rest[slot + 1 :]), ranks[slot])
                for rest, rank in states
                for slot in car
                if rest[slot] and ranks[slot] >= rank
            }
        rests = {rest for rest, _ in states}
    return bool(rests)


def _steps_bound(job: Job, cars: Collection[Place]) -> int:
    """Each track that gives a car needs a pick, and each that is sure to get one needs a set."""
    stays_on = {place: share.tracks for share in job.shares for place in share.named}
    giving = {place.track for place in cars if place.track not in stays_on.get(place, ())}
    if job.rules.partial or job.is_shift:
        return len(giving) + bool(giving)
    return len(giving) + len(job.shares)
