"""What a picture of a pull or a parking shows."""

from collections.abc import Mapping
from typing import NamedTuple

from railpull._model.work import Parking, Plan, Work, block_numbers, ordered_lines
from railpull._model.yard import Place, Track, Yard
from railpull._report.switch_list import delivered, step_numbers


class Scene(NamedTuple):
    """The yard before a pull, or after a parking, with the `chosen` cars that go or came.

    `steps` has the step that first picks a car of a pull, or that sets out a parked one. `types`
    are those that the work is about.
    """

    yard: Yard
    chosen: frozenset[Place]
    steps: Mapping[Place, int]
    types: frozenset[str]
    is_after: bool = False

    @property
    def worked(self) -> list[Track]:
        """In the order in which the engine comes to them."""
        in_turn = sorted(self.steps, key=self.steps.__getitem__)
        return list(map(self.yard.track, dict.fromkeys(place.track for place in in_turn)))


def scene_of(work: Work) -> Scene:
    return _after(work) if isinstance(work, Parking) else _before(work)


def _before(plan: Plan) -> Scene:
    chosen = frozenset(Place(*place) for place in block_numbers(plan))
    types = frozenset(kind for line in ordered_lines(plan) for kind in line.types)
    return Scene(plan.yard, chosen, step_numbers(plan, "pick"), types)


def _after(parking: Parking) -> Scene:
    set_in = step_numbers(parking, "set")
    steps = {
        Place(track, position): set_in[listed.place]
        for track, cars in delivered(parking).items()
        for position, listed in enumerate(cars, 1)
    }
    types = frozenset(car.type for car in parking.train.cars)
    return Scene(parking.yard.after(parking), frozenset(steps), steps, types, is_after=True)
