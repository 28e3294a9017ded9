"""Resolves an order and the rules against a yard."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from railpull._model.errors import InputError
from railpull._model.job import Demand, Job, Share
from railpull._model.marking import CarFinder, marked
from railpull._model.messages import Message, Option
from railpull._model.names import matching, name_key
from railpull._model.order import Order, as_order, combined
from railpull._model.rules import Costs, Rules, dated
from railpull._model.validation import PREFERENCES, Prefer, instance, one_of
from railpull._model.yard import Place, Yard, require_dates, require_lengths

_DEFAULT_RULES = Rules()


_OUTSIDE = ("collect_track", "spare_track", "arrival_track")


def with_free_names(rules: Rules, yard: Yard, fields: Sequence[str] = _OUTSIDE[:2]) -> Rules:
    """No outside track may be a storage track too. A default name gives way to the yard's own."""
    storage = {name_key(track.name) for track in yard.tracks}
    for field in fields:
        name = getattr(rules, field)
        if name_key(name) not in storage:
            continue
        if name != getattr(_DEFAULT_RULES, field):
            raise _in_the_yard(Option(field.replace("_", "-"), name), name)
        free = next(new for n in count(2) if name_key(new := f"{name} {n}") not in storage)
        rules = replace(rules, **{field: free})  # type: ignore[arg-type]
    return rules


def named_shares(
    yard: Yard, order: Order, rules: Rules, names: Sequence[str], line_of: Mapping[str, int]
) -> dict[str, Share]:
    """The share of each destination that the order names. `names` are those of its lines.

    A named car counts towards the quantity of its own destination only.
    """
    line_called = {name_key(name): at for at, name in enumerate(names)}
    finder, seen = CarFinder(yard), dict[Place, str]()
    shares = {}
    for to, part in order.destinations.items():
        _refuse_a_track_in_use(to, yard, rules)
        quantities, named_of_line = [0] * len(names), [0] * len(names)
        for name, quantity in part.quantities.items():
            if quantity:
                quantities[line_called[name_key(name)]] = quantity
        named = {Place(found[0].name, found[1]) for found in map(finder.find, part.named) if found}
        for place in sorted(named):
            track = yard.track(place.track)
            if seen.setdefault(place, to) != to:
                raise InputError(
                    f"Car {track.label(place.position)} is ordered to both {seen[place]} and {to}. "
                    "Keep one of the two."
                )
            if (line := line_of.get(track.cars[place.position - 1].type)) is not None:
                named_of_line[line] += 1
        is_collecting = name_key(to) == name_key(rules.collect_track)
        share = Share(list(map(max, quantities, named_of_line)), frozenset(named))
        shares[rules.collect_track if is_collecting else to] = share
    return shares


def refuse_one_track_for_two_jobs(rules: Rules) -> None:
    if name_key(rules.collect_track) == name_key(rules.spare_track):
        raise InputError(
            Message(
                "{collect} and {spare} both name {track}. Give each its own track.",
                collect=Option("collect-track"),
                spare=Option("spare-track"),
                track=rules.spare_track,
            )
        )


def _refuse_a_track_in_use(to: str, yard: Yard, rules: Rules) -> None:
    if any(name_key(track.name) == name_key(to) for track in yard.tracks):
        raise _in_the_yard(f"The destination {to}", to)
    if name_key(to) == name_key(rules.spare_track):
        said = "The destination {to} is also the spare track. Choose another with {option}."
        raise InputError(Message(said, to=to, option=Option("spare-track")))


def _in_the_yard(what: str | Option, name: str) -> InputError:
    return InputError(
        Message(
            "{what} is an open track of the yard, whose cars would be in the way. "
            "Name a track outside the yard, or close this one with {close}.",
            what=what,
            close=Option("close", name),
        )
    )


_NO_RULES, _PAPER_COSTS = Rules(), Costs()


