"""The steps of a switch list. All that an engine does is a list of these."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from railpull._model.choices import Action, End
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


class Draft(NamedTuple):
    """A step that only counts its cars, as it is planned and as it is read from a file.

    The `length` of the cars matters only under a lead of limited length.
    """

    action: Action
    track: str
    end: End
    size: int
    length: float = 0


def drafts_of(steps: Iterable[Step]) -> list[Draft]:
    return [Draft(step.action, step.track, step.end, step.count) for step in steps]


def label(car: Car, place: Place) -> str:
    """What to call a car: its number, or else TRACK/POSITION."""
    return car.id or f"{place.track}/{place.position}"
