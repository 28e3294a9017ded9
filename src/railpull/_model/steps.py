"""The steps of a switch list. All that an engine does is a list of these."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from railpull._model.validation import Action, End
from railpull._model.yard import Car, Place


@dataclass(frozen=True, slots=True)
class Step:
    """The engine picks up `cars` from one end of a track, or sets them on it.

    The car nearest to the engine comes first. `places` has where each stood before the first
    step. The `end` of a track outside the yard is "head".
    """

    action: Action
    track: str
    end: End
    cars: tuple[Car, ...] = field(repr=False)
    places: tuple[Place, ...] = field(repr=False)

    def __repr__(self) -> str:
        return f"<Step: {self.action} {self.count}, {self.track}, {self.end}>"

    @property
    def count(self) -> int:
        return len(self.cars)


class StepDraft(NamedTuple):
    """A step that only counts its cars, as it is planned and as it is read from a file.

    The `length` of the cars matters only under a lead of limited length.
    """

    action: Action
    track: str
    end: End
    size: int
    length: float = 0


def drafts_of(steps: Iterable[Step]) -> list[StepDraft]:
    return [StepDraft(step.action, step.track, step.end, step.count) for step in steps]


def label(car: Car, place: Place) -> str:
    """What to call a car: its number, or else TRACK/POSITION."""
    return car.id or f"{place.track}/{place.position}"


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
