"""The tracks outside the yard: where the ordered cars go, and where others wait."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.marking import CarFinder
from railpull._model.messages import Message, Option
from railpull._model.names import name_key
from railpull._model.order import Order
from railpull._model.rules import Rules
from railpull._model.yard import Place, Yard

_DEFAULT_RULES = Rules()
_OUTSIDE = ("collect_track", "spare_track", "arrival_track")


class Share(NamedTuple):
    """What one destination gets: a quantity for each order line, and among them these cars."""

    quantities: Sequence[int]
    named: frozenset[Place] = frozenset()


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
