"""Resolves an order and the rules against a yard."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count, filterfalse
from typing import Any, NamedTuple

from railpull._model.conditions import Condition, parse_conditions
from railpull._model.errors import InputError
from railpull._model.job import Demand, Job, Share
from railpull._model.marking import CarFinder, marked
from railpull._model.matching import assign
from railpull._model.messages import Message, Option
from railpull._model.names import first_few, matching, matching_values, name_key, suggestion
from railpull._model.order import Order, OrderLine, as_order
from railpull._model.rules import SPARE_TRACK, Costs, Rules, dated, is_overdue, today
from railpull._model.settings import default
from railpull._model.validation import PREFERENCES, Prefer, instance, one_of
from railpull._model.yard import (
    Notice,
    Place,
    Yard,
    places,
    places_on,
    require_dates,
    require_lengths,
)
from railpull._read.columns import Columns
from railpull._read.values.typos import TypoFinder
from railpull._read.vocabulary import role_name, role_of

_NO_RULES, _PAPER_COSTS = Rules(), Costs()
_NO_TYPE = "of unknown type"
_SEVERAL = re.compile(r"[,;/+]| or ")
_NOT_A_LETTER = re.compile(r"[\W\d_]+")


def make_job(
    yard: Yard,
    order: Order | Mapping[Any, int],
    costs: Costs | None = None,
    rules: Rules | None = None,
    prefer: Prefer = "shallow",
    *,
    is_pull: bool = False,
) -> Job:
    """With `is_pull`, every destination lies outside the yard, whatever it is called."""
    if not isinstance(yard, Yard):
        raise InputError(f"Give a Yard, not {type(yard).__name__}: see read_yard, Yard.from_types.")
    one_of(prefer, PREFERENCES, Option("prefer"))
    costs = _PAPER_COSTS if costs is None else instance(costs, Costs, "costs")
    given = _NO_RULES if rules is None else instance(rules, Rules, "rules")
    order = as_order(order)
    rules = dated(given, always=any(line.where for line in order.lines))
    yard = marked(yard, rules, order.named)
    _require_columns(yard, rules, prefer)
    rules = with_free_names(rules, yard)
    refuse_one_track_for_two_jobs(rules)
    resolver = _Resolver(yard, order, rules, is_pull)
    lines, serves, shares = resolver.resolved()
    return Job(
        yard=yard,
        order=order,
        costs=costs,
        rules=rules,
        prefer=prefer,
        lines=lines,
        serves=serves,
        shares=shares,
        overlaps=resolver.overlaps,
        is_shift=resolver.is_shift,
        has_spare_track=not resolver.is_shift or given.spare_track != SPARE_TRACK,
        urgent=resolver.urgent(),
        warnings=(*resolver.slips(), *resolver.idle_types(), *resolver.idle_values()),
    )


def _require_columns(yard: Yard, rules: Rules, prefer: Prefer) -> None:
    if rules.lead_length is not None:
        require_lengths(yard.tracks, Option("lead-length"))
    if prefer == "oldest":
        require_dates(yard.tracks, Option("prefer", "oldest"))
    if rules.max_wait is not None:
        require_dates(yard.tracks, Option("max-wait"))


def with_free_names(
    rules: Rules, yard: Yard, fields: Sequence[str] = ("collect_track", "spare_track")
) -> Rules:
    """Keeps the outside tracks apart from the yard's own. A default name gives way."""
    own = {name_key(track.name) for track in yard.tracks}
    for field in fields:
        name, key = getattr(rules, field), field.replace("_", "-")
        if name_key(name) not in own:
            continue
        if name != default(key):
            said = (
                "{option} is an open track of the yard, whose cars would be in the way. "
                "Name a track outside the yard. To send cars to this one, give it as their "
                "destination in the order. To treat it as outside, close it with {close}."
            )
            raise InputError(Message(said, option=Option(key, name), close=Option("close", name)))
        free = next(new for n in count(2) if name_key(new := f"{name} {n}") not in own)
        rules = replace(rules, **{field: free})  # type: ignore[arg-type]
    return rules


def refuse_one_track_for_two_jobs(rules: Rules) -> None:
    if name_key(rules.collect_track) == name_key(rules.spare_track):
        said = "{collect} and {spare} both name {track}. Give each its own track."
        options = {"collect": Option("collect-track"), "spare": Option("spare-track")}
        raise InputError(Message(said, **options, track=rules.spare_track))


