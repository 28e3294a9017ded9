"""Draws the yard in text, one letter a car. It needs no colour."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from railpull._model.work import Work
from railpull._model.yard import Car, Place, Track, Yard, type_counts
from railpull._report.language import ENGLISH
from railpull._report.legend import letters
from railpull._report.switch_list import Scene, scenes
from railpull._report.text import (
    BLANK,
    Part,
    Screen,
    TextLine,
    line,
    one_line,
    shortened,
    width,
    wrapped,
)

_LINES_ON_A_SCREEN = 40
_LONGEST_NAME = 22
_SYMBOLS = {
    "+": "further types",
    ".": "other types",
    "?": "type unknown",
    "h": "held",
    "x": "immovable",
    ">": "open at the rear",
}

Steps = Mapping[Place, int]  # the cars to underline


class _Shown(NamedTuple):
    """A type that is told from the others, and what the key calls it."""

    letter: str
    label: str


class _Grid(NamedTuple):
    columns: int
    indent: int
    pitch: int
    per_line: int


def draw_yard(yard: Yard, columns: int) -> Screen:
    letter = letters(yard)
    shown = {
        kind: _Shown(letter.get(kind, "+"), f"{kind} ({cars})")
        for kind, cars in type_counts(yard.tracks).items()
    }
    return _drawn(yard.tracks, shown, {}, "", columns)


def draw_work(work: Work, columns: int) -> Screen:
    """Only the types that are ordered, or in the train, show their letters."""
    first, *later = scenes(work)
    kinds = sorted(first.types)
    letter = letters(work.yard, kinds)
    shown = {kind: _Shown(letter.get(kind, "+"), kind) for kind in kinds}
    tracks: Sequence[Track] = first.yard.tracks
    if later:
        yield line(ENGLISH(first.title_key), "bold")
    if len(tracks) + len(first.yard.cars) // columns > _LINES_ON_A_SCREEN:
        tracks = first.worked
        yield line(f"The tracks to be worked: {len(tracks)} of {len(first.yard.tracks)}.")
    yield from _drawn(tracks, shown, _chosen_steps(first), first.done, columns)
    for scene in later:
        yield from (BLANK, line(ENGLISH(scene.title_key), "bold"))
        worked = [track for track in scene.yard.tracks if track in scene.worked]
        yield from _drawn(worked, shown, _chosen_steps(scene), scene.done, columns)


def _chosen_steps(scene: Scene) -> Steps:
    return {place: scene.steps[place] for place in scene.chosen}


def _drawn(
    tracks: Sequence[Track], shown: Mapping[str, _Shown], steps: Steps, done: str, columns: int
) -> Screen:
    longest = max((len(track.cars) for track in tracks), default=0)
    grid = _grid(tracks, longest, columns)
    yield _ruler(grid, longest)
    for track in tracks:
        yield from _track(track, [_symbol(car, shown) for car in track.cars], steps, grid)
    used = {_symbol(car, shown) for track in tracks for car in track.cars}
    used |= {">" for track in tracks if track.ends == "both"}
    key = {letter: label for letter, label in shown.values() if letter != "+"}
    key |= {symbol: meaning for symbol, meaning in _SYMBOLS.items() if symbol in used}
    key |= {"^": done} if steps else {}
    entries = [one_line(f"{symbol} {meaning}") for symbol, meaning in key.items()]
    yield from map(line, wrapped(entries, "   ", columns))


def _grid(tracks: Sequence[Track], longest: int, columns: int) -> _Grid:
    indent = max([4, *(width(t.name) for t in tracks if width(t.name) <= _LONGEST_NAME)]) + 3
    if indent + 2 * longest + 2 <= columns:
        return _Grid(columns, indent, 2, max(longest, 1))
    return _Grid(columns, indent, 1, max(10, (columns - indent - 2) // 10 * 10))


def _ruler(grid: _Grid, longest: int) -> TextLine:
    ruler = "head".rjust(grid.indent - 3) + " < "
    for at in range(1, min(longest, grid.per_line) + 1):
        if at == 1 or at % (10 // grid.pitch) == 0:
            ruler = ruler.ljust(grid.indent + (at - 1) * grid.pitch) + str(at)
    return line(ruler, "dim")


def _track(track: Track, symbols: list[str], steps: Steps, grid: _Grid) -> Screen:
    name = one_line(track.name)
    if width(name) > _LONGEST_NAME:
        yield line(shortened(name, grid.columns), "bold")
        name = ""
    for start in range(0, max(len(symbols), 1), grid.per_line):
        own, label = symbols[start : start + grid.per_line], f"{start + 1}.." if start else name
        numbers = [steps.get(Place(track.name, start + at + 1)) for at in range(len(own))]
        open_rear = track.ends == "both" and start + grid.per_line >= len(symbols)
        cars = [
            Part(symbol.ljust(grid.pitch), "reverse" if number else "")
            for symbol, number in zip(own, numbers, strict=True)
        ]
        head = " " * (grid.indent - 3 - width(label)) + label + ("   " if start else " | ")
        yield [Part(head), *cars, Part(">" if open_rear else "")]
        if any(numbers):
            yield from _underline(numbers, grid)


def _symbol(car: Car, shown: Mapping[str, _Shown]) -> str:
    if car.immovable or car.hold:
        return "x" if car.immovable else "h"
    if car.type in shown:
        return shown[car.type].letter
    return "." if car.type else "?"


def _underline(steps: list[int | None], grid: _Grid) -> Screen:
    carets = "".join(("^" if step else " ").ljust(grid.pitch) for step in steps).rstrip()
    numbers = [str(step) for step in dict.fromkeys(steps) if step]
    label = f"{'steps' if len(numbers) > 1 else 'step'} {', '.join(numbers)}"
    marks = " " * grid.indent + carets
    gap = len(marks) - len(marks.lstrip())
    if len(marks) + len(label) < grid.columns:
        yield line(f"{marks} {label}", "bold")
    elif len(label) < gap:
        yield line(f"{label} ".rjust(gap) + marks.lstrip(), "bold")
    else:
        yield from (line(marks, "bold"), line(" " * grid.indent + label, "bold"))
