"""The pictures of work: the whole yard as SVG, and the worked tracks for a crew sheet.

Tracks are laid out here in lines of cars, with a key. The template picture.svg draws them.
"""

import functools
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from railpull._model.work import Work, outcome_of
from railpull._model.yard import Car, Place, Track
from railpull._report import sentences
from railpull._report.heading import SheetHeader
from railpull._report.language import Wording, headers, remarks, rows
from railpull._report.legend import Key, legend
from railpull._report.switch_list import Scene, delivered, scenes, yard_and_train
from railpull._report.templating import render
from railpull._report.text import shortened, width, wrapped

_LETTER = 6.6  # the width of a column of text, generously
_NARROWEST = 21  # of a car
_NAME_BESIDE = 14  # letters; a longer name of a track stands above its cars
_LONGEST_TYPE = 28  # letters
_BEYOND = 48  # room for what follows a line's last car
_WHITE = "#ffffff"


class Room(NamedTuple):
    """The width in pixels, and the lines that a picture should not exceed for whole names."""

    width: int
    lines: int


class Shown(NamedTuple):
    """A track, to be drawn at least as far as the position `last`."""

    track: Track
    last: int


class Drawn(NamedTuple):
    """`tick` is the position, where that is printed. `coupled` is to the next car."""

    x: int
    width: int
    label: str
    fill: str
    title: str
    chosen: bool
    mark: str
    tick: int | None
    coupled: bool


class Span(NamedTuple):
    """The cars of one step, as far as they are in one line."""

    number: int
    x: int
    width: int


class PictureLine(NamedTuple):
    """`y` is the top of its cars. `beyond` stands for the cars that follow them on the track."""

    y: int
    height: int
    name: str
    name_above: bool
    starts_here: bool
    beyond: str
    open_at_rear: bool
    cars: list[Drawn]
    spans: list[Span]


class KeyEntry(NamedTuple):
    """One thing that the key explains."""

    sign: str
    meaning: str
    code: str = ""
    fill: str = _WHITE


class Picture(NamedTuple):
    title: str
    width: int
    left: int
    lines: list[PictureLine]
    key: list[tuple[int, int, KeyEntry]]
    key_height: int


class _Style(NamedTuple):
    """The cars stand between `left` and `right`. They bear their types' names, or else codes."""

    left: int
    right: int
    keys: Mapping[str, Key]
    spelt_out: bool

    def label(self, car: Car) -> str:
        return (car.type or "?") if self.spelt_out else self.keys[car.type].code

    def width(self, car: Car) -> int:
        return max(_NARROWEST, _pixels(self.label(car)) + 9) if self.spelt_out else _NARROWEST + 2


class TextGrid(NamedTuple):
    """Rows of text, with the left edge of each column and then the right edge of the last.

    A row with a blank first cell is a remark, whose second cell runs over the other columns.
    """

    rows: Sequence[Sequence[str]]
    edges: list[int]


_PAPER = Room(700, 14)  # at this width, the letters are printed in 8 points
_SCREEN = Room(1130, 20)


def worked_tracks(work: Work, header: SheetHeader) -> list[Picture]:
    """Returns the pictures for a crew sheet."""
    return [
        _laid_out(
            scene, [Shown(t, _last_to_show(t, scene)) for t in scene.worked], work, header, _PAPER
        )
        for scene in scenes(work)
    ]


def _last_to_show(track: Track, scene: Scene) -> int:
    """Returns the position behind the last car that moves, since the crew uncouples there."""
    deepest = max((place.position for place in scene.steps if place.track == track.name), default=0)
    return min(deepest + 1, len(track.cars))


