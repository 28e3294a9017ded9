"""A yard, an order and the rules, resolved against each other."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from railpull._model.choices import PREFERENCES, Prefer
from railpull._model.destinations import (
    Share,
    named_shares,
    refuse_one_track_for_two_jobs,
    with_free_names,
)
from railpull._model.errors import InputError
from railpull._model.marking import marked
from railpull._model.messages import Option
from railpull._model.names import matching, name_key
from railpull._model.needs import require_dates, require_lengths
from railpull._model.order import Order, as_order, combined
from railpull._model.rules import Costs, Rules, dated
from railpull._model.validation import instance, one_of
from railpull._model.yard import Yard

_NO_RULES, _PAPER_COSTS = Rules(), Costs()


class Line(NamedTuple):
    """An order line, with the yard's types that it accepts."""

    name: str
    quantity: int
    types: tuple[str, ...]


@dataclass(frozen=True)
class Job:
    """What solvers and the audit both start from. Every flag is on the cars of `yard`."""

    yard: Yard
    order: Order
    costs: Costs
    rules: Rules
    prefer: Prefer
    lines: tuple[Line, ...]
    line_of: Mapping[str, int]  # by type, as the yard spells it
    shares: Mapping[str, Share]  # by destination. They add up to the lines.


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
    shares: Mapping[str, Share], lines: tuple[Line, ...], order: Order
) -> tuple[Line, ...]:
    """A car that is named for one destination comes on top of what the others get."""
    addressed = combined(order.destinations.values()).quantities
    unaddressed = Counter({name_key(name): n for name, n in order.quantities.items()})
    unaddressed.subtract({name_key(name): n for name, n in addressed.items()})
    return tuple(
        line._replace(quantity=max(line.quantity, shared + unaddressed[name_key(line.name)]))
        for line, shared in zip(lines, _added_up(shares), strict=True)
    )


def _with_rest(
    shares: Mapping[str, Share], lines: tuple[Line, ...], rules: Rules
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


def _lines(yard: Yard, order: Order) -> tuple[Line, ...]:
    spellings = type_spellings({car.type for t in (*yard.tracks, *yard.closed) for car in t.cars})
    named = [car.type for track in yard.tracks for car in track.cars if car.take]
    lines: list[Line] = []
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
        lines.append(Line(name, quantity, types))
    if named:
        for kinds in spellings.values():
            count = sum(map(named.count, kinds))
            if count and kinds[0] not in claimed:
                lines.append(Line(kinds[0], count, tuple(kinds)))
    return tuple(lines)
