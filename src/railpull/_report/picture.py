"""Lays the yard out as an SVG picture. The template draws it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from railpull._model.plan import Plan, block_numbers, ordered_lines
from railpull._model.yard import Car, Track
from railpull._report import phrases, verdicts
from railpull._report.legend import Key, legend
from railpull._report.templating import render
from railpull._report.text_width import shortened, width

_PER_LINE = 40  # cars; a longer track goes on in the next line
_LETTER = 6.8  # the width of a column of text, generously
_LINE, _RAISED = 27, 13  # a line with a block has its number above it
_TOP = 84
_UNKNOWN = Key("type unknown", "?", "#ffffff", 0)


class Drawn(NamedTuple):
    x: float
    label: str
    fill: str
    title: str
    car: Car
    pulled: bool
    coupled: bool  # to the next car


class Frame(NamedTuple):
    """The part of a block that is in one line."""

    number: int
    x: float
    width: float
    end: str


class Line(NamedTuple):
    y: int
    track: Track
    name: str
    first: int
    ends_here: bool
    cars: list[Drawn]
    frames: list[Frame]


def line_count(tracks: Sequence[Track]) -> int:
    return sum(max(1, -(-len(track.cars) // _PER_LINE)) for track in tracks)


def yard_picture(plan: Plan, tracks: Sequence[Track] | None = None, *, titled: bool = True) -> str:
    """All open tracks, or those given."""
    yard = plan.yard
    tracks = yard.tracks if tracks is None else tracks
    present = {car.type for track in tracks for car in track.cars}
    keys = {kind: key for kind, key in legend(yard).items() if kind in present}
    ordered = {kind for line in ordered_lines(plan) for kind in line.types}
    keys |= {
        kind: key._replace(tint=_UNKNOWN.tint) for kind, key in keys.items() if kind not in ordered
    }
    keys |= {"": _UNKNOWN} if "" in present else {}
    longest = min(max((len(track.cars) for track in tracks), default=1), _PER_LINE)
    names = max((width(kind) for kind in keys), default=2) * _LETTER + 10
    spelt_out = longest * names <= 760  # a small yard has room for whole names
    pitch = max(24, round(names)) if spelt_out else 24
    left = 34 + _LETTER * max([10, *(width(shortened(track.name, 44)) for track in tracks)])
    right = max(left + longest * pitch + 56, 680)

    lines = list(_lines(plan, tracks, keys, left, pitch, spelt_out))
    bottom = lines[-1].y + 40 if lines else _TOP
    entries = [(key, shortened(key.type, 28)) for key in keys.values()]
    column = 52 + _LETTER * max((width(name) for _, name in entries), default=0)
    across = int((right - 24) // column)
    placed = [
        (12 + at % across * column, bottom + 32 + at // across * 24, key, name)
        for at, (key, name) in enumerate([] if spelt_out else entries)
    ]
    top = 0 if titled else 46
    return render(
        "yard.svg",
        headline=verdicts.headline(plan),
        note=verdicts.shortfall(plan) or phrases.counting(yard),
        titled=titled,
        top=top,
        width=round(right),
        height=(placed[-1][1] if placed else bottom) + 30 - top,
        left=left,
        pitch=pitch,
        ticks=[at for at in range(1, longest + 1) if spelt_out or at == 1 or at % 5 == 0],
        lines=lines,
        bottom=bottom,
        keys=placed,
    )


def _lines(
    plan: Plan,
    tracks: Sequence[Track],
    keys: dict[str, Key],
    left: float,
    pitch: int,
    spelt_out: bool,
) -> Iterator[Line]:
    numbers, y = block_numbers(plan), _TOP - _LINE
    for track in tracks:
        for first in range(1, max(len(track.cars), 1) + 1, _PER_LINE):
            last = min(first + _PER_LINE - 1, len(track.cars))
            cars = []
            for at, car in enumerate(track.cars[first - 1 : last], first):
                key = keys[car.type]
                cars.append(
                    Drawn(
                        x=round(left + (at - first) * pitch, 1),
                        label=(car.type or "?") if spelt_out else key.code,
                        fill=key.tint,
                        title=f"{track.name}, position {at}: {phrases.described(track, at)}",
                        car=car,
                        pulled=(track.name, at) in numbers,
                        coupled=bool(car.unit)
                        and [car.unit] == [after.unit for after in track.cars[at : at + 1]],
                    )
                )
            frames = [
                Frame(number, cars[low - first].x, (high - low + 1) * pitch, block.end)
                for number, block in enumerate(plan.blocks, 1)
                if block.track == track.name
                and (low := max(block.first, first)) <= (high := min(block.last, last))
            ]
            y += _LINE + _RAISED * bool(frames)
            name = shortened(track.name, 44) if first == 1 else f"from car {first}"
            yield Line(y, track, name, first, last == len(track.cars), cars, frames)
