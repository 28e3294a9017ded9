"""A yard, an order and the rules, resolved against each other."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from railpull._model.choices import PREFERENCES, Prefer
from railpull._model.errors import InputError
from railpull._model.marking import marked
from railpull._model.messages import Option
from railpull._model.names import matching, name_key
from railpull._model.needs import require_dates, require_lengths
from railpull._model.order import Order
from railpull._model.rules import Costs, Rules, dated
from railpull._model.validation import instance, one_of
from railpull._model.yard import Yard

_NO_RULES, _PAPER_COSTS = Rules(), Costs()
_type_key = lru_cache(4096)(name_key)  # the same few types come back in every solve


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
    order = order if isinstance(order, Order) else Order(order)
    yard = marked(yard, rules, order.named)
    if rules.lead_length is not None:
        require_lengths(yard.tracks, Option("lead-length"))
    if prefer == "oldest":
        require_dates(yard.tracks, Option("prefer", "oldest"))
    if rules.max_wait is not None:
        require_dates(yard.tracks, Option("max-wait"))
    lines = _lines(yard, order)
    line_of = {kind: index for index, line in enumerate(lines) for kind in line.types}
    return Job(yard, order, costs, rules, prefer, lines, line_of)


def accepted_types(name: str, spellings: Mapping[str, list[str]]) -> tuple[str, ...]:
    """The types that an order line stands for: itself, or `A|B`, or a pattern."""
    if exact := spellings.get(_type_key(name)):
        return tuple(exact)
    keys = {key for part in name.split("|") for key in matching(part, spellings)}
    return tuple(kind for key in sorted(keys) for kind in spellings[key])


def type_spellings(types: Iterable[str]) -> dict[str, list[str]]:
    spellings: dict[str, list[str]] = {}
    for kind in sorted(types):
        if key := _type_key(kind):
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