def make_job(
    yard: Yard,
    order: Order | Mapping[Any, int],
    costs: Costs | None = None,
    rules: Rules | None = None,
    prefer: Prefer = "shallow",
) -> Job:
    if not isinstance(yard, Yard):
        raise InputError(f"Give a Yard, not {type(yard).__name__}: see read_yard, Yard.from_types.")
    one_of(prefer, PREFERENCES, Option("prefer"))
    costs = _PAPER_COSTS if costs is None else instance(costs, Costs, "costs")
    rules = _NO_RULES if rules is None else dated(instance(rules, Rules, "rules"))
    order = as_order(order)
    yard = marked(yard, rules, order.named)
    if rules.lead_length is not None:
        require_lengths(yard.tracks, Option("lead-length"))
    if prefer == "oldest":
        require_dates(yard.tracks, Option("prefer", "oldest"))
    if rules.max_wait is not None:
        require_dates(yard.tracks, Option("max-wait"))
    lines = _lines(yard, order)
    line_of = {kind: index for index, line in enumerate(lines) for kind in line.types}
    rules = with_free_names(rules, yard)
    refuse_one_track_for_two_jobs(rules)
    if not order.destinations:
        shares = {rules.collect_track: Share([line.quantity for line in lines])}
        return Job(yard, order, costs, rules, prefer, lines, line_of, shares)
    shares = named_shares(yard, order, rules, [line.name for line in lines], line_of)
    lines = _with_room_for(shares, lines, order)
    return Job(yard, order, costs, rules, prefer, lines, line_of, _with_rest(shares, lines, rules))


def _with_room_for(
    shares: Mapping[str, Share], lines: tuple[Demand, ...], order: Order
) -> tuple[Demand, ...]:
    """A car that is named for one destination comes on top of what the others get."""
    addressed = combined(order.destinations.values()).quantities
    unaddressed = Counter({name_key(name): n for name, n in order.quantities.items()})
    unaddressed.subtract({name_key(name): n for name, n in addressed.items()})
    return tuple(
        line._replace(quantity=max(line.quantity, shared + unaddressed[name_key(line.name)]))
        for line, shared in zip(lines, _added_up(shares), strict=True)
    )


def _with_rest(
    shares: Mapping[str, Share], lines: tuple[Demand, ...], rules: Rules
) -> dict[str, Share]:
    """What has no destination goes to the collecting track."""
    own = shares.get(rules.collect_track, Share([0] * len(lines)))
    columns = zip(lines, _added_up(shares), own.quantities, strict=True)
    rest = own._replace(quantities=[line.quantity - shared + n for line, shared, n in columns])
    return {**shares, rules.collect_track: rest} if any(rest.quantities) else dict(shares)


def _added_up(shares: Mapping[str, Share]) -> list[int]:
    return list(map(sum, zip(*(share.quantities for share in shares.values()), strict=True)))


def accepted_types(name: str, spellings: Mapping[str, list[str]]) -> tuple[str, ...]:
    """The types that an order line stands for: itself, or `A|B`, or a pattern."""
    if exact := spellings.get(name_key(name)):
        return tuple(exact)
    keys = {key for part in name.split("|") for key in matching(part, spellings)}
    return tuple(kind for key in sorted(keys) for kind in spellings[key])


def type_spellings(types: Iterable[str]) -> dict[str, list[str]]:
    spellings: dict[str, list[str]] = {}
    for kind in sorted(types):
        if key := name_key(kind):
            spellings.setdefault(key, []).append(kind)
    return spellings


def _lines(yard: Yard, order: Order) -> tuple[Demand, ...]:
    spellings = type_spellings({car.type for t in (*yard.tracks, *yard.closed) for car in t.cars})
    named = [car.type for track in yard.tracks for car in track.cars if car.take]
    lines: list[Demand] = []
    claimed: dict[str, str] = {}
    for name, quantity in order.quantities.items():
        types = accepted_types(name, spellings)
        for kind in types:
            if claimed.setdefault(kind, name) != name:
                raise InputError(
                    f"The order lines {claimed[kind]} and {name} both match type {kind}. "
                    "Change one, so that each type belongs to one line."
                )
        if named:
            quantity = max(quantity, sum(map(named.count, types)))
        lines.append(Demand(name, quantity, types))
    if named:
        for kinds in spellings.values():
            count = sum(map(named.count, kinds))
            if count and kinds[0] not in claimed:
                lines.append(Demand(kinds[0], count, tuple(kinds)))
    return tuple(lines)
