"""What a switch list says, in no language yet. The screens, documents and page all start here."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Literal, NamedTuple

from railpull._model.steps import Step, label
from railpull._model.validation import Action, End
from railpull._model.work import Plan, Work, job_of, ordered_lines, outcome_of
from railpull._model.yard import Car, Place, Track, Yard, places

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

    def engine_by_goal(self, destinations: Mapping[Place, str]) -> list[tuple[int, str]]:
        """Counts the neighbours on the engine that end on the same track, the nearest first."""
        goals = (destinations.get(place, place.track) for _, place in self.engine)
        return [(len(list(cars)), track) for track, cars in groupby(goals)]


def lines(work: Work) -> list[StepLine]:
    own_tracks = {track.name: track for track in work.yard.tracks}
    engine: tuple[Listed, ...] = ()
    end: End | None = None
    made = []
    for number, step in enumerate(work.steps, 1):
        track, turn = own_tracks.get(step.track), None
        if track:  # the `end` of any other track says nothing of where the engine is
            end, turn = step.end, _turn(end, step.end)
        engine = engine + cut(step) if step.action == "pick" else engine[: -step.count]
        made.append(StepLine(number, step, engine, turn, _gathered(_said_of_each(step, track))))
    return made


def cut(step: Step) -> tuple[Listed, ...]:
    return tuple(map(Listed, step.cars, step.places))


def _turn(before: End | None, now: End) -> Turn | None:
    if before is None:
        return "start_at_rear" if now == "rear" else None
    return None if now == before else _CHANGE_TO[now]


def _gathered(notes: Iterator[Note]) -> tuple[Note, ...]:
    """Joins the notes that say the same of several cars."""
    alike: dict[Note, list[Listed]] = {}
    for note in notes:
        alike.setdefault(note._replace(cars=()), []).extend(note.cars)
    return tuple(note._replace(cars=tuple(cars)) for note, cars in alike.items())


def _said_of_each(step: Step, track: Track | None) -> Iterator[Note]:
    for listed in cut(step):
        if listed.car.hold:
            yield Note("held", listed.car.reason, (listed,))
        if listed.car.remark:
            yield Note("remark", listed.car.remark, (listed,))
    if track and (fixed := _first_immovable(track, step.end)):
        yield Note("immovable", fixed.car.reason, (fixed,))


def _first_immovable(track: Track, end: End) -> Listed | None:
    """Returns the immovable car that a cut from that end could be pushed against."""
    fixed = [(at, car) for at, car in enumerate(track.cars, 1) if car.immovable]
    if not fixed:
        return None
    at, car = fixed[0 if end == "head" else -1]
    return Listed(car, Place(track.name, at))


def held_back(plan: Plan) -> tuple[Note, ...]:
    """Returns the held and immovable cars that could else have filled what the order lacks."""
    job, sent = job_of(plan), outcome_of(plan).destinations
    short = {at for at, line in enumerate(job.lines) if line.name in plan.shortfall}
    return _gathered(
        Note("immovable" if car.immovable else "held", car.reason, (Listed(car, place),))
        for track, at, car in places(plan.yard.tracks)
        if (car.hold or car.immovable)
        and (place := Place(track.name, at)) not in sent
        and short.intersection(job.lines_of(place))
    )


def delivered(work: Work) -> dict[str, list[Listed]]:
    """Returns the cars that each track gets, as they then stand from its head."""
    outcome = outcome_of(work)
    return {
        track: [Listed(outcome.car(place), place) for place in row]
        for track, row in outcome.delivered.items()
    }


def yard_and_train(work: Work) -> Yard:
    """Returns a yard that has every car of the work. A train counts as a closed track."""
    return replace(work.yard, closed=(*work.yard.closed, work.train)) if work.train else work.yard


def step_numbers(work: Work, action: Action) -> dict[Place, int]:
    """Returns the step that first picks each car, or that last sets it, by the car's old place."""
    numbered = list(enumerate(work.steps, 1))
    return {
        place: number
        for number, step in (reversed(numbered) if action == "pick" else numbered)
        if step.action == action
        for place in step.places
    }


class Scene(NamedTuple):
    """What one picture shows: the yard before or after the work, with the `chosen` cars marked.

    `steps` has the step that first picks a car or, after the work, that sets it in its place.
    `worked` are the tracks in the order in which the engine comes to them. `types` are those
    that the work is about. `done` is the word for what happens to the chosen cars.
    """

    yard: Yard
    chosen: frozenset[Place]
    steps: Mapping[Place, int]
    worked: list[Track]
    types: frozenset[str]
    done: Literal["pulled", "parked", "moved"]
    is_after: bool

    @property
    def title_key(self) -> str:
        return "tracks_after" if self.is_after else "tracks_before"


def scenes(work: Work) -> list[Scene]:
    """A pull is shown before its steps, a parking after them, and a shift both before and after."""
    match work.kind:
        case "pull":
            return [_scene(work, "pulled", is_after=False)]
        case "arrival":
            return [_scene(work, "parked", is_after=True)]
    return [_scene(work, "moved", is_after=False), _scene(work, "moved", is_after=True)]


def _scene(work: Work, done: Literal["pulled", "parked", "moved"], *, is_after: bool) -> Scene:
    outcome = outcome_of(work)
    if is_after:
        yard, set_in = outcome.applied_to(work.yard), step_numbers(work, "set")
        steps = {
            Place(track, position): set_in[place]
            for track, row in outcome.placed.items()
            for position, place in enumerate(row, 1)
        }
        chosen = frozenset(steps)
    else:
        yard, steps = work.yard, step_numbers(work, "pick")
        chosen = frozenset(outcome.destinations)
    tracks = {track.name: track for track in yard.tracks}
    visited = dict.fromkeys(step.track for step in work.steps)
    worked = [tracks[name] for name in visited if name in tracks]
    types = {outcome.car(place).type for place in outcome.destinations}
    if isinstance(work, Plan):
        types.update(kind for line in ordered_lines(work) for kind in line.types)
    return Scene(yard, chosen, steps, worked, frozenset(filter(None, types)), done, is_after)
