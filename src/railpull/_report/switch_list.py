"""The lines of a switch list, from which the terminal, the documents and the page are all made."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from railpull._model.steps import Step, label
from railpull._model.validation import Action, End
from railpull._model.work import Work
from railpull._model.yard import Car, Place, Track

Turn = Literal["start_at_rear", "change_to_head", "change_to_rear"]

_CHANGE_TO: dict[End, Turn] = {"head": "change_to_head", "rear": "change_to_rear"}


class Listed(NamedTuple):
    """A car, and where it stood before the first step."""

    car: Car
    place: Place

    @property
    def label(self) -> str:
        return label(self.car, self.place)


class Note(NamedTuple):
    """What a crew must know of these cars. `text` is the remark, or the reason for the mark."""

    kind: Literal["held", "immovable", "remark"]
    text: str
    cars: tuple[Listed, ...]


class StepLine(NamedTuple):
    """One step. `turn` is the engine's run to the other end of the yard, which comes before it.

    `engine` has the cars on the engine after the step, the nearest first.
    """

    number: int
    step: Step
    engine: tuple[Listed, ...]
    turn: Turn | None
    notes: tuple[Note, ...]

    @property
    def sign(self) -> str:
        return "+" if self.step.action == "pick" else "\N{MINUS SIGN}"

    @property
    def uncouple_behind(self) -> Listed | None:
        """The last car that the engine then has, in a pick and a set alike. None is the engine."""
        return self.engine[-1] if self.engine else None


def lines(work: Work) -> list[StepLine]:
    storage = {track.name: track for track in work.yard.tracks}
    engine: tuple[Listed, ...] = ()
    end: End | None = None
    made = []
    for number, step in enumerate(work.steps, 1):
        track, turn = storage.get(step.track), None
        if track:  # the `end` of any other track says nothing of where the engine is
            end, turn = step.end, _turn(end, step.end)
        engine = engine + cut(step) if step.action == "pick" else engine[: -step.count]
        made.append(StepLine(number, step, engine, turn, _notes(step, track)))
    return made


def cut(step: Step) -> tuple[Listed, ...]:
    return tuple(map(Listed, step.cars, step.places))


def delivered(work: Work) -> dict[str, list[Listed]]:
    """The cars that end up on another track, by that track, as they then stand from its head."""
    rows: dict[str, list[Listed]] = {}
    for step in work.steps:
        moved = set(step.places)
        row = [listed for listed in rows.get(step.track, []) if listed.place not in moved]
        if step.action == "set":
            row = [listed for listed in cut(step) if listed.place.track != step.track] + row
        rows[step.track] = row
    return {track: row for track, row in rows.items() if row}


def step_numbers(work: Work, action: Action) -> dict[Place, int]:
    """The step that first picks each car, or that last sets it, by where it stood at the start."""
    numbered = list(enumerate(work.steps, 1))
    return {
        place: number
        for number, step in (reversed(numbered) if action == "pick" else numbered)
        if step.action == action
        for place in step.places
    }


def _turn(before: End | None, now: End) -> Turn | None:
    if before is None:
        return "start_at_rear" if now == "rear" else None
    return None if now == before else _CHANGE_TO[now]


def _notes(step: Step, track: Track | None) -> tuple[Note, ...]:
    """Cars of which the same is said share a note."""
    alike: dict[Note, list[Listed]] = {}
    for note, listed in _said_of_each_car(step, track):
        alike.setdefault(note, []).append(listed)
    return tuple(note._replace(cars=tuple(cars)) for note, cars in alike.items())


def _said_of_each_car(step: Step, track: Track | None) -> Iterator[tuple[Note, Listed]]:
    for listed in cut(step):
        if listed.car.hold:
            yield Note("held", listed.car.reason, ()), listed
        if listed.car.remark:
            yield Note("remark", listed.car.remark, ()), listed
    if track and (fixed := _first_immovable(track, step.end)):
        yield Note("immovable", fixed.car.reason, ()), fixed


def _first_immovable(track: Track, end: End) -> Listed | None:
    """The one that a cut from that end could be pushed against."""
    fixed = [(at, car) for at, car in enumerate(track.cars, 1) if car.immovable]
    if not fixed:
        return None
    at, car = fixed[0 if end == "head" else -1]
    return Listed(car, Place(track.name, at))