def yard_picture(work: Work, header: SheetHeader) -> str:
    """Draws the steps, and below them all open tracks."""
    say = header.say
    pictures = [
        _laid_out(scene, [Shown(t, len(t.cars)) for t in scene.yard.tracks], work, header, _SCREEN)
        for scene in scenes(work)
    ]
    tables = [_grid(table) for table in (_steps(work, say), header.car_table(work)) if table]
    headline = f"{header.title(work)}. {say.summary(work)}"
    said = [sentences.shortfall(work, say), " ".join(say.shift_figures(work)), *_leaving(work, say)]
    notes = [part for text in said if text for part in wrapped(text.split(" "), " ", 150)]
    longest = max(1.3 * width(headline), *map(width, [*notes, say.counting(work.yard)]))
    return render(
        "yard.svg",
        pictures=pictures,
        width=round(max(_SCREEN.width, _LETTER * longest, *(grid.edges[-1] for grid in tables))),
        void=header.void_notice(),
        headline=headline,
        notes=notes,
        tables=tables,
        counting=say.counting(work.yard),
    )


def _leaving(work: Work, say: Wording) -> list[str]:
    """Names the cars that leave the yard in a shift, where the marks do not tell them apart."""
    if work.kind != "shift":
        return []
    cars = delivered(work)
    tracks = [
        f"{say.track(track)}: {', '.join(map(say.label, cars[track]))}"
        for track in outcome_of(work).gone
    ]
    return [say("leaving"), *tracks] if tracks else [say("none_leave")]


def _steps(work: Work, say: Wording) -> list[tuple[str, ...]]:
    is_shift = work.kind == "shift"
    table = [(*headers(say), say("bound_for")) if is_shift else headers(say)]
    for row in rows(work, say):
        if row.turn:
            table.append(("", row.turn))
        table.append((*row.cells(), "  |  ".join(row.goals())) if is_shift else row.cells())
    return table


def _grid(table: Sequence[Sequence[str]]) -> TextGrid:
    columns = zip(*(cells for cells in table if cells[0]), strict=True)
    widths = [round(16 + _LETTER * max(map(width, cells))) for cells in columns]
    return TextGrid(table, list(accumulate(widths, initial=0)))


def _laid_out(
    scene: Scene, shown: Sequence[Shown], work: Work, header: SheetHeader, room: Room
) -> Picture:
    say = header.say
    keys = {
        kind: key if kind in scene.types else key._replace(tint=_WHITE)
        for kind, key in legend(yard_and_train(work), header.types).items()
    }
    style = _style(shown, keys | {"": Key(say("unknown_type"), "?", _WHITE, 0)}, room)
    rows = [(part.track, row) for part in shown for row in _rows(part, style)]
    continued = [row.start > 1 for _, row in rows[1:]]
    lines = [
        _line(track, row, scene, style, say, goes_on=goes_on)
        for (track, row), goes_on in zip(rows, [*continued, False], strict=False)
    ]
    cars = [track.cars[at - 1] for track, row in rows for at in row]
    coded = {car.type for car in cars if style.label(car) != car.type}
    types = [
        KeyEntry("car", shortened(key.type, 40), key.code, key.tint)
        for kind, key in style.keys.items()
        if kind in coded
    ]
    key = _flowed([*_signs(cars, scene, say)], 8, room.width)
    key += _flowed(types, key[-1][1] + 24, room.width)
    return Picture(say(scene.title_key), room.width, style.left, lines, key, key[-1][1] + 22)


@functools.lru_cache(1024)
def _pixels(label: str) -> int:
    """Returns the width of a label in bold type."""
    broad, slim = sum(map(label.count, "mwMWжшщюЖШЩЮ")), sum(map(label.count, "ijltfr ."))
    return round(_LETTER * width(label) + 3.2 * broad - 2.5 * slim + sum(map(str.isupper, label)))


def _style(shown: Sequence[Shown], keys: Mapping[str, Key], room: Room) -> _Style:
    """Types have their whole names, if there is room for them or codes would save none."""
    beside = [width(part.track.name) for part in shown if width(part.track.name) <= _NAME_BESIDE]
    left = round(24 + 1.15 * _LETTER * max(beside, default=0))
    coded = _Style(left, room.width - _BEYOND, keys, spelt_out=False)
    if any(width(car.type) > _LONGEST_TYPE for part in shown for car in part.track.cars):
        return coded

    def line_count(style: _Style) -> int:
        return sum(len(_rows(part, style)) for part in shown)

    spelt = coded._replace(spelt_out=True)
    return spelt if line_count(spelt) <= max(room.lines, line_count(coded)) else coded


