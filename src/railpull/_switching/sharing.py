"""Shares the chosen cars out among the destinations, so that neighbours go to the same one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from railpull._model.job import Job
from railpull._model.work import Block
from railpull._model.yard import Place

_BEAM = 60  # sharings followed at a time

Wanted = tuple[tuple[int, ...], ...]  # the cars still wanted, by destination and order line


class UnitsDoNotFit(Exception):
    """These units of the blocks, each given by its first car, do not fit the destinations."""

    def __init__(self, units: Sequence[Place], blocks: Sequence[Block]) -> None:
        self.units, self.blocks = units, blocks


class _Item(NamedTuple):
    """A car, or the cars of a coupled unit."""

    places: list[Place]
    lines: list[int]
    follows: bool  # it stands right behind the item before it
    to: int | None = None  # its destination, if that is settled


class _Sharing(NamedTuple):
    runs: int
    to: int  # the destination of the latest item
    before: "_Sharing | None"


def shared_out(job: Job, blocks: Sequence[Block]) -> dict[str, dict[int, str]]:
    """The destination of each car of the blocks, by track and position."""
    names, goes_to = list(job.shares), dict[str, dict[int, str]]()
    if len(names) == 1:
        for block in blocks:
            sent = dict.fromkeys(range(block.first, block.last + 1), names[0])
            goes_to.setdefault(block.track, {}).update(sent)
        return goes_to
    items = list(_items(job, blocks))
    wanted = tuple(tuple(share.quantities) for share in job.shares.values())
    settled = _with_units_settled(items, wanted)
    if settled is None:
        raise UnitsDoNotFit(_units_to_blame(items, wanted), blocks)
    # With the units left open the runs can be longer, but the search can also come to a dead end.
    choices = _long_runs(items, wanted) or _long_runs(settled, wanted)
    for item, to in zip(items, choices, strict=True):
        for place in item.places:
            goes_to.setdefault(place.track, {})[place.position] = names[to]
    return goes_to


def _items(job: Job, blocks: Sequence[Block]) -> Iterator[_Item]:
    named = {place: to for to, share in enumerate(job.shares.values()) for place in share.named}
    behind = None
    for block in sorted(blocks, key=lambda block: (block.track, block.first)):
        cars, first = job.yard.track(block.track).cars, block.first
        for at in range(block.first, block.last + 1):
            if at < block.last and cars[at].unit and cars[at].unit == cars[at - 1].unit:
                continue
            places = [Place(block.track, position) for position in range(first, at + 1)]
            lines = [job.line_of[car.type] for car in cars[first - 1 : at]]
            if len(ordered_to := {named[place] for place in places if place in named}) > 1:
                raise UnitsDoNotFit(places[:1], blocks)
            yield _Item(places, lines, places[0] == behind, min(ordered_to, default=None))
            behind, first = Place(block.track, at + 1), at + 1


def _with_units_settled(items: list[_Item], wanted: Wanted) -> list[_Item] | None:
    """A destination for each unit, if they all fit. Single cars then fit whatever is left."""
    tied = [at for at, item in enumerate(items) if len(item.places) > 1 or item.to is not None]
    tied.sort(key=lambda at: (items[at].to is None, -len(items[at].places)))
    stack, seen = [(tuple[int, ...](), wanted)], set()
    while stack:
        choices, wanted = stack.pop()
        if len(choices) == len(tied):
            choice_of = dict(zip(tied, choices, strict=True))
            return [item._replace(to=choice_of.get(at)) for at, item in enumerate(items)]
        for to, rest in _options(items[tied[len(choices)]], wanted):
            if rest not in seen:
                seen.add(rest)
                stack.append(((*choices, to), rest))
    return None


def _units_to_blame(items: list[_Item], wanted: Wanted) -> list[Place]:
    """One unit that fits nowhere even alone, or else all of them."""
    units = [item for item in items if len(item.places) > 1]
    hopeless = [unit for unit in units if not any(_options(unit, wanted))]
    return [unit.places[0] for unit in hopeless[:1] or units]


def _long_runs(items: list[_Item], wanted: Wanted) -> list[int]:
    """A destination for each item, by a beam search for the fewest runs. Empty at a dead end."""
    for item in items:
        if item.to is not None:  # set apart first, so that no other car takes its place
            wanted = next(_options(item, wanted))[1]
    beam = {(wanted, -1): _Sharing(0, -1, None)}
    for item in items:
        longer: dict[tuple[Wanted, int], _Sharing] = {}
        for (wanted, _), sharing in beam.items():
            for to, rest in _options(item, wanted) if item.to is None else [(item.to, wanted)]:
                runs = sharing.runs + (not item.follows or to != sharing.to)
                if (rest, to) not in longer or runs < longer[rest, to].runs:
                    longer[rest, to] = _Sharing(runs, to, sharing)
        ranked = sorted(longer.items(), key=lambda pair: (pair[1].runs, _open_lines(pair[0][0])))
        beam = dict(ranked[:_BEAM])
    best, choices = next(iter(beam.values()), None), []
    while best and best.before:
        choices.append(best.to)
        best = best.before
    return choices[::-1]


def _options(item: _Item, wanted: Wanted) -> Iterator[tuple[int, Wanted]]:
    """Each destination that can take the item, with what is wanted after that."""
    for to in range(len(wanted)) if item.to is None else [item.to]:
        rest = list(wanted[to])
        for line in item.lines:
            rest[line] -= 1
        if min(rest) >= 0:
            yield to, (*wanted[:to], tuple(rest), *wanted[to + 1 :])


def _open_lines(wanted: Wanted) -> int:
    """The fewer lines are still open, the fewer runs are likely to follow."""
    return sum([len(row) - row.count(0) for row in wanted])
