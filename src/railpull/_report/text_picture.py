"""Draws the yard in text, one letter a car. It needs no colour."""

from collections.abc import Iterator, Sequence

from rich.text import Text

from railpull._model.plan import Plan, block_numbers, ordered_lines
from railpull._model.yard import Car, Track, Yard, type_counts
from railpull._report.text_width import shortened, width, wrapped

_LINES_ON_A_SCREEN = 40
_LONGEST_NAME = 22
_LETTERS = "ABCDEFGIJKLMNOPQRSTUVWYZ"  # h and x mark held and immovable cars


def draw_yard(yard: Yard, columns: int, plan: Plan | None = None) -> Iterator[Text]:
    """With a plan, letters stand for its order lines. Without, they stand for the types."""
    if plan:
        groups = [(line.name, line.types) for line in ordered_lines(plan)]
    else:
        groups = [(f"{kind} ({cars})", (kind,)) for kind, cars in type_counts(yard.tracks).items()]
    lettered = list(zip(_LETTERS, groups, strict=False))
    letters = {kind: "+" for _, kinds in groups for kind in kinds}
    letters |= {kind: letter for letter, (_, kinds) in lettered for kind in kinds}

    tracks: Sequence[Track] = yard.tracks
    if plan and len(tracks) + len(yard.cars) // columns > _LINES_ON_A_SCREEN:
        worked = {block.track for block in plan.blocks}
        tracks = [track for track in tracks if track.name in worked]
        yield Text(f"The tracks to be worked: {len(tracks)} of {len(yard.tracks)}.")
    indent = max([4, *(width(t.name) for t in tracks if width(t.name) <= _LONGEST_NAME)]) + 3
    longest = max((len(track.cars) for track in tracks), default=0)
    pitch = 2 if indent + 2 * longest + 2 <= columns else 1
    per_line = longest if pitch == 2 else max(10, (columns - indent - 2) // 10 * 10)
    ticks = [
        at for at in range(1, min(longest, per_line) + 1) if at == 1 or at % (10 // pitch) == 0
    ]
    ruler = "head".rjust(indent - 3) + " < "
    for at in ticks:
        ruler = ruler.ljust(indent + (at - 1) * pitch) + str(at)
    yield Text(ruler, "dim")

    numbers = block_numbers(plan) if plan else {}
    for track in tracks:
        symbols = [_symbol(car, letters) for car in track.cars]
        name = track.name
        if width(name) > _LONGEST_NAME:
            yield Text(shortened(name, columns), "bold")
            name = ""
        for start in range(0, max(len(symbols), 1), per_line or 1):
            label = f"{start + 1}.." if start else name
            line = Text(" " * (indent - 3 - width(label)) + label + ("   " if start else " | "))
            blocks = [numbers.get((track.name, at + 1)) for at in range(start, start + per_line)]
            for symbol, block in zip(symbols[start : start + per_line], blocks, strict=False):
                line.append(symbol.ljust(pitch), "reverse bold" if block else "")
            if track.ends == "both" and start + per_line >= len(symbols):
                line.append(">")
            line.rstrip()
            yield line
            if any(blocks):
                yield from _underline(blocks, indent, pitch, columns)

    used = {_symbol(car, letters) for track in tracks for car in track.cars}
    used |= {">" for track in tracks if track.ends == "both"}
    others = {
        "+": "further types",
        ".": "not ordered",
        "?": "type unknown",
        "h": "held",
        "x": "immovable",
        ">": "open at the rear",
    }
    keys = [f"{letter} {name}" for letter, (name, _) in lettered]
    keys += [f"{symbol} {meaning}" for symbol, meaning in others.items() if symbol in used]
    yield from map(Text, wrapped(keys + ["^ pulled"] * bool(numbers), "   ", columns))


def _symbol(car: Car, letters: dict[str, str]) -> str:
    if car.immovable or car.hold:
        return "x" if car.immovable else "h"
    return letters.get(car.type, "." if car.type else "?")


def _underline(blocks: list[int | None], indent: int, pitch: int, columns: int) -> Iterator[Text]:
    carets = "".join(("^" if block else " ").ljust(pitch) for block in blocks).rstrip()
    numbers = [str(block) for block in dict.fromkeys(blocks) if block]
    label = f"block{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
    line = " " * indent + carets
    gap = len(line) - len(line.lstrip())
    if len(line) + len(label) < columns:
        yield Text(f"{line} {label}", "bold")
    elif len(label) < gap:
        yield Text(f"{label} ".rjust(gap) + line.lstrip(), "bold")
    else:
        yield from (Text(line, "bold"), Text(" " * indent + label, "bold"))