def _rows(part: Shown, style: _Style) -> list[range]:
    """Returns the positions in each line. A line that is begun is filled."""
    rows, first, x = [], 1, style.left
    for position, car in enumerate(part.track.cars, 1):
        if x + style.width(car) > style.right:
            rows.append(range(first, position))
            if position > part.last:
                return rows
            first, x = position, style.left
        x += style.width(car)
    return [*rows, range(first, len(part.track.cars) + 1)]


def _line(
    track: Track, positions: range, scene: Scene, style: _Style, say: Wording, *, goes_on: bool
) -> PictureLine:
    cars = list(_drawn(track, positions, scene, style, say))
    spans = list(_spans(cars, [scene.steps.get(Place(track.name, at)) for at in positions]))
    starts_here, rest = positions.start == 1, len(track.cars) - (positions.stop - 1)
    above = starts_here and width(track.name) > _NAME_BESIDE
    y = 3 + (20 if above else 0) + (18 if spans else 0)
    return PictureLine(
        y,
        height=y + 29,
        name=shortened(track.name, 90) if starts_here else "",
        name_above=above,
        starts_here=starts_here,
        beyond="…" if goes_on else f"… +{rest}" if rest else "",
        open_at_rear=track.ends == "both",
        cars=cars,
        spans=spans,
    )


def _drawn(
    track: Track, positions: range, scene: Scene, style: _Style, say: Wording
) -> Iterator[Drawn]:
    x = style.left
    for at in positions:
        car, behind = track.cars[at - 1], track.cars[at : at + 1]
        key = style.keys[car.type]
        facts = [car.id, key.type, say("key_immovable") if car.immovable else "", remarks(car, say)]
        yield Drawn(
            x,
            style.width(car),
            style.label(car),
            fill=key.tint,
            title=f"{Place(track.name, at)}: {', '.join(filter(None, facts))}",
            chosen=Place(track.name, at) in scene.chosen,
            mark=_mark(car, scene),
            tick=at if style.spelt_out or at == positions.start or at % 5 == 0 else None,
            coupled=bool(car.unit) and any(other.unit == car.unit for other in behind),
        )
        x += style.width(car)


def _mark(car: Car, scene: Scene) -> str:
    """A shift names most of its cars, so a mark for that would only hide their positions."""
    if car.immovable or car.hold:
        return "immovable" if car.immovable else "held"
    return "named" if car.take and scene.done != "moved" else ""


def _spans(cars: Sequence[Drawn], steps: Sequence[int | None]) -> Iterator[Span]:
    for number, run in groupby(zip(cars, steps, strict=True), lambda pair: pair[1]):
        own = [car for car, _ in run]
        if number:
            yield Span(number, own[0].x, sum(car.width for car in own))


def _signs(cars: Sequence[Car], scene: Scene, say: Wording) -> Iterator[KeyEntry]:
    yield KeyEntry("head", say("head"))
    yield KeyEntry("chosen", say(f"key_{scene.done}"))
    yield KeyEntry("step", say("key_set_in" if scene.is_after else "key_picked_in"))
    if scene.done != "parked":
        yield KeyEntry("car", say("key_not_ordered"))
    for mark in sorted({_mark(car, scene) for car in cars} - {""}):
        yield KeyEntry(mark, say(f"key_{mark}"))
    if any(car.unit for car in cars):
        yield KeyEntry("unit", say("key_unit"))


def _flowed(entries: Sequence[KeyEntry], y: int, room: int) -> list[tuple[int, int, KeyEntry]]:
    placed, x = [], 2
    for entry in entries:
        needed = round(40 + _LETTER * width(entry.meaning))
        if x > 2 and x + needed > room:
            x, y = 2, y + 24
        placed.append((x, y, entry))
        x += needed
    return placed
