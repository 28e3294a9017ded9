"""The paper's constructed instances: the reduction from X3C, and the worst cases.

Each builder returns tracks of types, head first, and an order. Type 0 is never ordered.
"""

from collections.abc import Callable, Iterable

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option

Instance = tuple[list[list[int]], dict[int, int]]


def exact_cover(elements: int, triples: Iterable[Iterable[int]]) -> Instance:
    """Property 1. The optimum is `elements / 3` buried blocks iff some triples cover exactly.

    Elements are numbered from 1. A block holds at most one triple, so that few blocks are whole
    triples, and the order wants each element once.
    """
    track = []
    for triple in map(sorted, triples):
        if len(set(triple)) != 3 or len(triple) != 3 or not 1 <= triple[0] <= triple[2] <= elements:
            raise InputError(f"{triple} is not a set of three elements from 1 to {elements}.")
        track += [0, *triple]
    if elements < 3 or elements % 3:
        raise InputError(f"An exact cover needs a multiple of 3 elements, not {elements}.")
    return [track], dict.fromkeys(range(1, elements + 1), 1)


def worst_naive(size: int) -> Instance:
    """Property 3. Single cars come first, and the whole order stands at the next head."""
    _admit(size, "naive", 1)
    return [_singles([1] * size), [1] * size], {1: size}


def worst_lbh(size: int) -> Instance:
    """Property 4. A decoy as long as the two best blocks uses up all of type 1."""
    _admit(size, "lbh", 4)
    half = size // 2
    best = [2 - at % 2 for at in range(half)]
    tracks = [[0, *[1] * (half - 1), 2], _singles([2] * half), best, list(best)]
    return tracks, {kind: count for kind, count in ((1, half - 1), (2, half + 1)) if count}


def worst_wlbh(size: int) -> Instance:
    """Property 5. Decoys of three cars take every second car out of the two best blocks.

    Each type is wanted once and stands twice, so all are equally critical and the lowest car
    decides. A decoy wins as long as its first type has no longer block elsewhere. So decoys
    begin with the middle of the short block, and then with cars 2, 6, 10, ... of the long one,
    while their other cars cut that block at 4, 8, 12, ... just in time.
    """
    _admit(size, "wlbh", 6)
    if size == 2:
        return [_singles([1, 2]), [1], [2]], {1: 1, 2: 1}
    long, short = list(range(1, size - 2)), [size - 2, size - 1, size]
    decoys = (size - 2) // 6
    leaders = [short[1], *long[1::4]][:decoys]
    others = long[3::4] + long[1::4][decoys - 1 :]
    track = [car for at in range(decoys) for car in (0, leaders[at], *others[2 * at : 2 * at + 2])]
    tracks = [track, _singles(long[::2] + short[::2]), short, long]
    return tracks, dict.fromkeys(range(1, size + 1), 1)


WORST_CASES: dict[str, Callable[[int], Instance]] = {
    "worst-naive": worst_naive,
    "worst-lbh": worst_lbh,
    "worst-wlbh": worst_wlbh,
}


def _singles(types: list[int]) -> list[int]:
    return [car for kind in types for car in (0, kind)]


def _admit(size: int, rule: str, step: int) -> None:
    if size < 2 or (size - 2) % step:
        lower = max(2, size - (size - 2) % step)
        raise InputError(
            Message(
                "The worst case of {rule} exists for orders of {sizes}, ... cars, not {size}. "
                "Try {lower} or {higher}.",
                rule=rule,
                sizes=f"2, {2 + step}, {2 + 2 * step}",
                size=size,
                lower=Option("order-size", lower),
                higher=lower + step,
            )
        )
