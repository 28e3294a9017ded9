"""The steps of a switch list. All that an engine does is a list of these."""

from dataclasses import dataclass, field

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


def label(car: Car, place: Place) -> str:
    """What to call a car: its number, or else TRACK/POSITION."""
    return car.id or f"{place.track}/{place.position}"
