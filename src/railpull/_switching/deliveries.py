"""The part of the audit that holds cars against the order: which go, and where they end."""

import operator
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import chain, pairwise

from railpull._model.conditions import Condition, parse_conditions, parse_joined
from railpull._model.job import Demand, Job, Slot
from railpull._model.matching import assign
from railpull._model.names import car_key, name_key
from railpull._model.outcome import Outcome
from railpull._model.rules import Rules, today
from railpull._model.steps import label
from railpull._model.yard import Place, Track, Yard, places_on
from railpull._read.columns import Columns, cell_text
from railpull._read.vocabulary import means
from railpull._switching.step_rules import StepsError

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def not_accepted(outcome: Outcome, rules: Rules) -> Iterator[str]:
    """Names each car that has come to stand on a track which does not accept it."""
    judge = CarJudge(outcome.yard, rules, outcome.train)
    for track in (t for t in outcome.yard.all_tracks if t.accepts and t.name in outcome.placed):
        conditions = parse_joined(track.accepts, f"What track {track.name} accepts")
        for car in outcome.placed[track.name]:
            if car.track != track.name and not judge.meets(car, conditions):
                name = label(outcome.car(car), car)
                yield f"Track {track.name} accepts only {track.accepts}, and so not car {name}."


class CarJudge:
    """Holds single cars against conditions and lines. Only the reading of cells is borrowed."""

    def __init__(self, yard: Yard, rules: Rules, train: Track | None = None) -> None:
        self._yard, self._rules, self._train = yard, rules, train
        self._cells: dict[Condition, tuple[Mapping[Place, object], object]] = {}
        self._of_type: dict[str, list[tuple[int, Demand]]] = {}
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
        if car.type not in self._of_type:
            lines = enumerate(job.lines)
            self._of_type[car.type] = [(at, line) for at, line in lines if car.type in line.types]
        return [
            at
            for at, line in self._of_type[car.type]
            if (place in line.only if line.only else self.meets(place, line.where))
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


def against_order(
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
    if max(map(len, options), default=1) == 1:
        return [own[0] for own in options]
    chosen = assign(options, room)
    return [own[0] if at is None else at for own, at in zip(options, chosen, strict=True)]


def check_deliveries(job: Job, options: Mapping[Place, Sequence[int]], outcome: Outcome) -> None:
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
    slots = job.slots
    rows = [_fitting_slots(job, slots, options, name, row) for name, row in fronts.items()]
    room = [slot.quantity for slot in slots]
    for at, count in Counter(_shared_among(list(chain(*rows)), room)).items():
        if count > room[at]:
            raise StepsError(
                f"The steps do not bring {slots[at].share.to} the cars that it ordered."
            )
    ranks = [-1 if slot.share.rank is None else slot.share.rank for slot in slots]
    if len(set(ranks)) > 1 and not _can_stand_by_rank(rows, ranks, room):
        raise StepsError("The steps do not leave the cars in the order of their ranks.")


def _fitting_slots(
    job: Job,
    slots: Sequence[Slot],
    options: Mapping[Place, Sequence[int]],
    track: str,
    row: Sequence[Place],
) -> list[list[int]]:
    """Returns the slots that each car of a row could fill on that track."""
    pinned = {place: share for share in job.shares for place in share.named}
    shares, here = [share for share in job.shares if share.ends_on(track)], defaultdict(list)
    for at, slot in enumerate(slots):
        if slot.share in shares:
            here[slot.line].append(at)
    fits = [[at for line in options[car] for at in here[line]] for car in row]
    for car, own in zip(row, fits, strict=True):
        if car in pinned:
            own[:] = [at for at in own if slots[at].share is pinned[car]]
    if not all(fits):
        raise StepsError(f"The steps do not bring {track} the cars that it ordered.")
    return fits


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
