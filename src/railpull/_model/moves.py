"""The blocks pulled one at a time, as the paper has it. Crews work from the steps instead."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from railpull._model.choices import End
from railpull._model.yard import Place


class Move(NamedTuple):
    """One draw onto the lead, and where its cars go, if each block is pulled by itself.

    `cars` are positions on `track`, the car next to the engine first. They come from `source`:
    "track", or "aside" for cars parked earlier. The last `sent` of them are set on the
    collecting track, and the others go to `rest`: "track" or "aside".
    """

    block: int
    track: str
    end: End
    source: Literal["track", "aside"]
    cars: tuple[int, ...]
    sent: int
    rest: Literal["track", "aside"]


def consist(moves: Sequence[Move]) -> list[Place]:
    """The cars on the collecting track after these moves, from the engine back."""
    return [
        Place(move.track, position)
        for move in reversed(moves)
        for position in move.cars[len(move.cars) - move.sent :]
    ]