def tracks_called(name: str, yard: Yard) -> tuple[str, ...]:
    """Returns the open tracks that a destination stands for. One outside the yard has none."""
    names = [track.name for track in yard.tracks]
    found = matching_values(name, names)
    if found and name_key(name) not in map(name_key, found):
        keys = set(map(name_key, names))
        if unknown := [part.strip() for part in name.split("|") if not matching(part, keys)]:
            raise InputError(
                f"In {name}, {first_few(unknown)} is no open track of the yard. Name only open "
                f"tracks, or one track outside the yard.{suggestion(unknown[0], names)}"
            )
    return tuple(track for track in names if track in found)


class _Goal(NamedTuple):
    to: str
    rank: int | None
    tracks: tuple[str, ...]


class _Choice(NamedTuple):
    """The cars that an order line chooses from. With `is_named` they are named cars alone."""

    pattern: str
    where: tuple[Condition, ...] = ()
    is_named: bool = False


class _Wish(NamedTuple):
    """Such cars are wanted at such a place."""

    choice: _Choice
    goal: _Goal


class _Resolver:
    """Works out which cars can serve which lines, and what each destination gets."""

    def __init__(self, yard: Yard, order: Order, rules: Rules, is_pull: bool) -> None:
        self._yard, self._rules, self._is_pull = yard, rules, is_pull
        self._kinds = frozenset({car.type for track in yard.all_tracks for car in track.cars})
        self._collect = _Goal(rules.collect_track, None, ())
        self._where = parse_conditions(rules.where, Option("where"))
        self._wanted: defaultdict[_Wish, int] = defaultdict(int)
        for line in order.lines:
            if line.quantity and not line.car:
                wish = _Wish(_Choice(line.type, line.where), self._goal(line))
                self._wanted[wish] += line.quantity
        self._ordered = list(self._wanted)
        self._types = {
            wish.choice: matching_values(wish.choice.pattern, self._kinds) for wish in self._wanted
        }
        self._named = self._named_cars(order)
        # A car that is owed by name comes on top of all that is asked for by type.
        owed = [line.car for line in order.lines if line.car and line._owed]
        self._owed = set(CarFinder(yard).places(owed) if owed else ())
        self._goals = [wish.goal for wish in self._wanted] + [*filter(None, self._named.values())]
        self.is_shift = not is_pull and (
            any(goal.tracks or goal.rank is not None for goal in self._goals)
            or any(not yard.track(place.track).storage for place in self._named)
        )
        self._passed_over = {choice: self._unfit(choice) for choice in self._types}
        self.overlaps = False

    @cached_property
    def _columns(self) -> Columns:
        return Columns(self._yard, today(self._rules))

    def resolved(
        self,
    ) -> tuple[tuple[Demand, ...], dict[str, list[tuple[int, ...]]], tuple[Share, ...]]:
        fitting = {car: [] if car in self._owed else self._wishes_for(car) for car in self._named}
        counted = self._count_named_cars(fitting)
        self.overlaps = self._some_car_fits_two() or any(
            len({wish.choice for wish in wishes}) > 1 for wishes in fitting.values()
        )
        groups: dict[object, list[_Wish]] = {}
        for wish in self._wanted:
            if self._wanted[wish] or not self.overlaps:
                groups.setdefault(wish if self.overlaps else wish.choice, []).append(wish)
        line_of = {wish: at for at, wishes in enumerate(groups.values()) for wish in wishes}
        lines = tuple(self._demand(wishes, counted) for wishes in groups.values())
        serves = self._serves(lines)
        for place, wish in counted.items():
            wishes = [wish] if self.is_shift else [wish, *fitting[place]]
            own = {line_of[one] for one in wishes if one in line_of}
            serves[place.track][place.position - 1] = tuple(sorted(own))
        return lines, serves, self._shares(line_of, len(lines), counted)

    def urgent(self) -> frozenset[Place]:
        rules, cars = self._rules, set[Place]()
        if rules.max_wait is not None:
            stored = places(track for track in self._yard.all_tracks if track.storage)
            cars |= {Place(track.name, at) for track, at, car in stored if is_overdue(car, rules)}
        if rules.first:
            first = self._columns.select(parse_conditions(rules.first, Option("first")))
            cars |= {place for place in first if self._yard.track(place.track).storage}
        return frozenset(cars)

    def slips(self) -> Iterator[Notice]:
        """Warns of each outside destination that looks like a track of the yard."""
        outside = {goal.to for goal in self._goals if not goal.tracks} - {self._collect.to}
        for name in () if self._is_pull else sorted(outside):
            if warning := slip_warning(name, self._yard):
                yield warning

    def idle_types(self) -> Iterator[Notice]:
        """Warns of a misspelt type among several, which the others would hide."""
        for choice, types in self._types.items():
            if not types or "|" not in choice.pattern or choice.pattern in types:
                continue
            for part in map(str.strip, choice.pattern.split("|")):
                if part and not matching_values(part, self._kinds):
                    said = f"in {choice.pattern}, no car is of type {part}."
                    yield Notice("order", said + suggestion(part, filter(None, self._kinds)))

    def idle_values(self) -> Iterator[Notice]:
        """Warns of a misspelt value in a condition. With != it would let every car pass."""
        required = [*self._where, *(one for choice in self._types for one in choice.where)]
        first = parse_conditions(self._rules.first, Option("first"))
        for condition in dict.fromkeys((*required, *first)):
            yield from self._columns.slips(condition, is_required=condition in required)

    def _goal(self, line: OrderLine) -> _Goal:
        rules = self._rules
        if not line.to or name_key(line.to) == name_key(rules.collect_track):
            return _Goal(rules.collect_track, line.rank, ())
        if name_key(line.to) == name_key(rules.spare_track):
            said = "The destination {to} is also the spare track. Choose another with {option}."
            raise InputError(Message(said, to=line.to, option=Option("spare-track")))
        tracks = () if self._is_pull else tracks_called(line.to, self._yard)
        return _Goal(tracks[0] if len(tracks) == 1 else line.to, line.rank, tracks)

    def _named_cars(self, order: Order) -> dict[Place, _Goal | None]:
        """Returns the named cars, first those with a goal. The others go wherever they count."""
        addressed = [ln for ln in order.lines if ln.car and (ln.to or ln.rank is not None)]
        named: dict[Place, _Goal | None] = {}
        finder = CarFinder(self._yard) if addressed else None
        for line in addressed:
            assert finder
            goal = self._goal(line)
            for place in finder.places([line.car]):
                if (other := named.setdefault(place, goal)) and other != goal:
                    both = f"to both {other.to} and {goal.to}"
                    both = "at two ranks" if other.to == goal.to else both
                    raise InputError(f"Car {line.car} is ordered {both}. Keep one of the two.")
        if [car for track in self._yard.tracks for car in track.cars if car.take]:
            for track, at, car in places(self._yard.tracks):
                if car.take:
                    named.setdefault(Place(track.name, at), None)
        return named

    @cached_property
    def _places_by_type(self) -> dict[str, list[Place]]:
        by_type: dict[str, list[Place]] = {kind: [] for kind in self._kinds}
        for track in self._yard.tracks:
            for place, car in zip(places_on(track), track.cars, strict=True):
                by_type[car.type].append(place)
        return by_type

    def _of_types(self, types: Sequence[str]) -> list[Place]:
        return [place for kind in types for place in self._places_by_type.get(kind, ())]

    @cached_property
    def _barred_tracks(self) -> dict[str, str]:
        """The tracks that give no car by type, each with the reason."""
        ends_here = {name for goal in self._goals for name in goal.tracks}
        not_storage = [track.name for track in self._yard.tracks if not track.storage]
        reasons = dict.fromkeys(ends_here, "on a destination of the order")
        return reasons | dict.fromkeys(not_storage, "not in storage")

    def _unfit(self, choice: _Choice) -> dict[Place, str]:
        """Returns the cars of the right types that cannot be chosen, each with the first reason."""
        barred = self._barred_tracks
        conditions = choice.where + self._where
        if not (barred or conditions):
            return {}
        cars = self._of_types(self._types[choice])
        unfit = {car: barred[car.track] for car in cars if car.track in barred} if barred else {}
        for condition in reversed(conditions):
            failing = filterfalse(self._columns.meeting(condition).__contains__, cars)
            unfit |= dict.fromkeys(failing, f"not {condition}")
        return unfit

    def _wishes_for(self, place: Place) -> list[_Wish]:
        """Returns the wishes that a named car may count towards. Only their own conditions hold."""
        kind, goal = self._yard.track(place.track).cars[place.position - 1].type, self._named[place]
        return [
            wish
            for wish in self._ordered
            if kind in self._types[wish.choice]
            and (goal is None or goal.to == wish.goal.to)
            and all(place in self._columns.meeting(condition) for condition in wish.choice.where)
        ]

    def _count_named_cars(self, fitting: Mapping[Place, list[_Wish]]) -> dict[Place, _Wish]:
        """Gives each named car a wish. One that finds no room among the ordered comes on top."""
        options = [list(map(self._ordered.index, wishes)) for wishes in fitting.values()]
        chosen = assign(options, [self._wanted[wish] for wish in self._ordered])
        counted = {}
        for (place, wishes), at in zip(fitting.items(), chosen, strict=True):
            goal = self._named[place]
            if at is not None:
                wish = self._ordered[at]
                self._wanted[wish] -= 1
                counted[place] = wish._replace(goal=goal or wish.goal)
            else:
                kind = self._yard.track(place.track).cars[place.position - 1].type
                choice = wishes[0].choice if wishes else self._choice_of_its_own(kind)
                counted[place] = _Wish(choice, goal or self._collect)
            self._wanted[counted[place]] += 1
        return counted

    def _choice_of_its_own(self, kind: str) -> _Choice:
        """A named car joins the plain line of its type, so that the order shows one sum of both."""
        plain = (c for c, types in self._types.items() if kind in types and not c.where)
        return next(plain, _Choice(kind, is_named=True))

    def _some_car_fits_two(self) -> bool:
        claimed = [kind for types in self._types.values() for kind in types]
        if len(set(claimed)) == len(claimed):
            return False
        fitting = [car for choice in self._types for car in self._fitting(choice)]
        return len(set(fitting)) < len(fitting)

    def _fitting(self, choice: _Choice) -> set[Place]:
        return set(self._of_types(self._types[choice])).difference(self._passed_over[choice])

    def _demand(self, wishes: Sequence[_Wish], counted: Mapping[Place, _Wish]) -> Demand:
        choice, quantity = wishes[0].choice, sum([self._wanted[wish] for wish in wishes])
        to = frozenset([wish.goal.to for wish in wishes if wish in self._ordered])
        if choice.is_named:
            only = frozenset(place for place, wish in counted.items() if wish in wishes)
            name, to = choice.pattern or _NO_TYPE, frozenset([self._collect.to])
            return Demand(name, quantity, (choice.pattern,), choice.pattern, to=to, only=only)
        name = (
            OrderLine(choice.pattern, where=choice.where).name if choice.where else choice.pattern
        )
        unfit = self._passed_over[choice].copy()
        for place in counted:
            unfit.pop(place, None)
        return Demand(
            name, quantity, self._types[choice], choice.pattern, choice.where, to, passed_over=unfit
        )

    def _serves(self, lines: Sequence[Demand]) -> dict[str, list[tuple[int, ...]]]:
        by_type: dict[str, tuple[int, ...]] = dict.fromkeys(self._kinds, ())
        for at, line in enumerate(lines):
            for kind in () if line.only or line.passed_over else line.types:
                by_type[kind] = (*by_type[kind], at)
        serves = {t.name: [by_type[car.type] for car in t.cars] for t in self._yard.tracks}
        for at, line in enumerate(lines):
            cars = self._of_types(line.types) if line.passed_over else []
            for name, position in filterfalse(line.passed_over.__contains__, cars):
                row = serves[name]
                row[position - 1] = tuple(sorted((*row[position - 1], at)))
        return serves

    def _shares(
        self, line_of: Mapping[_Wish, int], size: int, counted: Mapping[Place, _Wish]
    ) -> tuple[Share, ...]:
        """The collecting track comes last, unless the order names it."""
        quantities: dict[_Goal, list[int]] = {}
        for wish in sorted(line_of, key=lambda wish: wish.goal == self._collect):
            quantities.setdefault(wish.goal, [0] * size)[line_of[wish]] += self._wanted[wish]
        pinned = {p: s.goal for p, s in counted.items() if self.is_shift or self._named[p]}
        return tuple(
            Share(
                goal.to,
                wanted,
                frozenset(p for p in pinned if pinned[p] == goal),
                goal.rank,
                goal.tracks,
            )
            for goal, wanted in quantities.items()
            if any(wanted)
        )


