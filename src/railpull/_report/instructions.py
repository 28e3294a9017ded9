"""Puts the moves of a plan into the words of a switch list."""

from collections.abc import Sequence
from typing import NamedTuple

from railpull._model.moves import Move
from railpull._model.names import counted
from railpull._model.plan import Plan
from railpull._model.yard import Track
from railpull._report.phrases import described, metres


class Action(NamedTuple):
    """One thing to do, and the cars by which the crew knows that it is the right one."""

    verb: str
    text: str
    cars: str


class Instruction(NamedTuple):
    number: int
    move: Move
    place: str
    actions: list[Action]
    caution: str


def instructions(plan: Plan) -> list[Instruction]:
    return [_instruction(plan, number, move) for number, move in enumerate(plan.moves, 1)]


def _instruction(plan: Plan, number: int, move: Move) -> Instruction:
    yard = plan.yard
    track, cars = yard.track(move.track), move.cars
    kept, sent = cars[: len(cars) - move.sent], cars[len(cars) - move.sent :]
    lengths = [track.cars[at - 1].length for at in cars]
    length = f", {metres(sum(filter(None, lengths)), yard)}" if all(lengths) else ""
    actions = [
        Action("Couple", "to", described(track, cars[0])),
        Action("Uncouple", "behind", described(track, cars[-1])),
        Action("Draw", counted(len(cars), "car") + length, _cut(track, cars)),
    ]
    if sent:
        which = _which(len(sent), "last" if kept else "")
        actions.append(Action("Set", f"{which} on the collecting track", _cut(track, sent)))
    if kept:
        which = _which(len(kept), "other" if sent else "")
        if move.rest == "aside":
            actions.append(Action("Set", f"{which} aside on a spare track", _cut(track, kept)))
        else:
            actions.append(Action("Push", f"{which} back onto {track.name}", _cut(track, kept)))
    place = f"Track {track.name}, {move.end} end"
    if move.source == "aside":
        place = f"Spare track, for {track.name}, {move.end} end"
    return Instruction(number, move, place, actions, _caution(track, move))


def _which(count: int, part: str) -> str:
    if part:
        return f"the {part} {counted(count, 'car')}".replace(" 1 ", " ")
    return "this car" if count == 1 else f"all {count} cars"


def _cut(track: Track, cars: Sequence[int]) -> str:
    first, last = track.label(cars[0]), track.label(cars[-1])
    return first if len(cars) == 1 else f"{first} to {last}"


def _caution(track: Track, move: Move) -> str:
    held = [track.label(at) for at in move.cars if track.cars[at - 1].hold]
    fixed = [track.label(at) for at, car in enumerate(track.cars, 1) if car.immovable]
    notes = [f"Held, must go back: {', '.join(held)}."] * bool(held)
    if fixed and move.source == "track":
        notes.append(f"Immovable, must not be moved: {', '.join(fixed)}.")
    return " ".join(notes)
