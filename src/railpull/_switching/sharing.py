"""Shares the chosen cars out among the destinations, so that neighbours go to the same one."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from railpull._model.job import Job, Share
from railpull._model.matching import assign
from railpull._model.work import Block
from railpull._model.yard import Place, places_on

_BEAM = 60  # sharings followed at a time

Wanted = tuple[tuple[int, ...], ...]  # the cars still wanted, by destination and order line


class UnitsDoNotFit(Exception):
    """These units of the blocks, each given by its first car, do not fit the destinations."""

    def __init__(self, units: Sequence[Place], blocks: Sequence[Block]) -> None:
        self.units, self.blocks = units, blocks


class _Item(NamedTuple):
    """A car, or the cars of a coupled unit."""

    places: list[Place]
    lines: list[tuple[int, ...]]  # those that each of its cars could serve
    follows: bool  # it stands right behind the item before it
    to: int | None = None  # its destination, if that is settled


class _Sharing(NamedTuple):
    runs: int
    to: int  # the destination of the latest item
    before: "_Sharing | None"


def shared_out(job: Job, blocks: Sequence[Block]) -> dict[Place, Share]:
    """Returns the share that each car of the blocks goes to."""
    if len(job.shares) == 1:
        rows = (places_on(job.yard.track(b.track))[b.first - 1 : b.last] for b in blocks)
        return {place: job.shares[0] for row in rows for place in row}
    items = list(_items(job, blocks))
    wanted = tuple(tuple(share.quantities) for share in job.shares)
    settled = _with_units_settled(items, wanted)
    if settled is None:
        raise UnitsDoNotFit(_units_to_blame(items, wanted), blocks)
    # With the units left open the runs can be longer, but the search can also come to a dead end.
    choices = _long_runs(items, wanted) or _long_runs(settled, wanted)
    pairs = zip(items, choices, strict=True)
    return {place: job.shares[to] for item, to in pairs for place in item.places}


def _items(job: Job, blocks: Sequence[Block]) -> Iterator[_Item]:
    named = {place: to for to, share in enumerate(job.shares) for place in share.named}
    behind = None
    for block in sorted(blocks, key=lambda block: (block.track, block.first)):
        cars, first = job.yard.track(block.track).cars, block.first
        for at in range(block.first, block.last + 1):
            if at < block.last and cars[at].unit and cars[at].unit == cars[at - 1].unit:
                continue
            places = [Place(block.track, position) for position in range(first, at + 1)]
            lines = list(job.serves[block.track][first - 1 : at])
            if len(ordered_to := {named[place] for place in places if place in named}) > 1:
                raise UnitsDoNotFit(places[:1], blocks)
            yield _Item(places, lines, places[0] == behind, min(ordered_to, default=None))
            behind, first = Place(block.track, at + 1), at + 1


def _with_units_settled(items: list[_Item], wanted: Wanted) -> list[_Item] | None:
    """Returns the items with a destination and lines for each unit, if they all fit."""
    tied = [at for at, item in enumerate(items) if len(item.places) > 1 or item.to is not None]
    tied.sort(key=lambda at: (items[at].to is None, -len(items[at].places)))
    stack, seen = [(tuple[_Item, ...](), wanted)], set()
    while stack:
        chosen, wanted = stack.pop()
        if len(chosen) == len(tied):
            settled = dict(zip(tied, chosen, strict=True))
            singles = {at: item for at, item in enumerate(items) if at not in settled}
            if (rest := _with_singles_settled(singles, wanted)) is not None:
                return [item for _, item in sorted((settled | rest).items())]
            continue
        item = items[tied[len(chosen)]]
        for to, lines, left in _options(item, wanted):
            if left not in seen:
                seen.add(left)
                fixed = item._replace(to=to, lines=[(line,) for line in lines])
                stack.append(((*chosen, fixed), left))
    return None


def _with_singles_settled(singles: dict[int, _Item], wanted: Wanted) -> dict[int, _Item] | None:
    """Gives each single car one of its lines, if they all fit what is still wanted."""
    options = [item.lines[0] for item in singles.values()]
    chosen = assign(options, list(map(sum, zip(*wanted, strict=True))))
    pairs = zip(singles.items(), chosen, strict=True)
    settled = {at: item._replace(lines=[(line,)]) for (at, item), line in pairs if line is not None}
    return settled if len(settled) == len(singles) else None


def _units_to_blame(items: list[_Item], wanted: Wanted) -> list[Place]:
    """One unit that fits nowhere even alone, or else all of them."""
    units = [item for item in items if len(item.places) > 1]
    hopeless = [unit for unit in units if not any(_options(unit, wanted))]
    return [unit.places[0] for unit in hopeless[:1] or units]


def _long_runs(items: list[_Item], wanted: Wanted) -> list[int]:
    """A destination for each item, by a beam search for the fewest runs. Empty at a dead end."""
    for item in items:
        if item.to is not None:  # set apart first, so that no other car takes its place
            if (option := next(_options(item, wanted), None)) is None:
                return []
            wanted = option[2]
    beam = {(wanted, -1): _Sharing(0, -1, None)}
    for item in items:
        longer: dict[tuple[Wanted, int], _Sharing] = {}
        for (wanted, _), sharing in beam.items():
            options = _options(item, wanted) if item.to is None else [(item.to, (), wanted)]
            for to, _, rest in options:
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


def _options(item: _Item, wanted: Wanted) -> Iterator[tuple[int, tuple[int, ...], Wanted]]:
    """Yields each destination that can take the item, its cars' lines, and what is then wanted."""
    for to in range(len(wanted)) if item.to is None else [item.to]:
        for lines in product(*([at for at in own if wanted[to][at]] for own in item.lines)):
            rest = list(wanted[to])
            for line in lines:
                rest[line] -= 1
            if min(rest) >= 0:
                yield to, lines, (*wanted[:to], tuple(rest), *wanted[to + 1 :])


def _open_lines(wanted: Wanted) -> int:
    """The fewer lines are still open, the fewer runs are likely to follow."""
    return sum([len(row) - row.count(0) for row in wanted])
