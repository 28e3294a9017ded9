"""The steps of a switch list. All that an engine does is a list of these."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from railpull._model.outcome import Outcome, out_of_order
from railpull._model.validation import Action, End
from railpull._model.yard import Car, Place, Track, Yard, places_on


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


class Replay:
    """Works steps on a yard, car by car. Whether a crew may work them is for the audit to say.

    A track that is not in the yard is a stub track, and is empty unless it holds the `train`.
    """

    def __init__(self, yard: Yard, train: Track | None = None) -> None:
        self._yard, self._train = yard, train
        self.own_tracks = {track.name: track for track in yard.tracks}
        self._tracks = self.own_tracks | {train.name: train} if train else self.own_tracks
        self._rows: dict[str, tuple[Place, ...]] = {}
        self.engine: tuple[Place, ...] = ()

    def row(self, name: str) -> tuple[Place, ...]:
        """Returns the cars that stand on a track now, head first."""
        if name in self._rows:
            return self._rows[name]
        return places_on(self._tracks[name]) if name in self._tracks else ()

    def cars(self, places: Iterable[Place]) -> tuple[Car, ...]:
        return tuple([self._tracks[track].cars[position - 1] for track, position in places])

    def work(self, draft: StepDraft) -> Step:
        """Works one step, and returns it with the cars that it met."""
        action, name, end, size, _ = draft
        row = self.row(name) if end == "head" else self.row(name)[::-1]
        if action == "pick":
            cut, row = row[:size], row[size:]
            self.engine += cut
        else:
            cut, self.engine = self.engine[-size:], self.engine[:-size]
            row = cut + row
        self._rows[name] = row if end == "head" else row[::-1]
        return Step(action, name, end, self.cars(cut), cut)

    def outcome(self) -> Outcome:
        """Returns what the steps so far have done."""
        placed, gone = {}, {}
        for name, row in self._rows.items():
            if name in self.own_tracks:
                if front := out_of_order(name, row):
                    placed[name] = front
            elif row and name not in self._tracks:
                gone[name] = row
        return Outcome(self._yard, self._train, placed, gone)


def drafts_of(steps: Iterable[Step]) -> list[StepDraft]:
    return [StepDraft(step.action, step.track, step.end, step.count) for step in steps]


def label(car: Car, place: Place) -> str:
    """What to call a car: its number, or else TRACK/POSITION."""
    return car.id or str(place)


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