def slip_warning(name: str, yard: Yard) -> Notice | None:
    """Returns a warning if a destination outside the yard looks like one of its tracks."""
    if closed := matching_values(name, (track.name for track in yard.closed)):
        said = f"track {closed[0]} is closed, so the cars for {name} leave the yard. "
        return Notice("destination", said + "To keep them in it, open the track.")
    if set(name) & set("*?|"):
        said = f"{name} matches no open track, so its cars leave the yard for a track of that name."
        return Notice("destination", said + suggestion(name, (track.name for track in yard.tracks)))
    if meant := _track_meant(name, yard):
        said = f"{name} is no track of the yard, so its cars leave the yard. Did you mean {meant}?"
        return Notice("destination", said)
    return None


def _track_meant(name: str, yard: Yard) -> str | None:
    def letters(text: str) -> str:
        return _NOT_A_LETTER.sub("", name_key(text))

    own = {name_key(track.name): track.name for track in yard.tracks}
    word, _, rest = name.partition(" ")
    parts = [*_SEVERAL.split(name), rest if role_name(word) == "track" else ""]
    if named := [own[key] for key in map(name_key, parts) if key in own]:
        return "|".join(named)
    meant = TypoFinder(own.values()).meant(name)
    is_a_place = letters(name) and not role_of(letters(name))  # "Hall 1" is no slip for track 1
    if meant and (letters(meant) or not is_a_place):
        return meant
    alike = [t.name for t in yard.tracks if letters(name) and letters(t.name) == letters(name)]
    return alike[0] if alike else None
